# Checks of type and length. The library checks ranges.

# bit64's integers are stored as doubles whose bits mean something else.
is_numbers <- function(x) is.numeric(x) && !inherits(x, "integer64")

all_finite <- function(x) is_numbers(x) && all(is.finite(x))

check_numbers <- function(x, name, several = FALSE) {
  if (!all_finite(x) || length(x) == 0L || (!several && length(x) > 1L)) {
    bad_argument("`", name, "` must be ", if (several) "finite numbers" else "one finite number")
  }
  as.double(x)
}

check_counts <- function(x, name, several = FALSE, most = .Machine$integer.max) {
  x <- check_numbers(x, name, several)
  if (any(x != round(x) | x < 1 | x > most)) {
    what <- if (several) "whole numbers" else "a whole number"
    bad_argument("`", name, "` must be ", what, " from 1 to ", format(most))
  }
  x
}

check_flag <- function(x, name) {
  if (!isTRUE(x) && !isFALSE(x)) bad_argument("`", name, "` must be TRUE or FALSE")
  isTRUE(x)
}

check_choice <- function(x, name, choices) {
  if (!is.character(x) || length(x) != 1L || !x %in% choices) {
    bad_argument("`", name, "` must be one of ", toString(quoted(choices)))
  }
  x
}

check_path <- function(file, name = "file") {
  if (!is.character(file) || length(file) != 1L || is.na(file) || !nzchar(file)) {
    bad_argument("`", name, "` must be one path")
  }
  path.expand(file)
}

# Where R knows no encoding, as in the C locale, enc2utf8() would spoil text that is UTF-8 already.
as_utf8 <- function(text) {
  recoded <- Encoding(text) != "unknown" | !validUTF8(text)
  text[recoded] <- enc2utf8(text[recoded])
  text
}

optional <- function(check, x, ...) if (!is.null(x)) check(x, ...)

# A misspelt option must not be ignored.
check_no_dots <- function(...) {
  if (...length() > 0L) {
    names <- names(substitute(list(...)))[-1L]
    names <- names[nzchar(names)]
    if (length(names) == 0L) bad_argument("too many unnamed arguments; options must be named")
    bad_argument("unknown argument: ", toString(paste0("`", names, "`")))
  }
}

check_unused <- function(reason, ...) {
  given <- names(Filter(Negate(is.null), list(...)))
  if (length(given) > 0L) bad_argument("`", given[[1L]], "` cannot be used ", reason)
}

axis_names <- c("x", "y", "z")

# A matrix of doubles with a row for each point. A vector is points on a line.
as_coordinates <- function(x, name, dimension = NULL) {
  if (is.data.frame(x) && all(vapply(x, is_numbers, NA))) x <- data.matrix(x)
  if (!is_numbers(x) || length(dim(x)) > 2L || !NCOL(x) %in% 1:3) {
    bad_argument("`", name, "` must be numbers, with a row for each point and 1 to 3 columns")
  }
  if (!is.null(dimension) && NCOL(x) != dimension) {
    bad_argument("`", name, "` must have ", counted(dimension, "column"), ", not ", NCOL(x))
  }
  x <- matrix(as.double(x), NROW(x), NCOL(x), dimnames = list(NULL, axis_names[seq_len(NCOL(x))]))
  if (!all_finite(x)) {
    bad_data("row ", which(rowSums(!is.finite(x)) > 0)[[1L]], " of `", name, "` is not finite")
  }
  x
}

counted <- function(count, noun) paste0(count, " ", noun, if (count != 1) "s")
