# The fields of a NIfTI-1 header that place an image, for a matrix from voxels to RAS.
nifti_header <- function(ras = cbind(diag(c(-1, -1, 1) * phantoms$voxel_size), 0), ...) {
  header <- list(
    pixdim = c(1, sqrt(colSums(ras[, 1:3]^2)), 0, 0, 0, 0), xyzt_units = 10L,
    qform_code = 0L, sform_code = 1L, quatern_b = 0, quatern_c = 0, quatern_d = 0,
    qoffset_x = 0, qoffset_y = 0, qoffset_z = 0,
    srow_x = ras[1, ], srow_y = ras[2, ], srow_z = ras[3, ]
  )
  modifyList(header, list(...))
}

write_nifti <- function(voxels, file, header = nifti_header(), slope = 1) {
  bytes <- raw(352)
  put <- function(offset, values, size) {
    written <- writeBin(values, raw(), size, endian = "little")
    bytes[offset + seq_along(written)] <<- written
  }
  put(0, 348L, 4)
  put(40, c(length(dim(voxels)), c(dim(voxels), rep(1L, 5))[1:7]), 2)
  put(70, c(64L, 64L), 2)
  put(76, c(header$pixdim, 352, slope, 0), 4)
  put(123, header$xyzt_units, 1)
  put(252, c(header$qform_code, header$sform_code), 2)
  put(256, unlist(header[grep("^(quatern|qoffset|srow)", names(header))], use.names = FALSE), 4)
  bytes[345:347] <- charToRaw("n+1")
  writeBin(c(bytes, writeBin(as.double(voxels), raw(), endian = "little")), file)
  file
}
