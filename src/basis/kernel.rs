//! The thin-plate spline kernel, a tile at a time.

use crate::compute::simd::dispatch;
use crate::geometry::Point;
use core::f64::consts::{FRAC_1_SQRT_2, LN_2, PI};
use pulp::{Simd, WithSimd};

/// Knots in a tile.
pub(crate) const TILE: usize = 64;

/// Up to [`TILE`] points, stored by coordinate.
#[derive(Clone, Copy)]
pub(crate) struct Knots([[f64; TILE]; 3]);

impl Knots {
    #[inline]
    pub fn new(points: impl Iterator<Item = Point>) -> Self {
        let mut knots = [[0.0; TILE]; 3];
        for (i, point) in points.enumerate() {
            (0..3).for_each(|a| knots[a][i] = point[a]);
        }
        Self(knots)
    }
}

/// Writes `psi(|point - knot|)` as a [`TILE`] x points matrix: `r^3 / 12`, `r^2 log r / (8 pi)` or
/// `-r / 8` for a `rank` of 1, 2 or 3.
pub(crate) fn tile(rank: usize, knots: &Knots, points: &[Point], out: &mut [f64]) {
    dispatch(Tile {
        rank,
        knots,
        points,
        out,
    });
}

struct Tile<'a> {
    rank: usize,
    knots: &'a Knots,
    points: &'a [Point],
    out: &'a mut [f64],
}

impl WithSimd for Tile<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Knots([x, y, z]) = self.knots;
        for (point, out) in self.points.iter().zip(self.out.as_chunks_mut::<TILE>().0) {
            for i in 0..TILE {
                let (dx, dy, dz) = (x[i] - point[0], y[i] - point[1], z[i] - point[2]);
                out[i] = dx * dx + dy * dy + dz * dz;
            }
            if self.rank == 2 {
                for square in out {
                    *square *= log(*square) * (1.0 / (16.0 * PI));
                }
                continue;
            }
            for square in S::as_mut_simd_f64s(out).0 {
                let factor = if self.rank == 1 {
                    simd.mul_f64s(*square, simd.splat_f64s(1.0 / 12.0))
                } else {
                    simd.splat_f64s(-0.125)
                };
                *square = simd.mul_f64s(simd.sqrt_f64s(*square), factor);
            }
        }
    }
}

/// The natural logarithm without branches, so that it vectorises. It is finite at 0.
#[inline(always)]
pub(crate) fn log(x: f64) -> f64 {
    const MANTISSA: u64 = (1 << 52) - 1;
    const TWO_52: f64 = (1u64 << 52) as f64;
    // x = 2^e m with m in [1/sqrt 2, sqrt 2).
    let shifted = x
        .to_bits()
        .wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let e = f64::from_bits(TWO_52.to_bits() | shifted >> 52) - (TWO_52 + 1023.0);
    let m = f64::from_bits((shifted & MANTISSA) + FRAC_1_SQRT_2.to_bits());
    // log m = 2 (s + s^3/3 + s^5/5 + ...) with |s| < 0.172.
    let s = (m - 1.0) / (m + 1.0);
    let mut series = 0.0;
    for odd in [19.0, 17.0, 15.0, 13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0] {
        series = series * (s * s) + 2.0 / odd;
    }
    e * LN_2 + s * series
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    #[test]
    fn the_logarithm_matches_libm() {
        for step in -4000..4000 {
            let x = libm::exp(f64::from(step) * 0.01371);
            assert_relative_eq!(super::log(x), libm::log(x), max_relative = 1e-15);
        }
        assert!(super::log(0.0).is_finite());
    }
}
