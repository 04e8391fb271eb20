//! What the likelihood needs from the data: `A_j = F_j' F_j`, `b_j = F_j' z_j`, `q_j` and `n_j`.

mod by_sites;
mod group;
mod increment;
pub(crate) mod layout;
mod lineage;
mod observed;
mod stored;

pub(crate) use increment::Precision;
pub(crate) use layout::Layout;
pub(crate) use observed::Observed;

use crate::compute::context::Context;
use crate::compute::matrix::{Matrix, collect, take, try_collect};
use crate::compute::vector::{add_scaled, dot, vectorised};
use crate::error::{Cause, Result, require};
use alloc::vec::Vec;
use faer::MatRef;
use group::{Group, Route};

/// Added to the sum of squares, as a share of it, so that noise-free data keep a positive variance.
pub(crate) const NOISE_FLOOR: f64 = 1e-10;

pub(crate) const ALL_CONSTANT: Cause =
    Cause::Data("every patient's intensities are constant, so there is nothing to decompose");

/// The moments of some patients, in units of their pooled standard deviation.
pub(crate) struct Moments<'a> {
    /// The patients in their order, in one group or two.
    groups: Vec<Group<'a>>,
    /// Whether products can be had in single precision.
    pub is_rounded: bool,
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

impl<'a> Moments<'a> {
    /// Moments for up to `size` functions.
    pub fn new(
        context: &Context<'_>,
        basis: &'a Matrix,
        patients: &[&Observed],
        size: usize,
        layout: Layout,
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
        let (small, large) = patients.split_at(patients.len() - layout.large);
        let own_size = (!large.is_empty() && layout.stored < size).then_some(size);
        let parts = [(small, layout.stored, own_size), (large, size, None)].into_iter();
        let groups = try_collect(parts.filter(|part| !part.0.is_empty()).map(
            |(patients, stored, own_size)| Group::new(context, basis, patients, stored, own_size),
        ))?;
        let each = collect(patients.iter().map(|one| {
            (
                dot(&one.centred, &one.centred) / (unit * unit),
                one.rows.len() as f64,
            )
        }))?;
        Ok(Self {
            groups,
            is_rounded: false,
            cross,
            each,
            squares: count * (1.0 + NOISE_FLOOR),
            count,
            unit,
        })
    }

    /// Makes the copies that products in single precision need.
    pub fn round(&mut self, context: &Context<'_>) -> Result<()> {
        let size = self.cross.rows();
        (self.groups.iter_mut()).try_for_each(|group| group.round(context, size))?;
        self.is_rounded = true;
        Ok(())
    }

    /// The operations of one E-step, roughly.
    pub fn work(&self, rank: usize, size: usize) -> f64 {
        let products: f64 = self.groups.iter().map(|group| group.work(rank, size)).sum();
        products + layout::solving_work(self.patients(), rank)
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
        let routes = self.groups.iter().map(|group| {
            Ok((
                group.route(context, rank, size)?,
                group.patients() * rank * rank,
            ))
        });
        try_collect(routes).map(Products)
    }
}

/// The two products of an E-step that involve the `A_j`. The factor is `T = L'`, and per-patient
/// square matrices are the columns of one matrix, of which each route has so many numbers.
pub(crate) struct Products<'a>(Vec<(Route<'a>, usize)>);

impl Products<'_> {
    /// `T A_j T'` for every patient; only the lower triangles are sure to be set.
    pub fn grams(
        &mut self,
        context: &Context<'_>,
        factor: MatRef<'_, f64>,
        precision: Precision,
        out: &mut Matrix,
    ) {
        let mut rest = out.data_mut();
        for (route, len) in &mut self.0 {
            route.grams(context, factor, precision, take(&mut rest, *len));
        }
    }

    /// `sum_j E_j T A_j` for the factor last given to [`Self::grams`]. It may spoil `seconds`.
    pub fn weighted_sum(
        &mut self,
        context: &Context<'_>,
        seconds: &mut Matrix,
        precision: Precision,
        out: &mut Matrix,
    ) {
        let mut rest = seconds.data_mut();
        out.data_mut().fill(0.0);
        for (route, len) in &mut self.0 {
            route.add_weighted(context, take(&mut rest, *len), precision, out);
        }
    }
}
