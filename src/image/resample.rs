//! Tent-weighted means of ROI voxels at lattice sites. Nothing here allocates.

use super::grid::Grid;
use super::placement::Placement;
use super::roi::{Intensities, LINE, Shape};
use super::tent::Tent;
use crate::compute::vector::{add_scaled, vectorised};
use crate::error::{Cause, Result, require};
use crate::geometry::{Point, apply, bounds, inverse, length, plus};
use core::array::from_fn;
use core::ops::Range;

/// Just under a half, so that rounding cannot decide a site that lies midway between voxels.
const LEAST_SHARE: f64 = 0.499;
/// Lattice cells in one ROI's bounding box.
const MOST_CELLS: usize = 1 << 25;
/// Sums along the first axis that are kept for the next column.
const ROWS: usize = 2;

impl Grid {
    /// Calls `visit` with the cell and the value of each site of a ROI, in lexicographic order.
    pub(crate) fn resample(
        &self,
        shape: &Shape,
        voxels: &impl Intensities,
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
        let cells = self.cells_near(shape, &placement, half_widths)?;
        let mut first_slice =
            (0..shape.size[1]).flat_map(|j| (0..shape.size[0]).map(move |i| [i, j, 0]));
        let resampler = Resampler {
            grid: self,
            voxels,
            size: shape.size,
            corner: placement.corner,
            to_index: inverse(placement.steps),
            half_widths,
            slopes: half_widths.map(|width| 1.0 / width),
            level: first_slice
                .find_map(|index| voxels.value(index))
                .unwrap_or(0.0),
        };
        if flat.is_none() && resampler.suits_columns() {
            vectorised(
                #[inline(always)]
                || resampler.by_columns(cells, visit),
            );
        } else {
            resampler.by_sites(cells, visit);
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

struct Resampler<'a, V> {
    grid: &'a Grid,
    voxels: &'a V,
    size: [usize; 3],
    corner: Point,
    to_index: [Point; 3],
    half_widths: Point,
    slopes: Point,
    /// One voxel's intensity. Differences from it keep a constant image exactly constant.
    level: f64,
}

impl<V: Intensities> Resampler<'_, V> {
    /// In box indices.
    #[inline(always)]
    fn centre(&self, cell: [i32; 3]) -> Point {
        apply(
            &self.to_index,
            plus(self.grid.position(cell), -1.0, self.corner),
        )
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

    /// The site's value if it is in the ROI, from the ROI's part of the `total` weight.
    #[inline(always)]
    fn value(&self, [weight, sum]: [f64; 2], total: f64) -> Option<f64> {
        (weight > 0.0 && weight >= LEAST_SHARE * total).then(|| self.level + sum / weight)
    }

    fn by_sites(&self, [first, last]: [[i32; 3]; 2], visit: &mut dyn FnMut([i32; 3], f64)) {
        for x in first[0]..=last[0] {
            for y in first[1]..=last[1] {
                for z in first[2]..=last[2] {
                    let centre = self.centre([x, y, z]);
                    let tent = |a: usize| self.tent(a, centre[a]);
                    let (along, across, through) = (tent(0), tent(1), tent(2));
                    let (mut weight, mut sum) = (0.0, 0.0);
                    for k in through.first..through.end {
                        for j in across.first..across.end {
                            let (mut row_weight, mut row_sum) = (0.0, 0.0);
                            for i in along.first..along.end {
                                if let Some(value) = self.voxels.value([i, j, k]) {
                                    row_weight += along.weight(i);
                                    row_sum += along.weight(i) * (value - self.level);
                                }
                            }
                            let row = through.weight(k) * across.weight(j);
                            weight += row * row_weight;
                            sum += row * row_sum;
                        }
                    }
                    if let Some(value) =
                        self.value([weight, sum], along.total * across.total * through.total)
                    {
                        visit([x, y, z], value);
                    }
                }
            }
        }
    }

    /// The image's axes must be the lattice's. Wide tents are better served along memory, by sites.
    fn suits_columns(&self) -> bool {
        let upright =
            |(a, row): (usize, &Point)| (0..3).all(|b| a == b || row[b].abs() < 1e-14 * row[a]);
        self.to_index.iter().enumerate().all(upright)
            && self.half_widths[0] <= 2.5
            && self.half_widths[2] <= 8.0
    }

    /// As [`Self::by_sites`], one axis at a time, so that neighbouring sites share their sums.
    #[inline(always)]
    fn by_columns(&self, [first, last]: [[i32; 3]; 2], visit: &mut dyn FnMut([i32; 3], f64)) {
        let (mut column, mut rows) = (Column::EMPTY, [(None, Column::EMPTY); ROWS]);
        let centre = |axis: usize, cell: i32| {
            self.to_index[axis][axis] * (f64::from(cell) * self.grid.spacing() - self.corner[axis])
        };
        let lowest: [Tent; LINE] = from_fn(|z| self.tent(2, centre(2, first[2] + z as i32)));
        for x in first[0]..=last[0] {
            let along = self.tent(0, centre(0, x));
            rows.iter_mut().for_each(|row| row.0 = None);
            for y in first[1]..=last[1] {
                let across = self.tent(1, centre(1, y));
                let (mut held, mut touched) = (0..0, 0.0..0.0);
                for z in first[2]..=last[2] {
                    let height = centre(2, z);
                    if held.end == self.size[2] && !touched.contains(&height) {
                        continue;
                    }
                    let known = lowest.get((z - first[2]) as usize).copied();
                    let through = known.unwrap_or_else(|| self.tent(2, height));
                    if through.first >= through.end {
                        continue;
                    }
                    if through.end > held.end {
                        held = through.first..self.size[2].min(through.first + LINE);
                        column.clear();
                        for j in across.first..across.end {
                            let (key, row) = &mut rows[j % ROWS];
                            if key.replace([j, held.start]) != *key {
                                self.sum_row(&along, j, held.clone(), row);
                            }
                            column.add(across.weight(j), row);
                        }
                        let [start, end] = column.used.map(|slice| (held.start + slice) as f64);
                        touched = start - self.half_widths[2]..end - 1.0 + self.half_widths[2];
                    }
                    let (mut weight, mut sum) = (0.0, 0.0);
                    for k in through.first..through.end {
                        weight += through.weight(k) * column.weights[k - held.start];
                        sum += through.weight(k) * column.sums[k - held.start];
                    }
                    if let Some(value) =
                        self.value([weight, sum], along.total * across.total * through.total)
                    {
                        visit([x, y, z], value);
                    }
                }
            }
        }
    }

    /// Sums row `j` of each of some slices under a tent.
    #[inline(always)]
    fn sum_row(&self, along: &Tent, j: usize, slices: Range<usize>, row: &mut Column) {
        let mut line = [0.0; LINE];
        row.clear();
        for i in along.first..along.end {
            let part = self
                .voxels
                .column([i, j, slices.start], &mut line[..slices.len()]);
            let weight = along.weight(i);
            for ((total, sum), value) in row.entries(part.clone()).zip(&line[part]) {
                let inside = value.is_finite();
                *total += if inside { weight } else { 0.0 };
                *sum += if inside {
                    weight * (value - self.level)
                } else {
                    0.0
                };
            }
        }
    }
}

/// For consecutive slices: the ROI's weight, and its weighted intensity.
#[derive(Clone, Copy)]
struct Column {
    weights: [f64; LINE],
    sums: [f64; LINE],
    /// Before the first and from the second on, all is zero.
    used: [usize; 2],
}

impl Column {
    const EMPTY: Self = Self {
        weights: [0.0; LINE],
        sums: [0.0; LINE],
        used: [LINE, 0],
    };

    #[inline(always)]
    fn clear(&mut self) {
        *self = Self::EMPTY;
    }

    #[inline(always)]
    fn entries(&mut self, part: Range<usize>) -> impl Iterator<Item = (&mut f64, &mut f64)> {
        if !part.is_empty() {
            self.used = [self.used[0].min(part.start), self.used[1].max(part.end)];
        }
        self.weights[part.clone()]
            .iter_mut()
            .zip(&mut self.sums[part])
    }

    #[inline(always)]
    fn add(&mut self, factor: f64, other: &Self) {
        add_scaled(&mut self.weights, factor, &other.weights);
        add_scaled(&mut self.sums, factor, &other.sums);
        self.used = [
            self.used[0].min(other.used[0]),
            self.used[1].max(other.used[1]),
        ];
    }
}
