//! Storage whose allocation can fail without aborting the host.

use crate::error::{Cause, Result};
use alloc::vec::Vec;
use core::ops::{Index, IndexMut};
use faer::{MatMut, MatRef};

const CACHE_LINE: usize = 64;

pub(crate) fn zeros<T: bytemuck::Zeroable>(len: usize) -> Result<Vec<T>> {
    bytemuck::allocation::try_zeroed_vec(len).map_err(|()| {
        Cause::OutOfMemory {
            bytes: len.saturating_mul(size_of::<T>()),
        }
        .into()
    })
}

pub(crate) fn reserve<T>(vector: &mut Vec<T>, more: usize) -> Result<()> {
    let bytes = more
        .saturating_add(vector.len())
        .saturating_mul(size_of::<T>());
    vector
        .try_reserve(more)
        .map_err(|_| Cause::OutOfMemory { bytes }.into())
}

pub(crate) fn with_room<T>(len: usize) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    reserve(&mut vector, len)?;
    Ok(vector)
}

pub(crate) fn push<T>(vector: &mut Vec<T>, item: T) -> Result<()> {
    reserve(vector, 1).map(|()| vector.push(item))
}

pub(crate) fn collect<T>(items: impl Iterator<Item = T>) -> Result<Vec<T>> {
    let (least, most) = items.size_hint();
    if most != Some(least) {
        return try_collect(items.map(Ok));
    }
    let mut vector = with_room(least)?;
    vector.extend(items);
    Ok(vector)
}

/// All the items, or the first error.
pub(crate) fn try_collect<T>(mut items: impl Iterator<Item = Result<T>>) -> Result<Vec<T>> {
    let mut vector = with_room(items.size_hint().0)?;
    items.try_for_each(|item| push(&mut vector, item?))?;
    Ok(vector)
}

/// The start of `data` as a column-major matrix.
pub(crate) fn view(data: &[f64], rows: usize, cols: usize) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(&data[..rows * cols], rows, cols)
}

pub(crate) fn view_mut(data: &mut [f64], rows: usize, cols: usize) -> MatMut<'_, f64> {
    MatMut::from_column_major_slice_mut(&mut data[..rows * cols], rows, cols)
}

/// Cuts `len` numbers off the front of a workspace.
pub(crate) fn take<'a>(workspace: &mut &'a mut [f64], len: usize) -> &'a mut [f64] {
    let (front, rest) = core::mem::take(workspace).split_at_mut(len);
    *workspace = rest;
    front
}

/// Blocks of up to `width` columns, each with the index of its first.
pub(crate) fn column_blocks(
    matrix: MatMut<'_, f64>,
    width: usize,
) -> impl Iterator<Item = (usize, MatMut<'_, f64>)> {
    let starts = (0..matrix.ncols()).step_by(width);
    let mut rest = Some(matrix);
    starts.map_while(move |start| {
        let matrix = rest.take()?;
        let cut = width.min(matrix.ncols());
        let (block, after) = matrix.split_at_col_mut(cut);
        rest = Some(after);
        Some((start, block))
    })
}

/// Column-major, without gaps, starting on a cache line.
pub(crate) struct Matrix {
    data: Vec<f64>,
    start: usize,
    rows: usize,
    cols: usize,
}

impl Matrix {
    pub fn zeros(rows: usize, cols: usize) -> Result<Self> {
        let slack = CACHE_LINE / size_of::<f64>();
        let data: Vec<f64> = zeros(rows.saturating_mul(cols).saturating_add(slack))?;
        let start = data.as_ptr().align_offset(CACHE_LINE).min(slack);
        Ok(Self {
            data,
            start,
            rows,
            cols,
        })
    }

    pub fn from_fn(
        rows: usize,
        cols: usize,
        mut entry: impl FnMut(usize, usize) -> f64,
    ) -> Result<Self> {
        let mut matrix = Self::zeros(rows, cols)?;
        for col in 0..cols {
            for (row, x) in matrix.col_mut(col).iter_mut().enumerate() {
                *x = entry(row, col);
            }
        }
        Ok(matrix)
    }

    pub fn copy_of(source: MatRef<'_, f64>) -> Result<Self> {
        Self::from_fn(source.nrows(), source.ncols(), |row, col| {
            source[(row, col)]
        })
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn cols(&self) -> usize {
        self.cols
    }

    #[inline]
    pub fn data(&self) -> &[f64] {
        &self.data[self.start..][..self.rows * self.cols]
    }

    #[inline]
    pub fn data_mut(&mut self) -> &mut [f64] {
        &mut self.data[self.start..][..self.rows * self.cols]
    }

    #[inline]
    pub fn col(&self, col: usize) -> &[f64] {
        &self.data()[col * self.rows..][..self.rows]
    }

    #[inline]
    pub fn col_mut(&mut self, col: usize) -> &mut [f64] {
        let rows = self.rows;
        &mut self.data_mut()[col * rows..][..rows]
    }

    /// The columns. A matrix without rows has none to give.
    pub fn columns_mut(&mut self) -> core::slice::ChunksExactMut<'_, f64> {
        let rows = self.rows.max(1);
        self.data_mut().chunks_exact_mut(rows)
    }

    pub fn view(&self) -> MatRef<'_, f64> {
        view(self.data(), self.rows, self.cols)
    }

    pub fn view_mut(&mut self) -> MatMut<'_, f64> {
        let (rows, cols) = (self.rows, self.cols);
        view_mut(self.data_mut(), rows, cols)
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = f64;

    #[inline]
    fn index(&self, (row, col): (usize, usize)) -> &f64 {
        &self.col(col)[row]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    #[inline]
    fn index_mut(&mut self, (row, col): (usize, usize)) -> &mut f64 {
        &mut self.col_mut(col)[row]
    }
}
