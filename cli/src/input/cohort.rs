//! Checks a whole cohort, and loads it for a fit.
//!
//! Images are read twice: once for their outlines, from which the lattice is chosen, and once to be resampled
//! on it. So memory holds one image for each thread, however long the cohort is.

use std::collections::HashMap;

use anyhow::{Result, bail};
use spadec::{Cohort, Grid, Outline, Patient, Samples};

use super::{Findings, Input, LatticeArgs, Loaded};
use crate::table::Source;

/// What a check has learnt about the patients that passed it.
pub struct Survey {
    /// `None` for a point table, and when no patient passed.
    pub grid: Option<Grid>,
    /// The number of sites of each.
    pub sites: Vec<usize>,
}

/// One patient after the first pass.
enum Seen {
    Outline(Box<Outline>),
    Points { usable: usize, left_out: usize },
}

impl Input {
    /// Reads everything, and notes every problem and doubt in `findings`.
    pub fn survey(&self, lattice: LatticeArgs, findings: &mut Findings) -> Result<Survey> {
        if self.table.point_dimension.is_some()
            && (lattice.spacing.is_some() || lattice.align.is_some())
        {
            let warning =
                "--spacing and --align have no effect on a point table, which is taken as it is";
            findings.add_warning(None, warning);
        }
        self.note_twins(findings);
        let seen = self.each_patient("Checking patients", findings, |it| self.look_at(it));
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
            findings.add_left_out(self, patient, left_out);
        }
        let grid = choose_grid(&mut outlines, &mut patients, lattice, findings)?;
        if let Some(grid) = grid {
            let check = |_, outline: &Outline| grid.check(outline);
            let checks = self.threads.map("Checking ROIs", &outlines, check);
            for (patient, check) in patients.into_iter().zip(checks) {
                match check {
                    Ok(count) => sites.push(count),
                    Err(error) => findings.add_problem(patient, &error.into()),
                }
            }
        }
        Ok(Survey { grid, sites })
    }

    /// The whole cohort, in the table's order. If any patient is bad, it prints all findings and fails.
    pub fn load_cohort(&self, lattice: LatticeArgs, findings: &mut Findings) -> Result<Cohort> {
        let grid = self.survey(lattice, findings)?.grid;
        let mut cohort = Cohort::new();
        if findings.failed() == 0 {
            let samples = self.each_patient("Loading patients", findings, |it| it.samples(grid));
            for samples in samples.into_iter().flatten() {
                cohort.add_samples(samples)?;
            }
        }
        let verdict = findings.require_none(self, "nothing was fitted");
        verdict.inspect_err(|_| findings.print(self))?;
        Ok(cohort)
    }

    fn look_at(&self, loaded: &Loaded) -> Result<Seen> {
        match (loaded.patient, self.table.patients[loaded.index].points()) {
            (Patient::Scan(scan), _) => Ok(Seen::Outline(Box::new(Outline::new(scan)?))),
            (_, Some(points)) => {
                let usable = points.values.iter().filter(|it| it.is_finite()).count();
                let left_out = points.values.len() - usable;
                Ok(Seen::Points { usable, left_out })
            }
            _ => bail!("the patient is neither an image nor points"),
        }
    }

    /// A row that was copied and only half edited would count one patient twice.
    fn note_twins(&self, findings: &mut Findings) {
        let mut first_with = HashMap::new();
        for (index, patient) in self.table.patients.iter().enumerate() {
            if let Ok(Source::Files(files)) = &patient.source {
                let first = *first_with.entry(files).or_insert(&patient.id);
                if *first != patient.id {
                    let warning = format!("its image, mask and label are those of patient {first}");
                    findings.add_warning(Some(index), warning);
                }
            }
        }
    }
}

impl Loaded<'_> {
    /// The patient as the model sees it. An image needs the model's `grid`.
    pub fn samples(&self, grid: Option<Grid>) -> Result<Samples> {
        Ok(match (self.patient, grid) {
            (Patient::Scan(scan), Some(grid)) => Samples::from_scan(scan, &grid)?,
            (Patient::Points(points), _) => Samples::from_points(points)?,
            _ => bail!("there is no lattice to resample the image on"),
        })
    }
}

/// Patients that stand in the way of a lattice are set aside, so that the others are still checked.
fn choose_grid(
    outlines: &mut Vec<Outline>,
    patients: &mut Vec<usize>,
    lattice: LatticeArgs,
    findings: &mut Findings,
) -> Result<Option<Grid>> {
    while !outlines.is_empty() {
        let error = match Grid::choose(outlines, lattice.spacing, lattice.alignment()) {
            Ok(grid) => return Ok(Some(grid)),
            Err(error) => error,
        };
        let culprit = error.patient().ok_or(error)?;
        outlines.remove(culprit);
        findings.add_problem(patients.remove(culprit), &error.into());
    }
    Ok(None)
}
