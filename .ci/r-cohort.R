# Writes the files that the examples of docs/r.md read, with the NIfTI writer in the given script.
library(spadec)
source(commandArgs(trailingOnly = TRUE))

ids <- names(phantoms$images)
table <- data.frame(
  phantoms$outcomes,
  Image = mapply(write_nifti, phantoms$images, paste0(ids, ".nii")),
  Mask = mapply(write_nifti, phantoms$masks, paste0(ids, "-mask.nii"))
)
write.csv(table[1:55, ], "cohort.csv", row.names = FALSE)
write.csv(table[-(1:55), ], "new.csv", row.names = FALSE)
