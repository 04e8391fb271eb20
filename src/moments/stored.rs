//! Products with the `A_j` held in memory: O(N K^2 r) whatever the number of sites.

use super::lineage::Lineage;
use crate::compute::context::Context;
use crate::compute::matrix::{Matrix, column_blocks, try_collect, view, view_mut};
use crate::compute::multiply::{mirror, multiply};
use crate::compute::vector::add_scaled;
use crate::error::Result;
use alloc::vec::Vec;
use faer::reborrow::ReborrowMut;
use faer::{Accum, MatRef};

pub(super) fn grams(
    context: &Context<'_>,
    basis: &Matrix,
    lineage: &Lineage,
    size: usize,
) -> Result<Vec<Matrix>> {
    if size == 0 {
        return Ok(Vec::new());
    }
    let mut grams = try_collect(lineage.changes.iter().map(|_| Matrix::zeros(size, size)))?;
    let mut gathered = context.per_thread(|| Matrix::zeros(size, 192))?;
    // The last patients are the largest; starting with them ends the threads together.
    context.each_polled(
        &mut gathered,
        grams.iter_mut().zip(&lineage.changes).rev(),
        |gathered, (gram, change)| {
            // Written first: a fresh page that is read faults twice, and stalls every thread.
            gram.data_mut().fill(0.0);
            change.add_gram(basis, gathered, gram.view_mut());
            mirror(gram.data_mut(), size);
        },
    )?;
    for (child, parent) in lineage.links() {
        let (earlier, later) = grams.split_at_mut(child);
        let parts = later[0]
            .data_mut()
            .chunks_mut(1 << 16)
            .zip(earlier[parent].data().chunks(1 << 16));
        context.each(parts, |(child, parent)| add_scaled(child, 1.0, parent));
    }
    Ok(grams)
}

pub(crate) struct Stored<'a> {
    grams: &'a [Matrix],
    /// `T A_j` in column `j`.
    applied: Matrix,
}

impl<'a> Stored<'a> {
    pub(super) fn new(grams: &'a [Matrix], rank: usize, size: usize) -> Result<Self> {
        Ok(Self {
            grams,
            applied: Matrix::zeros(rank * size, grams.len())?,
        })
    }

    pub(super) fn grams(
        &mut self,
        context: &Context<'_>,
        factor: MatRef<'_, f64>,
        out: &mut Matrix,
    ) {
        let (rank, size) = factor.shape();
        context.each(
            self.applied
                .columns_mut()
                .zip(out.columns_mut())
                .zip(self.grams),
            |((applied, out), gram)| {
                multiply(
                    view_mut(applied, rank, size),
                    Accum::Replace,
                    1.0,
                    factor,
                    gram.view().submatrix(0, 0, size, size),
                );
                multiply(
                    view_mut(out, rank, rank),
                    Accum::Replace,
                    1.0,
                    view(applied, rank, size),
                    factor.transpose(),
                );
            },
        );
    }

    pub(super) fn weighted_sum(&self, context: &Context<'_>, seconds: &Matrix, out: &mut Matrix) {
        let (rank, size) = (out.rows(), out.cols());
        context.each(
            column_blocks(out.view_mut(), size.div_ceil(8).next_multiple_of(12)),
            |(first, mut out)| {
                out.fill(0.0);
                for j in 0..self.grams.len() {
                    let applied = view(self.applied.col(j), rank, size).subcols(first, out.ncols());
                    multiply(
                        out.rb_mut(),
                        Accum::Add,
                        1.0,
                        view(seconds.col(j), rank, rank),
                        applied,
                    );
                }
            },
        );
    }
}
