//! Eigenpairs of a symmetric band matrix in O(size^2) time: reduction to tridiagonal form,
//! bisection for the values, inverse iteration on the band for the vectors.

use super::context::Context;
use super::matrix::{Matrix, collect, take, zeros};
use super::random::Random;
use super::vector::{add_scaled, dot, normalise, vectorised};
use crate::error::Result;
use alloc::vec::Vec;
use core::ops::Range;

/// Diagonals below the main one.
pub(crate) const HALF_WIDTH: usize = 16;
const B: usize = HALF_WIDTH;

/// Column `j` from the diagonal down. Entries below the last row are ignored.
pub(crate) type Column = [f64; B + 1];

pub(crate) struct Tridiagonal {
    diagonal: Vec<f64>,
    /// The square of the entry above each diagonal one.
    coupling: Vec<f64>,
    norm: f64,
}

impl Tridiagonal {
    /// Householder reflections clear one column at a time and chase the bulge down the band.
    pub fn of(band: &[Column]) -> Result<Self> {
        const HEIGHT: usize = 2 * B;
        let size = band.len();
        // Zero columns after the end let every block have full size.
        let mut work: Vec<f64> = zeros((size + 2 * B + 1) * HEIGHT)?;
        for (j, column) in band.iter().enumerate() {
            let len = column.len().min(size - j);
            work[j * HEIGHT..][..len].copy_from_slice(&column[..len]);
        }
        let at = |row: usize, col: usize| col * HEIGHT + row - col;
        vectorised(
            #[inline(always)]
            || {
                for sweep in 0..size.saturating_sub(2) {
                    let mut v = reflect(block(&mut work, at(sweep + 1, sweep)));
                    for first in (sweep + 1..size).step_by(B) {
                        // The diagonal block, from both sides: A -= v w' + w v'.
                        let mut square = [[0.0; B]; B];
                        for (j, column) in square.iter_mut().enumerate() {
                            *column = *block(&mut work, at(first + j, first + j) - j);
                        }
                        let mut w = [0.0; B];
                        let mut full = square;
                        for j in 0..B {
                            for i in 0..j {
                                full[j][i] = square[i][j];
                            }
                        }
                        (0..B).for_each(|j| add_scaled(&mut w, v[j], &full[j]));
                        let half = dot(&v, &w) / 2.0;
                        add_scaled(&mut w, -half, &v);
                        for j in 0..B {
                            let column = block(&mut work, at(first + j, first + j) - j);
                            for i in 0..B {
                                column[i] -= if i >= j {
                                    v[i] * w[j] + w[i] * v[j]
                                } else {
                                    0.0
                                };
                            }
                        }
                        // The block below it: from the right, then its first column is cleared.
                        let mut below = [[0.0; B]; B];
                        let mut w = [0.0; B];
                        for (j, column) in below.iter_mut().enumerate() {
                            *column = *block(&mut work, at(first + B, first + j));
                            add_scaled(&mut w, v[j], column);
                        }
                        (0..B).for_each(|j| add_scaled(&mut below[j], -v[j], &w));
                        v = reflect(&mut below[0]);
                        for (j, column) in below.iter_mut().enumerate() {
                            if j > 0 {
                                let overlap = dot(&v, column);
                                add_scaled(column, -overlap, &v);
                            }
                            *block(&mut work, at(first + B, first + j)) = *column;
                        }
                    }
                }
            },
        );
        let above = |j: usize| if j == 0 { 0.0 } else { work[at(j, j - 1)] };
        let norm = (0..size)
            .map(|j| work[at(j, j)].abs() + above(j).abs() + above(j + 1).abs())
            .fold(0.0, f64::max);
        Ok(Self {
            diagonal: collect((0..size).map(|j| work[at(j, j)]))?,
            coupling: collect((0..size).map(|j| above(j) * above(j)))?,
            norm,
        })
    }

