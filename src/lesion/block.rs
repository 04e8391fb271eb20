//! Square matrices of up to 4 x 4, on the stack.

use core::array::from_fn;
use core::ops::{Add, Mul};

pub(super) type Column = [f64; 4];

/// The entries beyond its size are 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Block {
    pub size: usize,
    pub rows: [Column; 4],
}

impl Block {
    pub fn from_fn(size: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Self {
        let rows = from_fn(|i| from_fn(|j| if i.max(j) < size { entry(i, j) } else { 0.0 }));
        Self { size, rows }
    }

    pub fn diagonal(size: usize, value: f64) -> Self {
        Self::from_fn(size, |i, j| if i == j { value } else { 0.0 })
    }

    pub fn apply(&self, x: Column) -> Column {
        self.rows
            .map(|row| (0..self.size).map(|j| row[j] * x[j]).sum())
    }

    pub fn trace(&self) -> f64 {
        (0..self.size).map(|i| self.rows[i][i]).sum()
    }

    /// `self inner self`
    pub fn around(self, inner: Self) -> Self {
        self * inner * self
    }

    /// The eigenvalues, in no order, and the eigenvectors as rows, by Jacobi's rotations. The
    /// matrix must be symmetric.
    pub fn eigen(&self) -> (Column, Self) {
        let (mut a, mut vectors) = (self.rows, Self::diagonal(self.size, 1.0));
        for _ in 0..30 {
            let mut turned = false;
            for (p, q) in (0..self.size).flat_map(|q| (0..q).map(move |p| (p, q))) {
                if a[p][q].abs() <= 1e-17 * libm::sqrt(a[p][p].abs()) * libm::sqrt(a[q][q].abs()) {
                    continue;
                }
                turned = true;
                let ratio = (a[q][q] - a[p][p]) / (2.0 * a[p][q]);
                let tan = ratio.signum() / (ratio.abs() + libm::sqrt(ratio * ratio + 1.0));
                let cos = 1.0 / libm::sqrt(tan * tan + 1.0);
                let turn = |x: f64, y: f64| (cos * (x - tan * y), cos * (y + tan * x));
                for row in &mut a {
                    (row[p], row[q]) = turn(row[p], row[q]);
                }
                for rows in [&mut a, &mut vectors.rows] {
                    (0..4).for_each(|j| (rows[p][j], rows[q][j]) = turn(rows[p][j], rows[q][j]));
                }
                (a[p][q], a[q][p]) = (0.0, 0.0);
            }
            if !turned {
                break;
            }
        }
        (from_fn(|i| a[i][i]), vectors)
    }

    /// The symmetric matrix with the same eigenvectors, and `function` of the eigenvalues.
    pub fn map(&self, function: impl Fn(f64) -> f64) -> Self {
        let (values, Self { rows, size }) = self.eigen();
        let values: Column = from_fn(|k| if k < size { function(values[k]) } else { 0.0 });
        Self::from_fn(size, |i, j| {
            (0..size).map(|k| rows[k][i] * rows[k][j] * values[k]).sum()
        })
    }
}

impl Add for Block {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::from_fn(self.size, |i, j| self.rows[i][j] + other.rows[i][j])
    }
}

impl Mul for Block {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::from_fn(self.size, |i, j| {
            (0..self.size)
                .map(|k| self.rows[i][k] * other.rows[k][j])
                .sum()
        })
    }
}

impl Mul<f64> for Block {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self::from_fn(self.size, |i, j| self.rows[i][j] * factor)
    }
}
