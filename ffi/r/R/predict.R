# The noise-free image. Each patient's prediction is a list of `fit` and `se.fit`.

predict.spadec_model <- function(object, newdata = NULL, ..., at = NULL,
                                 se.fit = FALSE) { # nolint: object_name_linter.
  check_model(object)
  with_errors <- check_flag(se.fit, "se.fit")
  at <- optional(as_coordinates, at, "at", object$dimension)
  gather <- function(each) do.call(cbind, each)
  if (is.null(newdata)) {
    each <- predict_fitted(object, spadec_details(object, NULL, ...), at)
  } else {
    cohort <- as_cohort(newdata, ...)
    if (is.null(at)) gather <- cohort$gather
    each <- each_extraction(object, cohort, function(details, patient, handle, features) {
      predict_new(handle, features, patient, at, with_errors)
    })
  }
  part <- function(name) gather(lapply(each, `[[`, name))
  if (with_errors) list(fit = part("fit"), se.fit = part("se.fit")) else part("fit")
}

# The fit keeps its patients' features but not their data, so the library has no handle on them.
predict_fitted <- function(model, details, at) {
  components <- spadec_components(model, if (is.null(at)) model$sites else at)
  lapply(details, function(patient) {
    variances <- rowSums((components %*% patient$covariance) * components)
    list(fit = patient$mean + drop(components %*% patient$theta), se.fit = sqrt(pmax(variances, 0)))
  })
}

predict_new <- function(model, features, patient, at, with_errors) {
  place <- identity
  if (is.null(at)) at <- patient$predict_at
  if (is.null(at) && is.null(patient$image)) at <- t(patient$coordinates)
  if (is.null(at)) {
    voxels <- .Call(c_model_locate, model, patient)
    at <- t(voxels$coordinates)
    indices <- t(voxels$indices[seq_along(patient$dim), , drop = FALSE])
    place <- function(values) replace(array(NA_real_, patient$dim), indices, values)
  }
  both <- in_batches(at, function(points) {
    do.call(rbind, unname(.Call(c_model_predict, model, features, points)))
  })
  list(fit = place(both[, 1L]), se.fit = if (with_errors) place(sqrt(both[, 2L])))
}
