//! Storage whose allocation can fail without aborting the host.

use super::real::Real;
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
pub(crate) fn view<T>(data: &[T], rows: usize, cols: usize) -> MatRef<'_, T> {
    MatRef::from_column_major_slice(&data[..rows * cols], rows, cols)
}

pub(crate) fn view_mut<T>(data: &mut [T], rows: usize, cols: usize) -> MatMut<'_, T> {
    MatMut::from_column_major_slice_mut(&mut data[..rows * cols], rows, cols)
}

/// Cuts `len` numbers off the front of a workspace.
pub(crate) fn take<'a>(workspace: &mut &'a mut [f64], len: usize) -> &'a mut [f64] {
    let (front, rest) = core::mem::take(workspace).split_at_mut(len);
    *workspace = rest;
    front
}

/// Blocks of up to `width` columns, each with the index of its first.
pub(crate) fn column_blocks<T>(
    matrix: MatMut<'_, T>,
    width: usize,
) -> impl Iterator<Item = (usize, MatMut<'_, T>)> {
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

pub(crate) type Matrix = Dense<f64>;

/// Column-major, without gaps, starting on a cache line.
pub(crate) struct Dense<T> {
    data: Vec<T>,
    start: usize,
    rows: usize,
    cols: usize,
}

impl<T: Real> Dense<T> {
    pub fn zeros(rows: usize, cols: usize) -> Result<Self> {
        let slack = CACHE_LINE / size_of::<T>();
        let data: Vec<T> = zeros(rows.saturating_mul(cols).saturating_add(slack))?;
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
        mut entry: impl FnMut(usize, usize) -> T,
    ) -> Result<Self> {
        let mut matrix = Self::zeros(rows, cols)?;
        for col in 0..cols {
            for (row, x) in matrix.col_mut(col).iter_mut().enumerate() {
                *x = entry(row, col);
            }
        }
        Ok(matrix)
    }

    pub fn copy_of(source: MatRef<'_, T>) -> Result<Self> {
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
    pub fn data(&self) -> &[T] {
        &self.data[self.start..][..self.rows * self.cols]
    }

    #[inline]
    pub fn data_mut(&mut self) -> &mut [T] {
        &mut self.data[self.start..][..self.rows * self.cols]
    }

    #[inline]
    pub fn col(&self, col: usize) -> &[T] {
        &self.data()[col * self.rows..][..self.rows]
    }

    #[inline]
    pub fn col_mut(&mut self, col: usize) -> &mut [T] {
        let rows = self.rows;
        &mut self.data_mut()[col * rows..][..rows]
    }

    /// The columns. A matrix without rows has none to give.
    pub fn columns_mut(&mut self) -> core::slice::ChunksExactMut<'_, T> {
        let rows = self.rows.max(1);
        self.data_mut().chunks_exact_mut(rows)
    }

    pub fn view(&self) -> MatRef<'_, T> {
        view(self.data(), self.rows, self.cols)
    }

    pub fn view_mut(&mut self) -> MatMut<'_, T> {
        let (rows, cols) = (self.rows, self.cols);
        view_mut(self.data_mut(), rows, cols)
    }
}

impl<T: Real> Index<(usize, usize)> for Dense<T> {
    type Output = T;

    #[inline]
    fn index(&self, (row, col): (usize, usize)) -> &T {
        &self.col(col)[row]
    }
}

impl<T: Real> IndexMut<(usize, usize)> for Dense<T> {
    #[inline]
    fn index_mut(&mut self, (row, col): (usize, usize)) -> &mut T {
        &mut self.col_mut(col)[row]
    }
}
