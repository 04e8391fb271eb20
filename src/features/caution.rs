//! Reasons to doubt one patient, in words.

use crate::image::{Grid, Loss, Outline, Vitals};
use crate::lesion::{Head, Moments};
use crate::samples::Norms;
use crate::{Error, error::Rounded};
use core::fmt;

/// A patient with more of their sites outside the domain gets a [`Caution`].
const MUCH_OUTSIDE: f64 = 0.2;
/// So does one with more of their window cut off. An edge through the lesion's centre cuts off half.
const MUCH_CUT: f64 = 1.0 / 3.0;

/// A reason to doubt a patient's data, or that the model suits them. `Display` gives a sentence.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Caution {
    /// This share of the sites, over a fifth, lies outside the domain.
    OutsideDomain(f64),
    /// The intensities seem to have another unit than any of the cohort's.
    UnfamiliarScale,
    /// The image's edge or missing voxels cut off this share of the window, which is over a third.
    WindowCut(f64),
    /// The image is blank outside its mask, and the window takes that in.
    BlankSurroundings,
    /// The intensities are this many times the cohort's median.
    OddScale(f64),
    /// The ROI's volume is this many times the cohort's median.
    OddSize(f64),
    /// The voxels are this many times as wide as the cohort's median.
    OddVoxelSize(f64),
    /// This value looks like padding, and so many of the ROI's voxels have it.
    Padding(f64, usize),
    /// The window about the ROI holds this padding value.
    PaddingNearby(f64),
    /// The mask has so many parts, and the three largest have these voxels.
    SeveralParts(usize, [usize; 3]),
    /// The ROI holds every corner of the image, and yet not all of it.
    InvertedMask,
    /// This share of the ROI falls between the sites, and this spacing would keep it.
    LostParts(f64, f64),
}

/// At most one of each kind, in the order in which to say them.
pub(crate) type Cautions<const N: usize> = [Option<Caution>; N];

pub(super) fn of_domain(outside_share: f64) -> Option<Caution> {
    (outside_share > MUCH_OUTSIDE).then_some(Caution::OutsideDomain(outside_share))
}

pub(super) fn of_loss(loss: Loss) -> Option<Caution> {
    Some(Caution::LostParts(loss.share, loss.remedy?))
}

/// Padding that is in the ROI too has been named already.
pub(super) fn of_window(head: &Head, vitals: &Vitals) -> Cautions<2> {
    let cut = (head.cut_share > MUCH_CUT).then_some(Caution::WindowCut(head.cut_share));
    let padding = head
        .padding
        .filter(|_| vitals.padding.is_none() && !head.blank);
    let blank = head.blank.then_some(Caution::BlankSurroundings);
    [padding.map(Caution::PaddingNearby), blank.or(cut)]
}

/// One mistake gets one caution: wrong voxels also change the volume, and padding the scale.
pub(super) fn of_vitals(vitals: &Vitals, norms: &Norms, unfamiliar: bool) -> Cautions<4> {
    let [scale, size, voxel_size] = norms.oddities(vitals);
    let inverted = vitals.is_inverted.then_some(Caution::InvertedMask);
    let padding = vitals
        .padding
        .map(|(value, count)| Caution::Padding(value, count));
    let scale = scale.filter(|_| padding.or(inverted).is_none());
    let geometry = voxel_size.map(Caution::OddVoxelSize).or(inverted);
    [
        padding,
        (unfamiliar.then_some(Caution::UnfamiliarScale)).or(scale.map(Caution::OddScale)),
        geometry.or(size.map(Caution::OddSize)),
        (vitals.has_strays).then_some(Caution::SeveralParts(vitals.parts, vitals.part_sizes)),
    ]
}

impl Vitals {
    /// What is doubtful about the patient, alone or among a cohort with these norms. An extraction
    /// gives these too.
    pub fn cautions(&self, norms: &Norms) -> impl Iterator<Item = Caution> + use<> {
        of_vitals(self, norms, false).into_iter().flatten()
    }
}

impl Moments {
    /// What is doubtful about the window, in 2-D if the moments suit that and `flat` asks for it.
    /// An extraction gives these too.
    pub fn cautions(&self, flat: bool) -> impl Iterator<Item = Caution> + use<> {
        let dimension = if (flat && self.suits(2)) || !self.suits(3) {
            2
        } else {
            3
        };
        let of_record = |head: Head| of_window(&head, self.vitals());
        let head = self.record(dimension).ok().map(|record| record.head());
        head.map(of_record).into_iter().flatten().flatten()
    }
}

