//! Gram-Schmidt on the rows of a wide matrix, done with matrix products (Cholesky QR).

use super::cholesky;
use super::context::Context;
use super::matrix::{Matrix, column_blocks, view_mut};
use super::multiply::{WIDTH, multiply_large};
use crate::error::{Cause, Result};
use faer::Accum;
use faer::reborrow::{Reborrow, ReborrowMut};

const BAND: usize = 96;

/// Makes the rows of `matrix` orthonormal, in order, and takes the same combinations of the rows
/// of `followers`. The error left is rounding times the squared condition number.
pub(crate) fn orthonormalise(
    context: &Context<'_>,
    matrix: &mut Matrix,
    followers: &mut [&mut Matrix],
) -> Result<()> {
    let size = matrix.rows();
    let mut gram = Matrix::zeros(size, size)?;
    let x = matrix.view();
    let mut scratch = context.per_thread(|| Matrix::zeros(size, WIDTH))?;
    context.each_polled(
        &mut scratch,
        column_blocks(gram.view_mut(), BAND),
        |_, (first, block)| {
            let (rows, across) = (size - first, x.subrows(first, block.ncols()).transpose());
            multiply_large(
                block.subrows_mut(first, rows),
                Accum::Replace,
                1.0,
                x.subrows(first, rows),
                across,
            );
        },
    )?;
    cholesky::factor(gram.data_mut(), size)
        .ok_or(Cause::Numerical("the basis functions are dependent"))?;
    let mut upper = Matrix::zeros(size, size)?;
    cholesky::invert_transposed(gram.data(), size, upper.data_mut());
    gram.view_mut().copy_from(upper.view().transpose());
    let lower = gram.view();
    for target in
        core::iter::once(matrix).chain(followers.iter_mut().map(|follower| &mut **follower))
    {
        context.each_polled(
            &mut scratch,
            column_blocks(target.view_mut(), WIDTH),
            |copy, (_, mut block)| {
                let mut copy = view_mut(copy.data_mut(), size, block.ncols());
                copy.copy_from(block.rb());
                for first in (0..size).step_by(BAND) {
                    let rows = BAND.min(size - first);
                    let (out, end) = (block.rb_mut().subrows_mut(first, rows), first + rows);
                    multiply_large(
                        out,
                        Accum::Replace,
                        1.0,
                        lower.submatrix(first, 0, rows, end),
                        copy.rb().subrows(0, end),
                    );
                }
            },
        )?;
    }
    Ok(())
}
