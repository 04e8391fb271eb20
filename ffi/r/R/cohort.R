# The forms of input in memory become one: `ids`, and `patient(i)`, which gives what the C shim
# reads. `who` has the columns that name them in a table, and `gather` puts the predictions of the
# patients at `positions` into the shape of the input.

as_cohort <- function(input) {
  if (!is.null(input$coordinates)) {
    check_unused("with `coordinates`", masks = input$masks, voxel_size = input$voxel_size)
    cohort <- matrix_cohort(input$x, input$coordinates)
  } else if (is.data.frame(input$x)) {
    check_unused("with a data frame of points", masks = input$masks, voxel_size = input$voxel_size)
    cohort <- points_cohort(input$x)
  } else {
    cohort <- image_cohort(input$x, input$masks, input$voxel_size)
  }
  check_heeded(input$settings, cohort$images)
  if (is.null(cohort$who)) cohort$who <- list(patient = cohort$ids)
  cohort
}

# The patients in any form, and the settings that came with them.
as_input <- function(x, masks = NULL, voxel_size = NULL, coordinates = NULL, ...) {
  list(
    x = x, masks = masks, voxel_size = voxel_size, coordinates = coordinates,
    settings = as_settings(list(...))
  )
}

# Gives `results` by name for the patients at `positions`. A fault in the data of one patient does
# not hide those of the next.
each_patient <- function(cohort, work, skip = FALSE) {
  # What was doubtful in reading the patients is held back, so that a shared cause is said once.
  doubts <- vector("list", length(cohort$ids))
  results <- lapply(seq_along(cohort$ids), function(i) {
    hold_back <- function(doubt) {
      doubts[[i]] <<- c(doubts[[i]], stats::setNames(doubt$message, doubt$code))
      invokeRestart("muffleWarning")
    }
    read <- function() withCallingHandlers(cohort$patient(i), spadec_caution = hold_back)
    tryCatch(
      naming_patient(cohort$ids, work(read()), position = i),
      spadec_invalid_data = identity, spadec_file = identity, spadec_numerical = identity
    )
  })
  raise_cautions(stats::setNames(doubts, cohort$ids))
  failed <- vapply(results, inherits, NA, "spadec_error")
  errors <- results[failed]
  if (any(failed)) {
    field <- function(name) vapply(errors, `[[`, "", name)
    problems <- shared_causes(field("patient"), field("cause"), "data")
    if (!skip || all(failed)) {
      stop(with_problems(errors[[1L]], problems, sum(failed), length(failed)))
    }
    warn_each("spadec_problem", problems)
  }
  list(results = stats::setNames(results, cohort$ids)[!failed], positions = which(!failed))
}

patient_ids <- function(names, count, shared = FALSE) {
  if (count == 0L) bad_data("there are no patients")
  if (is.null(names)) return(as.character(seq_len(count)))
  unnamed <- which(is.na(names) | !nzchar(names))
  if (length(unnamed) > 0L) bad_data("patient number ", unnamed[[1L]], " has no name")
  repeated <- anyDuplicated(names)
  if (repeated > 0L && !shared) bad_data("two patients are named ", quoted(names[[repeated]]))
  unname(names)
}

point_patient <- function(coordinates, values) {
  list(coordinates = t(coordinates), values = as.double(values))
}

# Images ----------------------------------------------------------------------------------------

image_cohort <- function(x, masks, voxel_size) {
  if (is.matrix(x) && !identical(dim(x), dim(masks)[1:2])) {
    bad_argument(
      "a matrix needs `coordinates =` if it is sites by patients, ",
      "or `masks =` of its own shape if it is an image"
    )
  }
  if (!is.list(x) || inherits(x, "spadec_scan")) x <- list(x)
  ids <- patient_ids(names(x), length(x), shared = TRUE)
  masks <- per_patient(masks, "masks", ids, named = !is.null(names(x)))
  voxel_size <- per_patient(voxel_size, "voxel_size", ids, named = !is.null(names(x)))
  who <- number_lesions(ids, Map(list, unname(x), masks, voxel_size))
  list(
    images = TRUE,
    ids = lesion_names(who),
    who = who,
    patient = function(i) scan_patient(as_scan(x[[i]], masks[[i]], voxel_size[[i]])),
    gather = function(each, positions) each
  )
}

# Entries that share a name are the lesions of one patient.
number_lesions <- function(ids, entries) {
  if (!anyDuplicated(ids)) return(list(patient = ids))
  lesion <- character(length(ids))
  for (own in Filter(function(own) length(own) > 1L, split(seq_along(ids), ids))) {
    if (anyDuplicated(entries[own])) {
      bad_data(about_patient(ids[[own[[1L]]]], "the same image and mask are given twice"))
    }
    lesion[own] <- seq_along(own)
  }
  list(patient = ids, lesion = lesion)
}

# The id, and for one of a patient's several lesions what tells it from the others.
lesion_names <- function(who) {
  Reduce(function(id, part) ifelse(nzchar(part), paste0(id, " (", part, ")"), id), who)
}

