# Plain EM at every size up to 400: it would run for hours.
endless_fit <- quote(spadec::spadec(
  spadec::phantoms$images, spadec::phantoms$masks, c(3, 3, 4),
  solver = "em", search = "all", max_basis_size = 400, threads = 2, progress = progress
))

thread_count <- function() length(dir("/proc/self/task"))

test_that("Ctrl-C stops a fit, its threads end, and R goes on", {
  skip_if_not_installed("processx")
  skip_on_os("windows")
  session <- processx::process$new(
    file.path(R.home("bin"), "R"), c("--vanilla", "--no-echo", "--interactive", "--no-readline"),
    stdin = "|", stdout = "|", stderr = "2>&1",
    env = c("current", R_LIBS = paste(.libPaths(), collapse = ":"), R_TESTS = "")
  )
  withr::defer(session$kill())
  type <- function(code) session$write_input(paste0(deparse1(code, "\n"), "\n"))
  # R echoes its input, so an answer is told from the code that prints it by being in capitals.
  await <- function(answer) {
    heard <- ""
    deadline <- Sys.time() + 300
    while (!grepl(answer, heard) && session$is_alive() && Sys.time() < deadline) {
      session$poll_io(100)
      heard <- paste0(heard, session$read_output())
    }
    expect_match(heard, answer)
  }
  type(quote(say <- function(...) cat(toupper(paste(...)), "\n")))
  type(quote(progress <- function(stage, fraction) if (stage == "selection") say("busy")))
  type(bquote(threads <- .(body(thread_count))))

  type(bquote(fit <- .(endless_fit)))
  await("BUSY")
  session$interrupt()
  type(bquote(say("prompt", exists("fit"), .(body(thread_count)) == threads)))
  await("PROMPT FALSE TRUE")

  type(bquote(tryCatch(.(endless_fit), interrupt = function(condition) say("caught"))))
  await("BUSY")
  session$interrupt()
  await("CAUGHT")

  type(quote(say("size", spadec::spadec_basis(1:30, 5)$size)))
  await("SIZE 5")
})

test_that("an error in the progress function stops the fit and comes out as it is", {
  before <- thread_count()
  progress <- function(stage, fraction) if (stage == "selection") stop("enough")
  expect_error(eval(endless_fit), "^enough$", class = "simpleError")
  expect_identical(thread_count(), before)
})

test_that("R is heard without a progress function too", {
  progress <- FALSE
  withr::defer(setTimeLimit())
  expect_error({
    setTimeLimit(elapsed = 2, transient = TRUE)
    eval(endless_fit)
  }, "time limit")
})

test_that("progress ends at the last stage", {
  expect_match(tail(capture_messages(fit_images(progress = TRUE)), 1), "^features: 100%")
})

test_that("reading a table can be stopped", {
  before <- thread_count()
  long <- transform(files[rep(1:10, 2000), ], patient = seq_along(patient))
  progress <- function(stage, fraction) stop(stage, " ", fraction < 1)
  expect_error(spadec(long, progress = progress), "^reading TRUE$")
  expect_error(spadec_check(long, progress = progress), "^reading TRUE$")
  expect_error(spadec_features(image_fit, long, progress = progress), "^reading TRUE$")
  expect_identical(thread_count(), before)
})
