//! The part of a ROI that falls between the lattice's sites, as a thin rim or a stalk can.

use super::{Resampler, is_site};
use crate::compute::random::mix;
use crate::error::Result;
use crate::geometry::{Point, bounds};
use crate::image::grid::Grid;
use crate::image::roi::{Intensities, LINE, Shape};
use crate::image::tent::Tent;
use core::array::from_fn;

/// A voxel with less weight lies on a tent's rim, but for rounding.
const LEAST_WEIGHT: f64 = 1e-9;

impl Grid {
    /// The share of a ROI's voxels that lie under no site's tent, and so reach no feature. It is
    /// exact up to `most` voxels. A larger ROI is cut into at most so many runs, and one voxel
    /// of each stands for it, which leaves a standard error of 0.5 / sqrt(most) at the worst.
    pub(crate) fn lost_share(
        &self,
        shape: &Shape,
        voxels: &impl Intensities,
        most: usize,
    ) -> Result<f64> {
        let resampler = Resampler::new(self, shape, voxels)?;
        let run = shape.origin.voxels.div_ceil(most).max(1);
        let (mut seen, mut next, mut probes, mut lost) = (0, 0, 0, 0);
        resampler.each_voxel(|index| {
            if seen == next {
                probes += 1;
                lost += usize::from(!resampler.reaches_a_site(index));
                // An irregular place in each run keeps step with no pattern of the ROI.
                next = probes * run + (mix(probes as u64) % run as u64) as usize;
            }
            seen += 1;
        });
        Ok(lost as f64 / probes.max(1) as f64)
    }
}

impl<V: Intensities> Resampler<'_, V> {
    fn each_voxel(&self, mut visit: impl FnMut([usize; 3])) {
        let ([width, height, depth], mut line) = (self.size, [0.0; LINE]);
        for (j, i) in (0..height).flat_map(|j| (0..width).map(move |i| (j, i))) {
            for first in (0..depth).step_by(LINE) {
                let line = &mut line[..LINE.min(depth - first)];
                (self.voxels.column([i, j, first], line))
                    .filter(|&k| line[k].is_finite())
                    .for_each(|k| visit([i, j, first + k]));
            }
        }
    }

    fn holds_a_site(&self, [along, across, through]: &[Tent; 3]) -> bool {
        let mut weight = 0.0;
        for (k, j) in (through.voxels()).flat_map(|k| across.voxels().map(move |j| (k, j))) {
            let inside = (along.voxels()).filter(|&i| self.voxels.value([i, j, k]).is_some());
            let row: f64 = inside.map(|i| along.weight(i)).sum();
            weight += through.weight(k) * across.weight(j) * row;
        }
        is_site(weight, along.total * across.total * through.total)
    }

    fn reaches_a_site(&self, index: [usize; 3]) -> bool {
        let covers = |cell: [i32; 3]| {
            let centre = self.centre(cell);
            let tents = from_fn(|a| self.tent(a, centre[a]));
            (0..3).all(|a| tents[a].weight(index[a]) > LEAST_WEIGHT) && self.holds_a_site(&tents)
        };
        let cell = |position: Point, round: fn(f64) -> f64| -> [i32; 3] {
            let [first, last] = self.cells;
            from_fn(|a| {
                (round(position[a] / self.grid.spacing()) as i32)
                    .max(first[a])
                    .min(last[a])
            })
        };
        let centre = index.map(|i| i as f64);
        if covers(cell(self.placement.position(centre), libm::round)) {
            return true;
        }
        let (low, high) = bounds((0..8).map(|corner| {
            let side = |a: usize| [-1.0, 1.0][corner >> a & 1] * self.half_widths[a];
            self.placement.position(from_fn(|a| centre[a] + side(a)))
        }));
        let (low, high) = (cell(low, libm::ceil), cell(high, libm::floor));
        let along = |a: usize| low[a]..=high[a];
        along(0).any(|x| along(1).any(|y| along(2).any(|z| covers([x, y, z]))))
    }
}
