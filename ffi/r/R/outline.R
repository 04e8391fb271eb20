# Draws a scan with the outline of its ROI, the way round that radiologists look at it.

plot.spadec_scan <- function(x, ..., margin = NULL, limits = NULL) {
  check_no_dots(...)
  scan <- cropped(upright(x), optional(check_margin, margin))
  limits <- grey_limits(scan, limits)
  normals <- if (any(scan$whole == 1L)) which.min(scan$whole) else 3:1
  before <- graphics::par(c("mfrow", "mar", "cex"))
  on.exit(graphics::par(before))
  panels <- length(normals)
  graphics::layout(rbind(seq_len(panels + 1L)), widths = c(rep(1, panels), key_width()))
  graphics::par(cex = 0.83)
  scale <- list(
    colours = grDevices::gray(0:100 / 100),
    breaks = seq(limits[[1L]], limits[[2L]], length.out = 102L)
  )
  for (normal in normals) draw_slice(scan, normal, scale)
  draw_key(scale)
  invisible(x)
}

check_margin <- function(margin) {
  if (!is_numbers(margin) || !isTRUE(margin >= 0)) {
    bad_argument("`margin` must be one distance in mm, or Inf for the whole image")
  }
  margin
}

# The arrays with their indices along the nearest of x, y and z. An oblique scan stays oblique.
upright <- function(scan) {
  axes <- scan$voxel_to_world[, 1:3]
  steps <- sqrt(colSums(axes^2))
  steps[steps == 0] <- 1
  orders <- rbind(1:3, c(1, 3, 2), c(2, 1, 3), c(2, 3, 1), c(3, 1, 2), c(3, 2, 1))
  nearness <- apply(orders, 1L, function(order) sum(abs(axes[cbind(1:3, order)]) / steps[order]))
  order <- orders[which.max(nearness), ]
  shape <- shape_of(scan$image)
  indices <- lapply(1:3, function(axis) {
    forwards <- seq_len(shape[[order[[axis]]]])
    if (axes[axis, order[[axis]]] < 0) rev(forwards) else forwards
  })
  turned <- function(volume) part_of(aperm(array(volume, shape), order), indices)
  mask <- as.double(scan$mask)
  roi <- !is.na(mask) & (if (is.null(scan$label)) mask != 0 else mask == scan$label)
  list(
    image = turned(as.double(scan$image)), roi = turned(roi),
    steps = steps[order], whole = shape[order], indices = indices, order = order
  )
}

part_of <- function(volume, at) volume[at[[1L]], at[[2L]], at[[3L]], drop = FALSE]

cropped <- function(scan, margin) {
  if (!any(scan$roi)) bad_data("the mask selects no voxel")
  ends <- apply(which(scan$roi, arr.ind = TRUE), 2L, range)
  if (is.null(margin)) margin <- max((ends[2L, ] - ends[1L, ] + 1) * scan$steps) / 2
  reach <- ceiling(margin / scan$steps)
  kept <- Map(seq, pmax(ends[1L, ] - reach, 1), pmin(ends[2L, ] + reach, scan$whole))
  scan[c("image", "roi")] <- lapply(scan[c("image", "roi")], part_of, kept)
  scan$indices <- Map(`[`, scan$indices, kept)
  scan
}

# A hot organ or padding nearby must not leave the lesion without contrast.
grey_limits <- function(scan, limits) {
  if (!is.null(limits)) {
    if (!all_finite(limits) || length(limits) != 2L || diff(limits) <= 0) {
      bad_argument("`limits` must be the intensities of black and of white, in rising order")
    }
    return(limits)
  }
  known <- is.finite(scan$image)
  if (!any(known)) bad_data("no voxel near the ROI has an intensity")
  limits <- range(
    stats::quantile(scan$image[known], c(0.02, 0.98)),
    stats::quantile(scan$image[known & scan$roi], c(0.005, 0.995)),
    na.rm = TRUE
  )
  if (diff(limits) > 0) limits else limits + c(-1, 1) * max(1, abs(limits))
}

# The slice across `normal` that holds most of the ROI.
draw_slice <- function(scan, normal, scale) {
  level <- which.max(apply(scan$roi, normal, sum))
  shown <- setdiff(1:3, normal)
  at <- replace(lapply(dim(scan$roi), seq_len), normal, level)
  if (normal == 3L) at[[2L]] <- rev(at[[2L]])
  plane <- function(volume) matrix(part_of(volume, at), length(at[[shown[[1L]]]]))
  edges <- lapply(shown, function(axis) scan$steps[[axis]] * 0:length(at[[axis]]))
  sides <- vapply(edges, max, 0)
  widest <- max((dim(scan$roi) * scan$steps)[scan$whole > 1L])

  graphics::par(mar = c(2.5, 1.5, 3, 1.5))
  graphics::plot.new()
  limits <- lapply(sides, function(side) (side + c(-widest, widest)) / 2)
  graphics::plot.window(limits[[1L]], limits[[2L]], asp = 1)
  values <- plane(scan$image)
  colours <- scale$colours[findInterval(values, scale$breaks, all.inside = TRUE)]
  colours <- t(matrix(replace(colours, !is.finite(values), "steelblue4"), nrow(values)))
  picture <- grDevices::as.raster(colours[rev(seq_len(nrow(colours))), , drop = FALSE])
  graphics::rasterImage(picture, 0, 0, sides[[1L]], sides[[2L]], interpolate = FALSE)
  draw_outline(plane(scan$roi), edges)
  graphics::mtext(paste(paste(signif(sides, 3L), collapse = " x "), "mm"), 1L, 1, cex = 0.7)
  # A flat image, such as an ultrasound, seldom knows how it lies in the body.
  if (all(scan$whole > 1L)) label_slice(scan, normal, level, sides)
}

label_slice <- function(scan, normal, level, sides) {
  compass <- list(c("A", "P", "I", "S"), c("R", "L", "I", "S"), c("R", "L", "P", "A"))[[normal]]
  graphics::text(
    c(0, 1, 0.5, 0.5) * sides[[1L]], c(0.5, 0.5, 0, 1) * sides[[2L]], compass,
    pos = c(2L, 4L, 1L, 3L), offset = 0.3, xpd = NA
  )
  graphics::title(main = sprintf(
    "%s, %s = %d", c("Sagittal", "Coronal", "Axial")[[normal]],
    c("i", "j", "k")[[scan$order[[normal]]]], scan$indices[[normal]][[level]]
  ), cex.main = 1)
}

# The outline runs between the voxels, so it shows exactly which of them are in.
draw_outline <- function(roi, edges) {
  x <- edges[[1L]]
  y <- edges[[2L]]
  upright <- which(rbind(FALSE, roi) != rbind(roi, FALSE), arr.ind = TRUE)
  level <- which(cbind(FALSE, roi) != cbind(roi, FALSE), arr.ind = TRUE)
  graphics::segments(
    x[c(upright[, 1L], level[, 1L])], y[c(upright[, 2L], level[, 2L])],
    x[c(upright[, 1L], level[, 1L] + 1L)], y[c(upright[, 2L] + 1L, level[, 2L])],
    col = "darkorange", lwd = 2
  )
}
