//! The first pass over a cohort, which needs no model.

use super::{Job, PatientError, Visit, survey};
use crate::table::Source;
use crate::{Failure, Sheet, in_parallel};
use spadec::{Frame, Grid, Moments, Norms, Outline, Patient, Vitals, Window};
use std::collections::HashMap;
use std::ops::ControlFlow;

/// What [`Job::check`] has learnt.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Checked {
    /// The lattice that a fit would use, if it would use one.
    pub grid: Option<Grid>,
    /// The sites, points or voxels that a fit would use, of each patient that passed.
    pub sites: Vec<usize>,
    /// A row for each patient that could be read.
    pub sheet: Sheet,
}

/// What the first pass has learnt about one patient.
pub(super) struct Seen {
    pub vitals: Vitals,
    /// Its sites and its lost share, once it is known to suit a lattice.
    pub on_lattice: Option<(usize, f64)>,
    /// In the lesion frame, they are all that a fit needs.
    pub moments: Option<Moments>,
    outline: Option<Box<Outline>>,
}

impl Job<'_> {
    /// Reads everything, and notes every [problem](Self::problems) and [doubt](Self::warnings).
    pub fn check(&mut self) -> Result<Checked, Failure> {
        let (seen, grid) = self.first_pass()?;
        let passed = |(patient, seen): (usize, &Option<Seen>)| {
            let seen = seen
                .as_ref()
                .filter(|_| !self.findings.has_failed(patient))?;
            Some(
                seen.on_lattice
                    .map_or(seen.vitals.voxels, |(sites, _)| sites),
            )
        };
        Ok(Checked {
            grid,
            sites: seen.iter().enumerate().filter_map(passed).collect(),
            sheet: survey::sheet(self, &seen),
        })
    }

    /// Each patient's moments, for a fit or an extraction elsewhere. They have the window and the
    /// settings for voxels of this job or, after [`Self::prepare_for`], of the model.
    pub fn moments(&mut self) -> Result<Vec<Option<Moments>>, Failure> {
        let window = self.window;
        self.each_patient("reading patients", |visit| moments_of(visit, window))
    }

    pub(super) fn first_pass(&mut self) -> Result<(Vec<Option<Seen>>, Option<Grid>), Failure> {
        self.note_twins();
        let (frame, window) = (self.options.frame, self.window);
        if frame == Frame::Lesion && self.table.point_dimension.is_some() {
            let message = "the lesion frame takes images with masks, and this is a point table; \
                           fit it with `frame = \"world\"`";
            return Err(Failure::new(spadec::ErrorKind::InvalidData, message));
        }
        let mut seen = self.each_patient("checking patients", |it| look_at(it, frame, window))?;
        let norms = Norms::of(seen.iter().flatten().map(|it| &it.vitals))?;
        let all_moments = || seen.iter().flatten().flat_map(|it| &it.moments);
        let is_flat = all_moments().all(|moments| moments.suits(2));
        for (patient, seen) in seen.iter().enumerate() {
            let Some(Seen {
                vitals, moments, ..
            }) = seen
            else {
                continue;
            };
            self.note_left_out(patient, vitals.left_out);
            let of_window = moments.iter().flat_map(|it| it.cautions(is_flat));
            for caution in vitals.cautions(&norms).chain(of_window) {
                self.warn(Some(patient), caution.name(), caution);
            }
            if !is_flat && moments.as_ref().is_some_and(|it| !it.suits(3)) {
                let problem = "it is 2-D, and others of the cohort are 3-D; fit them apart";
                self.findings.refuse(patient, &*PatientError::from(problem));
            }
        }
        let grid = self.lay_on_lattice(&mut seen)?;
        Ok((seen, grid))
    }

    fn lay_on_lattice(&mut self, seen: &mut [Option<Seen>]) -> Result<Option<Grid>, Failure> {
        let outlined = seen.iter_mut().enumerate();
        let outlined = outlined.filter_map(|(row, it)| Some((row, *it.as_mut()?.outline.take()?)));
        let (mut patients, mut outlines): (Vec<_>, Vec<_>) = outlined.unzip();
        let Some(grid) = self.choose_grid(&mut outlines, &mut patients)? else {
            return Ok(None);
        };
        let examine = |index: usize| grid.examine(&outlines[index]);
        let go_on = |_| ControlFlow::Continue(());
        let found = in_parallel(self.options.threads, outlines.len(), examine, go_on);
        for (patient, found) in patients.into_iter().zip(found.into_iter().flatten()) {
            match (found, &mut seen[patient]) {
                (Ok((sites, lost, caution)), Some(seen)) => {
                    seen.on_lattice = Some((sites, lost));
                    caution.inspect(|it| self.warn(Some(patient), it.name(), it));
                }
                (Ok(_), None) => {}
                (Err(error), _) => self.findings.refuse(patient, &error),
            }
        }
        Ok(Some(grid))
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

fn moments_of(visit: &Visit, window: Window) -> Result<Moments, PatientError> {
    match visit.patient {
        Patient::Scan(scan) => Ok(Moments::from_scan(scan, window)?),
        Patient::Moments(moments) => Ok(moments.clone()),
        _ => Err("the lesion frame takes images with masks, and no points".into()),
    }
}

fn look_at(visit: &Visit, frame: Frame, window: Window) -> Result<Seen, PatientError> {
    let (mut moments, mut outline) = (None, None);
    let vitals = match visit.patient {
        _ if frame == Frame::Lesion => *moments.insert(moments_of(visit, window)?).vitals(),
        Patient::Scan(scan) => *outline.insert(Box::new(Outline::new(scan)?)).vitals(),
        Patient::Points(points) => points.vitals(),
        Patient::Samples(samples) => *samples.vitals(),
        _ => return Err("moments suit only `frame = \"lesion\"`".into()),
    };
    Ok(Seen {
        vitals,
        on_lattice: None,
        moments,
        outline,
    })
}
