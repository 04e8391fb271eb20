//! Fourier transforms of 16 real sequences at once, taken as 8 complex ones.
//!
//! The sequences are interleaved, so each vector lane does the same scalar algorithm (Stockham's,
//! which needs no reordering) and no shuffle is needed.

use super::matrix::{collect, push};
use super::simd::dispatch;
use crate::error::Result;
use alloc::vec::Vec;
use core::f64::consts::TAU;
use pulp::{Simd, WithSimd};

/// Numbers at each position of a line.
pub(crate) const LANES: usize = 16;

pub(crate) struct Fft {
    len: usize,
    /// `exp(-2 pi i k / len)`
    roots: Vec<[f64; 2]>,
    passes: Vec<Pass>,
}

/// The length is `done * radix * groups`.
#[derive(Clone, Copy)]
struct Pass {
    done: usize,
    radix: usize,
    groups: usize,
}

fn radix(len: usize) -> Option<usize> {
    [4, 2, 3, 5]
        .into_iter()
        .find(|&radix| len.is_multiple_of(radix))
}

impl Fft {
    /// The shortest length from `least` up that has no prime factor above 5.
    pub fn fast_len(least: usize) -> usize {
        let smooth = |mut len: usize| {
            while let Some(radix) = radix(len) {
                len /= radix;
            }
            len == 1
        };
        (least.max(1)..).find(|&len| smooth(len)).unwrap_or(least)
    }

    /// `len` comes from [`Self::fast_len`].
    pub fn new(len: usize) -> Result<Self> {
        let root = |k: usize| {
            let (sin, cos) = libm::sincos(TAU * k as f64 / len as f64);
            [cos, -sin]
        };
        let (mut passes, mut done) = (Vec::new(), 1);
        while let Some(radix) = radix(len / done) {
            push(
                &mut passes,
                Pass {
                    done,
                    radix,
                    groups: len / done / radix,
                },
            )?;
            done *= radix;
        }
        Ok(Self {
            len,
            roots: collect((0..len).map(root))?,
            passes,
        })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Transforms `line`. The two buffers, each of `len * LANES` numbers, may trade places.
    /// Transforming twice gives the sequence reversed and multiplied by `len`.
    pub fn transform<'a>(&self, line: &mut &'a mut [f64], spare: &mut &'a mut [f64]) {
        dispatch(Transform {
            fft: self,
            line,
            spare,
        });
        if self.passes.len() % 2 == 1 {
            core::mem::swap(line, spare);
        }
    }
}

struct Transform<'a> {
    fft: &'a Fft,
    line: &'a mut [f64],
    spare: &'a mut [f64],
}

type Complex<S> = [<S as Simd>::f64s; 2];

#[derive(Clone, Copy)]
struct Arithmetic<S>(S);

impl<S: Simd> Arithmetic<S> {
    #[inline(always)]
    fn sum_and_difference(self, a: Complex<S>, b: Complex<S>) -> [Complex<S>; 2] {
        let s = self.0;
        [
            [s.add_f64s(a[0], b[0]), s.add_f64s(a[1], b[1])],
            [s.sub_f64s(a[0], b[0]), s.sub_f64s(a[1], b[1])],
        ]
    }

    /// `a - i b` and `a + i b`
    #[inline(always)]
    fn quarter_turns(self, a: Complex<S>, b: Complex<S>) -> [Complex<S>; 2] {
        let s = self.0;
        [
            [s.add_f64s(a[0], b[1]), s.sub_f64s(a[1], b[0])],
            [s.sub_f64s(a[0], b[1]), s.add_f64s(a[1], b[0])],
        ]
    }

    #[inline(always)]
    fn scaled(self, c: f64, a: Complex<S>) -> Complex<S> {
        let (s, c) = (self.0, self.0.splat_f64s(c));
        [s.mul_f64s(c, a[0]), s.mul_f64s(c, a[1])]
    }

    /// `a + c b`
    #[inline(always)]
    fn plus(self, a: Complex<S>, c: f64, b: Complex<S>) -> Complex<S> {
        let (s, c) = (self.0, self.0.splat_f64s(c));
        [
            s.mul_add_e_f64s(c, b[0], a[0]),
            s.mul_add_e_f64s(c, b[1], a[1]),
        ]
    }

