//! Failures as exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::exceptions::{PyFileNotFoundError, PyMemoryError, PyOSError, PyRuntimeError};
use pyo3::prelude::*;
use spadec::ErrorKind;
use spadec_io::{Failure, Job};

pyo3::import_exception!(spadec._errors, SpadecError);

/// Further problems are only counted.
const PROBLEMS_SHOWN: usize = 20;

pub fn invalid(message: impl ToString) -> PyErr {
    SpadecError::new_err(message.to_string())
}

pub fn raised(failure: impl Into<Failure>) -> PyErr {
    let failure = failure.into();
    exception(&failure, failure.to_string(), Vec::new())
}

/// With what was wrong with each patient.
pub fn raised_by(job: &Job, failure: &Failure) -> PyErr {
    let problems = job.problems();
    let mut lines = vec![failure.to_string()];
    lines.extend((problems.iter().take(PROBLEMS_SHOWN)).map(ToString::to_string));
    if problems.len() > PROBLEMS_SHOWN {
        let more = problems.len() - PROBLEMS_SHOWN;
        lines.push(format!("and {more} more, which spadec.check lists"));
    }
    let rows = problems.into_iter().flat_map(|problem| problem.patients);
    let mut rows: Vec<_> = rows.chain(failure.patient()).collect();
    rows.sort_unstable();
    rows.dedup();
    exception(failure, lines.join("\n"), names(job, &rows))
}

pub fn names(job: &Job, rows: &[usize]) -> Vec<String> {
    let known = rows.iter().filter(|&&row| row < job.table().len());
    known.map(|&row| job.table().name(row)).collect()
}

fn exception(failure: &Failure, message: String, patients: Vec<String>) -> PyErr {
    match failure.kind() {
        None if message.ends_with("no such file or folder") => {
            PyFileNotFoundError::new_err(message)
        }
        None => PyOSError::new_err(message),
        Some(ErrorKind::OutOfMemory | ErrorKind::OverBudget) => PyMemoryError::new_err(message),
        Some(_) => SpadecError::new_err((message, patients)),
    }
}

/// Works without the GIL. PyO3's own exception for a panic would pass through `except Exception`.
pub fn detached<R: Send>(py: Python<'_>, work: impl FnOnce() -> PyResult<R> + Send) -> PyResult<R> {
    (py.detach(|| catch_unwind(AssertUnwindSafe(work)))).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied());
        let message = format!("a defect in spadec: {}", text.unwrap_or_default());
        Err(PyRuntimeError::new_err(message))
    })
}
