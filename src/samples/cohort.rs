//! The patients of a fit.

use super::patient::{Points, Samples};
use crate::compute::context::{Context, Stage};
use crate::compute::matrix::{with_room, zeros};
use crate::error::{Cause, Error, require};
use crate::geometry::determinant;
use crate::image::{Alignment, Grid, Outline, Roi, Scan};
use alloc::{borrow::Cow, vec::Vec};

const MIXED: Cause =
    Cause::Data("a cohort holds either points or images on one lattice, not a mixture");

/// Patients to fit a model to: all points, or all scans. It copies what it needs.
///
/// A patient that is refused is not added, and the cohort stays usable.
#[derive(Clone, Debug, Default)]
pub struct Cohort {
    grid: Option<Grid>,
    samples: Vec<Samples>,
    /// Scans that wait for the lattice to be chosen, and their ROI voxels.
    outlines: Vec<Outline>,
    voxels: Vec<Vec<f64>>,
}

impl Cohort {
    /// An empty cohort. Scans added to it keep their ROI voxels until a fit chooses the lattice.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty cohort that resamples each scan at once, on `grid`. The spacing and alignment of
    /// the fit's options then play no part.
    pub fn on_grid(grid: Grid) -> Self {
        Self {
            grid: Some(grid),
            ..Self::default()
        }
    }

    /// Adds a patient as points.
    pub fn add_points(&mut self, points: &Points<'_>) -> Result<(), Error> {
        let samples = self.named(Samples::from_points(points))?;
        self.add_samples(samples)
    }

    /// Adds a patient as an image with a mask.
    pub fn add_scan(&mut self, scan: &Scan<'_>) -> Result<(), Error> {
        if let Some(grid) = self.grid {
            let samples = self.named(Samples::from_scan(scan, &grid))?;
            return self.add_samples(samples);
        }
        self.named(require(self.samples.is_empty(), MIXED))?;
        let roi = self.named(Roi::find(scan))?;
        let (outline, mut voxels) = (Outline::of(&roi)?, with_room(roi.shape.origin.voxels)?);
        roi.each_voxel(|_, value| voxels.push(value));
        self.outlines.push(outline);
        self.voxels.push(voxels);
        Ok(())
    }

    /// Adds a patient that was resampled or copied beforehand, perhaps on another thread.
    pub fn add_samples(&mut self, samples: Samples) -> Result<(), Error> {
        let undecided = self.is_empty() && self.grid.is_none();
        self.named(require(
            undecided || (self.outlines.is_empty() && samples.grid == self.grid),
            MIXED,
        ))?;
        let found = samples.dimension();
        let expected = self.samples.first().map_or(found, Samples::dimension);
        self.named(require(
            found == expected,
            Cause::Dimension { found, expected },
        ))?;
        self.grid = samples.grid;
        self.samples.push(samples);
        Ok(())
    }

    fn named<T>(&self, result: Result<T, Error>) -> Result<T, Error> {
        result.map_err(|error| error.of_patient(self.len()))
    }

    /// The number of patients.
    pub fn len(&self) -> usize {
        self.samples.len() + self.outlines.len()
    }

    /// Whether there is no patient.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Each patient's samples. Empty while scans wait for a fit to choose their lattice.
    pub fn samples(&self) -> &[Samples] {
        &self.samples
    }

    /// Every patient as samples, choosing the lattice if that is still open.
    pub(crate) fn resolve(
        &self,
        context: &Context<'_>,
        spacing: Option<f64>,
        alignment: Alignment,
    ) -> Result<Cow<'_, [Samples]>, Error> {
        require(!self.is_empty(), Cause::Data("the cohort has no patients"))?;
        if self.outlines.is_empty() {
            return Ok(Cow::Borrowed(&self.samples));
        }
        let grid = Grid::choose_polled(&self.outlines, spacing, alignment, &|| context.poll())?;
        context.afford(self.resampling_bytes(&grid, context.threads()))?;
        context.report(Stage::Domain, 0.3)?;
        let patients = self.outlines.iter().zip(&self.voxels).enumerate();
        let resampled = context.map(patients, |(patient, (outline, voxels))| {
            resample(outline, voxels, &grid).map_err(|error| error.of_patient(patient))
        });
        resampled.map(Cow::Owned)
    }

    fn resampling_bytes(&self, grid: &Grid, threads: usize) -> f64 {
        let shapes = || self.outlines.iter().map(|outline| &outline.shape);
        let sites: f64 = shapes()
            .map(|shape| {
                let cells_along = libm::cbrt(determinant(shape.steps).abs()) / grid.spacing();
                shape.origin.voxels as f64 * libm::pow(cells_along, grid.dimension() as f64)
            })
            .sum();
        let largest_box = shapes()
            .map(|shape| shape.size.iter().product::<usize>())
            .max()
            .unwrap_or(0);
        32.0 * sites + 8.0 * (largest_box * threads) as f64
    }
}

fn resample(outline: &Outline, voxels: &[f64], grid: &Grid) -> Result<Samples, Error> {
    let mut dense: Vec<f64> = zeros(outline.shape.size.iter().product())?;
    let inside = dense
        .iter_mut()
        .enumerate()
        .filter(|(position, _)| outline.holds(*position));
    inside
        .zip(voxels)
        .for_each(|((_, slot), value)| *slot = *value);
    let voxel = |index| {
        Some(outline.position(index))
            .filter(|&at| outline.holds(at))
            .map(|at| dense[at])
    };
    Samples::from_voxels(&outline.shape, &voxel, grid)
}
