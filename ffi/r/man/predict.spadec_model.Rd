\name{predict.spadec_model}
\alias{predict.spadec_model}
\alias{fitted.spadec_model}
\alias{residuals.spadec_model}
\title{Noise-Free Images and Residuals}
\description{
Predicts each patient's image without its noise: their mean plus the components, weighted by their
thetas. The residuals are the data less that prediction. For the thetas themselves see
\code{\link{spadec_features}}.
}
\usage{
\method{predict}{spadec_model}(object, newdata = NULL, ..., at = NULL, se.fit = FALSE,
        on_error = "stop", progress = FALSE)

\method{fitted}{spadec_model}(object, newdata = NULL, ...)

\method{residuals}{spadec_model}(object, newdata = NULL, ...)
}
\arguments{
\item{object}{From \code{\link{spadec}} or \code{\link{spadec_load}}.}
\item{newdata}{Patients, as for \code{\link{spadec_features}}. By default the fitted ones.}
\item{\dots}{As for \code{\link{spadec_features}}.}
\item{at}{Points to predict at, a row for each, in the coordinates of \code{object$sites}. For
  images aligned by centroid those are millimetres from the ROI's centroid. In the lesion frame the
  lesion's centre is at 0, and the points must lie in the window, whose radius is 1.}
\item{se.fit}{Whether to give standard errors too. They assume independent noise, and leave out the
  uncertainty of the mean and of the model.}
\item{on_error}{\code{"stop"} gives one error that lists every patient who cannot be used.
  \code{"skip"} gives a warning of class \code{spadec_problem} for each cause, and results for the
  others. If no patient can be used, that is still an error.}
\item{progress}{As for \code{\link{spadec}}.}
}
\details{
Without \code{newdata}, \code{fitted} and \code{residuals} go through the fitted patients again, and
so does \code{predict} in the lesion frame. Their files are read once more, and are refused if they
have changed. A fit that has been through \code{\link{saveRDS}} no longer has its patients' data, so
give them as \code{newdata}.
}
\value{
The prediction has the shape of \code{newdata}:
\tabular{ll}{
Images or their files \tab A list of arrays on the patients' own grids. They are \code{NA} where
  the image was, and outside the ROI or, in the lesion frame, the window.\cr
A data frame of points \tab A vector with a value for each row, \code{NA} for a skipped patient.\cr
A file of points \tab A data frame of \code{patient}, the coordinates and \code{value}.\cr
A matrix \tab A matrix of the same shape, filled in where it was \code{NA}.\cr
None \tab The shape of the fitted data. But in the world frame, \code{predict} gives a matrix with a
  row for each of \code{object$sites} and a column for each patient.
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
sd(residuals(fit)$P01, na.rm = TRUE)

# Every patient along the x axis
matplot(-12:12, predict(fit, at = cbind(-12:12, 0, 0)), type = "l",
        xlab = "x (mm)", ylab = "Intensity")
}
\keyword{spatial}
