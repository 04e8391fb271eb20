//! The model's functions, at points and on a patient's own grid.

use crate::buffer::{Output, input};
use crate::failure::Result;
use crate::features::{read, spadec_features};
use crate::guard::guard;
use crate::handle;
use crate::model::{spadec_model, view};
use crate::patient::{spadec_patient, spadec_patient_voxel_count};
use crate::status::{spadec_error, spadec_status};
use core::iter::repeat;

/// Room for predicted values and, if they are wanted, their variances.
fn outputs(
    values: *mut f64,
    variances: *mut f64,
    capacity: usize,
    len: usize,
) -> Result<[Output<f64>; 2]> {
    let values = Output::new(values, capacity, len, "values")?;
    let variances = Output::optional(variances, capacity, len, "variances")?;
    variances.keep_apart(values.span())?;
    Ok([values, variances])
}

/// The position of a voxel in a volume without gaps whose first index runs fastest.
fn position([i, j, k]: [usize; 3], shape: [usize; 3]) -> usize {
    i + shape[0] * (j + shape[1] * k)
}

/// Writes the noise-free image of the patient with these features, and its variance, at points in
/// the model's coordinates: one number per point in each. `variances` may be NULL. `capacity` holds
/// for both. A point that is no site costs time in proportion to the size of the domain.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_predict(
    model: *const spadec_model,
    features: *const spadec_features,
    coordinates: *const f64,
    coordinates_len: usize,
    values: *mut f64,
    variances: *mut f64,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let (model, coordinates) = (
            view(model)?,
            input(coordinates, coordinates_len, "coordinates")?,
        );
        let [values, variances] = outputs(
            values,
            variances,
            capacity,
            coordinates_len / model.dimension(),
        )?;
        let prediction = read!(features => model.predict(features, coordinates))??;
        values.fill(prediction.values);
        variances.fill(prediction.variances);
        Ok(())
    })
}

/// Extracts from an image, and writes its noise-free image and the variance on its own grid. Each
/// has the image's shape, with i running fastest and no gaps whatever the image's strides, and NaN
/// outside the ROI and at voxels left out. `variances` may be NULL. `capacity` holds for both.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_predict_volume(
    model: *const spadec_model,
    patient: *const spadec_patient,
    values: *mut f64,
    variances: *mut f64,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let (model, scan) = (view(model)?, handle::get(patient)?.scan()?);
        let outputs = outputs(
            values,
            variances,
            capacity,
            spadec_patient_voxel_count(patient),
        )?;
        let voxels = model.locate(&scan)?;
        let prediction = model.predict(&model.extract(&scan)?, &voxels.coordinates)?;
        for (output, numbers) in outputs
            .iter()
            .zip([prediction.values, prediction.variances])
        {
            output.fill(repeat(f64::NAN));
            for (&index, number) in voxels.indices.iter().zip(numbers) {
                output.set(position(index, scan.shape()), number);
            }
        }
        Ok(())
    })
}

/// Finds where an image's ROI voxels with a finite intensity lie once the model has aligned it.
/// Writes their number to `count`, their i j k to `indices` (3 * count numbers) and their centres
/// in the model's coordinates to `coordinates` (d * count numbers). Each of the three may be NULL,
/// so a first call can ask for the count alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_locate(
    model: *const spadec_model,
    patient: *const spadec_patient,
    count: *mut usize,
    indices: *mut usize,
    indices_capacity: usize,
    coordinates: *mut f64,
    coordinates_capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let voxels = view(model)?.locate(&handle::get(patient)?.scan()?)?;
        let count = Output::optional(count, 1, 1, "count")?;
        let indices = Output::optional(
            indices,
            indices_capacity,
            3 * voxels.indices.len(),
            "indices",
        )?;
        let coordinates = Output::optional(
            coordinates,
            coordinates_capacity,
            voxels.coordinates.len(),
            "coordinates",
        )?;
        indices.keep_apart(coordinates.span())?;
        count.set(0, voxels.indices.len());
        indices.fill(voxels.indices.into_iter().flatten());
        coordinates.fill(voxels.coordinates);
        Ok(())
    })
}

/// Writes every component function at each point: H numbers for the first point, then H for the
/// second, and so on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_components(
    model: *const spadec_model,
    coordinates: *const f64,
    coordinates_len: usize,
    values: *mut f64,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let (model, coordinates) = (
            view(model)?,
            input(coordinates, coordinates_len, "coordinates")?,
        );
        let len = model
            .components()
            .saturating_mul(coordinates_len / model.dimension());
        Output::new(values, capacity, len, "values")?.fill(model.components_at(coordinates)?);
        Ok(())
    })
}

/// Writes the covariance of the noise-free image between two lists of points. With p points in
/// `first`, the entry for its point a and point b of `second` is `values[a + p * b]`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_covariance(
    model: *const spadec_model,
    first: *const f64,
    first_len: usize,
    second: *const f64,
    second_len: usize,
    values: *mut f64,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let (first, second) = (
            input(first, first_len, "first")?,
            input(second, second_len, "second")?,
        );
        let model = view(model)?;
        let len = (first_len / model.dimension()).saturating_mul(second_len / model.dimension());
        Output::new(values, capacity, len, "values")?.fill(model.covariance(first, second)?);
        Ok(())
    })
}
