quietly <- function(work) suppressWarnings(work, classes = "spadec_warning")

# 16 patients on a 9 x 7 grid, each lacking a fifth of the sites.
plane <- withr::with_seed(1, {
  sites <- as.matrix(expand.grid(x = 1:9, y = 1.3 * (1:7)))
  patterns <- cbind(cos(sites[, 1] / 2), sin(sites[, 2] / 3))
  values <- 5 + patterns %*% matrix(rnorm(32, sd = 2), 2) + rnorm(63 * 16, sd = 0.3)
  values[sample(length(values), 200)] <- NA
  colnames(values) <- letters[1:16]
  points <- data.frame(patient = rep(letters[1:16], each = 63), sites, value = c(values))
  list(sites = sites, values = values, points = points[!is.na(points$value), ])
})

fit_plane <- function(...) quietly(spadec(plane$values, coordinates = plane$sites, ...))
plane_fit <- fit_plane(basis_size = 12)

images <- phantoms$images[1:10]
masks <- phantoms$masks[1:10]
voxel <- phantoms$voxel_size

fit_images <- function(x = images, mask = masks, ...) {
  quietly(spadec(x, mask, voxel, basis_size = 14, ...))
}
image_fit <- fit_images()

thetas <- function(features) as.matrix(features[startsWith(names(features), "theta_")])

features_of <- function(image, mask, ...) spadec_features(image_fit, spadec_scan(image, mask, ...))

# The text that a plot draws. It must leave the device as it found it.
drawn_text <- function(...) {
  file <- withr::local_tempfile(fileext = ".pdf")
  withr::with_pdf(file, compress = FALSE, useKerning = FALSE, code = {
    before <- par(c("mfrow", "mar", "cex"))
    expect_invisible(plot(...))
    expect_identical(par(names(before)), before)
  })
  paste(grep("Tj$", readLines(file, warn = FALSE), value = TRUE, useBytes = TRUE), collapse = "")
}
