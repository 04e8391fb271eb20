//! Says what to do with input that is not in a format we read.

use crate::compression::Compression;
use crate::error::{Fault, fault};
use std::path::Path;

const FORMATS: &str = "NIfTI, NRRD, MetaImage, PNG or TIFF";

pub fn is_dicom(start: &[u8]) -> bool {
    // Old files have no preamble, and open with a low element of group 2 or 8.
    start.get(128..132) == Some(b"DICM")
        || start.starts_with(b"DICM\x02\0")
        || matches!(
            start,
            [2 | 8, 0, 0..=0x16, 0, ..] | [0, 8, 0, 0..=0x16, b'A'..=b'Z', b'A'..=b'Z', ..]
        )
}

fn has_extension(path: &Path, wanted: &[&str]) -> bool {
    let found = path.extension().unwrap_or_default();
    wanted.iter().any(|one| found.eq_ignore_ascii_case(one))
}

pub fn explain_file(path: &Path, start: &[u8], compression: Compression) -> Fault {
    if is_dicom(start) {
        fault!("it is a compressed DICOM file; unpack it first")
    } else if start.starts_with(b"\xff\xd8\xff") {
        fault!("it is a JPEG picture, whose compression alters values; use {FORMATS}")
    } else if start.starts_with(b"PK\x03\x04") {
        fault!("it is a zip archive; unpack it and name the image inside")
    } else if start.starts_with(b"version https://git-lfs") {
        fault!("it is a Git LFS pointer, not the image itself; run \"git lfs pull\"")
    } else if has_extension(path, &["raw", "zraw", "img"]) {
        fault!("it holds voxels with no header; name its .nhdr, .mhd or .hdr file")
    } else if compression != Compression::None {
        fault!("it is compressed, and what is inside is not NIfTI; unpack it first")
    } else {
        fault!("it is not a {FORMATS} file, nor DICOM")
    }
}
