# A model is its saved bytes beside what they say, so saveRDS() and parallel workers need no help.
# The library's own copy lives for one call.

new_model <- function(bytes) {
  model <- structure(list(bytes = bytes), class = "spadec_model")
  facts <- with_model(model, function(handle) .Call(c_model_describe, handle))
  facts$sites <- as_coordinates(t(facts$sites), "sites")
  settings <- remembered_settings(model)
  on_lattice <- facts$takes_images && has_sites(facts)
  placement <- list(
    frame = settings$frame,
    window = if (!has_sites(facts)) settings$window,
    spacing = if (on_lattice) settings$spacing,
    align = if (on_lattice) settings$align
  )
  structure(c(facts, placement, model), class = class(model))
}

remembered_settings <- function(model) {
  options <- with_model(model, function(handle) .Call(c_model_options, handle))
  on.exit(release(options))
  settings_in(options)
}

# The lesion frame has a window in their place.
has_sites <- function(model) nrow(model$sites) > 0L

check_has_sites <- function(model, ...) {
  if (!has_sites(model)) bad_argument("a model of the lesion frame has no ", ...)
}

spadec_columns <- function(model) {
  with_model(model, function(handle) data.frame(.Call(c_model_columns, handle)))
}

check_model <- function(model) {
  if (!inherits(model, "spadec_model") || !is.raw(model[["bytes"]])) {
    bad_argument("the model must come from spadec() or spadec_load()")
  }
}

# What only the fit knew is not in a model file.
check_fitted <- function(model, what) {
  if (!inherits(model, "spadec")) bad_argument("a loaded model does not keep ", what)
}

with_model <- function(model, work) {
  check_model(model)
  handle <- .Call(c_new_model, model$bytes)
  on.exit(release(handle))
  work(handle)
}

# The garbage collector would do this too, but it cannot see how large the library's objects are.
release <- function(handle) .Call(c_release, handle)

spadec_components <- function(model, at = model$sites) {
  by_default <- missing(at)
  with_model(model, function(handle) {
    if (by_default) check_has_sites(model, "sites; give `at`, within 1 of the window's centre")
    at <- as_coordinates(at, "at", model$dimension)
    values <- in_batches(at, function(points) .Call(c_model_components, handle, points))
    `colnames<-`(values, numbered("component_", model$components))
  })
}

spadec_covariance <- function(model, from, to = from) {
  with_model(model, function(handle) {
    from <- as_coordinates(from, "from", model$dimension)
    to <- as_coordinates(to, "to", model$dimension)
    .Call(c_model_covariance, handle, t(from), t(to))
  })
}

numbered <- function(prefix, count) sprintf("%s%d", prefix, seq_len(count))

# `evaluate` takes and gives a column for each point; the result has a row for each. A point that
# is no site is slow, and R can be interrupted between batches.
in_batches <- function(points, evaluate, size = 3840L) {
  if (nrow(points) <= size) return(t(evaluate(t(points))))
  batch <- function(first) {
    t(evaluate(t(points[first:min(first + size - 1L, nrow(points)), , drop = FALSE])))
  }
  do.call(rbind, lapply(seq(1L, nrow(points), by = size), batch))
}
