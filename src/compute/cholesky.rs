//! Cholesky factors in the caller's memory. Matrices are square, column-major slices.

use super::matrix::{view, view_mut};
use super::multiply::multiply;
use super::vector::{add_scaled, dot, scale, vectorised};
use faer::Accum;

/// Columns between two matrix products.
const PANEL: usize = 12;

/// Overwrites a positive definite matrix, given by its lower triangle, with `L` where `L L'` is
/// the matrix. Returns its log-determinant, or `None` if it is not positive definite.
pub(crate) fn factor(matrix: &mut [f64], size: usize) -> Option<f64> {
    let mut log_det = 0.0;
    for first in (0..size).step_by(PANEL) {
        let width = PANEL.min(size - first);
        let (done, panel) = matrix.split_at_mut(first * size);
        let left = view(done, size, first).subrows(first, size - first);
        let below = view_mut(panel, size, width).subrows_mut(first, size - first);
        multiply(
            below,
            Accum::Add,
            -1.0,
            left,
            left.subrows(0, width).transpose(),
        );
        vectorised(
            #[inline(always)]
            || {
                for j in 0..width {
                    let (before, column) = panel[..(j + 1) * size].split_at_mut(j * size);
                    let (above, column) = column.split_at_mut(first + j);
                    above.fill(0.0);
                    for earlier in before.chunks_exact(size) {
                        add_scaled(column, -earlier[first + j], &earlier[first + j..]);
                    }
                    let pivot = column[0];
                    if !(pivot > 0.0 && pivot.is_finite()) {
                        return None;
                    }
                    log_det += libm::log(pivot);
                    scale(column, 1.0 / libm::sqrt(pivot));
                }
                Some(())
            },
        )?;
    }
    Some(log_det)
}

/// `x <- L^-1 x`, with the leading block of `L` that fits `x`.
pub(crate) fn forward(factor: &[f64], size: usize, x: &mut [f64]) {
    for j in 0..x.len() {
        let (column, (head, tail)) = (&factor[j * size..][j..size], x.split_at_mut(j + 1));
        head[j] /= column[0];
        add_scaled(tail, -head[j], &column[1..]);
    }
}

/// `x <- L'^-1 x`, with the leading block of `L` that fits `x`.
pub(crate) fn backward(factor: &[f64], size: usize, x: &mut [f64]) {
    for j in (0..x.len()).rev() {
        let column = &factor[j * size..][j..size];
        x[j] = (x[j] - dot(&column[1..], &x[j + 1..])) / column[0];
    }
}

/// `x <- (L L')^-1 x`
pub(crate) fn solve(factor: &[f64], size: usize, x: &mut [f64]) {
    forward(factor, size, x);
    backward(factor, size, x);
}

/// Writes `L'^-1`, which is upper triangular.
pub(crate) fn invert_transposed(factor: &[f64], size: usize, out: &mut [f64]) {
    out[..size * size].fill(0.0);
    let lower = view(factor, size, size);
    // Column j of U L' = I gives U_j = (e_j - sum_{k<j} L_jk U_k) / L_jj.
    for first in (0..size).step_by(PANEL) {
        let width = PANEL.min(size - first);
        let (done, panel) = out.split_at_mut(first * size);
        let above = view_mut(panel, size, width).subrows_mut(0, first);
        let coefficients = lower.submatrix(first, 0, width, first).transpose();
        multiply(
            above,
            Accum::Add,
            -1.0,
            view(done, size, first).subrows(0, first),
            coefficients,
        );
        vectorised(
            #[inline(always)]
            || {
                for j in first..first + width {
                    let (before, column) = panel.split_at_mut((j - first) * size);
                    for (k, earlier) in (first..j).zip(before.chunks_exact(size)) {
                        add_scaled(column, -factor[k * size + j], &earlier[..=k]);
                    }
                    column[j] = 1.0;
                    scale(&mut column[..=j], 1.0 / factor[j * size + j]);
                }
            },
        );
    }
}

/// Overwrites `L` with `(L L')^-1`. `scratch` is as long as `factor`.
pub(crate) fn invert(factor: &mut [f64], size: usize, scratch: &mut [f64]) {
    invert_transposed(factor, size, scratch);
    let upper = view(scratch, size, size);
    multiply(
        view_mut(factor, size, size),
        Accum::Replace,
        1.0,
        upper,
        upper.transpose(),
    );
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compute::random::Random;
    use alloc::{vec, vec::Vec};
    use approx::assert_relative_eq;
    use faer::{Mat, linalg::solvers::DenseSolveCore};

    #[test]
    fn inverse_solution_and_determinant_match_an_lu_factorisation() {
        let mut random = Random::new(2);
        for size in [1, 2, 11, 12, 13, 40] {
            let x = Mat::from_fn(size, size + 3, |_, _| random.signed());
            let matrix = &x * x.transpose();
            let expected = matrix.partial_piv_lu().inverse();
            let mut data: Vec<f64> = (0..size * size)
                .map(|i| matrix[(i % size, i / size)])
                .collect();
            assert_relative_eq!(
                factor(&mut data, size).unwrap(),
                libm::log(matrix.determinant()),
                epsilon = 1e-9
            );
            let mut solution = vec![0.0; size];
            solution[size / 2] = 1.0;
            solve(&data, size, &mut solution);
            invert(&mut data, size, &mut vec![0.0; size * size]);
            for i in 0..size {
                assert_relative_eq!(solution[i], expected[(i, size / 2)], epsilon = 1e-9);
                (0..size).for_each(|j| {
                    assert_relative_eq!(data[j * size + i], expected[(i, j)], epsilon = 1e-9)
                });
            }
        }
    }

    #[test]
    fn an_indefinite_matrix_is_refused() {
        assert_eq!(factor(&mut [1.0, 2.0, 2.0, 1.0], 2), None);
        assert_eq!(factor(&mut [f64::NAN], 1), None);
    }
}
