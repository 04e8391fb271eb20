//! Writes NIfTI-1.

use crate::error::{Error, Result, bail};
use crate::format::nifti::header::{Field, VERSION_1};
use crate::format::nifti::quaternion;
use crate::grid::{Affine, FLIP_RAS, Grid, dot, scaled};
use crate::sample::Sample;
use flate2::{Compression, write::GzEncoder};
use std::array::from_fn;
use std::io::Write;

const VOXELS_START: usize = VERSION_1.length + 4;

mod sealed {
    pub trait Encode: Copy {
        const DATATYPE: u8;
        fn bytes(self) -> impl IntoIterator<Item = u8>;
    }
}

/// A type that [`encode_nifti`] writes: `u8` or `f32`.
pub trait NiftiVoxel: sealed::Encode {}

impl NiftiVoxel for u8 {}
impl sealed::Encode for u8 {
    const DATATYPE: u8 = 2;
    fn bytes(self) -> impl IntoIterator<Item = u8> {
        [self]
    }
}

impl NiftiVoxel for f32 {}
impl sealed::Encode for f32 {
    const DATATYPE: u8 = 16;
    fn bytes(self) -> impl IntoIterator<Item = u8> {
        self.to_le_bytes()
    }
}

/// The bytes of a `.nii.gz` file; the same input always gives the same bytes.
///
/// The arguments mean what the fields of [`Image`](crate::Image) do. It fails if they contradict
/// each other, or if an axis is longer than the 32,767 voxels that NIfTI-1 can describe.
pub fn encode_nifti<T: NiftiVoxel>(
    shape: [usize; 3],
    voxel_to_world: [[f64; 4]; 3],
    data: &[T],
) -> std::result::Result<Vec<u8>, Error> {
    encode(shape, Affine::from_rows(voxel_to_world), data).map_err(|fault| Error {
        problems: vec![format!("the image cannot be saved as NIfTI: {}", fault.0)],
    })
}

fn encode<T: NiftiVoxel>(shape: [usize; 3], to_world: Affine, data: &[T]) -> Result<Vec<u8>> {
    if !shape.iter().all(|length| (1..=32767).contains(length)) {
        bail!("its shape is {shape:?}, and an axis must have 1 to 32767 voxels");
    }
    if shape.iter().map(|&length| length as u64).product::<u64>() != data.len() as u64 {
        bail!("{} values do not fill the shape {shape:?}", data.len());
    }
    let mut encoder = GzEncoder::new(Vec::new(), Compression::new(3));
    encoder.write_all(&header::<T>(&Grid::new(shape, to_world)?))?;
    let mut bytes = Vec::new();
    for piece in data.chunks(1 << 16) {
        bytes.clear();
        bytes.extend(piece.iter().flat_map(|value| value.bytes()));
        encoder.write_all(&bytes)?;
    }
    Ok(encoder.finish()?)
}

fn header<T: NiftiVoxel>(grid: &Grid) -> [u8; VOXELS_START] {
    const MILLIMETRES: f64 = 2.0;
    const SCANNER_SPACE: f64 = 1.0;
    let layout = &VERSION_1;
    let mut bytes = [0; VOXELS_START];
    bytes[..4].copy_from_slice(&(layout.length as u32).to_le_bytes());
    bytes[layout.magic..][..3].copy_from_slice(b"n+1");
    let mut put = |(offset, sample): Field, values: &[f64]| {
        for (out, &value) in bytes[offset..].chunks_mut(sample.bytes()).zip(values) {
            match sample {
                Sample::U8 => out[0] = value as u8,
                Sample::I16 => out.copy_from_slice(&(value as i16).to_le_bytes()),
                _ => out.copy_from_slice(&(value as f32 + 0.0).to_le_bytes()),
            }
        }
    };

    let to_ras = grid.to_world.then(&Affine::diagonal(FLIP_RAS));
    let size = grid.voxel_size();
    let handedness = to_ras.determinant().signum();
    let mut unit = from_fn(|axis| scaled(to_ras.axes[axis], size[axis].recip()));
    unit[2] = scaled(unit[2], handedness);
    // A qform cannot express shear, as from a tilted gantry.
    let square = (0..3).all(|axis| dot(unit[axis], unit[(axis + 1) % 3]).abs() < 1e-4);
    // Readers drop the third coordinate of a 2-D file, so a slice elsewhere in space stays 3-D.
    let [z_of_i, z_of_j, _, z] = to_ras.rows()[2];
    let flat = grid.shape[2] == 1 && [z_of_i, z_of_j, z] == [0.0; 3];
    let rank = if flat { 2.0 } else { 3.0 };
    let [x, y, z] = grid.shape.map(|length| length as f64);

    put(layout.dim, &[rank, x, y, z, 1.0, 1.0, 1.0, 1.0]);
    put(
        layout.datatype,
        &[T::DATATYPE.into(), 8.0 * size_of::<T>() as f64],
    );
    put(
        layout.pixdim,
        &[handedness, size[0], size[1], size[2], 1.0, 1.0, 1.0, 1.0],
    );
    put(layout.vox_offset, &[VOXELS_START as f64]);
    put(layout.scaling, &[1.0, 0.0]);
    put(layout.units, &[MILLIMETRES]);
    put(
        layout.codes,
        &[if square { SCANNER_SPACE } else { 0.0 }, SCANNER_SPACE],
    );
    if square {
        put(
            layout.qform,
            [quaternion::from_axes(unit), to_ras.origin].as_flattened(),
        );
    }
    put(layout.sform, to_ras.rows().as_flattened());
    bytes
}
