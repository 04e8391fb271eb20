\name{summary.spadec_model}
\alias{summary.spadec_model}
\alias{print.spadec_model}
\alias{print.summary.spadec_model}
\alias{logLik.spadec_model}
\alias{AIC.spadec_model}
\alias{nobs.spadec_model}
\title{Summary, Likelihood and AIC of a Model}
\description{Describes a model. A loaded model has no likelihood and no patients.}
\usage{
\method{summary}{spadec_model}(object, ...)

\method{logLik}{spadec_model}(object, ...)

\method{nobs}{spadec_model}(object, ...)

\method{AIC}{spadec_model}(object, ..., k = 2)
}
\arguments{
\item{object}{From \code{\link{spadec}} or \code{\link{spadec_load}}.}
\item{\dots}{For \code{AIC}, more fits to the same data on the same lattice. Otherwise ignored.}
\item{k}{The penalty for each degree of freedom.}
}
\details{
The likelihood is that of the centred intensities, without the outside weight. It has
\eqn{K r - r (r - 1) / 2 + 1} degrees of freedom, where \eqn{r} is the least of the basis size
\eqn{K}, the number of patients and \code{max_components}. Its \code{nobs} is the sum of the
patients' sites, and the number of patients is \code{object$patients}.

In the lesion frame, \code{nobs} counts the voxels of the ROIs. The likelihood there is that of the
standardised windows, whose voxels are weighted, so it is not comparable with that of another window
or frame, and BIC does not apply.
}
\value{
\code{summary} gives a list with the data frame \code{components} and, for a fit, each patient's
\code{r_squared}. See \code{\link{logLik}} and \code{\link{AIC}} for the others.
}
\examples{
coarse <- spadec(phantoms$images, phantoms$masks, c(3, 3, 4), basis_size = 4)
fine <- spadec(phantoms$images, phantoms$masks, c(3, 3, 4), max_basis_size = 60)
summary(fine)
AIC(coarse, fine)
}
\keyword{models}
