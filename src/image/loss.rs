//! Thin parts of a ROI that a lattice misses, and the spacing that would keep them.

use super::grid::Grid;
use super::roi::{Intensities, Shape};
use crate::error::{Cause, Result};
use crate::geometry::length;

/// Losing more of a ROI than this is worth a warning.
const MUCH_LOST: f64 = 0.1;
/// The voxels that are looked at: a few first, and all these if those or the volume raise a doubt.
const FIRST_PROBES: usize = 32;
const PROBES: usize = 1024;
const KEPT_VOLUME: f64 = 0.9;

/// What of a ROI falls between the sites.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Loss {
    pub share: f64,
    /// If the share is large, a spacing at which it is not.
    pub remedy: Option<f64>,
}

impl Grid {
    /// Fails if the ROI has too few `sites`: no more than a linear trend has coefficients.
    pub(crate) fn loss(
        &self,
        shape: &Shape,
        voxels: &impl Intensities,
        sites: usize,
    ) -> Result<Loss> {
        let (needed, vitals) = (self.dimension() + 2, &shape.origin);
        if sites < needed && vitals.voxels < needed {
            return Err(Cause::TinyRoi { sites, needed }.into());
        }
        if sites < needed {
            return Err(Cause::ThinRoi {
                sites,
                needed,
                voxels: vitals.voxels,
                lost: self.lost_share(shape, voxels, PROBES)?,
                spacings: [self.spacing(), self.finer(shape, voxels)],
            }
            .into());
        }
        let across = shape.flat_axis.filter(|_| self.dimension() == 2);
        let voxels_per_site: f64 = (0..3)
            .filter(|&a| Some(a) != across)
            .map(|a| self.spacing() / length(shape.steps[a]))
            .product();
        if sites as f64 * voxels_per_site >= KEPT_VOLUME * vitals.voxels as f64
            && self.lost_share(shape, voxels, FIRST_PROBES)? == 0.0
        {
            return Ok(Loss::default());
        }
        let share = self.lost_share(shape, voxels, PROBES)?;
        let remedy = (share > MUCH_LOST).then(|| self.finer(shape, voxels));
        Ok(Loss { share, remedy })
    }

    /// The largest of some round spacings below this one that keeps the ROI.
    fn finer(&self, shape: &Shape, voxels: &impl Intensities) -> f64 {
        let thinnest = shape.steps.map(length).into_iter().fold(f64::MAX, f64::min);
        let decade = libm::floor(libm::log10(self.spacing())) as i32;
        let round = (0..8).flat_map(|down| {
            // Dividing by a power of ten gives the double nearest to the decimal.
            [7.0, 5.0, 4.0, 3.0, 2.0, 1.5, 1.0]
                .map(|it| it / libm::pow(10.0, (down - decade).into()))
        });
        let mut last = self.spacing();
        for spacing in round.filter(|&it| it < 0.99 * self.spacing()) {
            let keeps = || -> Result<bool> {
                let (grid, mut sites) =
                    (Self::new(self.dimension(), spacing, self.alignment())?, 0);
                if grid.lost_share(shape, voxels, PROBES / 4)? > MUCH_LOST / 2.0 {
                    return Ok(false);
                }
                grid.resample(shape, voxels, &mut |_, _| sites += 1)?;
                Ok(sites >= self.dimension() + 2)
            };
            last = spacing;
            if spacing <= thinnest / 2.0 || keeps().unwrap_or(true) {
                break;
            }
        }
        last
    }
}
