//! From a row of a table to a patient that the core can use.

use super::{Job, Step};
use crate::table::{Files, Source};
use crate::{Case, Error, Failure, Loaded, MaskChoice, Reader, Table, Voxels, in_parallel};
use spadec::{ErrorKind, Patient, Points, Reading, Scan, Volume};
use std::path::Path;

/// Why one patient could not be used.
pub type PatientError = Box<dyn std::error::Error + Send + Sync>;

/// A patient that lies in the caller's memory. See [`Table::push_lent`].
pub trait Lend: Send + Sync {
    /// Calls `work` once with the patient, or says why it cannot.
    fn lend(&self, work: &mut dyn FnMut(Patient<'_>)) -> Result<(), PatientError>;

    /// A copy of the image and its mask, for pictures.
    fn case(&self) -> Option<Case> {
        None
    }
}

/// One patient in memory.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Visit<'a> {
    /// The patient's place in the table.
    pub index: usize,
    /// The whole table.
    pub table: &'a Table,
    /// The patient as the core takes it, with the job's settings for voxels.
    pub patient: Patient<'a>,
    /// The image and the mask, if they came from files.
    pub case: Option<&'a Case>,
}

impl Case {
    /// The core's view of the image and its mask.
    pub fn scan(&self) -> Result<Scan<'_>, spadec::Error> {
        let image = &self.image;
        let voxels: spadec::Voxels = match &image.voxels {
            Voxels::U8(values) => values.as_slice().into(),
            Voxels::I16(values) => values.as_slice().into(),
            Voxels::U16(values) => values.as_slice().into(),
            Voxels::I32(values) => values.as_slice().into(),
            Voxels::F32(values) => values.as_slice().into(),
            Voxels::F64(values) => values.as_slice().into(),
        };
        Scan::new(
            Volume::new(voxels, image.shape)?.rescaled(image.slope, image.intercept)?,
            Volume::new(self.mask.as_slice(), image.shape)?,
            image.voxel_to_world,
        )
    }
}

/// Reads one image and its mask as a [`Job`] with these settings would.
pub fn read_patient(image: &Path, mask: &Path, reading: &Reading) -> Result<Loaded, Error> {
    let reader = Reader::default().keeping_stored_values(reading.stored_values);
    reader.read(image, mask, &mask_choice(reading, None))
}

pub(super) fn mask_choice(reading: &Reading, own_label: Option<&String>) -> MaskChoice {
    MaskChoice {
        label: own_label.or(reading.label.as_ref()).cloned(),
        threshold: reading.mask_threshold,
        resample: reading.resample_mask,
    }
}

impl Job<'_> {
    /// Loads each patient, calls `work` on it and lets it go, in parallel. A patient that cannot be
    /// loaded, or whose work fails, gives `None` and one of the job's [problems](Self::problems).
    pub fn each_patient<R: Send>(
        &mut self,
        task: &'static str,
        work: impl Fn(&Visit) -> Result<R, PatientError> + Sync,
    ) -> Result<Vec<Option<R>>, Failure> {
        let (table, reader, reading) = (&*self.table, &self.reader, &self.options.reading);
        let (cleaning, supplied) = (self.options.cleaning, &self.supplied);
        let visit = |index: usize| {
            let work = |patient: Patient, case: Option<&Case>| {
                let cleaned;
                let patient = match patient {
                    Patient::Scan(scan) => {
                        cleaned = scan.with_cleaning(cleaning);
                        Patient::Scan(&cleaned)
                    }
                    other => other,
                };
                work(&Visit {
                    index,
                    table,
                    patient,
                    case,
                })
            };
            match supplied.get(&index) {
                Some(Ok(moments)) => return (work(moments.into(), None), None),
                Some(Err(problem)) => return (Err(problem.as_str().into()), None),
                None => {}
            }
            match &table.patients[index].source {
                Ok(Source::Files(files)) => visit_files(reader, reading, files, work),
                Ok(Source::Points(it)) => {
                    let dimension = table.point_dimension.unwrap_or_default();
                    let points = Points::new(dimension, &it.coordinates, &it.values);
                    let points = points.map_err(Into::into);
                    (points.and_then(|it| work((&it).into(), None)), None)
                }
                Ok(Source::Lent(lent)) => {
                    let mut result = Err("the patient was not lent".into());
                    let lending = lent.0.lend(&mut |patient| result = work(patient, None));
                    (lending.and(result), None)
                }
                Err(fault) => (Err(fault.clone().into()), None),
            }
        };
        let (count, observer) = (table.len(), &mut self.observer);
        let watch = |done| observer(Step::Patients(task, done as f64 / count.max(1) as f64));
        let visits = in_parallel(self.options.threads, count, visit, watch)
            .ok_or_else(|| Failure::new(ErrorKind::Cancelled, "cancelled"))?;
        let note = |(index, (result, trace)): (usize, Outcome<R>)| {
            if let Some(trace) = trace {
                self.note_trace(index, trace);
            }
            (result.map_err(|error| self.findings.refuse(index, &*error))).ok()
        };
        Ok(visits.into_iter().enumerate().map(note).collect())
    }

    fn note_trace(&mut self, patient: usize, trace: Trace) {
        for warning in trace.warnings {
            // Warnings are saved with the results, which must not depend on where the input lies.
            let bare = trace.files.iter().fold(warning, |warning, file| {
                let name = file.file_name().unwrap_or_default().to_string_lossy();
                warning.replace(&*file.to_string_lossy(), &name)
            });
            self.findings.warn(Some(patient), "file", bare);
        }
        self.files.extend(trace.files);
        self.pet.extend(trace.pet.map(|pet| (patient, pet)));
    }
}

/// What is kept of a patient's files once the voxels have gone.
struct Trace {
    warnings: Vec<String>,
    files: Vec<std::path::PathBuf>,
    pet: Option<crate::PetConversion>,
}

type Outcome<R> = (Result<R, PatientError>, Option<Trace>);

fn visit_files<R>(
    reader: &Reader,
    reading: &Reading,
    files: &Files,
    work: impl Fn(Patient, Option<&Case>) -> Result<R, PatientError>,
) -> Outcome<R> {
    let choice = mask_choice(reading, files.label.as_ref());
    let Loaded { case, pet, .. } = match reader.read(&files.image, &files.mask, &choice) {
        Ok(loaded) => loaded,
        Err(error) => return (Err(error.into()), None),
    };
    let scan = case.scan().map_err(Into::into);
    let result = scan.and_then(|scan| work((&scan).into(), Some(&case)));
    let trace = Trace {
        warnings: case.warnings,
        files: case.files,
        pet,
    };
    (result, Some(trace))
}
