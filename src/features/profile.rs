//! How much of a patient's variation is left at each scale. It does not depend on orientation as
//! the thetas do, because the leading functions span nearly the same space when turned.

use super::sums::{self, Sums};
use crate::basis::Functions;
use crate::compute::cholesky;
use crate::compute::matrix::take;
use crate::error::{Cause, Result};
use crate::model::format::Words;
use crate::samples::Source;

/// The numbers of basis functions in a scale profile.
pub const SCALE_PROFILE_SIZES: [usize; 5] = [1, 4, 16, 64, 256];

/// The outside weight of these fits, whatever the model's.
const OUTSIDE_WEIGHT: f64 = 0.01;
/// The least residual variance, as a share of the model's noise: a constant ROI has no logarithm.
const FLOOR: f64 = 1e-12;

pub(super) fn workspace_len(functions: &Functions<Words<'_>>) -> usize {
    functions.count() * (functions.count() + 1) + sums::workspace_len(functions)
}

/// `smoothed` is the variance that resampling took away. How much that is depends on where the sites
/// fall among the voxels, so it is added back.
pub(super) fn of(
    source: &Source<'_>,
    functions: &Functions<Words<'_>>,
    noise: f64,
    smoothed: f64,
    workspace: &mut [f64],
) -> Result<[f64; 5]> {
    let count = functions.count();
    let (workspace, mut own) = workspace.split_at_mut(sums::workspace_len(functions));
    let (factor, weights) = (take(&mut own, count * count), take(&mut own, count));
    let sums = Sums::of(source, functions, workspace)?;
    for (at, entry) in factor.iter_mut().enumerate() {
        let (i, j) = (at % count, at / count);
        *entry = (1.0 - OUTSIDE_WEIGHT) * sums.gram(i, j) + OUTSIDE_WEIGHT * f64::from(i == j);
    }
    cholesky::factor(factor, count).ok_or(super::extract::TOO_FAR)?;
    let profile = SCALE_PROFILE_SIZES.map(|size| {
        let weights = &mut weights[..size.min(count)];
        weights
            .iter_mut()
            .enumerate()
            .for_each(|(i, weight)| *weight = sums.cross(i));
        cholesky::solve(factor, count, weights);
        libm::log((sums.mean_square(weights) + smoothed).max(FLOOR * noise)) / 2.0
    });
    if profile.iter().all(|value| value.is_finite()) {
        Ok(profile)
    } else {
        Err(Cause::Numerical("the scale profile is not finite").into())
    }
}
