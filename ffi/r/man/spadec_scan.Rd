\name{spadec_scan}
\alias{spadec_scan}
\alias{print.spadec_scan}
\title{An Image, Its Mask and Their Place in the World}
\description{One patient for \code{\link{spadec}}, \code{\link{spadec_features}} or \code{predict}.}
\usage{
spadec_scan(image, mask, voxel_size = NULL, ..., origin = NULL,
            voxel_to_world = NULL, label = NULL, world = "LPS")
}
\arguments{
\item{image}{A 2-D or 3-D array: double, integer, logical or raw. Voxels of the ROI that are
  \code{NA}, \code{NaN} or infinite are left out and counted. It may also be an image of
  \pkg{RNifti} or \pkg{oro.nifti}; see \sQuote{NIfTI images}.}
\item{mask}{An array of the same shape. The ROI is where it is neither 0 (\code{FALSE}) nor
  \code{NA}. A mask with several other values needs a \code{label}. For an image that is \code{NA}
  outside its ROI, give \code{!is.na(image)}.}
\item{voxel_size}{Millimetres from one voxel to the next along each index, or one number for all.}
\item{\dots}{Must be empty.}
\item{origin}{With \code{voxel_size}: the world position of the centre of the first voxel; 0 by
  default. It matters only with \code{align = "none"}.}
\item{voxel_to_world}{Instead of those two: a 4 by 4 or 3 by 4 matrix. See \sQuote{Geometry}.}
\item{label}{The ROI is only where the mask has this value.}
\item{world}{\code{"LPS"}, or \code{"RAS"} if the geometry that you give is in NIfTI's convention.}
}
\section{Geometry}{
The world is in LPS millimetres, as in DICOM: x grows to the patient's left, y to the back and z to
the head. The matrix counts voxels \strong{from 0}, as image files do, so the centre of
\code{image[i, j, k]} is at
\preformatted{voxel_to_world \%*\% c(i - 1, j - 1, k - 1, 1)}
A NIfTI file's matrix also counts from 0 but is RAS: give it with \code{world = "RAS"}.

With \code{voxel_size}, the first index runs along x, the second along y and the third along z:
\code{image[i, j, k]} is at \code{origin + voxel_size * c(i - 1, j - 1, k - 1)}. That suits patients
whose arrays are all stored the same way round. If they are not, or if a model is shared with the
\command{spadec} program, give the matrix: mirroring a patient changes their thetas.
}
\section{NIfTI images}{
An image of the class \code{niftiImage} or \code{nifti} brings its own geometry, unless you give one.
As for a file, that is the sform, else the qform, else the voxel size along LPS axes, with a warning.
The turn that \code{oro.nifti::readNIfTI} gives the voxels is allowed for. The mask may be a plain
array. If it has a header too, that must put it in the same place as the image.
}
\value{A list of class \code{spadec_scan}, whose \code{voxel_to_world} is in LPS.}
\seealso{\code{\link{spadec_read}} for files, and \code{\link{plot.spadec_scan}}.}
\examples{
image <- phantoms$images$P01
mask <- phantoms$masks$P01
spadec_scan(image, mask, voxel_size = c(3, 3, 4))

# The same patient, stored with the first index reversed
reversed <- rbind(c(-3, 0, 0, 39), c(0, 3, 0, 0), c(0, 0, 4, 0))
spadec_scan(image[14:1, , ], mask[14:1, , ], voxel_to_world = reversed)
}
\keyword{spatial}
