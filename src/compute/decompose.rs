//! Dense decompositions. They are not faer's, which allocate where a failure aborts the host, and
//! choose their instructions without asking the system.

use super::matrix::{Matrix, collect, zeros};
use super::vector::{add_scaled, dot, scale, vectorised};
use crate::error::{Cause, Result, require};
use alloc::vec::Vec;
use faer::MatRef;

/// Far more than either iteration takes on finite numbers.
const MOST_SWEEPS: usize = 60;
const STUCK: Cause = Cause::Numerical("a decomposition did not converge");

/// Eigenvalues, largest first, and eigenvectors as rows, from a matrix's lower triangle.
pub(crate) fn symmetric_eigen(matrix: MatRef<'_, f64>) -> Result<(Vec<f64>, Matrix)> {
    let size = matrix.nrows();
    let mut work = Matrix::from_fn(size, size, |i, j| matrix[(i.max(j), i.min(j))])?;
    let unit = to_unit_size(&mut work)?;
    let (mut values, mut beside, mut spare) = (zeros(size)?, zeros(size)?, zeros(size)?);
    let mut vectors = identity(size, size)?;
    vectorised(
        #[inline(always)]
        || {
            tridiagonalise(&mut work, &mut values, &mut beside, &mut spare);
            // Each reflection touches only the columns that the later ones have filled.
            for j in (1..size).rev() {
                for column in vectors.columns_mut().skip(j) {
                    reflect(&work.col(j - 1)[j..], &mut column[j..]);
                }
            }
            diagonalise(&mut values, &mut beside, &mut vectors)
        },
    )?;
    scale(&mut values, unit);
    descending(&values, &vectors)
}

/// Singular values, largest first, and right singular vectors as rows, of a matrix that is at
/// least as wide as it is tall. The vectors are orthonormal whatever its rank.
pub(crate) fn principal_rows(matrix: MatRef<'_, f64>) -> Result<(Vec<f64>, Matrix)> {
    let (rows, cols) = matrix.shape();
    let mut work = Matrix::copy_of(matrix.transpose())?;
    let unit = to_unit_size(&mut work)?;
    // The matrix is `lower Q'`. Rotations that make the columns of `lower` orthogonal turn those
    // of Q into the singular vectors.
    let (mut lower, mut turned) = (Matrix::zeros(rows, rows)?, identity(rows, rows)?);
    let mut vectors = Matrix::zeros(cols, rows)?;
    vectorised(
        #[inline(always)]
        || {
            triangulate(&mut work, &mut lower);
            orthogonalise(&mut lower, &mut turned)?;
            for (h, column) in vectors.columns_mut().enumerate() {
                column[..rows].copy_from_slice(turned.col(h));
                for j in (0..rows).rev() {
                    reflect(&work.col(j)[j..], &mut column[j..]);
                }
            }
            Result::Ok(())
        },
    )?;
    let length = |h: usize| unit * libm::sqrt(dot(lower.col(h), lower.col(h)));
    descending(&collect((0..rows).map(length))?, &vectors)
}

fn identity(rows: usize, cols: usize) -> Result<Matrix> {
    Matrix::from_fn(rows, cols, |i, j| f64::from(i == j))
}

/// Divides by the largest entry, so that no square overflows, and returns it.
fn to_unit_size(matrix: &mut Matrix) -> Result<f64> {
    require(matrix.data().iter().all(|x| x.is_finite()), STUCK)?;
    let largest = (matrix.data().iter()).fold(f64::MIN_POSITIVE, |most, x| most.max(x.abs()));
    matrix.data_mut().iter_mut().for_each(|x| *x /= largest);
    Ok(largest)
}

/// The values in falling order, and their columns as rows.
fn descending(values: &[f64], columns: &Matrix) -> Result<(Vec<f64>, Matrix)> {
    let mut order = collect(0..values.len())?;
    order.sort_unstable_by(|&a, &b| values[b].total_cmp(&values[a]).then(a.cmp(&b)));
    Ok((
        collect(order.iter().map(|&h| values[h]))?,
        Matrix::from_fn(order.len(), columns.rows(), |h, i| columns[(i, order[h])])?,
    ))
}

/// Overwrites `x` with the `v` for which `I - v v'` turns it into a multiple of the first unit
/// vector, and returns that multiple.
#[inline(always)]
fn householder(x: &mut [f64]) -> f64 {
    let length = libm::sqrt(dot(x, x)).copysign(x[0]);
    if length.abs() < 1e-140 {
        x.fill(0.0);
        return 0.0;
    }
    x[0] += length;
    scale(x, 1.0 / libm::sqrt(length * x[0]));
    -length
}

