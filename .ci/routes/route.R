# Fits or applies a model to the cohort that ./check wrote.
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

arguments <- commandArgs(trailingOnly = TRUE)
out <- arguments[[length(arguments)]]
scans <- read_scans(arguments[[length(arguments) - 1L]])

if (arguments[[1L]] == "fit") {
  fit <- spadec(scans)
  spadec_save(fit, file.path(out, "model.spadec"))
  features <- spadec_features(fit)
} else {
  stopifnot(arguments[[1L]] == "apply")
  model <- spadec_load(arguments[[2L]])
  features <- spadec_features(model, scans)
  predicted <- c(predict(model, scans[1L])[[1L]])
  writeBin(predicted, file.path(out, "predicted.f64"), endian = "little")
}
columns <- lapply(features[grep("^(mean|theta_)", names(features))], sprintf, fmt = "%.17g")
writeLines(do.call(paste, columns), file.path(out, "features.txt"))
