//! What to know about a fit that worked.

use crate::buffer::notice_out;
use crate::failure::Failure;
use crate::fit::{result, spadec_fit};
use crate::guard::guard;
use crate::status::{spadec_error, spadec_status};
use crate::table::name_at;
use core::ffi::c_char;
use spadec::Warning;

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

fn code_of(warning: &Warning) -> i32 {
    match warning {
        Warning::LargestBasisSize(_) => SPADEC_WARNING_LARGEST_BASIS_SIZE,
        Warning::BasisCapped(_) => SPADEC_WARNING_BASIS_CAPPED,
        Warning::TieCut(_) => SPADEC_WARNING_TIE_CUT,
        Warning::ComponentCap(_) => SPADEC_WARNING_COMPONENT_CAP,
        Warning::NotConverged(_) => SPADEC_WARNING_NOT_CONVERGED,
        Warning::NoComponents => SPADEC_WARNING_NO_COMPONENTS,
        Warning::NotAnonymous => SPADEC_WARNING_NOT_ANONYMOUS,
        Warning::NoNoise => SPADEC_WARNING_NO_NOISE,
        Warning::LowerDimension(_) => SPADEC_WARNING_LOWER_DIMENSION,
        Warning::ControlPoints(_) => SPADEC_WARNING_CONTROL_POINTS,
        Warning::RepeatedPoints(_) => SPADEC_WARNING_REPEATED_POINTS,
        Warning::LeftOut(_) => SPADEC_WARNING_LEFT_OUT,
        Warning::ShortProfile(_) => SPADEC_WARNING_SHORT_PROFILE,
        Warning::Overfitted => SPADEC_WARNING_OVERFITTED,
        _ => 0,
    }
}

/// The number of warnings. Show them to the user.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_fit_warning_count(fit: *const spadec_fit) -> usize {
    result(fit).map_or(0, |fit| fit.warnings.len())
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
        let warning = result(fit)?
            .warnings
            .get(index)
            .ok_or(Failure::past_the_end())?;
        notice_out((code_of(warning), warning), code, text, capacity)
    })
}

/// A fixed name such as "not_converged", or "unknown".
#[unsafe(no_mangle)]
pub extern "C" fn spadec_warning_name(code: i32) -> *const c_char {
    let names = [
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
    ];
    name_at(&names, code)
}
