//! Resampling of an upright image one axis at a time, so that neighbouring sites share their sums.
//!
//! A row is summed along the first axis, rows are combined across the second into a column, and
//! each site then takes its part of the column. All of it is done for many slices at once.

use super::{Powers, Resampler, is_site};
use crate::compute::vector::{add_scaled, vectorised};
use crate::geometry::Point;
use crate::image::roi::{Intensities, LINE};
use crate::image::tent::Tent;
use core::array::from_fn;
use core::ops::Range;

/// Rows that are kept for the next column.
const ROWS: usize = 2;
/// Cells whose tents are kept for the next column.
const LOWEST: usize = 32;

impl<V: Intensities> Resampler<'_, V> {
    /// The image's axes must be the lattice's. Wide tents are better served along memory, by sites.
    pub(super) fn suits_columns(&self) -> bool {
        let upright =
            |(a, row): (usize, &Point)| (0..3).all(|b| a == b || row[b].abs() < 1e-14 * row[a]);
        self.grid.dimension() == 3
            && self.to_index.iter().enumerate().all(upright)
            && self.half_widths[0] <= 2.5
            && self.half_widths[2] <= 8.0
    }

    pub(super) fn by_columns<const N: usize>(&self, mut visit: impl FnMut([i32; 3], Powers<N>)) {
        let [first, last] = self.cells;
        vectorised(
            #[inline(always)]
            || {
                let lowest = from_fn(|z| self.tent_at(2, first[2] + z as i32));
                let mut walk = Walk {
                    resampler: self,
                    along: self.tent_at(0, first[0]),
                    lowest: &lowest,
                    rows: &mut [(None, Slices::EMPTY); ROWS],
                    column: &mut { Slices::EMPTY },
                };
                for x in first[0]..=last[0] {
                    walk.enter_plane(x);
                    for y in first[1]..=last[1] {
                        walk.climb(y, |z, powers| visit([x, y, z], powers));
                    }
                }
            },
        );
    }

    /// The box index, along an axis, of the cells with this index on it.
    #[inline(always)]
    fn centre_on(&self, axis: usize, cell: i32) -> f64 {
        let position = f64::from(cell) * self.grid.spacing();
        self.to_index[axis][axis] * (position - self.placement.corner[axis])
    }

    #[inline(always)]
    fn tent_at(&self, axis: usize, cell: i32) -> Tent {
        self.tent(axis, self.centre_on(axis, cell))
    }
}

/// It borrows its arrays, since moving them in would double their stack.
struct Walk<'a, V, const N: usize> {
    resampler: &'a Resampler<'a, V>,
    /// The tent of the current plane of cells.
    along: Tent,
    /// The tents of the lowest cells, which every column shares.
    lowest: &'a [Tent; LOWEST],
    /// Each with its index across and its first slice.
    rows: &'a mut [(Option<[usize; 2]>, Slices<N>); ROWS],
    column: &'a mut Slices<N>,
}

impl<V: Intensities, const N: usize> Walk<'_, V, N> {
    #[inline(always)]
    fn enter_plane(&mut self, x: i32) {
        self.along = self.resampler.tent_at(0, x);
        self.rows.iter_mut().for_each(|row| row.0 = None);
    }

    /// Visits the sites of one column of cells, from the bottom up.
    #[inline(always)]
    fn climb(&mut self, y: i32, mut visit: impl FnMut(i32, Powers<N>)) {
        let resampler = self.resampler;
        let ([bottom, top], slices) = (resampler.cells.map(|cell| cell[2]), resampler.size[2]);
        let across = resampler.tent_at(1, y);
        // The slices that the column holds, and the centres whose tents reach the ROI in them.
        let (mut held, mut touched) = (0..0, 0.0..0.0);
        for z in bottom..=top {
            if held.end == slices && !touched.contains(&resampler.centre_on(2, z)) {
                continue;
            }
            let known = self.lowest.get((z - bottom) as usize).copied();
            let through = known.unwrap_or_else(|| resampler.tent_at(2, z));
            let voxels = through.voxels();
            if voxels.is_empty() {
                continue;
            }
            if voxels.end > held.end {
                held = voxels.start..slices.min(voxels.start + LINE);
                self.sum_column(&across, held.clone());
                let [start, end] = self.column.used.map(|slice| (held.start + slice) as f64);
                touched = start - resampler.half_widths[2]..end - 1.0 + resampler.half_widths[2];
            }
            let powers = self.column.under(&through, held.start);
            if is_site(powers[0], self.along.total * across.total * through.total) {
                visit(z, powers);
            }
        }
    }

    #[inline(always)]
    fn sum_column(&mut self, across: &Tent, slices: Range<usize>) {
        *self.column = Slices::EMPTY;
        for j in across.voxels() {
            let (key, row) = &mut self.rows[j % ROWS];
            if *key != Some([j, slices.start]) {
                *key = Some([j, slices.start]);
                row.sum_row(self.resampler, &self.along, j, slices.clone());
            }
            self.column.add(across.weight(j), row);
        }
    }
}

/// [`Powers`] for consecutive slices.
#[derive(Clone, Copy)]
struct Slices<const N: usize> {
    powers: [[f64; LINE]; N],
    /// Before the first and from the second on, all is zero.
    used: [usize; 2],
}

impl<const N: usize> Slices<N> {
    const EMPTY: Self = Self {
        powers: [[0.0; LINE]; N],
        used: [LINE, 0],
    };

    /// Becomes the sums of row `j` of each slice under a tent.
    #[inline(always)]
    fn sum_row<V: Intensities>(
        &mut self,
        resampler: &Resampler<'_, V>,
        along: &Tent,
        j: usize,
        slices: Range<usize>,
    ) {
        let mut line = [0.0; LINE];
        *self = Self::EMPTY;
        for i in along.voxels() {
            let part = (resampler.voxels).column([i, j, slices.start], &mut line[..slices.len()]);
            if !part.is_empty() {
                self.widen([part.start, part.end]);
            }
            let weight = along.weight(i);
            for (p, sums) in self.powers.iter_mut().enumerate() {
                for (sum, &value) in sums[part.clone()].iter_mut().zip(&line[part.clone()]) {
                    let term = resampler.powers::<N>(weight, value)[p];
                    *sum += if value.is_finite() { term } else { 0.0 };
                }
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, factor: f64, other: &Self) {
        for (own, other) in self.powers.iter_mut().zip(&other.powers) {
            add_scaled(own, factor, other);
        }
        self.widen(other.used);
    }

    #[inline(always)]
    fn widen(&mut self, [start, end]: [usize; 2]) {
        self.used = [self.used[0].min(start), self.used[1].max(end)];
    }

    /// The sums under a tent, when the first slice held is `first`.
    #[inline(always)]
    fn under(&self, tent: &Tent, first: usize) -> Powers<N> {
        let mut sums = [0.0; N];
        for k in tent.voxels() {
            for (sum, powers) in sums.iter_mut().zip(&self.powers) {
                *sum += tent.weight(k) * powers[k - first];
            }
        }
        sums
    }
}
