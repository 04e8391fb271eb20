\name{spadec}
\alias{spadec}
\title{Fit a Spatial Process Decomposition}
\description{
Fits the components that a cohort shares, and gives each patient's features. Ctrl-C stops the fit.
}
\usage{
spadec(x, masks = NULL, voxel_size = NULL, coordinates = NULL, ...,
       basis_size = NULL, max_basis_size = NULL, search = "grid",
       select = "aic", max_components = 64, outside_weight = 0.01,
       solver = "accelerated", max_iterations = 10000, spacing = NULL,
       align = "centroid", control_points = NULL, scale_profile = FALSE,
       basis = NULL, threads = getOption("spadec.threads"),
       memory_budget = NULL, progress = FALSE)
}
\arguments{
\item{x}{The patients: a table of files, a list of images, a table of points, or a matrix. See
  \sQuote{Input}.}
\item{masks}{For arrays: a list with a mask for each, or one mask for all.}
\item{voxel_size}{For arrays: the millimetres from one voxel to the next along each index, such as
  \code{c(1, 1, 3)}, or a list with such a vector for each patient.}
\item{coordinates}{For a matrix: the sites, with a row for each and 1 to 3 columns.}
\item{\dots}{Any other setting that \code{\link{spadec_settings}} lists, by its full name, such as
  \code{frame = "lesion"}, \code{label = 2} or \code{intensity_range = c(-1000, 3000)}.}
\item{basis_size}{The numbers \eqn{K} of basis functions to try. By default they are searched.}
\item{max_basis_size}{The largest \eqn{K} to search; by default
  \eqn{\min(1000, 10 \sqrt{n}, n - 1)}{min(1000, 10 sqrt(n), n - 1)} for \eqn{n} sites.}
\item{search}{\code{"grid"}, a coarse grid of sizes refined around its best point, or \code{"all"}.}
\item{select}{\code{"aic"}, or \code{"cv"} for the size that best predicts hidden blocks in the
  ROIs of held-out patients.}
\item{max_components}{The most components to keep.}
\item{outside_weight}{The weight, from 0 to below 1, with which sites outside a patient's ROI count
  as lying at that patient's mean. It keeps components from growing wild where few patients were
  seen, and shrinks their variances; 0 is the paper's estimator. With \code{select = "cv"} it may
  be several values to choose among.}
\item{solver}{\code{"accelerated"}, or \code{"em"} for plain EM, which is far slower.}
\item{max_iterations}{The most steps in one run of the solver.}
\item{spacing}{The step in millimetres of the lattice that all images are resampled on. By default a
  cell has the median voxel's volume, or more if there would be over 30,000 sites.}
\item{align}{\code{"centroid"} moves each ROI's centroid to the origin. \code{"none"} is for images
  that are registered already. Points are never moved.}
\item{control_points}{How many control points stand in for the sites when the basis is made. By
  default only very large domains get them.}
\item{scale_profile}{Whether to add the features \code{scale_1} to \code{scale_256}, which hardly
  depend on orientation. See \code{\link{spadec_features}}.}
\item{basis}{A \code{\link{spadec_basis}} on exactly this cohort's sites, to save making it again.
  It cannot be used with a table that the library reads.}
\item{threads}{The number of threads; by default one for each core. It does not affect the result.}
\item{memory_budget}{Bytes beside the cohort itself, or text such as \code{"4G"}. A fit that would
  need more is refused before its long part starts. It is another name for \code{memory_limit}.}
\item{progress}{\code{TRUE} for messages, or a \code{function(stage, fraction)} that is called about
  20 times a second with the stage's name and the share of it that is done. An error in it stops
  the fit.}
}
\section{Input}{
\describe{
\item{Files}{The path of a cohort table, or a data frame, with the columns \code{Image} and
  \code{Mask} and, if you like, \code{patient} and \code{Label}. Paths are relative to the table's
  file, or for a data frame to the working folder. The library reads the images one at a time, as it
  does for the \command{spadec} program, and gives the same model and warnings. Other columns pass
  through to \code{\link{spadec_features}}. Rows may share a \code{patient} if their mask or label
  differs, and each is then one lesion.}
\item{Images}{A list with an entry for each patient: a 2-D or 3-D array, an image of the packages
  \pkg{RNifti} or \pkg{oro.nifti}, a \code{\link{spadec_scan}}, or
  a function without arguments that returns one, so that only one
  image need be in memory at a time. Arrays need \code{masks} and \code{voxel_size}; a list of
  those is matched by name if it uses the patients' names, and otherwise by position. For oblique
  images, an origin or a label, use scans. Entries that share a name are one patient's lesions,
  which cross-validation keeps together.}
\item{Points}{A data frame, or the path of a table, with the columns \code{patient}, \code{x},
  \code{value} and, in 2-D or 3-D, \code{y} and \code{z}. A data frame's other columns are ignored.
  Patients come in the order of their first
  rows.}
\item{A matrix}{A row for each site of \code{coordinates} and a column for each patient, with
  \code{NA} at the sites that a patient lacks.}
}
Patients are named by the list's names or the matrix's column names, or else numbered. Intensities
that are \code{NA}, \code{NaN} or infinite are left out.

If any patient cannot be used, nothing is fitted, and one error lists every problem.
}
\section{Frames}{
The default, \code{frame = "world"}, learns patterns in millimetres and fixed directions. It suits
images that share a coordinate system. \code{frame = "lesion"} scales every lesion to one ball, and
suits tumours of any size and place. It takes only images, and gives 13 features that mean the same
in every model, and up to 8 thetas. Its models have no sites, lattice, coverage, covariance function
or standard errors of the thetas, and the settings that govern those are refused.
}
\value{
A list of class \code{c("spadec", "spadec_model")}, which \code{\link{saveRDS}} keeps whole. These
fields are also in a model from \code{\link{spadec_load}}:
\item{patients, dimension}{The size of the cohort, and the coordinates per site.}
\item{frame, window}{The frame and, in the lesion frame, the window.}
\item{takes_images}{Whether the model was fitted to images.}
\item{sites}{The domain, with a row for each site. It has no rows in the lesion frame.}
\item{spacing, align}{The lattice for images; \code{NULL} for points and in the lesion frame.}
\item{basis_size, components}{The chosen \eqn{K}, and the number of components, which may be 0.}
\item{eigenvalues}{The prior variance of each component's weight, which is larger than the variance
  of the thetas. In the lesion frame it is the variance of the cohort's thetas.}
\item{noise_variance, outside_weight, scale_profile}{As fitted.}
\item{control_points}{Their number, or 0 for the exact basis.}
\item{bytes, model_hash, format_version}{The saved form, its checksum and its version.}
These belong to the fit alone:
\item{objective, log_likelihood, degrees_of_freedom, aic, iterations, converged}{At the chosen size.
  The objective is \eqn{-2 \log L}{-2 log L} with the outside weight.}
\item{variance_explained}{The share of the variance within patients that predicted images explain.}
\item{path}{A data frame of the estimates at every size tried.}
\item{cross_validation}{A data frame of scores, or \code{NULL} under AIC.}
\item{coverage}{How many patients have each site.}
\item{details}{See \code{\link{spadec_details}}.}
\item{table}{What \code{\link{spadec_features}} gives.}
\item{warnings, cautions}{The messages about the fit and about its patients, named by their codes.}
\item{settings}{Every setting that can affect the result, with its value.}
\item{input}{A reference to \code{x}, for \code{\link[=residuals.spadec_model]{residuals}}. It keeps
  arrays in memory as long as the fit is, but \code{saveRDS} does not write them.}
}
\seealso{
\code{\link{spadec_features}}, \code{\link{predict.spadec_model}}, \code{\link{plot.spadec_model}},
and \code{\link{phantoms}} for the way to a Cox model.
}
\examples{
# Images
fit <- spadec(phantoms$images, phantoms$masks, voxel_size = c(3, 3, 4),
              max_basis_size = 60)
fit
head(spadec_features(fit)[1:4])

# The lesion frame
spadec(phantoms$images, phantoms$masks, c(3, 3, 4), frame = "lesion", window = "roi")

\dontrun{
# Files
spadec("cohort.csv", spacing = 8)
}

# A matrix of sites by patients
set.seed(1)
sites <- seq(0, 1, length.out = 50)
curves <- outer(sin(6 * sites), rnorm(20)) + rnorm(1000, sd = 0.2)
curves[sample(1000, 200)] <- NA
spadec(curves, coordinates = sites)

# The same as points
points <- data.frame(patient = c(col(curves)), x = sites, value = c(curves))
spadec(na.omit(points))
}
\keyword{spatial}
\keyword{models}
