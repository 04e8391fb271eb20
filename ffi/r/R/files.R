# Model files, which the program and the other languages read and write too.

spadec_save <- function(model, file) {
  with_model(model, identity)
  file <- check_path(file)
  # Written beside the target and renamed, so that a failure leaves an earlier file whole.
  draft <- tempfile(".spadec", dirname(file))
  on.exit(unlink(draft))
  about_file("write", file, {
    writeBin(model$bytes, draft)
    if (file.size(draft) != length(model$bytes)) stop("the disk took only a part of it")
    file.rename(draft, file)
  })
  invisible(model)
}

spadec_load <- function(file) {
  file <- check_path(file)
  bytes <- about_file("read", file, {
    if (!utils::file_test("-f", file)) stop("there is no such file")
    readBin(normalizePath(file), "raw", file.size(file))
  })
  withCallingHandlers(new_model(bytes), spadec_error = function(error) {
    error$message <- paste0(quoted(file), ": ", error$message)
    stop(error)
  })
}

# R gives the cause of a failed file operation as a warning.
about_file <- function(verb, file, work) {
  result <- tryCatch(work, warning = identity, error = identity)
  if (inherits(result, "condition")) {
    fail("file", paste0("cannot ", verb, " ", quoted(file), ": ", conditionMessage(result)))
  }
  result
}
