//! Products with the `A_j` through the sites: `G = T F` once, then each patient's columns of `G`.
//! No `A_j` is formed, which wins for many patients.

use super::increment::{Increment, Precision, absorb};
use super::lineage::{Lineage, gather};
use crate::compute::context::Context;
use crate::compute::matrix::{Dense, Matrix, column_blocks, view, view_mut};
use crate::compute::multiply::{WIDTH, multiply};
use crate::compute::real::{Real, single};
use crate::compute::vector::{add_scaled, vectorised};
use crate::error::Result;
use alloc::vec::Vec;
use faer::{Accum, MatMut, MatRef};

const GATHERED: usize = 48;
/// Sites whose weighted columns one task sums.
const SPAN: usize = 512;

pub(crate) struct BySites<'a> {
    basis: MatRef<'a, f64>,
    /// The basis in single precision, or nothing.
    rounded: &'a Dense<f32>,
    lineage: &'a Lineage,
    increment: Increment,
    /// `G`
    mapped: Matrix,
    /// For each site, `sum_j E_j G_s` over the patients that have it, and its latest change.
    weighted: Matrix,
    weighted_change: Dense<f32>,
    /// `weighted F'`, and its latest change.
    sum: Matrix,
    sum_change: Dense<f32>,
    scratch: Vec<Scratch>,
}

struct Scratch {
    gathered: Matrix,
    result: Matrix,
    sums: Matrix,
    mapped_change: Dense<f32>,
}

impl<'a> BySites<'a> {
    pub(super) fn new(
        context: &Context<'_>,
        basis: MatRef<'a, f64>,
        rounded: &'a Dense<f32>,
        lineage: &'a Lineage,
        rank: usize,
    ) -> Result<Self> {
        let (size, sites) = basis.shape();
        let increment = Increment::new(rank, size)?;
        let padded = increment.change.rows();
        Ok(Self {
            basis,
            rounded,
            lineage,
            increment,
            mapped: Matrix::zeros(rank, sites)?,
            weighted: Matrix::zeros(rank, sites)?,
            weighted_change: Dense::zeros(padded, sites)?,
            sum: Matrix::zeros(rank, size)?,
            sum_change: Dense::zeros(padded, size)?,
            scratch: context.per_thread(|| {
                Ok(Scratch {
                    gathered: Matrix::zeros(rank, GATHERED)?,
                    result: Matrix::zeros(rank, GATHERED)?,
                    sums: Matrix::zeros(rank, SPAN)?,
                    mapped_change: Dense::zeros(padded, WIDTH)?,
                })
            })?,
        })
    }

    pub(super) fn grams(
        &mut self,
        context: &Context<'_>,
        factor: MatRef<'_, f64>,
        precision: Precision,
        out: &mut [f64],
    ) {
        let rank = factor.nrows();
        self.map(context, factor, precision);
        context.each_with(
            &mut self.scratch,
            out.chunks_exact_mut(rank * rank)
                .zip(&self.lineage.changes)
                .rev(),
            |scratch, (out, change)| {
                out.fill(0.0);
                change.add_gram(
                    &self.mapped,
                    &mut scratch.gathered,
                    view_mut(out, rank, rank),
                );
            },
        );
        self.lineage.pass_down(out);
    }

    /// `G = T F`
    fn map(&mut self, context: &Context<'_>, factor: MatRef<'_, f64>, precision: Precision) {
        let (rank, size) = factor.shape();
        let precision = self.increment.advance(factor, precision);
        let blocks = self.mapped.data_mut().chunks_mut(rank * WIDTH).enumerate();
        context.each_with(&mut self.scratch, blocks, |scratch, (block, mapped)| {
            let (first, sites) = (block * WIDTH, mapped.len() / rank);
            if precision == Precision::Double {
                let (out, basis) = (
                    view_mut(mapped, rank, sites),
                    self.basis.subcols(first, sites),
                );
                return multiply(out, Accum::Replace, 1.0, factor, basis);
            }
            let change = &mut scratch.mapped_change;
            multiply(
                change.view_mut().subcols_mut(0, sites),
                Accum::Replace,
                1.0,
                self.increment.change.view(),
                self.rounded.view().submatrix(0, first, size, sites),
            );
            absorb_columns(mapped, rank, change, precision);
        });
    }

