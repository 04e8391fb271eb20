//! The core's settings, by name.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use spadec::{Frame, Setting, SettingKind, Value};

use crate::errors::invalid;

#[pyclass(frozen, module = "spadec._native")]
pub struct Options(pub spadec::Options);

#[pymethods]
impl Options {
    /// With `for_model`, what a model fixes is left out.
    #[new]
    fn new(values: &Bound<'_, PyDict>, for_model: bool) -> PyResult<Self> {
        let mut options = spadec::Options::default();
        for (name, value) in values {
            let setting = Setting::named(name.extract()?).map_err(invalid)?;
            if !(for_model && setting.group().is_fixed_by_model()) {
                let value = from_python(setting, &value)?;
                setting.set(&mut options, value).map_err(invalid)?;
            }
        }
        Ok(Self(options))
    }
}

/// A dictionary for each setting.
#[pyfunction]
pub fn settings(py: Python<'_>) -> PyResult<Vec<Bound<'_, PyDict>>> {
    let describe = |setting: &Setting| {
        let choices = match setting.kind() {
            SettingKind::Choice(words) => words,
            _ => &[],
        };
        let frames = [Frame::World, Frame::Lesion].into_iter();
        let frames: Vec<_> = frames.filter(|&it| setting.applies_to(it)).collect();
        let entry = PyDict::new(py);
        entry.set_item("name", setting.name())?;
        entry.set_item("kind", setting.kind().name())?;
        entry.set_item("choices", choices)?;
        entry.set_item("default", to_python(py, setting, setting.default_value())?)?;
        entry.set_item("default_text", setting.default_text())?;
        entry.set_item("help", setting.help())?;
        entry.set_item("only_frame", (frames.len() == 1).then(|| frames[0].name()))?;
        entry.set_item("fixed_by_model", setting.group().is_fixed_by_model())?;
        Ok(entry)
    };
    Setting::all().iter().map(describe).collect()
}

fn from_python(setting: &Setting, value: &Bound<'_, PyAny>) -> PyResult<Value> {
    if value.is_none() {
        Ok(Value::Unset)
    } else if let Ok(text) = value.extract::<&str>() {
        Ok(text.into())
    } else if let Ok(flag) = value.extract::<bool>() {
        Ok(flag.into())
    } else if let Ok(numbers) = value.extract::<Vec<f64>>() {
        Ok(numbers.as_slice().into())
    } else if let Ok(number) = value.extract::<f64>() {
        Ok(number.into())
    } else {
        let (name, value) = (setting.name(), value.repr()?);
        Err(invalid(format!("`{name}` cannot be {value}")))
    }
}

pub fn to_python<'py>(
    py: Python<'py>,
    setting: &Setting,
    value: Value,
) -> PyResult<Bound<'py, PyAny>> {
    use SettingKind::{Bytes, Count, Counts};
    match value {
        Value::Unset => Ok(py.None().into_bound(py)),
        Value::Flag(flag) => flag.into_bound_py_any(py),
        Value::Numbers(numbers) => match (setting.kind(), numbers.as_slice()) {
            (Count | Counts | Bytes, &[count]) => (count as u64).into_bound_py_any(py),
            (Counts, counts) => {
                Vec::from_iter(counts.iter().map(|&it| it as u64)).into_bound_py_any(py)
            }
            (_, [number]) => number.into_bound_py_any(py),
            (_, numbers) => numbers.into_bound_py_any(py),
        },
        other => other.to_string().into_bound_py_any(py),
    }
}
