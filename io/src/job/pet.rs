//! The columns that trace a conversion to SUV.

use super::Job;
use crate::{Cells, PetConversion, Sheet};
use spadec::Role;

type Figure = (
    &'static str,
    &'static str,
    fn(&PetConversion) -> Option<f64>,
);

const FIGURES: [Figure; 4] = [
    (
        "diagnostics_pet_weight_kg",
        "The body weight behind the SUV",
        |pet| pet.weight_kg,
    ),
    ("diagnostics_pet_dose_bq", "The injected activity", |pet| {
        pet.dose_bq
    }),
    (
        "diagnostics_pet_decay_time_s",
        "The time for which the dose decayed",
        |pet| pet.decay_time_s,
    ),
    (
        "diagnostics_pet_suv_factor",
        "What the values were multiplied by",
        |pet| pet.factor,
    ),
];

impl Job<'_> {
    /// Only where some patient is PET in DICOM.
    pub(super) fn add_pet_columns(&self, sheet: &mut Sheet) {
        let rows: Vec<_> = sheet.rows.iter().map(|row| self.pet.get(row)).collect();
        if rows.iter().all(Option::is_none) {
            return;
        }
        let units =
            (rows.iter()).map(|pet| pet.and_then(|it| it.units.clone()).unwrap_or_default());
        let (units, meaning) = (
            Cells::Texts(units.collect()),
            "The units that the files state",
        );
        sheet.push("diagnostics_pet_units", meaning, Role::Diagnostic, units);
        for (name, meaning, read) in FIGURES {
            let figures = rows
                .iter()
                .map(|pet| pet.and_then(read).unwrap_or(f64::NAN));
            sheet.push(
                name,
                meaning,
                Role::Diagnostic,
                Cells::Numbers(figures.collect()),
            );
        }
    }
}
