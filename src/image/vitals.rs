//! The plain facts of a patient's voxels or points, which need no model.

use super::cleaning::Cleaning;
use super::tally::Tally;
use crate::compute::random::mix;
use crate::error::{Cause, Error, require};
use crate::geometry::Point;

/// The plain facts of a ROI, as it was before any resampling. Points have no geometry: their
/// centroid, volume, voxel size and parts are 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Vitals {
    /// The ROI's voxels, or the points, that have an intensity. The next six are about these.
    pub voxels: usize,
    /// The mean intensity.
    pub mean: f64,
    /// The standard deviation of the intensities, with the count as its divisor.
    pub standard_deviation: f64,
    /// The lowest intensity.
    pub minimum: f64,
    /// The highest intensity.
    pub maximum: f64,
    /// The mean of the voxels' centres, in LPS millimetres.
    pub centroid: [f64; 3],
    /// In mm^3, or for an image of one plane the area in mm^2.
    pub volume: f64,
    /// Those whose intensity is NaN, infinite or outside the intensity range.
    pub left_out: usize,
    /// A voxel's edges in millimetres, along the axes nearest to x, y and z. The edge across an
    /// image of one plane is 0.
    pub voxel_size: [f64; 3],
    /// The parts of the mask as it was given, or 0 if a workspace was too small to count them.
    pub parts: usize,
    /// If the ROI lies in one slice, its volume over its area; else 0.
    pub(crate) thickness: f64,
    /// The voxels of the three largest parts.
    pub(crate) part_sizes: [usize; 3],
    /// Whether the ROI has other parts that are large or far enough to matter.
    pub(crate) has_strays: bool,
    /// Whether the ROI holds every corner of the image, and yet not all of it.
    pub(crate) is_inverted: bool,
    /// The value that looks like padding, and its voxels.
    pub(crate) padding: Option<(f64, usize)>,
    pub(crate) cleaning: Cleaning,
    /// The sum of [`hash_sample`] over the voxels or points, so their order does not matter.
    pub(crate) hash: u64,
}

impl Vitals {
    /// The numbers of [`Self::numbers`].
    pub(crate) const LEN: usize = 25;

    pub(crate) fn of_intensities(tally: &Tally, left_out: usize, hash: u64) -> Self {
        let ([mean, standard_deviation], [minimum, maximum]) =
            (tally.moments_without(0.0, 0), tally.range());
        Self {
            voxels: tally.count,
            mean,
            standard_deviation,
            minimum,
            maximum,
            left_out,
            padding: tally.padding(),
            hash,
            ..Self::default()
        }
    }

    /// The root-mean-square intensity.
    pub(crate) fn magnitude(&self) -> f64 {
        libm::hypot(self.mean, self.standard_deviation)
    }

    /// The volume, or in a cohort of `flat` ROIs the area.
    pub(crate) fn size(&self, flat: bool) -> f64 {
        self.volume / if flat { self.thickness } else { 1.0 }
    }

    /// The edge of the cube, or the square, that has a voxel's size.
    pub(crate) fn voxel_width(&self, flat: bool) -> f64 {
        let cell = self.size(flat) / self.voxels as f64;
        match flat || self.voxel_size.contains(&0.0) {
            true => libm::sqrt(cell),
            false => libm::cbrt(cell),
        }
    }

    /// All but the hash, for a file.
    pub(crate) fn numbers(&self) -> [f64; Self::LEN] {
        let (padding, padded) = self.padding.unwrap_or_default();
        let counts = [self.voxels, self.left_out, self.parts, padded];
        let counts = counts
            .into_iter()
            .chain(self.part_sizes)
            .map(|it| it as f64);
        let mut all = counts
            .chain([self.has_strays, self.is_inverted].map(f64::from))
            .chain([
                self.mean,
                self.standard_deviation,
                self.minimum,
                self.maximum,
            ])
            .chain([self.volume, padding, self.thickness])
            .chain(
                [self.centroid, self.voxel_size, self.cleaning.numbers()]
                    .into_iter()
                    .flatten(),
            );
        core::array::from_fn(|_| all.next().unwrap_or(0.0))
    }

    pub(crate) fn from_numbers(numbers: [f64; Self::LEN], hash: u64) -> Option<Self> {
        let count = |at: usize| numbers[at] as usize;
        let triple = |at: usize| [numbers[at], numbers[at + 1], numbers[at + 2]];
        let vitals = Self {
            voxels: count(0),
            left_out: count(1),
            parts: count(2),
            padding: (count(3) > 0).then_some((numbers[14], count(3))),
            part_sizes: [4, 5, 6].map(count),
            has_strays: count(7) == 1,
            is_inverted: count(8) == 1,
            mean: numbers[9],
            standard_deviation: numbers[10],
            minimum: numbers[11],
            maximum: numbers[12],
            volume: numbers[13],
            thickness: numbers[15],
            centroid: triple(16),
            voxel_size: triple(19),
            cleaning: Cleaning::from_numbers(triple(22))?,
            hash,
        };
        // No volume has more voxels, so sums of counts over a cohort cannot overflow.
        let is_counted = numbers[..7].iter().all(|&it| it <= (1u64 << 34) as f64);
        let is_finite = numbers.iter().all(|it| it.is_finite());
        (is_counted && is_finite && vitals.numbers() == numbers).then_some(vitals)
    }
}

#[inline]
pub(crate) fn hash_sample(point: Point, value: f64) -> u64 {
    // Adding 0 turns -0 into 0. What a row of voxels shares comes first.
    [point[2], point[1], point[0], value]
        .into_iter()
        .fold(0, |hash, x| mix(hash ^ (x + 0.0).to_bits()))
}

pub(crate) fn check_intensity(value: f64) -> Result<(), Error> {
    require(
        value.abs() <= 1e100,
        Cause::Data("an intensity is beyond 1e100 in size"),
    )
}
