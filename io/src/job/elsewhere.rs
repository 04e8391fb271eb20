//! Patients whose files another process has read.

use super::{Job, PatientError};
use crate::PetConversion;
use spadec::Moments;

impl Job<'_> {
    /// The figures behind a patient's SUV, once its files have been read.
    pub fn pet_conversion(&self, patient: usize) -> Option<&PetConversion> {
        self.pet.get(&patient)
    }

    /// Takes up what [`Self::moments`] of another job made of a patient, or the problem that it
    /// found. This job then does not read the patient's files. Pass warnings on with [`Self::warn`].
    /// Panics past the end of the table.
    pub fn supply(
        &mut self,
        patient: usize,
        moments: Result<Moments, String>,
        pet: Option<PetConversion>,
    ) {
        assert!(patient < self.table.len(), "there is no such patient");
        if let Err(problem) = &moments {
            let problem = PatientError::from(problem.as_str());
            self.findings.refuse(patient, &*problem);
        }
        self.supplied.insert(patient, moments);
        self.pet.extend(pet.map(|pet| (patient, pet)));
    }
}
