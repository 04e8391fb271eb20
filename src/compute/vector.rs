//! Loops over slices, written so that every instruction set rounds them alike.

use super::simd::dispatch;

/// Compiles `work` for each instruction set and runs the best one. Mark the closure, and all that
/// it calls, `#[inline(always)]`.
#[inline(always)]
pub(crate) fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    dispatch(work)
}

#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let len = a.len().min(b.len());
    let (a, a_tail) = a[..len].as_chunks::<16>();
    let (b, b_tail) = b[..len].as_chunks::<16>();
    let mut sums = [0.0; 16];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..16 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let tail: f64 = a_tail.iter().zip(b_tail).map(|(a, b)| a * b).sum();
    sums.iter().sum::<f64>() + tail
}

/// `y += a x`
#[inline(always)]
pub(crate) fn add_scaled(y: &mut [f64], a: f64, x: &[f64]) {
    for (y, x) in y.iter_mut().zip(x) {
        *y += a * x;
    }
}

#[inline(always)]
pub(crate) fn scale(y: &mut [f64], a: f64) {
    for y in y {
        *y *= a;
    }
}

/// Scales to unit length and returns the length before.
pub(crate) fn normalise(y: &mut [f64]) -> f64 {
    let length = libm::sqrt(dot(y, y));
    scale(y, 1.0 / length);
    length
}

pub(crate) fn mean(x: &[f64]) -> f64 {
    // Differences from one entry are exactly zero for constant data.
    x[0] + x.iter().map(|value| value - x[0]).sum::<f64>() / x.len() as f64
}
