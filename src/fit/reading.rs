//! The settings for files. The core opens none, but lists these with the others so that a route
//! has one set of options.

use alloc::string::String;

/// How the crate `spadec-io` reads images, masks and tables. Patients in memory ignore it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The label value or the name of the ROI, for rows that have none of their own.
    pub label: Option<String>,
    /// Takes a probability map's voxels at or above this value.
    pub mask_threshold: Option<f64>,
    /// Lets a mask on another grid be resampled.
    pub resample_mask: bool,
    /// Keeps DICOM PET in its own unit, instead of converting it to SUV.
    pub stored_values: bool,
    /// The code page of a table that is not Unicode.
    pub encoding: Option<String>,
    /// The decimal mark of a table. Default: detected.
    pub decimal: Option<Decimal>,
}

/// A decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decimal {
    /// As in 1.5.
    Point,
    /// As in 1,5.
    Comma,
}
