//! The first pass over a cohort, which needs no model.

use super::{Job, PatientError, Visit};
use crate::table::Source;
use crate::{Failure, Sheet, in_parallel};
use spadec::{Grid, Outline, Patient};
use std::collections::HashMap;
use std::ops::ControlFlow;

/// What [`Job::check`] has learnt about the patients that passed.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Checked {
    /// The lattice that a fit would use, if it would use one.
    pub grid: Option<Grid>,
    /// The sites, points or voxels that a fit would use of each.
    pub sites: Vec<usize>,
    /// A row for each patient that could be read.
    pub sheet: Sheet,
}

/// One patient after the first pass.
enum Seen {
    Outline(Box<Outline>),
    Points { usable: usize, left_out: usize },
}

impl Job<'_> {
    /// Reads everything, and notes every [problem](Self::problems) and [doubt](Self::warnings).
    pub fn check(&mut self) -> Result<Checked, Failure> {
        self.note_twins();
        let seen = self.each_patient("checking patients", look_at)?;
        let rows = (0..seen.len()).filter(|&row| seen[row].is_some()).collect();
        let (mut sites, mut patients, mut outlines) = (Vec::new(), Vec::new(), Vec::new());
        for (patient, seen) in seen.into_iter().enumerate() {
            let left_out = match seen {
                None => continue,
                Some(Seen::Points { usable, left_out }) => {
                    sites.push(usable);
                    left_out
                }
                Some(Seen::Outline(outline)) => {
                    let left_out = outline.left_out();
                    patients.push(patient);
                    outlines.push(*outline);
                    left_out
                }
            };
            self.note_left_out(patient, left_out);
        }
        let grid = self.choose_grid(&mut outlines, &mut patients)?;
        if let Some(grid) = grid {
            let check = |index: usize| grid.check(&outlines[index]);
            let go_on = |_| ControlFlow::Continue(());
            let checks = in_parallel(self.options.threads, outlines.len(), check, go_on);
            for (patient, check) in patients.into_iter().zip(checks.into_iter().flatten()) {
                match check {
                    Ok(count) => sites.push(count),
                    Err(error) => self.findings.refuse(patient, &error),
                }
            }
        }
        let mut sheet = Sheet::naming(&self.table, rows);
        self.add_pet_columns(&mut sheet);
        sheet.pass_through(&self.table);
        Ok(Checked { grid, sites, sheet })
    }

    /// Patients that stand in the way of a lattice are set aside, so that the others are still checked.
    fn choose_grid(
        &mut self,
        outlines: &mut Vec<Outline>,
        patients: &mut Vec<usize>,
    ) -> Result<Option<Grid>, Failure> {
        while !outlines.is_empty() {
            let error = match Grid::choose(outlines, self.options.spacing, self.options.alignment) {
                Ok(grid) => return Ok(Some(grid)),
                Err(error) => error,
            };
            let culprit = error.patient().ok_or(error)?;
            outlines.remove(culprit);
            self.findings.refuse(patients.remove(culprit), &error);
        }
        Ok(None)
    }

    /// A row that was copied and only half edited would count one patient twice.
    fn note_twins(&mut self) {
        let mut first_with = HashMap::new();
        for (index, patient) in self.table.patients.iter().enumerate() {
            if let Ok(Source::Files(files)) = &patient.source {
                let label = files.label.as_ref().or(self.options.reading.label.as_ref());
                let first =
                    *(first_with.entry((&files.image, &files.mask, label))).or_insert(index);
                if first != index {
                    let warning = format!(
                        "its image, mask and label are those of patient {}; correct one of the rows",
                        self.table.name(first)
                    );
                    self.findings.warn(Some(index), "twin", warning);
                }
            }
        }
    }
}

fn look_at(visit: &Visit) -> Result<Seen, PatientError> {
    match (visit.patient, visit.table.points(visit.index)) {
        (Patient::Scan(scan), _) => Ok(Seen::Outline(Box::new(Outline::new(scan)?))),
        (_, Some((_, values))) => {
            let usable = values.iter().filter(|it| it.is_finite()).count();
            let left_out = values.len() - usable;
            Ok(Seen::Points { usable, left_out })
        }
        _ => Err("the patient is neither an image nor points".into()),
    }
}
