lesion_fit <- suppressWarnings(spadec(images, masks, voxel, frame = "lesion", window = "roi"))

test_that("arrays and files give one lesion model, which describes itself", {
  from_table <- suppressWarnings(spadec(cohort_csv, frame = "lesion", window = "roi"))
  expect_identical(from_table$bytes, lesion_fit$bytes)
  expect_identical(spadec_features(from_table), spadec_features(lesion_fit))
  expect_identical(
    lesion_fit[c("frame", "window", "spacing", "align")],
    list(frame = "lesion", window = "roi", spacing = NULL, align = NULL)
  )
  expect_output(print(summary(lesion_fit)), "10 patients in the lesion frame in 3-D\n +Window +roi")

  file <- withr::local_tempfile()
  spadec_save(lesion_fit, file)
  model <- spadec_load(file)
  expect_identical(unclass(model), lesion_fit[names(model)])
  expect_identical(spadec_features(model, files), spadec_features(lesion_fit))
})

test_that("its features have their closed forms, and the first 13 ignore a mirror", {
  features <- coef(lesion_fit)
  expect_equal(features["P02", "mean"], mean(images$P02[masks$P02]))
  expect_equal(features["P02", "log_volume"], log(sum(masks$P02) * prod(voxel)))
  expect_identical(spadec_details(lesion_fit)$P02$features, features["P02", ])
  mirrored <- spadec_details(lesion_fit, images$P02[14:1, , ], masks$P02[14:1, , ], voxel)[[1]]
  expect_equal(mirrored$features[1:13], features["P02", 1:13])
})

test_that("it predicts within the window", {
  predicted <- predict(lesion_fit, se.fit = TRUE)
  expect_identical(predicted, predict(lesion_fit, cohort_csv, se.fit = TRUE))
  expect_identical(is.na(predicted$fit$P01), !masks$P01)
  expect_equal((predicted$fit$P01 + residuals(lesion_fit)$P01)[masks$P01], images$P01[masks$P01])
  expect_lt(sd(residuals(lesion_fit)$P01, na.rm = TRUE), 0.5)
  expect_identical(dim(predict(lesion_fit, at = cbind(0:1 / 2, 0, 0))), c(2L, 10L))
  expect_error(predict(lesion_fit, at = cbind(2, 0, 0)), "within the window")
})

test_that("it is drawn in 2-D and 3-D", {
  expect_match(drawn_text(lesion_fit), "Component 1.*window radii")
  expect_match(drawn_text(lesion_fit, "variance"), "variance")
  slices <- lapply(images, function(image) image[, , 5])
  flat <- suppressWarnings(spadec(slices, masks$P01[, , 5], 3, frame = "lesion"))
  expect_match(drawn_text(flat), "Component 1")
  expect_identical(dim(fitted(flat)$P01), c(14L, 14L))
})

test_that("the covariance function is that of the patterns", {
  patterns <- spadec_components(lesion_fit, diag(3) / 2)
  expect_equal(
    spadec_covariance(lesion_fit, diag(3) / 2),
    unname(patterns %*% (lesion_fit$eigenvalues * t(patterns)))
  )
})

test_that("what the frame lacks is refused with the reason", {
  lacks <- function(work) expect_error(work, "lesion", class = "spadec_error")
  lacks(plot(lesion_fit, "coverage"))
  lacks(plot(lesion_fit, "path"))
  lacks(spadec_components(lesion_fit))
  lacks(spadec_features(lesion_fit, standard_errors = TRUE))
  lacks(spadec(images, masks, voxel, frame = "lesion", spacing = 4))
  expect_error(spadec(plane$points, frame = "lesion"), "with points", class = "spadec_error")
  lacks(spadec(images, masks, voxel, frame = "lesion", basis = spadec_basis(plane$sites, 5)))
})

test_that("a fit raises its patients' cautions, once for a shared cause", {
  blank <- Map(`*`, images, masks)
  found <- listening(spadec(blank, masks, voxel, frame = "lesion"))
  about <- found$heard[grep("blank outside", found$texts)]
  expect_length(about, 1)
  expect_s3_class(about[[1]], "spadec_caution")
  expect_identical(found$value$cautions[["blank_surroundings"]], about[[1]]$message)
})
