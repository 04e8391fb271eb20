spadec <- function(x, masks = NULL, voxel_size = NULL, coordinates = NULL, ...,
                   basis_size = NULL, max_basis_size = NULL, search = "grid", select = "aic",
                   max_components = 64, outside_weight = 0.01, solver = "accelerated",
                   max_iterations = 10000, spacing = NULL, align = "centroid",
                   control_points = NULL, scale_profile = FALSE, basis = NULL,
                   threads = getOption("spadec.threads"), memory_budget = NULL,
                   progress = FALSE) {
  if (length(spacing) > 1L) {
    bad_argument("`spacing` is one number, the model's lattice step; a voxel's is `voxel_size`")
  }
  # The defaults above are for the reader. The library gets only what was given.
  own <- c(names(formals(as_input)), "basis", "progress")
  here <- environment()
  is_given <- function(name) !eval(call("missing", as.name(name)), here)
  given <- mget(Filter(is_given, setdiff(names(formals(spadec)), own)), here)
  input <- as_input(x, masks, voxel_size, coordinates)
  input$settings <- with_default_threads(as_settings(c(given, list(...))))
  options <- new_options(input$settings)
  on.exit(release(options))
  watcher <- as_watcher(progress)

  if (is_table(input)) {
    check_unused("with a table of files", basis = basis)
    fit_table(input, options, watcher)
  } else {
    fit_cohort(input, options, optional(basis_handle, basis), watcher)
  }
}

fit_table <- function(input, options, watcher) {
  with_job(input, TRUE, options, watcher, function(job, found) {
    handle <- .Call(c_job_take_fit, job)
    on.exit(release(handle))
    fit <- new_fit(handle, list(patient = found$names), input, options)
    table <- cbind(found$table, fit$table[setdiff(names(fit$table), names(found$table))])
    fit$table <- table[order(match(names(table), spadec_columns(fit)$name, nomatch = 0L))]
    fit[c("warnings", "cautions")] <- lapply(found[c("warnings", "cautions")], by_code)
    fit
  })
}

fit_cohort <- function(input, options, basis, watcher) {
  cohort <- as_cohort(input)
  patients <- .Call(c_new_cohort, options)
  on.exit(release(patients))
  each_patient(cohort, function(patient) .Call(c_cohort_add, patients, patient))
  firsts <- match(cohort$who$patient, cohort$who$patient)
  for (i in which(firsts != seq_along(firsts))) .Call(c_cohort_join, patients, firsts[[i]], i)
  handle <- naming_patient(cohort$ids, .Call(c_new_fit, patients, options, basis, watcher))
  on.exit(release(handle), add = TRUE)
  fit <- new_fit(handle, cohort$who, input, options)
  # That warning only points to the cautions, which are raised below.
  fit$warnings <- fit$warnings[names(fit$warnings) != "doubtful_patients"]
  for (i in seq_along(fit$warnings)) {
    warn("spadec_warning", fit$warnings[[i]], code = names(fit$warnings)[[i]])
  }
  fit$cautions <- by_code(raise_cautions(lapply(fit$details, `[[`, "cautions")))
  fit
}

new_fit <- function(handle, who, input, options) {
  ids <- lesion_names(who)
  found <- .Call(c_fit_describe, handle)
  model <- new_model(found$bytes)
  columns <- spadec_columns(model)
  patients <- with_model(model, function(model) {
    lapply(stats::setNames(seq_along(ids), ids), function(position) {
      features <- .Call(c_fit_features, handle, position)
      on.exit(release(features))
      describe_patient(features, model, columns)
    })
  })
  path <- data.frame(retyped(found$path))
  validation <- data.frame(retyped(found$validation))
  chosen <- as.list(path[found$chosen, setdiff(names(path), names(model))])
  settings <- settings_in(options)
  input$settings <- input$settings[!setting_fact(names(input$settings), "fixed_by_model")]
  if (is.character(input$x)) input$x <- absolute_path(input$x)
  record <- list(
    variance_explained = found$variance_explained,
    path = path,
    cross_validation = if (nrow(validation) > 0L) validation,
    coverage = found$coverage,
    details = lapply(patients, `[[`, "details"),
    table = table_of(lapply(patients, `[[`, "row"), who),
    warnings = vapply(found$warnings, identity, ""),
    cautions = character(),
    settings = settings[setting_fact(names(settings), "group") != "Resources"],
    input = .Call(c_new_reference, input)
  )
  structure(c(model, chosen, record), class = c("spadec", class(model)))
}

# A link to a table is not followed, since the table's paths start from where the link lies.
absolute_path <- function(path) file.path(normalizePath(dirname(path)), basename(path))

# The library gives the entries of a fit's path and the released diagnostics as doubles.
retyped <- function(fields) {
  counts <- names(fields) %in% c(
    "basis_size", "components", "degrees_of_freedom", "iterations", "sites", "voxels", "left_out"
  )
  flags <- names(fields) %in% c("converged", "dropped", "unfamiliar_scale")
  fields[counts] <- lapply(fields[counts], as.integer)
  fields[flags] <- lapply(fields[flags], as.logical)
  fields
}
