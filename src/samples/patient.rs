//! One patient, in any of the forms that the library takes.

use crate::compute::matrix::reserve;
use crate::error::{Cause, Error, require};
use crate::geometry::{Point, padded};
use crate::image::{Grid, Intensities, Origin, Roi, Scan, Shape, check_intensity, hash_sample};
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
    pub(crate) origin: Origin,
}

impl Samples {
    /// Aligns a scan's ROI and resamples it on `grid`.
    pub fn from_scan(scan: &Scan<'_>, grid: &Grid) -> Result<Self, Error> {
        let roi = Roi::find(scan)?;
        Self::from_voxels(&roi.shape, &roi, grid)
    }

    pub(super) fn from_voxels(
        shape: &Shape,
        voxels: &impl Intensities,
        grid: &Grid,
    ) -> Result<Self, Error> {
        let mut samples = Self::empty(grid.dimension(), Some(*grid), shape.origin);
        let mut room = Ok(());
        grid.resample(shape, voxels, &mut |cell, value| {
            room = room.and_then(|()| samples.push(grid.position(cell), value))
        })?;
        room.and(grid.check_sites(samples.values.len()))?;
        Ok(samples.trimmed())
    }

    /// Copies the points that have a finite value.
    pub fn from_points(points: &Points<'_>) -> Result<Self, Error> {
        let mut samples = Self::empty(points.dimension, None, Source::Points(*points).origin());
        points
            .usable()
            .try_for_each(|(point, value)| samples.push(point, value))?;
        Ok(samples.trimmed())
    }

    pub(crate) fn empty(dimension: usize, grid: Option<Grid>, origin: Origin) -> Self {
        Self {
            dimension,
            coordinates: Vec::new(),
            values: Vec::new(),
            grid,
            origin,
        }
    }

    fn push(&mut self, point: Point, value: f64) -> Result<(), Error> {
        reserve(&mut self.coordinates, self.dimension)?;
        reserve(&mut self.values, 1)?;
        self.coordinates.extend_from_slice(&point[..self.dimension]);
        self.values.push(value);
        Ok(())
    }

    fn trimmed(mut self) -> Self {
        self.coordinates.shrink_to_fit();
        self.values.shrink_to_fit();
        self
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
        let (source, found) = match patient {
            Patient::Scan(scan) => {
                let grid = grid.ok_or(NO_LATTICE)?;
                (Self::Roi(Roi::find(scan)?, grid), dimension)
            }
            Patient::Moments(_) => return Err(NEEDS_VOXELS.into()),
            Patient::Points(points) => (Self::Points(*points), points.dimension),
            Patient::Samples(samples) => {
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

    pub fn origin(&self) -> Origin {
        match self {
            Self::Roi(roi, _) => roi.shape.origin,
            Self::Samples(samples) => samples.origin,
            Self::Points(points) => {
                let add = |(count, hash): (usize, u64), (point, value)| {
                    (count + 1, hash.wrapping_add(hash_sample(point, value)))
                };
                let (voxels, hash) = points.usable().fold((0, 0), add);
                Origin {
                    voxels,
                    left_out: points.values.len() - voxels,
                    hash,
                }
            }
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
                return grid.check_sites(sites);
            }
        };
        points
            .usable()
            .for_each(|(point, value)| visit(point, value));
        Ok(())
    }
}
