//! Patients as intensities at points.

mod cohort;
mod patient;

pub use cohort::Cohort;
pub(crate) use patient::{NEEDS_IMAGES, NO_LATTICE, Source, check_coordinates};
pub use patient::{Patient, Points, Samples};
