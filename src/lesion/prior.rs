//! What a cohort teaches: `m`, `M` and `sigma^2`.

use super::basis::{Basis, ORDERS, ranks};
use super::block::{Block, Column};
use super::polynomials::Class;
use crate::compute::matrix::{take, view, view_mut};
use crate::compute::multiply::multiply;
use crate::compute::vector::{add_scaled, vectorised};
use core::array::from_fn;
use faer::Accum;

/// `z` has variance 1. Below this, rounding would decide the fit of an image without noise.
pub(super) const LEAST_NOISE: f64 = 1e-8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Prior {
    /// `m`, in the functions with `l = 0`.
    pub mean: Column,
    /// `M^-1` between the functions of one harmonic, for each order.
    pub precision: [Block; ORDERS],
    /// `sigma^2`
    pub noise: f64,
}

/// A prior on the coefficients of the monomials, in which a patient's Gram matrix is just their
/// moments. So no patient's matrix is ever taken to the basis.
#[derive(Clone, Copy)]
pub(super) struct Prepared<'a> {
    pub basis: Basis,
    pub prior: &'a Prior,
    /// `D M^-1 D'`, as a matrix for each class.
    pub precision: &'a [f64],
    /// `D M^-1 m`
    pub pull: &'a [f64],
}

impl Prior {
    /// Where EM starts.
    pub fn start(basis: Basis) -> Self {
        Self {
            mean: [0.0; 4],
            precision: from_fn(|order| Block::diagonal(ranks(order), basis.size() as f64)),
            noise: 0.5,
        }
    }

    pub fn prepared_len(basis: Basis) -> usize {
        (2 * basis.projections.len() + basis.size()).next_multiple_of(8)
    }

    pub fn prepare<'a>(&'a self, basis: Basis, mut room: &'a mut [f64]) -> Prepared<'a> {
        let entries = basis.projections.len();
        let [weighted, precision, pull] =
            [entries, entries, basis.size()].map(|len| take(&mut room, len));
        weighted.fill(0.0);
        vectorised(
            #[inline(always)]
            || {
                for (index, function) in basis.functions.iter().enumerate() {
                    let (class, block) = (function.class, &self.precision[function.order]);
                    for (other, &entry) in
                        (index - function.rank..).zip(&block.rows[function.rank][..block.size])
                    {
                        add_scaled(
                            &mut weighted[class.column(index)],
                            entry,
                            &basis.projections[class.column(other)],
                        );
                    }
                }
            },
        );
        for Class { at, size, .. } in basis.classes() {
            multiply(
                view_mut(&mut precision[at..], size, size),
                Accum::Replace,
                1.0,
                view(&weighted[at..], size, size),
                view(&basis.projections[at..], size, size).transpose(),
            );
        }
        pull.fill(0.0);
        for (index, mean) in basis.radial().zip(self.mean) {
            let class = basis.functions[index].class;
            add_scaled(
                &mut pull[class.start..],
                mean,
                &weighted[class.column(index)],
            );
        }
        Prepared {
            basis,
            prior: self,
            precision,
            pull,
        }
    }
}
