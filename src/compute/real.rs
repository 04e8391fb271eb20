//! The two precisions that matrix products come in.

use bytemuck::Pod;
use pulp::Simd;

pub(crate) trait Real: Pod + Send + Sync {
    type Vector<S: Simd>: Copy;

    fn splat<S: Simd>(simd: S, x: Self) -> Self::Vector<S>;
    fn times<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    /// `a b + c`
    fn times_plus<S: Simd>(simd: S, terms: [Self::Vector<S>; 3]) -> Self::Vector<S>;

    #[inline(always)]
    fn lanes<S: Simd>() -> usize {
        size_of::<Self::Vector<S>>() / size_of::<Self>()
    }
}

macro_rules! real {
    ($type:ty, $vector:ident, $splat:ident, $times:ident, $times_plus:ident) => {
        impl Real for $type {
            type Vector<S: Simd> = S::$vector;

            #[inline(always)]
            fn splat<S: Simd>(simd: S, x: Self) -> S::$vector {
                simd.$splat(x)
            }

            #[inline(always)]
            fn times<S: Simd>(simd: S, a: S::$vector, b: S::$vector) -> S::$vector {
                simd.$times(a, b)
            }

            #[inline(always)]
            fn times_plus<S: Simd>(simd: S, [a, b, c]: [S::$vector; 3]) -> S::$vector {
                simd.$times_plus(a, b, c)
            }
        }
    };
}

real!(f32, f32s, splat_f32s, mul_f32s, mul_add_e_f32s);
real!(f64, f64s, splat_f64s, mul_f64s, mul_add_e_f64s);

/// `x` in single precision. What is so small that its products could be subnormal, and slow,
/// becomes zero.
#[inline(always)]
pub(crate) fn single(x: f64) -> f32 {
    if x.abs() < 1e-18 { 0.0 } else { x as f32 }
}
