//! A model's patterns and a patient's fitted image, at points of the unit ball.

use super::basis::MOST_FUNCTIONS;
use super::polynomials::DEGREE;
use super::posterior::{self, Posterior};
use super::prior::Prior;
use super::record::Record;
use super::saved_model::Saved;
use super::sums::cube_len;
use crate::basis::Numbers;
use crate::compute::matrix::{Matrix, reserve, with_room, zeros};
use crate::compute::multiply::multiply;
use crate::compute::vector::{add_scaled, dot};
use crate::error::{Cause, Result, require};
use crate::geometry::{Point, inner, padded};
use crate::image::Roi;
use crate::samples::check_coordinates;
use alloc::vec::Vec;
use faer::Accum;

const POINTS_AT_ONCE: usize = 240;

/// Points that were worked out to lie on the surface count too.
fn is_in_ball(u: Point) -> bool {
    inner(u, u) <= 1.0 + 1e-9
}

impl Saved<'_> {
    /// Each theta's pattern at the first point, then at the second, and so on.
    pub fn patterns_at(&self, coordinates: &[f64]) -> Result<Vec<f64>> {
        check_coordinates(self.dimension, coordinates)?;
        let (basis, points) = (
            self.basis(),
            coordinates.chunks_exact(self.dimension).map(padded),
        );
        let mut patterns = with_room(points.len() * self.variances.len())?;
        for u in points {
            let values = &mut [0.0; MOST_FUNCTIONS][..basis.size()];
            if is_in_ball(u) {
                basis.evaluate(u, values);
            }
            patterns.extend(self.scores(values));
        }
        Ok(patterns)
    }

    /// `f(u)' m`, which depends on `|u|` alone.
    pub fn mean_profile(&self, radius: f64) -> Option<f64> {
        let (basis, u, mut values) = (self.basis(), [radius, 0.0, 0.0], [0.0; MOST_FUNCTIONS]);
        basis.evaluate(u, &mut values);
        let terms = values[basis.radial()]
            .iter()
            .enumerate()
            .map(|(rank, value)| value * self.mean.at(rank));
        is_in_ball(u).then(|| terms.sum())
    }

    /// The fitted image and its variance, in the unit of the patient's intensities.
    pub fn predict(&self, record: &[f64], coordinates: &[f64]) -> Result<(Vec<f64>, Vec<f64>)> {
        let (basis, dimension, prior) = (self.basis(), self.dimension, self.prior());
        check_coordinates(dimension, coordinates)?;
        let points = coordinates.chunks_exact(dimension).map(padded);
        require(
            points.clone().all(is_in_ball),
            Cause::Argument(
                "the lesion frame predicts only within the window, which is the ball of radius 1 about 0",
            ),
        )?;
        let (record, size) = (
            Record {
                dimension,
                numbers: record,
            },
            basis.size(),
        );
        let (mut room, mut workspace) = (
            zeros(Prior::prepared_len(basis))?,
            zeros(posterior::workspace_len(basis))?,
        );
        let posterior = Posterior::new(&prior.prepare(basis, &mut room), record, &mut workspace)?;
        let root = Matrix::from_fn(size, size, |row, k| {
            posterior.root_row(row).get(k).copied().unwrap_or(0.0)
        })?;
        let (mut cube, mut means) = (
            zeros(cube_len(dimension, 2 * DEGREE))?,
            [0.0; MOST_FUNCTIONS],
        );
        record.unpack_plain(&mut cube);
        basis.combine(|key| cube[key], &mut means);

        let (head, mut values, mut variances) = (
            record.head(),
            with_room(points.len())?,
            with_room(points.len())?,
        );
        let (mut centred, mut spread) = (
            Matrix::zeros(size, POINTS_AT_ONCE)?,
            Matrix::zeros(size, POINTS_AT_ONCE)?,
        );
        for batch in coordinates.chunks(dimension * POINTS_AT_ONCE) {
            for (u, column) in batch
                .chunks_exact(dimension)
                .map(padded)
                .zip(centred.columns_mut())
            {
                basis.evaluate(u, column);
                add_scaled(column, -1.0, &means);
                values.push(head.level + head.unit * dot(column, posterior.weights));
            }
            multiply(
                spread.view_mut(),
                Accum::Replace,
                head.unit,
                root.view(),
                centred.view(),
            );
            variances.extend(
                (0..batch.len() / dimension).map(|point| dot(spread.col(point), spread.col(point))),
            );
        }
        Ok((values, variances))
    }

    /// The index in the scan, and `u`, of each voxel that takes part.
    pub fn locate(&self, roi: &Roi<'_>) -> Result<(Vec<[usize; 3]>, Vec<f64>)> {
        let (mut indices, mut coordinates) = (Vec::new(), Vec::new());
        self.place(&roi.scan, roi)?.0.each_voxel(|index, u| {
            reserve(&mut indices, 1).and(reserve(&mut coordinates, self.dimension))?;
            indices.push(index);
            coordinates.extend(&u[..self.dimension]);
            Ok(())
        })?;
        Ok((indices, coordinates))
    }
}
