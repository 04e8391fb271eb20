//! Tent-weighted means of ROI voxels at lattice sites. Nothing here allocates.

mod columns;
mod lost;
mod sites;
#[cfg(test)]
mod tests;

use super::grid::Grid;
use super::placement::Placement;
use super::roi::{Intensities, Shape};
use super::tent::Tent;
use crate::error::{Cause, Result, require};
use crate::geometry::{Point, apply, bounds, inverse, length, plus};
use core::array::from_fn;

/// Just under a half, so that rounding cannot decide a site that lies midway between voxels.
const LEAST_SHARE: f64 = 0.499;
/// Lattice cells in one ROI's bounding box.
const MOST_CELLS: usize = 1 << 25;

/// Entry `p` is the sum of `weight (intensity - level)^p` over the ROI's voxels under a tent.
type Powers<const N: usize> = [f64; N];

impl Grid {
    /// Calls `visit` with the cell and the value of each site of a ROI, in lexicographic order.
    pub(crate) fn resample(
        &self,
        shape: &Shape,
        voxels: &impl Intensities,
        visit: &mut dyn FnMut([i32; 3], f64),
    ) -> Result<()> {
        let resampler = Resampler::new(self, shape, voxels)?;
        resampler.each_site(|cell, [weight, sum]| visit(cell, resampler.level + sum / weight));
        Ok(())
    }

    /// As [`Self::resample`], and also gives the weighted variance of the ROI's voxels under each
    /// site's tent: what taking their mean has smoothed away.
    pub(crate) fn resample_with_variance(
        &self,
        shape: &Shape,
        voxels: &impl Intensities,
        visit: &mut dyn FnMut([i32; 3], f64, f64),
    ) -> Result<()> {
        let resampler = Resampler::new(self, shape, voxels)?;
        resampler.each_site(|cell, [weight, sum, squares]| {
            let mean = sum / weight;
            let variance = (squares / weight - mean * mean).max(0.0);
            visit(cell, resampler.level + mean, variance);
        });
        Ok(())
    }

    /// The first and last cell of a block that holds every site of the ROI.
    fn cells_near(
        &self,
        shape: &Shape,
        placement: &Placement,
        half_widths: Point,
    ) -> Result<[[i32; 3]; 2]> {
        let corners = (0..8).map(|corner| {
            placement.position(from_fn(|a| {
                let margin = margin(half_widths[a]);
                if corner >> a & 1 == 0 {
                    -margin
                } else {
                    (shape.size[a] - 1) as f64 + margin
                }
            }))
        });
        let (low, high) = bounds(corners);
        let cell = |x: Point, round: fn(f64) -> f64| -> Point {
            from_fn(|a| {
                if a < self.dimension() {
                    round(x[a] / self.spacing())
                } else {
                    0.0
                }
            })
        };
        let (first, last) = (cell(low, libm::ceil), cell(high, libm::floor));
        let cells: f64 = (0..3)
            .map(|a| (last[a] - first[a] + 1.0).max(1.0))
            .product();
        require(
            cells <= MOST_CELLS as f64,
            Cause::HugeRoi {
                cells,
                limit: MOST_CELLS,
            },
        )?;
        let near = first.iter().chain(&last).all(|cell| cell.abs() < 1e9);
        require(
            near,
            Cause::Data("the ROI lies more than 10^9 lattice steps from the origin"),
        )?;
        Ok([first, last].map(|cell| cell.map(|index| index as i32)))
    }
}

struct Resampler<'a, V> {
    grid: &'a Grid,
    voxels: &'a V,
    size: [usize; 3],
    placement: Placement,
    to_index: [Point; 3],
    half_widths: Point,
    slopes: Point,
    /// The most voxels under a tent.
    window_lens: [usize; 3],
    /// The first and last cell of a block that holds every site.
    cells: [[i32; 3]; 2],
    /// One voxel's intensity. Differences from it keep a constant image exactly constant.
    level: f64,
}

impl<'a, V: Intensities> Resampler<'a, V> {
    fn new(grid: &'a Grid, shape: &Shape, voxels: &'a V) -> Result<Self> {
        let placement = Placement::new(shape, grid.dimension(), grid.alignment())?;
        let flat = shape.flat_axis.filter(|_| grid.dimension() == 2);
        let half_widths: Point = from_fn(|a| {
            if flat == Some(a) {
                1.0
            } else {
                (grid.spacing() / length(placement.steps[a])).max(1.0)
            }
        });
        let mut first_slice =
            (0..shape.size[1]).flat_map(|j| (0..shape.size[0]).map(move |i| [i, j, 0]));
        Ok(Self {
            grid,
            voxels,
            size: shape.size,
            placement,
            to_index: inverse(placement.steps),
            half_widths,
            slopes: half_widths.map(|width| 1.0 / width),
            window_lens: from_fn(|a| {
                shape.size[a].min(libm::ceil(2.0 * half_widths[a] - 1e-12) as usize)
            }),
            cells: grid.cells_near(shape, &placement, half_widths)?,
            level: first_slice
                .find_map(|index| voxels.value(index))
                .unwrap_or(0.0),
        })
    }

    /// Visits the cells that are in the ROI, in lexicographic order.
    fn each_site<const N: usize>(&self, visit: impl FnMut([i32; 3], Powers<N>)) {
        if self.suits_columns() {
            self.by_columns(visit);
        } else {
            self.by_sites(visit);
        }
    }

    /// In box indices.
    #[inline(always)]
    fn centre(&self, cell: [i32; 3]) -> Point {
        let from_corner = plus(self.grid.position(cell), -1.0, self.placement.corner);
        apply(&self.to_index, from_corner)
    }

    #[inline(always)]
    fn tent(&self, axis: usize, centre: f64) -> Tent {
        Tent::new(
            centre,
            self.half_widths[axis],
            self.slopes[axis],
            self.size[axis],
        )
    }

    /// One voxel's part in [`Powers`].
    #[inline(always)]
    fn powers<const N: usize>(&self, weight: f64, intensity: f64) -> Powers<N> {
        let mut powers = [weight; N];
        for p in 1..N {
            powers[p] = powers[p - 1] * (intensity - self.level);
        }
        powers
    }
}

/// How far beyond the box's outer voxels a site can lie. Half a voxel out, at most half the weight
/// can be inside.
fn margin(half_width: f64) -> f64 {
    0.5 + 0.1 * half_width
}

/// Whether a site is in the ROI, whose voxels have this `weight` of its tent's `total`.
#[inline(always)]
fn is_site(weight: f64, total: f64) -> bool {
    weight > 0.0 && weight >= LEAST_SHARE * total
}
