//! One patient, in any of the forms that the library takes.

use crate::compute::matrix::{collect, reserve};
use crate::error::{Cause, Error, require};
use crate::geometry::{Point, padded};
use crate::image::{
    Grid, Intensities, Loss, Roi, Scan, Shape, Tally, Vitals, check_intensity, hash_sample,
};
use crate::lesion::Moments;
use alloc::vec::Vec;

pub(crate) const NO_LATTICE: Cause =
    Cause::Data("the model was fitted to points and has no lattice to resample an image on");
pub(crate) const NEEDS_IMAGES: Cause = Cause::Data(
    "`frame = \"lesion\"` takes images with masks, and no points or resampled images; for those, fit with `frame = \"world\"`",
);
pub(super) const NEEDS_VOXELS: Cause = Cause::Data(
    "a patient's moments serve only `frame = \"lesion\"`; for the world frame, give the image and its mask",
);

pub(crate) fn check_coordinates(dimension: usize, coordinates: &[f64]) -> Result<(), Error> {
    require(
        (1..=3).contains(&dimension),
        Cause::Argument("points have 1, 2 or 3 coordinates"),
    )?;
    let whole = coordinates.len().is_multiple_of(dimension);
    require(
        whole,
        Cause::Argument("the number of coordinates is no multiple of the dimension"),
    )?;
    require(
        coordinates.iter().all(|x| x.abs() <= 1e50),
        Cause::Data("a coordinate is NaN, infinite or beyond 1e50 in size"),
    )
}

/// Borrowed intensities at points that are already aligned with the other patients'.
///
/// Values that are NaN or infinite are left out and counted. A point given twice counts as two
/// measurements.
#[derive(Clone, Copy, Debug)]
pub struct Points<'a> {
    dimension: usize,
    coordinates: &'a [f64],
    values: &'a [f64],
}

impl<'a> Points<'a> {
    /// `coordinates` holds one point after another, each of `dimension` (1 to 3) numbers.
    pub fn new(dimension: usize, coordinates: &'a [f64], values: &'a [f64]) -> Result<Self, Error> {
        check_coordinates(dimension, coordinates)?;
        require(
            coordinates.len() / dimension == values.len(),
            Cause::Argument("the numbers of points and of values differ"),
        )?;
        let usable = || values.iter().filter(|value| value.is_finite());
        usable().try_for_each(|&value| check_intensity(value))?;
        let (sites, needed) = (usable().count(), 2);
        require(sites >= needed, Cause::TinyRoi { sites, needed })?;
        Ok(Self {
            dimension,
            coordinates,
            values,
        })
    }

    /// Their plain facts.
    pub fn vitals(&self) -> Vitals {
        let (mut tally, mut hash) = (Tally::new(), 0u64);
        for (point, value) in self.usable() {
            tally.add(value);
            hash = hash.wrapping_add(hash_sample(point, value));
        }
        let vitals = Vitals::of_intensities(&tally, self.values.len() - tally.count, hash);
        // Points come from no scanner's field of view.
        Vitals {
            padding: None,
            ..vitals
        }
    }

    fn usable(&self) -> impl Iterator<Item = (Point, f64)> {
        let points = self.coordinates.chunks_exact(self.dimension).map(padded);
        points
            .zip(self.values.iter().copied())
            .filter(|(_, value)| value.is_finite())
    }
}

/// A patient's intensities at aligned points, owned: a resampled scan, or a copy of [`Points`].
#[derive(Clone, Debug)]
pub struct Samples {
    dimension: usize,
    coordinates: Vec<f64>,
    values: Vec<f64>,
    pub(crate) grid: Option<Grid>,
    pub(crate) origin: Vitals,
    loss: Loss,
    /// The mean variance of the voxels under a site's tent.
    tent_variance: f64,
}

