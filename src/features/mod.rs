//! What a model says about one patient.

mod extract;
mod lesion;
mod predict;
mod profile;
mod sums;

pub use predict::{Prediction, RoiVoxels};
pub use profile::SCALE_PROFILE_SIZES;

use crate::compute::matrix::collect;
use crate::error::Error;
use crate::lesion::LesionFeatures;
use alloc::vec::Vec;
use core::fmt;

/// A patient with more of their sites outside the domain gets a [`Caution`].
const MUCH_OUTSIDE: f64 = 0.2;
/// So does one with more of their window cut off. An edge through the lesion's centre cuts off half.
const MUCH_CUT: f64 = 1.0 / 3.0;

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
    /// Those that are NaN or infinite.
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
}

impl Diagnostics {
    /// Reasons to doubt that the model suits this patient.
    pub fn cautions(&self) -> impl Iterator<Item = Caution> + use<> {
        let outside = (self.outside_share > MUCH_OUTSIDE)
            .then_some(Caution::OutsideDomain(self.outside_share));
        let window = match self.blank_surroundings {
            true => Some(Caution::BlankSurroundings),
            false => (self.cut_share > MUCH_CUT).then_some(Caution::WindowCut(self.cut_share)),
        };
        [
            outside,
            self.unfamiliar_scale.then_some(Caution::UnfamiliarScale),
            window,
        ]
        .into_iter()
        .flatten()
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
    /// The image's edge or missing voxels cut off this share of the window, which is over a third.
    WindowCut(f64),
    /// The image is blank outside its mask, and the window takes that in.
    BlankSurroundings,
}

impl Caution {
    /// A fixed name for the kind of caution.
    pub fn name(&self) -> &'static str {
        match self {
            Self::OutsideDomain(_) => "outside_domain",
            Self::UnfamiliarScale => "unfamiliar_scale",
            Self::WindowCut(_) => "window_cut",
            Self::BlankSurroundings => "blank_surroundings",
        }
    }
}

impl fmt::Display for Caution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OutsideDomain(share) => {
                write!(f, "{}% of the ROI lies outside the model's domain, where the components are extrapolated; check the mask, and treat these thetas with care", (100.0 * share + 0.5) as u32)
            }
            Self::WindowCut(share) => {
                write!(f, "{}% of the window about the lesion is cut off by the image's edge or by missing voxels, so the features describe only the remainder; give an image with more of the surroundings, or fit with `window = \"roi\"`", (100.0 * share + 0.5) as u32)
            }
            Self::BlankSurroundings => f.write_str("the image is blank outside its mask, so the features describe the outline more than the lesion; give the whole image, or fit with `window = \"roi\"`"),
            Self::UnfamiliarScale => f.write_str("the intensities are on another scale than the cohort's (Bq/mL against SUV, say); check their unit"),
        }
    }
}
