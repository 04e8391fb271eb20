//! Tables of results.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use spadec::Role;
use spadec_io::{Cells, SheetColumn};

use crate::array::buffer;

#[pyclass(frozen, module = "spadec._native")]
pub struct Sheet(pub spadec_io::Sheet);

impl Sheet {
    /// Row after row.
    pub fn feature_values(&self) -> Vec<f64> {
        let features = self.0.columns.iter().filter(|it| it.role == Role::Feature);
        let cell = |row: usize, column: &SheetColumn| match &column.cells {
            Cells::Numbers(numbers) => numbers[row],
            Cells::Counts(counts) => counts[row] as f64,
            Cells::Texts(_) => unreachable!("a feature is a number"),
        };
        let row = |row| features.clone().map(move |column| cell(row, column));
        (0..self.0.rows.len()).flat_map(row).collect()
    }
}

#[pymethods]
impl Sheet {
    /// Each row's place in the input.
    fn rows(&self) -> Vec<usize> {
        self.0.rows.clone()
    }

    fn features<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyByteArray>> {
        buffer(py, &self.feature_values())
    }

    /// Unless `all`, without the features and what was passed through from the input.
    fn columns<'py>(&self, py: Python<'py>, all: bool) -> PyResult<Vec<(&str, Bound<'py, PyAny>)>> {
        let is_wanted = |it: &&SheetColumn| all || !matches!(it.role, Role::Feature | Role::Input);
        (self.0.columns.iter().filter(is_wanted))
            .map(|column| Ok((column.name.as_str(), cells(py, column)?)))
            .collect()
    }
}

fn cells<'py>(py: Python<'py>, column: &SheetColumn) -> PyResult<Bound<'py, PyAny>> {
    match &column.cells {
        Cells::Numbers(numbers) => numbers.into_bound_py_any(py),
        Cells::Counts(counts) => counts.into_bound_py_any(py),
        Cells::Texts(texts) => texts.into_bound_py_any(py),
    }
}
