//! From files to patients, for every route of spadec.
//!
//! A [`Job`] checks, fits or extracts the patients of a [`Table`].
//!
//! Reads DICOM, NIfTI, NRRD, MetaImage, PNG and TIFF, told apart by their content, and brings a mask on
//! to its image's grid in world coordinates. Writes NIfTI-1 and NRRD.
//!
//! ```no_run
//! let case = spadec_io::read_case("pet.nii.gz", "tumour.seg.nrrd", &Default::default())?;
//! assert_eq!(case.mask.len(), case.image.voxels.len());
//! # Ok::<(), spadec_io::Error>(())
//! ```
#![deny(unsafe_code)]
#![warn(missing_docs)]

mod case;
mod compression;
#[cfg_attr(not(feature = "dicom"), path = "dicom/absent.rs")]
mod dicom;
mod error;
mod failure;
mod format;
mod grid;
mod image;
mod job;
mod limits;
mod mask;
mod model;
mod parallel;
mod payload;
mod reader;
mod sample;
mod sheet;
mod spelled;
mod table;
mod volume;
mod write;

pub use case::{Case, read_case, read_image};
#[cfg(feature = "dicom")]
pub use dicom::scan::{Export, ExportChoice, ExportRow, scan_export};
pub use error::Error;
pub use failure::Failure;
pub use image::{Image, Voxels};
pub use job::{
    Checked, Extracted, Job, Lend, Message, PatientError, Step, Visit, available_memory,
    read_patient,
};
pub use mask::MaskChoice;
pub use model::{MODEL_FILE, model_file, read_model, write_model};
pub use parallel::{in_parallel, thread_count};
pub use reader::{Loaded, PetConversion, Reader};
pub use sheet::{Cells, Sheet, SheetColumn};
pub use table::Table;
pub use write::{NiftiVoxel, encode_nifti, encode_nrrd, is_sheared};
