//! A growing set of orthonormal blocks.

use super::product::BLOCK;
use crate::compute::cholesky;
use crate::compute::context::Context;
use crate::compute::matrix::{Matrix, column_blocks, reserve, view, view_mut};
use crate::compute::multiply::{DEPTH, WIDTH, multiply, multiply_large};
use crate::compute::vector::add_scaled;
use crate::error::{Cause, Result};
use alloc::vec::Vec;
use core::ops::Range;
use faer::reborrow::{Reborrow, ReborrowMut};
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
            partial: alloc::vec![Vec::new(); sites.div_ceil(span)],
            overlaps: Vec::new(),
            copies: context.per_thread(|| Matrix::zeros(BLOCK, span))?,
        };
        krylov.push(first)?;
        Ok(krylov)
    }

    pub fn push(&mut self, block: Matrix) -> Result<()> {
        self.blocks.push(block);
        for list in self.partial.iter_mut().chain([&mut self.overlaps]) {
            reserve(list, 1)?;
            list.push([0.0; SQUARE]);
        }
        Ok(())
    }

    /// Removes from `new` its part in these blocks, and returns that part.
    pub fn project(
        &mut self,
        context: &Context<'_>,
        new: &mut Matrix,
        range: Range<usize>,
    ) -> &[Overlap] {
        let (span, old) = (self.span, &self.blocks[range]);
        context.each(
            self.partial.iter_mut().zip(new.data().chunks(BLOCK * span)).enumerate(),
            |(task, (partial, new))| {
                let sites = new.len() / BLOCK;
                for (old, overlap) in old.iter().zip(partial) {
                    let old = old.view().subcols(task * span, sites).transpose();
                    multiply(
                        view_mut(overlap, BLOCK, BLOCK),
                        Accum::Replace,
                        1.0,
                        view(new, BLOCK, sites),
                        old,
                    );
                }
            },
        );
        context.each(self.overlaps[..old.len()].chunks_mut(8).enumerate(), |(task, sums)| {
            let sums = sums.as_flattened_mut();
            sums.fill(0.0);
            self.partial
                .iter()
                .for_each(|partial| add_scaled(sums, 1.0, partial[8 * task..].as_flattened()));
        });
        let overlaps = &self.overlaps[..old.len()];
        context.each(column_blocks(new.view_mut(), span), |(first, mut new)| {
            for (old, overlap) in old.iter().zip(overlaps) {
                let old = old.view().subcols(first, new.ncols());
                multiply(new.rb_mut(), Accum::Add, -1.0, view(overlap, BLOCK, BLOCK), old);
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
            self.partial.iter_mut().zip(new.data().chunks(BLOCK * self.span)),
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
            *entry =
                self.partial.iter().map(|partial| partial[0][i / rows * BLOCK + i % rows]).sum();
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

    /// `out = weights` times the rows of the blocks from `first` on.
    pub fn combine(
        &self,
        context: &Context<'_>,
        first: usize,
        weights: MatRef<'_, f64>,
        out: MatMut<'_, f64>,
    ) -> Result<()> {
        let mut gathered = context.per_thread(|| Matrix::zeros(DEPTH, WIDTH))?;
        context.each_polled(
            &mut gathered,
            column_blocks(out, WIDTH),
            |gathered, (site, mut out)| {
                for (k, blocks) in (0..weights.ncols())
                    .step_by(DEPTH)
                    .zip(self.blocks[first..].chunks(DEPTH / BLOCK))
                {
                    for (slot, block) in blocks.iter().enumerate() {
                        for (to, from) in gathered
                            .columns_mut()
                            .zip(block.data()[BLOCK * site..].as_chunks::<BLOCK>().0)
                        {
                            to.as_chunks_mut().0[slot] = *from;
                        }
                    }
                    let depth = DEPTH.min(weights.ncols() - k);
                    let rows = gathered.view().submatrix(0, 0, depth, out.rb().ncols());
                    multiply_large(
                        out.rb_mut(),
                        if k == 0 { Accum::Replace } else { Accum::Add },
                        1.0,
                        weights.subcols(k, depth),
                        rows,
                    );
                }
            },
        )
    }
}
