//! Products with the `A_j` through the sites: `G = T F` once, then each patient's columns of `G`.
//! No `A_j` is formed, which wins for many patients.

use super::lineage::{Lineage, gather};
use crate::compute::context::Context;
use crate::compute::matrix::{Matrix, column_blocks, view, view_mut};
use crate::compute::multiply::{WIDTH, multiply};
use crate::compute::vector::{add_scaled, vectorised};
use crate::error::Result;
use alloc::vec::Vec;
use faer::{Accum, MatRef};

const GATHERED: usize = 48;
/// Sites whose weighted columns one task sums.
const SPAN: usize = 512;

pub(crate) struct BySites<'a> {
    basis: MatRef<'a, f64>,
    lineage: &'a Lineage,
    /// `G`
    mapped: Matrix,
    /// For each site, `sum_j E_j G_s` over the patients that have it.
    weighted: Matrix,
    scratch: Vec<[Matrix; 2]>,
}

impl<'a> BySites<'a> {
    pub(super) fn new(
        context: &Context<'_>,
        basis: MatRef<'a, f64>,
        lineage: &'a Lineage,
        rank: usize,
    ) -> Result<Self> {
        Ok(Self {
            basis,
            lineage,
            mapped: Matrix::zeros(rank, basis.ncols())?,
            weighted: Matrix::zeros(rank, basis.ncols())?,
            scratch: context.per_thread(|| {
                Ok([
                    Matrix::zeros(rank, GATHERED)?,
                    Matrix::zeros(rank, GATHERED)?,
                ])
            })?,
        })
    }

    pub(super) fn grams(
        &mut self,
        context: &Context<'_>,
        factor: MatRef<'_, f64>,
        out: &mut Matrix,
    ) {
        let rank = factor.nrows();
        context.each(
            column_blocks(self.mapped.view_mut(), WIDTH),
            |(first, mapped)| {
                let basis = self.basis.subcols(first, mapped.ncols());
                multiply(mapped, Accum::Replace, 1.0, factor, basis);
            },
        );
        context.each_with(
            &mut self.scratch,
            out.columns_mut().zip(&self.lineage.changes).rev(),
            |[gathered, _], (out, change)| {
                out.fill(0.0);
                change.add_gram(&self.mapped, gathered, view_mut(out, rank, rank));
            },
        );
        self.lineage.pass_down(out);
    }

    pub(super) fn weighted_sum(
        &mut self,
        context: &Context<'_>,
        seconds: &mut Matrix,
        out: &mut Matrix,
    ) {
        let rank = out.rows();
        self.lineage.pass_up(seconds);
        context.each_with(
            &mut self.scratch,
            self.weighted.data_mut().chunks_mut(rank * SPAN).enumerate(),
            |[gathered, result], (task, sums)| {
                sums.fill(0.0);
                for (j, change) in self.lineage.changes.iter().enumerate() {
                    for (sign, sites) in change.signed() {
                        let [start, end] = [task, task + 1].map(|task| {
                            sites.partition_point(|&site| (site as usize) < task * SPAN)
                        });
                        for sites in sites[start..end].chunks(GATHERED) {
                            gather(&self.mapped, sites, gathered);
                            let (second, gathered) = (
                                view(seconds.col(j), rank, rank),
                                view(gathered.data(), rank, sites.len()),
                            );
                            multiply(
                                view_mut(result.data_mut(), rank, sites.len()),
                                Accum::Replace,
                                sign,
                                second,
                                gathered,
                            );
                            vectorised(
                                #[inline(always)]
                                || {
                                    for (&site, column) in
                                        sites.iter().zip(result.data().chunks_exact(rank))
                                    {
                                        add_scaled(
                                            &mut sums[site as usize % SPAN * rank..],
                                            1.0,
                                            column,
                                        );
                                    }
                                },
                            );
                        }
                    }
                }
            },
        );
        // Short runs of sites keep the strided reads of the basis within the cache.
        let width = out
            .cols()
            .div_ceil(2 * context.threads())
            .next_multiple_of(24);
        context.each(column_blocks(out.view_mut(), width), |(first, mut out)| {
            out.fill(0.0);
            for site in (0..self.basis.ncols()).step_by(32) {
                let sites = 32.min(self.basis.ncols() - site);
                let basis = self
                    .basis
                    .submatrix(first, site, out.ncols(), sites)
                    .transpose();
                multiply(
                    out.as_mut(),
                    Accum::Add,
                    1.0,
                    self.weighted.view().subcols(site, sites),
                    basis,
                );
            }
        });
    }
}
