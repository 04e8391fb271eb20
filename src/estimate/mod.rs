//! Maximum (penalised) likelihood for one basis size.

mod accelerated;
mod e_step;
mod monitor;
mod plain;
mod start;
#[cfg(test)]
mod tests;

pub(crate) use monitor::{End, Goal, Report};

use crate::compute::context::Context;
use crate::compute::decompose::principal_rows;
use crate::compute::matrix::{Matrix, collect};
use crate::error::{Result, require};
use crate::moments::{Moments, Precision};
use alloc::vec::Vec;
use e_step::{EStep, OVERFLOW, Score};
use monitor::Monitor;

/// A component is kept if `lambda / sigma^2` is above this.
const SMALLEST_COMPONENT: f64 = 1e-3;
/// The falls at which the default solver stops. At 1e-3 it can stop on the plateau that a fading
/// component leaves.
const ROUGH: f64 = 1e-4;
const FINE: f64 = 1e-9;
/// With a smaller outside weight the factor can grow until single precision cancels too far.
const LEAST_QUICK_WEIGHT: f64 = 1e-3;
/// Below this size the products are not what takes the time.
const LEAST_QUICK_SIZE: usize = 48;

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

struct Outcome {
    /// The last score, if it is that of the last factor.
    score: Option<Score>,
    noise: f64,
    end: End,
}

