//! The cohort's sums under a prior, and the priors that they suggest next.

use super::basis::{Basis, ORDERS, ranks};
use super::block::{Block, Column};
use super::posterior::{self, Posterior};
use super::prior::{LEAST_NOISE, Prepared, Prior};
use super::record::Record;
use crate::compute::cholesky;
use crate::compute::context::Context;
use crate::compute::matrix::{Matrix, collect, view};
use crate::compute::multiply::add_gram;
use crate::error::{Cause, Result};
use alloc::vec::Vec;
use core::array::from_fn;
use core::f64::consts::TAU;

/// Patients whose sums are grouped, whatever the number of threads.
const BATCH: usize = 4;
/// Keeps the step of the mean finite in a direction of which no patient says anything.
const LEAST_DETERMINED: f64 = 1e-6;

/// A patient's record, and their place in the caller's cohort.
pub(super) type Member<'a> = (Record<'a>, usize);

pub(super) struct EStep<'a> {
    pub context: &'a Context<'a>,
    pub basis: Basis,
    pub members: &'a [Member<'a>],
    /// Of `D D'`, by which the monomials' precision exceeds the functions'.
    log_det_change: f64,
    prepared: Matrix,
    workspaces: Vec<Matrix>,
}

/// Sums over patients, and for the blocks also over the harmonics of an order.
#[derive(Clone, Copy)]
pub(super) struct Totals {
    /// Of `w - m` where `l = 0`.
    shift: Column,
    /// Of `(w - m)(w - m)'`.
    scatter: [Block; ORDERS],
    /// Of `Q`.
    covariance: [Block; ORDERS],
    patients: f64,
    /// Of `n`.
    pub count: f64,
    /// Of `n e`.
    residual: f64,
    determined: f64,
    /// `-2 log L`
    pub deviance: f64,
    /// The same with the imaginary patient. EM never raises it.
    pub objective: f64,
}

impl<'a> EStep<'a> {
    pub fn bytes(basis: Basis, patients: usize, threads: usize) -> f64 {
        let numbers = Prior::prepared_len(basis) + threads * posterior::workspace_len(basis);
        8.0 * numbers as f64 + (patients.div_ceil(BATCH) * size_of::<Result<Totals>>()) as f64
    }

    pub fn new(context: &'a Context<'a>, basis: Basis, members: &'a [Member<'a>]) -> Result<Self> {
        Ok(Self {
            context,
            basis,
            members,
            log_det_change: log_det_change(basis)?,
            prepared: Matrix::zeros(Prior::prepared_len(basis), 1)?,
            workspaces: context.per_thread(|| Matrix::zeros(posterior::workspace_len(basis), 1))?,
        })
    }

    pub fn totals(&mut self, prior: &Prior) -> Result<Totals> {
        let (basis, mut all) = (self.basis, Totals::zero());
        let mut batches = collect(self.members.chunks(BATCH).map(|_| Ok(all)))?;
        let prepared = prior.prepare(basis, self.prepared.data_mut());
        self.context.each_polled(
            &mut self.workspaces,
            batches.iter_mut().zip(self.members.chunks(BATCH)),
            |workspace, (totals, members)| {
                *totals = Totals::of(&prepared, members, workspace.data_mut());
            },
        )?;
        for batch in batches {
            all.add(&batch?);
        }
        for (order, precision) in prior.precision.iter().enumerate() {
            let log_det = -precision.map(libm::log).trace();
            let copies = basis.copies(order) as f64;
            all.deviance += copies * all.patients * log_det;
            all.objective += copies * (log_det + precision.trace() / basis.size() as f64);
        }
        all.deviance -= all.patients * self.log_det_change;
        all.objective += all.deviance;
        Ok(all)
    }

    /// Each member's `w`, as a column.
    pub fn weights(&mut self, prior: &Prior) -> Result<Matrix> {
        let mut weights = Matrix::zeros(self.basis.size(), self.members.len())?;
        let mut results = collect(self.members.iter().map(|_| Ok(())))?;
        let prepared = prior.prepare(self.basis, self.prepared.data_mut());
        let items = weights.columns_mut().zip(&mut results).zip(self.members);
        self.context.each_polled(
            &mut self.workspaces,
            items,
            |workspace, ((column, result), &(record, patient))| {
                *result = Posterior::new(&prepared, record, workspace.data_mut())
                    .map(|posterior| column.copy_from_slice(posterior.weights))
                    .map_err(|error| error.of_patient(patient));
            },
        )?;
        results
            .into_iter()
            .collect::<Result<()>>()
            .map(|()| weights)
    }
}

fn log_det_change(basis: Basis) -> Result<f64> {
    let mut log_det = 0.0;
    for class in basis.classes() {
        let (projections, mut square) = (
            view(&basis.projections[class.at..], class.size, class.size),
            Matrix::zeros(class.size, class.size)?,
        );
        add_gram(square.view_mut(), 1.0, projections);
        log_det += cholesky::factor(square.data_mut(), class.size)
            .ok_or(Cause::Numerical("the basis is singular"))?;
    }
    Ok(log_det)
}