    /// The eigenvalues of these ranks, where rank 0 is the largest.
    pub fn eigenvalues(&self, context: &Context<'_>, ranks: Range<usize>) -> Result<Vec<f64>> {
        const BATCH: usize = 32;
        let mut values = zeros(ranks.len())?;
        let tiny = self.norm * 1e-30;
        context.each(values.chunks_mut(BATCH).enumerate(), |(batch, values)| {
            let (mut low, mut high) = ([-self.norm; BATCH], [self.norm; BATCH]);
            for _ in 0..64 {
                let middle: [f64; BATCH] = core::array::from_fn(|i| (low[i] + high[i]) / 2.0);
                // Sturm: the positive pivots of T - x I count the eigenvalues above x.
                let (mut pivot, mut above) = ([1.0; BATCH], [0.0; BATCH]);
                vectorised(
                    #[inline(always)]
                    || {
                        for (diagonal, coupling) in self.diagonal.iter().zip(&self.coupling) {
                            for i in 0..BATCH {
                                let next = diagonal - middle[i] - coupling / pivot[i];
                                pivot[i] = if next.abs() < tiny { -tiny } else { next };
                                above[i] += if pivot[i] > 0.0 { 1.0 } else { 0.0 };
                            }
                        }
                    },
                );
                for i in 0..BATCH {
                    let rank = (ranks.start + batch * BATCH + i) as f64;
                    *(if above[i] > rank {
                        &mut low[i]
                    } else {
                        &mut high[i]
                    }) = middle[i];
                }
            }
            values.copy_from_slice(&high[..values.len()]);
        });
        Ok(values)
    }

    pub fn norm(&self) -> f64 {
        self.norm
    }
}

#[inline(always)]
fn block(work: &mut [f64], start: usize) -> &mut [f64; B] {
    &mut work[start..start + B].as_chunks_mut().0[0]
}

/// Turns `x` into a multiple of the first unit vector by `I - v v'`, and returns `v`.
#[inline(always)]
fn reflect(x: &mut [f64; B]) -> [f64; B] {
    let length = libm::sqrt(dot(x, x)).copysign(x[0]);
    let mut v = *x;
    *x = [0.0; B];
    if length.abs() < 1e-140 {
        return [0.0; B];
    }
    x[0] = -length;
    v[0] += length;
    let scale = 1.0 / libm::sqrt(length * v[0]);
    v.map(|entry| entry * scale)
}

/// Unit eigenvectors, as columns, for descending eigenvalues of a matrix of this `norm`.
pub(crate) fn eigenvectors(
    context: &Context<'_>,
    band: &[Column],
    norm: f64,
    values: &[f64],
) -> Result<Matrix> {
    let size = band.len();
    let mut vectors = Matrix::zeros(size, values.len())?;
    let mut rest = vectors.data_mut();
    // Values that inverse iteration cannot tell apart are kept orthogonal by hand.
    let clusters = values.chunk_by(|a, b| a - b < 1e-7 * a.abs() + 1e-13 * norm);
    let clusters = clusters.map(|cluster| (cluster, take(&mut rest, cluster.len() * size)));
    let mut factors = context.per_thread(|| ShiftedLu::new(size))?;
    context.each_polled(
        &mut factors,
        clusters.enumerate(),
        |lu, (seed, (cluster, vectors))| {
            let mut random = Random::new(seed as u64);
            for (done, &value) in cluster.iter().enumerate() {
                let (earlier, vector) = vectors[..(done + 1) * size].split_at_mut(done * size);
                lu.factor(band, value, norm * 1e-18);
                vector.fill_with(|| random.signed());
                for _ in 0..3 {
                    lu.solve(vector);
                    for other in earlier.chunks_exact(size).cycle().take(2 * done) {
                        add_scaled(vector, -dot(vector, other), other);
                    }
                    normalise(vector);
                }
            }
        },
    )?;
    Ok(vectors)
}

/// Gaussian elimination with row exchanges of `band - shift I`.
struct ShiftedLu {
    /// Row `j` of the upper factor: the inverse of its diagonal entry, and what follows.
    upper: Vec<(f64, [f64; 2 * B])>,
    /// Step `j`: the distance to the pivot row, and the multipliers.
    lower: Vec<(usize, [f64; B])>,
    padded: Vec<f64>,
}

impl ShiftedLu {
    fn new(size: usize) -> Result<Self> {
        Ok(Self {
            upper: zeros(size)?,
            lower: zeros(size)?,
            padded: zeros(size + 2 * B)?,
        })
    }

