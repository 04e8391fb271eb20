# The three forms of input become one: `ids`, and `patient(i)`, which gives what the C shim reads.
# `gather` puts a list of each patient's predictions back into the shape of the input.

as_cohort <- function(x, masks = NULL, voxel_size = NULL, coordinates = NULL, ...) {
  check_no_dots(...)
  if (!is.null(coordinates)) {
    check_unused("with `coordinates`", masks = masks, voxel_size = voxel_size)
    matrix_cohort(x, coordinates)
  } else if (is.data.frame(x)) {
    check_unused("with a data frame of points", masks = masks, voxel_size = voxel_size)
    table_cohort(x)
  } else {
    image_cohort(x, masks, voxel_size)
  }
}

each_patient <- function(cohort, work) {
  results <- lapply(seq_along(cohort$ids), function(i) {
    naming_patient(cohort$ids, work(cohort$patient(i), cohort$ids[[i]]), position = i)
  })
  stats::setNames(results, cohort$ids)
}

patient_ids <- function(names, count) {
  if (count == 0L) bad_data("there are no patients")
  if (is.null(names)) return(as.character(seq_len(count)))
  unnamed <- which(is.na(names) | !nzchar(names))
  if (length(unnamed) > 0L) bad_data("patient number ", unnamed[[1L]], " has no name")
  repeated <- anyDuplicated(names)
  if (repeated > 0L) bad_data("two patients are named ", quoted(names[[repeated]]))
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
  ids <- patient_ids(names(x), length(x))
  masks <- per_patient(masks, "masks", ids, named = !is.null(names(x)))
  voxel_size <- per_patient(voxel_size, "voxel_size", ids, named = !is.null(names(x)))
  list(
    images = TRUE,
    ids = ids,
    patient = function(i) scan_patient(as_scan(x[[i]], masks[[i]], voxel_size[[i]])),
    gather = identity
  )
}

as_scan <- function(image, mask, voxel_size) {
  if (is.function(image)) image <- image()
  if (inherits(image, "spadec_scan")) {
    check_unused("with a scan, which has its own", masks = mask, voxel_size = voxel_size)
    return(image)
  }
  check_volume(image, "image")
  if (is.null(mask)) bad_argument("an image needs a mask; give `masks`, or use spadec_scan()")
  spadec_scan(image, mask, voxel_size)
}

# One value serves everyone. A list goes by name if it uses the patients' names, else by position.
per_patient <- function(values, name, ids, named) {
  if (is.data.frame(values)) bad_argument("`", name, "` must not be a data frame")
  if (!is.list(values)) return(rep(list(values), length(ids)))
  if (named && any(names(values) %in% ids)) {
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

table_cohort <- function(x) {
  column <- function(name) find_column(x, name)
  for (name in c("patient", "x", "value", if (!is.null(column("z"))) "y")) {
    if (is.null(column(name))) {
      bad_data("there is no column `", name, "`; points need patient, x[, y[, z]] and value")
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
  gather <- function(each) unlist(each, use.names = FALSE)[order(unlist(rows, use.names = FALSE))]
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

row_owners <- function(patient) {
  owners <- as.character(patient)
  if (is.double(patient) && !is.object(patient)) {
    # as.character() writes 100000 as "1e+05", and merges numbers of more than 15 digits.
    whole <- which(patient == round(patient))
    owners[whole] <- sprintf("%.0f", patient[whole])
  }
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
    c(patient, list(predict_at = coordinates))
  }
  gather <- function(each) `rownames<-`(do.call(cbind, each), rownames(x))
  list(images = FALSE, ids = patient_ids(colnames(x), ncol(x)), patient = patient, gather = gather)
}
