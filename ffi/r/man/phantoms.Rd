\name{phantoms}
\alias{phantoms}
\docType{data}
\title{Simulated Tumours with Survival Times}
\description{
80 simulated patients. Each tumour is an ellipsoid of its own size, with a hot or cold core and a
slope from right to left, under independent noise. A colder core raises the hazard.
}
\usage{phantoms}
\format{
A list:
\describe{
\item{images, masks}{Lists of arrays of 14 by 14 by 10 voxels, named by patient.}
\item{voxel_size}{\code{c(3, 3, 4)}, in millimetres.}
\item{outcomes}{A data frame: \code{patient}, \code{months} of follow-up, and \code{died}.}
\item{truth}{A data frame: \code{patient}, and the \code{core}, \code{slope} and \code{level} that
  made the image.}
}
}
\examples{
# From images to a Cox model. Both are fitted to 55 patients and tried on 25 others.
train <- 1:55
fit <- spadec(phantoms$images[train], phantoms$masks[train], phantoms$voxel_size,
              max_basis_size = 60)
plot(fit, components = 1:2)

if (requireNamespace("survival", quietly = TRUE)) {
  known <- merge(spadec_features(fit), phantoms$outcomes, by = "patient")
  cox <- survival::coxph(
    survival::Surv(months, died) ~ mean + scale(theta_1) + scale(theta_2),
    data = known
  )
  print(cox)

  new <- spadec_features(fit, phantoms$images[-train], phantoms$masks[-train],
                         phantoms$voxel_size)
  new <- merge(new, phantoms$outcomes, by = "patient")
  print(survival::concordance(cox, newdata = new))
}
}
\keyword{datasets}
