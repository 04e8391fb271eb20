//! Scores an estimate by how well it predicts hidden blocks in patients that it has not seen.
//!
//! Blocks, not single sites, are hidden because real noise is shared between neighbours.

use crate::basis::Basis;
use crate::compute::cholesky;
use crate::compute::context::Context;
use crate::compute::matrix::{Matrix, collect, column_blocks, zeros};
use crate::compute::multiply::{WIDTH, multiply};
use crate::compute::vector::{add_scaled, dot, vectorised};
use crate::error::Result;
use crate::estimate::Estimate;
use crate::geometry::bounds;
use crate::moments::Observed;
use alloc::vec::Vec;
use faer::Accum;

pub(crate) const FOLDS: usize = 5;
/// A ROI's blocks fall into this many sets, and each set is hidden in turn.
const SETS: usize = 5;

/// The cross-validation score of one basis size and outside weight.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Validation {
    /// `K`
    pub basis_size: usize,
    /// The outside weight.
    pub outside_weight: f64,
    /// One minus the geometric mean, over patients, of the squared error in hidden blocks
    /// relative to that of predicting the mean of the visible ones.
    pub r_squared: f64,
}

/// The set of each of a patient's points. Blocks that share a face are in different sets.
fn sets(basis: &Basis, patient: &Observed) -> Result<Vec<u8>> {
    let (domain, rank) = (&basis.domain, basis.domain.frame.rank);
    let points = || {
        patient
            .rows
            .iter()
            .map(|&site| domain.frame.local(domain.sites[site as usize]))
    };
    let (low, high) = bounds(points());
    let along = [10, 5, 4][rank - 1];
    collect(points().map(|point| {
        // The nudge keeps rounding from deciding a site on a block's face.
        let block = |a: usize| {
            (((point[a] - low[a]) / (high[a] - low[a]).max(1e-9) * along as f64 + 1e-6) as usize)
                .min(along - 1)
        };
        ((0..rank).map(|a| (a + 1) * block(a)).sum::<usize>() % SETS) as u8
    }))
}

/// For each patient whose intensities vary, the logarithm of the relative squared error.
pub(crate) fn log_errors(
    context: &Context<'_>,
    basis: &Basis,
    estimate: &Estimate,
    patients: &[&Observed],
) -> Result<Vec<f64>> {
    let factor = estimate.factor(estimate.components())?;
    let mut mapped = Matrix::zeros(factor.rows(), basis.site_count())?;
    context.each(
        column_blocks(mapped.view_mut(), WIDTH),
        |(first, mapped)| {
            let values = basis
                .values
                .view()
                .submatrix(0, first, factor.cols(), mapped.ncols());
            multiply(mapped, Accum::Replace, 1.0, factor.view(), values);
        },
    );
    let errors = context.map(patients.iter(), |patient| {
        log_error(&mapped, patient, &sets(basis, patient)?)
    })?;
    collect(errors.into_iter().flatten())
}

/// `mapped` is `T F`: the prior of the weights on its rows is `sigma^2 I`.
fn log_error(mapped: &Matrix, patient: &Observed, sets: &[u8]) -> Result<Option<f64>> {
    let rank = mapped.rows();
    let points = || {
        sets.iter()
            .zip(patient.rows.iter().zip(&patient.centred))
            .map(|(&set, (&site, &value))| (set as usize, mapped.col(site as usize), value))
    };
    let mut grams = Matrix::zeros(rank * rank, SETS)?;
    vectorised(
        #[inline(always)]
        || {
            for (set, functions, _) in points() {
                for (k, column) in grams.col_mut(set).chunks_exact_mut(rank.max(1)).enumerate() {
                    add_scaled(column, functions[k], functions);
                }
            }
        },
    );
    let (mut error, mut baseline) = (0.0, 0.0);
    for hidden in 0..SETS {
        let visible = || points().filter(|point| point.0 != hidden);
        let mean = visible().map(|point| point.2).sum::<f64>() / visible().count().max(1) as f64;
        let mut precision = Matrix::from_fn(rank, rank, |i, j| f64::from(i == j))?;
        (0..SETS)
            .filter(|&set| set != hidden)
            .for_each(|set| add_scaled(precision.data_mut(), 1.0, grams.col(set)));
        let mut weights = zeros(rank)?;
        if cholesky::factor(precision.data_mut(), rank).is_some() {
            visible().for_each(|(_, functions, value)| {
                add_scaled(&mut weights, value - mean, functions)
            });
            cholesky::solve(precision.data(), rank, &mut weights);
        }
        for (_, functions, value) in points().filter(|point| point.0 == hidden) {
            let miss = value - mean - dot(functions, &weights);
            error += miss * miss;
            baseline += (value - mean) * (value - mean);
        }
    }
    Ok((baseline > 0.0).then(|| libm::log((error / baseline).max(1e-12))))
}
