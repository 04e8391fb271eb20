test_that("print and summary give the fit's numbers", {
  fit <- fit_plane(basis_size = c(3, 12))
  expect_output(print(fit), "16 patients on 63 sites in 2-D\n")
  expect_output(print(fit), "Basis size +12 \\(best by AIC of 2 sizes from 3 to 12\\)")
  expect_output(print(summary(fit)), sprintf("AIC %.2f", AIC(fit)))
  expect_equal(summary(fit)$components$share, proportions(fit$eigenvalues))
  expect_output(print(spadec_basis(1:9, 3)), "3 functions on 9 sites in 1-D")
})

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

test_that("a scan is drawn the same way round however it is stored", {
  page <- function(scan, ...) {
    file <- withr::local_tempfile()
    withr::with_pdf(file, plot(scan, ...), compress = FALSE)
    lines <- readLines(file, warn = FALSE, skipNul = TRUE)
    # The titles give the slice's index, and so differ.
    grep("^[0-9a-f]{6,}$| l +S$", lines, value = TRUE, useBytes = TRUE)
  }
  mask <- masks$P01 & slice.index(masks$P01, 1) + slice.index(masks$P01, 3) < 13
  mask[8, 3, 4] <- TRUE
  scan <- spadec_scan(images$P01, mask, voxel)
  turn <- function(volume) aperm(volume[14:1, , ], c(3, 1, 2))
  to_world <- cbind(c(0, 0, 4), c(-3, 0, 0), c(0, 3, 0), 0)
  expect_identical(page(spadec_scan(turn(scan$image), turn(mask), voxel_to_world = to_world)),
                   page(scan))
  expect_false(identical(page(spadec_scan(turn(scan$image), turn(mask), voxel)), page(scan)))
  expect_match(drawn_text(scan), "Axial, k = .*Coronal, j = .*Sagittal, i = ")
  flat <- drawn_text(spadec_scan(images$P01[, , 5], 2 * mask[, , 5], 1, label = 2), margin = Inf)
  expect_match(flat, "14 x 14 mm")
  expect_false(grepl("Axial|Coronal", flat))
  expect_error(plot(spadec_scan(images$P01, mask & FALSE, voxel)), "no voxel")
  expect_error(plot(scan, limits = c(3, 1)), "rising order")
})
