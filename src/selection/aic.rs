//! Estimates along a path of basis sizes, compared by AIC.

use super::sizes;
use crate::basis::Basis;
use crate::compute::context::Stage;
use crate::compute::matrix::{collect, push, reserve};
use crate::error::Result;
use crate::estimate::{Estimate, Estimator};
use alloc::vec::Vec;

/// A rough estimate's AIC is off by far less than this.
const CONTENDING: f64 = 5.0;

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
    pub fn along(estimator: Estimator<'a>, sizes: &[usize], fixed: Option<usize>) -> Result<Self> {
        let mut path = Self {
            estimator,
            candidates: Vec::new(),
            kept: Vec::new(),
            fixed,
        };
        let cost = |size: &usize| (size * (size + 100)) as f64;
        let (total, mut done) = (sizes.iter().map(cost).sum::<f64>(), 0.0);
        for size in sizes {
            estimator
                .context
                .report(Stage::Selection, 0.9 * done / total)?;
            path.add(*size)?;
            done += cost(size);
        }
        Ok(path)
    }

    /// Halves the gaps beside the best size until they are narrow.
    pub fn narrow(&mut self, basis: &Basis) -> Result<()> {
        self.estimator.context.report(Stage::Selection, 0.9)?;
        loop {
            let tried = collect(self.candidates.iter().map(|candidate| candidate.basis_size))?;
            let next = sizes::beside(basis, &tried, self.best().basis_size)?;
            if next.is_empty() {
                return Ok(());
            }
            next.into_iter().try_for_each(|size| self.add(size))?;
        }
    }

    /// Converges every contender fully, and returns the path and its winner.
    pub fn finish(mut self) -> Result<(Vec<Candidate>, Estimate)> {
        let contenders = core::mem::take(&mut self.kept);
        for (done, rough) in contenders.iter().enumerate() {
            self.estimator
                .context
                .report(Stage::Refinement, done as f64 / contenders.len() as f64)?;
            self.record(self.estimator.refine(rough)?)?;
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

    fn add(&mut self, size: usize) -> Result<()> {
        self.record(self.estimator.rough(size)?)?;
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

    fn best(&self) -> &Candidate {
        self.candidates
            .iter()
            .fold(&self.candidates[0], |best, next| {
                if next.aic < best.aic { next } else { best }
            })
    }

    fn describe(&self, estimate: &Estimate) -> Candidate {
        let (size, rank) = (estimate.size(), self.estimator.rank(estimate.size()));
        let degrees_of_freedom = size * rank - rank * (rank - 1) / 2 + 1;
        Candidate {
            basis_size: size,
            components: estimate.components().min(rank),
            noise_variance: estimate.noise,
            objective: estimate.objective,
            log_likelihood: -estimate.deviance / 2.0,
            degrees_of_freedom,
            aic: estimate.deviance + 2.0 * degrees_of_freedom as f64,
            iterations: estimate.iterations,
            converged: estimate.converged,
            dropped: false,
        }
    }
}
