//! What a model of either frame remembers about its patients: how their voxels were chosen, and
//! what was usual among them.

use super::ModelView;
use super::container::{CLEANING, NORMS, Sections, Tag, Writer, all_finite};
use crate::error::{Cause, Error, Result};
use crate::fit::Options;
use crate::image::{Cleaning, Scan, Vitals};
use crate::samples::Norms;

const OTHER_CLEANING: Cause = Cause::Argument(
    "all patients must have the fit's `parts` and `intensity_range`; make the cohort with the fit's options",
);

#[derive(Clone, Copy, Default)]
pub(crate) struct Habits {
    pub cleaning: Cleaning,
    pub norms: Norms,
}

impl Habits {
    /// `asked` are the fit's own settings, which may be left open.
    pub fn of<'a>(
        patients: impl Iterator<Item = &'a Vitals> + Clone,
        asked: Cleaning,
    ) -> Result<Self> {
        let cleaning = asked.or(patients
            .clone()
            .next()
            .map_or(asked, |first| first.cleaning));
        let differs = |vitals: &Vitals| vitals.cleaning.numbers() != cleaning.numbers();
        if let Some(patient) = patients.clone().position(differs) {
            return Err(Error::from(OTHER_CLEANING).of_patient(patient));
        }
        let norms = Norms::of(patients)?;
        Ok(Self { cleaning, norms })
    }

    pub fn write(&self, file: &mut Writer) -> Result<()> {
        if self.cleaning.numbers() != Cleaning::default().numbers() {
            file.section(CLEANING, &[], &[&self.cleaning.numbers()])?;
        }
        file.section(
            NORMS,
            &[],
            &[self.norms.numbers.as_flattened(), &[self.norms.flat.into()]],
        )
    }

    pub(super) fn read(sections: &Sections<'_>) -> Option<Self> {
        let mut habits = Self::default();
        if let Some(numbers) = reals(sections, CLEANING)? {
            habits.cleaning = Cleaning::from_numbers(numbers)?;
        }
        if let Some([numbers @ .., flat]) = reals::<7>(sections, NORMS)? {
            habits.norms.flat = flat == 1.0;
            habits
                .norms
                .numbers
                .as_flattened_mut()
                .copy_from_slice(&numbers);
        }
        Some(habits)
    }
}

/// The outer `None` is damage, and the inner one absence.
fn reals<const N: usize>(sections: &Sections<'_>, tag: Tag) -> Option<Option<[f64; N]>> {
    let Some(words) = sections.find(tag) else {
        return Some(None);
    };
    let words: &[[u8; 8]; N] = words.try_into().ok()?;
    all_finite(words).then(|| Some(words.map(f64::from_le_bytes)))
}

impl ModelView<'_> {
    /// The settings that the model remembers. All others have their defaults.
    pub fn options(&self) -> Options {
        let mut options = Options {
            frame: self.frame(),
            cleaning: self.habits.cleaning,
            scale_profile: self.has_scale_profile(),
            ..Options::default()
        };
        if let Some(grid) = self.grid() {
            (options.spacing, options.alignment) = (Some(grid.spacing()), grid.alignment());
        }
        match self.window() {
            Some(window) => options.window = window,
            None => options.outside_weight = self.outside_weight(),
        }
        options
    }

    /// The scan's own settings for voxels override the model's.
    pub(crate) fn prepare<'s>(&self, scan: &Scan<'s>) -> Scan<'s> {
        scan.with_cleaning(scan.cleaning.or(self.habits.cleaning))
    }
}