#[inline(always)]
fn reflect(v: &[f64], x: &mut [f64]) {
    add_scaled(x, -dot(v, x), v);
}

/// `(a, b) <- (cos a - sin b, sin a + cos b)` for columns `first < second`.
#[inline(always)]
fn rotate(matrix: &mut Matrix, [first, second]: [usize; 2], [cos, sin]: [f64; 2]) {
    let rows = matrix.rows();
    let (before, after) = matrix.data_mut().split_at_mut(second * rows);
    for (a, b) in before[first * rows..][..rows].iter_mut().zip(after) {
        (*a, *b) = (cos * *a - sin * *b, sin * *a + cos * *b);
    }
}

/// Leaves each reflection below the diagonal of `work`.
#[inline(always)]
fn tridiagonalise(work: &mut Matrix, diagonal: &mut [f64], beside: &mut [f64], w: &mut [f64]) {
    let size = work.rows();
    for j in 0..size {
        let (column, rest) = work.data_mut()[j * size..].split_at_mut(size);
        diagonal[j] = column[j];
        let (v, w) = (&mut column[j + 1..], &mut w[j + 1..]);
        if v.is_empty() {
            return;
        }
        beside[j] = householder(v);
        // From both sides: A -= v w' + w v'.
        w.fill(0.0);
        for (column, &entry) in rest.chunks_exact(size).zip(&*v) {
            add_scaled(w, entry, &column[j + 1..]);
        }
        add_scaled(w, -dot(v, w) / 2.0, v);
        for (i, column) in rest.chunks_exact_mut(size).enumerate() {
            for (entry, (left, right)) in column[j + 1..].iter_mut().zip(v.iter().zip(&*w)) {
                *entry -= left * w[i] + right * v[i];
            }
        }
    }
}

/// Implicit QR steps with Wilkinson's shift. `beside[i]` couples `i` and `i + 1`.
#[inline(always)]
fn diagonalise(diagonal: &mut [f64], beside: &mut [f64], vectors: &mut Matrix) -> Result<()> {
    let norm = (diagonal.iter().chain(&*beside)).fold(0.0, |most: f64, x| most.max(x.abs()));
    let negligible = 0.1 * f64::EPSILON * norm;
    for last in (1..diagonal.len()).rev() {
        let mut sweeps = 0..MOST_SWEEPS;
        while beside[last - 1].abs() > negligible {
            sweeps.next().ok_or(STUCK)?;
            let split = beside[..last].iter().rposition(|x| x.abs() <= negligible);
            let first = split.map_or(0, |split| split + 1);
            let (gap, end) = (
                (diagonal[last - 1] - diagonal[last]) / 2.0,
                beside[last - 1],
            );
            let shift = diagonal[last] - end * end / (gap + libm::hypot(gap, end).copysign(gap));
            let (mut kept, mut bulge) = (diagonal[first] - shift, beside[first]);
            for i in first..last {
                let length = libm::hypot(kept, bulge);
                let [cos, sin] = match length {
                    0.0 => [1.0, 0.0],
                    _ => [kept / length, -bulge / length],
                };
                if i > first {
                    beside[i - 1] = length;
                }
                let mixed = sin * (diagonal[i] - diagonal[i + 1]) + 2.0 * cos * beside[i];
                diagonal[i] -= sin * mixed;
                diagonal[i + 1] += sin * mixed;
                beside[i] = cos * mixed - beside[i];
                (kept, bulge) = (beside[i], -sin * beside[i + 1]);
                beside[i + 1] *= cos;
                rotate(vectors, [i, i + 1], [cos, sin]);
            }
        }
        beside[last - 1] = 0.0;
    }
    Ok(())
}

/// `work = Q lower'`. Leaves each of Q's reflections from the diagonal of `work` down.
#[inline(always)]
fn triangulate(work: &mut Matrix, lower: &mut Matrix) {
    let len = work.rows();
    for j in 0..work.cols() {
        let (column, rest) = work.data_mut()[j * len..].split_at_mut(len);
        lower[(j, j)] = householder(&mut column[j..]);
        for (i, later) in (j + 1..).zip(rest.chunks_exact_mut(len)) {
            reflect(&column[j..], &mut later[j..]);
            lower[(i, j)] = later[j];
        }
    }
}

