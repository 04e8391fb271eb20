test_that("print and summary give the fit's numbers", {
  fit <- fit_plane(basis_size = c(3, 12))
  expect_output(print(fit), "16 patients on 63 sites in 2-D\n")
  expect_output(print(fit), "Basis size +12 \\(best by AIC of 2 sizes from 3 to 12\\)")
  expect_output(print(summary(fit)), sprintf("AIC %.2f", AIC(fit)))
  expect_equal(summary(fit)$components$share, proportions(fit$eigenvalues))
  expect_output(print(spadec_basis(1:9, 3)), "3 functions on 9 sites in 1-D")
})

# The text that a plot draws. It must leave the device as it found it.
drawn_text <- function(...) {
  file <- withr::local_tempfile(fileext = ".pdf")
  withr::with_pdf(file, compress = FALSE, useKerning = FALSE, code = {
    before <- par(c("mfrow", "mar", "cex"))
    expect_invisible(plot(...))
    expect_identical(par(names(before)), before)
  })
  paste(grep("Tj$", readLines(file, warn = FALSE), value = TRUE, useBytes = TRUE), collapse = "")
}

test_that("models of every dimension are drawn", {
  scattered <- withr::with_seed(6, cbind(plane$sites + runif(126), runif(63)))
  for (dimension in 1:3) {
    fit <- quietly(spadec(plane$values, coordinates = scattered[, 1:dimension], basis_size = 8))
    expect_match(drawn_text(fit), "Component 1")
    expect_match(drawn_text(fit, "coverage"), "Patients")
  }
  expect_match(drawn_text(image_fit, components = 2), "z = .*Component 2|Component 2.*z = ")
  expect_match(drawn_text(spadec_basis(plane$sites, 9), functions = c(1, 9)), "Function 9")
  expect_error(plot(image_fit, components = 99), "from 1 to")
})

test_that("the variances and the choice of size are drawn", {
  expect_match(drawn_text(plane_fit, "variance"), "variance")
  expect_match(drawn_text(plane_fit, "path"), "chosen: 12")
  fit <- fit_plane(select = "cv", basis_size = c(3, 12), outside_weight = c(0.01, 0.1))
  expect_match(drawn_text(fit, "path"), "Outside weight")
})
