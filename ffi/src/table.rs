//! Things that C names by number.

use crate::failure::{Failure, Result};
use core::ffi::{CStr, c_char};

/// A named number that can be read from a `T`. Its code is its position in its table.
pub(crate) type Column<T> = (&'static CStr, fn(&T) -> f64);

fn at<T>(table: &[T], code: i32) -> Option<&T> {
    table.get(usize::try_from(code).ok()?)
}

/// The entry whose position is `code`, the argument called `name`.
pub(crate) fn decode<T: Copy>(table: &[T], code: i32, name: &'static str) -> Result<T> {
    at(table, code)
        .copied()
        .ok_or(Failure::argument(name, "is not one of its constants"))
}

pub(crate) fn name_at(names: &[&'static CStr], code: i32) -> *const c_char {
    at(names, code).unwrap_or(&c"unknown").as_ptr()
}

pub(crate) fn code_named(names: &[&'static CStr], name: &str) -> Option<i32> {
    let place = names.iter().position(|it| it.to_bytes() == name.as_bytes());
    place.map(|place| place as i32)
}

/// Null past the last column, so that a caller can list them.
pub(crate) fn column_name<T>(columns: &[Column<T>], code: i32) -> *const c_char {
    at(columns, code).map_or(core::ptr::null(), |(name, _)| name.as_ptr())
}
