//! One patient's weights under a prior.

use super::basis::Basis;
use super::block::{Block, Column};
use super::factor::{Band, Fill};
use super::polynomials::DEGREE;
use super::prior::Prepared;
use super::record::Record;
use super::sums::cube_len;
use crate::compute::matrix::take;
use crate::compute::simd::dispatch;
use crate::error::{Cause, Result};
use core::array::from_fn;
use core::ops::Range;
use pulp::{Simd, WithSimd};

/// Shares by which the diagonal grows, in turn, until rounding leaves the matrix positive definite.
/// Only an image without noise needs any.
const RIDGES: [f64; 4] = [0.0, 1e-14, 1e-12, 1e-10];
pub(super) const UNSOUND: Cause = Cause::Data("the patient's moments are those of no image");

pub(super) struct Posterior<'a> {
    /// `w`
    pub weights: &'a [f64],
    /// `1 - 2 b'w + w'A w`
    pub misfit: f64,
    /// `g tr(A Q)`, the number of weights that the data determine.
    pub determined: f64,
    /// `(w - m)' M^-1 (w - m)`
    pub penalty: f64,
    /// Of `D Q^-1 D'`.
    pub log_det: f64,
    /// `g`
    gain: f64,
    /// The diagonal of `Q` and the three next to it.
    diagonals: [&'a [f64]; 4],
    band: Band,
    factors: &'a [f64],
}

pub(super) fn workspace_len(basis: Basis) -> usize {
    let band = Band::new(basis);
    band.len() + 7 * band.lower + cube_len(basis.dimension, 2 * DEGREE)
}

/// The columns of `[g G + D M^-1 D'; <z x>'; (D M^-1 m)'; D']`, for the monomials' covariance `G`.
struct Columns<'a> {
    prepared: &'a Prepared<'a>,
    lower: usize,
    gain: f64,
    ridge: f64,
    cube: &'a [f64],
    means: &'a [f64],
    crossed: &'a [f64],
}

impl Fill for Columns<'_> {
    #[inline(always)]
    fn column(&self, index: usize, out: &mut [f64]) {
        let Prepared {
            basis,
            precision,
            pull,
            ..
        } = self.prepared;
        let (class, mean) = (basis.functions[index].class, self.means[index]);
        let products = &self.cube[basis.keys[index]..];
        let (square, rest) = out.split_at_mut(basis.size() - index);
        for ((entry, &key), other) in square
            .iter_mut()
            .zip(&basis.keys[index..])
            .zip(&self.means[index..])
        {
            *entry = self.gain * (products[key] - mean * other);
        }
        square[0] += self.ridge * self.gain * products[basis.keys[index]];
        for (entry, prior) in square
            .iter_mut()
            .zip(&precision[class.column(index)][index - class.start..])
        {
            *entry += prior;
        }
        (rest[0], rest[1]) = (self.crossed[index], pull[index]);
        let projections = basis.projections[class.at + index - class.start..]
            .iter()
            .step_by(class.size);
        for (entry, projection) in rest[self.lower - basis.size()..][class.start..class.end()]
            .iter_mut()
            .zip(projections)
        {
            *entry = *projection;
        }
    }
}

