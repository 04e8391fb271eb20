//! A growing set of orthonormal blocks.

use super::product::BLOCK;
use crate::compute::cholesky;
use crate::compute::context::Context;
use crate::compute::matrix::{Matrix, collect, column_blocks, push, view, view_mut};
use crate::compute::multiply::{WIDTH, multiply, multiply_before, multiply_large};
use crate::compute::vector::add_scaled;
use crate::error::{Cause, Result};
use alloc::vec::Vec;
use faer::reborrow::ReborrowMut;
use faer::{Accum, MatMut, MatRef};

const SQUARE: usize = BLOCK * BLOCK;

/// Entry `BLOCK * j + i` is the product of row `i` of a new block with row `j` of an old one.
pub(super) type Overlap = [f64; SQUARE];

pub(super) struct Krylov {
    pub blocks: Vec<Matrix>,
    /// Sites per task: so few that their part of one block stays in cache.
    span: usize,
    /// Per task, its part of the overlaps.
    partial: Vec<Vec<Overlap>>,
    overlaps: Vec<Overlap>,
    copies: Vec<Matrix>,
}

impl Krylov {
    pub fn new(context: &Context<'_>, first: Matrix) -> Result<Self> {
        let sites = first.cols();
        let span = (sites.div_ceil(32).next_multiple_of(6)).clamp(120, 1020);
        let mut krylov = Self {
            blocks: Vec::new(),
            span,
            partial: collect((0..sites).step_by(span).map(|_| Vec::new()))?,
            overlaps: Vec::new(),
            copies: context.per_thread(|| Matrix::zeros(BLOCK, span))?,
        };
        krylov.push(first)?;
        Ok(krylov)
    }

    pub fn push(&mut self, block: Matrix) -> Result<()> {
        push(&mut self.blocks, block)?;
        for list in self.partial.iter_mut().chain([&mut self.overlaps]) {
            push(list, [0.0; SQUARE])?;
        }
        Ok(())
    }

    /// Removes from `new` its part in the first `head` and the last `tail` blocks, and returns
    /// that part, block by block.
    pub fn project(
        &mut self,
        context: &Context<'_>,
        new: &mut Matrix,
        head: usize,
        tail: usize,
    ) -> &[Overlap] {
        let (head, rest) = self.blocks.split_at(head.min(self.blocks.len()));
        let old = head.iter().chain(&rest[rest.len().saturating_sub(tail)..]);
        let (span, count) = (self.span, old.clone().count());
        // Each old block's part for a task, with the part after it.
        let parts = |first: usize, sites: usize| {
            let parts = old
                .clone()
                .map(move |block| &block.data()[BLOCK * first..][..BLOCK * sites]);
            parts
                .clone()
                .map(move |part| view(part, BLOCK, sites))
                .zip(parts.skip(1).chain([&[][..]]))
        };
        let tasks = self.partial.iter_mut().zip(new.data().chunks(BLOCK * span));
        context.each(tasks.enumerate(), |(task, (partial, new))| {
            let new = view(new, BLOCK, new.len() / BLOCK);
            for ((old, next), overlap) in parts(task * span, new.ncols()).zip(partial) {
                multiply_before(
                    view_mut(overlap, BLOCK, BLOCK),
                    Accum::Replace,
                    1.0,
                    new,
                    old.transpose(),
                    next,
                );
            }
        });
        context.each(
            self.overlaps[..count].chunks_mut(8).enumerate(),
            |(task, sums)| {
                let sums = sums.as_flattened_mut();
                sums.fill(0.0);
                self.partial
                    .iter()
                    .for_each(|partial| add_scaled(sums, 1.0, partial[8 * task..].as_flattened()));
            },
        );
        let overlaps = &self.overlaps[..count];
        context.each(column_blocks(new.view_mut(), span), |(first, mut new)| {
            for ((old, next), overlap) in parts(first, new.ncols()).zip(overlaps) {
                multiply_before(
                    new.rb_mut(),
                    Accum::Add,
                    -1.0,
                    view(overlap, BLOCK, BLOCK),
                    old,
                    next,
                );
            }
        });
        overlaps
    }

