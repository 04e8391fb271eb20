//! What to know about a fit that worked.

use crate::buffer::notice_out;
use crate::failure::Failure;
use crate::fit::spadec_fit;
use crate::guard::guard;
use crate::handle;
use crate::status::{spadec_error, spadec_status};
use crate::table::{code_named, name_at};
use core::ffi::{CStr, c_char};

/// The chosen basis size is the largest that was tried.
pub const SPADEC_WARNING_LARGEST_BASIS_SIZE: i32 = 1;
/// The basis has fewer functions than were asked for.
pub const SPADEC_WARNING_BASIS_CAPPED: i32 = 2;
/// A given basis size cuts through tied eigenvalues.
pub const SPADEC_WARNING_TIE_CUT: i32 = 3;
/// The number of components reached the cap.
pub const SPADEC_WARNING_COMPONENT_CAP: i32 = 4;
/// The solver stopped short.
pub const SPADEC_WARNING_NOT_CONVERGED: i32 = 5;
/// No component stands above the noise.
pub const SPADEC_WARNING_NO_COMPONENTS: i32 = 6;
/// There are nearly as many components as patients, so they can resemble single images.
pub const SPADEC_WARNING_NOT_ANONYMOUS: i32 = 7;
/// The model leaves practically no noise.
pub const SPADEC_WARNING_NO_NOISE: i32 = 8;
/// The sites lie in a plane or on a line.
pub const SPADEC_WARNING_LOWER_DIMENSION: i32 = 9;
/// Control points stood in for the sites.
pub const SPADEC_WARNING_CONTROL_POINTS: i32 = 10;
/// Some patients have a point more than once.
pub const SPADEC_WARNING_REPEATED_POINTS: i32 = 11;
/// Some intensities were NaN or infinite.
pub const SPADEC_WARNING_LEFT_OUT: i32 = 12;
/// The domain has too few sites for the whole scale profile.
pub const SPADEC_WARNING_SHORT_PROFILE: i32 = 13;
/// The model has over half as many parameters as there are observations.
pub const SPADEC_WARNING_OVERFITTED: i32 = 14;
/// Something about a table, its files or its patients, which the sentence names.
pub const SPADEC_WARNING_INPUT: i32 = 15;
/// The ROIs differ widely in size, which suits the lesion frame.
pub const SPADEC_WARNING_SIZES_DIFFER: i32 = 16;
/// Some patients have cautions, which their features give.
pub const SPADEC_WARNING_DOUBTFUL_PATIENTS: i32 = 17;

/// By code. But for the first and "input", these are the core's names.
const NAMES: &[&CStr] = &[
    c"unknown",
    c"largest_basis_size",
    c"basis_capped",
    c"tie_cut",
    c"component_cap",
    c"not_converged",
    c"no_components",
    c"not_anonymous",
    c"no_noise",
    c"lower_dimension",
    c"control_points",
    c"repeated_points",
    c"left_out",
    c"short_profile",
    c"overfitted",
    c"input",
    c"sizes_differ",
    c"doubtful_patients",
];

/// The number of warnings. Show them to the user.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_fit_warning_count(fit: *const spadec_fit) -> usize {
    let own = crate::fit::result(fit).map_or(0, |fit| fit.warnings.len());
    handle::get(fit).map_or(0, |fit| {
        fit.table_warnings.as_ref().map_or(own, |it| it.len())
    })
}

/// Writes a warning's SPADEC_WARNING_* and its sentence, for which SPADEC_TEXT_CAPACITY is enough.
/// `code` and `text` may each be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_fit_warning(
    fit: *const spadec_fit,
    index: usize,
    code: *mut i32,
    text: *mut c_char,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        if let Some(warnings) = &handle::get(fit)?.table_warnings {
            let (name, sentence) = warnings.get(index).ok_or(Failure::past_the_end())?;
            let number = code_named(NAMES, name).unwrap_or(SPADEC_WARNING_INPUT);
            return notice_out((number, sentence), code, text, capacity);
        }
        let warning = crate::fit::result(fit)?
            .warnings
            .get(index)
            .ok_or(Failure::past_the_end())?;
        let number = code_named(NAMES, warning.name()).unwrap_or(0);
        notice_out((number, warning), code, text, capacity)
    })
}

/// A fixed name such as "not_converged", or "unknown".
#[unsafe(no_mangle)]
pub extern "C" fn spadec_warning_name(code: i32) -> *const c_char {
    name_at(NAMES, code)
}
