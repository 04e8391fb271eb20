//! The mean and the spread of the ROI's intensities, and the spread of its voxels.

use super::reader::{LANES, Lanes, Reader};
use crate::compute::simd::dispatch;
use crate::error::{Cause, Result, require};
use crate::geometry::Point;
use crate::image::{Roi, Scan};
use core::array::from_fn;
use pulp::{Simd, WithSimd};

/// The rows that are read in one go.
const ROWS: usize = 32;
const CONSTANT: Cause = Cause::Data(
    "every voxel of the ROI has the same intensity; check that the image is not a mask",
);

pub(super) struct Spread {
    pub mean: f64,
    pub deviation: f64,
    pub count: usize,
    /// Of the voxels' indices in the ROI's box.
    pub covariance: [Point; 3],
}

impl Spread {
    pub fn of(scan: &Scan<'_>, roi: &Roi<'_>) -> Result<Self> {
        let reader = &Reader::new(scan, roi, if roi.shape.flat_axis.is_some() { 2 } else { 3 });
        let (count, axes) = (roi.shape.origin.voxels, reader.axes);
        let (size, centroid) = (
            axes.map(|a| roi.shape.size[a] as isize),
            axes.map(|a| roi.shape.centroid[a]),
        );
        // Differences from one voxel lose no digits to a large offset. The box's first plane has one.
        let plane = (0..size[1]).flat_map(|j| (0..size[0]).map(move |i| [i, j, 0]));
        let mut values = plane
            .filter(|&index| reader.is_masked(index))
            .map(|index| reader.intensity(index));
        let first = values.find(|value| value.is_finite()).unwrap_or(0.0);
        let sums = dispatch(Pass {
            reader,
            size,
            centroid,
            first,
        });
        let [shift, square, xx, yy, zz, xy, xz, yz] =
            sums.map(|lanes| lanes.iter().sum::<f64>() / count as f64);
        let variance = square - shift * shift;
        require(variance >= f64::MIN_POSITIVE, CONSTANT)?;
        let mut covariance = [[0.0; 3]; 3];
        for (row, entries) in axes
            .into_iter()
            .zip([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]])
        {
            (0..3).for_each(|col| covariance[row][axes[col]] = entries[col]);
        }
        Ok(Self {
            mean: first + shift,
            deviation: libm::sqrt(variance),
            count,
            covariance,
        })
    }
}

struct Pass<'a> {
    reader: &'a Reader<'a>,
    size: [isize; 3],
    centroid: Point,
    first: f64,
}

impl WithSimd for Pass<'_> {
    /// The sums of the differences, of their squares, and of xx, yy, zz, xy, xz and yz.
    type Output = [Lanes; 8];

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> [Lanes; 8] {
        let (mut totals, mut rows) = ([[0.0; LANES]; 8], [[0.0; LANES]; ROWS]);
        for k in 0..self.size[2] {
            for j in (0..self.size[1]).step_by(ROWS) {
                for i in (0..self.size[0]).step_by(LANES) {
                    let rows = &mut rows[..ROWS.min((self.size[1] - j) as usize)];
                    self.reader.read([i, j, k], true, rows);
                    for part in 0..LANES / S::F64_LANES {
                        self.add(simd, [i, j, k], rows, part, &mut totals);
                    }
                }
            }
        }
        totals
    }
}

impl Pass<'_> {
    #[inline(always)]
    fn add<S: Simd>(
        &self,
        simd: S,
        [i, j, k]: [isize; 3],
        rows: &[Lanes],
        part: usize,
        totals: &mut [Lanes; 8],
    ) {
        let load = |lanes: &Lanes| S::as_simd_f64s(lanes).0[part];
        let (zero, one, first) = (
            simd.splat_f64s(0.0),
            simd.splat_f64s(1.0),
            simd.splat_f64s(self.first),
        );
        // No size is below 0, so lanes beyond the box count for nothing.
        let limit = load(&from_fn(|lane| {
            if i + (lane as isize) < self.size[0] {
                f64::INFINITY
            } else {
                0.0
            }
        }));
        let x = load(&from_fn(|lane| {
            (i + lane as isize) as f64 - self.centroid[0]
        }));
        let (mut y, z) = (
            simd.splat_f64s(j as f64 - self.centroid[1]),
            simd.splat_f64s(k as f64 - self.centroid[2]),
        );
        let [mut sum, mut squares, mut count, mut ys, mut yy] = [zero; 5];
        for row in rows {
            let value = load(row);
            let counts = simd.less_than_f64s(simd.abs_f64s(value), limit);
            let (difference, own) = (
                simd.select_f64s(counts, simd.sub_f64s(value, first), zero),
                simd.select_f64s(counts, y, zero),
            );
            (sum, squares) = (
                simd.add_f64s(sum, difference),
                simd.mul_add_e_f64s(difference, difference, squares),
            );
            (ys, yy) = (simd.add_f64s(ys, own), simd.mul_add_e_f64s(own, own, yy));
            (count, y) = (
                simd.add_f64s(count, simd.select_f64s(counts, one, zero)),
                simd.add_f64s(y, one),
            );
        }
        let (xs, zs) = (simd.mul_f64s(count, x), simd.mul_f64s(count, z));
        let terms = [
            (sum, one),
            (squares, one),
            (xs, x),
            (yy, one),
            (zs, z),
            (ys, x),
            (xs, z),
            (ys, z),
        ];
        for (total, (term, factor)) in totals.iter_mut().zip(terms) {
            let total = &mut S::as_mut_simd_f64s(total).0[part];
            *total = simd.mul_add_e_f64s(term, factor, *total);
        }
    }
}
