\name{spadec_save}
\alias{spadec_save}
\alias{spadec_load}
\title{Read and Write Model Files}
\description{
A \file{model.spadec} file opens in R, MATLAB, C, Rust and the \command{spadec} program, whichever
wrote it. It holds what new patients need, and no patient's name, data or features. To keep the
whole fit, use \code{\link{saveRDS}}.
}
\usage{
spadec_save(model, file)

spadec_load(file)
}
\arguments{
\item{model}{From \code{\link{spadec}} or \code{spadec_load}.}
\item{file}{A path. An existing file is replaced only once the new one is whole.
  \code{spadec_load} also takes the folder that the program's fit wrote.}
}
\details{
With nearly as many components as patients, components can resemble single patients' images, and the
file is not anonymous. The fit warns of this.
}
\value{
\code{spadec_load} gives a \code{spadec_model}, whose fields \code{\link{spadec}} lists.
\code{spadec_save} gives \code{model}, invisibly.
}
\examples{
fit <- spadec(phantoms$images, phantoms$masks, c(3, 3, 4), max_basis_size = 60)
file <- tempfile(fileext = ".spadec")
spadec_save(fit, file)
model <- spadec_load(file)
spadec_features(model, phantoms$images$P01, phantoms$masks$P01, c(3, 3, 4))[1:4]
unlink(file)
}
\keyword{file}
