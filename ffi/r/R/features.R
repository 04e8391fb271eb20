spadec_features <- function(model, newdata = NULL, ..., standard_errors = FALSE) {
  standard_errors <- check_flag(standard_errors, "standard_errors")
  details <- spadec_details(model, newdata, ...)
  rows <- function(field, prefix = "") {
    values <- do.call(rbind, unname(lapply(details, `[[`, field)))
    if (length(values) > 0L) `colnames<-`(values, paste0(prefix, colnames(values)))
  }
  diagnostics <- lapply(table_diagnostics, diagnostic, details = details)
  names(diagnostics) <- paste0("diagnostics_", table_diagnostics)
  columns <- list(
    patient = names(details),
    mean = vapply(details, `[[`, 0, "mean", USE.NAMES = FALSE),
    rows("theta"),
    rows("scale_profile"),
    diagnostics,
    if (standard_errors) rows("standard_errors", "diagnostics_se_")
  )
  do.call(data.frame, Filter(Negate(is.null), columns))
}

# The same columns as in the program's features.csv.
table_diagnostics <- c(
  "sites", "voxels", "left_out", "outside_share", "r_squared", "roi_hash", "model_hash"
)

diagnostic <- function(name, details) {
  unlist(lapply(details, function(one) one$diagnostics[[name]]), use.names = FALSE)
}

as.data.frame.spadec_model <- function(x, ..., standard_errors = FALSE) {
  spadec_features(x, standard_errors = standard_errors)
}

spadec_details <- function(model, newdata = NULL, ...) {
  if (!is.null(newdata)) {
    return(each_extraction(model, as_cohort(newdata, ...), function(details, ...) details))
  }
  check_model(model)
  check_no_dots(...)
  check_fitted(model, "its patients; give `newdata`")
  model$details
}

# Calls `work` for each patient with their details, their input, and the library's two handles.
each_extraction <- function(model, cohort, work) {
  with_model(model, function(handle) {
    each_patient(cohort, function(patient, id) {
      features <- .Call(c_model_extract, handle, patient)
      on.exit(release(features))
      details <- details_of(features)
      for (i in seq_along(details$cautions)) {
        message <- about_patient(id, details$cautions[[i]])
        warn("spadec_caution", message, code = names(details$cautions)[[i]], patient = id)
      }
      work(details, patient, handle, features)
    })
  })
}

details_of <- function(features) {
  details <- .Call(c_features_describe, features)
  thetas <- numbered("theta_", length(details$theta))
  names(details$theta) <- thetas
  names(details$standard_errors) <- thetas
  dimnames(details$covariance) <- list(thetas, thetas)
  details$scale_profile <- vapply(details$scale_profile, identity, 0)
  details$diagnostics <- retyped(details$diagnostics)
  details$cautions <- vapply(details$cautions, identity, "")
  details
}
