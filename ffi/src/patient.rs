//! One patient's data, where the caller keeps them.

use crate::buffer::{Span, input};
use crate::failure::{Failure, Result, require};
use crate::guard::guard;
use crate::handle::{self, Handle, Place};
use crate::status::{spadec_error, spadec_status};
use crate::volume::RawVolume;
use core::ffi::c_void;
use spadec::{Cleaning, Patient, Points, Scan};

/// The memory that spadec_patient_init needs.
pub const SPADEC_PATIENT_BYTES: usize = 1024;
const _: () = assert!(spadec_patient::BYTES <= SPADEC_PATIENT_BYTES);

/// Says where one patient's data lie: either an image, a mask and a voxel-to-world matrix, or
/// points. It copies no voxel and no point. Their arrays must be valid, and must not change, during
/// each call that takes the patient. One handle can serve patient after patient: a setting stays
/// until it is replaced, and changing between images and points forgets all settings. Under
/// MATLAB's loadlibrary, pass those arrays as libpointers and keep them.
#[allow(clippy::large_enum_variant)] // A box would need the heap.
pub enum spadec_patient {
    Scan(RawScan),
    Points(RawPoints),
    #[cfg(feature = "std")]
    Samples(spadec::Samples),
    #[cfg(feature = "files")]
    Files(crate::files::FilePatient),
}

impl Handle for spadec_patient {
    const NAME: &'static str = "patient";
}

#[derive(Clone, Copy, Default)]
pub struct RawScan {
    /// With its slope and intercept.
    image: Option<(RawVolume, f64, f64)>,
    mask: Option<RawVolume>,
    voxel_to_world: Option<[[f64; 4]; 3]>,
    label: Option<f64>,
    cleaning: Cleaning,
}

pub struct RawPoints {
    dimension: usize,
    coordinates: (*const f64, usize),
    values: (*const f64, usize),
    spans: [Span; 2],
}

impl spadec_patient {
    pub(crate) unsafe fn scan(&self) -> Result<Scan<'_>> {
        #[cfg(feature = "files")]
        if let Self::Files(read) = self {
            return Ok(read.case.scan()?.with_cleaning(read.cleaning));
        }
        let lacks = |problem| Failure::argument("patient", problem);
        let Self::Scan(RawScan {
            image: Some((image, slope, intercept)),
            mask,
            voxel_to_world,
            label,
            cleaning,
        }) = self
        else {
            return Err(lacks("has no image"));
        };
        let scan = Scan::new(
            image.borrow()?.rescaled(*slope, *intercept)?,
            mask.ok_or(lacks("has no mask"))?.borrow()?,
            voxel_to_world.ok_or(lacks("has no voxel-to-world matrix"))?,
        )?;
        let scan = scan.with_cleaning(*cleaning);
        Ok(label.map_or(scan, |label| scan.with_label(label)))
    }

    /// Lends the data to `work` in the core's form.
    pub(crate) unsafe fn with<R>(&self, work: impl FnOnce(Patient<'_>) -> Result<R>) -> Result<R> {
        match self {
            Self::Scan(_) => work(Patient::Scan(&self.scan()?)),
            Self::Points(RawPoints {
                dimension,
                coordinates,
                values,
                ..
            }) => {
                let coordinates = input(coordinates.0, coordinates.1, "coordinates")?;
                let values = input(values.0, values.1, "values")?;
                work(Patient::Points(&Points::new(
                    *dimension,
                    coordinates,
                    values,
                )?))
            }
            #[cfg(feature = "std")]
            Self::Samples(samples) => work(Patient::Samples(samples)),
            #[cfg(feature = "files")]
            Self::Files(_) => work(Patient::Scan(&self.scan()?)),
        }
    }

    /// The caller's arrays that this patient refers to.
    pub(crate) fn spans(&self) -> [Span; 2] {
        match self {
            Self::Scan(scan) => [scan.image.map(|(image, ..)| image), scan.mask]
                .map(|volume| volume.map(|volume| volume.span).unwrap_or_default()),
            Self::Points(points) => points.spans,
            #[cfg(feature = "std")]
            _ => Default::default(),
        }
    }
}

unsafe fn change_scan(
    patient: *mut spadec_patient,
    error: *mut spadec_error,
    change: impl FnOnce(RawScan) -> Result<RawScan>,
) -> spadec_status {
    guard(error, || {
        let before = match handle::get(patient)? {
            spadec_patient::Scan(scan) => *scan,
            _ => RawScan::default(),
        };
        *handle::get_mut(patient)? = spadec_patient::Scan(change(before)?);
        Ok(())
    })
}

/// A patient without data.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_patient_new(
    patient: *mut *mut spadec_patient,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        handle::give(patient, || Ok(spadec_patient::Scan(RawScan::default())))
    })
}

/// As spadec_patient_new, inside SPADEC_PATIENT_BYTES of your memory, at any address. The handle
/// lives as long as that memory is left alone. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_patient_init(
    memory: *mut c_void,
    memory_bytes: usize,
    patient: *mut *mut spadec_patient,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        Place::new(
            memory.cast(),
            memory_bytes,
            SPADEC_PATIENT_BYTES,
            "memory",
            patient,
        )?
        .give(spadec_patient::Scan(RawScan::default()));
        Ok(())
    })
}

/// Frees the handle, never the arrays that it refers to.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_patient_free(patient: *mut spadec_patient) {
    handle::free(patient);
}

