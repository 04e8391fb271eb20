//! What another process makes of one patient's files, and how a job takes that up.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;
use spadec::{Frame, Moments};
use spadec_io::{Failure, Job, PetConversion, Table};

use crate::errors::{detached, raised};
use crate::model::Model;
use crate::settings::Options;
use crate::sheet::Sheet;

/// An image, a mask and a label.
pub type Files = (PathBuf, PathBuf, Option<String>);

type Pet = (Option<String>, [Option<f64>; 4]);

/// Plain values, so that it can be pickled.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct Digest {
    /// In the lesion frame, as saved.
    moments: Option<Vec<u8>>,
    /// In the world frame, which has no small summary of a patient.
    pub features: Vec<f64>,
    problem: Option<String>,
    /// Codes and texts.
    warnings: Vec<(String, String)>,
    pet: Option<Pet>,
}

#[pyfunction]
pub fn digest(
    py: Python<'_>,
    files: Files,
    options: &Options,
    model: Option<&Model>,
) -> PyResult<Digest> {
    let (image, mask, label) = files;
    let work = || -> Result<Digest, Failure> {
        let mut table = Table::default();
        // Without an id, messages leave the naming to the job that takes them up.
        table.push_files(Some(""), &image, &mask, label.as_deref());
        let mut job = Job::new(table, &options.0)?;
        let (mut moments, mut features) = (None, Vec::new());
        match model.map(|model| model.0.view()) {
            Some(model) if model.frame() == Frame::World => {
                features = Sheet(job.extract(&model)?.sheet).feature_values();
            }
            model => {
                model.map_or(Ok(()), |model| job.prepare_for(&model))?;
                let found = job.moments()?.pop().flatten();
                moments = found.map(|it| it.to_bytes()).transpose()?;
            }
        }
        let problems = job.problems().into_iter().map(|it| it.text);
        let warnings = job.warnings().into_iter();
        let figures = |it: &PetConversion| [it.weight_kg, it.dose_bq, it.decay_time_s, it.factor];
        Ok(Digest {
            moments,
            features,
            problem: problems.reduce(|all, next| format!("{all}; {next}")),
            warnings: warnings.map(|it| (it.code.into(), it.text)).collect(),
            pet: (job.pet_conversion(0)).map(|it| (it.units.clone(), figures(it))),
        })
    };
    detached(py, || work().map_err(raised))
}

impl Digest {
    pub fn hand_to(self, job: &mut Job, row: usize) -> Result<(), Failure> {
        for (code, text) in self.warnings {
            job.warn(Some(row), interned(code), text);
        }
        let pet = self.pet.map(|(units, figures)| {
            let mut pet = PetConversion::default();
            pet.units = units;
            [pet.weight_kg, pet.dose_bq, pet.decay_time_s, pet.factor] = figures;
            pet
        });
        match (self.problem, self.moments) {
            (Some(problem), _) => job.supply(row, Err(problem), pet),
            (None, Some(bytes)) => job.supply(row, Ok(Moments::from_bytes(&bytes)?), pet),
            (None, None) => {}
        }
        Ok(())
    }
}

/// A job's codes live for ever. There are few, and each is kept once.
fn interned(code: String) -> &'static str {
    static CODES: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    // With the GIL, no fork can come while the lock is held.
    Python::attach(|_| {
        let mut codes = CODES.lock().unwrap_or_else(PoisonError::into_inner);
        let code = (codes.get(code.as_str()).copied()).unwrap_or_else(|| code.leak());
        codes.insert(code);
        code
    })
}
