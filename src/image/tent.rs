//! The weights along one image axis around a position.

use core::ops::Range;

#[derive(Clone, Copy)]
pub(super) struct Tent {
    centre: f64,
    slope: f64,
    /// The first voxel that has weight, in the box or not.
    pub start: f64,
    /// The voxels of the box that have weight.
    first: usize,
    end: usize,
    /// The weight of all voxels, beyond the box too: cropping an image must change nothing.
    pub total: f64,
}

impl Tent {
    #[inline(always)]
    pub fn new(centre: f64, half_width: f64, slope: f64, size: usize) -> Self {
        let (first, middle, last) = (
            floor(centre - half_width) + 1.0,
            floor(centre),
            -floor(-centre - half_width) - 1.0,
        );
        // On each side the weights form an arithmetic series.
        let left = (middle - first + 1.0) * (1.0 - slope * (centre - (first + middle) / 2.0));
        let right = (last - middle) * (1.0 - slope * ((middle + 1.0 + last) / 2.0 - centre));
        Self {
            centre,
            slope,
            start: first,
            first: first as usize,
            end: ((last + 1.0) as usize).min(size),
            total: left + right,
        }
    }

    #[inline(always)]
    pub fn voxels(&self) -> Range<usize> {
        self.first..self.end
    }

    #[inline(always)]
    pub fn weight(&self, index: usize) -> f64 {
        1.0 - self.slope * (index as i64 as f64 - self.centre).abs()
    }
}

/// Adding a number so large that it has no fraction rounds, in a way that vectorises.
#[inline(always)]
fn floor(x: f64) -> f64 {
    const LARGE: f64 = (3u64 << 51) as f64;
    let nearest = (x + LARGE) - LARGE;
    if nearest > x { nearest - 1.0 } else { nearest }
}
