\name{spadec_read}
\alias{spadec_read}
\title{Read an Image and Its Mask}
\description{
Reads one patient as the \command{spadec} program does, from any format that it knows, such as NIfTI,
NRRD, MetaImage or DICOM. To fit a cohort you need not read it yourself: give \code{\link{spadec}} a
table of the files, which takes far less memory.
}
\usage{spadec_read(image, mask, ...)}
\arguments{
\item{image, mask}{Their paths.}
\item{\dots}{Settings of the group \code{"Files"} in \code{\link{spadec_settings}}, such as
  \code{label = 2} or \code{mask_threshold = 0.5}.}
}
\value{
A \code{\link{spadec_scan}}. Its \code{image} has the file's slope and intercept applied, and its
\code{mask} is logical and lies on the image's grid. What was doubtful in the files is raised as
warnings of class \code{spadec_caution}.
}
\examples{
\dontrun{
scan <- spadec_read("pet.nii.gz", "labels.nii.gz", label = 2)
plot(scan)
spadec_features(spadec_load("model.spadec"), scan)
}
}
\keyword{file}
