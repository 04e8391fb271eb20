//! Finds the prior of a cohort.

use super::anderson::{Anderson, Coordinates, change, coordinates, prior_at};
use super::e_step::EStep;
use super::prior::Prior;
use crate::compute::context::Stage;
use crate::error::{ErrorKind, Result};
use crate::estimate::Solver;

/// A prior has converged when the long step moves none of its coordinates by more than this.
const TOLERANCE: f64 = 1e-7;
/// Rounding can keep the step longer. One below this that has stopped shrinking is converged too.
const ROUNDING: f64 = 1e-4;
const PATIENCE: usize = 20;
/// The rise of the objective, for each observation, that rounding can explain.
const SLACK: f64 = 1e-9;

pub(super) struct Solution {
    pub prior: Prior,
    pub objective: f64,
    pub deviance: f64,
    pub iterations: usize,
    pub converged: bool,
}

/// Plain EM takes EM's steps. The accelerated solver extrapolates from the long steps, and falls
/// back on the long step itself, then on EM's, when the objective rises.
pub(super) fn solve(
    e_step: &mut EStep<'_>,
    solver: Solver,
    max_iterations: usize,
) -> Result<Solution> {
    let (basis, mut anderson) = (e_step.basis, Anderson::new()?);
    let mut prior = Prior::start(basis);
    let mut totals = e_step.totals(&prior)?;
    let (mut iterations, mut shortest, mut shortest_at) = (1, f64::INFINITY, 0);
    loop {
        let (long, safe) = (
            totals.rescaled(basis, &prior),
            totals.maximised(basis, &prior),
        );
        let (from, to) = (coordinates(&prior), coordinates(&long));
        let length = distance(&from, &to);
        if length < shortest {
            (shortest, shortest_at) = (length, iterations);
        }
        let converged =
            length < TOLERANCE || (length < ROUNDING && iterations >= shortest_at + PATIENCE);
        if converged || iterations >= max_iterations {
            return Ok(Solution {
                prior,
                objective: totals.objective,
                deviance: totals.deviance,
                iterations,
                converged,
            });
        }
        e_step.context.report(
            Stage::Refinement,
            libm::log(shortest) / libm::log(TOLERANCE),
        )?;

        let bold = match solver {
            Solver::Accelerated => [
                anderson.extrapolate(&from, &to).map(|at| prior_at(&at)),
                Some(long),
            ],
            Solver::Em => [None, None],
        };
        let mut accepted = None;
        for candidate in bold
            .into_iter()
            .flatten()
            .take(max_iterations - iterations - 1)
        {
            iterations += 1;
            match e_step.totals(&candidate) {
                Ok(next) if next.objective <= totals.objective + SLACK * totals.count => {
                    accepted = Some((candidate, next));
                    break;
                }
                Err(error) if error.kind() != ErrorKind::InvalidData => return Err(error),
                _ => anderson.forget(),
            }
        }
        (prior, totals) = match accepted {
            Some(next) => next,
            None => {
                iterations += 1;
                (safe, e_step.totals(&safe)?)
            }
        };
    }
}

/// Infinite if a coordinate is NaN.
fn distance(from: &Coordinates, to: &Coordinates) -> f64 {
    let gaps = change(from, to).into_iter().map(f64::abs);
    gaps.fold(0.0, |most, gap| {
        if gap.is_nan() {
            f64::INFINITY
        } else {
            most.max(gap)
        }
    })
}
