# Applies a model to patients in any form.

# Gives the `table` of features and, by patient, the `results` of `work`. That gets a patient's
# details, a function that gives their data, and the library's handles on the model and features.
# `gather` puts a list of each patient's predictions into the shape of the input.
extract <- function(model, input, on_error, progress, work = NULL) {
  skip <- check_choice(on_error, "on_error", c("stop", "skip")) == "skip"
  watcher <- as_watcher(progress)
  check_for_extraction(input$settings, model)
  options <- new_options(with_default_threads(input$settings))
  on.exit(release(options))
  with_model(model, function(handle) {
    columns <- spadec_columns(model)
    visit <- function(features, patient) {
      force(features)
      on.exit(release(features))
      found <- describe_patient(features, handle, columns)
      result <- if (!is.null(work)) work(found$details, patient, handle, features)
      list(row = found$row, cautions = found$details$cautions, result = result)
    }
    if (is_table(input)) {
      with_job(input, handle, options, watcher, skip = skip, function(job, found) {
        results <- if (!is.null(work)) visit_rows(job, found, visit, options, model$dimension)
        list(table = found$table, results = results, gather = gather_table)
      })
    } else {
      extract_cohort(as_cohort(input), handle, options, skip, watcher, visit)
    }
  })
}

visit_rows <- function(job, found, visit, options, dimension) {
  lapply(stats::setNames(found$rows, found$names), function(row) {
    patient <- function() c(job_patient(job, row, dimension), options = options, from_table = TRUE)
    visit(.Call(c_job_features, job, row), patient)$result
  })
}

# The points of a table in a file come back with their coordinates.
gather_table <- function(each) {
  if (!is.data.frame(each[[1L]])) return(each)
  patient <- rep(names(each), vapply(each, nrow, 0L))
  data.frame(patient, do.call(rbind, unname(each)))
}

extract_cohort <- function(cohort, model, options, skip, watcher, visit) {
  done <- 0L
  each <- each_patient(cohort, skip = skip, function(patient) {
    patient$options <- options
    found <- visit(.Call(c_model_extract, model, patient), function() patient)
    done <<- done + 1L
    if (!is.null(watcher)) watcher("features", done / length(cohort$ids))
    found
  })
  part <- function(name) lapply(each$results, `[[`, name)
  raise_cautions(part("cautions"))
  list(
    table = table_of(part("row"), lapply(cohort$who, `[`, each$positions)),
    results = part("result"),
    gather = function(values) cohort$gather(values, each$positions)
  )
}

# A patient's `row` in the table of features, and their `details`.
describe_patient <- function(features, model, columns) {
  row <- stats::setNames(.Call(c_features_row, features, model), columns$name)
  details <- .Call(c_features_describe, features, model)
  thetas <- numbered("theta_", length(details$theta))
  names(details$theta) <- thetas
  if (!is.null(details$covariance)) {
    names(details$standard_errors) <- thetas
    dimnames(details$covariance) <- list(thetas, thetas)
  }
  details$scale_profile <- vapply(details$scale_profile, identity, 0)
  diagnostics <- row[columns$role == "diagnostic"]
  names(diagnostics) <- sub("^diagnostics_", "", names(diagnostics))
  details$diagnostics <- replace(retyped(details$diagnostics), names(diagnostics), diagnostics)
  details$cautions <- vapply(details$cautions, identity, "")
  details$features <- unlist(row[columns$role == "feature"])
  list(row = row, details = details)
}

table_of <- function(rows, who = list(patient = names(rows))) {
  column <- function(i) unlist(lapply(rows, `[[`, i), use.names = FALSE)
  columns <- stats::setNames(lapply(seq_along(rows[[1L]]), column), names(rows[[1L]]))
  list2DF(c(who, columns))
}
