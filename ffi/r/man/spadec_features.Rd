\name{spadec_features}
\alias{spadec_features}
\alias{spadec_details}
\alias{as.data.frame.spadec_model}
\title{Features of Fitted or New Patients}
\description{
\code{spadec_features} gives a table with the columns of the \command{spadec} program's.
\code{spadec_details} gives all that is known of each patient.
}
\usage{
spadec_features(model, newdata = NULL, ..., standard_errors = FALSE)

spadec_details(model, newdata = NULL, ...)

\method{as.data.frame}{spadec_model}(x, ..., standard_errors = FALSE)
}
\arguments{
\item{model, x}{From \code{\link{spadec}} or \code{\link{spadec_load}}.}
\item{newdata}{Patients in any form that \code{\link{spadec}} takes, or a single array or scan. By
  default the fitted patients, which a loaded model does not have. Points must be in the model's
  coordinates.}
\item{\dots}{\code{masks}, \code{voxel_size} or \code{coordinates}, as for \code{\link{spadec}}.
  \code{as.data.frame} ignores them.}
\item{standard_errors}{Whether to add the columns \code{diagnostics_se_theta_1}, \dots}
}
\details{
A new patient gets a warning of class \code{spadec_caution} if over a fifth of the ROI lies outside
the model's domain, or if the intensities seem to have another unit than the cohort's.

Standard errors assume independent noise. They are too small where neighbouring voxels share noise,
as in PET.
}
\value{
\code{spadec_features} gives a data frame with a row for each patient:
\item{patient}{The name, as text.}
\item{mean}{The mean intensity.}
\item{theta_1, \dots}{The weight on each component.}
\item{scale_1, \dots, scale_256}{With \code{scale_profile = TRUE}: the log of the root-mean-square
  residual after this patient alone is fitted with 1, 4, 16, 64 and 256 basis functions.}
\item{diagnostics_sites}{The lattice sites or points used.}
\item{diagnostics_voxels, diagnostics_left_out}{The ROI's voxels or points with and without a finite
  intensity. \code{NA} in a matrix of sites by patients is outside the ROI and counts as neither.}
\item{diagnostics_outside_share}{The share of the sites outside the model's domain.}
\item{diagnostics_r_squared}{The share of the patient's variance that the model explains.}
\item{diagnostics_roi_hash, diagnostics_model_hash}{They identify the data and the model.}

\code{spadec_details} gives a list by patient. Each entry has \code{mean}, \code{theta}, its
\code{standard_errors} and posterior \code{covariance}, \code{scale_profile}, \code{cautions} and
\code{diagnostics}: those above, and \code{standard_deviation}, the root-mean-square
\code{residual} and \code{unfamiliar_scale}.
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
