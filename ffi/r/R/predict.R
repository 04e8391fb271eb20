# The noise-free image. Each patient's prediction is a list of `fit` and `se.fit`.

predict.spadec_model <- function(object, newdata = NULL, ..., at = NULL,
                                 se.fit = FALSE, # nolint: object_name_linter.
                                 on_error = "stop", progress = FALSE) {
  check_model(object)
  parts <- c("fit", if (check_flag(se.fit, "se.fit")) "se.fit")
  at <- optional(as_coordinates, at, "at", object$dimension)
  if (is.null(newdata) && has_sites(object)) {
    each <- predict_on_sites(object, spadec_details(object, NULL, ...), at)
    found <- lapply(stats::setNames(nm = parts), function(part) side_by_side(each, part))
  } else {
    found <- predict_parts(object, newdata, list(...), parts, at, on_error, progress)
  }
  if (se.fit) found else found$fit
}

fitted.spadec_model <- function(object, newdata = NULL, ...) {
  predict_parts(object, newdata, list(...), "fit")$fit
}

residuals.spadec_model <- function(object, newdata = NULL, ...) {
  predict_parts(object, newdata, list(...), "residual")$residual
}

side_by_side <- function(each, part) do.call(cbind, lapply(each, `[[`, part))

# The features are enough for this, so it works without the patients' data.
predict_on_sites <- function(model, details, at) {
  components <- spadec_components(model, if (is.null(at)) model$sites else at)
  lapply(details, function(patient) {
    variances <- rowSums((components %*% patient$covariance) * components)
    list(fit = patient$mean + drop(components %*% patient$theta), se.fit = sqrt(pmax(variances, 0)))
  })
}

predict_parts <- function(model, newdata, dots, parts, at = NULL, on_error = "stop",
                          progress = FALSE) {
  check_model(model)
  work <- function(details, patient, handle, features) {
    c(predict_patient(handle, features, patient, at, parts), details["diagnostics"])
  }
  if (is.null(newdata)) {
    do.call(check_no_dots, dots)
    found <- extract_again(model, progress, work)
  } else {
    found <- extract(model, do.call(as_input, c(list(newdata), dots)), on_error, progress, work)
  }
  lapply(stats::setNames(nm = parts), function(part) {
    each <- found$results
    if (is.null(at)) found$gather(lapply(each, `[[`, part)) else side_by_side(each, part)
  })
}

# Goes through the fitted patients once more. The fit has raised their warnings already.
extract_again <- function(model, progress, work) {
  check_fitted(model, "its patients; give `newdata`")
  input <- .Call(c_follow_reference, model[["input"]])
  if (is.null(input)) {
    bad_argument("a fit that was saved does not keep its patients' data; give them as `newdata`")
  }
  found <- suppressWarnings(
    extract(model, input, "stop", progress, work),
    classes = c("spadec_warning", "spadec_caution")
  )
  if (!identical(diagnostic("roi_hash", found$results), diagnostic("roi_hash", model$details))) {
    bad_data("the patients' data have changed since the fit; give them as `newdata`, or fit again")
  }
  found
}

predict_patient <- function(model, features, patient, at, parts) {
  points <- if (is.null(at)) own_points(model, patient()) else list(at = at, place = identity)
  both <- in_batches(points$at, function(batch) {
    do.call(rbind, unname(.Call(c_model_predict, model, features, batch)))
  })
  values <- list(fit = both[, 1L], se.fit = sqrt(both[, 2L]), residual = points$seen - both[, 1L])
  lapply(values[parts], points$place)
}

# Where a patient was seen, what was `seen` there, and how to `place` values as the input has them.
own_points <- function(model, patient) {
  if (!is.null(patient[["image"]])) {
    voxels <- .Call(c_model_locate, model, patient)
    indices <- t(voxels$indices[seq_along(patient$dim), , drop = FALSE])
    place <- function(values) replace(array(NA_real_, patient$dim), indices, values)
    seen <- as.double(patient$image[indices])
    return(list(at = t(voxels$coordinates), seen = seen, place = place))
  }
  if (!is.null(patient$predict_at)) {
    return(list(at = patient$predict_at, seen = unname(patient$observed), place = identity))
  }
  at <- as_coordinates(t(patient$coordinates), "coordinates")
  place <- if (is.null(patient$from_table)) identity else function(value) data.frame(at, value)
  list(at = at, seen = patient$values, place = place)
}
