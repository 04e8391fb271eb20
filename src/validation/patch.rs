//! A copy of a ROI with a margin, in the standard storage order.

use crate::compute::matrix::zeros;
use crate::error::Result;
use crate::geometry::{Point, combine};
use crate::image::{Roi, Scan, Volume};
use alloc::vec::Vec;
use core::array::from_fn;

pub(super) struct Patch {
    /// NaN beyond the image.
    pub values: Vec<f64>,
    pub mask: Vec<u8>,
    pub steps: [Point; 3],
    pub corner: Point,
    beyond: Vec<u8>,
    size: [usize; 3],
    /// The distance in memory to the next voxel along each axis that the ROI may move along.
    strides: Vec<isize>,
}

impl Patch {
    /// The margins are in voxels. The ROI cannot move along an axis that has none.
    pub fn new(scan: &Scan<'_>, roi: &Roi<'_>, margins: [usize; 3]) -> Result<Self> {
        let size: [usize; 3] = from_fn(|a| roi.shape.size[a] + 2 * margins[a]);
        let strides = [1, size[0], size[0] * size[1]];
        let count = size[2].saturating_mul(strides[2]);
        let mut patch = Self {
            values: zeros(count)?,
            mask: zeros(count)?,
            steps: roi.shape.steps,
            corner: combine(
                roi.shape.corner,
                &roi.shape.steps,
                margins.map(|m| -(m as f64)),
            ),
            beyond: zeros(count)?,
            size,
            strides: (0..3)
                .filter(|&a| margins[a] > 0)
                .map(|a| strides[a] as isize)
                .collect(),
        };
        for at in 0..count {
            // Before the box the index wraps round, and before the image it stays so.
            let index = roi.scan_index(from_fn(|a| {
                (at / strides[a] % size[a]).wrapping_sub(margins[a])
            }));
            if (0..3).all(|a| index[a] < scan.shape()[a]) {
                patch.values[at] = scan.intensity(scan.image.offset(index));
                patch.mask[at] = scan.selects(scan.mask.offset(index)).into();
            } else {
                (patch.values[at], patch.beyond[at]) = (f64::NAN, 1);
            }
        }
        Ok(patch)
    }

    /// The offsets of the voxels that share a face with one.
    pub fn neighbours(&self) -> Vec<isize> {
        self.strides
            .iter()
            .flat_map(|&stride| [-stride, stride])
            .collect()
    }

    /// The intensities of the ROI that are finite.
    pub fn usable(&mut self) -> impl Iterator<Item = &mut f64> {
        let voxels = self.values.iter_mut().zip(&self.mask);
        voxels
            .filter(|(value, mask)| **mask != 0 && value.is_finite())
            .map(|(value, _)| value)
    }

    /// All the intensities that are finite.
    pub fn known(&mut self) -> impl Iterator<Item = &mut f64> {
        self.values.iter_mut().filter(|value| value.is_finite())
    }

    /// Replaces the ROI by the union of its copies moved by each offset.
    pub fn spread(&mut self, offsets: &[isize]) -> Result<()> {
        let mut mask = zeros(self.mask.len())?;
        // Only a voxel that is NaN can be both in the ROI and in the margin.
        for at in (0..mask.len()).filter(|&at| self.mask[at] != 0 && !self.in_margin(at)) {
            offsets
                .iter()
                .for_each(|&offset| mask[at.wrapping_add_signed(offset)] = 1);
        }
        self.mask = mask;
        Ok(())
    }

    /// Keeps the voxels whose neighbours are all in the ROI.
    pub fn erode(&mut self) -> Result<()> {
        let (mut mask, neighbours) = (zeros(self.mask.len())?, self.neighbours());
        for at in (0..mask.len()).filter(|&at| self.mask[at] != 0 && !self.in_margin(at)) {
            let holds = |&offset: &isize| self.mask[at.wrapping_add_signed(offset)] != 0;
            mask[at] = neighbours.iter().all(holds).into();
        }
        self.mask = mask;
        Ok(())
    }

    fn in_margin(&self, at: usize) -> bool {
        let [width, height, _] = self.size;
        let index = [at % width, at / width % height, at / (width * height)];
        (0..3).any(|a| self.size[a] > 1 && (index[a] == 0 || index[a] == self.size[a] - 1))
    }

    /// Whether some of the ROI lies beyond the image.
    pub fn is_clipped(&self) -> bool {
        self.mask
            .iter()
            .zip(&self.beyond)
            .any(|(mask, beyond)| mask & beyond != 0)
    }

    pub fn scan(&self) -> Result<Scan<'_>> {
        let [i, j, k] = self.steps;
        Scan::new(
            Volume::new(&self.values[..], self.size)?,
            Volume::new(&self.mask[..], self.size)?,
            from_fn(|r| [i[r], j[r], k[r], self.corner[r]]),
        )
    }
}
