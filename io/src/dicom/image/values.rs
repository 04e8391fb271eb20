//! Gathers the slices' values into one volume.

use crate::Voxels;
use crate::dicom::pixels::{Layout, Number};
use crate::error::{Fault, Result, bail};
use bytemuck::Zeroable;

/// Stored integers stay as they are while one slope serves all slices and none is missing.
pub struct Values {
    pub voxels: Voxels,
    /// The slope and intercept that are still to be applied.
    pub scale: [f64; 2],
    is_rescaled: bool,
}

fn zeroed<T: Zeroable>(count: usize) -> Result<Vec<T>> {
    bytemuck::try_zeroed_vec(count).map_err(|()| Fault::out_of_memory())
}

fn fill<T>(voxels: &mut [T], stored: &[i32], convert: impl Fn(i32) -> T) {
    for (voxel, &value) in voxels.iter_mut().zip(stored) {
        *voxel = convert(value);
    }
}

impl Values {
    pub fn new<'a>(
        count: usize,
        mut layouts: impl Iterator<Item = &'a Layout> + Clone,
        scales: &[[f64; 2]],
    ) -> Result<Self> {
        let shares_scale = scales[0][0].is_normal() && scales.iter().all(|&it| it == scales[0]);
        let all_are = |number| {
            layouts
                .clone()
                .all(|it| it.number == number && it.bits_allocated <= 16)
        };
        let voxels = if shares_scale && all_are(Number::Signed) {
            Voxels::I16(zeroed(count)?)
        } else if shares_scale && all_are(Number::Unsigned) {
            Voxels::U16(zeroed(count)?)
        } else if layouts.any(|it| it.bits_stored > 24 && it.number != Number::Float) {
            Voxels::F64(zeroed(count)?)
        } else {
            Voxels::F32(zeroed(count)?)
        };
        let is_rescaled = matches!(voxels, Voxels::F32(_) | Voxels::F64(_));
        let largest = |[slope, intercept]: &[f64; 2]| slope.abs() * 2f64.powi(32) + intercept.abs();
        if !scales.iter().all(|scale| largest(scale) < f32::MAX.into()) {
            bail!("its header gives an impossible slope or intercept");
        } else if scales.iter().all(|[slope, _]| *slope == 0.0) {
            bail!("its header gives every slice a slope of 0");
        }
        Ok(Self {
            voxels,
            scale: if is_rescaled { [1.0, 0.0] } else { scales[0] },
            is_rescaled,
        })
    }

    pub fn put(
        &mut self,
        slice: usize,
        stored: &[i32],
        number: Number,
        scale: [f64; 2],
        missing: Option<[i32; 2]>,
    ) -> Result<()> {
        let [low, high] = missing.unwrap_or([1, 0]);
        let is_missing = |value: i32| (low <= value) & (value <= high);
        if missing.is_some()
            && stored
                .iter()
                .fold(false, |any, &value| any | is_missing(value))
        {
            self.make_room_for_missing()?;
        }
        let [slope, intercept] = if self.is_rescaled { scale } else { [1.0, 0.0] };
        let real = |value: i32| {
            let exact = match number {
                _ if is_missing(value) => f64::NAN,
                Number::Signed => value.into(),
                Number::Unsigned => (value as u32).into(),
                Number::Float => f32::from_bits(value as u32).into(),
            };
            slope * exact + intercept
        };
        let start = slice * stored.len();
        match &mut self.voxels {
            Voxels::I16(voxels) => fill(&mut voxels[start..], stored, |value| value as i16),
            Voxels::U16(voxels) => fill(&mut voxels[start..], stored, |value| value as u16),
            Voxels::F32(voxels) => fill(&mut voxels[start..], stored, |value| real(value) as f32),
            Voxels::F64(voxels) => fill(&mut voxels[start..], stored, real),
            Voxels::U8(_) | Voxels::I32(_) => unreachable!("not among the types that `new` picks"),
        }
        Ok(())
    }

    fn make_room_for_missing(&mut self) -> Result<()> {
        fn widened<T: Copy + Default + PartialEq + Into<f32>>(stored: &[T]) -> Result<Vec<f32>> {
            let mut wide = zeroed(stored.len())?;
            // Slices that are still to come are not written, and so take no memory yet.
            for (wide, &value) in wide.iter_mut().zip(stored) {
                if value != T::default() {
                    *wide = value.into();
                }
            }
            Ok(wide)
        }
        self.voxels = Voxels::F32(match &self.voxels {
            Voxels::I16(stored) => widened(stored)?,
            Voxels::U16(stored) => widened(stored)?,
            _ => return Ok(()),
        });
        Ok(())
    }
}
