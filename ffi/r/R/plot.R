plot.spadec_model <- function(x, which = "components", components = NULL, ...) {
  check_no_dots(...)
  which <- check_choice(which, "which", c("components", "path", "variance", "coverage"))
  if (which %in% c("components", "variance") && x$components == 0L) {
    bad_argument("the model has no components to draw")
  }
  switch(which,
    components = plot_components(x, components),
    path = plot_path(x),
    variance = plot_variance(x),
    coverage = plot_coverage(x)
  )
  invisible(x)
}

plot.spadec_basis <- function(x, functions = NULL, ...) {
  check_no_dots(...)
  shown <- shown_fields(functions, "functions", x$size, if (x$dimension == 3L) 3L else 6L)
  values <- predict(x, x$sites)[, shown, drop = FALSE]
  draw_fields(x$sites, values, paste("Function", shown), unit = "")
  invisible(x)
}

shown_fields <- function(asked, name, count, usual) {
  if (is.null(asked)) return(seq_len(min(count, usual)))
  check_counts(asked, name, several = TRUE, most = count)
}

unit_of <- function(model) {
  if (!has_sites(model)) " (window radii)" else if (is.null(model$spacing)) "" else " (mm)"
}

# A lattice that fills the unit ball.
window_points <- function(dimension) {
  steps <- if (dimension == 3L) 14L else 40L
  points <- as.matrix(expand.grid(rep(list(-steps:steps / steps), dimension)))
  unname(points[rowSums(points^2) < 0.999, ])
}

plot_components <- function(model, components) {
  usual <- if (model$dimension == 3L) 3L else 4L
  shown <- shown_fields(components, "components", model$components, usual)
  share <- 100 * model$eigenvalues[shown] / sum(model$eigenvalues)
  titles <- sprintf("Component %d (%.1f%%)", shown, share)
  at <- if (has_sites(model)) model$sites else window_points(model$dimension)
  draw_fields(at, spadec_components(model, at)[, shown, drop = FALSE], titles, unit_of(model))
}

plot_coverage <- function(model) {
  check_has_sites(model, "sites, and so no coverage")
  check_fitted(model, "its coverage")
  draw_fields(model$sites, cbind(model$coverage), "Patients", unit_of(model), signed = FALSE)
}

plot_variance <- function(model) {
  graphics::barplot(
    100 * model$eigenvalues / sum(model$eigenvalues),
    names.arg = seq_len(model$components), col = "steelblue4", border = NA, las = 1L,
    xlab = "Component",
    ylab = sprintf("Share of the %s variance (%%)", if (has_sites(model)) "signal's" else "thetas'")
  )
}

plot_path <- function(model) {
  check_has_sites(model, "choice of basis sizes to draw")
  check_fitted(model, "the basis sizes that were tried")
  scores <- model$cross_validation
  by_aic <- is.null(scores)
  if (by_aic) scores <- cbind(model$path, outside_weight = model$outside_weight)
  scores$score <- if (by_aic) scores$aic - min(scores$aic) else scores$r_squared
  graphics::plot(
    scores$basis_size, scores$score,
    type = "n", log = "x", xlab = "Basis size",
    ylab = if (by_aic) "AIC above the lowest" else "R-squared in hidden blocks"
  )
  graphics::abline(v = model$basis_size, lty = 2L, col = "grey40")
  graphics::mtext(paste("chosen:", model$basis_size), at = model$basis_size, line = 0.3)
  weights <- unique(scores$outside_weight)
  colours <- if (by_aic) "steelblue4" else grDevices::hcl.colors(length(weights), "Dark 3")
  for (i in seq_along(weights)) {
    own <- scores[scores$outside_weight == weights[[i]], ]
    # An open circle is a size that the search gave up, whose AIC may be too high.
    marks <- replace(rep(16L, nrow(own)), own[["dropped"]], 1L)
    graphics::lines(own$basis_size, own$score, type = "o", pch = marks, col = colours[[i]])
  }
  if (length(weights) > 1L) {
    graphics::legend(
      "bottomright", legend = weights, title = "Outside weight",
      col = colours, lty = 1L, pch = 16L, bg = "white", inset = 0.02
    )
  }
}
