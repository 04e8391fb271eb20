//! From a patient to features, with or without the heap.

use crate::buffer::Span;
use crate::features::spadec_features;
use crate::guard::guard;
use crate::handle::{self, Handle, Place};
use crate::model::{spadec_model, view};
use crate::patient::spadec_patient;
use crate::status::{spadec_error, spadec_status};
use core::ffi::c_void;
use spadec::ModelView;

/// A workspace holds the handle of the features, and then the core's numbers.
fn bytes_needed(model: &ModelView<'_>) -> usize {
    spadec_features::BYTES + size_of::<f64>() * model.workspace_len()
}

/// A patient's features. The model aligns and resamples an image; points must be in its
/// coordinates. A patient of the fitted cohort gets exactly the features of the fit.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_extract(
    model: *const spadec_model,
    patient: *const spadec_patient,
    features: *mut *mut spadec_features,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let (model, patient) = (view(model)?, handle::get(patient)?);
        handle::give(features, || {
            patient.with(|patient| Ok(spadec_features::Owned(model.extract(patient)?)))
        })
    })
}

/// The workspace that spadec_model_extract_in needs, whatever the patient. It may differ between
/// versions of the library. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_workspace_bytes(model: *const spadec_model) -> usize {
    view(model).map_or(0, |model| bytes_needed(&model))
}

/// As spadec_model_extract, bit for bit, inside your workspace, which may be at any address and
/// hold anything. Each thread needs its own. The features lie in it and need no freeing. They last
/// until it is changed or passed here again, even to a call that fails. A mask's parts
/// are counted only if there are 24 bytes for each run of its voxels along x, and none can be
/// dropped: a model that keeps the largest part refuses a mask of several. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_extract_in(
    model: *const spadec_model,
    patient: *const spadec_patient,
    workspace: *mut c_void,
    workspace_bytes: usize,
    features: *mut *mut spadec_features,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let handles = [handle::span(model)?, handle::span(patient)?];
        let (model, patient) = (view(model)?, handle::get(patient)?);
        let place = Place::new(
            workspace.cast(),
            workspace_bytes,
            bytes_needed(&model),
            "workspace",
            features,
        )?;
        place.keep_apart(
            handles
                .into_iter()
                .chain(patient.spans())
                .chain([Span::of(model.as_bytes())]),
        )?;
        let len = (workspace_bytes - spadec_features::BYTES) / size_of::<f64>();
        let numbers = core::slice::from_raw_parts_mut(place.vacate(), len);
        let found = patient.with(|patient| Ok(model.extract_in(patient, numbers)?))?;
        place.give(spadec_features::InWorkspace(found));
        Ok(())
    })
}