as_scan <- function(image, mask, voxel_size) {
  if (is.function(image)) {
    image <- withCallingHandlers(image(), error = function(error) {
      if (!inherits(error, "spadec_error")) bad_data(conditionMessage(error))
    })
  }
  if (inherits(image, "spadec_scan")) {
    check_unused("with a scan, which has its own", masks = mask, voxel_size = voxel_size)
    return(image)
  }
  if (!is_nifti(image)) check_volume(image, "image")
  if (is.null(mask)) bad_argument("an image needs a mask; give `masks`, or use spadec_scan()")
  spadec_scan(image, mask, voxel_size)
}

# One value serves everyone. A list goes by name if it uses the patients' names, else by position.
per_patient <- function(values, name, ids, named) {
  if (is.data.frame(values)) bad_argument("`", name, "` must not be a data frame")
  if (!is.list(values)) return(rep(list(values), length(ids)))
  if (named && any(names(values) %in% ids) && !identical(names(values), ids)) {
    if (anyDuplicated(ids)) {
      bad_data("where lesions share a name, `", name, "` must have the images' names and order")
    }
    matches <- tabulate(match(names(values), ids), length(ids))
    wrong <- which(matches != 1L)[1L]
    if (!is.na(wrong)) {
      bad_data(about_patient(ids[[wrong]], "`"), name, "` must have this name exactly once")
    }
    return(values[ids])
  }
  if (length(values) != length(ids)) {
    bad_data("`", name, "` has length ", length(values), " for ", counted(length(ids), "patient"))
  }
  values
}

# A data frame of points ------------------------------------------------------------------------

points_cohort <- function(x) {
  column <- function(name) find_column(x, name)
  for (name in c("patient", "x", "value", if (!is.null(column("z"))) "y")) {
    if (is.null(column(name))) {
      bad_data("there is no column `", name, "`; points need patient, x[, y[, z]] and value, ",
               "and files need Image and Mask")
    }
  }
  numbers <- Filter(Negate(is.null), sapply(c(axis_names, "value"), column, simplify = FALSE))
  for (name in names(numbers)) {
    if (!is_numbers(numbers[[name]])) bad_data("the column `", name, "` is not numeric")
  }
  owners <- row_owners(column("patient"))
  ids <- patient_ids(unique(owners), length(unique(owners)))
  rows <- split(seq_along(owners), factor(owners, ids))
  coordinates <- do.call(cbind, lapply(numbers[names(numbers) != "value"], as.double))
  patient <- function(i) {
    own <- coordinates[rows[[i]], , drop = FALSE]
    unusable <- rows[[i]][rowSums(!is.finite(own)) > 0]
    if (length(unusable) > 0L) bad_data("a coordinate in row ", unusable[[1L]], " is not finite")
    point_patient(own, numbers$value[rows[[i]]])
  }
  gather <- function(each, positions) {
    own <- unlist(rows[positions], use.names = FALSE)
    replace(rep(NA_real_, length(owners)), own, unlist(each, use.names = FALSE))
  }
  list(images = FALSE, ids = ids, patient = patient, gather = gather)
}

# An exact name wins, so that the column X of read.csv() does not hide x.
find_column <- function(x, name) {
  found <- which(names(x) == name)
  if (length(found) == 0L) found <- which(tolower(names(x)) == name)
  if (length(found) > 1L) bad_data("several columns are named `", name, "`")
  if (length(found) == 0L) return(NULL)
  if (NCOL(x[[found]]) > 1L) bad_data("the column `", name, "` is a matrix")
  x[[found]]
}

as_text <- function(column) {
  text <- as.character(column)
  if (is.double(column) && !is.object(column)) {
    # as.character() writes 100000 as "1e+05", and merges numbers of more than 15 digits.
    whole <- which(column == round(column))
    text[whole] <- sprintf("%.0f", column[whole])
  }
  text
}

row_owners <- function(patient) {
  owners <- as_text(patient)
  unnamed <- which(is.na(patient) | !nzchar(owners))
  if (length(unnamed) > 0L) bad_data("row ", unnamed[[1L]], " has no patient")
  owners
}

# A sites-by-patients matrix --------------------------------------------------------------------

matrix_cohort <- function(x, coordinates) {
  if (is.data.frame(x)) x <- as.matrix(x)
  if (!is_numbers(x) || length(dim(x)) > 2L) {
    bad_data("with `coordinates`, the data must be a numeric matrix of sites by patients")
  }
  x <- as.matrix(x)
  coordinates <- as_coordinates(coordinates, "coordinates")
  if (nrow(x) != nrow(coordinates)) {
    bad_data(
      "the matrix has ", counted(nrow(x), "row"), " and `coordinates` has ", nrow(coordinates),
      "; both need one for each site"
    )
  }
  patient <- function(i) {
    # Here NA marks a site outside the ROI, so it is not counted as a value that was left out.
    inside <- !is.na(x[, i])
    patient <- point_patient(coordinates[inside, , drop = FALSE], x[inside, i])
    c(patient, list(predict_at = coordinates, observed = x[, i]))
  }
  gather <- function(each, positions) `rownames<-`(do.call(cbind, each), rownames(x))
  list(images = FALSE, ids = patient_ids(colnames(x), ncol(x)), patient = patient, gather = gather)
}
