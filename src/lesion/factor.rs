//! The one factorisation that a patient needs.
//!
//! Cholesky's steps on the columns of `[P; b'; c'; D']` leave `[L; (L^-1 b)'; (L^-1 c)'; Y']`, where
//! `L L' = P` and `Y = L^-1 D`. `D` has a block for each class, so a column has nothing below its
//! class's block, as it has nothing above the diagonal. The columns are stored as that band.

use super::basis::Basis;
use crate::compute::simd::dispatch;
use core::ops::Range;
use pulp::{Simd, WithSimd};

/// Columns that are worked on together. It divides both numbers of functions.
pub(super) const PANEL: usize = 4;
/// Runs of rows start and end at multiples of the widest vector.
const LANES: usize = 8;
/// The rows of `Y'` that are updated together, so zeros are kept up to a multiple of this.
const GROUP: usize = 32;
/// The most by which a column's rows of `Y'` reach past its first row of `L`.
const OVERHANG: usize = 64;

/// Row `r` of column `c` is number `c stride + r`.
#[derive(Clone, Copy)]
pub(super) struct Band {
    basis: Basis,
    /// The first row of `D'`, and the room for its rows.
    pub lower: usize,
    pub stride: usize,
}

impl Band {
    pub fn new(basis: Basis) -> Self {
        let lower = (basis.size() + 2).next_multiple_of(LANES);
        Self {
            basis,
            lower,
            stride: lower + OVERHANG,
        }
    }

    pub fn len(&self) -> usize {
        self.basis.size() * self.stride + 2 * self.lower
    }

    /// The rows of `Y'` that hold all that is not 0 in this column's panel.
    #[inline(always)]
    pub fn height(&self, column: usize) -> usize {
        self.basis.functions[column | (PANEL - 1)]
            .class
            .end()
            .next_multiple_of(LANES)
    }

    /// The rows that a column stores. The last few are zeros, so that a row's neighbours can be read.
    #[inline(always)]
    fn rows(&self, column: usize) -> Range<usize> {
        column / LANES * LANES
            ..self.lower + self.height(column).next_multiple_of(GROUP).min(self.lower) + LANES
    }

    /// Factors the matrix whose columns `fill` writes: it is given a column's index, and zeros from
    /// its diagonal down. Returns the log-determinant of `P`, if that is positive definite.
    pub fn factor(&self, data: &mut [f64], fill: impl Fill) -> Option<f64> {
        dispatch(Factoring {
            band: *self,
            data,
            fill,
        })
    }
}

/// A closure would not be compiled for each instruction set.
pub(super) trait Fill {
    fn column(&self, index: usize, out: &mut [f64]);
}

struct Factoring<'a, F> {
    band: Band,
    data: &'a mut [f64],
    fill: F,
}

impl<F: Fill> WithSimd for Factoring<'_, F> {
    type Output = Option<f64>;

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) -> Option<f64> {
        let (band, mut log_det) = (self.band, 0.0);
        for first in (0..band.basis.size()).step_by(PANEL) {
            let (rows, height) = (band.rows(first), band.height(first));
            for index in first..first + PANEL {
                let column = &mut self.data[index * band.stride..][rows.clone()];
                column.fill(0.0);
                self.fill.column(index, &mut column[index - rows.start..]);
            }
            self.update(simd, rows.start..band.lower, 0, first);
            for group in (0..height).step_by(GROUP) {
                let rows = band.lower + group..band.lower + height.min(group + GROUP);
                self.update(simd, rows, band.basis.functions[group].class.start, first);
            }
            log_det += libm::log(self.finish(simd, rows.start..band.lower + height, first)?);
        }
        Some(log_det)
    }
}

impl<F> Factoring<'_, F> {
    /// Subtracts what the columns `from..first` contribute to these rows of the panel at `first`.
    #[inline(always)]
    fn update<S: Simd>(&mut self, simd: S, rows: Range<usize>, from: usize, first: usize) {
        let (mut row, most) = (rows.start, if S::REGISTER_COUNT >= 32 { 4 } else { 2 });
        while row < rows.end {
            row += match ((rows.end - row) / S::F64_LANES).min(most) {
                4 => self.tile::<S, 4>(simd, row, from, first),
                3 => self.tile::<S, 3>(simd, row, from, first),
                2 => self.tile::<S, 2>(simd, row, from, first),
                _ => self.tile::<S, 1>(simd, row, from, first),
            };
        }
    }

    /// Returns the number of rows that it has updated.
    #[inline(always)]
    fn tile<S: Simd, const VECTORS: usize>(
        &mut self,
        simd: S,
        row: usize,
        from: usize,
        first: usize,
    ) -> usize {
        let (stride, len) = (self.band.stride, VECTORS * S::F64_LANES);
        let mut sums = [[simd.splat_f64s(0.0); VECTORS]; PANEL];
        for earlier in from..first {
            let left = S::as_simd_f64s(&self.data[earlier * stride + row..][..len]).0;
            let right = &self.data[earlier * stride + first..][..PANEL];
            for (sums, &right) in sums.iter_mut().zip(right) {
                for v in 0..VECTORS {
                    sums[v] = simd.mul_add_e_f64s(left[v], simd.splat_f64s(right), sums[v]);
                }
            }
        }
        for (c, sums) in sums.iter().enumerate() {
            let out = S::as_mut_simd_f64s(&mut self.data[(first + c) * stride + row..][..len]).0;
            for v in 0..VECTORS {
                out[v] = simd.sub_f64s(out[v], sums[v]);
            }
        }
        len
    }

    /// Factors the panel's square, divides the rows by it, and returns the square's determinant.
    #[inline(always)]
    fn finish<S: Simd>(&mut self, simd: S, rows: Range<usize>, first: usize) -> Option<f64> {
        let stride = self.band.stride;
        // Below the diagonal the square's factor, and on it the reciprocals.
        let (mut square, mut determinant) = ([[0.0; PANEL]; PANEL], 1.0);
        for c in 0..PANEL {
            for r in c..PANEL {
                let earlier: f64 = (0..c).map(|k| square[r][k] * square[c][k]).sum();
                let entry = self.data[(first + c) * stride + first + r] - earlier;
                square[r][c] = if r > c {
                    entry * square[c][c]
                } else if entry > 0.0 && entry.is_finite() {
                    determinant *= entry;
                    1.0 / libm::sqrt(entry)
                } else {
                    return None;
                };
            }
        }
        for row in rows.step_by(S::F64_LANES) {
            let mut solved = [simd.splat_f64s(0.0); PANEL];
            for c in 0..PANEL {
                let lanes = &mut self.data[(first + c) * stride + row..][..S::F64_LANES];
                let entry = &mut S::as_mut_simd_f64s(lanes).0[0];
                for k in 0..c {
                    *entry = simd.mul_add_e_f64s(solved[k], simd.splat_f64s(-square[c][k]), *entry);
                }
                solved[c] = simd.mul_f64s(*entry, simd.splat_f64s(square[c][c]));
                *entry = solved[c];
            }
        }
        Some(determinant)
    }
}
