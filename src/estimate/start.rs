//! Where the accelerated solver starts: the principal directions of patients' own fits.
//!
//! This takes half the steps of a start from a smaller basis size's estimate, and it makes each
//! size's result independent of which other sizes are tried. A start from a larger size's estimate
//! serves only to rule a size out.

use super::Estimate;
use super::e_step::EStep;
use crate::compute::decompose::principal_rows;
use crate::compute::matrix::{Matrix, collect};
use crate::compute::vector::dot;
use crate::error::Result;
use core::cmp::Reverse;

/// A zero row of the factor has zero gradient, so no row starts shorter than this.
const SHORTEST: f64 = 0.1;
/// Keeps a patient's own fit bounded when the outside weight is 0.
const RIDGE: f64 = 1e-3;
const CONJUGATE_GRADIENT_STEPS: usize = 10;

pub(super) fn factor(e_step: &mut EStep<'_>, rank: usize, size: usize) -> Result<Matrix> {
    let moments = e_step.moments;
    let cross = |j: usize| &moments.cross.col(j)[..size];
    // One patient for each row: those in whom the basis finds most.
    let found = |j: usize| (Reverse(dot(cross(j), cross(j)).to_bits()), j);
    let mut ranked = collect((0..moments.patients()).map(found))?;
    ranked.sort_unstable();
    let chosen = collect(ranked[..rank].iter().map(|&(_, j)| j))?;
    let right = Matrix::from_fn(rank, size, |row, k| cross(chosen[row])[k])?;
    let own = solve(e_step, &chosen, &right)?;

    let (squares, count) = chosen
        .iter()
        .map(|&j| moments.each[j])
        .fold((0.0, 0.0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
    let noise = ((squares - dot(own.data(), right.data())) / count).max(1e-9);
    let (lengths, directions) = principal_rows(own.view())?;
    let scale = 1.0 / libm::sqrt(rank as f64 * noise);
    Matrix::from_fn(rank, size, |row, k| {
        (scale * lengths[row]).max(SHORTEST) * directions[(row, k)]
    })
}

/// The leading rows and columns of another estimate's factor.
pub(super) fn from_estimate(from: &Estimate, rank: usize, size: usize) -> Result<Matrix> {
    Matrix::from_fn(rank, size, |row, k| {
        from.lengths[row].max(SHORTEST) * from.directions[(row, k)]
    })
}

/// Roughly solves `(A_j + ridge I) w_j = b_j` by conjugate gradients, with a patient in each row.
fn solve(e_step: &mut EStep<'_>, patients: &[usize], right: &Matrix) -> Result<Matrix> {
    let (rank, size) = (right.rows(), right.cols());
    let (mut solution, mut applied) = (Matrix::zeros(rank, size)?, Matrix::zeros(rank, size)?);
    let (mut residual, mut direction) = (
        Matrix::copy_of(right.view())?,
        Matrix::copy_of(right.view())?,
    );
    let inner = |a: &Matrix, b: &Matrix, row: usize| {
        (0..size).map(|k| a[(row, k)] * b[(row, k)]).sum::<f64>()
    };
    for _ in 0..CONJUGATE_GRADIENT_STEPS {
        e_step.context.poll()?;
        e_step.apply_own(patients, &direction, RIDGE, &mut applied);
        for row in 0..rank {
            let (before, curvature) = (
                inner(&residual, &residual, row),
                inner(&direction, &applied, row),
            );
            if curvature < 1e-100 {
                continue;
            }
            for k in 0..size {
                solution[(row, k)] += before / curvature * direction[(row, k)];
                residual[(row, k)] -= before / curvature * applied[(row, k)];
            }
            let kept = inner(&residual, &residual, row) / before;
            (0..size).for_each(|k| {
                direction[(row, k)] = residual[(row, k)] + kept * direction[(row, k)]
            });
        }
    }
    Ok(solution)
}
