//! The fast paths against direct sums and dense formulas.

use super::basis::{Basis, ranks};
use super::block::Block;
use super::e_step::EStep;
use super::moments::Moments;
use super::polynomials::DEGREE;
use super::posterior::{self, Posterior};
use super::prior::Prior;
use super::record::Record;
use super::sums::cube_len;
use super::window::Window;
use crate::compute::context::Context;
use crate::compute::random::Random;
use crate::compute::simd::tests::on_each_set;
use crate::geometry::{Point, combine, inner};
use crate::image::{Scan, Volume};
use alloc::{vec, vec::Vec};
use approx::assert_abs_diff_eq;
use core::array::from_fn;
use core::f64::consts::{PI, TAU};

/// Gauss and Legendre's points and weights on -1 to 1.
fn gauss(count: usize) -> Vec<(f64, f64)> {
    let n = count as f64;
    let legendre = |x: f64| {
        let next = |(p, q): (f64, f64), k: usize| {
            (
                ((2 * k + 1) as f64 * x * p - k as f64 * q) / (k + 1) as f64,
                p,
            )
        };
        let (p, q) = (1..count).fold((x, 1.0), next);
        (p, n * (x * p - q) / (x * x - 1.0))
    };
    let node = |i: usize| {
        let start = (PI * (i as f64 + 0.75) / (n + 0.5)).cos();
        let x = (0..8).fold(start, |x, _| x - legendre(x).0 / legendre(x).1);
        (x, 2.0 / ((1.0 - x * x) * legendre(x).1.powi(2)))
    };
    (0..count).map(node).collect()
}

fn values(basis: Basis, u: Point) -> Vec<f64> {
    let mut values = vec![0.0; basis.size()];
    basis.evaluate(u, &mut values);
    values
}

/// `A`, `b` and `<f>`, from voxels as `u`, weight and `z`.
fn direct(basis: Basis, voxels: &[(Point, f64, f64)]) -> (Vec<Vec<f64>>, Vec<f64>, Vec<f64>) {
    let (size, total) = (
        basis.size(),
        voxels.iter().map(|voxel| voxel.1).sum::<f64>(),
    );
    let (mut gram, mut cross, mut mean) = (
        vec![vec![0.0; size]; size],
        vec![0.0; size],
        vec![0.0; size],
    );
    for &(u, weight, z) in voxels {
        let f = values(basis, u);
        for i in 0..size {
            let share = f[i] * weight / total;
            (cross[i], mean[i]) = (cross[i] + share * z, mean[i] + share);
            gram[i]
                .iter_mut()
                .zip(&f)
                .for_each(|(entry, f)| *entry += share * f);
        }
    }
    for (row, left) in gram.iter_mut().zip(&mean) {
        row.iter_mut()
            .zip(&mean)
            .for_each(|(entry, right)| *entry -= left * right);
    }
    (gram, cross, mean)
}

#[test]
fn the_functions_are_orthonormal_by_quadrature() {
    for (dimension, size) in [(2, 44), (3, 164)] {
        let heights = if dimension == 2 {
            vec![(0.0, 1.0)]
        } else {
            gauss(9)
        };
        let mut points = Vec::new();
        for (x, radial) in gauss(11) {
            let r = (x + 1.0) / 2.0;
            for (&(height, polar), step) in heights
                .iter()
                .flat_map(|height| (0..17).map(move |step| (height, step)))
            {
                let ((sin, cos), across) = (
                    (TAU * f64::from(step) / 17.0).sin_cos(),
                    r * (1.0 - height * height).sqrt(),
                );
                let weight = radial * polar * (1.0 - r * r) * r.powi(dimension as i32 - 1);
                points.push(([across * cos, across * sin, r * height], weight, 0.0));
            }
        }
        let (gram, _, mean) = direct(Basis::new(dimension), &points);
        assert_eq!(gram.len(), size);
        for (i, row) in gram.iter().enumerate() {
            assert_abs_diff_eq!(mean[i], 0.0, epsilon = 1e-11);
            row.iter().enumerate().for_each(|(j, entry)| {
                assert_abs_diff_eq!(*entry, f64::from(i == j), epsilon = 1e-10)
            });
        }
    }
}

