# A model in words and tables.

print.spadec_model <- function(x, ...) {
  writeLines(c(overview(x), warning_lines(c(x[["warnings"]], x[["cautions"]]))))
  invisible(x)
}

overview <- function(model) {
  number <- function(x) format(x, digits = 4L)
  facts <- c(
    "Window" = model[["window"]],
    "Basis size" = paste0(model$basis_size, how_chosen(model)),
    "Components" = model$components,
    "Noise variance" = number(model$noise_variance),
    "Outside weight" = if (has_sites(model)) number(model$outside_weight),
    "Variance explained" = if (inherits(model, "spadec")) {
      sprintf("%.1f%% within patients", 100 * model$variance_explained)
    },
    "Voxels" = voxel_rules(model)
  )
  c(
    paste0(
      "Spatial process decomposition of ", counted(model$patients, "patient"),
      if (has_sites(model)) paste(" on", nrow(model$sites), "sites") else " in the lesion frame",
      " in ", model$dimension, "-D",
      if (!is.null(model$spacing)) paste0(", ", number(model$spacing), " mm apart")
    ),
    paste0("  ", format(names(facts)), "  ", facts)
  )
}

# What the model will do to new patients unless an extraction overrides it.
voxel_rules <- function(model) {
  all <- spadec_settings()
  open <- all$name[!all$fixed_by_model]
  own <- remembered_settings(model)[open]
  changed <- own[!mapply(identical, own, default_settings()[open])]
  if (length(changed) > 0L) toString(paste(names(changed), "=", vapply(changed, deparse1, "")))
}

how_chosen <- function(model) {
  by_aic <- is.null(model[["cross_validation"]])
  sizes <- unique(model[[if (by_aic) "path" else "cross_validation"]]$basis_size)
  if (length(sizes) < 2L) return("")
  sprintf(
    " (best by %s of %d sizes from %d to %d)",
    if (by_aic) "AIC" else "cross-validation", length(sizes), min(sizes), max(sizes)
  )
}

warning_lines <- function(warnings) {
  if (length(warnings) > 0L) strwrap(paste("Warning:", warnings), exdent = 2L)
}

summary.spadec_model <- function(object, ...) {
  share <- object$eigenvalues / sum(object$eigenvalues)
  summary <- list(
    overview = overview(object),
    components = data.frame(
      component = seq_along(share),
      variance = object$eigenvalues,
      share = share,
      cumulative = cumsum(share)
    )
  )
  if (inherits(object, "spadec")) {
    r_squared <- stats::setNames(diagnostic("r_squared", object$details), names(object$details))
    fields <- c("log_likelihood", "degrees_of_freedom", "aic", "converged", "warnings")
    rest <- list(cautions = object[["cautions"]], r_squared = r_squared)
    summary <- c(summary, object[fields], rest)
  }
  structure(summary, class = "summary.spadec_model")
}

print.summary.spadec_model <- function(x, ...) {
  writeLines(x$overview)
  if (nrow(x$components) > 0L) {
    cat("\nVariance by component:\n")
    print(x$components, digits = 3L, row.names = FALSE)
  }
  if (!is.null(x$aic)) {
    cat(sprintf(
      "\nLog-likelihood %.2f on %d degrees of freedom, AIC %.2f\n",
      x$log_likelihood, x$degrees_of_freedom, x$aic
    ))
    cat(sprintf(
      "R-squared by patient: median %.3f, from %.3f (patient %s) to %.3f\n",
      stats::median(x$r_squared), min(x$r_squared), quoted(names(which.min(x$r_squared))),
      max(x$r_squared)
    ))
    writeLines(as.character(warning_lines(c(x$warnings, x$cautions))))
  }
  invisible(x)
}

logLik.spadec_model <- function(object, ...) {
  check_fitted(object, "its likelihood")
  structure(
    object$log_likelihood,
    df = object$degrees_of_freedom, nobs = nobs(object), class = "logLik"
  )
}

AIC.spadec_model <- function(object, ..., k = 2) NextMethod()

nobs.spadec_model <- function(object, ...) {
  check_fitted(object, "its number of observations")
  sum(diagnostic("sites", object$details))
}
