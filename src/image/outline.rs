//! A ROI without its voxels' intensities.

use super::roi::{Roi, Shape};
use super::vitals::Vitals;
use super::volume::Scan;
use crate::compute::matrix::zeros;
use crate::error::Error;
use alloc::vec::Vec;

/// The shape of one ROI, at a bit per voxel of its bounding box: all that [`Grid::choose`] needs.
///
/// [`Grid::choose`]: crate::Grid::choose
#[derive(Clone, Debug)]
pub struct Outline {
    pub(crate) shape: Shape,
    bits: Vec<u64>,
}

impl Outline {
    /// Fails if the ROI has no usable voxel.
    pub fn new(scan: &Scan<'_>) -> Result<Self, Error> {
        Self::of(&Roi::examine(scan, &mut Vec::new())?)
    }

    pub(crate) fn of(roi: &Roi<'_>) -> Result<Self, Error> {
        let shape = roi.shape;
        let mut outline = Self {
            shape,
            bits: zeros(shape.size.iter().product::<usize>().div_ceil(64))?,
        };
        roi.each_voxel(|index, _| {
            let position = outline.position(index);
            outline.bits[position / 64] |= 1 << (position % 64);
        });
        Ok(outline)
    }

    /// The ROI's plain facts.
    pub fn vitals(&self) -> &Vitals {
        &self.shape.origin
    }

    /// The ROI's voxels that have a finite intensity.
    pub fn voxels(&self) -> usize {
        self.shape.origin.voxels
    }

    /// The ROI's voxels that are NaN or infinite.
    pub fn left_out(&self) -> usize {
        self.shape.origin.left_out
    }

    #[inline(always)]
    pub(crate) fn position(&self, [i, j, k]: [usize; 3]) -> usize {
        i + self.shape.size[0] * (j + self.shape.size[1] * k)
    }

    #[inline(always)]
    pub(crate) fn holds(&self, position: usize) -> bool {
        self.bits[position / 64] >> (position % 64) & 1 == 1
    }
}
