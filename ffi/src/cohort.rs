//! The patients of a fit.

use crate::failure::Failure;
use crate::grid::spadec_grid;
use crate::guard::guard;
use crate::handle::{self, Handle};
use crate::options::spadec_options;
use crate::patient::spadec_patient;
use crate::status::{spadec_error, spadec_status};
use spadec::{Cohort, Patient};

/// Patients to fit a model to: all images, or all points. It keeps a copy of what it needs.
pub struct spadec_cohort(pub(crate) Cohort);

impl Handle for spadec_cohort {
    const NAME: &'static str = "cohort";
}

/// An empty cohort. It keeps the ROI voxels of images until a fit chooses the lattice.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_cohort_new(
    cohort: *mut *mut spadec_cohort,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        handle::give(cohort, || Ok(spadec_cohort(Cohort::new())))
    })
}

/// An empty cohort for a fit with these options. It applies their settings for voxels, such as
/// parts, and keeps only what their frame needs: in the lesion frame, 9 kB of a patient.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_cohort_new_for(
    options: *const spadec_options,
    cohort: *mut *mut spadec_cohort,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let settings = spadec_options::or_default(options)?.settings;
        settings.check()?;
        handle::give(cohort, || Ok(spadec_cohort(Cohort::for_options(&settings))))
    })
}

/// An empty cohort that resamples each image at once on `grid`, and keeps only the result. The
/// spacing and alignment of the options then play no part.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_cohort_new_on_grid(
    grid: *const spadec_grid,
    cohort: *mut *mut spadec_cohort,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        handle::give(cohort, || {
            Ok(spadec_cohort(Cohort::on_grid(handle::get(grid)?.0)))
        })
    })
}

/// Frees the cohort.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_cohort_free(cohort: *mut spadec_cohort) {
    handle::free(cohort);
}

/// Adds a patient, whose arrays are not needed afterwards. One that is refused is not added.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_cohort_add(
    cohort: *mut spadec_cohort,
    patient: *const spadec_patient,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let (patient, cohort) = (handle::get(patient)?, &mut handle::get_mut(cohort)?.0);
        let added = patient.with(|patient| match patient {
            Patient::Scan(scan) => Ok(cohort.add_scan(scan)?),
            Patient::Points(points) => Ok(cohort.add_points(points)?),
            Patient::Samples(samples) => Ok(cohort.add_samples(samples.try_clone()?)?),
            _ => Err(Failure::argument(
                "patient",
                "has a form that no cohort takes",
            )),
        });
        added.map_err(|failure| failure.of_patient(cohort.len()))
    })
}

/// Says that the patients at two indices are lesions of one person, which cross-validation keeps
/// together.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_cohort_join(
    cohort: *mut spadec_cohort,
    first: usize,
    second: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        Ok(handle::get_mut(cohort)?.0.join(first, second)?)
    })
}

/// The number of patients added.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_cohort_patient_count(cohort: *const spadec_cohort) -> usize {
    handle::get(cohort).map_or(0, |cohort| cohort.0.len())
}
