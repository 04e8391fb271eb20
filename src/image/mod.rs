//! Images with masks become samples on a lattice that the cohort shares.

mod grid;
mod origin;
mod outline;
mod placement;
mod resample;
mod roi;
mod tent;
mod volume;

pub(crate) use grid::check_spacing;
pub use grid::{Alignment, Grid};
pub(crate) use origin::{Origin, check_intensity, hash_sample};
pub use outline::Outline;
pub(crate) use placement::Placement;
pub(crate) use roi::{Intensities, Roi, Shape};
pub use volume::{Scan, Volume, Voxels};