    pub(super) fn add_weighted(
        &mut self,
        context: &Context<'_>,
        seconds: &mut [f64],
        precision: Precision,
        out: &mut Matrix,
    ) {
        let (rank, size) = (out.rows(), out.cols());
        self.lineage.pass_up(seconds);
        self.weigh(context, seconds, precision);
        if precision == Precision::Double {
            project(context, &self.weighted, self.basis, self.sum.view_mut());
        } else {
            let basis = self.rounded.view().subrows(0, size);
            project(
                context,
                &self.weighted_change,
                basis,
                self.sum_change.view_mut(),
            );
            absorb_columns(self.sum.data_mut(), rank, &self.sum_change, precision);
        }
        add_scaled(out.data_mut(), 1.0, self.sum.data());
    }

    /// Sets `weighted` and its change.
    fn weigh(&mut self, context: &Context<'_>, seconds: &[f64], precision: Precision) {
        let (rank, padded) = (self.weighted.rows(), self.weighted_change.rows());
        let spans = (self.weighted.data_mut().chunks_mut(rank * SPAN))
            .zip(self.weighted_change.data_mut().chunks_mut(padded * SPAN));
        let work = |scratch: &mut Scratch,
                    (task, (weighted, changes)): (_, (&mut [f64], &mut [f32]))| {
            scratch.sums.data_mut().fill(0.0);
            for (j, change) in self.lineage.changes.iter().enumerate() {
                let second = view(&seconds[j * rank * rank..], rank, rank);
                for (sign, sites) in change.signed() {
                    let [start, end] = [task, task + 1]
                        .map(|task| sites.partition_point(|&site| (site as usize) < task * SPAN));
                    for sites in sites[start..end].chunks(GATHERED) {
                        scratch.add(&self.mapped, sites, sign, second);
                    }
                }
            }
            if precision != Precision::Increment {
                weighted.fill(0.0);
            }
            note_changes(&scratch.sums, weighted, changes, padded);
        };
        context.each_with(&mut self.scratch, spans.enumerate(), work);
    }
}

impl Scratch {
    /// Adds `sign E_j G_s` to the sums of some sites.
    fn add(&mut self, mapped: &Matrix, sites: &[u32], sign: f64, second: MatRef<'_, f64>) {
        let rank = mapped.rows();
        gather(mapped, sites, &mut self.gathered);
        multiply(
            view_mut(self.result.data_mut(), rank, sites.len()),
            Accum::Replace,
            sign,
            second,
            view(self.gathered.data(), rank, sites.len()),
        );
        vectorised(
            #[inline(always)]
            || {
                for (&site, column) in sites.iter().zip(self.result.data().chunks_exact(rank)) {
                    add_scaled(self.sums.col_mut(site as usize % SPAN), 1.0, column);
                }
            },
        );
    }
}

/// Copies `new` over `kept`, and writes the difference in columns of `padded` entries.
fn note_changes(new: &Matrix, kept: &mut [f64], changes: &mut [f32], padded: usize) {
    let columns = kept.chunks_mut(new.rows()).zip(changes.chunks_mut(padded));
    vectorised(
        #[inline(always)]
        || {
            for (site, (kept, changes)) in columns.enumerate() {
                for ((kept, change), &new) in kept.iter_mut().zip(changes).zip(new.col(site)) {
                    (*change, *kept) = (single(new - *kept), new);
                }
            }
        },
    );
}

fn absorb_columns(total: &mut [f64], rank: usize, product: &Dense<f32>, precision: Precision) {
    vectorised(
        #[inline(always)]
        || {
            for (col, total) in total.chunks_exact_mut(rank).enumerate() {
                absorb(total, product.col(col), precision);
            }
        },
    );
}

/// `out = weights basis'`
fn project<T: Real + From<f32>>(
    context: &Context<'_>,
    weights: &Dense<T>,
    basis: MatRef<'_, T>,
    out: MatMut<'_, T>,
) {
    // Short runs of sites keep the strided reads of the basis within the cache.
    let run = 256 / size_of::<T>();
    let width = out.ncols().div_ceil(context.threads()).next_multiple_of(48);
    context.each(column_blocks(out, width), |(first, mut out)| {
        out.fill(T::zeroed());
        for site in (0..basis.ncols()).step_by(run) {
            let sites = run.min(basis.ncols() - site);
            let part = basis.submatrix(first, site, out.ncols(), sites).transpose();
            let weights = weights.view().subcols(site, sites);
            multiply(out.as_mut(), Accum::Add, T::from(1.0), weights, part);
        }
    });
}
