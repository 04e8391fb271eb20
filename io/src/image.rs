//! An image in memory.

/// Voxel values as the file stores them, first axis fastest.
///
/// Signed bytes widen to `I16`; unsigned 32-bit and all 64-bit integers widen to `F64`.
#[derive(Debug, Clone, PartialEq)]
#[allow(missing_docs)]
pub enum Voxels {
    U8(Vec<u8>),
    I16(Vec<i16>),
    U16(Vec<u16>),
    I32(Vec<i32>),
    F32(Vec<f32>),
    F64(Vec<f64>),
}

macro_rules! with_values {
    ($voxels:expr, $values:ident => $body:expr) => {
        match $voxels {
            Voxels::U8($values) => $body,
            Voxels::I16($values) => $body,
            Voxels::U16($values) => $body,
            Voxels::I32($values) => $body,
            Voxels::F32($values) => $body,
            Voxels::F64($values) => $body,
        }
    };
}

impl Voxels {
    /// The number of voxels.
    pub fn len(&self) -> usize {
        with_values!(self, values => values.len())
    }

    /// Whether there is no voxel, which is never so for an image read from a file.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// One stored value, before slope and intercept.
    pub fn get(&self, index: usize) -> Option<f64> {
        with_values!(self, values => values.get(index).map(|&value| value as _))
    }
}

/// One volume or plane with its place in the world.
#[derive(Debug, Clone, PartialEq)]
pub struct Image {
    /// Voxels along each axis. A 2-D image has `shape[2] == 1`.
    pub shape: [usize; 3],
    /// The stored values. NaN and infinities are kept.
    pub voxels: Voxels,
    /// A voxel's intensity is `slope * stored + intercept`. Finite and not zero.
    pub slope: f64,
    /// See `slope`.
    pub intercept: f64,
    /// Rows of the invertible map from `(i, j, k, 1)` to the voxel's centre, in LPS millimetres.
    pub voxel_to_world: [[f64; 4]; 3],
}
