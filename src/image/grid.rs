//! The lattice that a cohort shares, and how it is chosen.

use super::loss::Loss;
use super::outline::Outline;
use super::placement::Placement;
use crate::compute::matrix::{push, reserve};
use crate::error::{Cause, Error, require};
use crate::geometry::{Point, determinant};
use alloc::vec::Vec;

/// The default spacing is coarsened until the cohort has no more sites than this.
const MOST_DEFAULT_SITES: usize = 30_000;

/// How ROIs are laid over each other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Alignment {
    /// Each ROI's centroid moves to the origin.
    #[default]
    Centroid,
    /// The images are registered already and keep their world coordinates.
    None,
}

/// An isotropic lattice through the origin, with the rule that places a ROI on it.
///
/// A cohort chooses its own. To keep no ROI at full resolution, read each scan twice instead:
/// first for its [`Outline`], then into a [`Cohort::on_grid`](crate::Cohort::on_grid).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    dimension: usize,
    spacing: f64,
    alignment: Alignment,
}

pub(crate) fn check_spacing(spacing: f64) -> Result<(), Error> {
    require(
        (1e-30..=1e30).contains(&spacing),
        Cause::Argument("the spacing must be a positive, finite length"),
    )
}

impl Grid {
    /// A lattice in 2 or 3 dimensions, `spacing` millimetres apart.
    pub fn new(dimension: usize, spacing: f64, alignment: Alignment) -> Result<Self, Error> {
        require(
            dimension == 2 || dimension == 3,
            Cause::Argument("images have 2 or 3 dimensions"),
        )?;
        check_spacing(spacing)?;
        Ok(Self {
            dimension,
            spacing,
            alignment,
        })
    }

    /// The lattice for a cohort: 2-D if every ROI lies in one slice, else 3-D. Without a given
    /// `spacing` a cell has the median voxel's volume, or more if the cohort would otherwise have
    /// over 30,000 sites.
    pub fn choose(
        outlines: &[Outline],
        spacing: Option<f64>,
        alignment: Alignment,
    ) -> Result<Self, Error> {
        Self::choose_polled(outlines, spacing, alignment, &|| Ok(()))
    }

    pub(crate) fn choose_polled(
        outlines: &[Outline],
        spacing: Option<f64>,
        alignment: Alignment,
        poll: &dyn Fn() -> Result<(), Error>,
    ) -> Result<Self, Error> {
        require(
            !outlines.is_empty(),
            Cause::Data("the cohort has no patients"),
        )?;
        let dimension = if outlines
            .iter()
            .all(|outline| outline.shape.flat_axis.is_some())
        {
            2
        } else {
            3
        };
        if let Some(spacing) = spacing {
            return Self::new(dimension, spacing, alignment);
        }
        let (mut voxel_volumes, mut largest_roi) = (Vec::new(), 0.0f64);
        for outline in outlines {
            let volume =
                determinant(Placement::new(&outline.shape, dimension, alignment)?.steps).abs();
            push(&mut voxel_volumes, volume)?;
            largest_roi = largest_roi.max(volume * outline.voxels() as f64);
        }
        voxel_volumes.sort_unstable_by(f64::total_cmp);
        let median =
            (voxel_volumes[(outlines.len() - 1) / 2] + voxel_volumes[outlines.len() / 2]) / 2.0;
        let root = if dimension == 2 {
            libm::sqrt
        } else {
            libm::cbrt
        };
        let mut spacing = root(median.max(largest_roi / MOST_DEFAULT_SITES as f64));
        loop {
            let grid = Self::new(dimension, spacing, alignment)?;
            let sites = grid.union_size(outlines, poll)?;
            if sites <= MOST_DEFAULT_SITES {
                return Ok(grid);
            }
            spacing *= 1.005 * root(sites as f64 / MOST_DEFAULT_SITES as f64);
        }
    }

    fn union_size(
        &self,
        outlines: &[Outline],
        poll: &dyn Fn() -> Result<(), Error>,
    ) -> Result<usize, Error> {
        let (mut cells, mut distinct) = (Vec::new(), 0);
        for (patient, outline) in outlines.iter().enumerate() {
            poll()?;
            let mut room = Ok(());
            self.each_cell(outline, &mut |cell| {
                room = room
                    .and_then(|()| reserve(&mut cells, 1))
                    .map(|()| cells.push(cell));
            })
            .map_err(|error| error.of_patient(patient))?;
            room?;
            if cells.len() > 4 * distinct || patient + 1 == outlines.len() {
                cells.sort_unstable();
                cells.dedup();
                distinct = cells.len();
            }
        }
        Ok(distinct)
    }

    fn each_cell(&self, outline: &Outline, visit: &mut dyn FnMut([i32; 3])) -> Result<(), Error> {
        let voxel = |index| outline.holds(outline.position(index)).then_some(0.0);
        self.resample(&outline.shape, &voxel, &mut |cell, _| visit(cell))
    }

    /// The number of sites that a ROI has on this lattice, or why it cannot be used on it.
    pub fn check(&self, outline: &Outline) -> Result<usize, Error> {
        self.sites_and_loss(outline).map(|(sites, _)| sites)
    }

    pub(crate) fn sites_and_loss(&self, outline: &Outline) -> Result<(usize, Loss), Error> {
        let mut sites = 0;
        self.each_cell(outline, &mut |_| sites += 1)?;
        let voxel = |index| outline.holds(outline.position(index)).then_some(0.0);
        Ok((sites, self.loss(&outline.shape, &voxel, sites)?))
    }

    /// 2 or 3.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The distance between neighbouring sites, in millimetres.
    pub fn spacing(&self) -> f64 {
        self.spacing
    }

    /// How a ROI is placed.
    pub fn alignment(&self) -> Alignment {
        self.alignment
    }

    #[inline(always)]
    pub(crate) fn position(&self, cell: [i32; 3]) -> Point {
        cell.map(|index| f64::from(index) * self.spacing)
    }
}
