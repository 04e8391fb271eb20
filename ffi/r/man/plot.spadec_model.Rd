\name{plot.spadec_model}
\alias{plot.spadec_model}
\title{Draw a Model}
\description{Draws the components, their variances, the choice of the basis size, or the coverage.}
\usage{
\method{plot}{spadec_model}(x, which = "components", components = NULL, ...)
}
\arguments{
\item{x}{From \code{\link{spadec}} or \code{\link{spadec_load}}.}
\item{which}{\code{"components"}; \code{"variance"}, the share of each; \code{"path"}, AIC or the
  cross-validation score against the basis size; or \code{"coverage"}, how many patients have each
  site. A loaded model, or one of the lesion frame, has only the first two.}
\item{components}{The numbers of the components to draw; by default the first few.}
\item{\dots}{Must be empty.}
}
\details{
Components and coverage take a whole page: curves in 1-D, maps in 2-D, and in 3-D three slices
through the strongest point in the inner half of the domain. Grey is outside the domain. Axes grow
to the right and upwards, which is not the radiological convention. In the lesion frame the
components are the patterns behind the thetas, and fill the window.

In the path, an open circle is a basis size that the search gave up before its fit had converged.
}
\value{\code{x}, invisibly.}
\examples{
fit <- spadec(phantoms$images, phantoms$masks, c(3, 3, 4), max_basis_size = 60)
plot(fit, components = 1:2)
plot(fit, "path")
}
\keyword{hplot}
