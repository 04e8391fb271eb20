//! The choice of instruction set. Every vector kernel starts here.

use pulp::{Arch, WithSimd};

/// Runs `kernel` with the widest vectors that both the processor and the system support: AVX-512,
/// AVX2 or NEON, or else none.
#[inline(always)]
pub(crate) fn dispatch<K: WithSimd>(kernel: K) -> K::Output {
    match best() {
        Arch::Scalar => without_vectors(kernel),
        vectors => vectors.dispatch(kernel),
    }
}

/// Inlined, it would hold its stack in the caller's frame even while another set runs.
#[inline(never)]
fn without_vectors<K: WithSimd>(kernel: K) -> K::Output {
    kernel.with_simd(pulp::Scalar)
}

#[inline(always)]
fn best() -> Arch {
    #[cfg(test)]
    if let Some(forced) = tests::FORCED.get() {
        return forced;
    }
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    return x86::best(x86::saved_registers());
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    Arch::new()
}

/// Without `std`, pulp asks only what the processor has. But a vector instruction is illegal
/// until the system has undertaken to save its registers, and firmware often has not.
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod x86 {
    #[cfg(target_arch = "x86")]
    use core::arch::x86::{__cpuid, _xgetbv};
    #[cfg(target_arch = "x86_64")]
    use core::arch::x86_64::{__cpuid, _xgetbv};
    use core::sync::atomic::{AtomicU8, Ordering::Relaxed};
    use pulp::Arch;
    use pulp::x86::{V3, V4};

    /// Bits of the register XCR0.
    const X87: u8 = 0b1;
    const AVX: u8 = 0b110;
    const AVX_512: u8 = 0b1110_0110;
    /// A bit of CPUID's leaf 1: the system has set XCR0.
    const OSXSAVE: u32 = 1 << 27;

    #[inline(always)]
    pub fn best(saved: u8) -> Arch {
        if let Some(simd) = (saved & AVX_512 == AVX_512).then(V4::try_new).flatten() {
            Arch::V4(simd)
        } else if let Some(simd) = (saved & AVX == AVX).then(V3::try_new).flatten() {
            Arch::V3(simd)
        } else {
            Arch::Scalar
        }
    }

    /// The low bits of XCR0. They are asked for once, as a virtual machine traps CPUID.
    #[inline(always)]
    pub fn saved_registers() -> u8 {
        static SAVED: AtomicU8 = AtomicU8::new(0);
        if SAVED.load(Relaxed) == 0 {
            SAVED.store(ask() | X87, Relaxed);
        }
        SAVED.load(Relaxed)
    }

    #[cold]
    #[allow(unsafe_code, unused_unsafe)]
    fn ask() -> u8 {
        // SAFETY: every processor that Rust supports has CPUID, and OSXSAVE makes XGETBV legal.
        unsafe {
            match __cpuid(1).ecx & OSXSAVE {
                0 => 0,
                _ => _xgetbv(0) as u8,
            }
        }
    }

    #[test]
    fn registers_that_the_system_does_not_save_are_not_used() {
        assert!(matches!(best(X87), Arch::Scalar));
        assert!(matches!(best(X87 | 0b10), Arch::Scalar));
        assert!(!matches!(best(X87 | AVX), Arch::V4(_)));
        let saved = saved_registers();
        assert_eq!(saved & AVX == AVX, std::is_x86_feature_detected!("avx"));
        assert_eq!(
            matches!(best(saved), Arch::V4(_)),
            std::is_x86_feature_detected!("avx512vl")
        );
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;
    use crate::compute::fft::{Fft, LANES};
    use crate::compute::random::Random;
    use crate::{Cohort, Options, Points};
    use alloc::{vec, vec::Vec};
    use approx::assert_abs_diff_eq;
    use core::cell::Cell;

    std::thread_local!(pub(super) static FORCED: Cell<Option<Arch>> = const { Cell::new(None) });

    /// The result of `work`, on this thread, under each instruction set that the machine has. The
    /// scalar one comes first.
    pub(crate) fn on_each_set<R>(mut work: impl FnMut() -> R) -> Vec<R> {
        let sets = vec![
            Arch::Scalar,
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            x86::best(x86::saved_registers() & 0b111),
            best(),
        ];
        let run = |set| {
            FORCED.set(Some(set));
            let result = work();
            FORCED.set(None);
            result
        };
        sets.into_iter().map(run).collect()
    }

    /// Or else the sweeps would hold the scalar kernels against themselves.
    #[test]
    #[cfg(target_arch = "aarch64")]
    fn arm_uses_neon() {
        assert!(matches!(best(), Arch::Neon(_)));
    }

    fn assert_alike(results: &[Vec<f64>], tolerance: f64) {
        for other in &results[1..] {
            assert_abs_diff_eq!(other[..], results[0][..], epsilon = tolerance);
        }
    }

    #[test]
    fn every_set_transforms_as_the_scalar_one() {
        for len in [2, 3, 4, 5, 60, 90] {
            let transformed = on_each_set(|| {
                let mut random = Random::new(8);
                let mut data: Vec<f64> = (0..2 * len * LANES).map(|_| random.signed()).collect();
                let (mut line, mut spare) = data.split_at_mut(len * LANES);
                // Which lanes pair up as complex numbers depends on the set, and shows only
                // in a single transform of a sequence that is not even.
                let fft = Fft::new(len).unwrap();
                (0..2).for_each(|_| fft.transform(&mut line, &mut spare));
                let twice = line.to_vec();
                for at in 0..len * LANES {
                    line[at] = twice[at] + twice[(len - at / LANES) % len * LANES + at % LANES];
                }
                fft.transform(&mut line, &mut spare);
                [&twice, &*line].concat()
            });
            assert_alike(&transformed, 1e-11);
        }
    }

    /// A fit and a prediction off its sites pass through every kernel.
    #[test]
    fn every_set_fits_as_the_scalar_one() {
        for (dimension, side, jitter) in [(1, 300, 0.0), (2, 18, 0.0), (3, 7, 0.0), (3, 7, 0.3)] {
            let mut random = Random::new(9);
            let sites = usize::pow(side, dimension as u32);
            let coordinate = |at: usize| at / dimension / side.pow((at % dimension) as u32) % side;
            let coordinates: Vec<f64> = (0..sites * dimension)
                .map(|at| coordinate(at) as f64 * [1.0, 1.2, 1.5][at % dimension])
                .map(|x| x + jitter * random.signed())
                .collect();
            let mut cohort = Cohort::new();
            for patient in 0..10 {
                let coordinates = &coordinates[5 * patient * dimension..];
                let (slope, bend) = (random.signed(), random.signed());
                let value = |point: &[f64]| {
                    let x = point[0] / side as f64;
                    9.0 * x * (slope + bend * x) + random.signed()
                };
                let values: Vec<f64> = coordinates.chunks(dimension).map(value).collect();
                let points = Points::new(dimension, coordinates, &values).unwrap();
                cohort.add_points(&points).unwrap();
            }
            let options = Options {
                basis_sizes: vec![17],
                threads: 1,
                ..Options::default()
            };
            let between: Vec<f64> = coordinates.iter().map(|x| x + 0.4).collect();
            let predicted = on_each_set(|| {
                let fit = crate::fit(&cohort, &options).unwrap();
                let prediction = fit.model.view().predict(&fit.features[3], &between);
                prediction.unwrap().values
            });
            assert_alike(&predicted, 1e-4);
        }
    }
}
