# Images of the packages RNifti and oro.nifti, placed as the library places a NIfTI file.

is_nifti <- function(x) inherits(x, c("niftiImage", "nifti"))

# A plain array, without axes of length 1 past the third.
nifti_voxels <- function(x) {
  if (!is_nifti(x)) return(x)
  if (inherits(x, "rgbArray")) bad_data("the image has colours; give one channel")
  if (inherits(x, "internalImage")) x <- as.array(x)
  shape <- dim(x)
  if (length(shape) > 3L && all(shape[-(1:3)] == 1L)) shape <- shape[1:3]
  attributes(x) <- NULL
  array(x, shape)
}

nifti_geometry <- function(image, mask) {
  to_world <- nifti_to_world(image)
  if (is_nifti(mask) && identical(shape_of(image), shape_of(mask))) {
    corners <- rbind(t(expand.grid(lapply(shape_of(image) - 1, c, 0))), 1)
    apart <- max(sqrt(colSums(((nifti_to_world(mask) - to_world) %*% corners)^2)))
    if (apart > 0.05 * min(sqrt(colSums(to_world[, 1:2]^2)))) {
      bad_data(
        "the headers put the mask up to ", signif(apart, 3L), " mm from the image; ",
        "spadec_read() can place a mask that is stored in another way"
      )
    }
  }
  to_world
}

nifti_to_world <- function(x) {
  # Both packages name the header's fields as the standard does.
  header <- if (inherits(x, "niftiImage")) rnifti_header(x) else attributes(x)
  steps <- header$pixdim[2:4]
  steps[steps == 0] <- 1
  if (header$sform_code > 0) {
    to_world <- from_ras(rbind(header$srow_x, header$srow_y, header$srow_z))
  } else if (header$qform_code > 0) {
    to_world <- from_ras(qform_of(header, abs(steps)))
  } else {
    text <- "the header has no orientation, so the axes are taken as LPS; check left and right"
    warn("spadec_caution", text, code = "file")
    to_world <- cbind(diag(abs(steps)), 0)
  }
  millimetres <- switch(as.character(header$xyzt_units %% 8), "1" = 1000, "3" = 0.001, 1)
  if (isTRUE(header[["reoriented"]])) to_world <- to_world %*% undo_reorienting(x)
  millimetres * to_world
}

rnifti_header <- function(x) RNifti::niftiHeader(x)

# R = I + 2 a V + 2 V^2 for the unit quaternion (a, v), where V u is the cross product of v and u.
qform_of <- function(header, steps) {
  v <- c(header$quatern_b, header$quatern_c, header$quatern_d)
  a <- if (sum(v^2) < 1 - 1e-7) sqrt(1 - sum(v^2)) else 0
  v <- v / sqrt(a^2 + sum(v^2))
  cross <- rbind(c(0, -v[[3L]], v[[2L]]), c(v[[3L]], 0, -v[[1L]]), c(-v[[2L]], v[[1L]], 0))
  if (header$pixdim[[1L]] < 0) steps[[3L]] <- -steps[[3L]]
  rotation <- diag(3L) + 2 * a * cross + 2 * cross %*% cross
  cbind(rotation %*% diag(steps), c(header$qoffset_x, header$qoffset_y, header$qoffset_z))
}

# oro.nifti turns the voxels as it reads them, and leaves the header as it was. This is the matrix
# from an index of the array to that in the file.
undo_reorienting <- function(x) {
  shape <- shape_of(x)
  order <- array(oro_reorient(x, seq_len(prod(shape))), shape)
  in_file <- function(index) c(arrayInd(order[rbind(pmin(index + 1, shape))], shape)) - 1
  first <- in_file(c(0, 0, 0))
  axes <- apply(diag(3L), 2L, in_file) - first
  diag(axes)[shape == 1] <- 1
  strides <- c(1, cumprod(shape)[1:2]) %*% axes
  along <- lapply(1:3, function(axis) strides[[axis]] * (seq_len(shape[[axis]]) - 1))
  expected <- order[[1L]] + Reduce(function(a, b) outer(a, b, "+"), along)
  if (any(expected != order) || any(abs(axes) %*% (shape - 1) != shape - 1)) {
    bad_data("oro.nifti has mixed up this image's axes; read it with reorient = FALSE")
  }
  rbind(cbind(axes, first, deparse.level = 0L), c(0, 0, 0, 1))
}

oro_reorient <- function(x, data) oro.nifti::reorient(x, data)
