//! One E-step for `M = sigma^2 T' T`, in Woodbury form. It allocates only when it is made.
//!
//! `P_j = I + T A_j T'`, `c_j = T b_j`, `m_j = P_j^-1 c_j`, `E_j = P_j^-1 + m_j m_j' / sigma^2`,
//! where `A_j` stands for `(1 - eps) A_j + eps I`.

use crate::compute::cholesky;
use crate::compute::context::Context;
use crate::compute::matrix::{Matrix, view, zeros};
use crate::compute::multiply::multiply;
use crate::compute::vector::{add_scaled, dot, scale, vectorised};
use crate::error::{Cause, Result};
use crate::moments::{Moments, Precision, Products};
use alloc::vec::Vec;
use core::f64::consts::TAU;
use faer::{Accum, MatRef};

pub(super) const OVERFLOW: Cause = Cause::Numerical("the likelihood is not finite");

/// The parts of `-2 log L`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Score {
    /// `sum_j log det P_j`
    log_det: f64,
    /// `sum_j (q_j - c_j' m_j)`
    pub residual: f64,
    count: f64,
    /// The same two without the outside weight, if they were asked for.
    unweighted: [f64; 2],
}

impl Score {
    /// The best `sigma^2` for this factor.
    pub fn noise(&self) -> f64 {
        self.residual / self.count
    }

    pub fn deviance(&self, noise: f64) -> f64 {
        self.count * libm::log(TAU * noise) + self.log_det + self.residual / noise
    }

    /// The score of the model's own likelihood. See [`EStep::also_unweighted`].
    pub fn unweighted(&self) -> Self {
        let [log_det, residual] = self.unweighted;
        Self {
            log_det,
            residual,
            ..*self
        }
    }

    pub fn objective(&self) -> f64 {
        self.deviance(self.noise())
    }

    /// A bound on the rounding error of the objective, which the residual's cancellation sets.
    pub fn rounding(&self) -> f64 {
        1e-14 * self.count * (1.0 + 1.0 / self.noise())
    }
}

pub(super) struct EStep<'a> {
    pub context: &'a Context<'a>,
    pub moments: &'a Moments<'a>,
    pub outside_weight: f64,
    /// Whether scores are also taken without the outside weight.
    pub also_unweighted: bool,
    /// How the products of the next score and gradient are computed.
    pub precision: Precision,
    products: Products<'a>,
    /// Per patient, in turn: `T F_j' F_j T'`, `P_j^-1`, `E_j`.
    squares: Matrix,
    /// Per patient `c_j`, then `m_j`.
    pub means: Matrix,
    /// Per patient `log det P_j` and `c_j' m_j`, with the outside weight and without.
    terms: Vec<[f64; 4]>,
    /// `T T'`
    own: Matrix,
    /// `sum_j E_j`
    pub second: Matrix,
    scratch: Vec<Matrix>,
}

impl<'a> EStep<'a> {
    pub fn new(
        context: &'a Context<'a>,
        moments: &'a Moments<'a>,
        rank: usize,
        size: usize,
        outside_weight: f64,
    ) -> Result<Self> {
        Ok(Self {
            context,
            moments,
            outside_weight,
            also_unweighted: false,
            precision: Precision::Double,
            products: moments.products(context, rank, size)?,
            squares: Matrix::zeros(rank * rank, moments.patients())?,
            means: Matrix::zeros(rank, moments.patients())?,
            terms: zeros(moments.patients())?,
            own: Matrix::zeros(rank, rank)?,
            second: Matrix::zeros(rank, rank)?,
            scratch: context.per_thread(|| Matrix::zeros(rank, rank + 1))?,
        })
    }

