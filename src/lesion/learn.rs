//! From a cohort's moments to a saved model.

use super::basis::{Basis, ranks};
use super::e_step::{EStep, Member};
use super::moments::Moments;
use super::patterns::Patterns;
use super::saved_model::{BLOCK_ENTRIES, Parts};
use super::solve::solve;
use crate::compute::context::{Context, Stage};
use crate::compute::matrix::with_room;
use crate::error::Result;
use crate::estimate::Solver;
use crate::model::container::Writer;
use core::cmp::Ordering;

/// How a model was reached.
pub(crate) struct Learnt {
    /// `-2 log L`, with and without the imaginary patient.
    pub objective: f64,
    pub deviance: f64,
    /// The numbers in the prior.
    pub parameters: usize,
    pub iterations: usize,
    pub converged: bool,
}

/// Writes the model of some patients, who share a window. There must be one at least.
pub(crate) fn learn(
    context: &Context<'_>,
    patients: &[&Moments],
    solver: Solver,
    max_iterations: usize,
    file: &mut Writer,
) -> Result<Learnt> {
    let dimension = if patients.iter().all(|moments| moments.suits(2)) {
        2
    } else {
        3
    };
    let basis = Basis::new(dimension);
    context.afford(bytes(basis, patients.len(), context.threads()))?;
    let mut members = with_room::<Member<'_>>(patients.len())?;
    for (patient, moments) in patients.iter().enumerate() {
        members.push((
            moments
                .record(dimension)
                .map_err(|error| error.of_patient(patient))?,
            patient,
        ));
    }
    // Sums then run in one order, whatever the cohort's.
    members.sort_unstable_by(|(a, _), (b, _)| {
        let mut orders = a.numbers.iter().zip(b.numbers).map(|(a, b)| a.total_cmp(b));
        orders
            .find(|order| order.is_ne())
            .unwrap_or(Ordering::Equal)
    });

    context.report(Stage::Refinement, 0.0)?;
    let mut e_step = EStep::new(context, basis, &members)?;
    let solution = solve(&mut e_step, solver, max_iterations)?;
    context.report(Stage::Features, 0.0)?;
    let patterns = Patterns::of(e_step.weights(&solution.prior)?)?;
    let (window, magnitudes) = (patients[0].window(), magnitudes(&members));
    Parts {
        dimension,
        window,
        patients: patients.len(),
        magnitudes,
        prior: &solution.prior,
        patterns: &patterns,
    }
    .write(file)?;
    Ok(Learnt {
        objective: solution.objective,
        deviance: solution.deviance,
        parameters: BLOCK_ENTRIES + ranks(0) + 1,
        iterations: solution.iterations,
        converged: solution.converged,
    })
}

/// What a fit holds: the E-step, the components, and each patient's weights and features.
fn bytes(basis: Basis, patients: usize, threads: usize) -> f64 {
    let (size, record) = (basis.size(), super::record::Record::len(basis.dimension));
    let numbers = 8 * size * size + threads * super::describe::workspace_len(basis);
    EStep::bytes(basis, patients, threads)
        + 8.0 * (numbers as f64 + patients as f64 * (size + record + 100) as f64)
}

/// The range of the ROIs' root-mean-square intensities, widened to powers of two so that it holds
/// no patient's own figure.
fn magnitudes(members: &[Member<'_>]) -> [f64; 2] {
    let exponents = || {
        members
            .iter()
            .map(|(record, _)| libm::log2(record.head().magnitude()))
    };
    [
        libm::floor(exponents().fold(f64::INFINITY, f64::min)),
        libm::ceil(exponents().fold(f64::NEG_INFINITY, f64::max)),
    ]
    .map(libm::exp2)
}
