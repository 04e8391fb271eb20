//! One piece of work on a cohort: first its patients are given, and then one task is run.

use std::mem::take;
use std::path::{Path, PathBuf, absolute};
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyTuple};
use spadec_io::{Failure, MaskChoice, Table};

use crate::array::{Array, buffer};
use crate::errors::{detached, names, raised, raised_by};
use crate::fit::Fit;
use crate::model::Model;
use crate::predict::Predicted;
use crate::scan::{LentScan, Matrix, Raster};
use crate::settings::Options;
use crate::sheet::Sheet;
use crate::watch::Watch;
use crate::workers::{Digest, Files};

const NO_FEATURES: &str = "no features were returned";

/// A code, the names of the patients, and a text.
type Warning = (&'static str, Vec<String>, String);

#[pyclass(module = "spadec._native")]
pub struct Job {
    table: Table,
    options: spadec::Options,
    watch: Arc<Watch>,
    /// Where the images that were lent lie, with their rows.
    places: Vec<(usize, Matrix)>,
    digests: Vec<Digest>,
    warnings: Vec<Warning>,
}

#[pymethods]
impl Job {
    #[new]
    fn new(options: &Options, progress: Option<Py<PyAny>>) -> PyResult<Self> {
        options.0.check().map_err(raised)?;
        Ok(Self {
            table: Table::default(),
            options: options.0.clone(),
            watch: Arc::new(Watch::new(progress)),
            places: Vec::new(),
            digests: Vec::new(),
            warnings: Vec::new(),
        })
    }

    fn read_table(&mut self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let reading = &self.options.reading;
        self.table = detached(py, || Table::read(path, reading).map_err(raised))?;
        Ok(())
    }

    /// From the cells of a data frame, row after row.
    fn take_cells(&mut self, names: Vec<String>, cells: Vec<String>) -> PyResult<()> {
        let [names, cells] =
            [&names, &cells].map(|it| Vec::from_iter(it.iter().map(String::as_str)));
        self.table = Table::from_cells(&names, &cells).map_err(raised)?;
        Ok(())
    }

    fn add_files(&mut self, id: &str, image: PathBuf, mask: PathBuf, label: Option<&str>) {
        self.table.push_files(Some(id), &image, &mask, label);
    }

    fn add_scan(
        &mut self,
        id: &str,
        image: &Bound<'_, PyAny>,
        mask: &Bound<'_, PyAny>,
        label: Option<String>,
    ) -> PyResult<()> {
        let reading = &self.options.reading;
        let scan = LentScan {
            row: self.table.len(),
            image: Raster::of(image)?,
            mask: Raster::of(mask)?,
            choice: MaskChoice {
                label: label.or_else(|| reading.label.clone()),
                threshold: reading.mask_threshold,
                resample: reading.resample_mask,
            },
            watch: self.watch.clone(),
        };
        self.places.push((scan.row, scan.image.voxel_to_world));
        self.table.push_lent(id, scan);
        Ok(())
    }

    fn add_points(
        &mut self,
        id: &str,
        dimension: usize,
        coordinates: &Bound<'_, PyAny>,
        values: &Bound<'_, PyAny>,
    ) -> PyResult<()> {
        let (coordinates, values) = (Array::numbers(coordinates)?, Array::numbers(values)?);
        (self.table.push_points(id, dimension, coordinates, values)).map_err(raised)
    }

    /// Warns of the patient that was added last.
    fn doubt(&self, warning: String) {
        (self.watch).warn(self.table.len().saturating_sub(1), "file", warning);
    }

    fn names(&self) -> Vec<String> {
        Vec::from_iter((0..self.table.len()).map(|row| self.table.name(row)))
    }

    /// If every patient is a pair of files, their paths for a process with another working folder.
    fn files(&self) -> Option<Vec<Files>> {
        let whole = |path: &Path| absolute(path).unwrap_or_else(|_| path.into());
        let files = |row| {
            let (image, mask, label) = self.table.files_of(row)?;
            Some((whole(image), whole(mask), label.map(Into::into)))
        };
        (0..self.table.len()).map(files).collect()
    }

    /// What workers made of [`Self::files`], which then are not read here.
    fn supply(&mut self, digests: Vec<Digest>) {
        self.digests = digests;
    }

    /// Of the task, even if it failed.
    fn warnings(&mut self) -> Vec<Warning> {
        take(&mut self.warnings)
    }

    fn takes_moments(&self) -> bool {
        self.options.frame == spadec::Frame::Lesion
    }

    /// Patients that cannot be used are among the warnings.
    fn check(&mut self, py: Python<'_>) -> PyResult<Sheet> {
        let check = |job: &mut spadec_io::Job| {
            let sheet = job.check()?.sheet;
            Ok((sheet, told(job, job.problems())))
        };
        let (sheet, problems) = self.run(py, check)?;
        self.warnings.extend(problems);
        Ok(Sheet(sheet))
    }

    fn fit(&mut self, py: Python<'_>) -> PyResult<Fit> {
        let (table, watch) = (Arc::new(take(&mut self.table)), self.watch.clone());
        let kept = if self.takes_moments() {
            table.clone()
        } else {
            Arc::default()
        };
        self.run_on(py, table, |job| {
            let cohort = job.load()?;
            note_warnings(job, &watch);
            let fit = job.fit(&cohort)?;
            Ok(Fit::new(job, cohort, fit, kept))
        })
    }

    fn extract(&mut self, py: Python<'_>, model: &Model) -> PyResult<Sheet> {
        self.run(py, |job| {
            let sheet = job.extract(&model.0.view())?.sheet;
            job.require_all(NO_FEATURES).map(|()| Sheet(sheet))
        })
    }

    /// The features that workers have extracted, row after row.
    fn gather<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyByteArray>> {
        let rows = self.digests.iter().flat_map(|digest| &digest.features);
        let features: Vec<f64> = rows.copied().collect();
        self.run(py, |job| job.require_all(NO_FEATURES))?;
        buffer(py, &features)
    }

    fn predict<'py>(
        &mut self,
        py: Python<'py>,
        model: &Model,
    ) -> PyResult<Vec<Bound<'py, PyTuple>>> {
        let (model, watch) = (model.0.view(), self.watch.clone());
        let mut all: Vec<_> = self.run(py, |job| {
            job.prepare_for(&model)?;
            let all = job.each_patient("predicting", |it| Predicted::of(&model, it, &watch))?;
            job.require_all("no images were returned")?;
            let all: Vec<_> = all.into_iter().flatten().collect();
            for (row, predicted) in all.iter().enumerate() {
                job.note_cautions(row, &predicted.diagnostics);
            }
            Ok(all)
        })?;
        for &(row, place) in &self.places {
            all[row].voxel_to_world = Some(place);
        }
        all.into_iter().map(|it| it.into_python(py)).collect()
    }
}