#[test]
fn the_first_radial_function_is_highest_at_the_centre() {
    // Its mean under the weight is 0 and its variance 1, which gives these closed forms.
    for (dimension, at_centre, slope) in [
        (2, 2f64.sqrt(), 3.0),
        (3, (27.0f64 / 8.0).sqrt(), 7.0 / 3.0),
    ] {
        let basis = Basis::new(dimension);
        let found = values(basis, [0.3, 0.4, 0.0])[basis.radial().start];
        assert_abs_diff_eq!(found, at_centre * (1.0 - slope * 0.25), epsilon = 1e-13);
    }
}

struct Case {
    shape: [usize; 3],
    steps: [Point; 3],
    image: Vec<f64>,
    mask: Vec<u8>,
}

impl Case {
    /// A ragged lesion near an edge of the image, with a few voxels missing.
    fn new(shape: [usize; 3], steps: [Point; 3], seed: u64) -> Self {
        let (mut random, mut case) = (
            Random::new(seed),
            Self {
                shape,
                steps,
                image: Vec::new(),
                mask: Vec::new(),
            },
        );
        for index in case.indices() {
            let at: Point = from_fn(|a| (index[a] + 0.5) / shape[a] as f64 - [0.4, 0.5, 0.5][a]);
            case.mask
                .push(u8::from(inner(at, at) < 0.08 + 0.02 * random.signed()));
            let value = 50.0 + 9.0 * (7.0 * at[0] * (1.0 + at[1]) + at[2]).sin() + random.signed();
            case.image.push(if random.signed() > 0.96 {
                f64::NAN
            } else {
                value
            });
        }
        case
    }

    fn indices(&self) -> Vec<Point> {
        let [x, y, z] = self.shape;
        (0..x * y * z)
            .map(|at| [at % x, at / x % y, at / x / y].map(|i| i as f64))
            .collect()
    }

    fn moments(&self, window: Window) -> Moments {
        let to_world = from_fn(|row| {
            [
                self.steps[0][row],
                self.steps[1][row],
                self.steps[2][row],
                0.0,
            ]
        });
        let (image, mask) = (
            Volume::new(&self.image[..], self.shape),
            Volume::new(&self.mask[..], self.shape),
        );
        Moments::from_scan(
            &Scan::new(image.unwrap(), mask.unwrap(), to_world).unwrap(),
            window,
        )
        .unwrap()
    }

    /// The window's voxels as `u`, weight and `z`, straight from the definitions.
    fn voxels(&self, window: Window, dimension: usize) -> Vec<(Point, f64, f64)> {
        let points = self
            .indices()
            .into_iter()
            .map(|index| combine([0.0; 3], &self.steps, index));
        let known: Vec<_> = points
            .zip(&self.image)
            .zip(&self.mask)
            .filter(|((_, value), _)| value.is_finite())
            .collect();
        let roi: Vec<Point> = known
            .iter()
            .filter(|voxel| *voxel.1 > 0)
            .map(|voxel| voxel.0.0)
            .collect();
        let (count, d) = (roi.len() as f64, dimension as f64);
        let centre: Point = from_fn(|a| roi.iter().map(|p| p[a]).sum::<f64>() / count);
        let trace = roi.iter().map(|&p| inner(p, p)).sum::<f64>() / count - inner(centre, centre)
            + self.steps[..dimension]
                .iter()
                .map(|&step| inner(step, step) / 12.0)
                .sum::<f64>();
        let radius = window.reach() * ((d + 2.0) * trace / d).sqrt();
        let seen = known
            .iter()
            .filter(|voxel| window == Window::Around || *voxel.1 > 0);
        let placed =
            seen.map(|&((p, &value), _)| (from_fn(|a| (p[a] - centre[a]) / radius), value));
        let voxels: Vec<_> = placed
            .map(|(u, value)| (u, 1.0 - inner(u, u), value))
            .filter(|voxel| voxel.1 > 0.0)
            .collect();
        let total: f64 = voxels.iter().map(|voxel| voxel.1).sum();
        let mean = voxels.iter().map(|voxel| voxel.1 * voxel.2).sum::<f64>() / total;
        let variance = voxels
            .iter()
            .map(|voxel| voxel.1 * (voxel.2 - mean).powi(2))
            .sum::<f64>()
            / total;
        voxels
            .into_iter()
            .map(|(u, weight, value)| (u, weight, (value - mean) / variance.sqrt()))
            .collect()
    }
}