    /// One pass of Cholesky QR on the first `rows` rows; the others become zero. Returns the least
    /// squared length that a row had left after the rows before it.
    pub fn normalise(
        &mut self,
        context: &Context<'_>,
        new: &mut Matrix,
        rows: usize,
    ) -> Result<f64> {
        context.each(
            self.partial
                .iter_mut()
                .zip(new.data().chunks(BLOCK * self.span)),
            |(partial, new)| {
                let new = view(new, BLOCK, new.len() / BLOCK);
                multiply(
                    view_mut(&mut partial[0], BLOCK, BLOCK),
                    Accum::Replace,
                    1.0,
                    new,
                    new.transpose(),
                );
            },
        );
        let mut gram = [0.0; SQUARE];
        for (i, entry) in gram[..rows * rows].iter_mut().enumerate() {
            *entry = self
                .partial
                .iter()
                .map(|partial| partial[0][i / rows * BLOCK + i % rows])
                .sum();
        }
        // With this shift, dependent rows come out as rounding noise: new directions, as wanted.
        (0..rows).for_each(|i| gram[i * rows + i] *= 1.0 + 1e-14);
        let mut factor = gram;
        if cholesky::factor(&mut factor, rows).is_none() {
            (0..rows).for_each(|i| gram[i * rows + i] *= 1.0 + 1e-10);
            factor = gram;
            cholesky::factor(&mut factor, rows)
                .ok_or(Cause::Numerical("the eigensolver ran out of directions"))?;
        }
        let (mut upper, mut lower) = ([0.0; SQUARE], [0.0; SQUARE]);
        cholesky::invert_transposed(&factor, rows, &mut upper);
        view_mut(&mut lower, BLOCK, BLOCK)
            .submatrix_mut(0, 0, rows, rows)
            .copy_from(view(&upper, rows, rows).transpose());
        context.each_with(
            &mut self.copies,
            new.data_mut().chunks_mut(BLOCK * self.span),
            |copy, new| {
                let sites = new.len() / BLOCK;
                copy.data_mut()[..new.len()].copy_from_slice(new);
                multiply(
                    view_mut(new, BLOCK, sites),
                    Accum::Replace,
                    1.0,
                    view(&lower, BLOCK, BLOCK),
                    view(copy.data(), BLOCK, sites),
                );
            },
        );
        Ok((0..rows)
            .map(|i| factor[i * rows + i] * factor[i * rows + i])
            .fold(f64::INFINITY, f64::min))
    }

    /// Sets `out` to the `weights` times the rows of all blocks but the first.
    pub fn combine(
        &self,
        context: &Context<'_>,
        weights: MatRef<'_, f64>,
        out: MatMut<'_, f64>,
    ) -> Result<()> {
        const DEPTH: usize = 12 * BLOCK;
        // The leading eigenvectors converge early and have no weight on later blocks.
        let parts = collect((0..weights.ncols()).step_by(DEPTH).map(|k| {
            let part = weights.subcols(k, DEPTH.min(weights.ncols() - k));
            let idle = part
                .row_iter()
                .take_while(|row| row.iter().all(|weight| weight.abs() < 1e-17))
                .count();
            part.split_at_row(idle / 8 * 8).1
        }))?;
        let mut gathered = context.per_thread(|| Matrix::zeros(DEPTH, WIDTH))?;
        context.each_polled(
            &mut gathered,
            column_blocks(out, WIDTH),
            |gathered, (site, mut out)| {
                // A fresh page that is read before it is written faults twice, and stalls every thread.
                out.fill(0.0);
                for (part, blocks) in parts.iter().zip(self.blocks[1..].chunks(DEPTH / BLOCK)) {
                    for (slot, block) in blocks.iter().enumerate() {
                        for (to, from) in gathered
                            .columns_mut()
                            .zip(block.data()[BLOCK * site..].as_chunks::<BLOCK>().0)
                        {
                            to.as_chunks_mut().0[slot] = *from;
                        }
                    }
                    let rows = gathered.view().submatrix(0, 0, part.ncols(), out.ncols());
                    let out = out
                        .rb_mut()
                        .split_at_row_mut(weights.nrows() - part.nrows())
                        .1;
                    multiply_large(out, Accum::Add, 1.0, *part, rows);
                }
            },
        )
    }
}
