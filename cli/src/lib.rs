//! The inside of the `spadec` program. It is a library only so that tests and fuzzers can reach it, and none of
//! it is a stable interface.
#![doc(hidden)]
#![forbid(unsafe_code)]

pub mod console;
pub mod memory;
pub mod output;
pub mod parallel;
pub mod table;
