//! A fit from the finished basis on.

use super::plan::Plan;
use super::{Fit, Options, Warning, assemble};
use crate::basis::Basis;
use crate::compute::context::{Context, Stage};
use crate::compute::matrix::{collect, zeros};
use crate::compute::pace::Pace;
use crate::error::Result;
use crate::estimate::{Estimate, Estimator, Goal};
use crate::features::Features;
use crate::model::{Habits, Model, format::Header};
use crate::moments::{Layout, Moments, NOISE_FLOOR, Observed};
use crate::samples::Samples;
use crate::selection::cross_validation::log_errors;
use crate::selection::{
    Candidate, Search, Selection, Validation, aic::Path, folds, search::search, sizes,
};
use alloc::vec::Vec;

pub(super) struct Job<'a> {
    pub context: &'a Context<'a>,
    pub options: &'a Options,
    pub plan: &'a Plan,
    pub basis: &'a Basis,
    pub habits: &'a Habits,
    /// In the cohort's order.
    pub samples: &'a [Samples],
    /// In their own order.
    pub observed: &'a [&'a Observed],
}

impl Job<'_> {
    pub fn run(&self) -> Result<Fit> {
        let sizes = self.sizes()?;
        let validation = match self.options.selection {
            Selection::Aic => Vec::new(),
            Selection::CrossValidation => self.cross_validate(&sizes)?,
        };
        let validated = validation.iter().reduce(|best, next| {
            if next.r_squared > best.r_squared {
                next
            } else {
                best
            }
        });
        let outside_weight =
            validated.map_or(self.options.outside_weight, |best| best.outside_weight);
        let (path, estimate) = self.select(
            &sizes,
            outside_weight,
            validated.map(|best| best.basis_size),
        )?;
        let chosen = path[path.partition_point(|candidate| candidate.basis_size < estimate.size())];

        self.context.report(Stage::Features, 0.0)?;
        let header = Header {
            patients: self.samples.len(),
            basis_size: chosen.basis_size,
            grid: self.samples[0].grid,
            noise: estimate.noise,
            outside_weight,
            magnitudes: assemble::magnitudes(self.samples),
        };
        let profile = self.plan.profile.min(self.basis.size());
        let model = assemble::model(
            self.context,
            self.basis,
            &estimate,
            chosen.components,
            profile,
            header,
            self.habits,
        )?;
        let features = self.features(&model)?;
        let squares = |root: fn(&Features) -> f64| {
            features
                .iter()
                .map(|one| one.diagnostics().sites as f64 * root(one) * root(one))
                .sum::<f64>()
        };
        let total = squares(|one| one.diagnostics().standard_deviation);
        let variance_explained = 1.0 - squares(|one| one.diagnostics().residual) / total;
        let pooled = total / squares(|_| 1.0);
        let warnings = self.warnings(&path, &chosen, pooled)?;
        self.context.report(Stage::Features, 1.0)?;
        Ok(Fit {
            model,
            features,
            chosen,
            path,
            validation,
            coverage: self.coverage()?,
            variance_explained,
            warnings,
        })
    }

    /// The sizes to start with, ascending.
    fn sizes(&self) -> Result<Vec<usize>> {
        let listed = self.options.basis_sizes.iter();
        let mut sizes = collect(listed.map(|&size| size.min(self.basis.size())))?;
        sizes.sort_unstable();
        sizes.dedup();
        if sizes.is_empty() {
            sizes::first(
                self.basis,
                self.plan.largest.min(self.basis.size()),
                self.options.search,
            )
        } else {
            Ok(sizes)
        }
    }

    fn moments(&self, patients: &[&Observed], sizes: &[usize]) -> Result<Moments<'_>> {
        let largest = sizes[sizes.len() - 1];
        let rank = self.plan.factor_rows(self.options, largest);
        let layout = Layout::choose(patients, self.basis.site_count(), sizes, rank)?;
        let mut moments =
            Moments::new(self.context, &self.basis.values, patients, largest, layout)?;
        if Estimator::gains_by_rounding(self.options.solver, largest) {
            moments.round(self.context)?;
        }
        Ok(moments)
    }

    fn estimator<'m>(&'m self, moments: &'m Moments<'m>, outside_weight: f64) -> Estimator<'m> {
        let Options {
            solver,
            max_components,
            max_iterations,
            ..
        } = *self.options;
        Estimator {
            context: self.context,
            moments,
            solver,
            outside_weight,
            max_components,
            max_iterations,
        }
    }

    fn select(
        &self,
        sizes: &[usize],
        outside_weight: f64,
        fixed: Option<usize>,
    ) -> Result<(Vec<Candidate>, Estimate)> {
        self.context.report(Stage::Moments, 0.0)?;
        let moments = self.moments(self.observed, sizes)?;
        let estimator = self.estimator(&moments, outside_weight);
        let listed = !self.options.basis_sizes.is_empty() || self.options.search == Search::All;
        let path = match fixed {
            None if !listed => search(estimator, self.basis, sizes)?,
            _ => Path::along(estimator, sizes, fixed)?,
        };
        path.finish()
    }

    fn cross_validate(&self, sizes: &[usize]) -> Result<Vec<Validation>> {
        // A constant patient can be neither predicted nor learnt from alone.
        let varying = collect(self.observed.iter().copied().filter(|one| one.varies()))?;
        let (folds, fold_of) = folds::deal(&varying)?;
        let listed = &self.options.outside_weight_candidates;
        let alone = listed.is_empty().then_some(self.options.outside_weight);
        let mut weights = collect(listed.iter().copied().chain(alone))?;
        weights.sort_unstable_by(f64::total_cmp);
        weights.dedup();
        // For each weight and size, the sum of the errors and their number.
        let mut errors: Vec<(f64, usize)> = zeros(weights.len() * sizes.len())?;
        let mut pace = Pace::new(self.context, Stage::CrossValidation, 0.0)?;
        for fold in 0..folds {
            let part = |held_out: bool| {
                let members = (0..varying.len()).filter(|j| (fold_of[*j] == fold) == held_out);
                collect(members.map(|j| varying[j]))
            };
            let (moments, held_out) = (self.moments(&part(false)?, sizes)?, part(true)?);
            let work = |&size: &usize| self.estimator(&moments, 0.0).run_work(size);
            pace.left =
                ((folds - fold) * weights.len()) as f64 * sizes.iter().map(work).sum::<f64>();
            for (index, (sum, count)) in errors.iter_mut().enumerate() {
                let (size, weight) = (sizes[index % sizes.len()], weights[index / sizes.len()]);
                let estimator = self.estimator(&moments, weight);
                let estimate = pace.step(work(&size), |report| {
                    estimator.rough(size, Goal::Converge, report)
                })?;
                for error in log_errors(self.context, self.basis, &estimate, &held_out)? {
                    (*sum, *count) = (*sum + error, *count + 1);
                }
            }
        }
        let score = |(index, &(sum, count)): (usize, &(f64, usize))| Validation {
            basis_size: sizes[index % sizes.len()],
            outside_weight: weights[index / sizes.len()],
            r_squared: 1.0 - libm::exp(sum / count.max(1) as f64),
        };
        collect(errors.iter().enumerate().map(score))
    }

    fn features(&self, model: &Model) -> Result<Vec<Features>> {
        let view = model.view();
        self.context
            .map(self.samples.iter().enumerate(), |(patient, samples)| {
                view.extract(samples)
                    .map_err(|error| error.of_patient(patient))
            })
    }

    fn coverage(&self) -> Result<Vec<u32>> {
        let mut coverage = zeros(self.basis.site_count())?;
        for repeats in self
            .observed
            .iter()
            .flat_map(|patient| patient.rows.chunk_by(u32::eq))
        {
            coverage[repeats[0] as usize] += 1;
        }
        Ok(coverage)
    }

    fn warnings(
        &self,
        path: &[Candidate],
        chosen: &Candidate,
        pooled_variance: f64,
    ) -> Result<Vec<Warning>> {
        let (size, count, patients) = (chosen.basis_size, chosen.components, self.samples.len());
        let (basis, cap) = (self.basis, self.options.max_components);
        let repeated = self
            .observed
            .iter()
            .filter(|patient| patient.has_repeats())
            .count();
        let left_out = self
            .samples
            .iter()
            .map(|samples| samples.origin.left_out)
            .sum();
        let observations = self.observed.iter().map(|patient| patient.rows.len()).sum();
        let stalled = path
            .iter()
            .filter(|candidate| !candidate.converged && !candidate.dropped)
            .min_by_key(|candidate| candidate.basis_size.abs_diff(size));
        let warnings = [
            (path.len() > 1 && size == path[path.len() - 1].basis_size)
                .then_some(Warning::LargestBasisSize(size)),
            (basis.size() < self.plan.largest).then_some(Warning::BasisCapped(basis.size())),
            basis.cuts_tie(size).then_some(Warning::TieCut(size)),
            (count == cap && cap < size.min(patients)).then_some(Warning::ComponentCap(cap)),
            stalled.map(|candidate| Warning::NotConverged(candidate.basis_size)),
            (count == 0).then_some(Warning::NoComponents),
            (5 * count >= 4 * patients).then_some(Warning::NotAnonymous),
            (chosen.noise_variance < 100.0 * NOISE_FLOOR * pooled_variance)
                .then_some(Warning::NoNoise),
            (basis.domain.frame.rank < basis.dimension())
                .then_some(Warning::LowerDimension(basis.domain.frame.rank)),
            basis.control_points().map(Warning::ControlPoints),
            (repeated > 0).then_some(Warning::RepeatedPoints(repeated)),
            (left_out > 0).then_some(Warning::LeftOut(left_out)),
            (basis.size() < self.plan.profile).then_some(Warning::ShortProfile(basis.size())),
            (2 * chosen.degrees_of_freedom > observations).then_some(Warning::Overfitted),
        ];
        collect(warnings.into_iter().flatten())
    }
}
