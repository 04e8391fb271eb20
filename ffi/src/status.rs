//! How a failure reaches C.

use crate::table::name_at;
use core::ffi::c_char;

/// SPADEC_OK or one of SPADEC_ERROR_*.
pub type spadec_status = i32;

/// Success.
pub const SPADEC_OK: spadec_status = 0;
/// A pointer, handle, length, code or option that can never be right.
pub const SPADEC_ERROR_INVALID_ARGUMENT: spadec_status = 1;
/// Images or points that cannot be used.
pub const SPADEC_ERROR_INVALID_DATA: spadec_status = 2;
/// Bytes that are not an intact model.
pub const SPADEC_ERROR_DAMAGED_MODEL: spadec_status = 3;
/// A model saved in a later format.
pub const SPADEC_ERROR_NEWER_MODEL: spadec_status = 4;
/// An output or a workspace that is too short.
pub const SPADEC_ERROR_BUFFER_TOO_SMALL: spadec_status = 5;
/// The work would exceed the memory budget.
pub const SPADEC_ERROR_OVER_BUDGET: spadec_status = 6;
/// The allocator refused a request.
pub const SPADEC_ERROR_OUT_OF_MEMORY: spadec_status = 7;
/// The progress callback asked to stop.
pub const SPADEC_ERROR_CANCELLED: spadec_status = 8;
/// A computation broke down on valid input.
pub const SPADEC_ERROR_NUMERICAL: spadec_status = 9;
/// A defect in spadec. The handles that the call took can still be freed.
pub const SPADEC_ERROR_INTERNAL: spadec_status = 10;
/// The system could not open, read or write a table or a model file.
pub const SPADEC_ERROR_FILE: spadec_status = 11;

/// Bytes that hold any message, warning or caution with its closing 0.
pub const SPADEC_TEXT_CAPACITY: usize = 512;

/// Why a call failed. It lies in your memory, needs no setting up or freeing, and will not grow.
#[repr(C)]
pub struct spadec_error {
    /// The position in the cohort of the patient at fault, or -1.
    pub patient: i64,
    /// The cause, in English, as UTF-8 with a closing 0.
    pub message: [c_char; SPADEC_TEXT_CAPACITY],
}

/// A fixed name such as "invalid_data", or "unknown". [no heap]
#[unsafe(no_mangle)]
pub extern "C" fn spadec_status_name(status: spadec_status) -> *const c_char {
    let names = [
        c"ok",
        c"invalid_argument",
        c"invalid_data",
        c"damaged_model",
        c"newer_model",
        c"buffer_too_small",
        c"over_budget",
        c"out_of_memory",
        c"cancelled",
        c"numerical",
        c"internal",
        c"file",
    ];
    name_at(&names, status)
}
