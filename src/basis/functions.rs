//! Thin-plate splines at any point: looked up at the sites, summed over the knots elsewhere.
//! What extraction uses does not allocate.

use super::convolution::Convolution;
use super::kernel::{Knots, TILE, tile};
use super::product::BLOCK;
use super::trend::TERMS;
use crate::compute::context::Context;
use crate::compute::matrix::{Matrix, take, view, view_mut, with_room, zeros};
use crate::compute::multiply::multiply;
use crate::domain::{Frame, Lattice};
use crate::error::{Cause, Result, require};
use crate::geometry::{Point, padded};
use crate::samples::check_coordinates;
use alloc::vec::Vec;
use core::cmp::Ordering;
use faer::Accum;

/// Points that are extended to in one pass over the knots.
pub(crate) const BATCH: usize = 96;

/// A list of numbers in memory or in a saved model.
pub(crate) trait Numbers: Copy {
    fn count(self) -> usize;
    fn at(self, index: usize) -> f64;
    fn read(self, start: usize, out: &mut [f64]);

    #[inline(always)]
    fn point(self, index: usize) -> Point {
        [
            self.at(3 * index),
            self.at(3 * index + 1),
            self.at(3 * index + 2),
        ]
    }
}

impl Numbers for &[f64] {
    fn count(self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn at(self, index: usize) -> f64 {
        self[index]
    }

    #[inline(always)]
    fn read(self, start: usize, out: &mut [f64]) {
        out.copy_from_slice(&self[start..][..out.len()]);
    }
}

/// Little-endian, at any address.
impl Numbers for &[[u8; 8]] {
    fn count(self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn at(self, index: usize) -> f64 {
        f64::from_le_bytes(self[index])
    }

    #[inline(always)]
    fn read(self, start: usize, out: &mut [f64]) {
        let bytes = &self[start..][..out.len()];
        out.iter_mut()
            .zip(bytes)
            .for_each(|(x, bytes)| *x = f64::from_le_bytes(*bytes));
    }
}

/// Function `k` is `gains[k] sum_i weights[k, i] psi(s - knot_i) + linear[k, :] (1, s)`.
/// Matrices are column-major with a row per function.
#[derive(Clone, Copy)]
pub(crate) struct Functions<N> {
    pub dimension: usize,
    pub frame: Frame,
    pub tolerance: Point,
    pub sites: N,
    pub knots: N,
    pub values: N,
    pub weights: N,
    pub gains: N,
    pub linear: N,
    /// Points outside the domain, in lexicographic order, at which the values are known too.
    pub margin: N,
    pub margin_values: N,
    /// Whether those are in single precision, two to a number.
    pub is_margin_packed: bool,
}

impl<N: Numbers> Functions<N> {
    pub fn count(&self) -> usize {
        self.gains.count()
    }

    /// The site at `point`. Points in order are found fastest, by looking from `guess` on.
    #[inline]
    pub fn find(&self, point: Point, guess: usize) -> Option<usize> {
        self.search(self.sites, point, guess)
    }

    /// As [`Self::find`], in the margin.
    #[inline]
    pub fn find_in_margin(&self, point: Point, guess: usize) -> Option<usize> {
        self.search(self.margin, point, guess)
    }

    #[inline(always)]
    pub fn in_margin(&self, place: usize, out: &mut [f64]) {
        let (count, out) = (self.count(), &mut out[..self.count()]);
        if !self.is_margin_packed {
            return self.margin_values.read(place * count, out);
        }
        for (at, pair) in (place * count.div_ceil(2)..).zip(out.chunks_mut(2)) {
            let bits = self.margin_values.at(at).to_bits();
            for (value, half) in pair.iter_mut().zip([bits, bits >> 32]) {
                *value = f32::from_bits(half as u32).into();
            }
        }
    }

    #[inline(always)]
    fn search(&self, sites: N, point: Point, guess: usize) -> Option<usize> {
        let compare = |index: usize| {
            let site = sites.point(index);
            let differing = (0..3).find(|&a| (site[a] - point[a]).abs() > self.tolerance[a]);
            differing.map_or(Ordering::Equal, |a| site[a].total_cmp(&point[a]))
        };
        let (mut low, mut high) = (0, sites.count() / 3);
        let (mut probe, mut reach) = (guess.min(high.saturating_sub(1)), 16usize);
        while low < high {
            match compare(probe) {
                Ordering::Equal => return Some(probe),
                Ordering::Less => low = probe + 1,
                Ordering::Greater => high = probe,
            }
            // Near the guess first, where the cache is warm.
            probe = low + reach.min((high - low) / 2);
            reach = reach.saturating_mul(2);
        }
        None
    }

    #[inline(always)]
    pub fn at_site(&self, site: usize, out: &mut [f64]) {
        self.values
            .read(site * self.count(), &mut out[..self.count()]);
    }

