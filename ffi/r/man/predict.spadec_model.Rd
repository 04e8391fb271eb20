\name{predict.spadec_model}
\alias{predict.spadec_model}
\title{Noise-Free Images}
\description{
Predicts each patient's image without its noise: their mean plus the components, weighted by their
thetas. For the thetas themselves see \code{\link{spadec_features}}.
}
\usage{
\method{predict}{spadec_model}(object, newdata = NULL, ..., at = NULL, se.fit = FALSE)
}
\arguments{
\item{object}{From \code{\link{spadec}} or \code{\link{spadec_load}}.}
\item{newdata}{Patients, as for \code{\link{spadec_features}}. By default the fitted ones.}
\item{\dots}{\code{masks}, \code{voxel_size} or \code{coordinates}, as for \code{\link{spadec}}.}
\item{at}{Points to predict at, a row for each, in the coordinates of \code{object$sites}. For
  images aligned by centroid those are millimetres from the ROI's centroid.}
\item{se.fit}{Whether to give standard errors too. They assume independent noise, and leave out the
  uncertainty of the mean and of the model.}
}
\value{
The prediction has the shape of \code{newdata}:
\tabular{ll}{
Images \tab A list of arrays on the patients' own grids, \code{NA} outside the ROI and where the
  image was.\cr
Points \tab A vector with a value for each row.\cr
A matrix \tab A matrix of the same shape, filled in where it was \code{NA}.\cr
None \tab A matrix with a row for each of \code{object$sites} and a column for each patient.
}
With \code{at} it is always a matrix of points by patients. With \code{se.fit = TRUE} the result is
a list of two such objects, \code{fit} and \code{se.fit}.
}
\examples{
fit <- spadec(phantoms$images, phantoms$masks, c(3, 3, 4), max_basis_size = 60)
smooth <- predict(fit, phantoms$images["P01"], phantoms$masks["P01"], c(3, 3, 4),
                  se.fit = TRUE)
image(smooth$fit$P01[, , 5], asp = 1)
range(smooth$se.fit$P01, na.rm = TRUE)

# Every patient along the x axis
matplot(-12:12, predict(fit, at = cbind(-12:12, 0, 0)), type = "l",
        xlab = "x (mm)", ylab = "Intensity")
}
\keyword{spatial}
