//! Estimates along a path of basis sizes, compared by AIC.

use super::sizes;
use crate::basis::Basis;
use crate::compute::context::Stage;
use crate::compute::matrix::{collect, push, reserve};
use crate::compute::pace::Pace;
use crate::error::Result;
use crate::estimate::{End, Estimate, Estimator, Goal};
use alloc::vec::Vec;

/// A rough estimate's AIC is off by far less than this.
pub(super) const CONTENDING: f64 = 5.0;

/// The estimate at one basis size.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Candidate {
    /// `K`
    pub basis_size: usize,
    /// `H`
    pub components: usize,
    /// `sigma^2`
    pub noise_variance: f64,
    /// What the solver minimises: `-2 log L` with the outside weight.
    pub objective: f64,
    /// The model's own log-likelihood at the estimate.
    pub log_likelihood: f64,
    /// `K r - r (r - 1) / 2 + 1`, where `r` is the least of `K`, the patients and the cap.
    pub degrees_of_freedom: usize,
    /// `-2 log L + 2 df`
    pub aic: f64,
    /// The solver's steps.
    pub iterations: usize,
    /// Whether the solver stopped by itself.
    pub converged: bool,
    /// Whether the default search gave this size up once it plainly could not win. Its figures
    /// are then those of an unfinished fit, and `converged` is false. A listed size is never dropped.
    pub dropped: bool,
}

pub(crate) struct Path<'a> {
    estimator: Estimator<'a>,
    /// By ascending size.
    candidates: Vec<Candidate>,
    /// The estimates that may still win.
    kept: Vec<Estimate>,
    /// A size that wins whatever its AIC.
    fixed: Option<usize>,
}

impl<'a> Path<'a> {
    pub(super) fn new(estimator: Estimator<'a>, fixed: Option<usize>) -> Self {
        Self {
            estimator,
            candidates: Vec::new(),
            kept: Vec::new(),
            fixed,
        }
    }

    /// Fits every one of the sizes.
    pub fn along(estimator: Estimator<'a>, sizes: &[usize], fixed: Option<usize>) -> Result<Self> {
        let mut path = Self::new(estimator, fixed);
        let work = |&size: &usize| estimator.run_work(size);
        let mut pace = Pace::new(
            estimator.context,
            Stage::Selection,
            sizes.iter().map(work).sum(),
        )?;
        for size in sizes {
            path.add(pace.step(work(size), |report| {
                estimator.rough(*size, Goal::Converge, report)
            })?)?;
        }
        Ok(path)
    }

    /// A size to try in each wide gap beside the best one.
    pub(super) fn gaps(&self, basis: &Basis) -> Result<Vec<usize>> {
        let tried = collect(self.candidates.iter().map(|candidate| candidate.basis_size))?;
        sizes::beside(basis, &tried, self.best().basis_size)
    }

    /// Converges every contender fully, and returns the path and its winner.
    pub fn finish(mut self) -> Result<(Vec<Candidate>, Estimate)> {
        let contenders = core::mem::take(&mut self.kept);
        let estimator = self.estimator;
        let mut pace = Pace::new(
            estimator.context,
            Stage::Refinement,
            contenders.len() as f64,
        )?;
        for rough in &contenders {
            self.record(pace.step(1.0, |report| estimator.refine(rough, report))?)?;
        }
        let aics = self
            .kept
            .iter()
            .map(|estimate| self.describe(estimate).aic)
            .enumerate();
        let winner = aics
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(0, |(index, _)| index);
        Ok((self.candidates, self.kept.swap_remove(winner)))
    }

    pub(super) fn add(&mut self, estimate: Estimate) -> Result<()> {
        self.record(estimate)?;
        self.drop_losers();
        Ok(())
    }

    fn record(&mut self, estimate: Estimate) -> Result<()> {
        reserve(&mut self.candidates, 1)?;
        match self
            .candidates
            .binary_search_by_key(&estimate.size(), |candidate| candidate.basis_size)
        {
            Ok(index) => self.candidates[index] = self.describe(&estimate),
            Err(index) => self.candidates.insert(index, self.describe(&estimate)),
        }
        push(&mut self.kept, estimate)
    }

    fn drop_losers(&mut self) {
        let mut kept = core::mem::take(&mut self.kept);
        kept.retain(|estimate| match self.fixed {
            Some(size) => estimate.size() == size,
            None => self.describe(estimate).aic <= self.best().aic + CONTENDING,
        });
        self.kept = kept;
    }

    pub(super) fn best(&self) -> &Candidate {
        self.candidates
            .iter()
            .fold(&self.candidates[0], |best, next| {
                if next.aic < best.aic { next } else { best }
            })
    }

    pub(super) fn degrees_of_freedom(&self, size: usize) -> usize {
        let rank = self.estimator.rank(size);
        size * rank - rank * (rank - 1) / 2 + 1
    }

    pub(super) fn describe(&self, estimate: &Estimate) -> Candidate {
        let (size, rank) = (estimate.size(), self.estimator.rank(estimate.size()));
        let degrees_of_freedom = self.degrees_of_freedom(size);
        Candidate {
            basis_size: size,
            components: estimate.components().min(rank),
            noise_variance: estimate.noise,
            objective: estimate.objective,
            log_likelihood: -estimate.deviance / 2.0,
            degrees_of_freedom,
            aic: estimate.deviance + 2.0 * degrees_of_freedom as f64,
            iterations: estimate.iterations,
            converged: estimate.end == End::Converged,
            dropped: matches!(estimate.end, End::Hopeless | End::Paused),
        }
    }
}
