//! Writes NIfTI-1, and NRRD for the sheared grids that ITK does not take from NIfTI.

use crate::error::{Error, Fault, Result, bail};
use crate::format::nifti::header::{Field, VERSION_1};
use crate::format::nifti::quaternion;
use crate::grid::{Affine, FLIP_RAS, Grid, Vector, dot, minus, norm, scaled};
use crate::sample::Sample;
use flate2::{Compression, write::GzEncoder};
use std::array::from_fn;
use std::io::Write;

const VOXELS_START: usize = VERSION_1.length + 4;

mod sealed {
    pub trait Encode: Copy {
        const DATATYPE: u8;
        const NRRD_TYPE: &str;
        fn bytes(self) -> impl IntoIterator<Item = u8>;
    }
}

/// A type that [`encode_nifti`] and [`encode_nrrd`] write: `u8` or `f32`.
pub trait NiftiVoxel: sealed::Encode {}

impl NiftiVoxel for u8 {}
impl sealed::Encode for u8 {
    const DATATYPE: u8 = 2;
    const NRRD_TYPE: &str = "uint8";
    fn bytes(self) -> impl IntoIterator<Item = u8> {
        [self]
    }
}

impl NiftiVoxel for f32 {}
impl sealed::Encode for f32 {
    const DATATYPE: u8 = 16;
    const NRRD_TYPE: &str = "float";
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
    let encode = || {
        if !shape.iter().all(|length| (1..=32767).contains(length)) {
            bail!("its shape is {shape:?}, and an axis must have 1 to 32767 voxels");
        }
        let grid = filled_grid(shape, voxel_to_world, data.len())?;
        gzip(Vec::new(), &header::<T>(&grid), data)
    };
    encode().map_err(|fault| unsaved("NIfTI", fault))
}

/// The bytes of a compressed `.nrrd` file, with the arguments of [`encode_nifti`].
pub fn encode_nrrd<T: NiftiVoxel>(
    shape: [usize; 3],
    voxel_to_world: [[f64; 4]; 3],
    data: &[T],
) -> std::result::Result<Vec<u8>, Error> {
    let encode = || {
        let Affine { axes, origin } = filled_grid(shape, voxel_to_world, data.len())?.to_world;
        let vector = |[x, y, z]: Vector| format!("({x},{y},{z})");
        let header = format!(
            "NRRD0004\ntype: {}\ndimension: 3\nspace: left-posterior-superior\nsizes: {}\n\
             space directions: {}\nkinds: domain domain domain\nendian: little\nencoding: gzip\n\
             space origin: {}\n\n",
            T::NRRD_TYPE,
            shape.map(|length| length.to_string()).join(" "),
            axes.map(vector).join(" "),
            vector(origin)
        );
        gzip(header.into_bytes(), &[], data)
    };
    encode().map_err(|fault| unsaved("NRRD", fault))
}

/// Whether the axes are so far from square, as from a tilted gantry, that ITK and the programs
/// built on it refuse the file from [`encode_nifti`]. They do open that from [`encode_nrrd`].
pub fn is_sheared(shape: [usize; 3], voxel_to_world: [[f64; 4]; 3]) -> bool {
    let grid = Grid::new(shape, Affine::from_rows(voxel_to_world));
    grid.is_ok_and(|grid| square_axes(&grid).is_none())
}

fn unsaved(format: &str, Fault(cause): Fault) -> Error {
    let problems = vec![format!("the image cannot be saved as {format}: {cause}")];
    Error { problems }
}

fn filled_grid(shape: [usize; 3], voxel_to_world: [[f64; 4]; 3], count: usize) -> Result<Grid> {
    if count == 0 || shape.into_iter().try_fold(1, usize::checked_mul) != Some(count) {
        bail!("{count} values do not fill the shape {shape:?}");
    }
    Grid::new(shape, Affine::from_rows(voxel_to_world))
}

/// Appends to `file` a compressed stream of `start` and then the voxels.
fn gzip<T: NiftiVoxel>(file: Vec<u8>, start: &[u8], data: &[T]) -> Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(file, Compression::new(3));
    encoder.write_all(start)?;
    let mut bytes = Vec::new();
    for piece in data.chunks(1 << 16) {
        bytes.clear();
        bytes.extend(piece.iter().flat_map(|value| value.bytes()));
        encoder.write_all(&bytes)?;
    }
    Ok(encoder.finish()?)
}

/// Orthonormal directions for a qform, if there are any that leave every voxel in its place.
fn square_axes(grid: &Grid) -> Option<[Vector; 3]> {
    /// In voxels.
    const SLACK: f64 = 0.05;
    let size = grid.voxel_size();
    let mut unit: [Vector; 3] =
        from_fn(|axis| scaled(grid.to_world.axes[axis], size[axis].recip()));
    if (0..3).all(|axis| dot(unit[axis], unit[(axis + 1) % 3]).abs() < 1e-4) {
        return Some(unit);
    }
    // Gram-Schmidt from the longest axis, so that the shortest gives way.
    let extent = |axis: usize| (grid.shape[axis] - 1) as f64 * size[axis];
    let mut order = [0, 1, 2];
    order.sort_by(|&a, &b| extent(b).total_cmp(&extent(a)));
    for (rank, axis) in order.into_iter().enumerate() {
        for &earlier in &order[..rank] {
            let along = scaled(unit[earlier], dot(unit[axis], unit[earlier]));
            unit[axis] = minus(unit[axis], along);
        }
        unit[axis] = scaled(unit[axis], norm(unit[axis]).recip());
    }
    let square = Affine {
        axes: from_fn(|axis| scaled(unit[axis], size[axis])),
        origin: grid.to_world.origin,
    };
    let smallest = size.into_iter().fold(f64::INFINITY, f64::min);
    (grid.distance_to(&square) <= SLACK * smallest).then_some(unit)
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
    let rotation = square_axes(grid);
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
        &[
            if rotation.is_some() {
                SCANNER_SPACE
            } else {
                0.0
            },
            SCANNER_SPACE,
        ],
    );
    if let Some(unit) = rotation {
        let mut unit = unit.map(|axis| from_fn(|i| axis[i] * FLIP_RAS[i]));
        unit[2] = scaled(unit[2], handedness);
        put(
            layout.qform,
            [quaternion::from_axes(unit), to_ras.origin].as_flattened(),
        );
    }
    put(layout.sform, to_ras.rows().as_flattened());
    bytes
}
