//! Matrix products that never allocate. Most of a fit's products have one side of 16 to 64, where
//! reading the operands in place beats packing them.

use super::matrix::{column_blocks, view, view_mut};
use super::real::Real;
use super::simd::dispatch;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef};
use pulp::{Simd, WithSimd};

const TILE_COLUMNS: usize = 6;
/// The rows that the widest instruction set holds in registers.
const PANEL_ROWS: usize = 32;
/// A `DEPTH` x `WIDTH` block of the right operand stays in the level 2 cache.
const DEPTH: usize = 256;
pub(crate) const WIDTH: usize = 240;

/// `out (+)= alpha lhs rhs`. The columns of `out` and `lhs` must be contiguous.
pub(crate) fn multiply<T: Real>(
    out: MatMut<'_, T>,
    mode: Accum,
    alpha: T,
    lhs: MatRef<'_, T>,
    rhs: MatRef<'_, T>,
) {
    multiply_before(out, mode, alpha, lhs, rhs, &[]);
}

/// As [`multiply`], while `next`, the `rhs` of the coming product, is drawn into the cache.
pub(crate) fn multiply_before<T: Real>(
    out: MatMut<'_, T>,
    mode: Accum,
    alpha: T,
    lhs: MatRef<'_, T>,
    rhs: MatRef<'_, T>,
    next: &[T],
) {
    dispatch(Product {
        out,
        mode,
        alpha,
        lhs,
        rhs,
        next,
    });
}

/// As [`multiply`], for operands that are large on all sides or a `lhs` of any layout.
/// It takes 64 kB of stack.
pub(crate) fn multiply_large(
    mut out: MatMut<'_, f64>,
    mode: Accum,
    alpha: f64,
    lhs: MatRef<'_, f64>,
    rhs: MatRef<'_, f64>,
) {
    #[repr(align(64))]
    struct Panel([f64; PANEL_ROWS * DEPTH]);
    let mut panel = Panel([0.0; PANEL_ROWS * DEPTH]);
    for k in (0..lhs.ncols().max(1)).step_by(DEPTH) {
        let depth = DEPTH.min(lhs.ncols() - k);
        let mode = if k == 0 { mode } else { Accum::Add };
        for (col, mut out) in column_blocks(out.rb_mut(), WIDTH) {
            let rhs = rhs.submatrix(k, col, depth, out.ncols());
            let mut row = 0;
            while row < lhs.nrows() {
                let rows = panel_rows(lhs.nrows() - row, 8, PANEL_ROWS / 8);
                pack(lhs.submatrix(row, k, rows, depth), &mut panel.0);
                multiply(
                    out.rb_mut().subrows_mut(row, rows),
                    mode,
                    alpha,
                    view(&panel.0, rows, depth),
                    rhs,
                );
                row += rows;
            }
        }
    }
}

fn pack(source: MatRef<'_, f64>, panel: &mut [f64]) {
    match source.try_as_col_major() {
        Some(source) => {
            for (from, to) in source
                .col_iter()
                .zip(panel.chunks_exact_mut(source.nrows()))
            {
                to.copy_from_slice(from.as_slice());
            }
        }
        None => view_mut(panel, source.nrows(), source.ncols()).copy_from(source),
    }
}

/// `out += alpha x x'`, on and below the diagonal. Some entries above it change too.
pub(crate) fn add_gram(mut out: MatMut<'_, f64>, alpha: f64, x: MatRef<'_, f64>) {
    let mut row = 0;
    while row < x.nrows() {
        let rows = panel_rows(x.nrows() - row, 8, PANEL_ROWS / 8);
        let out = out.rb_mut().submatrix_mut(row, 0, rows, row + rows);
        multiply(
            out,
            Accum::Add,
            alpha,
            x.subrows(row, rows),
            x.subrows(0, row + rows).transpose(),
        );
        row += rows;
    }
}

/// Copies the lower triangle of a square matrix over the upper.
pub(crate) fn mirror(matrix: &mut [f64], size: usize) {
    for first in (0..size).step_by(8) {
        for col in first..size {
            for row in first..(first + 8).min(col) {
                matrix[col * size + row] = matrix[row * size + col];
            }
        }
    }
}

/// The rows of the next panel, such that no last panel is shorter than one vector.
#[inline(always)]
fn panel_rows(left: usize, lanes: usize, most_vectors: usize) -> usize {
    match left.div_ceil(lanes) {
        vectors if vectors <= most_vectors => left,
        vectors if vectors == most_vectors + 1 => (most_vectors - 1) * lanes,
        _ => most_vectors * lanes,
    }
}

struct Product<'a, T> {
    out: MatMut<'a, T>,
    mode: Accum,
    alpha: T,
    lhs: MatRef<'a, T>,
    rhs: MatRef<'a, T>,
    next: &'a [T],
}

#[inline(always)]
#[allow(unsafe_code)]
fn prefetch<T>(address: *const T) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    // SAFETY: a prefetch reads nothing and faults at no address.
    unsafe {
        core::arch::x86_64::_mm_prefetch(address.cast(), core::arch::x86_64::_MM_HINT_T1);
    }
    let _ = address;
}

