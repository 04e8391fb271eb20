//! Loading a cohort, and fitting it.

use super::findings::subject;
use super::{Job, Step, Visit, available_memory};
use crate::Failure;
use spadec::{Cohort, Fit, Fitter, Patient, Samples, Warning};
use std::sync::Arc;

impl Job<'_> {
    /// The whole cohort, in the table's order. It fails if any patient has a
    /// [problem](Self::problems).
    ///
    /// Images are read twice: once for their outlines, from which the lattice is chosen, and once
    /// to be resampled on it. A job that alone owns a point table lets go of the table's numbers.
    pub fn load(&mut self) -> Result<Cohort, Failure> {
        let grid = self.check()?.grid;
        self.require_all("nothing was fitted")?;
        let samples = |visit: &Visit| match (visit.patient, grid) {
            (Patient::Scan(scan), Some(grid)) => Ok(Samples::from_scan(scan, &grid)?),
            (Patient::Points(points), _) => Ok(Samples::from_points(points)?),
            _ => Err("there is no lattice to resample the image on".into()),
        };
        let samples = self.each_patient("loading patients", samples)?;
        self.require_all("nothing was fitted")?;
        let mut cohort = Cohort::new();
        for samples in samples.into_iter().flatten() {
            (cohort.add_samples(samples)).map_err(|error| self.named(error))?;
        }
        if let Some(table) = Arc::get_mut(&mut self.table) {
            table.release_points();
        }
        Ok(cohort)
    }

    /// Fits the cohort that [`Self::load`] gave. The fit's warnings join the job's.
    pub fn fit(&mut self, cohort: &Cohort) -> Result<Fit, Failure> {
        // Only now is it known what the cohort has left over.
        let mut options = self.options.clone();
        options.memory_budget = options.memory_budget.or_else(available_memory);
        let mut observe = |progress| (self.observer)(Step::Fit(progress));
        let fit = Fitter::new(&options).on_progress(&mut observe).fit(cohort);
        let fit = fit.map_err(|error| self.named(error))?;
        // Missing values have been reported patient by patient.
        for warning in (fit.warnings.iter()).filter(|it| !matches!(it, Warning::LeftOut(_))) {
            self.warn(None, warning.name(), warning);
        }
        Ok(fit)
    }

    /// The core does not know the patients' names.
    fn named(&self, error: spadec::Error) -> Failure {
        match error
            .patient()
            .filter(|&patient| patient < self.table.len())
        {
            Some(patient) => {
                let message = format!("{}{error}", subject(&self.table, patient));
                Failure::new(error.kind(), message).of_patient(Some(patient))
            }
            None => error.into(),
        }
    }
}