impl Job {
    fn run<R: Send>(
        &mut self,
        py: Python<'_>,
        task: impl FnOnce(&mut spadec_io::Job) -> Result<R, Failure> + Send,
    ) -> PyResult<R> {
        let table = Arc::new(take(&mut self.table));
        self.run_on(py, table, task)
    }

    fn run_on<R: Send>(
        &mut self,
        py: Python<'_>,
        table: Arc<Table>,
        task: impl FnOnce(&mut spadec_io::Job) -> Result<R, Failure> + Send,
    ) -> PyResult<R> {
        // Kept here too, so that Python's arrays are let go with the GIL held.
        let _lent = (!self.places.is_empty()).then(|| table.clone());
        let result = detached(py, || {
            let mut observe = self.watch.observer();
            let job = spadec_io::Job::new(table, &self.options).map_err(raised)?;
            let mut job = job.on_progress(move |step| observe(Some(step)));
            let mut digests = take(&mut self.digests).into_iter().enumerate();
            let supplied = digests.try_for_each(|(row, digest)| digest.hand_to(&mut job, row));
            let result = supplied.and_then(|()| task(&mut job));
            note_warnings(&mut job, &self.watch);
            self.warnings = told(&job, job.warnings());
            result.map_err(|failure| raised_by(&job, &failure))
        });
        match self.watch.take_exception() {
            Some(exception) => {
                self.warnings.clear();
                Err(exception)
            }
            None => result,
        }
    }
}

fn note_warnings(job: &mut spadec_io::Job, watch: &Watch) {
    for (row, code, text) in watch.take_warnings() {
        job.warn(Some(row), code, text);
    }
}

fn told(job: &spadec_io::Job, messages: Vec<spadec_io::Message>) -> Vec<Warning> {
    let named = |it: spadec_io::Message| (it.code, names(job, &it.patients), it.text);
    messages.into_iter().map(named).collect()
}
