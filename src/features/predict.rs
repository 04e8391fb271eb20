//! The noise-free image.

use super::Features;
use crate::compute::matrix::{Matrix, view, with_room};
use crate::compute::multiply::multiply;
use crate::compute::vector::dot;
use crate::error::{Cause, Error, require};
use crate::image::{Placement, Roi, Scan};
use crate::model::ModelView;
use crate::samples::{NO_LATTICE, check_coordinates};
use alloc::vec::Vec;
use faer::Accum;

const POINTS_AT_ONCE: usize = 960;

/// The noise-free image at some points.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prediction {
    /// `mu + g(s)' theta`
    pub values: Vec<f64>,
    /// `g(s)' C g(s)`, the square of the standard error.
    pub variances: Vec<f64>,
}

/// The voxels of a scan's ROI, or in the lesion frame of its window, that have a finite intensity.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RoiVoxels {
    /// Each voxel's index in the scan.
    pub indices: Vec<[usize; 3]>,
    /// Their centres in the model's coordinates, one after another.
    pub coordinates: Vec<f64>,
}

impl ModelView<'_> {
    /// The noise-free image of the patient with these features, at points in the model's
    /// coordinates. A point that is no site costs time in proportion to the size of the domain.
    /// In the lesion frame the points must lie in the window, and the image has the scan's unit.
    pub fn predict(
        &self,
        features: &Features<impl AsRef<[f64]>>,
        coordinates: &[f64],
    ) -> Result<Prediction, Error> {
        require(
            features.diagnostics.model_hash == self.hash(),
            Cause::Argument("the features come from another model"),
        )?;
        if let Some(lesion) = &self.lesion {
            let (values, variances) = lesion.predict(features.after_thetas(), coordinates)?;
            return Ok(Prediction { values, variances });
        }
        let (count, dimension) = (self.components(), self.dimension());
        check_coordinates(dimension, coordinates)?;
        let points = coordinates.len() / dimension;
        let mut prediction = Prediction {
            values: with_room(points)?,
            variances: with_room(points)?,
        };
        let mut spread = Matrix::zeros(count, POINTS_AT_ONCE)?;
        for coordinates in coordinates.chunks(dimension * POINTS_AT_ONCE) {
            let (components, points) = (
                self.components_at(coordinates)?,
                coordinates.len() / dimension,
            );
            let covariance = view(features.covariance(), count, count);
            multiply(
                spread.view_mut().subcols_mut(0, points),
                Accum::Replace,
                1.0,
                covariance,
                view(&components, count, points),
            );
            for point in 0..points {
                let components = &components[point * count..][..count];
                prediction
                    .values
                    .push(features.mean() + dot(components, features.theta()));
                prediction
                    .variances
                    .push(dot(components, spread.col(point)).max(0.0));
            }
        }
        Ok(prediction)
    }

    /// Where a scan's own voxels lie once it is aligned: the points at which to
    /// [`predict`](Self::predict) for an image on the patient's own grid.
    pub fn locate(&self, scan: &Scan<'_>) -> Result<RoiVoxels, Error> {
        let mut mask = Vec::new();
        let roi = Roi::examine(&self.prepare(scan), &mut mask)?;
        if let Some(lesion) = &self.lesion {
            let (indices, coordinates) = lesion.locate(&roi)?;
            return Ok(RoiVoxels {
                indices,
                coordinates,
            });
        }
        let grid = self.grid().ok_or(NO_LATTICE)?;
        let placement = Placement::new(&roi.shape, grid.dimension(), grid.alignment())?;
        let count = roi.shape.origin.voxels;
        let mut voxels = RoiVoxels {
            indices: with_room(count)?,
            coordinates: with_room(count * grid.dimension())?,
        };
        roi.each_voxel(|index, _| {
            voxels.indices.push(roi.scan_index(index));
            voxels
                .coordinates
                .extend(&placement.position(index.map(|i| i as f64))[..grid.dimension()]);
        });
        Ok(voxels)
    }
}
