//! The list of settings. A new one needs an entry here and its field in [`Options`].
//!
//! [`Options`]: crate::Options

use super::SettingGroup::{Files, Images, Model, Output, Resources, Tables, Voxels};
use super::field::{Access, Field, bytes, choices, field};
use super::{Setting, SettingGroup, SettingKind, Value};
use crate::Frame::{self, Lesion, World};
use crate::{Alignment, Decimal, Parts, Search, Selection, Solver, Window};
use alloc::{string::String, vec::Vec};

choices!(Alignment { Centroid => "centroid", None => "none" });
choices!(Decimal { Point => "point", Comma => "comma" });
choices!(Frame { World => "world", Lesion => "lesion" });
choices!(Parts { All => "all", Largest => "largest" });
choices!(Search { Grid => "grid", All => "all" });
choices!(Selection { Aic => "aic", CrossValidation => "cv" });
choices!(Solver { Accelerated => "accelerated", Em => "em" });
choices!(Window { Around => "around", Roi => "roi" });

pub(super) static SETTINGS: &[Setting] = &[
    entry(Images, "frame", field!(frame: Frame)).says(
        "FRAME",
        "Learn patterns in millimetres, for images that share a coordinate system, or with every \
         lesion scaled to one ball, for tumours of any size and place",
    ),
    entry(Images, "window", field!(window: Window)).says(
        "WHICH",
        "Describe the lesion with its surroundings, or its ROI alone, for images that are blank \
         outside the mask",
    ).only(Lesion),
    entry(Model, "basis_size", field!(basis_sizes: Vec<usize>))
        .says("K[,K...]", "The basis sizes to try")
        .unset("found by `search`").only(World),
    entry(
        Model,
        "max_basis_size",
        field!(max_basis_size: Option<usize>),
    )
    .says("K", "The largest basis size to search")
    .unset("min(1000, 10 sqrt(n), n - 1) for n sites").only(World),
    entry(Model, "search", field!(search: Search)).says(
        "HOW",
        "Try a coarse grid of sizes, refined around its best point, or all sizes",
    ).only(World),
    entry(Model, "select", field!(selection: Selection))
        .says("HOW", "Choose the basis size by AIC or by cross-validation").only(World),
    entry(Model, "max_components", field!(max_components: usize))
        .says("R", "The most components to keep").only(World),
    entry(Model, "outside_weight", OUTSIDE_WEIGHT).says(
        "EPS[,EPS...]",
        "The weight with which sites outside a ROI count as lying at its mean; 0 is the paper's \
         estimator, and `select = \"cv\"` chooses from a list",
    ).only(World),
    entry(Model, "scale_profile", field!(scale_profile: bool)).says(
        "",
        "Add the features scale_1 to scale_256, which ignore orientation",
    ).only(World),
    entry(Model, "solver", field!(solver: Solver))
        .says("HOW", "Accelerated EM, or plain EM, which is far slower"),
    entry(Model, "max_iterations", field!(max_iterations: usize))
        .says("STEPS", "The most steps in one run of the solver"),
    entry(
        Model,
        "control_points",
        field!(control_points: Option<usize>),
    )
    .says(
        "COUNT",
        "Let this many control points stand in for the sites",
    )
    .unset("only for very large domains").only(World),
    entry(Images, "spacing", field!(spacing: Option<f64>))
        .says("MM", "The spacing of the shared lattice, in millimetres")
        .unset("the median voxel, coarsened to at most 30,000 sites").only(World),
    entry(Images, "align", field!(alignment: Alignment)).says(
        "HOW",
        "Move each ROI's centroid to the origin, or leave registered images in place",
    ).only(World),
    entry(Voxels, "parts", field!(cleaning.parts: Option<Parts>))
        .says("WHICH", "Take all parts of a mask as the ROI, or only the largest")
        .unset("all, or what the model has"),
    entry(Voxels, "intensity_range", field!(cleaning.intensity_range: Option<[f64; 2]>))
        .says("LOW,HIGH", "Treat voxels outside this range as missing, as for padding; -inf,inf is no range")
        .unset("none, or what the model has"),
    entry(Files, "label", field!(reading.label: Option<String>)).says(
        "LABEL",
        "The label value or the name of the ROI, for rows that have no Label; 2+4 is a union",
    ),
    entry(
        Files,
        "mask_threshold",
        field!(reading.mask_threshold: Option<f64>),
    )
    .says(
        "VALUE",
        "Take a probability map's voxels at or above this value as the ROI",
    ),
    entry(Files, "resample_mask", field!(reading.resample_mask: bool)).says(
        "",
        "Resample a mask that lies on another grid than its image",
    ),
    entry(Files, "stored_values", field!(reading.stored_values: bool)).says(
        "",
        "Keep the values of a DICOM PET scan in its own unit, and do not convert to SUV",
    ),
    entry(Tables, "encoding", field!(reading.encoding: Option<String>)).says(
        "NAME",
        "The code page of a table that is not Unicode, such as windows-1250 or shift_jis",
    ),
    entry(Tables, "decimal", field!(reading.decimal: Option<Decimal>))
        .says(
            "MARK",
            "The decimal mark of a table; the other mark may then group thousands",
        )
        .unset("detected"),
    entry(Output, "standard_errors", field!(standard_errors: bool)).says(
        "",
        "Add each theta's standard error, as the columns diagnostics_se_theta_1...",
    ).only(World),
    entry(Resources, "threads", field!(threads: usize))
        .says("T", "The number of threads")
        .unset("one for each core"),
    entry(Resources, "memory_limit", MEMORY_LIMIT)
        .says(
            "SIZE",
            "Refuse a fit that would need more memory than this, such as 4G",
        )
        .unset("what is available, for a fit from files on Linux; else no limit")
        .also("memory_budget"),
];

/// One weight, or the candidates for it.
const OUTSIDE_WEIGHT: Access = Access {
    kind: SettingKind::Numbers,
    get: |options| match options.outside_weight_candidates.as_slice() {
        [] => options.outside_weight.into(),
        candidates => candidates.into(),
    },
    set: |options, value| {
        let mut weights = Vec::<f64>::parse(value)?;
        if weights.len() == 1 {
            options.outside_weight = weights.remove(0);
        }
        options.outside_weight_candidates = weights;
        Some(())
    },
    differs: |first, second| {
        first.outside_weight != second.outside_weight
            || first.outside_weight_candidates != second.outside_weight_candidates
    },
};

const MEMORY_LIMIT: Access = Access {
    kind: SettingKind::Bytes,
    get: |options| options.memory_budget.value(),
    set: |options, value| bytes(value).map(|new| options.memory_budget = new),
    differs: |first, second| first.memory_budget != second.memory_budget,
};

const fn entry(group: SettingGroup, name: &'static str, access: Access) -> Setting {
    Setting {
        name,
        alias: None,
        group,
        placeholder: "",
        help: "",
        unset: None,
        frame: None,
        access,
    }
}

impl Setting {
    const fn says(mut self, placeholder: &'static str, help: &'static str) -> Self {
        (self.placeholder, self.help) = (placeholder, help);
        self
    }

    /// What the default means, where its value does not say so.
    const fn unset(mut self, meaning: &'static str) -> Self {
        self.unset = Some(meaning);
        self
    }

    const fn only(mut self, frame: Frame) -> Self {
        self.frame = Some(frame);
        self
    }

    const fn also(mut self, alias: &'static str) -> Self {
        self.alias = Some(alias);
        self
    }
}
