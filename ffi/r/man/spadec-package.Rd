\name{spadec-package}
\alias{spadec-package}
\docType{package}
\title{Imaging Biomarkers by Spatial Process Decomposition}
\description{
Finds smooth spatial patterns, the \emph{components}, that a cohort's images share, although each
patient's region of interest (ROI) has its own shape. A patient's features are their mean intensity
and their weights \code{theta} on the components.

\code{vignette("spadec")} goes from scans to a survival model. This is research software and no
medical device.
}
\section{Functions}{
\tabular{ll}{
\code{\link{spadec_check}} \tab Read a table's files and list every problem.\cr
\code{\link{spadec}} \tab Fit a model to files, images, points or a matrix.\cr
\code{\link{spadec_settings}} \tab List the settings, and a model's columns.\cr
\code{\link{spadec_read}}, \code{\link{spadec_scan}} \tab One image with its mask, from files or
  from arrays.\cr
\code{\link{spadec_features}} \tab Features of fitted or new patients.\cr
\code{\link[=predict.spadec_model]{predict}} \tab Noise-free images, their standard errors and
  residuals.\cr
\code{\link[=plot.spadec_model]{plot}}, \code{\link[=summary.spadec_model]{summary}} \tab
  See the model.\cr
\code{\link{spadec_components}} \tab The components and the covariance function.\cr
\code{\link{spadec_save}} \tab Model files for the program, C and MATLAB.\cr
\code{\link{spadec_basis}} \tab The basis by itself.\cr
\code{\link{phantoms}} \tab Simulated tumours, and the way from images to a Cox model.
}
}
\section{Conditions}{
An error has the class \code{spadec_error} and one for its kind, such as
\code{spadec_invalid_argument}, \code{spadec_invalid_data}, \code{spadec_over_budget},
\code{spadec_damaged_model}, \code{spadec_newer_model} or \code{spadec_file}. If a patient is at
fault, the message and the field \code{patient} name them. If several are, one error lists them all.
R prints only the start of a long message, so the whole list is also in the field \code{problems}.

A warning about a fit or a table has the class \code{spadec_warning}. One about a patient has the
class \code{spadec_caution}, and one that says why a patient was passed over has the class
\code{spadec_problem}. Each has a fixed \code{code}, such as \code{"largest_basis_size"} or
\code{"outside_domain"}. A cause that more than five patients share is one message, whose field
\code{patient} names the first of them.
}
\references{
Tzeng, Zhu, Weisman, Bradshaw and Jeraj (2019), arXiv:1907.11767, for the method.

Tzeng and Huang (2018), \doi{10.1080/00401706.2017.1345701}, for the basis.
}
\keyword{package}
