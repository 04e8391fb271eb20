//! What a model says about one patient.

use crate::buffer::copy_out;
use crate::failure::Failure;
use crate::guard::guard;
use crate::handle::Handle;
use crate::status::{spadec_error, spadec_status};
use spadec::{Features, SCALE_PROFILE_SIZES};

/// The numbers in a scale profile.
pub const SPADEC_SCALE_PROFILE_LEN: usize = 5;
const _: () = assert!(SPADEC_SCALE_PROFILE_LEN == SCALE_PROFILE_SIZES.len());

/// One patient's features, with their uncertainty and diagnostics.
pub enum spadec_features {
    #[cfg(feature = "std")]
    Owned(Features),
    InWorkspace(Features<&'static [f64]>),
}

impl Handle for spadec_features {
    const NAME: &'static str = "features";
}

/// Evaluates `$body` with the handle `$features` rebound to the core's features, of either kind.
macro_rules! read {
    ($features:ident => $body:expr) => {
        $crate::handle::get($features).map(|features| match features {
            #[cfg(feature = "std")]
            spadec_features::Owned($features) => $body,
            spadec_features::InWorkspace($features) => $body,
        })
    };
}
pub(crate) use read;

/// Frees the features.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_features_free(features: *mut spadec_features) {
    crate::handle::free(features);
}

/// The mean intensity over the patient's sites. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_features_mean(features: *const spadec_features) -> f64 {
    read!(features => features.mean()).unwrap_or(f64::NAN)
}

/// H, the number of thetas. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_features_component_count(
    features: *const spadec_features,
) -> usize {
    read!(features => features.theta().len()).unwrap_or(0)
}

/// Writes the weight on each component: H numbers. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_features_theta(
    features: *const spadec_features,
    theta: *mut f64,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        copy_out(
            read!(features => features.theta())?,
            theta,
            capacity,
            "theta",
        )
    })
}

/// Writes the posterior standard deviation of each theta: H numbers. They assume independent noise,
/// and are too small where neighbouring sites share noise. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_features_standard_errors(
    features: *const spadec_features,
    values: *mut f64,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        copy_out(
            read!(features => features.standard_errors())?,
            values,
            capacity,
            "values",
        )
    })
}

/// Writes the posterior covariance of the thetas: a symmetric matrix of H x H. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_features_covariance(
    features: *const spadec_features,
    values: *mut f64,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        copy_out(
            read!(features => features.covariance())?,
            values,
            capacity,
            "values",
        )
    })
}

/// Writes SPADEC_SCALE_PROFILE_LEN numbers: the log of the root-mean-square residual after this
/// patient alone is fitted with spadec_scale_profile_size functions. It fails unless
/// spadec_model_has_scale_profile. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_features_scale_profile(
    features: *const spadec_features,
    values: *mut f64,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let absent = Failure::argument("features", "come from a model without a scale profile");
        let profile = read!(features => features.scale_profile())?.ok_or(absent)?;
        copy_out(&profile[..], values, capacity, "values")
    })
}

/// The basis functions behind an entry of the scale profile: 1, 4, 16, 64, 256, then 0. [no heap]
#[unsafe(no_mangle)]
pub extern "C" fn spadec_scale_profile_size(index: usize) -> usize {
    SCALE_PROFILE_SIZES.get(index).copied().unwrap_or(0)
}
