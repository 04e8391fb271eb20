\name{spadec_basis}
\alias{spadec_basis}
\alias{as.matrix.spadec_basis}
\alias{predict.spadec_basis}
\alias{plot.spadec_basis}
\alias{print.spadec_basis}
\title{The Multi-Resolution Thin-Plate Spline Basis}
\description{
Smooth functions from coarse to fine, orthonormal over a set of sites: the constant, the linear
functions, then the leading eigenvectors of the thin-plate spline kernel. They extend to any point.
}
\usage{
spadec_basis(coordinates, size, ..., control_points = NULL,
             threads = getOption("spadec.threads"), memory_budget = NULL,
             progress = FALSE)

\method{as.matrix}{spadec_basis}(x, ...)

\method{predict}{spadec_basis}(object, newdata = NULL, ...)

\method{plot}{spadec_basis}(x, functions = NULL, ...)
}
\arguments{
\item{coordinates}{The sites, with a row for each and 1 to 3 columns. Repeats count once.}
\item{size}{The number of functions, less than that of the sites. On a line, double precision allows
  about 260; a warning says if there are fewer than were asked for.}
\item{\dots}{Not used.}
\item{control_points, threads, memory_budget, progress}{As for \code{\link{spadec}}.}
\item{x, object}{A basis.}
\item{newdata}{Points, a row for each; by default \code{coordinates}.}
\item{functions}{The numbers of the functions to draw; by default the first few.}
}
\details{
A basis survives \code{\link{saveRDS}}, but is computed again when it is first used afterwards.
}
\value{
A list of class \code{spadec_basis} with \code{size}, \code{dimension}, the distinct \code{sites} in
sorted order, the kernel's \code{eigenvalues} for the functions after the linear ones, and the
number of \code{control_points} (0 if the basis is exact).

\code{as.matrix} and \code{predict} give a matrix with a column for each function, and a row for
each row of \code{coordinates} or \code{newdata}.
}
\examples{
sites <- expand.grid(x = 1:30, y = 1:20)
basis <- spadec_basis(sites, 12)
round(crossprod(as.matrix(basis))[1:3, 1:3], 10)
predict(basis, cbind(10.5, 7.25))
plot(basis, functions = 4:7)
}
\keyword{smooth}
