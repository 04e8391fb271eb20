//! Each patient's features as they are, and after each change.

use anyhow::{Context, Result};
use spadec::validation::concordance;
use spadec::{Diagnostics, ErrorKind, ModelView, Patient};

use super::Change;
use crate::input::Input;
use crate::output::{Csv, feature_values};
use crate::study::{LEAST_PATIENTS, median};

/// In the table's order; `None` for a patient that could not be used.
pub struct Trials(Vec<Option<Outcome>>);

struct Outcome {
    original: Vec<f64>,
    /// `None` where the change left too little of the ROI.
    changed: Vec<Option<Vec<f64>>>,
    diagnostics: Diagnostics,
    warnings: Vec<String>,
}

/// What one change does to each feature. NaN stands for a figure that is undefined.
pub struct Agreement {
    pub patients: usize,
    pub concordances: Vec<f64>,
    /// The median size of the change, in the feature's own unit.
    pub changes: Vec<f64>,
}

impl Outcome {
    fn of(patient: Patient, model: &ModelView, changes: &[Change], seed: u64) -> Result<Self> {
        let original = model.extract(patient)?;
        let (mut changed, mut warnings, mut clipped) = (Vec::new(), Vec::new(), Vec::new());
        for Change { name, perturbation } in changes {
            let result = perturbation
                .apply(model, patient, seed)
                .and_then(|perturbed| {
                    let features = model.extract(perturbed.patient())?;
                    clipped.extend(perturbed.clipped.then_some(name.as_str()));
                    Ok(feature_values(model, &features))
                });
            changed.push(match result {
                Err(error) if error.kind() == ErrorKind::InvalidData => {
                    warnings.push(format!("left out of {name}, after which {error}; allow for that when you read its concordances"));
                    None
                }
                result => Some(result.with_context(|| name.clone())?),
            });
        }
        if !clipped.is_empty() {
            let names = clipped.join(" and ");
            warnings.push(format!(
                "the ROI touches the image's edge, and is cut off there in {names}; crop less tightly if you can"
            ));
        }
        let diagnostics = *original.diagnostics();
        Ok(Self {
            original: feature_values(model, &original),
            changed,
            diagnostics,
            warnings,
        })
    }
}

impl Trials {
    pub fn run(
        input: &mut Input,
        model: &ModelView,
        changes: &[Change],
        seed: u64,
    ) -> Result<Self> {
        let outcomes = input.each_patient("perturbing", |visit| {
            Outcome::of(visit.patient, model, changes, seed)
        })?;
        for (patient, outcome) in outcomes.iter().enumerate() {
            if let Some(outcome) = outcome {
                input.note_cautions(patient, &outcome.diagnostics);
                outcome
                    .warnings
                    .iter()
                    .for_each(|it| input.warn(Some(patient), "perturbation", it));
            }
        }
        Ok(Self(outcomes))
    }

    pub fn agreement(&self, change: usize, features: usize) -> Agreement {
        let outcomes = self.0.iter().flatten();
        let pairs: Vec<_> = outcomes
            .filter_map(|it| Some((&it.original, it.changed[change].as_ref()?)))
            .collect();
        let measure = |feature: usize| {
            let values = || {
                pairs
                    .iter()
                    .map(|(before, after)| (before[feature], after[feature]))
            };
            let (before, after): (Vec<_>, Vec<_>) = values().unzip();
            let concordance =
                concordance(&before, &after).filter(|_| pairs.len() >= LEAST_PATIENTS);
            (
                concordance.unwrap_or(f64::NAN),
                median(values().map(|(a, b)| (a - b).abs())),
            )
        };
        let (concordances, changes) = (0..features).map(measure).unzip();
        Agreement {
            patients: pairs.len(),
            concordances,
            changes,
        }
    }

    pub fn table(&self, input: &Input, names: &[String], changes: &[Change]) -> Csv {
        let mut csv = Csv::default();
        csv.texts(["patient", "perturbation"])
            .texts(names)
            .end_row();
        for (id, outcome) in input.table().ids().zip(&self.0) {
            let Some(outcome) = outcome else { continue };
            csv.texts([id, "none"]).numbers(&outcome.original).end_row();
            for (change, values) in changes.iter().zip(&outcome.changed) {
                if let Some(values) = values {
                    csv.texts([id, &change.name]).numbers(values).end_row();
                }
            }
        }
        csv
    }
}
