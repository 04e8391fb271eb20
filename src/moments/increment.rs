//! Products in single precision whose errors shrink with the solver's steps.
//!
//! The large products are linear in the factor. So each is kept in double precision, and only its
//! change since the last factor is computed in single. The error is then a ten-millionth of the
//! step, not of the product, and the optimum is found as closely as in double precision.

use crate::compute::matrix::{Dense, Matrix};
use crate::compute::real::single;
use crate::error::Result;
use faer::MatRef;

/// How the next product is computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precision {
    Double,
    /// Afresh, in single precision.
    Single,
    /// The last product, plus its change in single precision.
    Increment,
}

pub(super) struct Increment {
    last: Matrix,
    /// The factor's change. Its rows are filled up with zeros to whole vectors.
    pub change: Dense<f32>,
}

impl Increment {
    pub fn new(rank: usize, size: usize) -> Result<Self> {
        Ok(Self {
            last: Matrix::zeros(rank, size)?,
            change: Dense::zeros(rank.next_multiple_of(16), size)?,
        })
    }

    /// Moves on to `factor`, and tells how to compute its products.
    pub fn advance(&mut self, factor: MatRef<'_, f64>, asked: Precision) -> Precision {
        // A step as large as the factor would leave its rounding behind, as a wild trial does.
        let near = || {
            let entries = factor.col_iter().flat_map(|column| column.iter());
            let (step, length) =
                (entries.zip(self.last.data())).fold((0.0, 0.0), |(step, length), (new, last)| {
                    (step + (new - last) * (new - last), length + new * new)
                });
            step <= 0.25 * length
        };
        let precision = match asked {
            Precision::Increment if !near() => Precision::Single,
            asked => asked,
        };
        if precision == Precision::Single {
            self.last.data_mut().fill(0.0);
        }
        let columns = self.last.columns_mut().zip(self.change.columns_mut());
        for ((last, change), new) in columns.zip(factor.col_iter()) {
            for ((last, change), &new) in last.iter_mut().zip(change).zip(new.iter()) {
                (*change, *last) = (single(new - *last), new);
            }
        }
        precision
    }
}

/// Brings `total` up to date with a product in single precision, which may be longer.
#[inline(always)]
pub(super) fn absorb(total: &mut [f64], product: &[f32], precision: Precision) {
    let entries = total.iter_mut().zip(product);
    match precision {
        Precision::Increment => entries.for_each(|(total, &change)| *total += f64::from(change)),
        _ => entries.for_each(|(total, &product)| *total = f64::from(product)),
    }
}
