//! What the likelihood needs from the data: `A_j = F_j' F_j`, `b_j = F_j' z_j`, `q_j` and `n_j`.

mod by_sites;
mod lineage;
mod observed;
mod stored;

pub(crate) use observed::Observed;

use crate::compute::context::Context;
use crate::compute::matrix::{Matrix, collect};
use crate::compute::vector::{add_scaled, dot, vectorised};
use crate::error::{Cause, Result, require};
use alloc::vec::Vec;
use by_sites::BySites;
use faer::MatRef;
use lineage::Lineage;
use stored::Stored;

/// Added to the sum of squares, as a share of it, so that noise-free data keep a positive variance.
pub(crate) const NOISE_FLOOR: f64 = 1e-10;

pub(crate) const ALL_CONSTANT: Cause =
    Cause::Data("every patient's intensities are constant, so there is nothing to decompose");

/// The moments of some patients, in units of their pooled standard deviation.
pub(crate) struct Moments<'a> {
    /// The basis, functions x sites.
    basis: &'a Matrix,
    lineage: Lineage,
    /// The `A_j`, as far as storing them pays.
    stored: Vec<Matrix>,
    /// The `b_j` as columns.
    pub cross: Matrix,
    /// `q_j` and `n_j`.
    pub each: Vec<(f64, f64)>,
    /// The sum of the `q_j`.
    pub squares: f64,
    /// The sum of the `n_j`.
    pub count: f64,
    /// The pooled standard deviation.
    pub unit: f64,
}

/// The largest basis size at which to store the `A_j` of so many patients. Beyond it, working
/// through the sites is faster, or the memory would exceed what the eigensolver has given back.
pub(crate) fn stored_size(
    patients: usize,
    sites: usize,
    points: usize,
    size: usize,
    rank: usize,
) -> usize {
    let (patients, sites) = (patients as f64, sites as f64);
    let room = (2.0 * sites * size as f64).clamp(4e6, 1e8);
    let pays = |k: &usize| {
        let (k, rank) = (*k as f64, rank.min(*k) as f64);
        patients * k * k <= room
            && patients * k * (k + 2.0 * rank) <= 2.0 * sites * k + 0.6 * points as f64 * rank
    };
    (1..=size).rev().find(pays).unwrap_or(0)
}

impl<'a> Moments<'a> {
    /// Moments for up to `size` functions, with the `A_j` stored up to `stored`.
    pub fn new(
        context: &Context<'_>,
        basis: &'a Matrix,
        patients: &[&Observed],
        size: usize,
        stored: usize,
    ) -> Result<Self> {
        let count = patients
            .iter()
            .map(|patient| patient.rows.len())
            .sum::<usize>() as f64;
        let unit = libm::sqrt(
            patients
                .iter()
                .map(|patient| dot(&patient.centred, &patient.centred))
                .sum::<f64>()
                / count,
        );
        require(unit > 1e-140, ALL_CONSTANT)?;
        let mut cross = Matrix::zeros(size, patients.len())?;
        context.map(cross.columns_mut().zip(patients), |(cross, patient)| {
            vectorised(
                #[inline(always)]
                || {
                    for (&site, value) in patient.rows.iter().zip(&patient.centred) {
                        add_scaled(cross, value / unit, basis.col(site as usize));
                    }
                },
            );
            Ok(())
        })?;
        let lineage = Lineage::new(context, patients, basis.cols())?;
        let stored = stored::grams(context, basis, &lineage, stored)?;
        let each = collect(patients.iter().map(|one| {
            (
                dot(&one.centred, &one.centred) / (unit * unit),
                one.rows.len() as f64,
            )
        }))?;
        Ok(Self {
            basis,
            lineage,
            stored,
            cross,
            each,
            squares: count * (1.0 + NOISE_FLOOR),
            count,
            unit,
        })
    }

    pub fn patients(&self) -> usize {
        self.cross.cols()
    }

    /// Room for products with factors of `rank` x `size`.
    pub fn products(
        &self,
        context: &Context<'_>,
        rank: usize,
        size: usize,
    ) -> Result<Products<'_>> {
        Ok(match self.stored.first() {
            Some(gram) if size <= gram.rows() => {
                Products::Stored(Stored::new(&self.stored, rank, size)?)
            }
            _ => Products::BySites(BySites::new(
                context,
                self.basis.view().subrows(0, size),
                &self.lineage,
                rank,
            )?),
        })
    }
}

/// The two products of an E-step that involve the `A_j`. The factor is `T = L'`, and per-patient
/// square matrices are the columns of one matrix.
pub(crate) enum Products<'a> {
    Stored(Stored<'a>),
    BySites(BySites<'a>),
}

impl Products<'_> {
    /// `T A_j T'` for every patient; only the lower triangles are sure to be set.
    pub fn grams(&mut self, context: &Context<'_>, factor: MatRef<'_, f64>, out: &mut Matrix) {
        match self {
            Self::Stored(stored) => stored.grams(context, factor, out),
            Self::BySites(sites) => sites.grams(context, factor, out),
        }
    }

    /// `sum_j E_j T A_j` for the factor last given to [`Self::grams`]. It may spoil `seconds`.
    pub fn weighted_sum(&mut self, context: &Context<'_>, seconds: &mut Matrix, out: &mut Matrix) {
        match self {
            Self::Stored(stored) => stored.weighted_sum(context, seconds, out),
            Self::BySites(sites) => sites.weighted_sum(context, seconds, out),
        }
    }
}
