# Does the tasks that ./check describes.
library(spadec)

read_scans <- function(folder) {
  cases <- matrix(scan(file.path(folder, "cases.txt"), quiet = TRUE), ncol = 15L, byrow = TRUE)
  lapply(seq_len(nrow(cases)), function(patient) {
    shape <- cases[patient, 1:3]
    volume <- function(name, type) {
      file <- file.path(folder, sprintf(name, patient))
      array(readBin(file, type, prod(shape), endian = "little"), shape)
    }
    spadec_scan(
      volume("image-%d.f64", "double"), volume("mask-%d.u8", "raw"),
      voxel_to_world = matrix(cases[patient, 4:15], 3L, byrow = TRUE)
    )
  })
}

as_value <- function(text) {
  if (text %in% c("true", "false")) return(text == "true")
  numbers <- suppressWarnings(as.double(strsplit(text, ",")[[1L]]))
  if (anyNA(numbers)) text else numbers
}

write_text <- function(lines, file) writeLines(gsub("\n", " ", lines), file, useBytes = TRUE)

write_table <- function(table, file) {
  cells <- lapply(table, function(x) if (is.double(x)) sprintf("%.17g", x) else x)
  rows <- do.call(paste, c(unname(cells), sep = "\t"))
  write_text(c(paste(names(table), collapse = "\t"), rows), file)
}

perform <- function(verb, out, input, model, settings) {
  if (!endsWith(input, ".csv")) input <- read_scans(input)
  call <- function(work, ...) do.call(work, c(list(...), settings))
  if (verb == "predict") {
    predicted <- call(predict, spadec_load(model), input[1L])[[1L]]
    return(writeBin(c(predicted), file.path(out, "predicted.f64"), endian = "little"))
  }
  table <- switch(verb,
    fit = spadec_features(spadec_save(call(spadec, input), file.path(out, "model.spadec"))),
    extract = call(spadec_features, spadec_load(model), input),
    check = call(spadec_check, input),
    stop("there is no task ", verb)
  )
  write_table(table, file.path(out, "table.tsv"))
}

arguments <- commandArgs(trailingOnly = TRUE)
stopifnot(arguments[[1L]] == "run")
for (task in strsplit(readLines(arguments[[2L]], encoding = "UTF-8"), "\t")) {
  out <- task[[2L]]
  pairs <- task[-(1:4)]
  settings <- stats::setNames(lapply(sub("^[^=]*=", "", pairs), as_value), sub("=.*", "", pairs))
  heard <- character()
  hear <- function(warning) {
    heard <<- c(heard, conditionMessage(warning))
    invokeRestart("muffleWarning")
  }
  tryCatch({
    withCallingHandlers(perform(task[[1L]], out, task[[3L]], task[[4L]], settings), warning = hear)
    write_text(heard, file.path(out, "warnings.txt"))
  }, spadec_error = function(error) write_text(conditionMessage(error), file.path(out, "error.txt")))
}
