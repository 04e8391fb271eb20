//! Image and mask files for the spadec program.
//!
//! Reads NIfTI, NRRD, MetaImage, PNG and TIFF, told apart by their content, and brings a mask on
//! to its image's grid in world coordinates. Writes NIfTI-1 and NRRD.
//!
//! ```no_run
//! let case = spadec_io::read_case("pet.nii.gz", "tumour.seg.nrrd", &Default::default())?;
//! assert_eq!(case.mask.len(), case.image.voxels.len());
//! # Ok::<(), spadec_io::Error>(())
//! ```
#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod case;
mod compression;
mod error;
mod format;
mod grid;
mod image;
mod limits;
mod mask;
mod payload;
mod reader;
mod sample;
mod spelled;
mod volume;
mod write;

pub use case::{Case, read_case, read_image};
pub use error::Error;
pub use image::{Image, Voxels};
pub use mask::MaskChoice;
pub use reader::{Loaded, PetConversion, Reader};
pub use write::{NiftiVoxel, encode_nifti, encode_nrrd, is_sheared};
