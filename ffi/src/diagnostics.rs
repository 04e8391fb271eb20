//! What features were made from, and how well the model suits their patient.

use crate::buffer::{Output, notice_out};
use crate::failure::{Failure, Result};
use crate::features::{read, spadec_features};
use crate::guard::guard;
use crate::status::{spadec_error, spadec_status};
use crate::table::{Column, code_named, column_name, decode, name_at};
use core::ffi::{CStr, c_char};
use spadec::Diagnostics;

/// The lattice sites or points used.
pub const SPADEC_DIAGNOSTIC_SITES: i32 = 0;
/// The ROI's voxels, or the points, that have a finite intensity.
pub const SPADEC_DIAGNOSTIC_VOXELS: i32 = 1;
/// Those that are NaN or infinite.
pub const SPADEC_DIAGNOSTIC_LEFT_OUT: i32 = 2;
/// The share of the sites that lie outside the model's domain, where it extrapolates.
pub const SPADEC_DIAGNOSTIC_OUTSIDE_SHARE: i32 = 3;
/// The standard deviation of the intensities.
pub const SPADEC_DIAGNOSTIC_STANDARD_DEVIATION: i32 = 4;
/// The root-mean-square difference between the intensities and the predicted image.
pub const SPADEC_DIAGNOSTIC_RESIDUAL: i32 = 5;
/// The share of the patient's variance that the predicted image explains.
pub const SPADEC_DIAGNOSTIC_R_SQUARED: i32 = 6;
/// 1 if the intensities are over ten times larger or smaller than any in the cohort, else 0.
pub const SPADEC_DIAGNOSTIC_UNFAMILIAR_SCALE: i32 = 7;

const DIAGNOSTICS: [Column<Diagnostics>; 8] = [
    (c"sites", |found| found.sites as f64),
    (c"voxels", |found| found.voxels as f64),
    (c"left_out", |found| found.left_out as f64),
    (c"outside_share", |found| found.outside_share),
    (c"standard_deviation", |found| found.standard_deviation),
    (c"residual", |found| found.residual),
    (c"r_squared", |found| found.r_squared),
    (c"unfamiliar_scale", |found| {
        f64::from(found.unfamiliar_scale)
    }),
];

/// Over a fifth of the ROI lies outside the model's domain.
pub const SPADEC_CAUTION_OUTSIDE_DOMAIN: i32 = 1;
/// The intensities seem to have another unit than the cohort's.
pub const SPADEC_CAUTION_UNFAMILIAR_SCALE: i32 = 2;
/// The image's edge or missing voxels cut off much of the lesion frame's window.
pub const SPADEC_CAUTION_WINDOW_CUT: i32 = 3;
/// The image is blank outside its mask, and the window takes that in.
pub const SPADEC_CAUTION_BLANK_SURROUNDINGS: i32 = 4;
/// The intensities are far from the cohort's median.
pub const SPADEC_CAUTION_ODD_SCALE: i32 = 5;
/// The ROI's volume is far from the cohort's median.
pub const SPADEC_CAUTION_ODD_SIZE: i32 = 6;
/// The voxel size is far from the cohort's median.
pub const SPADEC_CAUTION_ODD_VOXEL_SIZE: i32 = 7;
/// The ROI or its window seems to hold padding.
pub const SPADEC_CAUTION_PADDING: i32 = 8;
/// The mask has separate parts that are large or far apart.
pub const SPADEC_CAUTION_SEVERAL_PARTS: i32 = 9;
/// The mask seems to be inverted.
pub const SPADEC_CAUTION_INVERTED_MASK: i32 = 10;
/// Much of the ROI falls between the lattice's sites.
pub const SPADEC_CAUTION_LOST_PARTS: i32 = 11;

/// By code. But for the first, these are the core's names.
const CAUTIONS: &[&CStr] = &[
    c"unknown",
    c"outside_domain",
    c"unfamiliar_scale",
    c"window_cut",
    c"blank_surroundings",
    c"odd_scale",
    c"odd_size",
    c"odd_voxel_size",
    c"padding",
    c"several_parts",
    c"inverted_mask",
    c"lost_parts",
];

unsafe fn diagnostics(features: *const spadec_features) -> Result<Diagnostics> {
    read!(features => *features.diagnostics())
}

/// Writes the one number that `diagnostic`, one of SPADEC_DIAGNOSTIC_*, names. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_features_diagnostic(
    features: *const spadec_features,
    diagnostic: i32,
    value: *mut f64,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let (_, read) = decode(&DIAGNOSTICS, diagnostic, "diagnostic")?;
        Output::single(value, "value")?.set(0, read(&diagnostics(features)?));
        Ok(())
    })
}

/// A fixed name such as "outside_share". Diagnostics count up from 0, and the name is NULL past the
/// last. [no heap]
#[unsafe(no_mangle)]
pub extern "C" fn spadec_diagnostic_name(diagnostic: i32) -> *const c_char {
    column_name(&DIAGNOSTICS, diagnostic)
}

/// A hash of the ROI's intensities and their places in it. Storage order and voxels outside the ROI
/// do not affect it. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_features_data_hash(features: *const spadec_features) -> u64 {
    diagnostics(features).map_or(0, |found| found.data_hash)
}

/// The spadec_model_hash of the model that gave the features. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_features_model_hash(features: *const spadec_features) -> u64 {
    diagnostics(features).map_or(0, |found| found.model_hash)
}

/// The number of reasons to doubt this patient, or that the model suits it. Show them. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_features_caution_count(features: *const spadec_features) -> usize {
    diagnostics(features).map_or(0, |found| found.cautions().count())
}

/// Writes a caution's SPADEC_CAUTION_* and its sentence, for which SPADEC_TEXT_CAPACITY is enough.
/// `code` and `text` may each be NULL. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_features_caution(
    features: *const spadec_features,
    index: usize,
    code: *mut i32,
    text: *mut c_char,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let caution = diagnostics(features)?
            .cautions()
            .nth(index)
            .ok_or(Failure::past_the_end())?;
        let number = code_named(CAUTIONS, caution.name()).unwrap_or(0);
        notice_out((number, &caution), code, text, capacity)
    })
}

/// A fixed name such as "outside_domain", or "unknown". [no heap]
#[unsafe(no_mangle)]
pub extern "C" fn spadec_caution_name(code: i32) -> *const c_char {
    name_at(CAUTIONS, code)
}
