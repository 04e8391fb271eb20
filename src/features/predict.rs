//! The noise-free image.

use super::Features;
use super::between::{Interpolator, TOGETHER};
use super::block::{Block, Targets};
use crate::basis::Numbers;
use crate::compute::matrix::{Matrix, collect, view, with_room, zeros};
use crate::compute::multiply::multiply;
use crate::compute::vector::dot;
use crate::error::{Cause, Error, require};
use crate::image::{Placement, Roi, Scan};
use crate::model::ModelView;
use crate::samples::{NO_LATTICE, check_coordinates};
use alloc::vec::Vec;
use faer::Accum;

const POINTS_AT_ONCE: usize = 960;
/// With fewer sites, or fewer points between them, the direct sum is about as fast.
const LEAST_SITES: usize = 2000;
const LEAST_POINTS: usize = 128;
/// Interpolation is used only if at so many points, the image and its standard error are within
/// this share of the ROI's standard deviation of the direct sum: a third of what is promised.
const PROBES: usize = 24;
const TOLERANCE: f64 = 3e-4;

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
    /// coordinates. Between the sites of an image model, many points at once are interpolated, to
    /// 0.1% of the ROI's standard deviation. Any other point that is no site costs time in
    /// proportion to the size of the domain.
    ///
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
        let dimension = self.dimension();
        check_coordinates(dimension, coordinates)?;
        let points = coordinates.len() / dimension;
        let mut prediction = Prediction {
            values: collect((0..points).map(|_| f64::NAN))?,
            variances: zeros(points)?,
        };
        let mut keep = |point: usize, [value, variance]: [f64; 2]| {
            (prediction.values[point], prediction.variances[point]) = (value, variance);
        };
        self.interpolate(features, coordinates, &mut keep)?;
        let open = collect((0..points).filter(|&point| prediction.values[point].is_nan()))?;
        self.sum_directly(features, coordinates, &open, |point, [value, variance]| {
            (prediction.values[point], prediction.variances[point]) = (value, variance);
        })?;
        Ok(prediction)
    }

    /// Gives the value and the variance at the `chosen` points, to rounding error.
    fn sum_directly(
        &self,
        features: &Features<impl AsRef<[f64]>>,
        coordinates: &[f64],
        chosen: &[usize],
        mut give: impl FnMut(usize, [f64; 2]),
    ) -> Result<(), Error> {
        let (count, dimension) = (self.components(), self.dimension());
        let mut spread = Matrix::zeros(count, POINTS_AT_ONCE.min(chosen.len()))?;
        for chosen in chosen.chunks(POINTS_AT_ONCE) {
            let point = |&point: &usize| &coordinates[point * dimension..][..dimension];
            let components =
                self.components_at(&collect(chosen.iter().flat_map(point).copied())?)?;
            multiply(
                spread.view_mut().subcols_mut(0, chosen.len()),
                Accum::Replace,
                1.0,
                view(features.covariance(), count, count),
                view(&components, count, chosen.len()),
            );
            for (index, &point) in chosen.iter().enumerate() {
                let components = &components[index * count..][..count];
                let value = features.mean() + dot(components, features.theta());
                give(point, [value, dot(components, spread.col(index)).max(0.0)]);
            }
        }
        Ok(())
    }

    /// Gives the value and the variance at those points between sites where interpolation pays
    /// and, checked at some of them, is close enough.
    fn interpolate(
        &self,
        features: &Features<impl AsRef<[f64]>>,
        coordinates: &[f64],
        give: &mut dyn FnMut(usize, [f64; 2]),
    ) -> Result<(), Error> {
        let functions = &self.contents.components;
        let tolerance = TOLERANCE * features.diagnostics().standard_deviation;
        let suits = self.site_count() >= LEAST_SITES
            && coordinates.len() >= LEAST_POINTS * self.dimension()
            && !functions.margin.is_empty()
            && !self.contents.has_controls
            && functions.frame.rank == self.dimension()
            && (0..functions.count()).all(|h| functions.gains.at(h) == 1.0)
            && tolerance > 0.0;
        let Some(spacing) = self.grid().filter(|_| suits).map(|grid| grid.spacing()) else {
            return Ok(());
        };
        let targets = Targets::among(functions, spacing, coordinates)?;
        let Some(core) = targets
            .core()
            .filter(|_| targets.list.len() >= LEAST_POINTS)
        else {
            return Ok(());
        };
        let block = Block::around(functions, spacing, core)?;
        let mut interpolator = Interpolator::new(functions, features, &block)?;

        let (mut probed, mut found) = (with_room(PROBES)?, with_room(PROBES)?);
        for probe in 0..PROBES {
            let (cell, point) = targets.list[probe * (targets.list.len() - 1) / (PROBES - 1)];
            interpolator.in_cell(cell, &[targets.within(cell, point)], |_, numbers| {
                probed.push(point);
                found.push(numbers);
            });
        }
        let (mut found, mut close) = (found.into_iter(), !probed.is_empty());
        self.sum_directly(features, coordinates, &probed, |_, [value, variance]| {
            close &= found.next().is_some_and(|found| {
                let error_gap = libm::sqrt(found[1]) - libm::sqrt(variance);
                (found[0] - value).abs() <= tolerance && error_gap.abs() <= tolerance
            });
        })?;
        if !close {
            return Ok(());
        }
        let cells = targets.list.chunk_by(|a, b| a.0 == b.0);
        for group in cells.flat_map(|cell| cell.chunks(TOGETHER)) {
            let (cell, mut points) = (group[0].0, [[0.0; 3]; TOGETHER]);
            for (within, target) in points.iter_mut().zip(group) {
                *within = targets.within(cell, target.1);
            }
            let points = &points[..group.len()];
            interpolator.in_cell(cell, points, |index, numbers| give(group[index].1, numbers));
        }
        Ok(())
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
