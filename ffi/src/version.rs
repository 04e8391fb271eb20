//! The version, at compile time and at run time.

use core::ffi::{CStr, c_char};

/// The version of this header. spadec_version_number gives that of the library.
pub const SPADEC_VERSION_MAJOR: u32 = 0;
pub const SPADEC_VERSION_MINOR: u32 = 1;
pub const SPADEC_VERSION_PATCH: u32 = 0;
pub const SPADEC_VERSION_NUMBER: u32 =
    SPADEC_VERSION_MAJOR * 10000 + SPADEC_VERSION_MINOR * 100 + SPADEC_VERSION_PATCH;

/// The library's version, such as "1.2.3". [no heap]
#[unsafe(no_mangle)]
pub extern "C" fn spadec_version() -> *const c_char {
    let text = concat!(env!("CARGO_PKG_VERSION"), "\0");
    CStr::from_bytes_until_nul(text.as_bytes())
        .unwrap_or_default()
        .as_ptr()
}

/// The library's SPADEC_VERSION_NUMBER. [no heap]
#[unsafe(no_mangle)]
pub extern "C" fn spadec_version_number() -> u32 {
    SPADEC_VERSION_NUMBER
}
