# One patient's image, mask and geometry.

spadec_scan <- function(image, mask, voxel_size = NULL, ..., origin = NULL,
                        voxel_to_world = NULL, label = NULL, world = "LPS") {
  check_no_dots(...)
  is_ras <- check_choice(toupper(world), "world", c("LPS", "RAS")) == "RAS"
  if (is_nifti(image) && is.null(c(voxel_size, origin, voxel_to_world))) {
    voxel_to_world <- nifti_geometry(image, mask)
    is_ras <- FALSE
  }
  image <- nifti_voxels(image)
  mask <- nifti_voxels(mask)
  check_volume(image, "image")
  check_volume(mask, "mask")
  if (!identical(shape_of(image), shape_of(mask))) {
    bad_data("the image is ", dim_text(image), " and the mask is ", dim_text(mask))
  }
  if (is.null(voxel_to_world)) {
    voxel_to_world <- axis_aligned(voxel_size, origin, length(dim(image)))
  } else {
    check_unused("with `voxel_to_world`", voxel_size = voxel_size, origin = origin)
  }
  voxel_to_world <- check_voxel_to_world(voxel_to_world)
  scan <- list(
    image = image,
    mask = mask,
    voxel_to_world = if (is_ras) from_ras(voxel_to_world) else voxel_to_world,
    label = check_label(label, mask)
  )
  structure(scan, class = "spadec_scan")
}

from_ras <- function(voxel_to_world) c(-1, -1, 1) * voxel_to_world

print.spadec_scan <- function(x, ...) {
  steps <- sqrt(colSums(x$voxel_to_world[, seq_along(dim(x$image))]^2))
  label <- if (!is.null(x$label)) paste0(", label ", x$label)
  size <- paste(signif(steps, 4L), collapse = " x ")
  cat("A scan of ", dim_text(x$image), " voxels, each ", size, " mm", label, "\n", sep = "")
  invisible(x)
}

dim_text <- function(volume) paste(dim(volume), collapse = " x ")

shape_of <- function(volume) as.double(c(dim(volume), 1L)[1:3])

check_volume <- function(volume, name) {
  if (!is_numbers(volume) && !is.logical(volume) && !is.raw(volume)) {
    bad_data("the ", name, " must be a numeric, logical or raw array, not ", class(volume)[[1L]])
  }
  if (!length(dim(volume)) %in% 2:3) {
    bad_data(
      "the ", name, " must have 2 or 3 dimensions, not ", max(1L, length(dim(volume))),
      if (length(dim(volume)) == 4L) "; asplit(x, 4) turns a stack of patients into a list"
    )
  }
}

axis_aligned <- function(voxel_size, origin, dimension) {
  if (is.null(voxel_size)) {
    bad_argument("give the size of a voxel in mm as `voxel_size`, such as c(1, 1, 3)")
  }
  if (!all_finite(voxel_size) || !length(voxel_size) %in% c(1L, dimension) ||
        any(voxel_size <= 0)) {
    bad_argument("`voxel_size` must be 1 or ", dimension, " positive numbers for this image")
  }
  if (is.null(origin)) origin <- numeric(dimension)
  if (!all_finite(origin) || length(origin) != dimension) {
    bad_argument("`origin` must be ", dimension, " finite numbers for this image")
  }
  cbind(diag(c(rep_len(voxel_size, dimension), 0)[1:3]), c(origin, 0)[1:3])
}

check_voxel_to_world <- function(x) {
  if (!all_finite(x) || !is.matrix(x) || ncol(x) != 4L || !nrow(x) %in% 3:4) {
    bad_argument("`voxel_to_world` must be a 4 x 4 or 3 x 4 matrix of finite numbers")
  }
  if (nrow(x) == 4L && any(abs(x[4L, ] - c(0, 0, 0, 1)) > 1e-6)) {
    bad_argument("the last row of `voxel_to_world` must be 0, 0, 0, 1; is it transposed?")
  }
  matrix(as.double(x[1:3, ]), 3L)
}

# Several labels, a probability map or a swapped image would otherwise all pass for one ROI.
check_label <- function(label, mask) {
  if (!is.null(label)) {
    label <- check_numbers(label, "label")
    if (label == 0) bad_argument("the label 0 is the background")
  } else if (!is.logical(mask)) {
    values <- unique(as.double(mask[which(mask != 0)]))
    if (length(values) > 1L) {
      bad_data(
        "the mask has ", length(values), " values other than 0, from ", signif(min(values), 4L),
        " to ", signif(max(values), 4L), "; give a logical mask, such as mask == 2 or mask >= 0.5"
      )
    }
  }
  label
}

# The library would read an integer or logical NA as -2^31. As a double it is NaN: missing.
without_integer_na <- function(volume) {
  if (!is.double(volume) && anyNA(volume)) as.double(volume) else volume
}

scan_patient <- function(scan) {
  list(
    image = without_integer_na(scan$image),
    mask = without_integer_na(scan$mask),
    shape = shape_of(scan$image),
    voxel_to_world = t(scan$voxel_to_world),
    label = scan$label,
    dim = dim(scan$image)
  )
}
