//! Agreement and correlation between two lists of numbers.

use crate::compute::vector::mean;
use core::f64::consts::FRAC_PI_2;

/// The edges of the bands of absolute correlation. A band includes its lower edge, and the last
/// one also includes 1.
pub const BAND_EDGES: [f64; 7] = [0.0, 0.1, 0.3, 0.5, 0.7, 0.9, 1.0];

/// Means of two lists, and their variances and covariance about them with the divisor `n`.
struct Spread {
    means: [f64; 2],
    variances: [f64; 2],
    covariance: f64,
}

impl Spread {
    /// Each list is divided by its unit first, so that no square overflows.
    fn of(a: &[f64], b: &[f64], units: [f64; 2]) -> Option<Self> {
        if a.len() != b.len() || a.len() < 2 {
            return None;
        }
        let (means, count) = ([mean(a), mean(b)], a.len() as f64);
        let (mut variances, mut covariance) = ([0.0; 2], 0.0);
        for (a, b) in a.iter().zip(b) {
            let (a, b) = ((a - means[0]) / units[0], (b - means[1]) / units[1]);
            variances = [variances[0] + a * a / count, variances[1] + b * b / count];
            covariance += a * b / count;
        }
        Some(Self {
            means: [means[0] / units[0], means[1] / units[1]],
            variances,
            covariance,
        })
    }
}

fn magnitude(values: &[f64]) -> f64 {
    values
        .iter()
        .fold(f64::MIN_POSITIVE, |largest, value| value.abs().max(largest))
}

fn coefficient(ratio: f64) -> Option<f64> {
    ratio.is_finite().then(|| ratio.clamp(-1.0, 1.0))
}

/// Lin's concordance correlation coefficient, `2 cov / (var_a + var_b + (mean_a - mean_b)^2)`.
/// Unlike a correlation, it is 1 only if the lists are equal.
///
/// `None` if the lengths differ or are under 2, a number is not finite, or all numbers are equal.
///
/// ```
/// use spadec::validation::{concordance, correlation};
///
/// let (first, again) = ([1.0, 2.0, 3.0], [2.0, 3.0, 4.0]);
/// assert!((correlation(&first, &again).unwrap() - 1.0).abs() < 1e-12);
/// assert!((concordance(&first, &again).unwrap() - 4.0 / 7.0).abs() < 1e-12);
/// ```
pub fn concordance(a: &[f64], b: &[f64]) -> Option<f64> {
    let unit = magnitude(a).max(magnitude(b));
    let Spread {
        means,
        variances,
        covariance,
    } = Spread::of(a, b, [unit; 2])?;
    let bias = means[0] - means[1];
    coefficient(2.0 * covariance / (variances[0] + variances[1] + bias * bias))
}

/// Pearson's correlation.
///
/// `None` if the lengths differ or are under 2, a number is not finite, or a list is constant.
pub fn correlation(a: &[f64], b: &[f64]) -> Option<f64> {
    let Spread {
        variances,
        covariance,
        ..
    } = Spread::of(a, b, [a, b].map(magnitude))?;
    // A component that is constant but for rounding would correlate at random.
    let varies = variances.iter().all(|&variance| variance > 1e-26);
    coefficient(covariance / libm::sqrt(variances[0] * variances[1])).filter(|_| varies)
}

/// The share of the correlations whose absolute value lies in each of the bands between
/// [`BAND_EDGES`]. `None` if there is none, NaN aside.
pub fn band_shares(correlations: impl IntoIterator<Item = f64>) -> Option<[f64; 6]> {
    let mut counts = [0usize; 6];
    for correlation in correlations
        .into_iter()
        .filter(|correlation| !correlation.is_nan())
    {
        counts[BAND_EDGES[1..6].partition_point(|&edge| edge <= correlation.abs())] += 1;
    }
    let total: usize = counts.iter().sum();
    (total > 0).then(|| counts.map(|count| count as f64 / total as f64))
}

/// The shares that independent normal features would have in a cohort of so many patients.
/// `None` for fewer than 3.
pub fn chance_band_shares(patients: usize) -> Option<[f64; 6]> {
    // With r = sin t, the density of t is in proportion to cos^m t, where m = patients - 3.
    let power = patients.checked_sub(3)?;
    let below = BAND_EDGES.map(|edge| {
        let square = 1.0 - edge * edge;
        // The integral of cos^m up to the edge as a share of that up to pi / 2, that whole
        // integral, and cos^(m + 1) at the edge; from m = 0 or 1, by parts.
        let (mut share, mut whole, mut cosine) = match power % 2 {
            0 => (libm::asin(edge) / FRAC_PI_2, FRAC_PI_2, libm::sqrt(square)),
            _ => (edge, 1.0, square),
        };
        for m in (power % 2 + 2..=power).step_by(2).map(|m| m as f64) {
            whole *= (m - 1.0) / m;
            share += cosine * edge / (m * whole);
            cosine *= square;
        }
        share
    });
    Some(core::array::from_fn(|band| {
        (below[band + 1] - below[band]).max(0.0)
    }))
}
