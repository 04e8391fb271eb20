# Tables that the library reads: a path, or a data frame that names files. It goes through the
# patients itself, as for the program, so their voxels never enter R.

spadec_check <- function(x, ..., progress = FALSE) {
  input <- as_input(x, ...)
  if (!is_table(input)) {
    bad_argument("`x` must be the path of a table, or a data frame with the columns Image and Mask")
  }
  options <- new_options(with_default_threads(input$settings))
  on.exit(release(options))
  with_job(input, FALSE, options, as_watcher(progress), skip = TRUE, function(job, found) {
    messages <- lapply(found[c("problems", "warnings", "cautions")], by_code)
    structure(
      found$table,
      problems = messages$problems, warnings = c(messages$warnings, messages$cautions)
    )
  })
}

is_table <- function(input) {
  if (!is.data.frame(input$x)) return(is.character(input$x) && is.null(dim(input$x)))
  has <- function(...) all(c(...) %in% column_keys(input$x))
  has("image", "mask") && !has("x", "value")
}

column_keys <- function(x) tolower(trimws(names(x)))

# Runs `task` (see run_job in the shim) and raises its messages. Then `work` gets the job's handle,
# and what it found: the `table` of results, whose `rows` of the input have unique `names`.
with_job <- function(input, task, options, watcher, work, skip = FALSE) {
  check_unused(
    "with a table, which says where everything is",
    masks = input$masks, voxel_size = input$voxel_size, coordinates = input$coordinates
  )
  job <- .Call(c_run_job, as_source(input$x), task, options, watcher)
  on.exit(release(job))
  found <- .Call(c_job_describe, job)
  messages <- data.frame(found$messages)
  found$problems <- messages[messages$is_problem, ]
  found$warnings <- messages[!messages$is_problem & is.na(messages$patient), ]
  found$cautions <- messages[!messages$is_problem & !is.na(messages$patient), ]
  warn_each("spadec_caution", found$cautions)
  warn_each("spadec_warning", found$warnings)
  # A check has its answer even if no patient can be used.
  check_outcome(found, skip && (length(found$rows) > 0L || isFALSE(task)))
  warn_each("spadec_problem", found$problems)
  work(job, c(found, list(table = results_table(found, input$x), names = row_names(found))))
}

check_outcome <- function(found, skip) {
  if (found$status == "ok") return()
  if (found$status != "invalid_data" || found$failed == 0L) fail(found$status, found$reason)
  if (!skip) {
    error <- new_error(found$status, found$reason)
    stop(with_problems(error, found$problems, found$failed, found$patients))
  }
}

# A column that is only passed through stays in R. The library gets its number in every cell, and
# so tells where it goes and under what name.
as_source <- function(x) {
  if (!is.data.frame(x)) {
    if (length(x) != 1L) {
      bad_argument("give the path of one table, or files as data.frame(Image = , Mask = )")
    }
    return(list(path = check_path(x, "x")))
  }
  keys <- column_keys(x)
  cells <- lapply(seq_along(x), function(i) {
    if (!keys[[i]] %in% c("image", "mask", "label", "patient")) return(rep(as_text(i), nrow(x)))
    if (!is.atomic(x[[i]]) || NCOL(x[[i]]) > 1L) {
      bad_data("the column `", names(x)[[i]], "` must hold one path, name or number in each row")
    }
    text <- replace(as_text(x[[i]]), is.na(x[[i]]), "")
    at_home <- keys[[i]] %in% c("image", "mask") & startsWith(text, "~")
    as_utf8(replace(text, at_home, path.expand(text[at_home])))
  })
  list(names = as_utf8(names(x)), cells = c(do.call(rbind, cells)))
}

results_table <- function(found, x) {
  cells <- function(column) {
    if (column$role != "input") {
      as.vector(replace(column$cells, is.na(column$cells), NA), column$kind)
    } else if (is.data.frame(x) && length(found$rows) > 0L) {
      `[.data.frame`(x, found$rows, as.integer(column$cells[[1L]]), drop = FALSE)[[1L]]
    } else {
      as_typed(column$cells)
    }
  }
  structure(
    lapply(found$columns, cells),
    names = vapply(found$columns, `[[`, "", "name"),
    row.names = .set_row_names(length(found$rows)), class = "data.frame"
  )
}

# Unlike read.csv(), this keeps codes such as 007, and a column of F for female.
as_typed <- function(text) {
  text[text %in% c("", "NA")] <- NA
  typed <- utils::type.convert(text, as.is = TRUE, numerals = "no.loss")
  plain <- "^(TRUE|FALSE|[-+]?(0|[1-9][0-9]*)?([.][0-9]*)?([eE][-+]?[0-9]+)?)$"
  if (all(is.na(text) | grepl(plain, text))) typed else text
}

row_names <- function(found) {
  ids <- lapply(Filter(function(column) column$role == "id", found$columns), `[[`, "cells")
  lesion_names(ids)
}

# One patient of a job, as the shim reads it.
job_patient <- function(job, row, dimension) {
  patient <- .Call(c_job_patient, job, row, dimension)
  if (!is.null(patient$image)) patient$shape <- shape_of(patient$image)
  patient
}
