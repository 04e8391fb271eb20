//! A fitted model: loading, saving and describing it.

use crate::buffer::{Output, Span, copy_out, input};
use crate::failure::Result;
use crate::guard::guard;
use crate::handle::{self, Handle, Place};
use crate::status::{spadec_error, spadec_status};
use core::ffi::c_void;
use spadec::ModelView;

/// The memory that spadec_model_view needs.
pub const SPADEC_MODEL_VIEW_BYTES: usize = 2048;
const _: () = assert!(spadec_model::BYTES <= SPADEC_MODEL_VIEW_BYTES);

/// A fitted model. It never changes, so many threads may use it at once.
#[allow(clippy::large_enum_variant)] // A box would need the heap.
pub enum spadec_model {
    #[cfg(feature = "std")]
    Owned(spadec::Model),
    /// The caller keeps the bytes alive.
    Viewed(ModelView<'static>),
}

impl Handle for spadec_model {
    const NAME: &'static str = "model";
}

#[cfg(feature = "std")]
impl spadec_model {
    pub(crate) fn copy_of(saved: &[u8]) -> Result<Self> {
        Ok(Self::Owned(spadec::Model::from_bytes(saved)?))
    }
}

pub(crate) unsafe fn view<'a>(model: *const spadec_model) -> Result<ModelView<'a>> {
    Ok(match handle::get(model)? {
        #[cfg(feature = "std")]
        spadec_model::Owned(model) => model.view(),
        spadec_model::Viewed(view) => *view,
    })
}

/// Checks and copies a saved model, which may lie at any address.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_load(
    saved: *const c_void,
    saved_bytes: usize,
    model: *mut *mut spadec_model,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        handle::give(model, || {
            spadec_model::copy_of(input(saved.cast(), saved_bytes, "saved")?)
        })
    })
}

/// Checks a saved model once and uses it where it lies, in flash for instance. The handle is made
/// inside SPADEC_MODEL_VIEW_BYTES of your memory. Both may be at any address, and must be left
/// alone as long as the handle is used. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_view(
    saved: *const c_void,
    saved_bytes: usize,
    memory: *mut c_void,
    memory_bytes: usize,
    model: *mut *mut spadec_model,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let saved: &[u8] = input(saved.cast(), saved_bytes, "saved")?;
        let place = Place::new(
            memory.cast(),
            memory_bytes,
            SPADEC_MODEL_VIEW_BYTES,
            "memory",
            model,
        )?;
        place.keep_apart([Span::of(saved)])?;
        place.give(spadec_model::Viewed(ModelView::new(saved)?));
        Ok(())
    })
}

/// Frees the model.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_free(model: *mut spadec_model) {
    handle::free(model);
}

/// The size of the saved form. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_saved_bytes(model: *const spadec_model) -> usize {
    view(model).map_or(0, |model| model.as_bytes().len())
}

/// Writes the saved form, spadec_model_saved_bytes long: the contents of a model.spadec file, which
/// every spadec reads on every machine. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_save(
    model: *const spadec_model,
    saved: *mut c_void,
    saved_bytes: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        copy_out(view(model)?.as_bytes(), saved.cast(), saved_bytes, "saved")
    })
}

/// The format version of the saved form. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_format_version(model: *const spadec_model) -> u64 {
    view(model).map_or(0, |model| model.format_version())
}

/// The checksum of the saved form, which identifies the model. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_hash(model: *const spadec_model) -> u64 {
    view(model).map_or(0, |model| model.hash())
}

/// d, the coordinates per point. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_dimension(model: *const spadec_model) -> usize {
    view(model).map_or(0, |model| model.dimension())
}

/// N, the size of the fitted cohort. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_patient_count(model: *const spadec_model) -> usize {
    view(model).map_or(0, |model| model.patients())
}

/// n, the number of sites in the domain; 0 in the lesion frame. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_site_count(model: *const spadec_model) -> usize {
    view(model).map_or(0, |model| model.site_count())
}

/// K, the chosen number of basis functions. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_basis_size(model: *const spadec_model) -> usize {
    view(model).map_or(0, |model| model.basis_size())
}

/// H, the number of components and of thetas, which may be 0. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_component_count(model: *const spadec_model) -> usize {
    view(model).map_or(0, |model| model.components())
}

/// The number of control points that stood in for the sites; 0 for the exact basis. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_control_point_count(model: *const spadec_model) -> usize {
    view(model).map_or(0, |model| model.control_points().unwrap_or(0))
}

/// sigma^2, the variance of the noise. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_noise_variance(model: *const spadec_model) -> f64 {
    view(model).map_or(f64::NAN, |model| model.noise_variance())
}

/// The outside weight of the fit. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_outside_weight(model: *const spadec_model) -> f64 {
    view(model).map_or(f64::NAN, |model| model.outside_weight())
}

/// New options with the settings that the model remembers, such as frame, window, spacing, align
/// and parts, to read by name. All others have their defaults.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_options(
    model: *const spadec_model,
    options: *mut *mut crate::options::spadec_options,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let settings = view(model)?.options();
        handle::give(options, || {
            Ok(crate::options::spadec_options {
                settings,
                watcher: None,
            })
        })
    })
}

/// 1 if the model was fitted to images, in either frame, and so can take them; else 0. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_takes_images(model: *const spadec_model) -> i32 {
    view(model).map_or(0, |model| model.takes_images().into())
}

/// 1 if the model has a lattice, as one of images in the world frame does; else 0. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_has_grid(model: *const spadec_model) -> i32 {
    view(model).map_or(0, |model| model.grid().is_some().into())
}

/// 1 if features come with a scale profile, else 0. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_has_scale_profile(model: *const spadec_model) -> i32 {
    view(model).map_or(0, |model| model.has_scale_profile().into())
}

/// Writes the variance of each component's weight, largest first: H numbers. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_eigenvalues(
    model: *const spadec_model,
    eigenvalues: *mut f64,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let model = view(model)?;
        let out = Output::new(eigenvalues, capacity, model.components(), "eigenvalues")?;
        out.keep_apart(Span::of(model.as_bytes()))?;
        out.fill(model.eigenvalues());
        Ok(())
    })
}

/// Writes the domain's sites, in lexicographic order: n points of d coordinates.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_sites(
    model: *const spadec_model,
    coordinates: *mut f64,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        copy_out(
            &view(model)?.sites()[..],
            coordinates,
            capacity,
            "coordinates",
        )
    })
}
