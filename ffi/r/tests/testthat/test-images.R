test_that("image[i, j, k] lies at voxel_to_world %*% c(i - 1, j - 1, k - 1, 1)", {
  to_world <- rbind(c(0, -2, 0, 10), c(0, 0, 2, -4), c(2, 0, 0, 6), c(0, 0, 0, 1))
  mask <- withr::with_seed(4, array(runif(120) < 0.8, c(6, 5, 4)))
  arrays <- withr::with_seed(5, replicate(
    6, rnorm(1) * slice.index(mask, 1) + rnorm(120), simplify = FALSE
  ))
  scans <- lapply(arrays, spadec_scan, mask, voxel_to_world = to_world)
  fit <- quietly(spadec(scans, align = "none", spacing = 2, basis_size = 6))

  world <- t(to_world %*% rbind(t(which(mask, arr.ind = TRUE)) - 1, 1))[, 1:3]
  values <- sapply(arrays, `[`, mask)
  expect_setequal(apply(fit$sites, 1, toString), apply(world, 1, toString))
  as_points <- spadec_features(fit, values, coordinates = world)
  expect_equal(thetas(as_points), thetas(spadec_features(fit)))

  predicted <- predict(fit, scans[2], se.fit = TRUE)
  expected <- predict(fit, at = world, se.fit = TRUE)
  expect_identical(is.na(predicted$fit[[1]]), !mask)
  expect_equal(predicted$fit[[1]][mask], expected$fit[, 2])
  expect_equal(predicted$se.fit[[1]][mask], expected$se.fit[, 2])
})

test_that("`origin` is the place of the first voxel", {
  scan <- spadec_scan(images$P01, masks$P01, voxel, origin = c(7, 8, 9))
  expect_identical(scan$voxel_to_world, cbind(diag(voxel), c(7, 8, 9)))
  expect_output(print(scan), "14 x 14 x 10 voxels, each 3 x 3 x 4 mm")
})

test_that("the order of storage changes no feature, but a mirror does", {
  turn <- function(volume) aperm(volume[14:1, , ], c(3, 1, 2))
  to_world <- cbind(c(0, 0, 4), c(-3, 0, 0), c(0, 3, 0), 0)
  upright <- features_of(images$P01, masks$P01, voxel)
  turned <- features_of(turn(images$P01), turn(masks$P01), voxel_to_world = to_world)
  mirrored <- features_of(images$P01[14:1, , ], masks$P01[14:1, , ], voxel)
  expect_identical(turned, upright)
  expect_gt(max(abs(thetas(mirrored) - thetas(upright))), 1)
})

test_that("arrays, scans and functions are the same patients", {
  scans <- Map(spadec_scan, images, masks, list(voxel))
  lazy <- lapply(scans, function(scan) function() scan)
  expect_identical(quietly(spadec(lazy, basis_size = 14)), image_fit)
  expect_identical(spadec_features(image_fit, scans), spadec_features(image_fit))
  expect_identical(fit_images(mask = rev(masks)), image_fit)
  expect_identical(fit_images(mask = unname(masks)), image_fit)
  stack <- asplit(simplify2array(images), 4)
  expect_identical(fit_images(stack), image_fit)
})

test_that("every storage mode is read alike", {
  image <- round(pmax(images$P01, 0))
  expected <- features_of(image, masks$P01, voxel)
  for (mode in c("double", "integer", "raw")) {
    stored <- function(volume) `storage.mode<-`(volume, mode)
    expect_identical(features_of(stored(image), stored(masks$P01), voxel), expected)
  }
  labelled <- masks$P01 + 1L
  expect_identical(features_of(image, labelled, voxel, label = 2), expected)
})