impl Totals {
    fn zero() -> Self {
        let blocks = from_fn(|order| Block::diagonal(ranks(order), 0.0));
        Self {
            shift: [0.0; 4],
            scatter: blocks,
            covariance: blocks,
            patients: 0.0,
            count: 0.0,
            residual: 0.0,
            determined: 0.0,
            deviance: 0.0,
            objective: 0.0,
        }
    }

    fn of(prepared: &Prepared<'_>, members: &[Member<'_>], workspace: &mut [f64]) -> Result<Self> {
        let (prior, mut totals) = (prepared.prior, Self::zero());
        for &(record, patient) in members {
            let posterior = Posterior::new(prepared, record, workspace)
                .map_err(|error| error.of_patient(patient))?;
            for (order, functions) in prepared.basis.harmonics() {
                let deviation = posterior.deviation(functions.clone(), order, prior.mean);
                if order == 0 {
                    totals.shift = from_fn(|rank| totals.shift[rank] + deviation[rank]);
                }
                totals.scatter[order] = totals.scatter[order]
                    + Block::from_fn(functions.len(), |i, j| deviation[i] * deviation[j]);
                totals.covariance[order] =
                    totals.covariance[order] + posterior.covariance(functions);
            }
            let count = record.head().count;
            totals.patients += 1.0;
            totals.count += count;
            totals.residual += count * posterior.expected_misfit();
            totals.determined += posterior.determined;
            totals.deviance += count
                * (libm::log(TAU * prior.noise) + posterior.misfit / prior.noise)
                + posterior.penalty
                + posterior.log_det;
        }
        Ok(totals)
    }

    fn add(&mut self, other: &Self) {
        self.shift = from_fn(|rank| self.shift[rank] + other.shift[rank]);
        self.scatter = from_fn(|order| self.scatter[order] + other.scatter[order]);
        self.covariance = from_fn(|order| self.covariance[order] + other.covariance[order]);
        self.patients += other.patients;
        self.count += other.count;
        self.residual += other.residual;
        self.determined += other.determined;
        self.deviance += other.deviance;
    }

    /// The scatter about the new mean, with the imaginary patient's, and the number of its terms.
    fn scatter(&self, basis: Basis, order: usize) -> (Block, f64) {
        let (copies, size) = (basis.copies(order) as f64, ranks(order));
        let shift = if order == 0 { self.shift } else { [0.0; 4] };
        let centring = Block::from_fn(size, |i, j| -shift[i] * shift[j] / self.patients);
        let imaginary = Block::diagonal(size, copies / basis.size() as f64);
        (
            self.scatter[order] + centring + imaginary,
            copies * (self.patients + 1.0),
        )
    }

    /// EM's step.
    pub fn maximised(&self, basis: Basis, prior: &Prior) -> Prior {
        Prior {
            mean: from_fn(|rank| prior.mean[rank] + self.shift[rank] / self.patients),
            precision: from_fn(|order| {
                let (scatter, terms) = self.scatter(basis, order);
                (scatter + self.covariance[order]).map(|value| terms / value)
            }),
            noise: (self.residual / self.count).max(LEAST_NOISE),
        }
    }

    /// A longer step with EM's fixed points, after MacKay. EM divides by the number of patients,
    /// and so crawls where the data say little. This divides by what the data determine.
    pub fn rescaled(&self, basis: Basis, prior: &Prior) -> Prior {
        let mut next = *prior;
        for (order, precision) in prior.precision.iter().enumerate() {
            let ((scatter, terms), whiten) =
                (self.scatter(basis, order), precision.map(libm::sqrt));
            let determined = Block::diagonal(precision.size, terms)
                + whiten.around(self.covariance[order]) * -1.0;
            let ratio = determined
                .map(libm::sqrt)
                .around(whiten.around(scatter).map(f64::recip));
            let unrounded = whiten.around(ratio);
            next.precision[order] =
                Block::from_fn(precision.size, |i, j| unrounded.rows[i.max(j)][i.min(j)]);
            if order == 0 {
                // Newton's step. The imaginary patient says nothing of the mean.
                let determined =
                    determined + Block::diagonal(precision.size, LEAST_DETERMINED - 1.0);
                let step = (whiten.map(f64::recip) * determined.map(f64::recip) * whiten)
                    .apply(self.shift);
                next.mean = from_fn(|rank| prior.mean[rank] + step[rank]);
            }
        }
        let free = (self.count - self.determined).max(0.1 * self.count);
        next.noise =
            (prior.noise + (self.residual - self.count * prior.noise) / free).max(LEAST_NOISE);
        next
    }
}
