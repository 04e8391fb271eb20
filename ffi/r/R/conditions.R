# Errors and warnings carry classes, so that callers can tell them apart.

new_condition <- function(class, message, ...) {
  structure(list(message = message, call = NULL, ...), class = c(class, "condition"))
}

# The C shim calls this too, with the position of the patient at fault if the library names one.
fail <- function(kind, message, position = NA_integer_) stop(new_error(kind, message, position))

new_error <- function(kind, message, position = NA_integer_) {
  class <- c(paste0("spadec_", kind), "spadec_error", "error")
  new_condition(class, message, position = position)
}

bad_argument <- function(...) fail("invalid_argument", paste0(...))

bad_data <- function(...) fail("invalid_data", paste0(...))

warn <- function(class, message, ...) warning(new_condition(c(class, "warning"), message, ...))

quoted <- function(text) encodeString(text, quote = "\"")

about_patient <- function(id, message) paste0("patient ", quoted(id), ": ", message)

# Puts a patient's name on any error in `work`: the one at `position`, or the one that it blames.
naming_patient <- function(ids, work, position = NULL) {
  withCallingHandlers(work, spadec_error = function(error) {
    if (is.null(position)) position <- error$position
    if (length(position) == 1L && !is.na(position)) {
      error[c("cause", "position", "patient")] <- list(error$message, position, ids[[position]])
      error$message <- about_patient(error$patient, error$cause)
      stop(error)
    }
  })
}

# Messages about patients are rows of `text`, `code`, and the first `patient` that they concern. As
# in the program, a cause that more than five patients share is one message.
shared_causes <- function(patients, texts, codes) {
  messages <- data.frame(text = texts, code = codes, patient = patients)
  causes <- paste(codes, gsub("\"[^\"]*\"|[^ ]*[0-9][^ ]*", "", texts))
  messages$text <- sprintf("patient %s: %s", quoted(patients), texts)
  for (rows in Filter(function(rows) length(rows) > 5L, split(seq_along(causes), causes))) {
    messages$text[rows] <- c(
      sprintf(
        "%d patients (%s and %d more) have this in common, as in %s", length(rows),
        toString(quoted(patients[rows[1:5]])), length(rows) - 5L, messages$text[[rows[[1L]]]]
      ),
      rep(NA, length(rows) - 1L)
    )
  }
  messages[!is.na(messages$text), ]
}

warn_each <- function(class, messages) {
  for (i in seq_len(nrow(messages))) {
    warn(class, messages$text[[i]], code = messages$code[[i]], patient = messages$patient[[i]])
  }
}

# `each` has every patient's texts, named by their codes.
raise_cautions <- function(each) {
  codes <- as.character(unlist(lapply(each, names)))
  cautions <- shared_causes(rep(names(each), lengths(each)), as.character(unlist(each)), codes)
  warn_each("spadec_caution", cautions)
  cautions
}

by_code <- function(messages) stats::setNames(messages$text, messages$code)

# One error that lists all problems. R cuts a long message short, so they are in a field too.
with_problems <- function(error, problems, failed, patients) {
  error$problems <- problems$text
  error$patient <- problems$patient[[1L]]
  error$message <- if (failed == 1L && nrow(problems) == 1L) problems$text else paste(
    c(paste0(failed, " of ", counted(patients, "patient"), " could not be used:"), problems$text),
    collapse = "\n"
  )
  error
}
