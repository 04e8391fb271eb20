//! What a fit returns.

use super::Warning;
use crate::features::Features;
use crate::model::Model;
use crate::selection::{Candidate, Validation};
use alloc::vec::Vec;

/// A model, the cohort's features, and how the model was chosen.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// All that new patients need.
    pub model: Model,
    /// One for each patient, in the cohort's order.
    pub features: Vec<Features>,
    /// The chosen basis size's entry in `path`.
    pub chosen: Candidate,
    /// Every basis size tried, ascending.
    pub path: Vec<Candidate>,
    /// The scores of cross-validation, by outside weight and then size. Empty under AIC.
    pub validation: Vec<Validation>,
    /// How many patients have each of the model's [sites](crate::ModelView::sites).
    pub coverage: Vec<u32>,
    /// The share of the variance within patients, pooled, that the predicted images explain.
    pub variance_explained: f64,
    /// What to know about the fit.
    pub warnings: Vec<Warning>,
}
