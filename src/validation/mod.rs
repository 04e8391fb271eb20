//! Evidence for trusting features: simulated cohorts with a known truth, perturbed patients, and
//! measures of agreement.

mod agreement;
mod ball;
mod comparison;
mod draw;
mod patch;
mod perturbation;
mod recovery;
mod simulation;

pub use agreement::{BAND_EDGES, band_shares, chance_band_shares, concordance, correlation};
pub use comparison::{Comparison, compare};
pub use perturbation::{Perturbation, Perturbed};
pub use recovery::Recovery;
pub use simulation::{Design, SimulatedPatient, Simulation};
