//! The simulated cohorts of Tzeng et al. (arXiv:1907.11767).

use super::draw::Draw;
use crate::compute::matrix::{Matrix, collect};
use crate::compute::vector::dot;
use crate::error::{Cause, Error, require};
use crate::samples::Points;
use alloc::vec::Vec;

/// The least and the greatest share of the pixels that a ROI leaves out.
const LEFT_OUT: [f64; 2] = [0.25, 0.6];
/// The harmonics in a ROI's outline. The coefficients of the `m`th are within `WOBBLE / m`, so
/// that the radius stays positive.
const HARMONICS: usize = 4;
const WOBBLE: f64 = 0.3;

/// One cell of the simulation study.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Design {
    /// `L`, from 2 to 10: the unit square has `2^L` pixels a side.
    pub resolution: usize,
    /// `N`, from 1 to 100,000.
    pub patients: usize,
    /// `p`, from 0 to 17: the number of patterns in the signal.
    pub complexity: usize,
    /// The weights' variance is within 0.5 of this, which is from 0.5 to a million.
    pub tau: f64,
}

impl Design {
    /// Fails if a value is out of its range.
    pub fn new(
        resolution: usize,
        patients: usize,
        complexity: usize,
        tau: f64,
    ) -> Result<Self, Error> {
        let design = Self {
            resolution,
            patients,
            complexity,
            tau,
        };
        design.check().map(|()| design)
    }

    fn check(&self) -> Result<(), Error> {
        let check = |holds, text| require(holds, Cause::Argument(text));
        check(
            (2..=10).contains(&self.resolution),
            "the resolution must be from 2 to 10",
        )?;
        check(
            (1..=100_000).contains(&self.patients),
            "there must be 1 to 100,000 patients",
        )?;
        check(self.complexity <= 17, "the complexity must be from 0 to 17")?;
        check(
            (0.5..=1e6).contains(&self.tau),
            "tau must be from 0.5 to a million",
        )
    }

    /// The centres of all pixels, as `x, y` in lexicographic order.
    pub fn pixels(&self) -> Result<Vec<f64>, Error> {
        self.check()?;
        let side = 1usize << self.resolution;
        let index = |at: usize| {
            if at.is_multiple_of(2) {
                at / 2 / side
            } else {
                at / 2 % side
            }
        };
        collect((0..2 * side * side).map(|at| (index(at) as f64 + 0.5) / side as f64))
    }
}

/// A population whose images are `sum_k w_k cos |s - c_k|` plus noise of variance 1, each seen
/// through a ROI of its own. A design and a seed give the same patients on every machine.
///
/// ```
/// use spadec::validation::{Design, Simulation};
///
/// let design = Design::new(4, 30, 3, 2.0)?;
/// let simulation = Simulation::new(design, 1)?;
/// let mut cohort = spadec::Cohort::new();
/// for index in 0..design.patients {
///     cohort.add_points(&simulation.patient(index)?.points()?)?;
/// }
/// let mut options = spadec::Options::default();
/// options.max_basis_size = Some(20);
/// let fit = spadec::fit(&cohort, &options)?;
/// assert!((fit.chosen.noise_variance - 1.0).abs() < 0.1);
/// # Ok::<(), spadec::Error>(())
/// ```
pub struct Simulation {
    key: [u64; 5],
    centres: Vec<[f64; 2]>,
    variances: Vec<f64>,
    pub(super) pixels: Vec<f64>,
    /// Patterns x pixels.
    pub(super) patterns: Matrix,
}

/// One patient of a [`Simulation`], with the truth.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SimulatedPatient {
    /// The ROI's pixels, as `x, y`.
    pub coordinates: Vec<f64>,
    /// The intensity at each.
    pub values: Vec<f64>,
    /// The intensity without the noise.
    pub signal: Vec<f64>,
    /// `w_k`
    pub weights: Vec<f64>,
}

impl SimulatedPatient {
    /// What a fit may see.
    pub fn points(&self) -> Result<Points<'_>, Error> {
        Points::new(2, &self.coordinates, &self.values)
    }
}

