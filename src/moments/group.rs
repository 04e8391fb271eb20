//! Patients whose `A_j` are reached in the same way.

use super::Observed;
use super::by_sites::BySites;
use super::increment::Precision;
use super::layout::{site_work, stored_work};
use super::lineage::{Lineage, gather};
use super::stored::{self, Stored};
use crate::compute::context::Context;
use crate::compute::matrix::{Dense, Matrix, collect, zeros};
use crate::compute::real::single;
use crate::error::Result;
use alloc::vec::Vec;
use faer::MatRef;

pub(super) struct Group<'a> {
    /// The basis, functions x sites, and a copy on the group's own sites if it has one.
    whole: &'a Matrix,
    own: Option<Matrix>,
    lineage: Lineage,
    points: usize,
    /// The `A_j`, as far as storing them pays.
    stored: Vec<Matrix>,
    /// Copies in single precision, once [`Self::round`] has made them.
    rounded_basis: Dense<f32>,
    rounded_stored: Vec<Dense<f32>>,
}

impl<'a> Group<'a> {
    /// The `A_j` are stored up to `stored`. With `own_size`, that many functions are copied at the
    /// group's own sites, and the other sites cost it nothing.
    pub fn new(
        context: &Context<'_>,
        whole: &'a Matrix,
        patients: &[&Observed],
        stored: usize,
        own_size: Option<usize>,
    ) -> Result<Self> {
        let mut lineage = Lineage::new(context, patients, whole.cols())?;
        let stored = stored::grams(context, whole, &lineage, stored)?;
        let mut own = None;
        if let Some(size) = own_size {
            let mut places: Vec<u32> = zeros(whole.cols())?;
            let rows = patients.iter().flat_map(|patient| &patient.rows);
            rows.for_each(|&site| places[site as usize] = 1);
            let sites =
                collect((0..whole.cols() as u32).filter(|&site| places[site as usize] == 1))?;
            (0..)
                .zip(&sites)
                .for_each(|(place, &site)| places[site as usize] = place);
            lineage.renumber(&places);
            gather(whole, &sites, own.insert(Matrix::zeros(size, sites.len())?));
        }
        Ok(Self {
            whole,
            own,
            lineage,
            points: patients.iter().map(|patient| patient.rows.len()).sum(),
            stored,
            rounded_basis: Dense::zeros(0, 0)?,
            rounded_stored: Vec::new(),
        })
    }

    pub fn patients(&self) -> usize {
        self.lineage.changes.len()
    }

    fn basis(&self) -> &Matrix {
        self.own.as_ref().unwrap_or(self.whole)
    }

    fn is_stored(&self, size: usize) -> bool {
        self.stored.first().is_some_and(|gram| size <= gram.rows())
    }

    /// Makes the copies that products in single precision need, for sizes up to this one.
    pub fn round(&mut self, context: &Context<'_>, size: usize) -> Result<()> {
        self.rounded_stored = context.map(self.stored.iter(), stored::rounded)?;
        if !self.is_stored(size) {
            let basis = self.basis();
            let mut rounded = Dense::zeros(size, basis.cols())?;
            let blocks = rounded.data_mut().chunks_mut(size * 256);
            context.each(blocks.enumerate(), |(block, columns)| {
                for (site, column) in (block * 256..).zip(columns.chunks_mut(size)) {
                    let entries = column.iter_mut().zip(basis.col(site));
                    entries.for_each(|(to, &from)| *to = single(from));
                }
            });
            self.rounded_basis = rounded;
        }
        Ok(())
    }

    pub fn work(&self, rank: usize, size: usize) -> f64 {
        match self.is_stored(size) {
            true => stored_work(self.patients(), rank, size),
            false => site_work(self.basis().cols(), self.points, rank, size),
        }
    }

    /// Room for products with factors of `rank` x `size`.
    pub fn route(&self, context: &Context<'_>, rank: usize, size: usize) -> Result<Route<'_>> {
        if self.is_stored(size) {
            return Stored::new(context, &self.stored, &self.rounded_stored, rank, size)
                .map(Route::Stored);
        }
        let basis = self.basis().view().subrows(0, size);
        BySites::new(context, basis, &self.rounded_basis, &self.lineage, rank).map(Route::BySites)
    }
}

/// A group's part of [`Products`](super::Products).
#[allow(clippy::large_enum_variant)] // There are at most two.
pub(super) enum Route<'a> {
    Stored(Stored<'a>),
    BySites(BySites<'a>),
}

impl Route<'_> {
    pub fn grams(
        &mut self,
        context: &Context<'_>,
        factor: MatRef<'_, f64>,
        precision: Precision,
        out: &mut [f64],
    ) {
        match self {
            Self::Stored(stored) => stored.grams(context, factor, precision, out),
            Self::BySites(sites) => sites.grams(context, factor, precision, out),
        }
    }

    pub fn add_weighted(
        &mut self,
        context: &Context<'_>,
        seconds: &mut [f64],
        precision: Precision,
        out: &mut Matrix,
    ) {
        match self {
            Self::Stored(stored) => stored.add_weighted(context, seconds, out),
            Self::BySites(sites) => sites.add_weighted(context, seconds, precision, out),
        }
    }
}
