\name{spadec_features}
\alias{spadec_features}
\alias{spadec_details}
\alias{as.data.frame.spadec_model}
\alias{coef.spadec_model}
\title{Features of Fitted or New Patients}
\description{
\code{spadec_features} gives a table with the columns of the \command{spadec} program's.
\code{spadec_details} gives all that is known of each patient, and \code{coef} the fitted patients'
features as a matrix.
}
\usage{
spadec_features(model, newdata = NULL, ..., standard_errors = FALSE,
                on_error = "stop", progress = FALSE)

spadec_details(model, newdata = NULL, ..., on_error = "stop",
               progress = FALSE)

\method{coef}{spadec_model}(object, ...)

\method{as.data.frame}{spadec_model}(x, ..., standard_errors = FALSE)
}
\arguments{
\item{model, object, x}{From \code{\link{spadec}} or \code{\link{spadec_load}}.}
\item{newdata}{Patients in any form that \code{\link{spadec}} takes, or a single array or scan. By
  default the fitted patients, which a loaded model does not have. Points must be in the model's
  coordinates.}
\item{\dots}{\code{masks}, \code{voxel_size} or \code{coordinates}, as for \code{\link{spadec}},
  and the \link[=spadec_settings]{settings} that a model does not fix. \code{parts} and
  \code{intensity_range} override those that the model remembers. \code{as.data.frame} and
  \code{coef} ignore these arguments.}
\item{standard_errors}{Whether to add the columns \code{diagnostics_se_theta_1}, \dots{} The
  lesion frame has none.}
\item{on_error}{\code{"stop"} gives one error that lists every patient who cannot be used.
  \code{"skip"} gives a warning of class \code{spadec_problem} for each cause, and results for the
  others. If no patient can be used, that is still an error.}
\item{progress}{As for \code{\link{spadec}}.}
}
\details{
A patient gets a warning of class \code{spadec_caution} where there is reason to doubt their
features: if over a fifth of the ROI lies outside the model's domain, say, or if the intensities seem
to have another unit than the cohort's. The warning says what to do.

Standard errors assume independent noise. They are too small where neighbouring voxels share noise,
as in PET.
}
\value{
\code{spadec_features} gives a data frame with a row for each patient or lesion. The name comes
first, as the text \code{patient}. Where rows share it, \code{lesion} tells them apart.
A table's other columns follow. Those of a data frame keep their types. Those of a file become
numbers or logical values where nothing is lost by that, so a code such as 007 stays text.

Then come the features, such as \code{mean} and \code{theta_1}, and last the columns that start with
\code{diagnostics_}, which are not for modelling. \code{\link{spadec_columns}} says what each means.
\code{NA} in a matrix of sites by patients is outside the ROI, and does not count as left out.

\code{spadec_details} gives a list by patient. Each entry has \code{mean}, \code{theta},
\code{scale_profile}, all \code{features} in one vector, \code{cautions} and \code{diagnostics}. Those
are the table's, and \code{standard_deviation}, the root-mean-square \code{residual} and
\code{unfamiliar_scale}. In the world frame an entry also has the thetas' \code{standard_errors} and
their posterior \code{covariance}.

\code{coef} gives a matrix with a row for each fitted patient and a column for each feature.
}
\examples{
old <- 1:60
fit <- spadec(phantoms$images[old], phantoms$masks[old], c(3, 3, 4),
              max_basis_size = 60)
new <- spadec_features(fit, phantoms$images[-old], phantoms$masks[-old], c(3, 3, 4))
head(new[1:4])

spadec_details(fit)$P01$standard_errors
}
\keyword{spatial}
