//! A fit, with what its report needs.

use std::sync::Arc;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use spadec::{Cohort, Options};
use spadec_cli::commands::fit::summary;
use spadec_cli::report::Report;
use spadec_io::{Job, Table};

use crate::errors::{detached, raised};
use crate::model::Model;
use crate::sheet::Sheet;

#[pyclass(frozen, module = "spadec._native")]
pub struct Fit {
    cohort: Cohort,
    fit: spadec::Fit,
    sheet: spadec_io::Sheet,
    summary: serde_json::Value,
    ids: Vec<String>,
    warnings: Vec<String>,
    options: Options,
    /// Empty, unless the report reads patients again.
    table: Arc<Table>,
}

impl Fit {
    pub fn new(job: &Job, cohort: Cohort, fit: spadec::Fit, table: Arc<Table>) -> Self {
        let warnings: Vec<_> = job.warnings().into_iter().map(|it| it.text).collect();
        Self {
            sheet: job.sheet(&fit.model.view(), fit.features.iter().map(Some)),
            summary: summary::json(job, &fit, &warnings),
            ids: Vec::from_iter((0..job.table().len()).map(|row| job.table().name(row))),
            options: job.options().clone(),
            cohort,
            fit,
            warnings,
            table,
        }
    }
}

#[pymethods]
impl Fit {
    fn model(&self) -> Model {
        Model(self.fit.model.clone())
    }

    fn sheet(&self) -> Sheet {
        Sheet(self.sheet.clone())
    }

    /// As JSON.
    fn summary(&self) -> String {
        self.summary.to_string()
    }

    fn report(&self, py: Python<'_>) -> PyResult<String> {
        let report = Report {
            fit: &self.fit,
            samples: self.cohort.samples(),
            ids: &self.ids.iter().map(String::as_str).collect::<Vec<_>>(),
            warnings: &self.warnings,
            settings: &self.summary["settings"],
        };
        detached(py, || {
            let job = Job::new(self.table.clone(), &self.options).map_err(raised)?;
            (report.html_with_scans(&job))
                .map_err(|error| PyRuntimeError::new_err(format!("{error:#}")))
        })
    }
}
