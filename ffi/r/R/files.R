# Single files: an image with its mask, and models, which every other route reads and writes too.

spadec_read <- function(image, mask, ...) {
  settings <- as_settings(list(...))
  refuse_settings(
    settings, setting_fact(names(settings), "group") != "Files",
    "in reading; give it to spadec() or spadec_features()"
  )
  options <- new_options(settings)
  on.exit(release(options))
  read <- .Call(c_read_scan, check_path(image, "image"), check_path(mask, "mask"), options)
  for (text in read$warnings) warn("spadec_caution", text, code = "file", patient = image)
  spadec_scan(read$image, read$mask != 0, voxel_to_world = t(read$voxel_to_world))
}

spadec_save <- function(model, file) {
  with_model(model, function(handle) .Call(c_write_model, handle, check_path(file)))
  invisible(model)
}

spadec_load <- function(file) new_model(.Call(c_read_model, check_path(file)))
