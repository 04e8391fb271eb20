# Simulated tumours. See ?phantoms.
phantoms <- local({
  set.seed(1907, kind = "Mersenne-Twister", normal.kind = "Inversion")
  count <- 80L
  shape <- c(14L, 14L, 10L)
  voxel_size <- c(3, 3, 4)
  ids <- sprintf("P%02d", seq_len(count))
  centred <- function(axis) (seq_len(shape[[axis]]) - (shape[[axis]] + 1) / 2) * voxel_size[[axis]]
  at <- expand.grid(x = centred(1L), y = centred(2L), z = centred(3L))
  truth <- data.frame(
    patient = ids, core = stats::rnorm(count), slope = stats::rnorm(count),
    level = stats::rnorm(count, 8)
  )

  ellipsoid <- function(id) {
    radii <- stats::runif(3L, 14, 19)
    array(colSums((t(at) / radii)^2) <= 1, shape)
  }
  masks <- sapply(ids, ellipsoid, simplify = FALSE)
  uptake <- function(mask, core, slope, level) {
    signal <- level + 4 * core * exp(-rowSums(at^2) / 150) + slope * at$x / 12
    round(1 + mask * (signal - 1) + stats::rnorm(length(mask), sd = 0.5), 2L)
  }
  images <- Map(uptake, masks, truth$core, truth$slope, truth$level)

  death <- stats::rexp(count, exp(-0.8 * truth$core) / 30)
  last_visit <- stats::runif(count, 24, 72)
  outcomes <- data.frame(
    patient = ids, months = round(pmin(death, last_visit), 2L), died = death <= last_visit
  )
  list(images = images, masks = masks, voxel_size = voxel_size, outcomes = outcomes, truth = truth)
})
