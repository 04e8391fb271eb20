spadec <- function(x, masks = NULL, voxel_size = NULL, coordinates = NULL, ...,
                   basis_size = NULL, max_basis_size = NULL, search = "grid", select = "aic",
                   max_components = 64, outside_weight = 0.01, solver = "accelerated",
                   max_iterations = 10000, spacing = NULL, align = "centroid",
                   control_points = NULL, scale_profile = FALSE, basis = NULL,
                   threads = getOption("spadec.threads"), memory_budget = NULL,
                   progress = FALSE) {
  check_no_dots(...)
  if (length(spacing) > 1L) {
    bad_argument("`spacing` is one number, the model's lattice step; a voxel's is `voxel_size`")
  }
  settings <- list(
    basis_size = optional(check_counts, basis_size, "basis_size", several = TRUE),
    max_basis_size = optional(check_counts, max_basis_size, "max_basis_size"),
    search = check_choice(search, "search", c("grid", "all")),
    select = check_choice(select, "select", c("aic", "cv")),
    max_components = check_counts(max_components, "max_components"),
    outside_weight = check_numbers(outside_weight, "outside_weight", several = TRUE),
    solver = check_choice(solver, "solver", c("accelerated", "em")),
    max_iterations = check_counts(max_iterations, "max_iterations"),
    spacing = optional(check_positive, spacing, "spacing"),
    align = check_choice(align, "align", c("centroid", "none")),
    control_points = optional(check_counts, control_points, "control_points"),
    scale_profile = check_flag(scale_profile, "scale_profile")
  )
  options <- .Call(c_new_options, c(settings, resources(threads, memory_budget)))
  on.exit(release(options))
  watcher <- as_watcher(progress)

  cohort <- as_cohort(x, masks, voxel_size, coordinates)
  if (!cohort$images) {
    given_align <- if (align != "none" && !missing(align)) align
    check_unused("with points, which stay where they are", spacing = spacing, align = given_align)
  }
  patients <- .Call(c_new_cohort)
  on.exit(release(patients), add = TRUE)
  each_patient(cohort, function(patient, id) .Call(c_cohort_add, patients, patient))

  basis <- if (!is.null(basis)) basis_handle(basis)
  handle <- naming_patient(cohort$ids, .Call(c_new_fit, patients, options, basis, watcher))
  on.exit(release(handle), add = TRUE)
  fit <- new_fit(handle, cohort$ids, settings)
  for (i in seq_along(fit$warnings)) {
    warn("spadec_warning", fit$warnings[[i]], code = names(fit$warnings)[[i]])
  }
  fit
}

optional <- function(check, x, ...) if (!is.null(x)) check(x, ...)

resources <- function(threads, memory_budget) {
  if (identical(memory_budget, Inf)) memory_budget <- NULL
  list(
    threads = optional(check_counts, threads, "threads", least = 0),
    memory_budget = optional(check_counts, memory_budget, "memory_budget", most = 2^53)
  )
}

# NULL, or a function of the stage and the share of it that is done.
as_watcher <- function(progress) {
  if (is.function(progress)) return(progress)
  if (!check_flag(progress, "progress")) return(NULL)
  shown <- ""
  function(stage, fraction) {
    line <- sprintf("%s: %d%%", stage, 10L * as.integer(10 * fraction))
    if (line != shown) message(line)
    shown <<- line
  }
}

new_fit <- function(handle, ids, settings) {
  found <- .Call(c_fit_describe, handle)
  details <- lapply(seq_along(ids), function(position) {
    features <- .Call(c_fit_features, handle, position)
    on.exit(release(features))
    details_of(features)
  })
  path <- data.frame(retyped(found$path))
  validation <- data.frame(retyped(found$validation))
  model <- new_model(found$bytes)
  chosen <- as.list(path[found$chosen, setdiff(names(path), names(model))])
  record <- list(
    variance_explained = found$variance_explained,
    path = path,
    cross_validation = if (nrow(validation) > 0L) validation,
    coverage = found$coverage,
    details = stats::setNames(details, ids),
    warnings = vapply(found$warnings, identity, ""),
    settings = settings
  )
  structure(c(model, chosen, record), class = c("spadec", class(model)))
}

# The library gives the entries of its tables and diagnostics as doubles.
retyped <- function(fields) {
  counts <- names(fields) %in% c(
    "basis_size", "components", "degrees_of_freedom", "iterations", "sites", "voxels", "left_out"
  )
  flags <- names(fields) %in% c("converged", "unfamiliar_scale")
  fields[counts] <- lapply(fields[counts], as.integer)
  fields[flags] <- lapply(fields[flags], as.logical)
  fields
}