/// Refers to an image whose intensities are `slope * stored + intercept`; pass 1 and 0 for none.
///
/// `voxel_type` is one of SPADEC_TYPE_*. `shape` holds the 3 sizes along i, j and k; the last is 1
/// for a 2-D image. If `strides` is NULL, i runs fastest, there are no gaps, and `voxels_bytes`
/// must be exactly the image's size: the layout of NIfTI, R, MATLAB, and C's `a[k][j][i]`.
/// Otherwise it holds the 3 steps along i, j and k, in elements. They may be negative: `voxels` is
/// always the lowest address that the image uses. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_patient_set_image(
    patient: *mut spadec_patient,
    voxel_type: i32,
    voxels: *const c_void,
    voxels_bytes: usize,
    shape: *const usize,
    strides: *const isize,
    slope: f64,
    intercept: f64,
    error: *mut spadec_error,
) -> spadec_status {
    change_scan(patient, error, |scan| {
        let image = RawVolume::new(voxel_type, voxels, voxels_bytes, shape, strides)?;
        image.borrow()?.rescaled(slope, intercept)?;
        Ok(RawScan {
            image: Some((image, slope, intercept)),
            ..scan
        })
    })
}

/// The number of voxels in the whole image, or 0 if there is none. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_patient_voxel_count(patient: *const spadec_patient) -> usize {
    match handle::get(patient) {
        Ok(spadec_patient::Scan(RawScan {
            image: Some((image, ..)),
            ..
        })) => image.voxel_count(),
        #[cfg(feature = "files")]
        Ok(spadec_patient::Files(read)) => read.case.mask.len(),
        _ => 0,
    }
}

/// Refers to a mask of the image's shape, with a type and layout of its own, given as for the
/// image. The ROI is where it is neither 0 nor NaN. Voxels of the ROI whose intensity is NaN or
/// infinite are left out and counted. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_patient_set_mask(
    patient: *mut spadec_patient,
    voxel_type: i32,
    voxels: *const c_void,
    voxels_bytes: usize,
    shape: *const usize,
    strides: *const isize,
    error: *mut spadec_error,
) -> spadec_status {
    change_scan(patient, error, |scan| {
        let mask = RawVolume::new(voxel_type, voxels, voxels_bytes, shape, strides)?;
        Ok(RawScan {
            mask: Some(mask),
            ..scan
        })
    })
}

/// Narrows the ROI to where the mask equals `label`. NaN, the default, undoes that. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_patient_set_label(
    patient: *mut spadec_patient,
    label: f64,
    error: *mut spadec_error,
) -> spadec_status {
    change_scan(patient, error, |scan| {
        Ok(RawScan {
            label: (!label.is_nan()).then_some(label),
            ..scan
        })
    })
}

/// Copies the options' settings for voxels, such as parts and intensity_range, to a patient with an
/// image. Those that are set override a model's own. It does nothing to points.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_patient_set_options(
    patient: *mut spadec_patient,
    options: *const crate::options::spadec_options,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let cleaning = crate::options::spadec_options::or_default(options)?
            .settings
            .cleaning;
        match handle::get_mut(patient)? {
            spadec_patient::Scan(scan) => scan.cleaning = cleaning,
            #[cfg(feature = "files")]
            spadec_patient::Files(read) => read.cleaning = cleaning,
            _ => {}
        }
        Ok(())
    })
}

/// Copies a matrix of 3 x 4, or of 4 x 4 that ends in 0 0 0 1, listed ROW AFTER ROW. Row r times
/// (i, j, k, 1) is world coordinate r of that voxel's centre, in LPS millimetres, as in DICOM and
/// ITK. NIfTI's matrix is RAS: negate its first two rows. A 2-D image may leave the third column 0.
/// [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_patient_set_voxel_to_world(
    patient: *mut spadec_patient,
    matrix: *const f64,
    matrix_len: usize,
    error: *mut spadec_error,
) -> spadec_status {
    change_scan(patient, error, |scan| {
        require(
            matches!(matrix_len, 12 | 16),
            "matrix_len",
            "must be 12 or 16",
        )?;
        let rows = input(matrix, matrix_len, "matrix")?.as_chunks::<4>().0;
        let affine = rows.get(3).is_none_or(|last| *last == [0.0, 0.0, 0.0, 1.0]);
        require(
            affine,
            "matrix",
            "does not end in 0 0 0 1; list it row after row",
        )?;
        Ok(RawScan {
            voxel_to_world: Some([rows[0], rows[1], rows[2]]),
            ..scan
        })
    })
}

/// Refers to intensities at points of `dimension` (1 to 3) coordinates, already aligned with the
/// other patients'. `coordinates_len` is `dimension * values_len`. Values that are NaN or infinite
/// are left out and counted. The numbers are checked when the patient is used. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_patient_set_points(
    patient: *mut spadec_patient,
    dimension: usize,
    coordinates: *const f64,
    coordinates_len: usize,
    values: *const f64,
    values_len: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let spans = [
            Span::checked(coordinates, coordinates_len, "coordinates")?,
            Span::checked(values, values_len, "values")?,
        ];
        require(
            (1..=3).contains(&dimension),
            "dimension",
            "must be 1, 2 or 3",
        )?;
        let matching = values_len.checked_mul(dimension) == Some(coordinates_len);
        require(
            matching,
            "coordinates_len",
            "is not `dimension` times `values_len`",
        )?;
        let (coordinates, values) = ((coordinates, coordinates_len), (values, values_len));
        *handle::get_mut(patient)? = spadec_patient::Points(RawPoints {
            dimension,
            coordinates,
            values,
            spans,
        });
        Ok(())
    })
}
