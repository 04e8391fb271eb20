spadec_features <- function(model, newdata = NULL, ..., standard_errors = FALSE,
                            on_error = "stop", progress = FALSE) {
  columns <- spadec_columns(model)
  if (missing(standard_errors) && is.null(newdata)) {
    standard_errors <- isTRUE(model[["settings"]][["standard_errors"]])
  }
  settings <- list(standard_errors = check_flag(standard_errors, "standard_errors"))
  check_for_extraction(settings, model)
  if (is.null(newdata)) {
    check_no_dots(...)
    table <- fitted_table(model, columns)
  } else {
    input <- as_input(newdata, ...)
    input$settings <- utils::modifyList(input$settings, settings)
    table <- extract(model, input, on_error, progress)$table
  }
  if (!standard_errors) table[columns$name[columns$role == "standard_error"]] <- NULL
  table
}

as.data.frame.spadec_model <- function(x, ..., standard_errors = FALSE) {
  spadec_features(x, standard_errors = standard_errors)
}

coef.spadec_model <- function(object, ...) {
  columns <- spadec_columns(object)
  features <- fitted_table(object, columns)[columns$name[columns$role == "feature"]]
  `rownames<-`(as.matrix(features), names(object$details))
}

spadec_details <- function(model, newdata = NULL, ..., on_error = "stop", progress = FALSE) {
  check_model(model)
  if (!is.null(newdata)) {
    work <- function(details, ...) details
    return(extract(model, as_input(newdata, ...), on_error, progress, work)$results)
  }
  check_no_dots(...)
  check_fitted(model, "its patients; give `newdata`")
  model$details
}

fitted_table <- function(model, columns) {
  details <- spadec_details(model)
  if (!is.null(model[["table"]])) return(model$table)
  # A fit that an earlier version saved with saveRDS() has the details alone.
  table_of(lapply(details, function(one) {
    errors <- prefixed("diagnostics_se_", one$standard_errors)
    row <- c(one["mean"], one$theta, one$scale_profile, prefixed("diagnostics_", one$diagnostics))
    c(row, errors)[intersect(columns$name, c(names(row), names(errors)))]
  }))
}

prefixed <- function(prefix, x) stats::setNames(x, sprintf("%s%s", prefix, names(x)))

diagnostic <- function(name, details) {
  unlist(lapply(details, function(one) one$diagnostics[[name]]), use.names = FALSE)
}
