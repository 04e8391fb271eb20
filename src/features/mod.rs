//! What a model says about one patient.

mod between;
mod block;
mod caution;
mod extract;
mod lesion;
mod predict;
mod profile;
mod sums;

pub use caution::Caution;
pub use predict::{Prediction, RoiVoxels};
pub use profile::SCALE_PROFILE_SIZES;

use crate::compute::matrix::collect;
use crate::error::Error;
use crate::lesion::LesionFeatures;
use alloc::vec::Vec;

/// One patient's features. `S` is `Vec<f64>`, or `&[f64]` when they lie in a workspace.
#[derive(Clone, Debug, PartialEq)]
pub struct Features<S = Vec<f64>> {
    mean: f64,
    count: usize,
    /// The thetas, their standard errors and their covariance. In the lesion frame, the thetas and
    /// the patient's moments.
    numbers: S,
    scale_profile: Option<[f64; 5]>,
    lesion: Option<(LesionFeatures, LesionPlace)>,
    diagnostics: Diagnostics,
}

/// Where the lesion frame found a lesion. The window is the ball about `centre` whose radius is
/// [`Window::reach`](crate::Window::reach) times `radius`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LesionPlace {
    /// The ROI's centroid, in LPS millimetres.
    pub centre: [f64; 3],
    /// The radius, in millimetres, of the ball that has the ROI's spread.
    pub radius: f64,
}

impl<S: AsRef<[f64]>> Features<S> {
    /// `mu`, the mean intensity over the patient's sites, or in the lesion frame over the ROI's voxels.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The weight on each component.
    pub fn theta(&self) -> &[f64] {
        &self.numbers.as_ref()[..self.count]
    }

    /// The posterior standard deviation of each weight. It assumes independent noise, and is too
    /// small where noise is shared between neighbouring sites. The lesion frame gives none.
    pub fn standard_errors(&self) -> &[f64] {
        self.uncertainty().0
    }

    /// The posterior covariance of the weights: a symmetric matrix, column after column. It is
    /// empty in the lesion frame.
    pub fn covariance(&self) -> &[f64] {
        self.uncertainty().1
    }

    fn uncertainty(&self) -> (&[f64], &[f64]) {
        match self.lesion {
            Some(_) => (&[], &[]),
            None => self.after_thetas().split_at(self.count),
        }
    }

    fn after_thetas(&self) -> &[f64] {
        &self.numbers.as_ref()[self.count..]
    }

    /// The features that only the lesion frame has.
    pub fn lesion(&self) -> Option<&LesionFeatures> {
        self.lesion.as_ref().map(|(features, _)| features)
    }

    /// The lesion's centre and radius, in the lesion frame.
    pub fn place(&self) -> Option<LesionPlace> {
        self.lesion.map(|(_, place)| place)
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
            lesion: self.lesion,
            diagnostics: self.diagnostics,
        }
    }
}

impl Features {
    /// A copy, or an error where `clone` would abort for want of memory.
    pub fn try_clone(&self) -> Result<Self, Error> {
        self.borrowed().into_owned()
    }
}

impl Features<&[f64]> {
    pub(crate) fn into_owned(self) -> Result<Features, Error> {
        let Self {
            mean,
            count,
            numbers,
            scale_profile,
            lesion,
            diagnostics,
        } = self;
        Ok(Features {
            mean,
            count,
            numbers: collect(numbers.iter().copied())?,
            scale_profile,
            lesion,
            diagnostics,
        })
    }
}

/// The trace of one extraction.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnostics {
    /// The lattice sites or points used. In the lesion frame, the same as `voxels`.
    pub sites: usize,
    /// The ROI's voxels, or the points, that have a finite intensity.
    pub voxels: usize,
    /// Those that are NaN, infinite or outside the intensity range.
    pub left_out: usize,
    /// The share of the sites that lie outside the model's domain, where it extrapolates.
    pub outside_share: f64,
    /// In the lesion frame, the share of the window that the image's edge or missing voxels cut
    /// off, by the voxels' weights. With [`Window::Roi`](crate::Window::Roi), the share of the
    /// ROI's voxels that are missing.
    pub cut_share: f64,
    /// In the lesion frame, whether the window takes in surroundings that have been blanked.
    pub blank_surroundings: bool,
    /// The standard deviation of the intensities about their mean. In the lesion frame, this and
    /// the next two are weighted over the window.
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
    /// The mean of the ROI's own voxels, which the mean over a lattice's sites can differ from.
    pub voxel_mean: f64,
    /// The share of the ROI's voxels that fall between the lattice's sites and reach no feature. It
    /// is estimated from a sample of them.
    pub lost_share: f64,
    /// The [parts](crate::Vitals::parts) of the mask.
    pub parts: usize,
    cautions: caution::Cautions<6>,
}

impl Diagnostics {
    /// Reasons to doubt this patient's data, or that the model suits them.
    pub fn cautions(&self) -> impl Iterator<Item = Caution> + use<> {
        self.cautions.into_iter().flatten()
    }
}