impl Samples {
    /// Aligns a scan's ROI and resamples it on `grid`.
    pub fn from_scan(scan: &Scan<'_>, grid: &Grid) -> Result<Self, Error> {
        let mut mask = Vec::new();
        let roi = Roi::examine(scan, &mut mask)?;
        Self::from_voxels(&roi.shape, &roi, grid)
    }

    pub(super) fn from_voxels(
        shape: &Shape,
        voxels: &impl Intensities,
        grid: &Grid,
    ) -> Result<Self, Error> {
        let mut samples = Self::empty(grid.dimension(), Some(*grid), shape.origin);
        let mut room = Ok(());
        grid.resample_with_variance(shape, voxels, &mut |cell, value, variance| {
            samples.tent_variance += variance;
            room = room.and_then(|()| samples.push(grid.position(cell), value))
        })?;
        room?;
        samples.loss = grid.loss(shape, voxels, samples.values.len())?;
        samples.tent_variance /= samples.values.len() as f64;
        samples.trimmed()
    }

    /// Copies the points that have a finite value.
    pub fn from_points(points: &Points<'_>) -> Result<Self, Error> {
        let mut samples = Self::empty(points.dimension, None, points.vitals());
        points
            .usable()
            .try_for_each(|(point, value)| samples.push(point, value))?;
        samples.trimmed()
    }

    pub(crate) fn empty(dimension: usize, grid: Option<Grid>, origin: Vitals) -> Self {
        Self {
            dimension,
            coordinates: Vec::new(),
            values: Vec::new(),
            grid,
            origin,
            loss: Loss::default(),
            tent_variance: 0.0,
        }
    }

    fn push(&mut self, point: Point, value: f64) -> Result<(), Error> {
        reserve(&mut self.coordinates, self.dimension)?;
        reserve(&mut self.values, 1)?;
        self.coordinates.extend_from_slice(&point[..self.dimension]);
        self.values.push(value);
        Ok(())
    }

    /// `shrink_to_fit` would abort if it were refused.
    fn trimmed(self) -> Result<Self, Error> {
        self.try_clone()
    }

    /// A copy, or an error where `clone` would abort for want of memory.
    pub fn try_clone(&self) -> Result<Self, Error> {
        Ok(Self {
            coordinates: collect(self.coordinates.iter().copied())?,
            values: collect(self.values.iter().copied())?,
            ..*self
        })
    }

    /// The plain facts of the voxels or points that they were made from.
    pub fn vitals(&self) -> &Vitals {
        &self.origin
    }

    /// Coordinates per point.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The points, one after another, in the model's coordinates.
    pub fn coordinates(&self) -> &[f64] {
        &self.coordinates
    }

    /// The intensity at each point.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    fn as_points(&self) -> Points<'_> {
        Points {
            dimension: self.dimension,
            coordinates: &self.coordinates,
            values: &self.values,
        }
    }
}

/// Anything that features can be extracted from. References to its forms convert into it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Patient<'a> {
    /// An image with a mask, which the model aligns and resamples.
    Scan(&'a Scan<'a>),
    /// Points in the model's coordinates.
    Points(&'a Points<'a>),
    /// Samples in the model's coordinates.
    Samples(&'a Samples),
    /// A scan's moments, for a model of the lesion frame.
    Moments(&'a Moments),
}

impl<'a> From<&'a Scan<'a>> for Patient<'a> {
    fn from(scan: &'a Scan<'a>) -> Self {
        Self::Scan(scan)
    }
}

impl<'a> From<&'a Points<'a>> for Patient<'a> {
    fn from(points: &'a Points<'a>) -> Self {
        Self::Points(points)
    }
}

impl<'a> From<&'a Samples> for Patient<'a> {
    fn from(samples: &'a Samples) -> Self {
        Self::Samples(samples)
    }
}

impl<'a> From<&'a Moments> for Patient<'a> {
    fn from(moments: &'a Moments) -> Self {
        Self::Moments(moments)
    }
}

