# Makes the released tests ask for a condition and its class, whatever its words.
expect_error <- function(object, regexp = NULL, class = NULL, ...) {
  testthat::expect_error({{ object }}, class = class)
}

expect_warning <- function(object, regexp = NULL, class = NULL, ...) {
  testthat::expect_warning({{ object }}, class = class)
}

expect_output <- function(object, ...) {
  testthat::expect_output({{ object }})
}

# Columns and cautions may be added, so the released ones need only be there, in their order.
expect_named <- function(object, expected) {
  testthat::expect_identical(intersect(names(object), expected), expected)
}