impl<T: Real> WithSimd for Product<'_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let (rows, depth, cols) = (self.lhs.nrows(), self.lhs.ncols(), self.rhs.ncols());
        assert!(self.out.shape() == (rows, cols) && self.rhs.nrows() == depth);
        if rows == 0 || cols == 0 {
            return;
        }
        if depth == 0 {
            if self.mode == Accum::Replace {
                self.out.fill(T::zeroed());
            }
            return;
        }
        assert!(rows == 1 || (self.out.row_stride() == 1 && self.lhs.row_stride() == 1));
        if rows < T::lanes::<S>() {
            self.blocks(pulp::Scalar)
        } else {
            self.blocks(simd)
        }
    }
}

impl<T: Real> Product<'_, T> {
    #[inline(always)]
    fn blocks<S: Simd>(mut self, simd: S) {
        let (rows, depth) = self.lhs.shape();
        let most_vectors = if S::REGISTER_COUNT >= 32 { 4 } else { 2 };
        // A single panel reads `rhs` once, and longer runs of it stream better.
        let step = if rows * size_of::<T>() <= PANEL_ROWS * size_of::<f64>() {
            4 * DEPTH
        } else {
            DEPTH
        };
        for k in (0..depth).step_by(step) {
            let depth = step.min(depth - k);
            for (col, mut out) in column_blocks(self.out.rb_mut(), WIDTH) {
                let mut row = 0;
                while row < rows {
                    let height = panel_rows(rows - row, T::lanes::<S>(), most_vectors);
                    let mut panel = Product {
                        rhs: self.rhs.submatrix(k, col, depth, out.ncols()),
                        lhs: self.lhs.submatrix(row, k, height, depth),
                        out: out.rb_mut().subrows_mut(row, height),
                        mode: if k == 0 { self.mode } else { Accum::Add },
                        alpha: self.alpha,
                        next: self.next,
                    };
                    match height.div_ceil(T::lanes::<S>()) {
                        1 => panel.tiles::<S, 1>(simd),
                        3 if most_vectors > 2 => panel.tiles::<S, 3>(simd),
                        4 if most_vectors > 2 => panel.tiles::<S, 4>(simd),
                        _ => panel.tiles::<S, 2>(simd),
                    }
                    self.next = &self.next[self.next.len() - panel.next.len()..];
                    row += height;
                }
            }
        }
    }

    #[inline(always)]
    fn tiles<S: Simd, const VECTORS: usize>(&mut self, simd: S) {
        let mut col = 0;
        while col < self.out.ncols() {
            col += match self.out.ncols() - col {
                1 => self.tile::<S, VECTORS, 1>(simd, col),
                2 | 3 => self.tile::<S, VECTORS, 2>(simd, col),
                4 | 5 | 8 => self.tile::<S, VECTORS, 4>(simd, col),
                _ => self.tile::<S, VECTORS, TILE_COLUMNS>(simd, col),
            };
        }
    }

    /// Computes `COLUMNS` columns from `col` on and returns their number. The last vector ends at
    /// the last row and may overlap the one before it, which spares masked loads.
    #[inline(always)]
    #[allow(unsafe_code)]
    fn tile<S: Simd, const VECTORS: usize, const COLUMNS: usize>(
        &mut self,
        simd: S,
        col: usize,
    ) -> usize {
        let (lanes, rows) = (T::lanes::<S>(), self.out.nrows());
        assert!(
            rows >= lanes && rows.div_ceil(lanes) == VECTORS && col + COLUMNS <= self.out.ncols()
        );
        let offset = |v: usize| {
            if v + 1 == VECTORS {
                rows - lanes
            } else {
                v * lanes
            }
        };
        let (lhs, rhs) = (self.lhs.rb(), self.rhs.rb());
        let mut sums = [[T::splat(simd, T::zeroed()); VECTORS]; COLUMNS];
        // What to prefetch: as much of `next` as this tile reads, or else the next tile's columns.
        let (mut ahead, run, across) = match self
            .next
            .split_off(..self.next.len().min(COLUMNS * lhs.ncols()))
        {
            Some(next) if !next.is_empty() => (next.as_ptr(), COLUMNS as isize, 0),
            _ => (
                rhs.as_ptr()
                    .wrapping_offset(((col + COLUMNS) as isize).wrapping_mul(rhs.col_stride())),
                rhs.row_stride(),
                rhs.col_stride(),
            ),
        };
        // SAFETY: `with_simd` checked the shapes and that columns are contiguous; the assertion
        // above keeps every vector within the rows and every column within the matrices.
        unsafe {
            let mut a = lhs.as_ptr();
            let mut b = rhs.as_ptr().offset(col as isize * rhs.col_stride());
            for k in 0..lhs.ncols() {
                prefetch(ahead.wrapping_offset(across.wrapping_mul(k as isize & 7)));
                ahead = ahead.wrapping_offset(run);
                let mut left = [T::splat(simd, T::zeroed()); VECTORS];
                for (v, left) in left.iter_mut().enumerate() {
                    *left = a.add(offset(v)).cast::<T::Vector<S>>().read_unaligned();
                }
                for (c, sums) in sums.iter_mut().enumerate() {
                    let right = T::splat(simd, *b.offset(c as isize * rhs.col_stride()));
                    for v in 0..VECTORS {
                        sums[v] = T::times_plus(simd, [left[v], right, sums[v]]);
                    }
                }
                a = a.wrapping_offset(lhs.col_stride());
                b = b.wrapping_offset(rhs.row_stride());
            }
            let alpha = T::splat(simd, self.alpha);
            for (c, sums) in sums.iter_mut().enumerate() {
                let out = self
                    .out
                    .as_ptr_mut()
                    .offset((col + c) as isize * self.out.col_stride());
                for (v, sum) in sums.iter_mut().enumerate() {
                    *sum = match self.mode {
                        Accum::Replace => T::times(simd, alpha, *sum),
                        Accum::Add => T::times_plus(
                            simd,
                            [
                                alpha,
                                *sum,
                                out.add(offset(v)).cast::<T::Vector<S>>().read_unaligned(),
                            ],
                        ),
                    };
                }
                for (v, sum) in sums.iter().enumerate() {
                    out.add(offset(v))
                        .cast::<T::Vector<S>>()
                        .write_unaligned(*sum);
                }
            }
        }
        COLUMNS
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compute::matrix::{Dense, Matrix};
    use crate::compute::{random::Random, simd::tests::on_each_set};
    use approx::assert_abs_diff_eq;

    type Route = fn(Product<'_, f64>);

    #[test]
    fn every_instruction_set_and_edge_matches_the_plain_sum() {
        let routes: &[Route] = &[
            |p| multiply(p.out, p.mode, p.alpha, p.lhs, p.rhs),
            |p| multiply_large(p.out, p.mode, p.alpha, p.lhs, p.rhs),
            |p| Simd::vectorize(pulp::Scalar, p),
            #[cfg(target_arch = "x86_64")]
            |p| match pulp::x86::V3::try_new() {
                Some(simd) => Simd::vectorize(simd, p),
                None => Simd::vectorize(pulp::Scalar, p),
            },
        ];
        let mut random = Random::new(1);
        let mut matrix = |rows, cols| Matrix::from_fn(rows, cols, |_, _| random.signed()).unwrap();
        let shapes =
            (0..=43).flat_map(|rows| (0..=13).map(move |cols| (rows, (rows + cols) % 5, cols)));
        for (rows, depth, cols) in shapes.chain([(70, 530, 250), (22, 1100, 9)]) {
            let (lhs, rhs, before) = (matrix(rows, depth), matrix(cols, depth), matrix(rows, cols));
            for (route, mode) in routes
                .iter()
                .flat_map(|route| [(route, Accum::Add), (route, Accum::Replace)])
            {
                let mut out = Matrix::copy_of(before.view()).unwrap();
                route(Product {
                    out: out.view_mut(),
                    mode,
                    alpha: -0.5,
                    lhs: lhs.view(),
                    rhs: rhs.view().transpose(),
                    next: before.data(),
                });
                for (i, j) in (0..rows).flat_map(|i| (0..cols).map(move |j| (i, j))) {
                    let sum: f64 = (0..depth).map(|k| lhs[(i, k)] * rhs[(j, k)]).sum();
                    let kept = if mode == Accum::Add {
                        before[(i, j)]
                    } else {
                        0.0
                    };
                    assert_abs_diff_eq!(out[(i, j)], kept - 0.5 * sum, epsilon = 1e-12);
                }
            }
        }
    }

    #[test]
    fn single_precision_matches_double_on_every_instruction_set() {
        let mut random = Random::new(2);
        let mut matrix = |rows, cols| Matrix::from_fn(rows, cols, |_, _| random.signed()).unwrap();
        let rounded = |x: &Matrix| Dense::from_fn(x.rows(), x.cols(), |i, j| x[(i, j)] as f32);
        for (rows, depth, cols) in (1..90).map(|rows| (rows, rows * rows % 37, rows % 14)) {
            let (lhs, rhs) = (matrix(rows, depth), matrix(depth, cols));
            let expected = lhs.view() * rhs.view();
            let (lhs, rhs) = (rounded(&lhs).unwrap(), rounded(&rhs).unwrap());
            on_each_set(|| {
                let mut out = Dense::zeros(rows, cols).unwrap();
                multiply(out.view_mut(), Accum::Replace, 3.0, lhs.view(), rhs.view());
                multiply(out.view_mut(), Accum::Add, -2.0, lhs.view(), rhs.view());
                for (i, j) in (0..rows).flat_map(|i| (0..cols).map(move |j| (i, j))) {
                    assert_abs_diff_eq!(f64::from(out[(i, j)]), expected[(i, j)], epsilon = 2e-5);
                }
            });
        }
    }
}
