test_that("a fit and a basis survive saveRDS", {
  file <- withr::local_tempfile()
  basis <- spadec_basis(plane$sites, 9)
  saveRDS(list(fit = image_fit, basis = basis), file)
  back <- readRDS(file)
  expect_identical(spadec_features(back$fit, images, masks, voxel), spadec_features(image_fit))
  expect_identical(predict(back$fit), predict(image_fit))
  expect_identical(predict(back$basis, cbind(2.5, 3)), predict(basis, cbind(2.5, 3)))
})

test_that("a model file gives the fit's features, and says what it lacks", {
  folder <- withr::local_tempdir()
  file <- file.path(folder, "model.spadec")
  spadec_save(plane_fit, file)
  spadec_save(image_fit, file)
  expect_identical(dir(folder, all.files = TRUE, no.. = TRUE), "model.spadec")

  model <- spadec_load(file)
  expect_identical(unclass(model), image_fit[names(model)])
  expect_identical(spadec_features(model, images, masks, voxel), spadec_features(image_fit))
  expect_output(print(summary(model)), "10 patients")
  expect_error(spadec_features(model), "give `newdata`")
  expect_error(AIC(model), "loaded model")
})

test_that("bad files are refused by name", {
  file <- withr::local_tempfile(fileext = ".spadec")
  expect_error(spadec_load(file), basename(file), class = "spadec_file")
  expect_error(spadec_save(plane_fit, file.path(file, "a")), basename(file), class = "spadec_file")
  bytes <- plane_fit$bytes
  for (damaged in list(raw(), head(bytes, -1), replace(bytes, 400, !bytes[[400]]))) {
    writeBin(damaged, file)
    expect_error(spadec_load(file), basename(file), class = "spadec_damaged_model")
  }
  plane_fit$bytes <- bytes[-1]
  expect_error(spadec_save(plane_fit, file), class = "spadec_damaged_model")
  expect_error(spadec_features(list()), "must come from spadec")
})

test_that("saveRDS writes no patient's voxels", {
  file <- withr::local_tempfile()
  saveRDS(image_fit, file, compress = FALSE)
  voxels <- writeBin(images$P01[5:8, 7, 5], raw(), endian = "big")
  has_voxels <- function(bytes) length(grepRaw(voxels, bytes, fixed = TRUE)) > 0
  expect_true(has_voxels(serialize(images, NULL)))
  expect_false(has_voxels(readBin(file, "raw", file.size(file))))
  expect_error(residuals(readRDS(file)), "give them as `newdata`")
  expect_identical(residuals(readRDS(file), images, masks, voxel), residuals(image_fit))
})

test_that("a fit that an earlier version saved still gives its features", {
  old <- image_fit
  old[c("frame", "window", "takes_images", "table", "cautions", "input")] <- NULL
  features <- spadec_features(old, standard_errors = TRUE)
  expect_identical(features, spadec_features(image_fit, standard_errors = TRUE))
  expect_output(print(summary(old)), "10 patients")
})
