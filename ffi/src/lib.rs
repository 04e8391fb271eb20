//! The C interface of spadec. include/spadec.h is generated from this crate, doc comments included.
//!
//! Every function has one safety contract, stated in cbindgen.toml: a pointer that is not null is
//! valid for the length given with it, and no other thread changes what it points to. All else that
//! can be wrong with an argument is checked, in `buffer` and `handle`.

#![no_std]
#![allow(
    non_camel_case_types,
    unsafe_op_in_unsafe_fn,
    clippy::missing_safety_doc
)]

#[cfg(feature = "std")]
extern crate std;

#[cfg(not(feature = "std"))]
mod bare;
mod buffer;
mod failure;
mod guard;
mod handle;
mod table;

// The header lists functions in the order of these modules, which blank lines keep from being sorted.
pub mod version;

pub mod status;

pub mod volume;

pub mod patient;

#[cfg(feature = "std")]
pub mod options;

#[cfg(feature = "std")]
pub mod settings;

#[cfg(feature = "std")]
pub mod progress;

#[cfg(feature = "std")]
pub mod cohort;

#[cfg(feature = "std")]
pub mod fit;

#[cfg(feature = "std")]
pub mod selection;

#[cfg(feature = "std")]
pub mod warning;

pub mod model;

pub mod extract;

pub mod features;

pub mod columns;

pub mod diagnostics;

#[cfg(feature = "std")]
pub mod predict;

#[cfg(feature = "std")]
pub mod basis;

#[cfg(feature = "std")]
pub mod grid;

#[cfg(feature = "std")]
pub mod samples;

#[cfg(feature = "files")]
pub mod files;

#[cfg(feature = "files")]
pub mod job;

#[cfg(feature = "files")]
pub mod job_results;
