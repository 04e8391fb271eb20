//! Tent-weighted means of ROI voxels at lattice sites. Nothing here allocates.

use super::grid::Grid;
use super::placement::Placement;
use super::roi::Shape;
use crate::error::{Cause, Result, require};
use crate::geometry::{Point, apply, bounds, inverse, length, plus};
use core::array::from_fn;

/// Just under a half, so that rounding cannot decide a site that lies midway between voxels.
const LEAST_SHARE: f64 = 0.499;
/// Lattice cells in one ROI's bounding box.
const MOST_CELLS: usize = 1 << 25;

/// The weights along one image axis around a position.
#[derive(Clone, Copy)]
struct Tent {
    centre: f64,
    slope: f64,
    /// The voxels of the box that have weight.
    first: usize,
    end: usize,
    /// The weight of all voxels, beyond the box too: cropping an image must change nothing.
    total: f64,
}

impl Tent {
    #[inline(always)]
    fn new(centre: f64, half_width: f64, slope: f64, size: usize) -> Self {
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
            first: first as usize,
            end: ((last + 1.0) as usize).min(size),
            total: left + right,
        }
    }

    #[inline(always)]
    fn weight(&self, index: usize) -> f64 {
        1.0 - self.slope * (index as i64 as f64 - self.centre).abs()
    }
}

#[inline(always)]
fn floor(x: f64) -> f64 {
    let truncated = x as i64 as f64;
    if truncated > x {
        truncated - 1.0
    } else {
        truncated
    }
}

impl Grid {
    /// Calls `visit` with the cell and the value of each site of a ROI, in lexicographic order.
    /// `voxel` gives the intensity at a box index, or `None` outside the ROI.
    pub(crate) fn resample(
        &self,
        shape: &Shape,
        voxel: impl Fn([usize; 3]) -> Option<f64>,
        visit: &mut dyn FnMut([i32; 3], f64),
    ) -> Result<()> {
        let placement = Placement::new(shape, self.dimension(), self.alignment())?;
        let flat = shape.flat_axis.filter(|_| self.dimension() == 2);
        let half_widths: Point = from_fn(|a| {
            if flat == Some(a) {
                1.0
            } else {
                (self.spacing() / length(placement.steps[a])).max(1.0)
            }
        });
        let slopes = half_widths.map(|width| 1.0 / width);
        let [first, last] = self.cells_near(shape, &placement, half_widths)?;
        let to_index = inverse(placement.steps);
        // Differences from one voxel keep a constant image exactly constant.
        let mut level = None;
        for x in first[0]..=last[0] {
            for y in first[1]..=last[1] {
                for z in first[2]..=last[2] {
                    let centre = apply(
                        &to_index,
                        plus(self.position([x, y, z]), -1.0, placement.corner),
                    );
                    let tent =
                        |a: usize| Tent::new(centre[a], half_widths[a], slopes[a], shape.size[a]);
                    let (along, across, through) = (tent(0), tent(1), tent(2));
                    let (mut weight, mut sum) = (0.0, 0.0);
                    for k in through.first..through.end {
                        for j in across.first..across.end {
                            let (mut row_weight, mut row_sum) = (0.0, 0.0);
                            for i in along.first..along.end {
                                if let Some(value) = voxel([i, j, k]) {
                                    row_weight += along.weight(i);
                                    row_sum +=
                                        along.weight(i) * (value - *level.get_or_insert(value));
                                }
                            }
                            let row = through.weight(k) * across.weight(j);
                            weight += row * row_weight;
                            sum += row * row_sum;
                        }
                    }
                    if weight > 0.0
                        && weight >= LEAST_SHARE * along.total * across.total * through.total
                    {
                        visit([x, y, z], level.unwrap_or(0.0) + sum / weight);
                    }
                }
            }
        }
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
                // Half a voxel out, at most half the weight can be inside.
                let margin = 0.5 + 0.1 * half_widths[a];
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
