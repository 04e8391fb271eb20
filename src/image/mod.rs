//! Images with masks become samples on a lattice that the cohort shares.

mod cleaning;
mod grid;
mod loss;
mod outline;
mod parts;
mod placement;
mod resample;
mod roi;
mod tally;
mod tent;
mod vitals;
mod volume;

pub use cleaning::{Cleaning, Parts};
pub(crate) use grid::check_spacing;
pub use grid::{Alignment, Grid};
pub(crate) use loss::Loss;
pub use outline::Outline;
pub(crate) use placement::Placement;
pub(crate) use roi::{Intensities, Roi, Shape};
pub(crate) use tally::{Tally, is_usual_padding};
pub use vitals::Vitals;
pub(crate) use vitals::{check_intensity, hash_sample};
pub use volume::{Scan, Volume, Voxels};
