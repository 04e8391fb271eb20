//! Maximum (penalised) likelihood for one basis size.

mod accelerated;
mod e_step;
mod plain;
mod start;
#[cfg(test)]
mod tests;

use crate::compute::context::Context;
use crate::compute::decompose::principal_rows;
use crate::compute::matrix::Matrix;
use crate::error::Result;
use crate::moments::Moments;
use alloc::vec::Vec;
use e_step::{EStep, OVERFLOW};

/// A component is kept if `lambda / sigma^2` is above this.
const SMALLEST_COMPONENT: f64 = 1e-3;
/// The steps over which the objective's fall is summed.
const WINDOW: usize = 5;
/// The falls at which the default solver stops. At 1e-3 it can stop on the plateau that a fading
/// component leaves.
const ROUGH: f64 = 1e-4;
const FINE: f64 = 1e-9;

/// How the covariance of the weights is estimated. Both tend to the same optimum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// Quasi-Newton steps on a factor of the covariance, each from one E-step.
    #[default]
    Accelerated,
    /// Plain EM. It takes thousands of steps, each cubic in the basis size.
    Em,
}

#[derive(Clone, Copy)]
struct Stop {
    fall: f64,
    max_iterations: usize,
}

struct Outcome {
    noise: f64,
    iterations: usize,
    converged: bool,
}

/// `M = noise U' diag(lengths^2) U`, with the rows of `U` in `directions`.
pub(crate) struct Estimate {
    pub lengths: Vec<f64>,
    pub directions: Matrix,
    /// This and what follows are in the data's own unit.
    pub noise: f64,
    /// The penalised `-2 log L`.
    pub objective: f64,
    /// The model's own `-2 log L`.
    pub deviance: f64,
    pub iterations: usize,
    pub converged: bool,
}

impl Estimate {
    pub fn size(&self) -> usize {
        self.directions.cols()
    }

    pub fn components(&self) -> usize {
        self.lengths
            .iter()
            .take_while(|&&length| length * length > SMALLEST_COMPONENT)
            .count()
    }

    /// The leading rows of `T`, where `M = noise T' T`.
    pub fn factor(&self, rank: usize) -> Result<Matrix> {
        Matrix::from_fn(rank, self.size(), |row, k| {
            self.lengths[row] * self.directions[(row, k)]
        })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Estimator<'a> {
    pub context: &'a Context<'a>,
    pub moments: &'a Moments<'a>,
    pub solver: Solver,
    pub outside_weight: f64,
    pub max_components: usize,
    pub max_iterations: usize,
}

impl Estimator<'_> {
    /// `r = min(K, N, the cap)`
    pub fn rank(&self, size: usize) -> usize {
        size.min(self.moments.patients()).min(self.max_components)
    }

    /// What a run holds, for a factor of `rank` x `size`.
    pub fn bytes(patients: usize, sites: usize, rank: usize, size: usize, stored: usize) -> f64 {
        let [patients, sites, rank, size, stored] =
            [patients, sites, rank, size, stored].map(|count| count as f64);
        8.0 * rank
            * (patients * (rank + stored) + 2.0 * sites + (accelerated::MATRICES + 8) as f64 * size)
    }

    /// An estimate close enough to compare basis sizes by.
    pub fn rough(&self, size: usize) -> Result<Estimate> {
        match self.solver {
            Solver::Accelerated => {
                let mut e_step = self.e_step(self.rank(size), size)?;
                let factor = start::factor(&mut e_step, self.rank(size), size)?;
                self.run(e_step, factor, 1.0, ROUGH)
            }
            Solver::Em => {
                let identity = Matrix::from_fn(size, size, |row, k| f64::from(row == k))?;
                let estimate = self.run(self.e_step(size, size)?, identity, 1.0, 1e-3)?;
                self.within_cap(estimate, ROUGH)
            }
        }
    }

    /// Carries an estimate on to the optimum, near which the objective is very flat.
    pub fn refine(&self, rough: &Estimate) -> Result<Estimate> {
        let rank = rough.lengths.len();
        match self.solver {
            Solver::Em if rank == rough.size() => {
                self.within_cap(self.carry_on(rough, rank, 1e-6)?, FINE)
            }
            _ => self.accelerated().carry_on(rough, rank, FINE),
        }
    }

    /// Plain EM knows no cap, and cannot turn a factor that has fewer rows than columns. So where
    /// the cap binds, the default solver finishes from EM's leading components.
    fn within_cap(&self, estimate: Estimate, fall: f64) -> Result<Estimate> {
        if estimate.components() <= self.max_components {
            return Ok(estimate);
        }
        (self.accelerated()).carry_on(&estimate, self.rank(estimate.size()), fall)
    }

    fn accelerated(&self) -> Self {
        Self {
            solver: Solver::Accelerated,
            ..*self
        }
    }

    fn carry_on(&self, from: &Estimate, rank: usize, fall: f64) -> Result<Estimate> {
        let noise = from.noise / (self.moments.unit * self.moments.unit);
        let e_step = self.e_step(rank, from.size())?;
        let reached = self.run(e_step, from.factor(rank)?, noise, fall)?;
        Ok(Estimate {
            iterations: from.iterations + reached.iterations,
            ..reached
        })
    }

    fn e_step(&self, rank: usize, size: usize) -> Result<EStep<'_>> {
        EStep::new(self.context, self.moments, rank, size, self.outside_weight)
    }

    fn run(
        &self,
        mut e_step: EStep<'_>,
        mut factor: Matrix,
        noise: f64,
        fall: f64,
    ) -> Result<Estimate> {
        let stop = Stop {
            fall,
            max_iterations: self.max_iterations,
        };
        let outcome = match self.solver {
            Solver::Accelerated => accelerated::run(&mut e_step, &mut factor, stop)?,
            Solver::Em => plain::run(&mut e_step, &mut factor, noise, stop)?,
        };
        let objective = e_step
            .score(&factor)
            .ok_or(OVERFLOW)?
            .deviance(outcome.noise);
        e_step.outside_weight = 0.0;
        let deviance = e_step
            .score(&factor)
            .ok_or(OVERFLOW)?
            .deviance(outcome.noise);
        let (lengths, directions) = principal_rows(factor.view())?;
        let variance = self.moments.unit * self.moments.unit;
        let shift = self.moments.count * libm::log(variance);
        Ok(Estimate {
            lengths,
            directions,
            noise: outcome.noise * variance,
            objective: objective + shift,
            deviance: deviance + shift,
            iterations: outcome.iterations,
            converged: outcome.converged,
        })
    }
}
