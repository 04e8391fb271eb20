# Draws functions that are known at sites: curves in 1-D, maps in 2-D, three slices in 3-D.

draw_fields <- function(sites, values, titles, unit, signed = TRUE) {
  count <- ncol(values)
  across <- if (ncol(sites) == 3L) 1L else ceiling(sqrt(count))
  widths <- rep(list(1, c(1, key_width()), c(1, 1, 1, key_width()))[[ncol(sites)]], across)
  down <- ceiling(count / across)
  before <- graphics::par(c("mfrow", "mar", "mgp", "las", "tcl", "cex"))
  on.exit(graphics::par(before))
  graphics::layout(matrix(seq_len(down * length(widths)), down, byrow = TRUE), widths = widths)
  graphics::par(mgp = c(2, 0.5, 0), tcl = -0.3, cex = if (count == 1L) 0.83 else 0.66)
  for (i in seq_len(count)) {
    graphics::par(mar = c(3.2, 3.2, 2.2, 0.6))
    if (ncol(sites) == 1L) {
      draw_curve(sites[, 1L], values[, i], titles[[i]], signed)
    } else {
      draw_maps(sites, values[, i], titles[[i]], unit, colour_scale(values[, i], signed))
    }
  }
}

key_width <- function() graphics::lcm(1.6)

colour_scale <- function(values, signed) {
  top <- max(abs(values))
  colours <- grDevices::hcl.colors(101L, if (signed) "Blue-Red 3" else "viridis")
  list(colours = colours, breaks = seq(if (signed) -top else 0, top, length.out = 102L))
}

draw_curve <- function(sites, values, title, signed) {
  graphics::plot(
    sites, values,
    type = if (signed) "l" else "h", col = "steelblue4", lwd = 2,
    ylim = range(0, values), xlab = "x", ylab = "", main = title
  )
  graphics::abline(h = 0, col = "grey70")
}

draw_maps <- function(sites, values, title, unit, scale) {
  if (ncol(sites) == 2L) {
    draw_map(sites, values, 1:2, TRUE, unit, scale, title)
  } else {
    # The slices cross where the function is largest, among sites nearer the middle than most.
    distance <- rowSums(scale(sites, scale = FALSE)^2)
    inner <- which(distance <= stats::median(distance))
    strongest <- inner[abs(values[inner]) == max(abs(values[inner]))]
    through <- sites[strongest[[which.min(distance[strongest])]], ]
    for (normal in 3:1) {
      slice <- slice_of(sites, normal, through[[normal]])
      heading <- if (normal == 3L) paste0(title, "\n", slice$label) else paste0("\n", slice$label)
      draw_map(sites, values, setdiff(1:3, normal), slice$rows, unit, scale, heading)
    }
  }
  draw_key(scale)
}

# One plane of a lattice, or the quarter of scattered sites that lie nearest to the plane.
slice_of <- function(sites, normal, level) {
  distance <- abs(sites[, normal] - level)
  rows <- distance == 0
  in_plane <- length(unique(sites[, normal])) <= nrow(sites) / 4
  if (!in_plane) rows <- distance <= stats::quantile(distance, 0.25)
  list(rows = rows, label = paste(axis_names[[normal]], if (in_plane) "=" else "near",
                                  signif(level, 3L)))
}

draw_map <- function(sites, values, axes, rows, unit, scale, title) {
  edges <- lapply(axes, function(axis) cell_edges(sites[, axis]))
  on_lattice <- all(lengths(edges) > 0L) && prod(lengths(edges)) <= 100 * nrow(sites)
  limits <- lapply(1:2, function(i) range(sites[, axes[[i]]], if (on_lattice) edges[[i]]))
  labels <- paste0(axis_names[axes], unit)
  graphics::plot.new()
  graphics::plot.window(limits[[1L]], limits[[2L]], asp = 1)
  frame <- graphics::par("usr")
  graphics::rect(frame[[1L]], frame[[3L]], frame[[2L]], frame[[4L]], col = "grey75", border = NA)
  points <- sites[rows, axes, drop = FALSE]
  colours <- scale$colours[findInterval(values[rows], scale$breaks, all.inside = TRUE)]
  if (on_lattice) {
    draw_cells(points, colours, edges)
  } else {
    graphics::points(points, pch = 16L, col = colours, cex = min(2, 40 / sqrt(nrow(points))))
  }
  graphics::axis(1L)
  graphics::axis(2L)
  graphics::title(main = title, xlab = labels[[1L]], ylab = labels[[2L]], cex.main = 1)
}

# The borders of equal cells around these positions, or NULL if they are not evenly spaced.
cell_edges <- function(positions) {
  levels <- sort(unique(positions))
  if (length(levels) < 2L) return(NULL)
  steps <- (levels - levels[[1L]]) / min(diff(levels))
  cells <- round(max(steps)) + 1
  if (cells > 4 * length(levels) || any(abs(steps - round(steps)) > 0.1)) return(NULL)
  levels[[1L]] + diff(range(levels)) / (cells - 1) * (0:cells - 0.5)
}

draw_cells <- function(points, colours, edges) {
  column <- findInterval(points[, 1L], edges[[1L]])
  row <- findInterval(points[, 2L], edges[[2L]])
  # A border in the cell's own colour hides the seams that anti-aliasing leaves.
  graphics::rect(
    edges[[1L]][column], edges[[2L]][row], edges[[1L]][column + 1L], edges[[2L]][row + 1L],
    col = colours, border = colours, lwd = 0.5
  )
}

draw_key <- function(scale) {
  graphics::par(mar = c(3.2, 0, 2.2, 3.2))
  graphics::plot.new()
  graphics::plot.window(0:1, range(scale$breaks), xaxs = "i", yaxs = "i")
  draw_cells(cbind(0.5, scale$breaks[-1L] - diff(scale$breaks) / 2), scale$colours,
             list(0:1, scale$breaks))
  graphics::axis(4L, las = 1L)
}
