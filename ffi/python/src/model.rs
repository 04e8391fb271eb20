//! A fitted model.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyType};
use spadec::{Cell, Frame, Role};

use crate::errors::{detached, raised};
use crate::settings::to_python;

#[pyclass(frozen, module = "spadec._native")]
pub struct Model(pub spadec::Model);

#[pymethods]
impl Model {
    #[new]
    fn new(bytes: &[u8]) -> PyResult<Self> {
        spadec::Model::from_bytes(bytes).map(Self).map_err(raised)
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        detached(py, || spadec_io::read_model(path).map(Self).map_err(raised))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        detached(py, || {
            spadec_io::write_model(path, &self.0.view()).map_err(raised)
        })
    }

    fn to_bytes<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        PyBytes::new(py, self.0.as_bytes())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (Bound<'py, PyBytes>,)) {
        (py.get_type::<Self>(), (self.to_bytes(py),))
    }

    fn takes_moments(&self) -> bool {
        self.0.view().frame() == Frame::Lesion
    }

    /// Each feature's name and meaning.
    fn features(&self) -> Vec<(String, &'static str)> {
        let features = (self.0.view().columns()).filter(|it| it.role() == Role::Feature);
        features.map(|it| (it.to_string(), it.meaning())).collect()
    }

    /// The settings that the model remembers, where they are not the defaults.
    fn settings<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (options, settings) = (self.0.view().options(), PyDict::new(py));
        for setting in options.changed() {
            let value = to_python(py, setting, setting.get(&options))?;
            settings.set_item(setting.name(), value)?;
        }
        Ok(settings)
    }

    #[getter]
    fn hash(&self) -> String {
        Cell::Hash(self.0.view().hash()).to_string()
    }

    #[getter]
    fn patients(&self) -> usize {
        self.0.view().patients()
    }

    #[getter]
    fn basis_size(&self) -> usize {
        self.0.view().basis_size()
    }

    #[getter]
    fn noise_variance(&self) -> f64 {
        self.0.view().noise_variance()
    }

    #[getter]
    fn eigenvalues(&self) -> Vec<f64> {
        self.0.view().eigenvalues().collect()
    }
}
