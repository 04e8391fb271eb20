//! All that is kept of a patient in one dimension, as one run of numbers.

use super::basis::{monomials, runs};
use super::blank::surroundings;
use super::polynomials::DEGREE;
use super::spread::Spread;
use super::sums::Sums;
use super::window::{Placed, Window};
use crate::error::{Cause, Result, require};
use crate::geometry::{Point, combine};
use crate::image::Roi;

/// The cap on `n`. It stands for correlated noise: finer voxels of one scan add no evidence.
const MOST_OBSERVATIONS: f64 = 1000.0;
const HEAD: usize = 15;

/// The numbers of a record that are no moments.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Head {
    /// Of the ROI's voxels.
    pub mean: f64,
    pub deviation: f64,
    pub log_volume: f64,
    pub elongation: f64,
    pub compactness: f64,
    /// In LPS millimetres.
    pub centre: Point,
    /// `rho`
    pub radius: f64,
    /// The weighted mean and standard deviation that turn the window's intensities into `z`.
    pub level: f64,
    pub unit: f64,
    /// `n`
    pub count: f64,
    pub cut_share: f64,
    pub blank: bool,
    /// A value of padding that the window holds outside the ROI.
    pub padding: Option<f64>,
}

impl Head {
    /// The root-mean-square intensity of the ROI.
    pub fn magnitude(&self) -> f64 {
        libm::hypot(self.mean, self.deviation)
    }
}

/// The head, `<x>` for the monomials up to degree 16, and `<z x>` for those up to degree 8.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Record<'a> {
    pub dimension: usize,
    pub numbers: &'a [f64],
}

impl<'a> Record<'a> {
    pub const fn len(dimension: usize) -> usize {
        HEAD + monomials(dimension, 2 * DEGREE) + monomials(dimension, DEGREE)
    }

    /// Sums over the window's voxels.
    pub(super) fn measure(
        placed: &Placed<'_>,
        roi: &Roi<'_>,
        spread: &Spread,
        numbers: &'a mut [f64],
        workspace: &mut [f64],
    ) -> Result<Self> {
        let (dimension, shape, ellipsoid) = (placed.dimension, &roi.shape, &placed.ellipsoid);
        let sums = Sums::of(placed, spread.mean, 1.0 / spread.deviation, workspace);
        let weight = sums.plain[0];
        let (mean, square) = (sums.crossed[0] / weight, sums.squares / weight);
        require(
            sums.squares.is_finite(),
            Cause::Data("an intensity near the ROI is too large to compute with"),
        )?;
        require(
            square - mean * mean > 1e-10 * square,
            Cause::Data(
                "the window about the ROI's centre has one intensity or none; check whether the mask has parts that lie far apart",
            ),
        )?;
        let deviation = libm::sqrt(square - mean * mean);
        let cut_share = match placed.window {
            Window::Around => {
                1.0 - (weight / sums.all_weights) * placed.share_in_bounds(sums.all_weights)
            }
            Window::Roi => {
                shape.origin.left_out as f64 / (shape.origin.left_out + shape.origin.voxels) as f64
            }
        };
        let (blank, padding) = match placed.window {
            Window::Around => surroundings(placed),
            Window::Roi => (false, None),
        };
        let [x, y, z] = combine(shape.corner, &shape.steps, shape.centroid);
        let head: [f64; HEAD] = [
            spread.mean,
            spread.deviation,
            ellipsoid.log_volume,
            ellipsoid.elongation,
            ellipsoid.compactness,
            x,
            y,
            z,
            ellipsoid.radius,
            spread.mean + mean * spread.deviation,
            deviation * spread.deviation,
            weight.min(MOST_OBSERVATIONS),
            // The two sums of weights are rounded differently.
            if cut_share > 1e-12 { cut_share } else { 0.0 },
            f64::from(blank),
            padding.unwrap_or(0.0),
        ];
        let (per_weight, per_unit) = (1.0 / weight, 1.0 / (weight * deviation));
        numbers[..HEAD].copy_from_slice(&head);
        let mut at = HEAD;
        let mut write = |degree: usize, moment: &dyn Fn(usize) -> f64| {
            runs(dimension, degree).for_each(|run| {
                for key in run {
                    (numbers[at], at) = (moment(key), at + 1);
                }
            });
        };
        write(2 * DEGREE, &|key| sums.plain[key] * per_weight);
        write(DEGREE, &|key| {
            (sums.crossed[key] - mean * sums.plain[key]) * per_unit
        });
        let record = Self { dimension, numbers };
        require(
            record.is_sound(),
            Cause::Data(
                "the ROI or its voxels are too extreme in shape to compute with; check the image's geometry",
            ),
        )?;
        Ok(record)
    }

    pub fn head(&self) -> Head {
        let [
            mean,
            deviation,
            log_volume,
            elongation,
            compactness,
            x,
            y,
            z,
            radius,
            level,
            unit,
            count,
            cut_share,
            blank,
            padding,
        ]: [f64; HEAD] = core::array::from_fn(|at| self.numbers[at]);
        Head {
            mean,
            deviation,
            log_volume,
            elongation,
            compactness,
            centre: [x, y, z],
            radius,
            level,
            unit,
            count,
            cut_share,
            blank: blank != 0.0,
            padding: (padding != 0.0).then_some(padding),
        }
    }

    /// Whether every number lies in its range.
    pub(super) fn is_sound(&self) -> bool {
        let (head, (front, moments)) = (self.head(), self.numbers.split_at(HEAD));
        front.iter().all(|x| x.abs() < 1e300)
            && moments
                .iter()
                .fold(true, |sound, x| sound & (x.abs() <= 1.001))
            && [head.deviation, head.radius, head.unit, head.count]
                .iter()
                .all(|&x| x > 0.0)
            && head.count <= MOST_OBSERVATIONS
            && (0.0..=1.0).contains(&head.cut_share)
    }

    /// Writes `<x>` into a cube, by key.
    pub(super) fn unpack_plain(&self, cube: &mut [f64]) {
        self.unpack(HEAD, 2 * DEGREE, cube);
    }

    /// Writes `<z x>` into a cube, by key.
    pub(super) fn unpack_crossed(&self, cube: &mut [f64]) {
        self.unpack(HEAD + monomials(self.dimension, 2 * DEGREE), DEGREE, cube);
    }

    fn unpack(&self, mut at: usize, degree: usize, cube: &mut [f64]) {
        runs(self.dimension, degree).for_each(|run| {
            let len = run.len();
            cube[run].copy_from_slice(&self.numbers[at..at + len]);
            at += len;
        });
    }
}
