//! Dense decompositions, by faer.

use super::matrix::Matrix;
use crate::error::{Cause, Result};
use alloc::{vec, vec::Vec};
use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::linalg::{evd, svd};
use faer::{ColMut, MatRef, Par};

fn scratch(need: StackReq) -> Result<MemBuffer> {
    MemBuffer::try_new(need).map_err(|_| {
        Cause::OutOfMemory {
            bytes: need.size_bytes(),
        }
        .into()
    })
}

/// Eigenvalues, largest first, and eigenvectors as rows.
pub(crate) fn symmetric_eigen(matrix: MatRef<'_, f64>) -> Result<(Vec<f64>, Matrix)> {
    let size = matrix.nrows();
    let (mut values, mut vectors) = (vec![0.0; size], Matrix::zeros(size, size)?);
    let need = evd::self_adjoint_evd_scratch::<f64>(
        size,
        evd::ComputeEigenvectors::Yes,
        Par::Seq,
        Default::default(),
    );
    evd::self_adjoint_evd(
        matrix,
        ColMut::from_slice_mut(&mut values).as_diagonal_mut(),
        Some(vectors.view_mut()),
        Par::Seq,
        MemStack::new(&mut scratch(need)?),
        Default::default(),
    )
    .map_err(|_| Cause::Numerical("an eigendecomposition did not converge"))?;
    values.reverse();
    Ok((
        values,
        Matrix::copy_of(vectors.view().reverse_cols().transpose())?,
    ))
}

/// Singular values, largest first, and right singular vectors as rows, of a matrix that is at
/// least as wide as it is tall.
pub(crate) fn principal_rows(matrix: MatRef<'_, f64>) -> Result<(Vec<f64>, Matrix)> {
    use svd::ComputeSvdVectors::{No, Thin};
    let (rows, cols) = matrix.shape();
    let (mut values, mut vectors) = (vec![0.0; rows], Matrix::zeros(cols, rows)?);
    let need = svd::svd_scratch::<f64>(cols, rows, Thin, No, Par::Seq, Default::default());
    svd::svd(
        matrix.transpose(),
        ColMut::from_slice_mut(&mut values).as_diagonal_mut(),
        Some(vectors.view_mut()),
        None,
        Par::Seq,
        MemStack::new(&mut scratch(need)?),
        Default::default(),
    )
    .map_err(|_| Cause::Numerical("a singular value decomposition did not converge"))?;
    Ok((values, Matrix::copy_of(vectors.view().transpose())?))
}
