\name{plot.spadec_scan}
\alias{plot.spadec_scan}
\title{Draw a Scan with Its Outline}
\description{
Draws the image in grey, and the outline of its ROI in orange. A mask in the wrong place is seen
sooner than it is computed.
}
\usage{\method{plot}{spadec_scan}(x, ..., margin = NULL, limits = NULL)}
\arguments{
\item{x}{From \code{\link{spadec_read}} or \code{\link{spadec_scan}}.}
\item{\dots}{Must be empty.}
\item{margin}{How many millimetres to show around the ROI. By default that is half the ROI's width,
  and \code{Inf} shows the whole image.}
\item{limits}{The intensities that are drawn black and white. By default they take in nearly all
  that is shown.}
}
\details{
A 3-D scan is shown as the three slices that hold most of the ROI, each with its index in the array.
They are turned as radiologists view them, with the patient's right on the left. The letters mark
right, left, anterior, posterior, superior and inferior. An oblique scan is not resampled, so there
they give the nearest direction. A 2-D image has no such labels. Missing voxels are blue.
}
\value{\code{x}, invisibly.}
\examples{
plot(spadec_scan(phantoms$images$P01, phantoms$masks$P01, c(3, 3, 4)))
}
\keyword{hplot}
