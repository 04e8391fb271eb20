# The package against the method's formulas, in dense algebra.

test_that("the basis is the eigenvectors of the projected thin-plate spline kernel", {
  sites <- withr::with_seed(2, matrix(runif(120), 60))
  kernel <- function(a, b) {
    r <- sqrt(outer(a[, 1], b[, 1], "-")^2 + outer(a[, 2], b[, 2], "-")^2)
    ifelse(r > 0, r^2 * log(r) / (8 * pi), 0)
  }
  x <- cbind(1, sites)
  fitted <- solve(crossprod(x), t(x))
  omega <- diag(60) - x %*% fitted
  dense <- eigen(omega %*% kernel(sites, sites) %*% omega, symmetric = TRUE)
  vectors <- dense$vectors[, 1:7]

  basis <- spadec_basis(sites, 10)
  values <- unname(as.matrix(basis))
  signs <- diag(sign(colSums(values[, 4:10] * vectors)))
  expect_equal(basis$eigenvalues, dense$values[1:7])
  expect_equal(values[, 4:10], vectors %*% signs)
  expect_equal(crossprod(values), diag(10))

  new <- rbind(c(0.2, 0.9), c(1.1, 0.4))
  psi <- kernel(new, sites) - cbind(1, new) %*% fitted %*% kernel(sites, sites)
  extended <- psi %*% vectors %*% signs %*% diag(1 / dense$values[1:7])
  expect_equal(unname(predict(basis, new)[, 4:10]), extended)
})

test_that("features, predictions and their errors are those of kriging", {
  seen <- !is.na(plane$values[, "c"])
  z <- plane$values[seen, "c"]
  covariance <- spadec_covariance(plane_fit, plane$sites)
  precision <- solve(covariance[seen, seen] + diag(plane_fit$noise_variance, sum(seen)))
  lambda <- diag(plane_fit$eigenvalues)
  cross <- lambda %*% t(spadec_components(plane_fit, plane$sites[seen, ]))

  details <- spadec_details(plane_fit)$c
  expect_equal(details$mean, mean(z))
  expect_equal(unname(details$theta), drop(cross %*% precision %*% (z - mean(z))))
  expect_equal(unname(details$covariance), lambda - cross %*% precision %*% t(cross))
  expect_equal(details$standard_errors, sqrt(diag(details$covariance)))

  weights <- covariance[, seen] %*% precision
  new <- predict(plane_fit, plane$values, coordinates = plane$sites, se.fit = TRUE)
  expect_equal(new$fit[, "c"], mean(z) + drop(weights %*% (z - mean(z))))
  expect_equal(new$se.fit[, "c"], sqrt(diag(covariance - weights %*% covariance[seen, ])))
  expect_equal(predict(plane_fit, at = plane$sites, se.fit = TRUE), new)
})

test_that("logLik is the normal density, and AIC and BIC follow from it", {
  covariance <- spadec_covariance(plane_fit, plane$sites) + diag(plane_fit$noise_variance, 63)
  density <- function(z) {
    own <- covariance[!is.na(z), !is.na(z)]
    z <- z[!is.na(z)] - mean(z, na.rm = TRUE)
    -(length(z) * log(2 * pi) + c(determinant(own)$modulus) + sum(z * solve(own, z))) / 2
  }
  expect_equal(c(logLik(plane_fit)), sum(apply(plane$values, 2, density)), tolerance = 1e-6)
  df <- 12 * 12 - 12 * 11 / 2 + 1
  expect_equal(AIC(plane_fit), -2 * c(logLik(plane_fit)) + 2 * df)
  expect_equal(AIC(plane_fit), plane_fit$aic)
  expect_equal(BIC(plane_fit), AIC(plane_fit, k = log(nrow(plane$points))))
  coarse <- fit_plane(basis_size = 3)
  expect_identical(rownames(AIC(coarse, plane_fit)), c("coarse", "plane_fit"))
})

test_that("the covariance has a row for each of `from` and a column for each of `to`", {
  from <- rbind(c(1.5, 2), c(3, 4.1), c(8, 8))
  to <- rbind(c(2, 2), c(7.7, 3))
  expected <- spadec_components(plane_fit, from) %*%
    (plane_fit$eigenvalues * t(spadec_components(plane_fit, to)))
  expect_equal(spadec_covariance(plane_fit, from, to), expected)
})

test_that("any number of points can be evaluated", {
  many <- cbind(seq(1, 9, length.out = 3841), 5)
  ends <- c(1, 3840, 3841)
  expect_equal(
    spadec_components(plane_fit, many)[ends, ], spadec_components(plane_fit, many[ends, ])
  )
  expect_identical(dim(predict(plane_fit, plane$points, at = many[0, ])), c(0L, 16L))
  expect_identical(dim(predict(plane_fit, plane$points, at = cbind(2, 2))), c(1L, 16L))
})

test_that("the phantoms' cores are recovered and predict survival in new patients", {
  skip_if_not_installed("survival")
  train <- 1:55
  fit <- quietly(spadec(phantoms$images[train], phantoms$masks[train], voxel, basis_size = 30))
  all <- cbind(spadec_features(fit, phantoms$images, phantoms$masks, voxel), phantoms$outcomes[-1])
  expect_gt(cor(fitted(lm(phantoms$truth$core ~ theta_1 + theta_2, all)), phantoms$truth$core), .95)
  cox <- survival::coxph(survival::Surv(months, died) ~ theta_1 + theta_2, all[train, ])
  expect_gt(survival::concordance(cox, newdata = all[-train, ])$concordance, 0.6)
})

test_that("fitted values and residuals add up to the data, in its shape", {
  expect_equal(fitted(plane_fit) + residuals(plane_fit), plane$values)
  expect_equal(fitted(plane_fit), predict(plane_fit, at = plane$sites))
  points <- plane$points
  expect_equal(fitted(plane_fit, points) + residuals(plane_fit, points), points$value)
  expect_equal(
    sqrt(mean(residuals(plane_fit)[, "c"]^2, na.rm = TRUE)),
    spadec_details(plane_fit)$c$diagnostics$residual
  )
  gc()
  sum <- fitted(image_fit)$P04 + residuals(image_fit)$P04
  expect_equal(sum, replace(images$P04, !masks$P04, NA))
  expect_identical(nobs(plane_fit), nrow(points))
  details <- spadec_details(plane_fit)$c
  expect_identical(coef(plane_fit)["c", ], c(mean = details$mean, details$theta))
})
