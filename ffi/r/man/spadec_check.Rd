\name{spadec_check}
\alias{spadec_check}
\title{Check a Cohort Before a Fit}
\description{
Reads every file of a table and reports all that is wrong or doubtful, without fitting anything.
Ctrl-C stops it.
}
\usage{spadec_check(x, ..., progress = FALSE)}
\arguments{
\item{x}{The path of a cohort table or a point table, or a data frame with the columns \code{Image}
  and \code{Mask}. See \code{\link{spadec}}.}
\item{\dots}{The \link[=spadec_settings]{settings} that you mean to fit with.}
\item{progress}{As for \code{\link{spadec}}.}
}
\value{
A data frame with the columns of the program's check, and a row for each patient who could be read.

A bad patient is no error here. Each reason why patients cannot be used is raised as a warning of
class \code{spadec_problem}, and is kept in the attribute \code{problems}, which is empty if the
cohort can be fitted. The other warnings are kept in the attribute \code{warnings}.
}
\examples{
cohort <- data.frame(patient = "P1", Image = "absent.nii", Mask = "absent-mask.nii")
checked <- suppressWarnings(spadec_check(cohort))
attr(checked, "problems")
}
\keyword{file}
