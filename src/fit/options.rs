//! The settings of a fit.

use super::{Frame, Reading};
use crate::compute::matrix::collect;
use crate::error::{Cause, Error, require};
use crate::estimate::Solver;
use crate::image::{Alignment, Cleaning, check_spacing};
use crate::lesion::Window;
use crate::model::format::MOST_FUNCTIONS;
use crate::selection::{Search, Selection};
use alloc::vec::Vec;

/// The settings of a fit. Start from [`Options::default`] and change fields, or
/// [set them by name](Options::set).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The coordinates in which patterns are learnt. A setting that means nothing in the chosen
    /// frame must keep its default.
    pub frame: Frame,
    /// The voxels that the lesion frame describes.
    pub window: Window,
    /// The basis sizes `K` to try, in any order. If empty, the default, `search` chooses them.
    pub basis_sizes: Vec<usize>,
    /// The largest `K` that `search` tries. Default: `min(1000, 10 sqrt(n), n - 1)` for `n` sites.
    pub max_basis_size: Option<usize>,
    /// How sizes are searched when none are given.
    pub search: Search,
    /// What decides between sizes.
    pub selection: Selection,
    /// The cap on the rank of the covariance, from 1 to 4096. Default: 64.
    pub max_components: usize,
    /// The weight, from 0 to below 1, with which sites outside a patient's ROI count as lying at
    /// that patient's mean. 0 is the paper's estimator. Default: 0.01.
    pub outside_weight: f64,
    /// If not empty, cross-validation chooses the outside weight among these instead.
    pub outside_weight_candidates: Vec<f64>,
    /// The solver.
    pub solver: Solver,
    /// The most steps in one run of the solver. Default: 10,000.
    pub max_iterations: usize,
    /// The lattice spacing for scans, in millimetres. Default: see [`Grid::choose`](crate::Grid::choose).
    pub spacing: Option<f64>,
    /// How scans are laid over each other.
    pub alignment: Alignment,
    /// Control points to stand in for the sites, or one more than the largest `K` if that is more.
    /// As many as there are sites asks for the exact basis. Default: none, unless there are over
    /// 10,000 scattered sites, or `n K` is over 80 million on a lattice.
    pub control_points: Option<usize>,
    /// Whether the model also gives a [scale profile](crate::Features::scale_profile).
    pub scale_profile: bool,
    /// Threads to use, the caller's included; 0, the default, is one per core. They end before the
    /// call returns, and their number changes no bit of the result. Without `std` there is one.
    pub threads: usize,
    /// Work that would need more bytes than this, beside the cohort itself, is refused before its
    /// long part starts. Default: no limit.
    pub memory_budget: Option<usize>,
    /// Whether a table of features has the columns of standard errors.
    pub standard_errors: bool,
    /// Which voxels of a scan count. The model remembers this. A [`Cohort`](crate::Cohort) applies it
    /// if it was made [for these options](crate::Cohort::for_options).
    pub cleaning: Cleaning,
    /// How files are read.
    pub reading: Reading,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            frame: Frame::default(),
            window: Window::default(),
            basis_sizes: Vec::new(),
            max_basis_size: None,
            search: Search::default(),
            selection: Selection::default(),
            max_components: 64,
            outside_weight: 0.01,
            outside_weight_candidates: Vec::new(),
            solver: Solver::default(),
            max_iterations: 10_000,
            spacing: None,
            alignment: Alignment::default(),
            control_points: None,
            scale_profile: false,
            threads: 0,
            memory_budget: None,
            standard_errors: false,
            cleaning: Cleaning::default(),
            reading: Reading::default(),
        }
    }
}

impl Options {
    /// A copy, or an error where `clone` would abort for want of memory for the lists of numbers.
    pub fn try_clone(&self) -> Result<Self, Error> {
        Ok(Self {
            basis_sizes: collect(self.basis_sizes.iter().copied())?,
            outside_weight_candidates: collect(self.outside_weight_candidates.iter().copied())?,
            reading: self.reading.clone(),
            ..*self
        })
    }

    /// Finds settings that no cohort could make right. A fit does this first.
    pub fn check(&self) -> Result<(), Error> {
        if let Some(setting) = self
            .changed()
            .find(|setting| !setting.applies_to(self.frame))
        {
            let (setting, frame) = (setting.name(), self.frame.name());
            return Err(Cause::OtherFrame { setting, frame }.into());
        }
        let check = |holds, text| require(holds, Cause::Argument(text));
        check(
            self.outside_weight_candidates.is_empty()
                || self.selection == Selection::CrossValidation,
            "only cross-validation can choose among outside weights, so a list for `outside_weight` needs `select = \"cv\"` (and a decimal mark is a point)",
        )?;
        let mut weights = self
            .outside_weight_candidates
            .iter()
            .chain([&self.outside_weight]);
        check(
            weights.all(|weight| (0.0..1.0).contains(weight)),
            "the outside weight must be at least 0 and less than 1",
        )?;
        check(
            self.basis_sizes
                .iter()
                .chain(&self.max_basis_size)
                .all(|&size| size >= 2),
            "a basis size must be at least 2",
        )?;
        check(
            self.basis_sizes
                .iter()
                .all(|&size| self.max_basis_size.is_none_or(|most| size <= most)),
            "a given basis size is above the given largest basis size",
        )?;
        check(
            (1..=MOST_FUNCTIONS).contains(&self.max_components),
            "the cap on components must be from 1 to 4096",
        )?;
        check(
            self.max_iterations > 0,
            "the limit on iterations must be at least 1",
        )?;
        check(
            self.control_points.is_none_or(|count| count >= 16),
            "there must be at least 16 control points",
        )?;
        self.cleaning.check()?;
        self.spacing.map_or(Ok(()), check_spacing)
    }
}
