//! Images with masks become samples on a lattice that the cohort shares.

mod grid;
mod outline;
mod placement;
mod resample;
mod roi;
mod tent;
mod volume;

pub(crate) use grid::check_spacing;
pub use grid::{Alignment, Grid};
pub use outline::Outline;
pub(crate) use placement::Placement;
pub(crate) use roi::{Intensities, Roi, Shape};
pub use volume::{Scan, Volume, Voxels};
