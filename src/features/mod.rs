//! What a model says about one patient.

mod extract;
mod predict;
mod profile;
mod sums;

pub use predict::{Prediction, RoiVoxels};
pub use profile::SCALE_PROFILE_SIZES;

use crate::compute::matrix::collect;
use crate::error::Error;
use alloc::vec::Vec;
use core::fmt;

/// A patient with more of their sites outside the domain gets a [`Caution`].
const MUCH_OUTSIDE: f64 = 0.2;

/// One patient's features. `S` is `Vec<f64>`, or `&[f64]` when they lie in a workspace.
#[derive(Clone, Debug, PartialEq)]
pub struct Features<S = Vec<f64>> {
    mean: f64,
    count: usize,
    /// The thetas, their standard errors and their covariance.
    numbers: S,
    scale_profile: Option<[f64; 5]>,
    diagnostics: Diagnostics,
}

impl<S: AsRef<[f64]>> Features<S> {
    /// `mu`, the mean intensity over the patient's sites.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The weight on each component.
    pub fn theta(&self) -> &[f64] {
        &self.numbers.as_ref()[..self.count]
    }

    /// The posterior standard deviation of each weight. It assumes independent noise, and is too
    /// small where noise is shared between neighbouring sites.
    pub fn standard_errors(&self) -> &[f64] {
        &self.numbers.as_ref()[self.count..2 * self.count]
    }

    /// The posterior covariance of the weights: a symmetric matrix, column after column.
    pub fn covariance(&self) -> &[f64] {
        &self.numbers.as_ref()[2 * self.count..]
    }

    /// For each of [`SCALE_PROFILE_SIZES`], the log of the root-mean-square residual after this
    /// patient alone is fitted with that many basis functions, if the model was made to give it.
    pub fn scale_profile(&self) -> Option<[f64; 5]> {
        self.scale_profile
    }

    /// What the features were made from, and how well the model suits this patient.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    pub(crate) fn borrowed(&self) -> Features<&[f64]> {
        Features {
            mean: self.mean,
            count: self.count,
            numbers: self.numbers.as_ref(),
            scale_profile: self.scale_profile,
            diagnostics: self.diagnostics,
        }
    }
}

impl Features<&[f64]> {
    fn into_owned(self) -> Result<Features, Error> {
        let Self {
            mean,
            count,
            numbers,
            scale_profile,
            diagnostics,
        } = self;
        Ok(Features {
            mean,
            count,
            numbers: collect(numbers.iter().copied())?,
            scale_profile,
            diagnostics,
        })
    }
}

/// The trace of one extraction.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnostics {
    /// The lattice sites or points used.
    pub sites: usize,
    /// The ROI's voxels, or the points, that have a finite intensity.
    pub voxels: usize,
    /// Those that are NaN or infinite.
    pub left_out: usize,
    /// The share of the sites that lie outside the model's domain, where it extrapolates.
    pub outside_share: f64,
    /// The standard deviation of the intensities about their mean.
    pub standard_deviation: f64,
    /// The root-mean-square difference between the intensities and the predicted image.
    pub residual: f64,
    /// The share of the patient's variance that the predicted image explains; 0 if there is none.
    pub r_squared: f64,
    /// Whether the intensities are over ten times larger or smaller than any in the cohort.
    pub unfamiliar_scale: bool,
    /// A hash of the ROI's intensities and their places in it. Storage order, file format and
    /// voxels outside the ROI do not affect it.
    pub data_hash: u64,
    /// The model's hash.
    pub model_hash: u64,
}

impl Diagnostics {
    /// Reasons to doubt that the model suits this patient.
    pub fn cautions(&self) -> impl Iterator<Item = Caution> + use<> {
        let outside = (self.outside_share > MUCH_OUTSIDE)
            .then_some(Caution::OutsideDomain(self.outside_share));
        outside
            .into_iter()
            .chain(self.unfamiliar_scale.then_some(Caution::UnfamiliarScale))
    }
}

/// A way in which a patient is far from what the model saw. `Display` gives a sentence.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Caution {
    /// This share of the sites, over a fifth, lies outside the domain.
    OutsideDomain(f64),
    /// The intensities seem to have another unit.
    UnfamiliarScale,
}

impl Caution {
    /// A fixed name for the kind of caution.
    pub fn name(&self) -> &'static str {
        match self {
            Self::OutsideDomain(_) => "outside_domain",
            Self::UnfamiliarScale => "unfamiliar_scale",
        }
    }
}

impl fmt::Display for Caution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OutsideDomain(share) => {
                write!(f, "{}% of the ROI lies outside the model's domain, where the components are extrapolated; check the mask, and treat these thetas with care", (100.0 * share + 0.5) as u32)
            }
            Self::UnfamiliarScale => f.write_str("the intensities are on another scale than the cohort's (Bq/mL against SUV, say); check their unit"),
        }
    }
}
