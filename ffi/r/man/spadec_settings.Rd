\name{spadec_settings}
\alias{spadec_settings}
\alias{spadec_columns}
\title{The Settings, and a Model's Columns}
\description{
Both lists come from the library, so they are those of the \command{spadec} program. Its flag
\option{--mask-threshold} is the argument \code{mask_threshold} here.
}
\usage{
spadec_settings()

spadec_columns(model)
}
\arguments{
\item{model}{From \code{\link{spadec}} or \code{\link{spadec_load}}.}
}
\details{
Give a setting as \code{TRUE} or \code{FALSE}, as numbers, or as one string. \code{NULL} leaves it at
its default. A wrong name is an error that suggests a near one. Settings of the groups \code{"Files"}
and \code{"Tables"} say how files are read, and are refused for data in memory.
}
\value{
\code{spadec_settings} gives a data frame with each setting's \code{name}, \code{group}, \code{kind},
\code{default}, \code{choices} and \code{help}. Where \code{fixed_by_model} is true, the setting can
be given to a fit, but not with new patients.

\code{spadec_columns} gives a data frame with each column's \code{name}, \code{meaning} and
\code{role}, which is \code{"feature"}, \code{"diagnostic"} or \code{"standard_error"}.
}
\examples{
spadec_settings()[c("name", "kind", "choices")]

fit <- spadec(phantoms$images, phantoms$masks, c(3, 3, 4), frame = "lesion", window = "roi")
head(spadec_columns(fit))
}
\keyword{documentation}
