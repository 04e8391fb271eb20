# Errors and warnings carry classes, so that callers can tell them apart.

new_condition <- function(class, message, ...) {
  structure(list(message = message, call = NULL, ...), class = c(class, "condition"))
}

# The C shim calls this too, with the position of the patient at fault if the library names one.
fail <- function(kind, message, position = NA_integer_) {
  class <- c(paste0("spadec_", kind), "spadec_error", "error")
  stop(new_condition(class, message, position = position))
}

bad_argument <- function(...) fail("invalid_argument", paste0(...))

bad_data <- function(...) fail("invalid_data", paste0(...))

warn <- function(class, message, ...) warning(new_condition(c(class, "warning"), message, ...))

quoted <- function(text) encodeString(text, quote = "\"")

about_patient <- function(id, message) paste0("patient ", quoted(id), ": ", message)

# Puts a patient's name on any error in `work`: the one at `position`, or the one that it blames.
naming_patient <- function(ids, work, position = NULL) {
  withCallingHandlers(work, error = function(error) {
    if (is.null(position) && inherits(error, "spadec_error")) position <- error$position
    if (length(position) == 1L && !is.na(position)) {
      class <- if (inherits(error, "spadec_error")) class(error) else c("spadec_error", "error")
      message <- about_patient(ids[[position]], conditionMessage(error))
      class <- setdiff(class, "condition")
      stop(new_condition(class, message, position = position, patient = ids[[position]]))
    }
  })
}
