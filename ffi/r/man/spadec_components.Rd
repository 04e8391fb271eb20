\name{spadec_components}
\alias{spadec_components}
\alias{spadec_covariance}
\title{Components and the Covariance Function}
\description{
The components \eqn{g_h} are orthonormal over the model's sites and extend to any point. The
noise-free image has the covariance \eqn{\sum_h \lambda_h g_h(s) g_h(t)}{sum_h lambda_h g_h(s)
g_h(t)}, where \eqn{\lambda}{lambda} is \code{model$eigenvalues}.

In the lesion frame the components are the patterns behind the thetas, and are 0 outside the window.
Such a model has no sites, so \code{at} must be given, and it has no covariance function.
}
\usage{
spadec_components(model, at = model$sites)

spadec_covariance(model, from, to = from)
}
\arguments{
\item{model}{From \code{\link{spadec}} or \code{\link{spadec_load}}.}
\item{at, from, to}{Points, a row for each, in the coordinates of \code{model$sites}. In the
  lesion frame the window is the ball of radius 1 about 0.}
}
\value{
A matrix with a row for each point of \code{at} and a column for each component, or with a row for
each point of \code{from} and a column for each of \code{to}.
}
\examples{
fit <- spadec(phantoms$images, phantoms$masks, c(3, 3, 4), max_basis_size = 60)
line <- cbind(x = -12:12, y = 0, z = 0)
matplot(-12:12, spadec_components(fit, line)[, 1:2], type = "l")
plot(-12:12, spadec_covariance(fit, line, cbind(0, 0, 0)), type = "l")
}
\keyword{spatial}