    pub fn scratch_len(&self) -> usize {
        TILE * (BATCH + self.count())
    }

    /// The functions at up to [`BATCH`] points in the frame's coordinates. Column `p` of the
    /// result starts at `out[p * stride]`.
    pub fn extend(
        &self,
        points: &[Point],
        out: &mut [f64],
        stride: usize,
        mut scratch: &mut [f64],
    ) {
        let count = self.count();
        if count == 0 || points.is_empty() {
            return;
        }
        let (kernel, weights) = (
            take(&mut scratch, TILE * BATCH),
            take(&mut scratch, TILE * count),
        );
        let knots = self.knots.count() / 3;
        for first in (0..knots).step_by(TILE) {
            let len = TILE.min(knots - first);
            let tile_knots = Knots::new(
                (first..first + len).map(|knot| self.frame.local(self.knots.point(knot))),
            );
            tile(self.frame.rank, &tile_knots, points, kernel);
            self.weights
                .read(first * count, &mut weights[..len * count]);
            multiply(
                view_mut(out, stride, points.len()).subrows_mut(0, count),
                if first == 0 {
                    Accum::Replace
                } else {
                    Accum::Add
                },
                1.0,
                view(weights, count, len),
                view(kernel, TILE, points.len()).subrows(0, len),
            );
        }
        for (&point, column) in points.iter().zip(out.chunks_mut(stride)) {
            for (k, value) in column[..count].iter_mut().enumerate() {
                *value = self.finish(k, *value, point);
            }
        }
    }

    /// Function `k` at a point in the frame's coordinates, from its sum over the knots.
    #[inline(always)]
    fn finish(&self, k: usize, sum: f64, [x, y, z]: Point) -> f64 {
        let term = |t: usize| [1.0, x, y, z][t] * self.linear.at(t * self.count() + k);
        self.gains.at(k) * sum + (0..TERMS).map(term).sum::<f64>()
    }

    /// The functions at cells of a lattice that holds every knot, by convolution. `knots` has each
    /// one's place among the cells, and a target is a place with its point in the frame.
    pub(super) fn on_lattice(
        &self,
        context: &Context<'_>,
        lattice: &Lattice,
        knots: &[u32],
        targets: impl ExactSizeIterator<Item = (usize, Point)> + Clone,
    ) -> Result<Matrix> {
        let (count, cells) = (self.count(), lattice.cells.len());
        let mut convolution = Convolution::new(context, lattice, self.frame.rank)?;
        let (mut block, mut sums) = (Matrix::zeros(BLOCK, cells)?, Matrix::zeros(BLOCK, cells)?);
        let mut values = Matrix::zeros(count, targets.len())?;
        for first in (0..count).step_by(BLOCK) {
            let rows = BLOCK.min(count - first);
            for (knot, &place) in knots.iter().enumerate() {
                self.weights.read(
                    knot * count + first,
                    &mut block.col_mut(place as usize)[..rows],
                );
            }
            convolution.apply(context, &block, &mut sums);
            context.poll()?;
            for (column, (place, point)) in values.columns_mut().zip(targets.clone()) {
                for (k, &sum) in (first..count).zip(sums.col(place)) {
                    column[k] = self.finish(k, sum, point);
                }
            }
        }
        Ok(values)
    }

    /// Every function at each point, point after point.
    pub fn evaluate(&self, coordinates: &[f64]) -> Result<Vec<f64>> {
        check_coordinates(self.dimension, coordinates)?;
        let count = self.count();
        let mut out = zeros(count.saturating_mul(coordinates.len() / self.dimension))?;
        let (mut scratch, mut extended) = (
            Matrix::zeros(self.scratch_len(), 1)?,
            Matrix::zeros(count, BATCH)?,
        );
        let mut points = coordinates
            .chunks_exact(self.dimension)
            .map(padded)
            .zip(out.chunks_exact_mut(count.max(1)))
            .peekable();
        let (mut guess, mut outside, mut slots) = (0, with_room(BATCH)?, with_room(BATCH)?);
        while let Some((point, slot)) = points.next() {
            if let Some(site) = self.find(point, guess) {
                self.at_site(site, slot);
                guess = site + 1;
            } else if let Some(place) = self.find_in_margin(point, 0) {
                self.in_margin(place, slot);
            } else {
                outside.push(self.frame.local(point));
                slots.push(slot);
            }
            if outside.len() == BATCH || points.peek().is_none() {
                self.extend(&outside, extended.data_mut(), count, scratch.data_mut());
                slots
                    .drain(..)
                    .enumerate()
                    .for_each(|(p, slot)| slot.copy_from_slice(extended.col(p)));
                outside.clear();
            }
        }
        require(
            out.iter().all(|value: &f64| value.is_finite()),
            Cause::Data("a point is too far from the domain to extrapolate to"),
        )?;
        Ok(out)
    }
}