fn cases() -> Vec<(Case, usize)> {
    let (solid, flat) = ([19, 14, 11], [21, 150, 1]);
    let grids = [
        (solid, [[1.0, 0.0, 0.0], [0.0, 1.5, 0.0], [0.0, 0.0, 2.5]]),
        (solid, [[0.0, -1.0, 0.0], [0.0, 0.0, 1.5], [-2.0, 0.0, 0.0]]),
        (solid, [[-0.8, 0.5, 0.3], [0.6, 1.1, -0.5], [0.4, 0.2, 1.9]]),
        (solid, [[1.0, 0.1, 0.0], [1.2, 0.4, 0.1], [0.9, 0.9, 0.6]]),
        (flat, [[-2.0, 0.0, 0.0], [0.0, 0.25, 0.0], [0.0, 0.0, 3.0]]),
        (flat, [[1.5, 1.1, 0.0], [0.2, -0.2, 0.0], [0.0, 0.0, 1.0]]),
    ];
    (1..)
        .zip(grids)
        .map(|(seed, (shape, steps))| {
            (Case::new(shape, steps, seed), 2 + usize::from(shape[2] > 1))
        })
        .collect()
}

#[test]
fn fast_moments_match_direct_sums_on_any_grid() {
    for ((case, dimension), window) in cases()
        .iter()
        .flat_map(|case| Window::ALL.map(|window| (case, window)))
    {
        let (moments, voxels) = (case.moments(window), case.voxels(window, *dimension));
        let (record, total) = (
            moments.record(*dimension).unwrap(),
            voxels.iter().map(|voxel| voxel.1).sum::<f64>(),
        );
        assert_abs_diff_eq!(record.head().count, total.min(1000.0), epsilon = 1e-9);
        let [mut plain, mut crossed] = from_fn(|_| vec![0.0; cube_len(*dimension, 2 * DEGREE)]);
        record.unpack_plain(&mut plain);
        record.unpack_crossed(&mut crossed);
        for key in super::basis::runs(*dimension, 2 * DEGREE).flatten() {
            let exponents = super::polynomials::exponents(key);
            let term = |&(u, weight, _): &(Point, f64, f64)| {
                (0..3)
                    .map(|a| u[a].powi(exponents[a] as i32))
                    .product::<f64>()
                    * weight
                    / total
            };
            assert_abs_diff_eq!(
                plain[key],
                voxels.iter().map(term).sum::<f64>(),
                epsilon = 1e-13
            );
            if exponents.iter().sum::<usize>() <= DEGREE {
                assert_abs_diff_eq!(
                    crossed[key],
                    voxels
                        .iter()
                        .map(|voxel| term(voxel) * voxel.2)
                        .sum::<f64>(),
                    epsilon = 1e-13
                );
            }
        }
    }
}

/// The inverse and the log-determinant of a positive definite matrix, by Gauss and Jordan.
fn invert(mut matrix: Vec<Vec<f64>>) -> (Vec<Vec<f64>>, f64) {
    let mut log_det = 0.0;
    for k in 0..matrix.len() {
        let pivot = core::mem::replace(&mut matrix[k][k], 1.0);
        log_det += pivot.ln();
        matrix[k].iter_mut().for_each(|entry| *entry /= pivot);
        let own = matrix[k].clone();
        for (_, row) in matrix.iter_mut().enumerate().filter(|(i, _)| *i != k) {
            let factor = core::mem::replace(&mut row[k], 0.0);
            row.iter_mut()
                .zip(&own)
                .for_each(|(entry, own)| *entry -= factor * own);
        }
    }
    (matrix, log_det)
}

