//! Predicted images.

use pyo3::prelude::*;
use pyo3::types::PyTuple;
use spadec::{Diagnostics, ModelView, Patient};
use spadec_io::{PatientError, Visit};

use crate::array::buffer;
use crate::scan::Matrix;
use crate::watch::Watch;

/// Points between two looks for Ctrl-C.
const CHUNK: usize = 3840;

pub struct Predicted {
    shape: Vec<usize>,
    pub voxel_to_world: Option<Matrix>,
    /// Of the values in the array of that shape, counted with the first axis fastest.
    places: Vec<u64>,
    values: Vec<f64>,
    errors: Vec<f64>,
    pub diagnostics: Diagnostics,
}

impl Predicted {
    pub fn of(model: &ModelView, visit: &Visit, watch: &Watch) -> Result<Self, PatientError> {
        let features = model.extract(visit.patient)?;
        let located;
        let (shape, places, coordinates) = match (visit.patient, visit.table.points(visit.index)) {
            (Patient::Scan(scan), _) => {
                located = model.locate(scan)?;
                let shape = scan.shape();
                let place = |&[i, j, k]: &[usize; 3]| (i + shape[0] * (j + shape[1] * k)) as u64;
                let places = located.indices.iter().map(place).collect();
                (shape.into(), places, located.coordinates.as_slice())
            }
            (_, Some((coordinates, values))) => {
                let places = (0..values.len() as u64).collect();
                (vec![values.len()], places, coordinates)
            }
            _ => return Err("the patient is neither an image nor points".into()),
        };
        let (mut values, mut errors, mut observe) = (Vec::new(), Vec::new(), watch.observer());
        for chunk in coordinates.chunks(CHUNK * model.dimension()) {
            if observe(None).is_break() {
                return Err("cancelled".into());
            }
            let part = model.predict(&features, chunk)?;
            values.extend(part.values);
            errors.extend(part.variances.into_iter().map(f64::sqrt));
        }
        Ok(Self {
            shape,
            voxel_to_world: visit.case.map(|case| case.image.voxel_to_world),
            places,
            values,
            errors,
            diagnostics: *features.diagnostics(),
        })
    }

    /// The arguments of `spadec.Prediction` after the patient's name.
    pub fn into_python(self, py: Python<'_>) -> PyResult<Bound<'_, PyTuple>> {
        let places = buffer(py, &self.places)?;
        let (values, errors) = (buffer(py, &self.values)?, buffer(py, &self.errors)?);
        (self.shape, self.voxel_to_world, places, values, errors).into_pyobject(py)
    }
}
