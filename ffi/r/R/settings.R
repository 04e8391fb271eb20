# The library lists the settings, and checks their names and values.

spadec_settings <- function() data.frame(.Call(c_settings_describe))

# A list of what was given, under the library's own names. NULL leaves a setting at its default.
as_settings <- function(given) {
  if (sum(nzchar(names(given))) < length(given)) {
    bad_argument("too many unnamed arguments; settings must be named")
  }
  rows <- vapply(as_utf8(as.character(names(given))), function(name) .Call(c_setting_find, name), 0)
  settings <- Filter(Negate(is.null), stats::setNames(given, spadec_settings()$name[rows]))
  repeated <- anyDuplicated(names(settings))
  if (repeated > 0L) bad_argument("`", names(settings)[[repeated]], "` is given twice")
  settings
}

new_options <- function(settings) .Call(c_new_options, Map(as_value, settings, names(settings)))

as_value <- function(value, name) {
  if (is.factor(value)) value <- as.character(value)
  # As a number, TRUE would pass for 1 where no flag is wanted.
  if (is.logical(value)) value <- toString(value)
  if (is_numbers(value) && length(value) > 0L) return(as.double(value))
  if (!is.character(value) || !identical(unname(is.na(value)), FALSE)) {
    bad_argument("`", name, "` must be numbers, TRUE or FALSE, or one string")
  }
  as_utf8(value)
}

setting_fact <- function(names, fact) {
  all <- spadec_settings()
  all[[fact]][match(names, all$name)]
}

# Every setting's value in a handle on options, or NULL where it has none.
settings_in <- function(options) {
  all <- spadec_settings()
  value <- function(name, kind) {
    numbers <- .Call(c_option_numbers, options, name)
    if (length(numbers) > 0L) return(if (kind == "flag") numbers != 0 else numbers)
    text <- .Call(c_option_text, options, name)
    if (nzchar(text)) text
  }
  Map(value, all$name, all$kind)
}

default_settings <- function() {
  options <- new_options(list())
  on.exit(release(options))
  settings_in(options)
}

refuse_settings <- function(settings, refused, ...) {
  if (any(refused)) bad_argument("`", names(settings)[refused][[1L]], "` cannot be used ", ...)
}

# A setting that would do nothing to patients in memory is a mistake.
check_heeded <- function(settings, images) {
  # What asks for nothing is allowed, so that a fit's own `settings` can be given again.
  idle <- replace(default_settings(), "align", list("none"))[names(settings)]
  settings <- settings[!as.logical(mapply(identical, settings, idle))]
  groups <- setting_fact(names(settings), "group")
  refuse_settings(
    settings, groups %in% c("Files", "Tables"),
    "with data in memory; it says how files are read"
  )
  refuse_settings(
    settings, !images & !groups %in% c("Model", "Output", "Resources"),
    "with points, which are taken as they are"
  )
}

check_for_extraction <- function(settings, model) {
  refuse_settings(
    settings, setting_fact(names(settings), "fixed_by_model"),
    "with new patients, since the model fixes it; give it to spadec()"
  )
  release(new_options(c(settings, frame = model[["frame"]])))
}

with_default_threads <- function(settings) {
  utils::modifyList(as_settings(list(threads = getOption("spadec.threads"))), settings)
}

# NULL, or a function of the stage and the share of it that is done.
as_watcher <- function(progress) {
  if (is.function(progress)) return(progress)
  if (!check_flag(progress, "progress")) return(NULL)
  shown <- ""
  function(stage, fraction) {
    line <- sprintf("%s: %d%%", stage, 10L * as.integer(10 * fraction))
    if (line != shown) message(line)
    shown <<- line
  }
}
