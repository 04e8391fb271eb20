//! Fitting, and its result.

use crate::basis::spadec_basis;
use crate::buffer::copy_out;
use crate::cohort::spadec_cohort;
use crate::failure::{Failure, Result};
use crate::features::spadec_features;
use crate::guard::guard;
use crate::handle::{self, Handle};
use crate::model::spadec_model;
use crate::options::spadec_options;
use crate::progress::with_fitter;
use crate::status::{spadec_error, spadec_status};
use spadec::Fit;
use std::{string::String, vec::Vec};

/// The result of a fit: a model, the cohort's features, and how the model was chosen.
pub struct spadec_fit {
    result: Fit,
    /// A fit from a table has the program's warnings, by name, in place of the core's own.
    pub(crate) table_warnings: Option<Vec<(&'static str, String)>>,
}

impl From<Fit> for spadec_fit {
    fn from(result: Fit) -> Self {
        Self {
            result,
            table_warnings: None,
        }
    }
}

impl Handle for spadec_fit {
    const NAME: &'static str = "fit";
}

pub(crate) unsafe fn result<'a>(fit: *const spadec_fit) -> Result<&'a Fit> {
    Ok(&handle::get(fit)?.result)
}

/// Fits a model to a cohort. This is the long call: the options set its threads, its memory budget
/// and its progress callback.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_fit_new(
    cohort: *const spadec_cohort,
    options: *const spadec_options,
    fit: *mut *mut spadec_fit,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let cohort = &handle::get(cohort)?.0;
        handle::give(fit, || {
            with_fitter(options, |fitter| fitter.fit(cohort)).map(Into::into)
        })
    })
}

/// As spadec_fit_new, with a basis made earlier. Its sites must be exactly the cohort's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_fit_new_with_basis(
    cohort: *const spadec_cohort,
    options: *const spadec_options,
    basis: *const spadec_basis,
    fit: *mut *mut spadec_fit,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let (cohort, basis) = (&handle::get(cohort)?.0, &handle::get(basis)?.0);
        handle::give(fit, || {
            with_fitter(options, |fitter| fitter.with_basis(basis).fit(cohort)).map(Into::into)
        })
    })
}

/// Frees the fit. Models and features taken from it stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_fit_free(fit: *mut spadec_fit) {
    handle::free(fit);
}

/// A copy of the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_fit_model(
    fit: *const spadec_fit,
    model: *mut *mut spadec_model,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        handle::give(model, || {
            spadec_model::copy_of(result(fit)?.model.as_bytes())
        })
    })
}

/// The number of patients.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_fit_patient_count(fit: *const spadec_fit) -> usize {
    result(fit).map_or(0, |fit| fit.features.len())
}

/// A copy of the features of the patient at `index` in the cohort.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_fit_features(
    fit: *const spadec_fit,
    index: usize,
    features: *mut *mut spadec_features,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let found = result(fit)?
            .features
            .get(index)
            .ok_or(Failure::past_the_end())?;
        handle::give(features, || Ok(spadec_features::Owned(found.try_clone()?)))
    })
}

/// The share of the variance within patients, pooled, that the predicted images explain.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_fit_variance_explained(fit: *const spadec_fit) -> f64 {
    result(fit).map_or(f64::NAN, |fit| fit.variance_explained)
}

/// Writes how many patients have each site: spadec_model_site_count numbers, in the order of
/// spadec_model_sites.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_fit_coverage(
    fit: *const spadec_fit,
    coverage: *mut u32,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        copy_out(&result(fit)?.coverage[..], coverage, capacity, "coverage")
    })
}
