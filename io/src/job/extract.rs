//! The features of a table's patients.

use super::{Job, counted};
use crate::{Failure, Sheet};
use spadec::{Diagnostics, ErrorKind, Features, ModelView};

/// What [`Job::extract`] gives.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Extracted {
    /// For each patient of the table; `None` for one that could not be used.
    pub features: Vec<Option<Features>>,
    /// The program's table of features.
    pub sheet: Sheet,
}

impl Job<'_> {
    /// The features of every patient that can be used. The others are among the
    /// [problems](Self::problems).
    pub fn extract(&mut self, model: &ModelView) -> Result<Extracted, Failure> {
        self.prepare_for(model)?;
        let features = self.each_patient("extracting", |it| Ok(model.extract(it.patient)?))?;
        for (patient, features) in features.iter().enumerate() {
            if let Some(features) = features {
                self.note_cautions(patient, features.diagnostics());
            }
        }
        let sheet = self.sheet(model, features.iter().map(Option::as_ref));
        Ok(Extracted { features, sheet })
    }

    /// Call this before applying a model through [`Self::each_patient`]. What would be wrong with
    /// every patient is then said once.
    pub fn prepare_for(&mut self, model: &ModelView) -> Result<(), Failure> {
        if let Some(fixed) = (self.options.changed()).find(|it| it.group().is_fixed_by_model()) {
            let message = format!(
                "`{}` is fixed by the model, so give it to a fit",
                fixed.name()
            );
            return Err(Failure::new(ErrorKind::InvalidArgument, message));
        }
        let own = model.options();
        if let Some(other) = self.options.changed().find(|it| !it.applies_to(own.frame)) {
            let (name, frame) = (other.name(), own.frame.name());
            let message =
                format!("`{name}` means nothing for a model of the {frame} frame; leave it out");
            return Err(Failure::new(ErrorKind::InvalidArgument, message));
        }
        self.window = own.window;
        self.options.cleaning = self.options.cleaning.or(own.cleaning);
        let mismatch = match self.table.point_dimension {
            Some(_) if model.window().is_some() => {
                "the model is of the lesion frame, so it takes images with masks and no point table"
                    .into()
            }
            None if !model.takes_images() && self.table.has_files() => {
                "the model was fitted to a point table, so it takes point tables and no images"
                    .into()
            }
            Some(found) if found != model.dimension() => format!(
                "the model is {}-D, but the table's points are {found}-D",
                model.dimension()
            ),
            _ => return Ok(()),
        };
        Err(Failure::new(ErrorKind::InvalidData, mismatch))
    }

    /// Warns of whatever is doubtful about one extraction.
    pub fn note_cautions(&mut self, patient: usize, diagnostics: &Diagnostics) {
        self.note_left_out(patient, diagnostics.left_out);
        for caution in diagnostics.cautions() {
            self.warn(Some(patient), caution.name(), caution);
        }
    }

    pub(super) fn note_left_out(&mut self, patient: usize, count: usize) {
        if count > 0 {
            let count = counted(
                count,
                self.table.point_dimension.map_or("voxel", |_| "point"),
            );
            let which = match self.options.cleaning.intensity_range {
                Some(_) => "with no value within `intensity_range`",
                None => "with no finite value",
            };
            let warning =
                format!("left out {count} {which}; check that nothing of the lesion is lost");
            self.warn(Some(patient), "left_out", warning);
        }
    }

    /// The program's table of features. `features` has an entry for each patient of the table.
    pub fn sheet<'f>(
        &self,
        model: &ModelView,
        features: impl IntoIterator<Item = Option<&'f Features>>,
    ) -> Sheet {
        let rows = features.into_iter().take(self.table.len()).enumerate();
        let (rows, features): (_, Vec<_>) = rows.filter_map(|(row, it)| Some((row, it?))).unzip();
        let mut sheet = Sheet::naming(&self.table, rows);
        sheet.add_features(model, &features, self.options.standard_errors);
        self.add_pet_columns(&mut sheet);
        sheet.pass_through(&self.table);
        sheet
    }
}
