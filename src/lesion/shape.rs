//! The ROI's shape, as that of the ellipsoid with its second moments.

use super::block::Block;
use super::spread::Spread;
use crate::error::Cause;
use crate::geometry::{Point, determinant};
use core::f64::consts::PI;

pub(super) const TOO_SMALL: Cause = Cause::Data(
    "the ROI is too small to have a shape: the lesion frame needs 4 voxels in 2-D and 5 in 3-D",
);

pub(super) struct Ellipsoid {
    /// `rho`
    pub radius: f64,
    pub log_volume: f64,
    pub elongation: f64,
    pub compactness: f64,
}

pub(super) fn has_shape(voxels: usize, dimension: usize) -> bool {
    voxels >= dimension + 2
}

pub(super) fn unit_ball_volume(dimension: usize) -> f64 {
    if dimension == 2 { PI } else { 4.0 * PI / 3.0 }
}

impl Spread {
    /// `steps` are the edges of a voxel. In 2-D, the one across the slice is `(0, 0, 1)`.
    pub fn ellipsoid(&self, steps: &[Point; 3], dimension: usize) -> Ellipsoid {
        // A voxel is a box, whose own variance along an edge is 1/12.
        let within =
            Block::from_fn(3, |i, j| self.covariance[i][j]) + Block::diagonal(3, 1.0 / 12.0);
        let world =
            Block::from_fn(3, |a, i| steps[i][a]) * within * Block::from_fn(3, |i, a| steps[i][a]);
        let squared_axes =
            Block::from_fn(dimension, |a, b| world.rows[a][b]) * (dimension + 2) as f64;
        let squares = &squared_axes.eigen().0[..dimension];
        let longest = squares.iter().fold(0.0, |most, &x| x.max(most));
        let shortest = squares.iter().fold(longest, |least, &x| x.min(least));
        let log_volume = libm::log(self.count as f64 * determinant(*steps).abs());
        let log_axes: f64 = squares.iter().map(|&square| libm::log(square) / 2.0).sum();
        Ellipsoid {
            radius: libm::sqrt(squared_axes.trace() / dimension as f64),
            log_volume,
            elongation: libm::log(longest / shortest) / 2.0,
            compactness: log_volume - log_axes - libm::log(unit_ball_volume(dimension)),
        }
    }
}