/// One-sided Jacobi: rotates pairs of columns until all are orthogonal, and `follower` with them.
#[inline(always)]
fn orthogonalise(matrix: &mut Matrix, follower: &mut Matrix) -> Result<()> {
    let size = matrix.cols();
    let tolerance = f64::EPSILON * (size + 4) as f64;
    for _ in 0..MOST_SWEEPS {
        let mut settled = true;
        for pair in (0..size).flat_map(|a| (a + 1..size).map(move |b| [a, b])) {
            let (a, b) = (matrix.col(pair[0]), matrix.col(pair[1]));
            let (first, second, overlap) = (dot(a, a), dot(b, b), dot(a, b));
            // Columns that have shrunk to nothing need no direction.
            if overlap.abs() <= tolerance * libm::sqrt(first * second) + 1e-40 {
                continue;
            }
            settled = false;
            let ratio = (second - first) / (2.0 * overlap);
            let tan = 1.0 / (ratio + libm::hypot(1.0, ratio).copysign(ratio));
            let cos = 1.0 / libm::sqrt(1.0 + tan * tan);
            rotate(matrix, pair, [cos, cos * tan]);
            rotate(follower, pair, [cos, cos * tan]);
        }
        if settled {
            return Ok(());
        }
    }
    Err(STUCK.into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compute::random::Random;
    use approx::assert_abs_diff_eq;
    use faer::{Mat, Side};

    /// Of full and of lower rank, graded, with ties, zero, and near overflow.
    fn matrices() -> impl Iterator<Item = Mat<f64>> {
        let mut random = Random::new(10);
        let shapes = [(1, 1), (1, 4), (3, 3), (17, 17), (24, 70), (70, 70)];
        shapes.into_iter().flat_map(move |(rows, cols)| {
            let x = Mat::from_fn(rows, cols, |_, _| random.signed());
            [
                Mat::from_fn(rows, cols, |i, j| x[(i / 3, j)]),
                Mat::from_fn(rows, cols, |i, j| x[(i, j)] * libm::exp(-(i as f64))),
                Mat::from_fn(rows, cols, |i, j| f64::from(i == j)),
                Mat::zeros(rows, cols),
                &x * 1e120,
                x,
            ]
        })
    }

    /// The rows are orthonormal, and with the `values` they rebuild `square`.
    fn assert_spectrum(square: &Mat<f64>, values: &[f64], rows: &Matrix) {
        let (rows, size) = (rows.view(), values.len());
        let overlaps = rows * rows.transpose() - Mat::<f64>::identity(size, size);
        assert!(overlaps.norm_max() < 1e-13);
        let weighted = Mat::from_fn(size, rows.ncols(), |h, k| values[h] * rows[(h, k)]);
        assert!((rows.transpose() * weighted - square).norm_max() <= 1e-13 * square.norm_max());
    }

    #[test]
    fn eigenpairs_match_faer() {
        for x in matrices() {
            let left = x.subcols(0, x.nrows());
            for square in [&x * x.transpose(), left + left.transpose()] {
                let (values, rows) = symmetric_eigen(square.as_ref()).unwrap();
                assert_spectrum(&square, &values, &rows);
                let unit = square.norm_max().max(1e-300);
                let expected = (&square / unit).self_adjoint_eigenvalues(Side::Lower);
                for (value, expected) in values.iter().rev().zip(expected.unwrap()) {
                    assert_abs_diff_eq!(value / unit, expected, epsilon = 1e-12);
                }
            }
        }
    }

    #[test]
    fn singular_pairs_match_faer() {
        for x in matrices() {
            let (values, rows) = principal_rows(x.as_ref()).unwrap();
            let squares: Vec<f64> = values.iter().map(|value| value * value).collect();
            assert_spectrum(&(x.transpose() * &x), &squares, &rows);
            let unit = x.norm_max().max(1e-300);
            for (value, expected) in values.iter().zip((&x / unit).singular_values().unwrap()) {
                assert_abs_diff_eq!(value / unit, expected, epsilon = 1e-12);
            }
        }
    }

    #[test]
    fn entries_that_are_not_finite_are_refused() {
        let matrix = Mat::from_fn(3, 3, |i, _| [1.0, f64::NAN, 2.0][i]);
        assert!(symmetric_eigen(matrix.as_ref()).is_err());
        assert!(principal_rows(matrix.as_ref()).is_err());
    }
}
