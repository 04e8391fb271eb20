//! Choosing the basis size.

pub(crate) mod aic;
pub(crate) mod cross_validation;
pub(crate) mod folds;
pub(crate) mod search;
pub(crate) mod sizes;

pub use aic::Candidate;
pub use cross_validation::Validation;
pub use sizes::Search;

/// What decides between basis sizes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selection {
    /// The lowest AIC.
    #[default]
    Aic,
    /// The best prediction of hidden blocks in the ROIs of held-out patients, over five folds.
    CrossValidation,
}