    fn factor(&mut self, band: &[Column], shift: f64, tiny: f64) {
        let size = band.len();
        let entry = |row: usize, col: usize| match (row.min(col), row.abs_diff(col)) {
            (first, gap) if gap > B || first + gap >= size => 0.0,
            (first, 0) => band[first][0] - shift,
            (first, gap) => band[first][gap],
        };
        // The rows still in play, from the current column on. The last slot stays zero.
        let mut rows = [[0.0; 2 * B + 8]; B + 1];
        for (row, entries) in rows.iter_mut().enumerate() {
            (0..=2 * B).for_each(|col| entries[col] = entry(row, col));
        }
        vectorised(
            #[inline(always)]
            || {
                for j in 0..size {
                    let mut best = (0, rows[0][0].abs());
                    for (i, row) in rows.iter().enumerate() {
                        if row[0].abs() > best.1 {
                            best = (i, row[0].abs());
                        }
                    }
                    let pivot = rows[best.0];
                    rows[best.0] = rows[0];
                    let inverse = 1.0 / if best.1 < tiny { tiny } else { pivot[0] };
                    let tail: [f64; 2 * B] = pivot[1..].as_chunks().0[0];
                    (self.upper[j], self.lower[j].0) = ((inverse, tail), best.0);
                    for i in 0..B {
                        let multiplier = rows[i + 1][0] * inverse;
                        let mut next: [f64; 2 * B] = rows[i + 1][1..].as_chunks().0[0];
                        add_scaled(&mut next, -multiplier, &tail);
                        rows[i][..2 * B].copy_from_slice(&next);
                        rows[i][2 * B] = 0.0;
                        self.lower[j].1[i] = multiplier;
                    }
                    let (row, last) = (j + B + 1, &mut rows[B]);
                    if row + B < size {
                        (0..B).for_each(|k| last[k] = band[j + 1 + k][B - k]);
                        last[B..=2 * B].copy_from_slice(&band[row]);
                        last[B] -= shift;
                    } else {
                        (0..=2 * B).for_each(|k| last[k] = entry(row, j + 1 + k));
                    }
                }
            },
        );
    }

    fn solve(&mut self, vector: &mut [f64]) {
        let (size, x) = (vector.len(), &mut self.padded);
        x[..size].copy_from_slice(vector);
        x[size..].fill(0.0);
        vectorised(
            #[inline(always)]
            || {
                for (j, (exchange, multipliers)) in self.lower.iter().enumerate() {
                    x.swap(j, j + exchange);
                    let pivot = x[j];
                    add_scaled(block(x, j + 1), -pivot, multipliers);
                }
                for (j, (inverse, tail)) in self.upper.iter().enumerate().rev() {
                    x[j] = (x[j] - dot(tail, &x[j + 1..][..2 * B])) * inverse;
                }
            },
        );
        vector.copy_from_slice(&x[..size]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compute::decompose::symmetric_eigen;
    use approx::assert_abs_diff_eq;

    #[test]
    fn eigenpairs_match_the_dense_solver_with_and_without_ties() {
        let context = Context::new(2, None, None);
        for (half, copies) in [(1, 1), (5, 1), (17, 1), (90, 1), (40, 3)] {
            let mut random = Random::new(3);
            let one: Vec<Column> = (0..half)
                .map(|j| core::array::from_fn(|k| if j + k < half { random.signed() } else { 0.0 }))
                .collect();
            let band = one.repeat(copies);
            let size = band.len();
            let dense = Matrix::from_fn(size, size, |i, j| {
                band[i.min(j)].get(i.abs_diff(j)).copied().unwrap_or(0.0)
            })
            .unwrap();
            let expected = symmetric_eigen(dense.view()).unwrap().0;
            let reduced = Tridiagonal::of(&band).unwrap();
            let values = reduced.eigenvalues(&context, 0..size).unwrap();
            let vectors = eigenvectors(&context, &band, reduced.norm(), &values).unwrap();
            for k in 0..size {
                assert_abs_diff_eq!(values[k], expected[k], epsilon = 1e-12);
                for i in 0..size {
                    assert_abs_diff_eq!(
                        dot(dense.col(i), vectors.col(k)),
                        values[k] * vectors[(i, k)],
                        epsilon = 1e-11
                    );
                    assert_abs_diff_eq!(
                        dot(vectors.col(i), vectors.col(k)),
                        f64::from(i == k),
                        epsilon = 1e-10
                    );
                }
            }
        }
    }
}
