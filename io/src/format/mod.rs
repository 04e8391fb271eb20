//! Tells formats apart by their content.

mod fields;
mod foreign;
mod itk;
mod metaimage;
pub mod nifti;
mod nrrd;
#[cfg(test)]
mod other_writers;
mod paths;
mod picture;
mod series;

pub use foreign::is_dicom;

use crate::compression::{self, Compression};
use crate::error::{Result, bail};
use crate::volume::Volume;
use std::io::{BufRead, Read};
use std::path::Path;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Image,
    Mask,
}

/// Whether a path is for the DICOM reader, as every folder is.
pub fn is_for_dicom(path: &Path) -> bool {
    let is_of_pair = || paths::sibling(path, "img", "hdr").is_some_and(|header| header.is_file());
    path.is_dir()
        || read_start(path).is_ok_and(|(start, compression)| {
            compression == Compression::None
                && is_dicom(&start)
                && !nifti::recognises(&start)
                && !is_of_pair()
        })
}

/// Reads the header of a file that is not DICOM.
pub fn open(path: &Path, role: Role) -> Result<Volume> {
    let (start, compression) = read_start(path)?;
    // The voxels of a pair could look like anything, so here alone the name decides.
    if let Some(header) = paths::sibling(path, "img", "hdr").filter(|header| header.is_file()) {
        let (start, compression) = read_start(&header)?;
        let mut volume = nifti::open(&header, &start, compression, Some(path))?;
        volume.header_file = Some(header);
        return Ok(volume);
    }
    if start.is_empty() {
        bail!("the file is empty");
    } else if nifti::recognises(&start) {
        nifti::open(path, &start, compression, None)
    } else if compression != Compression::None {
        Err(foreign::explain_file(path, &start, compression))
    } else if nrrd::recognises(&start) {
        nrrd::open(path)
    } else if picture::png::recognises(&start) {
        picture::png::open(path, role)
    } else if picture::tiff::recognises(&start) {
        picture::tiff::open(path, role)
    } else if metaimage::recognises(&start) {
        metaimage::open(path)
    } else {
        Err(foreign::explain_file(path, &start, compression))
    }
}

/// The first bytes of a file, decompressed if the whole file is compressed.
fn read_start(path: &Path) -> Result<(Vec<u8>, Compression)> {
    let (mut file, _) = compression::open(path)?;
    let compression = Compression::of_file(file.fill_buf()?);
    let mut start = Vec::new();
    (compression.decoder(file)?.take(1024)).read_to_end(&mut start)?;
    Ok((start, compression))
}
