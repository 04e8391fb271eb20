//! An image and its mask in Python's memory, lent to a job.

use std::collections::TryReserveError;
use std::sync::Arc;

use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use spadec::{Patient, Scan, Volume};
use spadec_io::{Case, Image, Lend, MaskChoice, PatientError};

use crate::array::Array;
use crate::watch::Watch;

pub type Matrix = [[f64; 4]; 3];

/// An image or a mask.
pub struct Raster {
    voxels: Source,
    pub voxel_to_world: Matrix,
    slope: f64,
    intercept: f64,
}

enum Source {
    Ready(Array),
    /// A function that loads or converts the array, so that few such arrays exist at a time.
    Later(Py<PyAny>),
}

impl Raster {
    /// From the tuple `spadec._images.Raster`.
    pub fn of(raster: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (voxels, voxel_to_world, slope, intercept): (Bound<PyAny>, _, _, _) =
            raster.extract()?;
        let voxels = match voxels.is_callable() {
            true => Source::Later(voxels.unbind()),
            false => Source::Ready(Array::of(&voxels)?),
        };
        Ok(Self {
            voxels,
            voxel_to_world,
            slope,
            intercept,
        })
    }

    fn copy(&self, array: &Array) -> Result<Image, TryReserveError> {
        Ok(Image {
            shape: array.shape,
            voxels: array.gathered()?,
            slope: self.slope,
            intercept: self.intercept,
            voxel_to_world: self.voxel_to_world,
        })
    }
}

pub struct LentScan {
    pub row: usize,
    pub image: Raster,
    pub mask: Raster,
    pub choice: MaskChoice,
    pub watch: Arc<Watch>,
}

impl Lend for LentScan {
    fn lend(&self, work: &mut dyn FnMut(Patient<'_>)) -> Result<(), PatientError> {
        let (mut loaded_image, mut loaded_mask) = (None, None);
        let image = self.array("image", &self.image, &mut loaded_image)?;
        let mask = self.array("mask", &self.mask, &mut loaded_mask)?;
        let chosen;
        let region = if mask.shape == image.shape && self.is_the_region(mask) {
            mask.volume()?
        } else {
            chosen = self.choose(mask, image.shape)?;
            Volume::new(chosen.as_slice(), image.shape)?
        };
        let image = (image.volume()?).rescaled(self.image.slope, self.image.intercept)?;
        work((&Scan::new(image, region, self.image.voxel_to_world)?).into());
        Ok(())
    }

    fn case(&self) -> Option<Case> {
        let (mut loaded_image, mut loaded_mask) = (None, None);
        let image = self.array("image", &self.image, &mut loaded_image).ok()?;
        let mask = self.array("mask", &self.mask, &mut loaded_mask).ok()?;
        Some(Case {
            mask: self.choose(mask, image.shape).ok()?,
            image: self.image.copy(image).ok()?,
            warnings: Vec::new(),
            files: Vec::new(),
        })
    }
}

impl LentScan {
    fn array<'a>(
        &self,
        role: &str,
        raster: &'a Raster,
        loaded: &'a mut Option<Array>,
    ) -> Result<&'a Array, String> {
        let load = match &raster.voxels {
            Source::Ready(array) => return Ok(array),
            Source::Later(load) => load,
        };
        let array = Python::attach(|py| {
            let array = load.bind(py).call0().and_then(|array| Array::of(&array));
            array.map_err(|error| {
                let problem = format!("{role}: {error}");
                // Ctrl-C is not the patient's fault.
                if !error.is_instance_of::<PyException>(py) {
                    self.watch.stop(error);
                }
                problem
            })
        })?;
        Ok(loaded.insert(array))
    }

    /// Whether there is nothing to choose, check or move, so that the mask needs no copy.
    fn is_the_region(&self, mask: &Array) -> bool {
        let is_wanted = |value: f64| {
            let label = self.choice.label.as_ref();
            value.fract() == 0.0 && label.is_none_or(|label| label.parse() == Ok(value))
        };
        self.mask.voxel_to_world == self.image.voxel_to_world
            && (self.mask.slope, self.mask.intercept) == (1.0, 0.0)
            && self.choice.threshold.is_none()
            && mask.only_value().is_some_and(is_wanted)
    }

    fn choose(&self, mask: &Array, shape: [usize; 3]) -> Result<Vec<u8>, PatientError> {
        let mask = self.mask.copy(mask)?;
        let (inside, warnings) = self.choice.apply(mask, shape, self.image.voxel_to_world)?;
        for warning in warnings {
            self.watch.warn(self.row, "file", warning);
        }
        Ok(inside)
    }
}
