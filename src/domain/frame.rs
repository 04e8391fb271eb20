//! Coordinates in which the sites are centred, of unit size, and span every axis in use.

use crate::compute::decompose::symmetric_eigen;
use crate::compute::matrix::Matrix;
use crate::error::Result;
use crate::geometry::{Point, apply, bounds, plus};

/// A direction with less than this share of the largest variance is rounding noise.
const FLAT: f64 = 1e-10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Frame {
    /// The dimension of the space that the sites span.
    pub rank: usize,
    pub centre: Point,
    /// Orthonormal rows; zero from `rank` on.
    pub axes: [Point; 3],
    pub unit: f64,
}

impl Frame {
    /// Also tells whether the frame's axes are coordinate axes.
    pub fn of(sites: &[Point]) -> Result<(Self, bool)> {
        let (low, high) = bounds(sites.iter().copied());
        let extent = plus(high, -1.0, low);
        let unit = extent.into_iter().fold(1e-100, f64::max);
        let centre = sites.iter().fold(low, |sum, &site| {
            plus(sum, 1.0 / sites.len() as f64, plus(site, -1.0, low))
        });
        let spread = Matrix::from_fn(3, 3, |a, b| {
            sites
                .iter()
                .map(|site| (site[a] - centre[a]) / unit * ((site[b] - centre[b]) / unit))
                .sum()
        })?;
        let (variances, directions) = symmetric_eigen(spread.view())?;
        let rank = variances
            .iter()
            .filter(|&&variance| variance > FLAT * variances[0])
            .count();
        let varying = || (0..3).filter(|&a| spread[(a, a)] > FLAT * variances[0]);
        let upright = varying().count() == rank;
        let mut axes = [[0.0; 3]; 3];
        if upright {
            varying()
                .enumerate()
                .for_each(|(row, a)| axes[row][a] = 1.0);
        } else {
            (0..rank).for_each(|row| axes[row] = core::array::from_fn(|a| directions[(row, a)]));
        }
        let exactly_flat = (0..3).filter(|&a| extent[a] > 0.0).count() == rank;
        Ok((
            Self {
                rank,
                centre,
                axes,
                unit,
            },
            upright && exactly_flat,
        ))
    }

    /// A point off the sites' line or plane is projected on to it.
    #[inline(always)]
    pub fn local(&self, point: Point) -> Point {
        let [x, y, z] = apply(&self.axes, plus(point, -1.0, self.centre));
        let scale = 1.0 / self.unit;
        [x * scale, y * scale, z * scale]
    }
}
