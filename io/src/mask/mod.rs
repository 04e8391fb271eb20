//! From a mask file to a region on the image's grid.
//!
//! The file is streamed and kept as one bit a voxel, whatever type it stores.

mod census;
mod choose;
mod memory;
mod place;
mod region;
mod segments;
mod union;

#[cfg(feature = "dicom")]
pub use choose::parse_label;
pub use place::{Frame, place};
pub use region::Region;
pub use union::split_union;

/// Which voxels of a mask file are the region of interest.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct MaskChoice {
    /// A label value, or the name of a 3D Slicer segment. A mask with one label needs none.
    /// Several, joined as in `2+4`, give their union.
    pub label: Option<String>,
    /// Takes the voxels at or above this value. A label comes first if the mask holds labels.
    pub threshold: Option<f64>,
    /// Lets a mask on another grid be resampled, and a region be cut at the image's edge.
    pub resample: bool,
}

pub const HOW_TO_LABEL: &str =
    "choose one with `label` or in the table's Label column, or join several with plus signs";