    fn cross(&self, size: usize) -> MatRef<'a, f64> {
        self.moments.cross.view().subrows(0, size)
    }

    /// Row `i` of `out` is row `i` of `rows` times `A_j + ridge I`, for `j = patients[i]`.
    pub fn apply_own(&mut self, patients: &[usize], rows: &Matrix, ridge: f64, out: &mut Matrix) {
        self.products
            .grams(self.context, rows.view(), self.precision, &mut self.squares);
        self.squares.data_mut().fill(0.0);
        for (row, &j) in patients.iter().enumerate() {
            self.squares[(row * rows.rows() + row, j)] = 1.0 - self.outside_weight;
        }
        self.products
            .weighted_sum(self.context, &mut self.squares, self.precision, out);
        add_scaled(out.data_mut(), self.outside_weight + ridge, rows.data());
    }

    /// Solves every patient. `None` means that the factor is too large to compute with.
    pub fn score(&mut self, factor: &Matrix) -> Option<Score> {
        let (rank, eps, cross) = (
            factor.rows(),
            self.outside_weight,
            self.cross(factor.cols()),
        );
        self.products.grams(
            self.context,
            factor.view(),
            self.precision,
            &mut self.squares,
        );
        multiply(
            self.own.view_mut(),
            Accum::Replace,
            1.0,
            factor.view(),
            factor.view().transpose(),
        );
        multiply(
            self.means.view_mut(),
            Accum::Replace,
            1.0,
            factor.view(),
            cross,
        );
        let patients = self
            .squares
            .columns_mut()
            .zip(self.means.columns_mut())
            .zip(&mut self.terms);
        self.context.each_with(
            &mut self.scratch,
            patients,
            |scratch, ((square, mean), terms)| {
                if self.also_unweighted {
                    let (copy, cross) = scratch.data_mut().split_at_mut(rank * rank);
                    copy.copy_from_slice(square);
                    cross.copy_from_slice(mean);
                    [terms[2], terms[3]] = half_solve(copy, cross);
                }
                let entries = square.iter_mut().zip(self.own.data());
                entries.for_each(|(p, own)| *p = (1.0 - eps) * *p + eps * own);
                [terms[0], terms[1]] = half_solve(square, mean);
                cholesky::backward(square, rank, mean);
                cholesky::invert(square, rank, scratch.data_mut());
            },
        );
        let sum = |term: usize| self.terms.iter().map(|terms| terms[term]).sum::<f64>();
        let score = Score {
            log_det: sum(0),
            residual: self.moments.squares - sum(1),
            count: self.moments.count,
            unweighted: [sum(2), self.moments.squares - sum(3)],
        };
        (score.log_det.is_finite() && score.residual > 0.0).then_some(score)
    }

    /// After [`Self::score`]: forms the `E_j` and their sum.
    pub fn second_moments(&mut self, noise: f64) {
        let rank = self.means.rows();
        self.second.data_mut().fill(0.0);
        vectorised(
            #[inline(always)]
            || {
                for (second, mean) in self
                    .squares
                    .columns_mut()
                    .zip(self.means.data().chunks_exact(rank))
                {
                    for (column, entry) in second.chunks_exact_mut(rank).zip(mean) {
                        add_scaled(column, entry / noise, mean);
                    }
                    add_scaled(self.second.data_mut(), 1.0, second);
                }
            },
        );
    }

    /// Before [`Self::second_moments`]: `sum_j tr P_j^-1`.
    pub fn posterior_trace(&self) -> f64 {
        let rank = self.means.rows();
        (0..self.squares.cols())
            .map(|j| {
                view(self.squares.col(j), rank, rank)
                    .diagonal()
                    .column_vector()
                    .sum()
            })
            .sum()
    }

    /// After [`Self::score`]: the objective's gradient, `2 sum_j (E_j T A_j - m_j b_j' / sigma^2)`.
    pub fn gradient(&mut self, factor: &Matrix, noise: f64, out: &mut Matrix) {
        let eps = self.outside_weight;
        self.second_moments(noise);
        self.products
            .weighted_sum(self.context, &mut self.squares, self.precision, out);
        scale(out.data_mut(), 2.0 * (1.0 - eps));
        multiply(
            out.view_mut(),
            Accum::Add,
            2.0 * eps,
            self.second.view(),
            factor.view(),
        );
        multiply(
            out.view_mut(),
            Accum::Add,
            -2.0 / noise,
            self.means.view(),
            self.cross(factor.cols()).transpose(),
        );
    }
}

/// Turns `T A_j T'` into the Cholesky factor `L` of `P_j`, and `c_j` into `L^-1 c_j`. Returns
/// `log det P_j` and `c_j' m_j`.
fn half_solve(square: &mut [f64], cross: &mut [f64]) -> [f64; 2] {
    let rank = cross.len();
    (0..rank).for_each(|i| square[i * rank + i] += 1.0);
    let log_det = cholesky::factor(square, rank).unwrap_or(f64::NAN);
    cholesky::forward(square, rank, cross);
    [log_det, dot(cross, cross)]
}
