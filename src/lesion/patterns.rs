//! The principal components of a cohort's weights, whose scores are the thetas.

use crate::compute::decompose::symmetric_eigen;
use crate::compute::matrix::{Matrix, zeros};
use crate::compute::multiply::add_gram;
use crate::compute::vector::{add_scaled, dot, scale};
use crate::error::Result;
use alloc::vec::Vec;

pub(super) const MOST_THETAS: usize = 8;

pub(super) struct Patterns {
    /// The mean of `w`.
    pub centre: Vec<f64>,
    /// The variance of each theta in the cohort, largest first.
    pub variances: Vec<f64>,
    /// A column of length 1 for each theta.
    pub directions: Matrix,
}

impl Patterns {
    /// `weights` has a column for each patient.
    pub fn of(mut weights: Matrix) -> Result<Self> {
        let (size, patients) = (weights.rows(), weights.cols());
        let mut centre = zeros(size)?;
        weights
            .columns_mut()
            .for_each(|w| add_scaled(&mut centre, 1.0, w));
        scale(&mut centre, 1.0 / patients as f64);
        weights
            .columns_mut()
            .for_each(|w| add_scaled(w, -1.0, &centre));
        let mut covariance = Matrix::zeros(size, size)?;
        add_gram(covariance.view_mut(), 1.0 / patients as f64, weights.view());
        let (mut variances, rows) = symmetric_eigen(covariance.view())?;
        variances.truncate(MOST_THETAS.min(patients - 1));
        variances
            .iter_mut()
            .for_each(|variance| *variance = variance.max(0.0));
        let mut directions = Matrix::from_fn(size, variances.len(), |k, theta| rows[(theta, k)])?;
        for direction in directions.columns_mut() {
            let scores = (0..patients).map(|patient| dot(direction, weights.col(patient)));
            if scores.map(|score| score * score * score).sum::<f64>() < 0.0 {
                scale(direction, -1.0);
            }
        }
        Ok(Self {
            centre,
            variances,
            directions,
        })
    }
}