    #[inline(always)]
    fn rotated(self, a: Complex<S>, [cos, sin]: [f64; 2]) -> Complex<S> {
        let (s, real) = (self.0, self.scaled(cos, a));
        [
            s.mul_add_e_f64s(s.splat_f64s(-sin), a[1], real[0]),
            s.mul_add_e_f64s(s.splat_f64s(sin), a[0], real[1]),
        ]
    }

    /// The discrete Fourier transform of 2 to 5 entries.
    #[inline(always)]
    fn butterfly(self, x: &mut [Complex<S>]) {
        const SIN_THIRD: f64 = 0.866_025_403_784_438_6;
        const COS_FIFTHS: [f64; 2] = [0.309_016_994_374_947_45, -0.809_016_994_374_947_5];
        const SIN_FIFTHS: [f64; 2] = [0.951_056_516_295_153_5, 0.587_785_252_292_473_1];
        match x {
            [a, b] => [*a, *b] = self.sum_and_difference(*a, *b),
            [a, b, c] => {
                let [sum, difference] = self.sum_and_difference(*b, *c);
                [*b, *c] = self
                    .quarter_turns(self.plus(*a, -0.5, sum), self.scaled(SIN_THIRD, difference));
                *a = self.sum_and_difference(*a, sum)[0];
            }
            [a, b, c, d] => {
                let ([even, even_less], [odd, odd_less]) = (
                    self.sum_and_difference(*a, *c),
                    self.sum_and_difference(*b, *d),
                );
                [*a, *c] = self.sum_and_difference(even, odd);
                [*b, *d] = self.quarter_turns(even_less, odd_less);
            }
            [a, b, c, d, e] => {
                let ([outer, outer_less], [inner, inner_less]) = (
                    self.sum_and_difference(*b, *e),
                    self.sum_and_difference(*c, *d),
                );
                let ([c1, c2], [s1, s2]) = (COS_FIFTHS, SIN_FIFTHS);
                [*b, *e] = self.quarter_turns(
                    self.plus(self.plus(*a, c1, outer), c2, inner),
                    self.plus(self.scaled(s1, outer_less), s2, inner_less),
                );
                [*c, *d] = self.quarter_turns(
                    self.plus(self.plus(*a, c2, outer), c1, inner),
                    self.plus(self.scaled(s2, outer_less), -s1, inner_less),
                );
                *a = self.sum_and_difference(*a, self.sum_and_difference(outer, inner)[0])[0];
            }
            _ => unreachable!(),
        }
    }
}

impl WithSimd for Transform<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let mut from = S::as_mut_simd_f64s(self.line).0.as_chunks_mut().0;
        let mut to = S::as_mut_simd_f64s(self.spare).0.as_chunks_mut().0;
        for pass in &self.fft.passes {
            match pass.radix {
                2 => pass.run::<S, 2>(simd, &self.fft.roots, from, to),
                3 => pass.run::<S, 3>(simd, &self.fft.roots, from, to),
                4 => pass.run::<S, 4>(simd, &self.fft.roots, from, to),
                _ => pass.run::<S, 5>(simd, &self.fft.roots, from, to),
            }
            core::mem::swap(&mut from, &mut to);
        }
    }
}

impl Pass {
    #[inline(always)]
    fn run<S: Simd, const RADIX: usize>(
        self,
        simd: S,
        all_roots: &[[f64; 2]],
        from: &[Complex<S>],
        to: &mut [Complex<S>],
    ) {
        let (math, Self { done, groups, .. }) = (Arithmetic(simd), self);
        let run = done * (LANES / 2 / S::F64_LANES);
        for group in 0..groups {
            let to = &mut to[group * RADIX * run..][..RADIX * run];
            let (mut inputs, mut roots) = ([&from[..run]; RADIX], [[0.0; 2]; RADIX]);
            for k in 0..RADIX {
                inputs[k] = &from[(group + k * groups) * run..][..run];
                roots[k] = all_roots[group * k * done];
            }
            for i in 0..run {
                let mut x = [inputs[0][i]; RADIX];
                for k in 1..RADIX {
                    x[k] = inputs[k][i];
                }
                math.butterfly(&mut x);
                for k in 0..RADIX {
                    to[k * run + i] = if k == 0 || group == 0 {
                        x[k]
                    } else {
                        math.rotated(x[k], roots[k])
                    };
                }
            }
        }
    }
}
