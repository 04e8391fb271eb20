//! The polynomials of degree 1 to 8 that are orthonormal over the unit ball under `1 - |u|^2`.

use super::polynomials::{Class, DEGREE, Function, SIDE, Tables, exponents};
use crate::compute::vector::dot;
use crate::geometry::Point;
use core::ops::Range;

/// The harmonics have the orders 0 to 8.
pub(super) const ORDERS: usize = DEGREE + 1;
/// The number of functions in 3-D.
pub(super) const MOST_FUNCTIONS: usize = 164;

static DISC: Tables<44, 496> = Tables::new(2);
static BALL: Tables<MOST_FUNCTIONS, 3656> = Tables::new(3);

/// See [`Tables`] for the fields.
#[derive(Clone, Copy)]
pub(super) struct Basis {
    pub dimension: usize,
    pub functions: &'static [Function],
    pub keys: &'static [usize],
    pub projections: &'static [f64],
    coefficients: &'static [f64],
    constants: &'static [f64],
}

impl Basis {
    pub fn new(dimension: usize) -> Self {
        match dimension {
            2 => Self::of(2, &DISC),
            _ => Self::of(3, &BALL),
        }
    }

    fn of<const K: usize, const N: usize>(dimension: usize, tables: &'static Tables<K, N>) -> Self {
        Self {
            dimension,
            functions: &tables.functions,
            keys: &tables.keys,
            projections: &tables.projections,
            coefficients: &tables.coefficients,
            constants: &tables.constants,
        }
    }

    /// `K`
    pub fn size(&self) -> usize {
        self.functions.len()
    }

    pub fn classes(&self) -> impl Iterator<Item = Class> + use<> {
        let runs = self
            .functions
            .chunk_by(|a, b| a.class.start == b.class.start);
        runs.map(|functions| functions[0].class)
    }

    /// The order of each harmonic, and its functions.
    pub fn harmonics(&self) -> impl Iterator<Item = (usize, Range<usize>)> + use<> {
        let firsts = self
            .functions
            .iter()
            .enumerate()
            .filter(|(_, function)| function.rank == 0);
        firsts.map(|(index, function)| (function.order, index..index + ranks(function.order)))
    }

    /// The functions with `l = 0`.
    pub fn radial(&self) -> Range<usize> {
        let start = self.functions[self.size() - 1].class.start;
        start..start + ranks(0)
    }

    /// The number of harmonics of an order.
    pub fn copies(&self, order: usize) -> usize {
        match self.dimension {
            2 => 1 + usize::from(order > 0),
            _ => 2 * order + 1,
        }
    }

    /// Writes the functions' values at `u`.
    pub fn evaluate(&self, u: Point, out: &mut [f64]) {
        let powers = u.map(powers::<{ DEGREE + 1 }>);
        self.combine(
            |key| {
                let [a, b, c] = exponents(key);
                powers[0][a] * powers[1][b] * powers[2][c]
            },
            out,
        );
    }

    /// Writes the functions' values, or their means, given those of the monomials by key.
    pub fn combine(&self, monomial: impl Fn(usize) -> f64, out: &mut [f64]) {
        let mut monomials = [0.0; MOST_FUNCTIONS];
        for (value, &key) in monomials.iter_mut().zip(self.keys) {
            *value = monomial(key);
        }
        for (index, (value, function)) in out.iter_mut().zip(self.functions).enumerate() {
            let coefficients = &self.coefficients[function.class.column(index)];
            *value = self.constants[index] + dot(coefficients, &monomials[function.class.start..]);
        }
    }
}

impl Class {
    pub fn end(&self) -> usize {
        self.start + self.size
    }

    /// Where a table has the column for this index.
    pub fn column(&self, index: usize) -> Range<usize> {
        let first = self.at + (index - self.start) * self.size;
        first..first + self.size
    }
}

/// The number of functions of one harmonic. The constant is none of them.
pub(super) const fn ranks(order: usize) -> usize {
    (DEGREE - order) / 2 + (order > 0) as usize
}

pub(super) fn powers<const N: usize>(x: f64) -> [f64; N] {
    let mut powers = [1.0; N];
    (1..N).for_each(|n| powers[n] = powers[n - 1] * x);
    powers
}

/// The monomials of degree 0 to `degree` in the order in which a patient's moments are kept, as
/// runs of keys.
pub(super) fn runs(dimension: usize, degree: usize) -> impl Iterator<Item = Range<usize>> {
    (0..=(dimension - 2) * degree).flat_map(move |c| {
        (0..=degree - c).map(move |b| {
            let first = SIDE * (b + SIDE * c);
            first..first + degree - c - b + 1
        })
    })
}

/// The number of monomials of degree 0 to `degree`.
pub(super) const fn monomials(dimension: usize, degree: usize) -> usize {
    let plane = (degree + 1) * (degree + 2) / 2;
    if dimension == 2 {
        plane
    } else {
        plane * (degree + 3) / 3
    }
}