impl<'a> Posterior<'a> {
    pub fn new(
        prepared: &Prepared<'_>,
        record: Record<'_>,
        mut workspace: &'a mut [f64],
    ) -> Result<Self> {
        let (basis, prior, band) = (prepared.basis, prepared.prior, Band::new(prepared.basis));
        let (size, lower, gain) = (basis.size(), band.lower, record.head().count / prior.noise);
        let factors = take(&mut workspace, band.len());
        let [means, crossed, weights] = from_fn(|_| take(&mut workspace, lower));
        let mut diagonals: [_; 4] = from_fn(|_| take(&mut workspace, lower));
        let cube = workspace;
        record.unpack_crossed(cube);
        crossed
            .iter_mut()
            .zip(basis.keys)
            .for_each(|(value, &key)| *value = cube[key]);
        record.unpack_plain(cube);
        means
            .iter_mut()
            .zip(basis.keys)
            .for_each(|(value, &key)| *value = cube[key]);
        let log_det = RIDGES
            .into_iter()
            .find_map(|ridge| {
                band.factor(
                    factors,
                    Columns {
                        prepared,
                        lower,
                        gain,
                        ridge,
                        cube,
                        means,
                        crossed,
                    },
                )
            })
            .ok_or(UNSOUND)?;

        // With t = L^-1 (g <z x> + D M^-1 m): w = Y't, Q = Y'Y and b'w = (L^-1 <z x>)'t.
        let (t, mut explained) = (means, 0.0);
        for (t, column) in t[..size]
            .iter_mut()
            .zip(factors.chunks(band.stride).map(|column| &column[size..]))
        {
            *t = gain * column[0] + column[1];
            explained += column[0] * *t;
        }
        dispatch(Products {
            basis,
            band,
            factors,
            t,
            weights,
            diagonals: &mut diagonals,
        });
        let mut posterior = Self {
            weights: &weights[..size],
            misfit: 1.0 - explained,
            determined: size as f64,
            penalty: 0.0,
            log_det,
            gain,
            diagonals: diagonals.map(|diagonal| &*diagonal),
            band,
            factors,
        };
        // g A = Q^-1 - M^-1 takes A out of both sums.
        for (order, functions) in basis.harmonics() {
            let (precision, covariance) = (
                &prior.precision[order],
                posterior.covariance(functions.clone()),
            );
            let deviation = posterior.deviation(functions.clone(), order, prior.mean);
            let pulled = precision.apply(deviation);
            for (rank, index) in functions.enumerate() {
                posterior.penalty += deviation[rank] * pulled[rank];
                posterior.misfit -= posterior.weights[index] * pulled[rank] / gain;
                posterior.determined -= (0..4)
                    .map(|other| precision.rows[rank][other] * covariance.rows[rank][other])
                    .sum::<f64>();
            }
        }
        let sound = posterior.misfit > -1e-3
            && (posterior.misfit + posterior.determined + posterior.penalty).is_finite();
        posterior.misfit = posterior.misfit.max(0.0);
        posterior.determined = posterior.determined.max(0.0);
        if sound {
            Ok(posterior)
        } else {
            Err(UNSOUND.into())
        }
    }

    /// `e`
    pub fn expected_misfit(&self) -> f64 {
        self.misfit + self.determined / self.gain
    }

    /// `w - m` in the functions of one harmonic.
    pub fn deviation(&self, functions: Range<usize>, order: usize, mean: Column) -> Column {
        let mean = if order == 0 { mean } else { [0.0; 4] };
        from_fn(|rank| {
            self.weights[functions.clone()]
                .get(rank)
                .map_or(0.0, |w| w - mean[rank])
        })
    }

    /// `Q` between the functions of one harmonic.
    pub fn covariance(&self, functions: Range<usize>) -> Block {
        Block::from_fn(functions.len(), |i, j| {
            self.diagonals[i.abs_diff(j)][functions.start + i.min(j)]
        })
    }

    pub fn variance(&self, function: usize) -> f64 {
        self.diagonals[0][function]
    }

    /// A row of `Y`, where `Q = Y'Y`, without the zeros at its end.
    pub fn root_row(&self, row: usize) -> &[f64] {
        &self.factors[row * self.band.stride + self.band.lower..]
            [..self.band.height(row).min(self.weights.len())]
    }
}

/// Writes `Y't`, and the diagonals of `Y'Y`.
struct Products<'a, 'w> {
    basis: Basis,
    band: Band,
    factors: &'a [f64],
    t: &'a [f64],
    weights: &'a mut [f64],
    diagonals: &'a mut [&'w mut [f64]; 4],
}

impl WithSimd for Products<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (size, lanes) = (self.basis.size(), S::F64_LANES);
        let load = |numbers: &[f64]| S::as_simd_f64s(&numbers[..lanes]).0[0];
        for row in (0..size).step_by(lanes) {
            let mut sums = [simd.splat_f64s(0.0); 5];
            for index in self.basis.functions[row].class.start..size {
                let y =
                    &self.factors[index * self.band.stride + self.band.lower + row..][..lanes + 3];
                let own = load(y);
                for apart in 0..4 {
                    sums[apart] = simd.mul_add_e_f64s(own, load(&y[apart..]), sums[apart]);
                }
                sums[4] = simd.mul_add_e_f64s(own, simd.splat_f64s(self.t[index]), sums[4]);
            }
            for (diagonal, sum) in self.diagonals.iter_mut().zip(sums) {
                S::as_mut_simd_f64s(&mut diagonal[row..row + lanes]).0[0] = sum;
            }
            S::as_mut_simd_f64s(&mut self.weights[row..row + lanes]).0[0] = sums[4];
        }
    }
}
