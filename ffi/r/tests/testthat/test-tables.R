table_fit <- quietly(spadec(cohort_csv, basis_size = 14))

test_that("a table, a data frame, scans that were read and arrays give one model", {
  expect_identical(table_fit$bytes, image_fit$bytes)
  expect_identical(quietly(spadec(files, basis_size = 14)), table_fit)
  scans <- setNames(Map(spadec_read, files$Image, files$Mask), files$patient)
  expect_identical(quietly(spadec(scans, basis_size = 14)), image_fit)

  expect_identical(spadec_details(table_fit), spadec_details(image_fit))
  expect_identical(spadec_details(image_fit, cohort_csv), spadec_details(image_fit))
  expected <- spadec_features(image_fit, standard_errors = TRUE)
  expect_identical(spadec_features(table_fit, standard_errors = TRUE), expected)
  expect_identical(spadec_features(image_fit, cohort_csv, standard_errors = TRUE), expected)
  expect_identical(table_fit$warnings, image_fit$warnings)
})

test_that("a table's patients are predicted on their own grids", {
  expect_identical(predict(image_fit, files, se.fit = TRUE),
                   predict(image_fit, images, masks, voxel, se.fit = TRUE))
  expect_equal(predict(image_fit, cohort_csv, at = image_fit$sites), predict(image_fit))
  expect_identical(residuals(table_fit), residuals(image_fit))
})

test_that("files that changed after the fit give no residuals", {
  own <- transform(files, Image = replace(Image, 1, write_nifti(images$P01, in_folder("own.nii"))))
  fit <- quietly(spadec(own, basis_size = 5))
  write_nifti(images$P01 + 1, in_folder("own.nii"))
  expect_error(residuals(fit), "changed since the fit")
})

test_that("other columns pass through with their types", {
  more <- cbind(day = as.Date("2020-01-01") + 1:10, files, arm = gl(2, 5), mean = 1 / 1:10)
  more$both <- cbind(1:10, NA)
  more$Mask <- factor(more$Mask)
  features <- spadec_features(image_fit, more[10:1, ])
  expect_identical(
    unname(as.list(features[c("patient", "day", "arm", "input_mean", "both")])),
    unname(as.list(more[10:1, c("patient", "day", "arm", "mean", "both")]))
  )
  expect_identical(features$mean, rev(spadec_features(image_fit)$mean))

  typed <- cbind(files, age = c(NA, 61:69), code = sprintf("%03d", 1:10), sex = "F", died = TRUE)
  features <- spadec_features(image_fit, write_table(typed, "typed.csv"))
  expect_identical(features[names(typed)[-(2:3)]], typed[-(2:3)])
})

test_that("lesions may share an id, and labels are chosen", {
  halves <- masks$P01 * (1 + (slice.index(masks$P01, 1) > 7))
  mask <- write_nifti(halves, in_folder("halves.nii"))
  lesions <- data.frame(patient = 100000, Image = files$Image[[1]], Mask = mask, Label = 1:2)
  features <- suppressWarnings(spadec_features(image_fit, lesions))
  expect_identical(features$patient, rep("100000", 2))
  expect_identical(features$diagnostics_voxels, c(sum(halves == 1), sum(halves == 2)))
  expect_identical(anyDuplicated(names(suppressWarnings(predict(image_fit, lesions)))), 0L)
  expect_error(spadec_features(image_fit, lesions[c(1, 1), ]), "repeated")

  expect_identical(spadec_read(files$Image[[1]], mask, label = 2)$mask, halves == 2)
  expect_identical(spadec_read(files$Image[[1]], mask, label = "1+2")$mask, masks$P01)
  expect_error(spadec_read(files$Image[[1]], mask), "`label", class = "spadec_error")
  expect_error(spadec_read(files$Image[[1]], mask, spacing = 2), "give it to spadec")
})

test_that("reading applies the slope, keeps a plane 2-D and passes doubts on", {
  header <- nifti_header(sform_code = 0L)
  image <- write_nifti(images$P01[, , 5], in_folder("plane.nii"), header, slope = 2)
  mask <- write_nifti(masks$P01[, , 5], in_folder("plane-mask.nii"), header)
  found <- listening(spadec_read(image, mask))
  expect_identical(found$value$image, 2 * images$P01[, , 5])
  expect_s3_class(found$heard[[1]], "spadec_caution")
})

test_that("every problem is listed at once, and extraction and the check go on", {
  bad <- cbind(files, row = 1:10)
  bad$Image[[3]] <- in_folder("absent.nii")
  bad$Mask[c(5, 8)] <- c(NA, write_nifti(0 * masks$P08, in_folder("empty.nii")))
  error <- expect_error(spadec(bad), "^3 of 10 .*absent.nii", class = "spadec_invalid_data")
  expect_identical(substr(error$problems, 1, 11), paste0("patient P0", c(3, 5, 8)))
  expect_identical(error$patient, "P03")
  expect_error(predict(image_fit, bad), "P03.*P05.*P08")

  found <- listening(spadec_features(image_fit, bad, on_error = "skip"))
  expect_identical(found$texts, error$problems)
  expect_identical(found$value$row, c(1:2, 4L, 6:7, 9:10))
  expect_identical(thetas(found$value), thetas(spadec_features(image_fit, files[-c(3, 5, 8), ])))
  expect_named(listening(predict(image_fit, bad, on_error = "skip"))$value, found$value$patient)
  expect_error(spadec_features(image_fit, bad[3, ], on_error = "skip"), "absent.nii")

  checked <- listening(spadec_check(bad))$value
  expect_identical(checked$patient, found$value$patient)
  expect_identical(unname(attr(checked, "problems")), error$problems)
  expect_identical(nrow(listening(spadec_check(bad[3, ]))$value), 0L)
  expect_length(attr(expect_silent(spadec_check(cohort_csv)), "problems"), 0)
})

test_that("a point table is read by its path", {
  points <- transform(plane$points, y = round(y, 1), value = round(value, 3))
  path <- write_table(points, "points.csv")
  fit <- quietly(spadec(path, basis_size = 12))
  expect_identical(fit$bytes, quietly(spadec(points, basis_size = 12))$bytes)
  expect_identical(spadec_features(fit, path), spadec_features(fit, points))
  expected <- transform(points, value = residuals(fit, points))
  both <- merge(residuals(fit), expected, by = c("patient", "x", "y"))
  expect_identical(nrow(both), nrow(points))
  expect_equal(both$value.x, both$value.y)
})

test_that("what is no table is refused", {
  expect_error(spadec(in_folder("absent.csv")), "absent.csv", class = "spadec_file")
  expect_error(spadec(files$Image), "data.frame")
  expect_error(spadec(files[0, ]), "no rows")
  expect_error(spadec(cohort_csv, voxel_size = 2), "cannot be used with a table")
  expect_error(spadec_check(images), "path of a table")
  expect_error(spadec_features(plane_fit, cohort_csv), "point table")
})

test_that("paths may have accents", {
  skip_if_not(l10n_info()[["UTF-8"]])
  accented <- transform(files[1, ], patient = "Zo\u00eb", Image = in_folder("Zo\u00eb.nii"))
  file.copy(files$Image[[1]], accented$Image)
  accented$Image <- iconv(accented$Image, "UTF-8", "latin1")
  expect_identical(spadec_features(image_fit, accented)$patient, "Zo\u00eb")
  expect_identical(spadec_read(accented$Image, accented$Mask)$image, images$P01)
})