fn check_posterior(record: Record<'_>, voxels: &[(Point, f64, f64)], prior: &Prior) {
    let (basis, count) = (Basis::new(record.dimension), record.head().count);
    let (size, gain, (a, b, _)) = (basis.size(), count / prior.noise, direct(basis, voxels));
    let (mut precision, mut m) = (vec![vec![0.0; size]; size], vec![0.0; size]);
    m[basis.radial()].copy_from_slice(&prior.mean);
    for (order, functions) in basis.harmonics() {
        for (row, entries) in functions.clone().zip(prior.precision[order].rows) {
            precision[row][functions.clone()].copy_from_slice(&entries[..functions.len()]);
        }
    }
    let dot = |x: &[f64], y: &[f64]| x.iter().zip(y).map(|(x, y)| x * y).sum::<f64>();
    let form =
        |matrix: &[Vec<f64>], x: &[f64]| (0..size).map(|i| x[i] * dot(&matrix[i], x)).sum::<f64>();
    let (q, log_det) = invert(
        (0..size)
            .map(|i| {
                (0..size)
                    .map(|j| gain * a[i][j] + precision[i][j])
                    .collect()
            })
            .collect(),
    );
    let gap: Vec<f64> = (0..size).map(|i| b[i] - dot(&a[i], &m)).collect();
    let shift: Vec<f64> = q.iter().map(|row| gain * dot(row, &gap)).collect();
    let w: Vec<f64> = (0..size).map(|i| m[i] + shift[i]).collect();
    let misfit = 1.0 - 2.0 * dot(&b, &w) + form(&a, &w);

    // The workspace may hold anything.
    let (mut room, mut workspace) = (
        vec![f64::NAN; Prior::prepared_len(basis)],
        vec![f64::NAN; posterior::workspace_len(basis)],
    );
    let found = Posterior::new(&prior.prepare(basis, &mut room), record, &mut workspace).unwrap();
    assert_abs_diff_eq!(found.weights, &w[..], epsilon = 1e-8);
    assert_abs_diff_eq!(
        found.expected_misfit(),
        misfit + (0..size).map(|i| dot(&a[i], &q[i])).sum::<f64>(),
        epsilon = 1e-9
    );
    for (_, functions) in basis.harmonics() {
        for (row, entries) in functions
            .clone()
            .zip(found.covariance(functions.clone()).rows)
        {
            assert_abs_diff_eq!(
                &entries[..functions.len()],
                &q[row][functions.clone()],
                epsilon = 1e-9
            );
        }
    }
    let deviance = count * ((TAU * prior.noise).ln() + misfit / prior.noise)
        + form(&precision, &shift)
        + log_det
        - invert(precision.clone()).1;
    let (context, members) = (Context::new(1, None, None), [(record, 0)]);
    let totals = EStep::new(&context, basis, &members)
        .unwrap()
        .totals(prior)
        .unwrap();
    assert_abs_diff_eq!(totals.deviance, deviance, epsilon = 1e-5);
}

#[test]
fn the_posterior_matches_the_dense_formulas() {
    let mut random = Random::new(9);
    let precision = from_fn(|order| {
        let entries = Block::from_fn(ranks(order), |_, _| random.signed());
        Block::from_fn(ranks(order), |i, j| entries.rows[i][j] + entries.rows[j][i])
            .map(|x| 30.0 * x.exp())
    });
    let prior = Prior {
        mean: [0.4, -0.2, 0.1, 0.05],
        precision,
        noise: 0.1,
    };
    for ((case, dimension), window) in cases()
        .iter()
        .step_by(2)
        .flat_map(|case| Window::ALL.map(|window| (case, window)))
    {
        check_posterior(
            case.moments(window).record(*dimension).unwrap(),
            &case.voxels(window, *dimension),
            &prior,
        );
    }
}

#[test]
fn every_instruction_set_gives_the_same_weights() {
    for (case, dimension) in cases() {
        let (basis, context) = (Basis::new(dimension), Context::new(1, None, None));
        let results = on_each_set(|| {
            let moments = case.moments(Window::Around);
            let members = [(moments.record(dimension).unwrap(), 0)];
            EStep::new(&context, basis, &members)
                .unwrap()
                .weights(&Prior::start(basis))
                .unwrap()
        });
        for other in &results[1..] {
            assert_abs_diff_eq!(other.data(), results[0].data(), epsilon = 1e-9);
        }
    }
}
