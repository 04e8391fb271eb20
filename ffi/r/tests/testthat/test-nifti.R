# RNifti and oro.nifti are not needed here. Their images are imitated, and are held against the
# library's own reading of a file with the same header.

local_stand_in <- function(name, stand_in, test = parent.frame()) {
  original <- get(name, asNamespace("spadec"))
  assignInNamespace(name, stand_in, "spadec")
  withr::defer(assignInNamespace(name, original, "spadec"), test)
}

as_oro <- function(voxels, header, ...) {
  do.call(structure, c(list(voxels, class = "nifti"), header, ...))
}

# nolint start: object_usage_linter. The helpers define these.
as_read <- function(header) {
  spadec_read(write_nifti(images$P01, in_folder("n.nii"), header),
              write_nifti(masks$P01, in_folder("n-mask.nii"), header))
}
# nolint end

oblique <- nifti_header(rbind(c(2, 1, 0, 5), c(-1, 3, 0.5, -6), c(0, 0.25, 4, 7)))

test_that("the sform, the qform and the units place an image as they place its file", {
  local_stand_in("rnifti_header", function(x) attr(x, "header"))
  quaternion <- nifti_header(
    sform_code = 0L, qform_code = 1L, pixdim = c(-1, 2, 3, 4, 0, 0, 0, 0),
    quatern_b = 0.25, quatern_c = -0.5, quatern_d = 0.125, qoffset_x = 9, qoffset_z = -4
  )
  for (header in list(oblique, quaternion, modifyList(oblique, list(xyzt_units = 3L)))) {
    expected <- suppressWarnings(as_read(header))
    expect_equal(spadec_scan(as_oro(images$P01, header), as_oro(masks$P01, header)), expected)
    image <- structure(array(images$P01, c(14, 14, 10, 1)), class = "niftiImage", header = header)
    expect_equal(spadec_scan(image, masks$P01), expected)
  }
  header <- nifti_header(sform_code = 0L)
  expect_warning(scan <- spadec_scan(as_oro(images$P01, header), masks$P01), "no orientation")
  expect_equal(scan, suppressWarnings(as_read(header)))
})

test_that("lists of such images need no voxel size, and one that is given wins", {
  objects <- lapply(images, as_oro, nifti_header())
  expect_identical(quietly(spadec(objects, masks, basis_size = 14)), image_fit)
  expect_identical(fit_images(lapply(images, as_oro, oblique)), image_fit)
  unplaced <- lapply(images, as_oro, nifti_header(sform_code = 0L))
  heard <- listening(spadec_features(image_fit, unplaced, masks))$texts
  expect_length(heard, 1)
  expect_match(heard, "^10 patients .* no orientation")
  expect_error(spadec_scan(objects$P01, as_oro(masks$P01, oblique)), "mm from the image")
})

test_that("voxels that oro.nifti has turned are put back in their places", {
  turn <- function(volume) aperm(volume[14:1, , 10:1], c(2, 1, 3))
  local_stand_in("oro_reorient", function(x, data) turn(array(data, dim(x))))
  turned <- lapply(list(images$P01, masks$P01), function(volume) {
    as_oro(turn(volume), oblique, reoriented = TRUE)
  })
  details <- function(scan) suppressWarnings(spadec_details(image_fit, scan))[[1]]$theta
  expect_equal(details(spadec_scan(turned[[1]], turned[[2]])), details(as_read(oblique)))

  local_stand_in("oro_reorient", function(x, data) aperm(array(data, dim(x)), 3:1))
  expect_error(spadec_scan(turned[[1]], turned[[2]]), "reorient = FALSE")
})