test_that("NA is missing in an image and outside in a mask", {
  image <- `storage.mode<-`(images$P01, "integer")
  holes <- which(masks$P01)[c(50, 120)]
  smaller <- features_of(image, replace(masks$P01, holes, FALSE), voxel)

  holed <- features_of(replace(image, holes, NA), masks$P01, voxel)
  expect_identical(thetas(holed), thetas(smaller))
  expect_identical(holed$diagnostics_left_out, 2L)
  for (mode in c("logical", "integer", "double")) {
    mask <- `storage.mode<-`(replace(masks$P01, c(1, holes), NA), mode)
    expect_identical(features_of(image, mask, voxel), smaller)
  }
})

test_that("matrices are 2-D images", {
  slices <- lapply(images, function(image) image[, 2:13, 5])
  mask <- masks$P01[, 2:13, 5]
  fit <- quietly(spadec(slices, mask, voxel_size = 0.5, basis_size = 8))
  expect_identical(fit$dimension, 2L)
  expect_equal(fit$spacing, 0.5)
  expect_identical(is.na(predict(fit, slices$P02, mask, 0.5)[[1]]), !mask)
})

test_that("an unusual patient gets a caution that names them", {
  caution <- expect_warning(
    details <- spadec_details(image_fit, list(odd = 1000 * images$P01), masks$P01, voxel),
    'patient "odd": .*scale', class = "spadec_caution"
  )
  expect_identical(caution[c("code", "patient")], list(code = "unfamiliar_scale", patient = "odd"))
  expect_named(details$odd$cautions, "unfamiliar_scale")
  expect_true(details$odd$diagnostics$unfamiliar_scale)
  expect_warning(features_of(images$P01, masks$P01, 2 * voxel), "outside the model's domain")
})

test_that("errors name the patient", {
  blames_third <- function(message, image = images$P03, mask = masks$P03, ...) {
    error <- expect_error(
      fit_images(replace(images, 3, list(image)), replace(masks, 3, list(mask)), ...),
      paste0('^patient "P03": .*', message), class = "spadec_error"
    )
    expect_identical(error$patient, "P03")
  }
  blames_third("selects no voxel", mask = masks$P03 & FALSE)
  blames_third("14 x 14 x 10 and the mask is 14 x 14 x 9", mask = masks$P03[, , -1])
  blames_third("values other than 0", mask = images$P03)
  blames_third("not character", image = "P03.nii")
  blames_third("every voxel", image = images$P03 + NA)
  blames_third("no such scan", image = function() stop("no such scan"))
  # This is found only during the fit, once the lattice is known.
  blames_third("too small", mask = array(seq_along(masks$P03) %in% 900:901, dim(masks$P03)))
})

test_that("unclear geometry and pairing are refused", {
  expect_error(spadec(images, masks), "`voxel_size`")
  expect_error(spadec(images, masks, spacing = voxel), "a voxel's is `voxel_size`")
  expect_error(spadec(images, voxel_size = voxel), "needs a mask")
  expect_error(spadec(images, masks, c(3, 3)), "1 or 3 positive numbers")
  expect_error(spadec(images, masks[-2], voxel), 'patient "P02": `masks` must have this name')
  expect_error(spadec(images, unname(masks[-2]), voxel), "length 9 for 10 patients")
  expect_error(spadec(simplify2array(images), masks$P01, voxel), "asplit")
  transposed <- rbind(cbind(diag(3), 0), c(5, 5, 5, 1))
  expect_error(spadec_scan(images$P01, masks$P01, voxel_to_world = transposed), "transposed")
  expect_error(spadec_scan(images$P01, masks$P01, voxel, label = 0), "background")
  expect_error(spadec_features(plane_fit, images, masks, voxel), "fitted to points")
})