impl Outcome {
    fn new(score: Score, noise: f64, end: End) -> Self {
        Self {
            score: Some(score),
            noise,
            end,
        }
    }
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
    /// A deviance that carrying on is not expected to get below.
    pub floor: f64,
    pub iterations: usize,
    pub end: End,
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

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            lengths: collect(self.lengths.iter().copied())?,
            directions: Matrix::copy_of(self.directions.view())?,
            ..*self
        })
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
    pub fn bytes(patients: usize, sites: usize, rank: usize, size: usize, threads: usize) -> f64 {
        let matrices = accelerated::MATRICES + 13;
        let [patients, sites, r, k, threads, matrices] =
            [patients, sites, rank, size, threads, matrices].map(|count| count as f64);
        8.0 * r * (patients * r + 2.0 * sites + matrices * k + threads * (r + 800.0))
            + 4.0 * (r + 16.0) * (sites + 3.0 * k)
    }

    /// The operations of one step at this size, roughly.
    pub fn step_work(&self, size: usize) -> f64 {
        let rows = if self.solver == Solver::Em {
            size
        } else {
            self.rank(size)
        };
        self.moments.work(rows, size)
    }

    /// The same for a rough estimate.
    pub fn run_work(&self, size: usize) -> f64 {
        Self::usual_steps(size) * self.step_work(size)
    }

    /// The steps of a rough estimate on real cohorts, its start included.
    pub fn usual_steps(size: usize) -> f64 {
        20.0 + 3.5 * libm::sqrt(size as f64)
    }

    /// Whether sizes up to this one can use moments that are [rounded](Moments::round).
    pub fn gains_by_rounding(solver: Solver, size: usize) -> bool {
        solver == Solver::Accelerated && size >= LEAST_QUICK_SIZE
    }

    /// An estimate close enough to compare basis sizes by, unless the goal ends it sooner.
    pub fn rough(&self, size: usize, goal: Goal, report: Report<'_>) -> Result<Estimate> {
        match self.solver {
            Solver::Accelerated => {
                let mut e_step = self.rounded_e_step(size)?;
                let factor = start::factor(&mut e_step, self.rank(size), size)?;
                self.run(e_step, factor, 1.0, self.monitor(ROUGH, goal, report))
            }
            Solver::Em => {
                let identity = Matrix::from_fn(size, size, |row, k| f64::from(row == k))?;
                let monitor = self.monitor(1e-3, Goal::Converge, report);
                let estimate = self.run(self.e_step(size, size)?, identity, 1.0, monitor)?;
                self.within_cap(estimate, ROUGH)
            }
        }
    }

    /// As [`Self::rough`] by the default solver, starting from an estimate of this or a larger size.
    pub fn rough_from(
        &self,
        from: &Estimate,
        size: usize,
        goal: Goal,
        report: Report<'_>,
    ) -> Result<Estimate> {
        let factor = start::from_estimate(from, self.rank(size), size)?;
        let monitor = self.monitor(ROUGH, goal, report);
        self.run(self.rounded_e_step(size)?, factor, 1.0, monitor)
    }

    /// Carries an estimate on to the optimum, near which the objective is very flat.
    pub fn refine(&self, rough: &Estimate, report: Report<'_>) -> Result<Estimate> {
        let rank = rough.lengths.len();
        match self.solver {
            Solver::Em if rank == rough.size() => {
                self.within_cap(self.carry_on(rough, rank, 1e-6, report)?, FINE)
            }
            _ => self.accelerated().carry_on(rough, rank, FINE, report),
        }
    }

    /// Plain EM knows no cap, and cannot turn a factor that has fewer rows than columns. So where
    /// the cap binds, the default solver finishes from EM's leading components.
    fn within_cap(&self, estimate: Estimate, fall: f64) -> Result<Estimate> {
        if estimate.components() <= self.max_components {
            return Ok(estimate);
        }
        let rank = self.rank(estimate.size());
        (self.accelerated()).carry_on(&estimate, rank, fall, &|_| Ok(()))
    }

    fn accelerated(&self) -> Self {
        Self {
            solver: Solver::Accelerated,
            ..*self
        }
    }

    fn carry_on(
        &self,
        from: &Estimate,
        rank: usize,
        fall: f64,
        report: Report<'_>,
    ) -> Result<Estimate> {
        let noise = from.noise / (self.moments.unit * self.moments.unit);
        let (e_step, monitor) = (
            self.e_step(rank, from.size())?,
            self.monitor(fall, Goal::Converge, report),
        );
        let reached = self.run(e_step, from.factor(rank)?, noise, monitor)?;
        Ok(Estimate {
            iterations: from.iterations + reached.iterations,
            ..reached
        })
    }

    /// Whether products at this size may use single precision.
    fn is_quick(&self, size: usize) -> bool {
        Self::gains_by_rounding(self.solver, size)
            && self.moments.is_rounded
            && self.outside_weight >= LEAST_QUICK_WEIGHT
    }

    fn e_step(&self, rank: usize, size: usize) -> Result<EStep<'_>> {
        EStep::new(self.context, self.moments, rank, size, self.outside_weight)
    }

    /// An E-step that starts in single precision where it may.
    fn rounded_e_step(&self, size: usize) -> Result<EStep<'_>> {
        let mut e_step = self.e_step(self.rank(size), size)?;
        if self.is_quick(size) {
            e_step.precision = Precision::Single;
        }
        Ok(e_step)
    }

    /// What takes a deviance from the moments' unit to the data's own.
    fn shift(&self) -> f64 {
        self.moments.count * libm::log(self.moments.unit * self.moments.unit)
    }

    fn monitor<'r>(&self, fall: f64, goal: Goal, report: Report<'r>) -> Monitor<'r> {
        Monitor::new(fall, self.max_iterations, goal, self.shift(), report)
    }

    fn run(
        &self,
        mut e_step: EStep<'_>,
        mut factor: Matrix,
        noise: f64,
        mut monitor: Monitor<'_>,
    ) -> Result<Estimate> {
        e_step.also_unweighted = monitor.needs_deviance();
        let quick = self.is_quick(factor.cols());
        let Outcome { score, noise, end } = match self.solver {
            Solver::Accelerated => accelerated::run(&mut e_step, &mut factor, quick, &mut monitor)?,
            Solver::Em => plain::run(&mut e_step, &mut factor, noise, &mut monitor)?,
        };
        let (score, noise) = match score {
            Some(score) if matches!(end, End::Hopeless | End::Paused) => (score, noise),
            _ => {
                // The figures of a finished run owe nothing to single precision.
                (e_step.precision, e_step.also_unweighted) = (Precision::Double, true);
                let exact = e_step.score(&factor).ok_or(OVERFLOW)?;
                (exact, score.map_or(noise, |_| exact.noise()))
            }
        };
        let deviance = score.unweighted().deviance(noise);
        require(deviance.is_finite(), OVERFLOW)?;
        let (lengths, directions) = principal_rows(factor.view())?;
        Ok(Estimate {
            lengths,
            directions,
            noise: noise * (self.moments.unit * self.moments.unit),
            objective: score.deviance(noise) + self.shift(),
            deviance: deviance + self.shift(),
            floor: monitor.floor(),
            iterations: monitor.steps,
            end,
        })
    }
}
