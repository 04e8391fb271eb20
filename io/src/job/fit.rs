//! Loading a cohort, and fitting it.

use super::findings::subject;
use super::{Job, PatientError, Step, Visit, available_memory};
use crate::Failure;
use spadec::{Cohort, Fit, Fitter, Frame, Grid, Patient, Samples, Warning};
use std::collections::HashMap;
use std::sync::Arc;

impl Job<'_> {
    /// The whole cohort, in the table's order. It fails if any patient has a
    /// [problem](Self::problems).
    ///
    /// In the world frame images are read twice: once for their outlines, from which the lattice is
    /// chosen, and once to be resampled on it. A job that alone owns a point table lets go of the
    /// table's numbers.
    pub fn load(&mut self) -> Result<Cohort, Failure> {
        let (seen, grid) = self.first_pass()?;
        self.require_all("nothing was fitted")?;
        let mut cohort = Cohort::for_options(&self.options);
        for moments in seen.into_iter().flatten().filter_map(|it| it.moments) {
            (cohort.add_moments(moments)).map_err(|error| self.named(error))?;
        }
        if self.options.frame == Frame::World {
            let samples = self.each_patient("loading patients", |it| samples_of(it, grid))?;
            self.require_all("nothing was fitted")?;
            for samples in samples.into_iter().flatten() {
                (cohort.add_samples(samples)).map_err(|error| self.named(error))?;
            }
        }
        self.join_lesions(&mut cohort)?;
        if let Some(table) = Arc::get_mut(&mut self.table) {
            table.release_points();
        }
        Ok(cohort)
    }

    /// Rows with one id, or with one image, are lesions of one person.
    fn join_lesions(&self, cohort: &mut Cohort) -> Result<(), spadec::Error> {
        let (mut with_id, mut with_image) = (HashMap::new(), HashMap::new());
        for (row, id) in self.table.ids().enumerate() {
            cohort.join(*with_id.entry(id).or_insert(row), row)?;
            if let Some((image, ..)) = self.table.files_of(row) {
                cohort.join(*with_image.entry(image).or_insert(row), row)?;
            }
        }
        Ok(())
    }

    /// Fits the cohort that [`Self::load`] gave. The fit's warnings join the job's.
    pub fn fit(&mut self, cohort: &Cohort) -> Result<Fit, Failure> {
        // Only now is it known what the cohort has left over.
        let mut options = self.options.clone();
        options.memory_budget = options.memory_budget.or_else(available_memory);
        let mut observe = |progress| (self.observer)(Step::Fit(progress));
        let fit = Fitter::new(&options).on_progress(&mut observe).fit(cohort);
        let fit = fit.map_err(|error| self.named(error))?;
        // These have been reported patient by patient.
        for warning in (fit.warnings.iter())
            .filter(|it| !matches!(it, Warning::LeftOut(_) | Warning::DoubtfulPatients(..)))
        {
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

fn samples_of(visit: &Visit, grid: Option<Grid>) -> Result<Samples, PatientError> {
    match (visit.patient, grid) {
        (Patient::Scan(scan), Some(grid)) => Ok(Samples::from_scan(scan, &grid)?),
        (Patient::Points(points), _) => Ok(Samples::from_points(points)?),
        (Patient::Samples(samples), _) => Ok(samples.try_clone()?),
        _ => Err("there is no lattice to resample the image on".into()),
    }
}
