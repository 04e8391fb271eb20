//! Says what to do with input that is not in a format we read.

use crate::compression::{self, Compression};
use crate::error::{Fault, fault};
use std::io::Read;
use std::path::Path;

const FORMATS: &str = "NIfTI, NRRD, MetaImage, PNG or TIFF";
const CONVERT_DICOM: &str = "spadec does not read DICOM. Convert an image series with \
    `dcm2niix -z y -o OUTPUT_FOLDER DICOM_FOLDER`, and an RTSTRUCT or SEG with plastimatch or \
    3D Slicer";

pub fn is_dicom(start: &[u8]) -> bool {
    // Old files have no preamble, and open with a low element of group 2 or 8.
    start.get(128..132) == Some(b"DICM") || matches!(start, [2 | 8, 0, 0..=0x16, 0, ..])
}

pub fn explain_folder(folder: &Path) -> Fault {
    if holds_dicom(folder, &mut 200) {
        fault!("it is a folder of DICOM files, and {CONVERT_DICOM}")
    } else {
        fault!("it is a folder, not a {FORMATS} file")
    }
}

/// Looks at no more than `budget` entries, in subfolders too.
fn holds_dicom(path: &Path, budget: &mut usize) -> bool {
    if let Ok(entries) = path.read_dir() {
        for entry in entries.flatten() {
            if *budget == 0 {
                break;
            }
            *budget -= 1;
            if holds_dicom(&entry.path(), budget) {
                return true;
            }
        }
        return false;
    }
    let mut start = [0; 132];
    let read =
        compression::open(path).is_ok_and(|(mut file, _)| file.read_exact(&mut start).is_ok());
    has_extension(path, &["dcm", "ima"]) || (read && is_dicom(&start))
}

fn has_extension(path: &Path, wanted: &[&str]) -> bool {
    let found = path.extension().unwrap_or_default();
    wanted.iter().any(|one| found.eq_ignore_ascii_case(one))
}

pub fn explain_file(path: &Path, start: &[u8], compression: Compression) -> Fault {
    if is_dicom(start) || has_extension(path, &["dcm", "ima"]) {
        fault!("it is a DICOM file, and {CONVERT_DICOM}")
    } else if start.starts_with(b"\xff\xd8\xff") {
        fault!("it is a JPEG picture, whose compression alters values; use {FORMATS}")
    } else if start.starts_with(b"PK\x03\x04") {
        fault!("it is a zip archive; unpack it and name the image inside")
    } else if start.starts_with(b"version https://git-lfs") {
        fault!("it is a Git LFS pointer, not the image itself; run `git lfs pull`")
    } else if has_extension(path, &["raw", "zraw", "img"]) {
        fault!("it holds voxels with no header; name its .nhdr, .mhd or .hdr file")
    } else if compression != Compression::None {
        fault!("it is compressed, and what is inside is not NIfTI; unpack it first")
    } else {
        fault!("it is not a {FORMATS} file")
    }
}
