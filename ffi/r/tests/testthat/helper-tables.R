# The first ten phantoms as files, in a data frame and in a table beside them.
folder <- withr::local_tempdir(.local_envir = teardown_env())
in_folder <- function(...) file.path(folder, paste0(...))
files <- local({
  ids <- names(phantoms$images)[1:10]
  written <- function(volumes, suffix) unname(mapply(write_nifti, volumes, in_folder(ids, suffix)))
  data.frame(
    patient = ids,
    Image = written(phantoms$images[ids], ".nii"), Mask = written(phantoms$masks[ids], "-mask.nii")
  )
})

write_table <- function(table, name) {
  write.csv(table, in_folder(name), row.names = FALSE)
  in_folder(name)
}
cohort_csv <- write_table(transform(files, Image = basename(Image), Mask = basename(Mask)), "a.csv")

# The value, and the warnings on the way as conditions.
listening <- function(work) {
  heard <- list()
  value <- withCallingHandlers(work, warning = function(warning) {
    heard <<- c(heard, list(warning))
    invokeRestart("muffleWarning")
  })
  list(value = value, heard = heard, texts = vapply(heard, conditionMessage, ""))
}
