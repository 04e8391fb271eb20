//! One patient's files, and model files.

use crate::buffer::{Output, copy_out};
use crate::failure::{Failure, Result, require};
use crate::guard::guard;
use crate::handle;
use crate::model::{spadec_model, view};
use crate::options::spadec_options;
use crate::patient::spadec_patient;
use crate::status::{spadec_error, spadec_status};
use core::ffi::{CStr, c_char};
use spadec::{Cleaning, ErrorKind, Options};
use spadec_io::Case;
use std::{ffi::CString, path::Path, vec::Vec};

/// An image and its mask as they were read.
pub struct FilePatient {
    pub(crate) case: Case,
    pub(crate) cleaning: Cleaning,
    warnings: Vec<CString>,
}

pub(crate) fn c_text(text: &str) -> CString {
    CString::new(text.replace('\0', "?")).unwrap_or_default()
}

pub(crate) unsafe fn path_in<'a>(path: *const c_char, name: &'static str) -> Result<&'a Path> {
    require(!path.is_null(), name, "is NULL")?;
    let bytes = CStr::from_ptr(path).to_bytes();
    #[cfg(unix)]
    let path: &std::ffi::OsStr = std::os::unix::ffi::OsStrExt::from_bytes(bytes);
    #[cfg(not(unix))]
    let path = str::from_utf8(bytes).map_err(|_| Failure::argument(name, "is not UTF-8"))?;
    Ok(Path::new(path))
}

pub(crate) fn read(image: &Path, mask: &Path, options: &Options) -> Result<spadec_patient> {
    let loaded = spadec_io::read_patient(image, mask, &options.reading);
    let case = (loaded.map_err(|it| Failure::worded(Some(ErrorKind::InvalidData), it))?).case;
    let warnings = case.warnings.iter().map(|it| c_text(it)).collect();
    Ok(spadec_patient::Files(FilePatient {
        case,
        cleaning: options.cleaning,
        warnings,
    }))
}

unsafe fn from_files<'a>(patient: *const spadec_patient) -> Result<&'a FilePatient> {
    match handle::get(patient)? {
        spadec_patient::Files(read) => Ok(read),
        _ => Err(Failure::argument("patient", "was not read from files")),
    }
}

/// A patient that owns the image and the mask in these files, in any format that the program reads.
/// Of the options it uses those for files and voxels, such as label. Show its warnings to the user.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_patient_read_files(
    image_path: *const c_char,
    mask_path: *const c_char,
    options: *const spadec_options,
    patient: *mut *mut spadec_patient,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let (image, mask) = (
            path_in(image_path, "image_path")?,
            path_in(mask_path, "mask_path")?,
        );
        let options = spadec_options::or_default(options)?.settings;
        handle::give(patient, || read(image, mask, &options))
    })
}

/// A sentence on what was doubtful in a patient's files, or NULL past the last. It lasts until the
/// patient is changed or freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_patient_file_warning(
    patient: *const spadec_patient,
    index: usize,
) -> *const c_char {
    let warning = from_files(patient)
        .ok()
        .and_then(|it| it.warnings.get(index));
    warning.map_or(core::ptr::null(), |warning| warning.as_ptr())
}

/// For a patient from files, writes the 3 sizes to `shape`, and to `matrix` the 12 numbers that
/// spadec_patient_set_voxel_to_world takes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_patient_file_geometry(
    patient: *const spadec_patient,
    shape: *mut usize,
    matrix: *mut f64,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let image = &from_files(patient)?.case.image;
        let (shape, matrix) = (
            Output::new(shape, 3, 3, "shape")?,
            Output::new(matrix, 12, 12, "matrix")?,
        );
        shape.fill(image.shape);
        matrix.fill(image.voxel_to_world.into_iter().flatten());
        Ok(())
    })
}

/// For a patient from files, writes the intensities, with slope and intercept applied:
/// spadec_patient_voxel_count numbers, i running fastest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_patient_file_image(
    patient: *const spadec_patient,
    values: *mut f64,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let image = &from_files(patient)?.case.image;
        let stored = (0..).map_while(|index| image.voxels.get(index));
        Output::new(values, capacity, image.voxels.len(), "values")?
            .fill(stored.map(|stored| stored * image.slope + image.intercept));
        Ok(())
    })
}

/// As spadec_patient_file_image, for the ROI: 1 inside and 0 outside, on the image's grid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_patient_file_mask(
    patient: *const spadec_patient,
    values: *mut u8,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        copy_out(
            &from_files(patient)?.case.mask[..],
            values,
            capacity,
            "values",
        )
    })
}

/// Opens a model file, or the model in the folder that the program's fit wrote.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_read_file(
    path: *const c_char,
    model: *mut *mut spadec_model,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let path = path_in(path, "path")?;
        handle::give(model, || {
            Ok(spadec_model::Owned(spadec_io::read_model(path)?))
        })
    })
}

/// Saves the model. An earlier file is replaced only once the new one is whole.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_write_file(
    model: *const spadec_model,
    path: *const c_char,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        Ok(spadec_io::write_model(
            path_in(path, "path")?,
            &view(model)?,
        )?)
    })
}
