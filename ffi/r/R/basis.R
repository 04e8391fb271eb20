# The multi-resolution thin-plate spline basis by itself.

spadec_basis <- function(coordinates, size, ..., control_points = NULL,
                         threads = getOption("spadec.threads"), memory_budget = NULL,
                         progress = FALSE) {
  check_no_dots(...)
  recipe <- list(
    coordinates = as_coordinates(coordinates, "coordinates"),
    size = check_counts(size, "size"),
    options = list(
      control_points = control_points, threads = threads, memory_budget = memory_budget
    )
  )
  cache <- new.env(parent = emptyenv())
  cache$handle <- build_basis(recipe, as_watcher(progress))
  basis <- .Call(c_basis_describe, cache$handle)
  basis$sites <- as_coordinates(t(basis$sites), "sites")
  if (basis$size < size) {
    message <- paste0("these sites, or double precision, allow only ", basis$size, " functions")
    warn("spadec_warning", message, code = "basis_capped")
  }
  structure(c(basis, list(recipe = recipe, cache = cache)), class = "spadec_basis")
}

build_basis <- function(recipe, watcher = NULL) {
  options <- new_options(as_settings(recipe$options))
  on.exit(release(options))
  .Call(c_new_basis, t(recipe$coordinates), recipe$size, options, watcher)
}

# A basis has no saved form. After readRDS() it is built again, which gives the same functions.
basis_handle <- function(basis) {
  if (!inherits(basis, "spadec_basis")) bad_argument("`basis` must come from spadec_basis()")
  cache <- basis$cache
  if (!.Call(c_is_live, cache$handle)) cache$handle <- build_basis(basis$recipe)
  cache$handle
}

predict.spadec_basis <- function(object, newdata = NULL, ...) {
  check_no_dots(...)
  if (is.null(newdata)) newdata <- object$recipe$coordinates
  at <- as_coordinates(newdata, "newdata", object$dimension)
  handle <- basis_handle(object)
  values <- in_batches(at, function(points) .Call(c_basis_evaluate, handle, points))
  `colnames<-`(values, numbered("function_", object$size))
}

as.matrix.spadec_basis <- function(x, ...) predict(x)

print.spadec_basis <- function(x, ...) {
  controls <- if (x$control_points > 0L) paste0(", from ", x$control_points, " control points")
  cat(
    "A thin-plate spline basis of ", x$size, " functions on ", nrow(x$sites), " sites in ",
    x$dimension, "-D", controls, "\n",
    sep = ""
  )
  invisible(x)
}
