//! Work on a table of patients, as the program does it.

use crate::buffer::{Output, input, text_in};
use crate::cohort::spadec_cohort;
use crate::failure::{Failure, Result, require};
use crate::files::{self, c_text, path_in};
use crate::fit::spadec_fit;
use crate::guard::guard;
use crate::handle::{self, Handle};
use crate::job_results::Results;
use crate::model::{spadec_model, view};
use crate::options::spadec_options;
use crate::patient::spadec_patient;
use crate::progress::{SPADEC_STAGE_READING, stage_code, tell};
use crate::status::{spadec_error, spadec_status};
use core::ffi::c_char;
use spadec::{Points, Samples};
use spadec_io::{Job, Step, Table};
use std::{ffi::CString, format, sync::Arc, vec::Vec};

/// A cohort table or a point table, its options, and the messages and results of the last work on
/// it. Images are read one to a thread and let go, so memory stays flat along the cohort. Work on
/// a job replaces its messages and results even if it fails. A string that a job returns lasts
/// until its next work, or until it is freed.
pub struct spadec_job {
    table: Arc<Table>,
    options: spadec_options,
    ids: Vec<CString>,
    pub(crate) results: Results,
}

impl Handle for spadec_job {
    const NAME: &'static str = "job";
}

type Outcome<R> = core::result::Result<R, spadec_io::Failure>;

impl spadec_job {
    unsafe fn new(
        options: *const spadec_options,
        table: impl FnOnce(&spadec::Reading) -> Outcome<Table>,
    ) -> Result<Self> {
        let options = spadec_options::or_default(options)?;
        options.settings.check()?;
        let table = table(&options.settings.reading)?;
        Ok(Self {
            ids: table.ids().map(c_text).collect(),
            table: table.into(),
            options,
            results: Results::default(),
        })
    }

    unsafe fn run<R>(
        &mut self,
        work: impl FnOnce(&mut Job, &mut Results) -> Outcome<R>,
    ) -> Result<R> {
        self.results = Results::default();
        let watcher = self.options.watcher;
        let watch = move |step: Step| match step {
            Step::Fit(progress) => tell(watcher, stage_code(progress.stage), progress.fraction),
            _ => tell(watcher, SPADEC_STAGE_READING, step.fraction()),
        };
        let mut job = Job::new(self.table.clone(), &self.options.settings)?.on_progress(watch);
        let outcome = work(&mut job, &mut self.results);
        self.results.take_messages(&job);
        outcome.map_err(
            |failure| match (failure.patient(), job.problems().first()) {
                // A caller that shows the error alone should still learn a cause.
                (Some(patient), Some(first)) => {
                    Failure::worded(failure.kind(), format!("{first} ({failure})"))
                        .of_patient(patient)
                }
                _ => failure.into(),
            },
        )
    }

    unsafe fn fit(&mut self) -> Result<spadec_fit> {
        self.run(|job, results| {
            let cohort = job.load()?;
            let fit = job.fit(&cohort)?;
            results.set_sheet(job.sheet(&fit.model.view(), fit.features.iter().map(Some)));
            let mut fit = spadec_fit::from(fit);
            let warnings = job.warnings().into_iter();
            fit.table_warnings = Some(warnings.map(|it| (it.code, it.text)).collect());
            Ok(fit)
        })
    }
}

/// The program's fit in one call: reads the table at `path` and all its files, and fits them. The
/// fit has the program's warnings. Use a job for the patients' ids and for every problem at once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_fit_table_file(
    path: *const c_char,
    options: *const spadec_options,
    fit: *mut *mut spadec_fit,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let path = path_in(path, "path")?;
        handle::give(fit, || {
            spadec_job::new(options, |it| Table::read(path, it))?.fit()
        })
    })
}

/// Reads the table at `path`, but none of its images yet. The job keeps a copy of the options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_job_open(
    path: *const c_char,
    options: *const spadec_options,
    job: *mut *mut spadec_job,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let path = path_in(path, "path")?;
        handle::give(job, || spadec_job::new(options, |it| Table::read(path, it)))
    })
}

