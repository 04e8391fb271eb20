//! Sixteen numbers in single precision, as one vector or as several.

use pulp::Simd;

pub(crate) const ROW: usize = 16;

pub(crate) type Row = [f32; ROW];

/// The row that starts `lag` numbers from `place`.
#[inline(always)]
pub(crate) fn at(numbers: &[f32], place: usize, lag: isize) -> Row {
    let start = place.wrapping_add_signed(lag);
    numbers[start..start + ROW].as_chunks().0[0]
}

/// `a b + c`
#[inline(always)]
pub(crate) fn times_plus<S: Simd>(simd: S, a: Row, b: Row, mut c: Row) -> Row {
    let factors = S::as_simd_f32s(&a).0.iter().zip(S::as_simd_f32s(&b).0);
    for (c, (a, b)) in S::as_mut_simd_f32s(&mut c).0.iter_mut().zip(factors) {
        *c = simd.mul_add_e_f32s(*a, *b, *c);
    }
    c
}

#[inline(always)]
pub(crate) fn least<S: Simd>(simd: S, mut a: Row, b: Row) -> Row {
    for (a, b) in S::as_mut_simd_f32s(&mut a)
        .0
        .iter_mut()
        .zip(S::as_simd_f32s(&b).0)
    {
        *a = simd.min_f32s(*a, *b);
    }
    a
}

#[inline(always)]
pub(crate) fn roots<S: Simd>(simd: S, mut a: Row) -> Row {
    for a in S::as_mut_simd_f32s(&mut a).0 {
        *a = simd.sqrt_f32s(*a);
    }
    a
}
