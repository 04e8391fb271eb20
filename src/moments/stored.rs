//! Products with the `A_j` held in memory: O(N K^2 r) whatever the number of sites.

use super::increment::{Increment, Precision};
use super::lineage::Lineage;
use crate::compute::context::Context;
use crate::compute::matrix::{Dense, Matrix, column_blocks, try_collect, view, view_mut};
use crate::compute::multiply::{mirror, multiply};
use crate::compute::real::single;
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

/// Rows in a panel of a rounded `A_j`: what the widest instruction set holds in registers.
const PANEL: usize = 64;

/// An `A_j` in single precision, as panels of rows side by side, so that each streams from memory.
pub(super) fn rounded(gram: &Matrix) -> Result<Dense<f32>> {
    let size = gram.rows();
    let mut panels = Dense::zeros(PANEL, size * size.div_ceil(PANEL))?;
    for col in 0..size {
        for (panel, part) in gram.col(col).chunks(PANEL).enumerate() {
            let entries = panels.col_mut(panel * size + col).iter_mut().zip(part);
            entries.for_each(|(to, &from)| *to = single(from));
        }
    }
    Ok(panels)
}

pub(crate) struct Stored<'a> {
    grams: &'a [Matrix],
    /// The same in single precision, or nothing.
    rounded: &'a [Dense<f32>],
    increment: Increment,
    /// `T A_j` in column `j`.
    applied: Matrix,
    /// For each thread, the change in one panel of `A_j T'`.
    changes: Vec<Dense<f32>>,
}

impl<'a> Stored<'a> {
    pub(super) fn new(
        context: &Context<'_>,
        grams: &'a [Matrix],
        rounded: &'a [Dense<f32>],
        rank: usize,
        size: usize,
    ) -> Result<Self> {
        Ok(Self {
            grams,
            rounded,
            increment: Increment::new(rank, size)?,
            applied: Matrix::zeros(rank * size, grams.len())?,
            changes: context.per_thread(|| Dense::zeros(PANEL, rank))?,
        })
    }

    pub(super) fn grams(
        &mut self,
        context: &Context<'_>,
        factor: MatRef<'_, f64>,
        precision: Precision,
        out: &mut [f64],
    ) {
        let (rank, size) = factor.shape();
        let precision = self.increment.advance(factor, precision);
        let step = self.increment.change.view().subrows(0, rank).transpose();
        let patients = self
            .applied
            .columns_mut()
            .zip(out.chunks_exact_mut(rank * rank))
            .enumerate();
        context.each_with(
            &mut self.changes,
            patients,
            |change, (j, (applied, out))| {
                if precision == Precision::Double {
                    let gram = self.grams[j].view().submatrix(0, 0, size, size);
                    multiply(
                        view_mut(applied, rank, size),
                        Accum::Replace,
                        1.0,
                        factor,
                        gram,
                    );
                } else {
                    if precision == Precision::Single {
                        applied.fill(0.0);
                    }
                    add_applied(
                        &self.rounded[j],
                        self.grams[j].rows(),
                        step,
                        change,
                        applied,
                    );
                }
                let (out, applied) = (view_mut(out, rank, rank), view(applied, rank, size));
                multiply(out, Accum::Replace, 1.0, applied, factor.transpose());
            },
        );
    }

    pub(super) fn add_weighted(&self, context: &Context<'_>, seconds: &[f64], out: &mut Matrix) {
        let (rank, size) = (out.rows(), out.cols());
        context.each(
            column_blocks(out.view_mut(), size.div_ceil(8).next_multiple_of(12)),
            |(first, mut out)| {
                for j in 0..self.grams.len() {
                    let applied = view(self.applied.col(j), rank, size).subcols(first, out.ncols());
                    multiply(
                        out.rb_mut(),
                        Accum::Add,
                        1.0,
                        view(&seconds[j * rank * rank..], rank, rank),
                        applied,
                    );
                }
            },
        );
    }
}

/// `applied += (A_j step)'`, where the panels of `A_j` are `stored` columns long.
fn add_applied(
    panels: &Dense<f32>,
    stored: usize,
    step: MatRef<'_, f32>,
    change: &mut Dense<f32>,
    applied: &mut [f64],
) {
    let (size, rank) = step.shape();
    for (panel, applied) in applied.chunks_mut(rank * PANEL).enumerate() {
        let rows = (applied.len() / rank).next_multiple_of(16);
        multiply(
            change.view_mut().subrows_mut(0, rows),
            Accum::Replace,
            1.0,
            panels.view().submatrix(0, panel * stored, rows, size),
            step,
        );
        let changes = change.data().as_chunks::<PANEL>().0;
        for (row, column) in (0..PANEL).zip(applied.chunks_exact_mut(rank)) {
            for (entry, change) in column.iter_mut().zip(changes) {
                *entry += f64::from(change[row]);
            }
        }
    }
}