test_that("all bad patients are listed at once, and an extraction can go past them", {
  bad <- replace(masks, c(2, 7), list(masks$P02 & FALSE, masks$P07[, , -1]))
  error <- expect_error(fit_images(mask = bad), "^2 of 10 patients", class = "spadec_invalid_data")
  expect_match(error$problems, '^patient "P0[27]"')
  expect_error(spadec_features(image_fit, images, bad, voxel), "P02.*P07")

  found <- listening(spadec_features(image_fit, images, bad, voxel, on_error = "skip"))
  expect_identical(found$texts, error$problems)
  expect_s3_class(found$heard[[1]], "spadec_problem")
  expect_equal(found$value, spadec_features(image_fit)[-c(2, 7), ], ignore_attr = "row.names")
  expect_error(spadec_features(image_fit, images[2], bad[2], voxel, on_error = "skip"), "P02")

  points <- transform(plane$points, x = replace(x, 70, NA))
  predicted <- listening(predict(plane_fit, points, on_error = "skip"))$value
  expect_identical(predicted, replace(predict(plane_fit, plane$points), points$patient == "b", NA))
})

test_that("a cause that many patients share is one message", {
  found <- listening(spadec_features(image_fit, lapply(images, `*`, 1000), masks, voxel))
  expect_match(found$texts, '^10 patients \\("P01", .* and 5 more\\) have this in common')
  expect_identical(anyDuplicated(vapply(found$heard, `[[`, "", "code")), 0L)
  expect_length(expect_error(fit_images(mask = masks$P01 & FALSE), "10 of 10")$problems, 1)
})

test_that("a RAS matrix is turned into LPS", {
  ras <- rbind(c(-3, 0, 0, 5), c(0, 3, 0, 6), c(0, 0, 4, 7), c(0, 0, 0, 1))
  scan <- spadec_scan(images$P01, masks$P01, voxel_to_world = ras, world = "RAS")
  expect_equal(scan$voxel_to_world, cbind(diag(c(3, -3, 4)), c(-5, -6, 7)))
  expect_error(spadec_scan(images$P01, masks$P01, voxel, world = "LAS"), "one of")
})

test_that("images that share a name are one patient's lesions, as in a table", {
  owners <- c("a", rep(c("b", "c", "d", "e"), each = 2), "f")
  fit <- function(...) quietly(spadec(..., select = "cv", basis_size = c(4, 14)))
  lesions <- fit(setNames(images, owners), setNames(masks, owners), voxel)
  features <- spadec_features(lesions)
  expect_identical(features$patient, owners)
  expect_identical(features$lesion, c("", rep(c("1", "2"), 4), ""))
  expect_identical(rownames(coef(lesions))[1:3], c("a", "b (1)", "b (2)"))
  from_table <- fit(transform(files, patient = owners))
  expect_identical(lesions$cross_validation, from_table$cross_validation)
  expect_false(identical(lesions$cross_validation, fit(images, masks, voxel)$cross_validation))
  expect_error(fit_images(images[c(1, 1:5)], masks[c(1, 1:5)]), "given twice")
})

test_that("the model remembers `parts` and `intensity_range`, and an extraction overrides them", {
  fit <- fit_images(parts = "largest", intensity_range = c(-100, 100))
  expect_output(print(fit), 'parts = "largest", intensity_range = c\\(-100, 100\\)')
  inside <- which(masks$P01)[[200]]
  image <- replace(images$P01, inside, -3024)
  mask <- replace(masks$P01, 1, TRUE)
  on_disk <- data.frame(
    Image = write_nifti(image, in_folder("padded.nii")),
    Mask = write_nifti(mask, in_folder("speck.nii"))
  )
  for (patient in list(spadec_scan(image, mask, voxel), on_disk)) {
    voxels <- function(model, ...) {
      suppressWarnings(spadec_features(model, patient, ...))$diagnostics_voxels - sum(masks$P01)
    }
    expect_identical(voxels(fit), -1L)
    expect_identical(voxels(fit, parts = "all"), 0L)
    expect_identical(voxels(fit, parts = "all", intensity_range = c(-Inf, Inf)), 1L)
    expect_identical(voxels(image_fit), 1L)
    expect_identical(voxels(image_fit, parts = "largest"), 0L)
    predicted <- suppressWarnings(predict(image_fit, patient, intensity_range = c(-100, 100)))
    expect_identical(is.na(predicted[[1]]), replace(!mask, inside, TRUE))
  }
})
