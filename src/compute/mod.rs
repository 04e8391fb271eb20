//! Numerical building blocks that know nothing of images or patients.

pub(crate) mod band;
pub(crate) mod cholesky;
pub(crate) mod context;
pub(crate) mod decompose;
pub(crate) mod fft;
pub(crate) mod matrix;
pub(crate) mod multiply;
pub(crate) mod orthonormal;
pub(crate) mod pace;
#[cfg(feature = "std")]
mod pool;
pub(crate) mod random;
pub(crate) mod real;
pub(crate) mod row;
pub(crate) mod simd;
pub(crate) mod vector;
