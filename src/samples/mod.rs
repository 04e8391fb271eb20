//! Patients as intensities at points.

mod cohort;
mod patient;

pub use cohort::Cohort;
pub(crate) use patient::{
    NO_LATTICE, Origin, Source, check_coordinates, check_intensity, hash_sample,
};
pub use patient::{Patient, Points, Samples};