/// As spadec_job_open, for a cohort table in memory. `names` has the headers, among them Image and
/// Mask, and `cells` the rows one after another. An empty cell is missing. Paths are relative to
/// the working folder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_job_new(
    names: *const *const c_char,
    names_len: usize,
    cells: *const *const c_char,
    cells_len: usize,
    options: *const spadec_options,
    job: *mut *mut spadec_job,
    error: *mut spadec_error,
) -> spadec_status {
    let texts = |texts, len, name| -> Result<Vec<&str>> {
        (input(texts, len, name)?.iter())
            .map(|&text| text_in(text, name))
            .collect()
    };
    guard(error, || {
        let (names, cells) = (
            texts(names, names_len, "names")?,
            texts(cells, cells_len, "cells")?,
        );
        handle::give(job, || {
            spadec_job::new(options, |_| Table::from_cells(&names, &cells))
        })
    })
}

/// Frees the job. Fits, cohorts, patients and features taken from it stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_job_free(job: *mut spadec_job) {
    handle::free(job);
}

/// The number of patients in the table, in which each lesion counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_job_patient_count(job: *const spadec_job) -> usize {
    handle::get(job).map_or(0, |job| job.ids.len())
}

/// A patient's id, or NULL past the last. Lesions of one patient share theirs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_job_patient_id(
    job: *const spadec_job,
    index: usize,
) -> *const c_char {
    let id = handle::get(job).ok().and_then(|job| job.ids.get(index));
    id.map_or(core::ptr::null(), |id| id.as_ptr())
}

/// Reads one patient of the table: as spadec_patient_read_files does, or its points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_job_patient(
    job: *const spadec_job,
    index: usize,
    patient: *mut *mut spadec_patient,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let spadec_job { table, options, .. } = handle::get(job)?;
        require(index < table.len(), "index", "is past the end")?;
        let read = || {
            if let Some((image, mask, label)) = table.files_of(index) {
                let mut own = options.settings.clone();
                own.reading.label = label.map(Into::into).or(own.reading.label);
                return files::read(image, mask, &own);
            }
            let fault = || {
                Failure::worded(
                    Some(spadec::ErrorKind::InvalidData),
                    table.fault(index).unwrap_or_default(),
                )
            };
            let (coordinates, values) = table.points(index).ok_or_else(fault)?;
            let points = Points::new(table.point_dimension().unwrap_or(0), coordinates, values)?;
            Ok(spadec_patient::Samples(Samples::from_points(&points)?))
        };
        handle::give(patient, || read().map_err(|it| it.of_patient(index)))
    })
}

/// The program's check. The results have a row for each patient that could be read. If any patient
/// cannot be used, it fails with SPADEC_ERROR_INVALID_DATA, and the results are still there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_job_check(
    job: *mut spadec_job,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        handle::get_mut(job)?.run(|job, results| {
            results.set_sheet(job.check()?.sheet);
            job.require_all("mend or remove them before a fit")
        })
    })
}

/// Loads all patients, for spadec_fit_new with the same options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_job_cohort(
    job: *mut spadec_job,
    cohort: *mut *mut spadec_cohort,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let job = handle::get_mut(job)?;
        handle::give(cohort, || job.run(|job, _| job.load()).map(spadec_cohort))
    })
}

/// The program's fit. The results are its features.csv. If any patient cannot be used, nothing is
/// fitted, and the messages list every problem.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_job_fit(
    job: *mut spadec_job,
    fit: *mut *mut spadec_fit,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let job = handle::get_mut(job)?;
        handle::give(fit, || job.fit())
    })
}

/// The program's extract, which goes on past bad patients. If there are any, it fails with
/// SPADEC_ERROR_INVALID_DATA, and the results still have a row for each of the others.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_job_extract(
    job: *mut spadec_job,
    model: *const spadec_model,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let model = view(model)?;
        handle::get_mut(job)?.run(|job, results| {
            let extracted = job.extract(&model)?;
            results.set_sheet(extracted.sheet);
            results.features = extracted.features;
            job.require_all("the others have features")
        })
    })
}

/// After spadec_job_extract, a copy of the features of the patient at `index` in the table.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_job_features(
    job: *const spadec_job,
    index: usize,
    features: *mut *mut crate::features::spadec_features,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        Output::single(features, "features")?;
        let found = handle::get(job)?
            .results
            .features
            .get(index)
            .cloned()
            .flatten();
        let found = found.ok_or(Failure::argument(
            "index",
            "is that of no extracted patient",
        ))?;
        handle::give(features, || {
            Ok(crate::features::spadec_features::Owned(found))
        })
    })
}
