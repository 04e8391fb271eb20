//! An image as the model sees it: aligned and resampled.

use crate::buffer::copy_out;
use crate::failure::{Failure, Result};
use crate::grid::spadec_grid;
use crate::guard::guard;
use crate::handle;
use crate::patient::spadec_patient;
use crate::status::{spadec_error, spadec_status};
use spadec::Samples;

unsafe fn samples<'a>(patient: *const spadec_patient) -> Result<&'a Samples> {
    match handle::get(patient)? {
        spadec_patient::Samples(samples) => Ok(samples),
        _ => Err(Failure::argument(
            "patient",
            "does not come from spadec_patient_resample",
        )),
    }
}

/// Aligns and resamples an image on `grid`. The new patient owns its samples, and stands in for the
/// image in spadec_cohort_add and in extraction. Many threads can thus prepare one cohort.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_patient_resample(
    patient: *const spadec_patient,
    grid: *const spadec_grid,
    resampled: *mut *mut spadec_patient,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let (scan, grid) = (handle::get(patient)?.scan()?, &handle::get(grid)?.0);
        handle::give(resampled, || {
            Ok(spadec_patient::Samples(Samples::from_scan(&scan, grid)?))
        })
    })
}

/// The number of sites of a resampled patient; 0 for any other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_patient_sample_count(patient: *const spadec_patient) -> usize {
    samples(patient).map_or(0, |samples| samples.values().len())
}

/// Writes a resampled patient's sites: spadec_patient_sample_count points of spadec_grid_dimension
/// coordinates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_patient_sample_coordinates(
    patient: *const spadec_patient,
    coordinates: *mut f64,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        copy_out(
            samples(patient)?.coordinates(),
            coordinates,
            capacity,
            "coordinates",
        )
    })
}

/// Writes the intensity at each of those sites.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_patient_sample_values(
    patient: *const spadec_patient,
    values: *mut f64,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        copy_out(samples(patient)?.values(), values, capacity, "values")
    })
}
