//! Plain EM, carried on a square factor of `M`.

use super::Outcome;
use super::e_step::{EStep, OVERFLOW};
use super::monitor::Monitor;
use crate::compute::cholesky;
use crate::compute::matrix::Matrix;
use crate::compute::multiply::multiply_large;
use crate::compute::vector::dot;
use crate::error::Result;
use faer::Accum;

/// Runs from `M = noise factor' factor`.
pub(super) fn run(
    e_step: &mut EStep<'_>,
    factor: &mut Matrix,
    mut noise: f64,
    monitor: &mut Monitor<'_>,
) -> Result<Outcome> {
    let mut next = Matrix::zeros(factor.rows(), factor.cols())?;
    let mut last = f64::INFINITY;
    loop {
        e_step.context.poll()?;
        let objective = step(e_step, factor, &mut next, &mut noise)?;
        if let Some(end) = monitor.after_step(last - objective, f64::NAN)? {
            return Ok(Outcome {
                score: None,
                noise,
                end,
            });
        }
        last = objective;
    }
}

/// One E-step and M-step. Returns the objective before them.
pub(super) fn step(
    e_step: &mut EStep<'_>,
    factor: &mut Matrix,
    next: &mut Matrix,
    noise: &mut f64,
) -> Result<f64> {
    let (size, patients) = (factor.rows(), e_step.moments.patients() as f64);
    let score = e_step.score(factor).ok_or(OVERFLOW)?;
    let objective = score.deviance(*noise);
    // With T A_j T' = P_j - I, the sum of q_j - 2 b_j'w_j + tr(A_j E_j) is this.
    let squares = score.residual - dot(e_step.means.data(), e_step.means.data())
        + *noise * (patients * size as f64 - e_step.posterior_trace());
    let next_noise = squares / e_step.moments.count;
    // M <- sigma^2 T' mean(E_j) T
    e_step.second_moments(*noise);
    cholesky::factor(e_step.second.data_mut(), size)
        .filter(|_| next_noise > 0.0)
        .ok_or(OVERFLOW)?;
    let scale = libm::sqrt(*noise / (next_noise * patients));
    multiply_large(
        next.view_mut(),
        Accum::Replace,
        scale,
        e_step.second.view().transpose(),
        factor.view(),
    );
    core::mem::swap(factor, next);
    *noise = next_noise;
    Ok(objective)
}