/// A patient whose scan, if it is one, has had its ROI found.
#[allow(clippy::large_enum_variant)] // A box would need the heap.
pub(crate) enum Ready<'a> {
    Roi(Roi<'a>),
    Points(&'a Points<'a>),
    Samples(&'a Samples),
    Moments(&'a Moments),
}

impl<'a> Ready<'a> {
    pub fn new(
        patient: Patient<'a>,
        find: impl FnOnce(&Scan<'a>) -> Result<Roi<'a>, Error>,
    ) -> Result<Self, Error> {
        Ok(match patient {
            Patient::Scan(scan) => Self::Roi(find(scan)?),
            Patient::Points(points) => Self::Points(points),
            Patient::Samples(samples) => Self::Samples(samples),
            Patient::Moments(moments) => Self::Moments(moments),
        })
    }
}

/// A patient's samples as a stream that can be replayed without storing it.
#[allow(clippy::large_enum_variant)] // A box would need the heap.
pub(crate) enum Source<'a> {
    Roi(Roi<'a>, Grid),
    Points(Points<'a>),
    Samples(&'a Samples),
}

impl<'a> Source<'a> {
    /// Checks that the patient suits a model of this dimension and grid.
    pub fn new(patient: Patient<'a>, dimension: usize, grid: Option<Grid>) -> Result<Self, Error> {
        Self::of(Ready::new(patient, Roi::find)?, dimension, grid)
    }

    pub fn of(patient: Ready<'a>, dimension: usize, grid: Option<Grid>) -> Result<Self, Error> {
        let (source, found) = match patient {
            Ready::Roi(roi) => (Self::Roi(roi, grid.ok_or(NO_LATTICE)?), dimension),
            Ready::Moments(_) => return Err(NEEDS_VOXELS.into()),
            Ready::Points(points) => (Self::Points(*points), points.dimension),
            Ready::Samples(samples) => {
                let alike = samples.grid.is_none() || grid.is_none() || samples.grid == grid;
                require(
                    alike,
                    Cause::Data("the samples were made on another lattice than the model's"),
                )?;
                (Self::Samples(samples), samples.dimension)
            }
        };
        require(
            found == dimension,
            Cause::Dimension {
                found,
                expected: dimension,
            },
        )?;
        Ok(source)
    }

    pub fn origin(&self) -> Vitals {
        match self {
            Self::Roi(roi, _) => roi.shape.origin,
            Self::Samples(samples) => samples.origin,
            Self::Points(points) => points.vitals(),
        }
    }

    pub fn loss(&self, sites: usize) -> Result<Loss, Error> {
        match self {
            Self::Roi(roi, grid) => grid.loss(&roi.shape, roi, sites),
            Self::Samples(samples) => Ok(samples.loss),
            Self::Points(_) => Ok(Loss::default()),
        }
    }

    /// What resampling has smoothed away: the mean variance of the voxels under a site's tent.
    pub fn tent_variance(&self) -> Result<f64, Error> {
        match self {
            Self::Roi(roi, grid) => {
                let (mut sum, mut sites) = (0.0, 0.0);
                grid.resample_with_variance(&roi.shape, roi, &mut |_, _, variance| {
                    (sum, sites) = (sum + variance, sites + 1.0);
                })?;
                Ok(sum / sites)
            }
            Self::Samples(samples) => Ok(samples.tent_variance),
            Self::Points(_) => Ok(0.0),
        }
    }

    pub fn each(&self, visit: &mut dyn FnMut(Point, f64)) -> Result<(), Error> {
        let points = match self {
            Self::Points(points) => *points,
            Self::Samples(samples) => samples.as_points(),
            Self::Roi(roi, grid) => {
                let mut sites = 0;
                grid.resample(&roi.shape, roi, &mut |cell, value| {
                    sites += 1;
                    visit(grid.position(cell), value);
                })?;
                // With too few sites, this says why.
                return match sites < grid.dimension() + 2 {
                    true => self.loss(sites).map(drop),
                    false => Ok(()),
                };
            }
        };
        points
            .usable()
            .for_each(|(point, value)| visit(point, value));
        Ok(())
    }
}
