test_that("a matrix and a data frame give the same fit", {
  from_points <- quietly(spadec(plane$points, basis_size = 12))
  expect_identical(from_points$bytes, plane_fit$bytes)
  expect_identical(as.data.frame(from_points), spadec_features(plane_fit))
  expect_identical(spadec_features(plane_fit, plane$points), spadec_features(plane_fit))
  sorted <- order(plane$sites[, 1], plane$sites[, 2])
  expect_equal(plane_fit$sites, plane$sites[sorted, ])
  expect_equal(plane_fit$coverage, rowSums(!is.na(plane$values))[sorted])
})

test_that("predictions follow the rows of a shuffled data frame", {
  shuffled <- withr::with_seed(3, plane$points[sample(nrow(plane$points)), ])
  whole <- predict(plane_fit, at = plane$sites)
  expect_equal(predict(plane_fit, shuffled), whole[as.integer(rownames(shuffled))])
  expect_identical(spadec_features(plane_fit, shuffled)$patient, unique(shuffled$patient))
})

test_that("patients keep their names, whatever the column's type", {
  two <- plane$points[plane$points$patient %in% c("a", "b"), ]
  named <- function(a, b) {
    two$patient <- c(a, b)[match(two$patient, c("a", "b"))]
    spadec_features(plane_fit, two)$patient
  }
  expect_identical(named(100000, 1234567890123456), c("100000", "1234567890123456"))
  expect_identical(named(factor("z"), factor("NA")), c("z", "NA"))
  expect_identical(named("Zo\u00eb", "a b"), c("Zo\u00eb", "a b"))
})

test_that("column names may be in capitals, and an exact name wins", {
  points <- cbind(X = 0, setNames(plane$points, c("Patient", "x", "Y", "VALUE")))
  expect_identical(spadec_features(plane_fit, points), spadec_features(plane_fit))
})

test_that("integer NA is missing, not a number", {
  counts <- round(10 * plane$values)
  integers <- `storage.mode<-`(counts, "integer")
  fit <- function(x) quietly(spadec(x, coordinates = plane$sites, basis_size = 6))$bytes
  expect_identical(fit(integers), fit(counts))

  points <- transform(plane$points, value = replace(as.integer(value), 1, NA))
  features <- spadec_features(plane_fit, points)
  expect_identical(features$diagnostics_left_out[1:2], 1:0)
  expect_equal(features$mean[[1]], mean(points$value[points$patient == "a"], na.rm = TRUE))
})

test_that("bad points are refused with their place", {
  refused <- function(x, message, ...) {
    expect_error(spadec(x, ...), message, class = "spadec_error")
  }
  points <- plane$points
  refused(points[-4], "no column `value`")
  refused(setNames(points, c("patient", "x", "z", "value")), "no column `y`")
  refused(transform(points, x = factor(x)), "`x` is not numeric")
  refused(transform(points, y = replace(y, 70, NA)), 'patient "b": a coordinate in row 70')
  refused(transform(points, patient = replace(patient, 5, NA)), "row 5 has no patient")
  refused(points[0, ], "no patients")
  refused(points, "`spacing` cannot be used with points", spacing = 2)
  refused(points, "`align` cannot be used with points", align = "centroid")

  refused(plane$values, "needs `coordinates =`")
  refused(plane$values, "needs `coordinates =`", plane$sites)
  refused(t(plane$values), "16 rows and `coordinates` has 63", coordinates = plane$sites)
  refused(cbind(plane$values, q = NA), 'patient "q": .*too small', coordinates = plane$sites)
  refused(cbind(plane$values, a = 1), 'two patients are named "a"', coordinates = plane$sites)
  expect_error(spadec_features(plane_fit, points[-3]), 'patient "a": .*dimensions')
  expect_error(predict(plane_fit, at = c(1, 2)), "must have 2 columns, not 1")
})
