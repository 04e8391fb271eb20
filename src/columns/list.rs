//! The list of columns. A new one needs an entry here and its value in [`Features`].

use super::Cell::{self, Count, Hash, Number};
use super::Role::{self, Diagnostic, Feature, StandardError};
use crate::features::{Features, SCALE_PROFILE_SIZES};
use crate::fit::Frame;
use crate::model::ModelView;

/// One column, or several that differ in a number at the end of the name.
pub(super) struct Family {
    pub stem: &'static str,
    pub role: Role,
    pub meaning: &'static str,
    pub members: Members,
    pub given: fn(&ModelView<'_>) -> bool,
    pub cell: Read,
}

/// A member's entry, counting members from 0.
type Read = fn(&Features<&[f64]>, usize) -> Option<Cell>;

pub(super) enum Members {
    One,
    Numbered(fn(&ModelView<'_>) -> usize),
    Labelled(&'static [usize]),
}

pub(super) static FAMILIES: &[Family] = &[
    entry(Feature, "mean", |it, _| Some(Number(it.mean()))).means("The mean intensity of the ROI"),
    entry(Feature, "log_sd", |it, _| Some(Number(it.lesion()?.log_sd)))
    .means("The log of the standard deviation of the ROI's intensities")
    .only(in_lesion_frame),
    entry(Feature, "log_volume", |it, _| Some(Number(it.lesion()?.log_volume)))
    .means("The log of the ROI's volume in cubic millimetres, or in 2-D of its area")
    .only(in_lesion_frame),
    entry(Feature, "elongation", |it, _| Some(Number(it.lesion()?.elongation)))
    .means("The log of the lesion's longest axis over its shortest; 0 for a ball")
    .only(in_lesion_frame),
    entry(Feature, "compactness", |it, _| Some(Number(it.lesion()?.compactness)))
    .means("The log of the ROI's volume over its ellipsoid's; below 0 if it is irregular or hollow")
    .only(in_lesion_frame),
    entry(Feature, "radial_", |it, k| Some(Number(it.lesion()?.radial[k])))
    .means("How intensity changes from the centre out: 1 is core against edge, 2 and 3 are finer rings")
.with(Members::Numbered(|_| 3))
    .only(in_lesion_frame),
    entry(Feature, "angular_", |it, k| Some(Number(it.lesion()?.angular[k])))
    .means("How much intensity varies with direction, from one-sided (1) to fine lobes (4)")
.with(Members::Numbered(|_| 4))
    .only(in_lesion_frame),
    entry(Feature, "fine", |it, _| Some(Number(it.lesion()?.fine)))
    .means("The strength of the texture and noise that are too fine for the smooth patterns")
    .only(in_lesion_frame),
    entry(Feature, "theta_", |it, h| {
        it.theta().get(h).copied().map(Number)
    })
    .means("The patient's weight on this component")
    .with(Members::Numbered(|model| model.components())),
    entry(Feature, "scale_", |it, k| {
        Some(Number(it.scale_profile()?[k]))
    })
    .means("The log of the residual after the patient alone is fitted with this many functions")
    .with(Members::Labelled(&SCALE_PROFILE_SIZES))
    .only(|model| model.has_scale_profile()),
    entry(Diagnostic, "diagnostics_sites", |it, _| {
        Some(Count(it.diagnostics().sites))
    })
    .means("The lattice sites or the points that were used").only(in_world_frame),
    entry(Diagnostic, "diagnostics_voxels", |it, _| {
        Some(Count(it.diagnostics().voxels))
    })
    .means("The ROI's voxels, or the points, that have an intensity"),
    entry(Diagnostic, "diagnostics_left_out", |it, _| {
        Some(Count(it.diagnostics().left_out))
    })
    .means("The ROI's voxels, or the points, whose intensity is missing"),
    entry(Diagnostic, "diagnostics_outside_share", |it, _| {
        Some(Number(it.diagnostics().outside_share))
    })
    .means("The share of the sites that lie outside the model's domain").only(in_world_frame),
    entry(Diagnostic, "diagnostics_cut_share", |it, _| Some(Number(it.diagnostics().cut_share)))
    .means("The share of the window that the image's edge or missing voxels cut off").only(in_lesion_frame),
    entry(Diagnostic, "diagnostics_r_squared", |it, _| {
        Some(Number(it.diagnostics().r_squared))
    })
    .means("The share of the patient's variance that the predicted image explains"),
    entry(Diagnostic, "diagnostics_roi_hash", |it, _| {
        Some(Hash(it.diagnostics().data_hash))
    })
    .means("A hash of the ROI's intensities, which file format and storage order do not change"),
    entry(Diagnostic, "diagnostics_model_hash", |it, _| {
        Some(Hash(it.diagnostics().model_hash))
    })
    .means("The hash that identifies the model"),
    entry(StandardError, "diagnostics_se_theta_", |it, h| {
        it.standard_errors().get(h).copied().map(Number)
    })
    .means("The standard error of this theta, which is too small where noise is correlated")
    .with(Members::Numbered(|model| model.components())).only(in_world_frame),
    entry(Diagnostic, "diagnostics_voxel_mean", |it, _| Some(Number(it.diagnostics().voxel_mean)))
        .means("The mean of the ROI's own voxels, before resampling")
        .only(|model| model.grid().is_some()),
    entry(Diagnostic, "diagnostics_lost_share", |it, _| Some(Number(it.diagnostics().lost_share)))
        .means("The share of the ROI's voxels that fall between the lattice's sites")
        .only(|model| model.grid().is_some()),
    entry(Diagnostic, "diagnostics_parts", |it, _| Some(Count(it.diagnostics().parts)))
        .means("The separate parts of the mask")
        .only(|model| model.takes_images()),
];

fn in_world_frame(model: &ModelView<'_>) -> bool {
    model.frame() == Frame::World
}

fn in_lesion_frame(model: &ModelView<'_>) -> bool {
    model.frame() == Frame::Lesion
}

const fn entry(role: Role, stem: &'static str, cell: Read) -> Family {
    Family {
        stem,
        role,
        meaning: "",
        members: Members::One,
        given: |_| true,
        cell,
    }
}

impl Family {
    const fn means(self, meaning: &'static str) -> Self {
        Self { meaning, ..self }
    }

    const fn with(self, members: Members) -> Self {
        Self { members, ..self }
    }

    const fn only(self, given: fn(&ModelView<'_>) -> bool) -> Self {
        Self { given, ..self }
    }
}
