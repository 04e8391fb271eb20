//! Patients as intensities at points.

mod cohort;
mod norms;
mod patient;

pub use cohort::Cohort;
pub use norms::Norms;
pub(crate) use patient::{NEEDS_IMAGES, NO_LATTICE, Ready, Source, check_coordinates};
pub use patient::{Patient, Points, Samples};
