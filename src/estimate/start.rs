//! Where the accelerated solver starts.

use super::Estimate;
use crate::compute::decompose::principal_rows;
use crate::compute::matrix::Matrix;
use crate::compute::multiply::multiply_large;
use crate::compute::random::Random;
use crate::error::Result;
use crate::moments::Moments;
use faer::Accum;

/// A zero row of the factor has zero gradient, so no row starts shorter than this.
const SHORTEST: f64 = 0.1;

/// A factor from the `b_j`, in which an earlier estimate replaces what it knows.
pub(super) fn factor(
    moments: &Moments<'_>,
    rank: usize,
    size: usize,
    earlier: Option<&Estimate>,
) -> Result<Matrix> {
    let patients = moments.patients();
    let mut random = Random::new(2);
    let mix = Matrix::from_fn(rank, patients, |row, j| {
        if patients == rank {
            f64::from(row == j)
        } else {
            random.signed() * libm::sqrt(3.0 / rank as f64)
        }
    })?;
    let mut factor = Matrix::zeros(rank, size)?;
    let cross = moments.cross.view().subrows(0, size).transpose();
    multiply_large(
        factor.view_mut(),
        Accum::Replace,
        1.0 / libm::sqrt(patients as f64),
        mix.view(),
        cross,
    );
    if let Some(earlier) = earlier {
        let live =
            earlier.lengths.iter().take(rank).take_while(|&&length| length > SHORTEST).count();
        let known = earlier.directions.cols();
        for (k, column) in factor.columns_mut().enumerate() {
            for (row, entry) in column.iter_mut().enumerate() {
                *entry = match (row < live, k < known) {
                    (true, true) => earlier.lengths[row] * earlier.directions[(row, k)],
                    (true, false) => 0.0,
                    (false, _) => 0.1 * *entry,
                };
            }
        }
    }
    let (lengths, directions) = principal_rows(factor.view())?;
    Matrix::from_fn(rank, size, |row, k| lengths[row].max(SHORTEST) * directions[(row, k)])
}