impl Simulation {
    /// Draws the centres, without replacement from the paper's 17, and the weights' variances.
    pub fn new(design: Design, seed: u64) -> Result<Self, Error> {
        let pixels = design.pixels()?;
        let Design {
            resolution,
            patients,
            complexity,
            tau,
        } = design;
        let key = [
            seed,
            resolution as u64,
            patients as u64,
            complexity as u64,
            tau.to_bits(),
        ];
        let mut draw = Draw::keyed(&key);
        let grid = (0..16u8).map(|at| [1 + at / 4, 1 + at % 4].map(|i| f64::from(i) / 5.0));
        let mut left: Vec<[f64; 2]> = grid.chain([[0.5, 0.5]]).collect();
        let centres: Vec<_> = (0..complexity)
            .map(|_| left.swap_remove(draw.below(left.len())))
            .collect();
        let variances = (0..complexity)
            .map(|_| tau + draw.uniform(-0.5, 0.5))
            .collect();
        let patterns = Matrix::from_fn(complexity, pixels.len() / 2, |k, pixel| {
            let [x, y] = [0, 1].map(|a| pixels[2 * pixel + a] - centres[k][a]);
            libm::cos(libm::sqrt(x * x + y * y))
        })?;
        Ok(Self {
            key,
            centres,
            variances,
            pixels,
            patterns,
        })
    }

    /// `c_k`
    pub fn centres(&self) -> &[[f64; 2]] {
        &self.centres
    }

    /// The variance of each `w_k`.
    pub fn variances(&self) -> &[f64] {
        &self.variances
    }

    /// Indices from the design's `N` on give further patients of the same population.
    pub fn patient(&self, index: usize) -> Result<SimulatedPatient, Error> {
        let mut draw = Draw::keyed(&[&self.key[..], &[index as u64]].concat());
        let roi = self.roi(&mut draw)?;
        let weights: Vec<f64> = self
            .variances
            .iter()
            .map(|&variance| libm::sqrt(variance) * draw.normal())
            .collect();
        let signal = collect(
            roi.iter()
                .map(|&pixel| dot(self.patterns.col(pixel), &weights)),
        )?;
        Ok(SimulatedPatient {
            coordinates: collect(
                (0..2 * roi.len()).map(|at| self.pixels[2 * roi[at / 2] + at % 2]),
            )?,
            values: collect(signal.iter().map(|signal| signal + draw.normal()))?,
            signal,
            weights,
        })
    }

    /// A blob with a wavy outline, grown from a point anywhere in the square until it holds the
    /// number of pixels that was drawn.
    fn roi(&self, draw: &mut Draw) -> Result<Vec<usize>, Error> {
        let pixels = self.pixels.as_chunks::<2>().0;
        let [least, most] = LEFT_OUT.map(|share| share * pixels.len() as f64);
        let (least, most) = (libm::ceil(least) as usize, most as usize);
        let kept = pixels.len() - least - draw.below(most - least + 1);
        let middle = [(); 2].map(|()| draw.uniform(0.0, 1.0));
        let waves: [[f64; 2]; HARMONICS] = core::array::from_fn(|m| {
            [(); 2].map(|()| draw.uniform(-WOBBLE, WOBBLE) / (m + 1) as f64)
        });
        let reaches = collect(pixels.iter().map(|pixel| {
            let [x, y] = [0, 1].map(|a| pixel[a] - middle[a]);
            let distance = libm::sqrt(x * x + y * y).max(f64::MIN_POSITIVE);
            let (turn, mut phase, mut radius) = ([x / distance, y / distance], [1.0, 0.0], 1.0);
            for [a, b] in waves {
                let [cos, sin] = phase;
                phase = [cos * turn[0] - sin * turn[1], sin * turn[0] + cos * turn[1]];
                radius += a * phase[0] + b * phase[1];
            }
            distance / radius
        }))?;
        let mut ranked = collect(reaches.iter().copied())?;
        let edge = *ranked.select_nth_unstable_by(kept - 1, f64::total_cmp).1;
        let mut roi = collect(0..pixels.len())?;
        roi.retain(|&pixel| reaches[pixel] <= edge);
        Ok(roi)
    }
}

impl core::fmt::Debug for Simulation {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Simulation")
            .field("centres", &self.centres)
            .field("variances", &self.variances)
            .finish_non_exhaustive()
    }
}