impl Grid {
    /// As [`Self::check`], and also the share of the ROI that falls between the sites, with a caution
    /// if that is large. An extraction gives the same.
    pub fn examine(&self, outline: &Outline) -> Result<(usize, f64, Option<Caution>), Error> {
        let (sites, loss) = self.sites_and_loss(outline)?;
        Ok((sites, loss.share, of_loss(loss)))
    }
}

impl Caution {
    /// A fixed name for the kind of caution.
    pub fn name(&self) -> &'static str {
        match self {
            Self::OutsideDomain(_) => "outside_domain",
            Self::UnfamiliarScale => "unfamiliar_scale",
            Self::WindowCut(_) => "window_cut",
            Self::BlankSurroundings => "blank_surroundings",
            Self::OddScale(_) => "odd_scale",
            Self::OddSize(_) => "odd_size",
            Self::OddVoxelSize(_) => "odd_voxel_size",
            Self::Padding(..) | Self::PaddingNearby(_) => "padding",
            Self::SeveralParts(..) => "several_parts",
            Self::InvertedMask => "inverted_mask",
            Self::LostParts(..) => "lost_parts",
        }
    }
}

/// "12 times" or "1/12 of".
struct Times(f64);

impl fmt::Display for Times {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 >= 1.0 {
            write!(f, "{} times", Rounded(self.0, 2))
        } else {
            write!(f, "1/{} of", Rounded(1.0 / self.0, 2))
        }
    }
}

impl fmt::Display for Caution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let percent = |share: f64| (100.0 * share + 0.5) as u32;
        match *self {
            Self::OutsideDomain(share) => write!(f, "{}% of the ROI lies outside the model's domain, where the components are extrapolated; check the mask, and treat these thetas with care", percent(share)),
            Self::UnfamiliarScale => f.write_str("the intensities are on another scale than the cohort's (Bq/mL against SUV, say); check their unit"),
            Self::WindowCut(share) => write!(f, "{}% of the window about the lesion is cut off by the image's edge or by missing voxels, so the features describe only the remainder; give an image with more of the surroundings, or fit with `window = \"roi\"`", percent(share)),
            Self::BlankSurroundings => f.write_str("the image is blank outside its mask, so the features describe the outline more than the lesion; give the whole image, or fit with `window = \"roi\"`"),
            Self::OddScale(ratio) => write!(f, "the intensity scale is {} the cohort's median, so the image may have another unit (Bq/mL against SUV, say) or lack its rescaling; convert it, or leave the patient out", Times(ratio)),
            Self::OddSize(ratio) => write!(f, "the ROI's size is {} the cohort's median volume, so the mask may be another structure, or only a piece of the lesion; look at it on its image, and check its label", Times(ratio)),
            Self::OddVoxelSize(ratio) => write!(f, "the voxel size is {} the cohort's median, so the header may have a wrong spacing or unit of length, which distorts this lesion and can coarsen everybody's lattice; correct the header, or leave the patient out", Times(ratio)),
            Self::Padding(value, count) => write!(f, "the ROI holds the value {} in {count} of its voxels, far from all its others, which is probably padding from outside the field of view; give an `intensity_range` that leaves it out, or trim the mask", Rounded(value, 6)),
            Self::PaddingNearby(value) => write!(f, "the window about the lesion holds the value {}, which is probably padding from outside the field of view; give an `intensity_range` that leaves it out", Rounded(value, 6)),
            Self::SeveralParts(parts, [first, second, third]) => {
                write!(f, "the mask has {parts} separate parts, of {first}")?;
                match parts {
                    0..=2 => write!(f, " and {second}"),
                    3 => write!(f, ", {second} and {third}"),
                    _ => write!(f, ", {second}, {third} and fewer"),
                }?;
                f.write_str(" voxels, which are taken as one lesion and move its centre; give `parts = \"largest\"` to drop specks, or give each lesion its own label and row")
            }
            Self::InvertedMask => f.write_str("the ROI is most of the image's size and holds all its corners, so the mask may be inverted; look at it on its image, and check its label"),
            Self::LostParts(share, spacing) => write!(f, "{}% of the ROI is too thin for the lattice and is lost between its sites, so the features describe only the remainder; fit with `spacing = {}` to keep it, or with `frame = \"lesion\"`", percent(share), Rounded(spacing, 3)),
        }
    }
}
