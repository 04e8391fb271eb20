//! The caller's voxels, described but not yet borrowed.

use crate::buffer::{Span, input};
use crate::failure::{Failure, Result, require};
use core::ffi::c_void;
use spadec::{Volume, Voxels};

/// Voxel types, in the machine's byte order: uint8_t, int16_t, uint16_t, int32_t, float, double.
pub const SPADEC_TYPE_U8: i32 = 1;
pub const SPADEC_TYPE_I16: i32 = 2;
pub const SPADEC_TYPE_U16: i32 = 3;
pub const SPADEC_TYPE_I32: i32 = 4;
pub const SPADEC_TYPE_F32: i32 = 5;
pub const SPADEC_TYPE_F64: i32 = 6;

#[derive(Clone, Copy)]
pub(crate) struct RawVolume {
    voxel_type: i32,
    voxels: *const c_void,
    bytes: usize,
    shape: [usize; 3],
    strides: Option<[isize; 3]>,
    pub span: Span,
}

unsafe fn triple<T: Copy>(pointer: *const T, name: &'static str) -> Result<[T; 3]> {
    let values = input(pointer, 3, name)?;
    Ok([values[0], values[1], values[2]])
}

impl RawVolume {
    pub unsafe fn new(
        voxel_type: i32,
        voxels: *const c_void,
        bytes: usize,
        shape: *const usize,
        strides: *const isize,
    ) -> Result<Self> {
        let span = Span::checked(voxels.cast::<u8>(), bytes, "voxels")?;
        let shape = triple(shape, "shape")?;
        let strides = (!strides.is_null())
            .then(|| triple(strides, "strides"))
            .transpose()?;
        let volume = Self {
            voxel_type,
            voxels,
            bytes,
            shape,
            strides,
            span,
        };
        volume.borrow().map(|_| volume)
    }

    pub fn voxel_count(&self) -> usize {
        self.shape.into_iter().fold(1, usize::saturating_mul)
    }

    unsafe fn typed<'a, T: 'a>(&self) -> Result<Voxels<'a>>
    where
        &'a [T]: Into<Voxels<'a>>,
    {
        let whole = self.bytes.is_multiple_of(size_of::<T>());
        require(
            whole,
            "voxels_bytes",
            "is no multiple of the size of the voxel type",
        )?;
        Ok(input(
            self.voxels.cast::<T>(),
            self.bytes / size_of::<T>(),
            "voxels",
        )?
        .into())
    }

    pub unsafe fn borrow<'a>(&self) -> Result<Volume<'a>> {
        let voxels = match self.voxel_type {
            SPADEC_TYPE_U8 => self.typed::<u8>(),
            SPADEC_TYPE_I16 => self.typed::<i16>(),
            SPADEC_TYPE_U16 => self.typed::<u16>(),
            SPADEC_TYPE_I32 => self.typed::<i32>(),
            SPADEC_TYPE_F32 => self.typed::<f32>(),
            SPADEC_TYPE_F64 => self.typed::<f64>(),
            _ => Err(Failure::argument(
                "voxel_type",
                "is not one of its constants",
            )),
        }?;
        let Some(strides) = self.strides else {
            return Ok(Volume::new(voxels, self.shape)?);
        };
        // An axis that runs backwards starts at its far end. The core refuses a saturated sum.
        let backwards = strides
            .iter()
            .zip(self.shape)
            .filter(|(stride, _)| **stride < 0);
        let first = backwards
            .map(|(stride, size)| stride.unsigned_abs().saturating_mul(size.saturating_sub(1)))
            .fold(0, usize::saturating_add);
        Ok(Volume::strided(voxels, self.shape, strides, first)?)
    }
}
