//! The E-step against the `n_j` x `n_j` formulas.

use super::*;
use crate::compute::random::Random;
use crate::compute::vector::add_scaled;
use crate::moments::{Layout, Observed};
use approx::assert_relative_eq;
use faer::Mat;
use faer::linalg::solvers::DenseSolveCore;

const SITES: usize = 600;
const SIZE: usize = 11;
const LAYOUTS: [Layout; 4] = [layout(7, 0), layout(0, 0), layout(3, 0), layout(2, SIZE)];

const fn layout(large: usize, stored: usize) -> Layout {
    Layout { large, stored }
}

/// Any matrix serves as a basis here. Patients overlap, and one has repeated points.
fn data() -> (Matrix, Vec<Observed>) {
    let mut random = Random::new(5);
    let basis = Matrix::from_fn(SIZE, SITES, |_, _| random.signed() / 6.0).unwrap();
    let patients = (0..7).map(|j| {
        let mut rows: Vec<u32> = (480 - 3 * j..530 + 2 * j)
            .filter(|_| random.signed() > -0.8)
            .collect();
        rows.extend(if j == 3 {
            [500, 500, 501]
        } else {
            [j, 100 + j, 200]
        });
        let weight = 8.0 * random.signed();
        let values: Vec<f64> = rows
            .iter()
            .map(|&site| random.signed() + weight * basis[(2, site as usize)])
            .collect();
        Observed::new(&rows, &values).unwrap()
    });
    let patients = patients.collect();
    (basis, patients)
}

/// Runs `check` with the `A_j` stored, through the sites, and some each way.
fn on_both_routes(
    rank: usize,
    outside_weight: f64,
    check: impl Fn(&mut EStep<'_>, Matrix, &Matrix, &[Observed]),
) {
    let (context, (basis, patients)) = (Context::new(2, None, None), data());
    for layout in LAYOUTS {
        let moments = Moments::new(
            &context,
            &basis,
            &patients.iter().collect::<Vec<_>>(),
            SIZE,
            layout,
        )
        .unwrap();
        let mut random = Random::new(6);
        let factor = Matrix::from_fn(rank, SIZE, |_, _| random.signed()).unwrap();
        check(
            &mut EStep::new(&context, &moments, rank, SIZE, outside_weight).unwrap(),
            factor,
            &basis,
            &patients,
        );
    }
}

/// A patient's `F_j`, `z_j` and `Var z_j`.
fn dense(basis: &Matrix, patient: &Observed, unit: f64, m: &Mat<f64>, noise: f64) -> [Mat<f64>; 3] {
    let n = patient.rows.len();
    let f = Mat::from_fn(n, SIZE, |i, k| basis[(k, patient.rows[i] as usize)]);
    let covariance = &f * m * f.transpose() + noise * Mat::<f64>::identity(n, n);
    [
        f,
        Mat::from_fn(n, 1, |i, _| patient.centred[i] / unit),
        covariance,
    ]
}

#[test]
fn the_deviance_is_the_gaussian_density() {
    on_both_routes(4, 0.0, |e_step, factor, basis, patients| {
        let noise = 0.7;
        let m = noise * factor.view().transpose() * factor.view();
        let deviance = |patient| {
            let [_, z, covariance] = dense(basis, patient, e_step.moments.unit, &m, noise);
            let quadratic = z.transpose() * covariance.partial_piv_lu().inverse() * &z;
            libm::log((core::f64::consts::TAU * covariance).determinant()) + quadratic[(0, 0)]
        };
        let expected: f64 = patients.iter().map(deviance).sum();
        assert_relative_eq!(
            e_step.score(&factor).unwrap().deviance(noise),
            expected,
            max_relative = 1e-9
        );
    });
}

#[test]
fn the_gradient_matches_finite_differences() {
    on_both_routes(9, 0.05, |e_step, mut factor, _, _| {
        let mut gradient = Matrix::zeros(9, SIZE).unwrap();
        let noise = e_step.score(&factor).unwrap().noise();
        e_step.gradient(&factor, noise, &mut gradient);
        for entry in 0..9 * SIZE {
            let mut moved = |by: f64| {
                factor.data_mut()[entry] += by;
                e_step.score(&factor).unwrap().objective()
            };
            let (above, below, _) = (moved(1e-5), moved(-2e-5), moved(1e-5));
            assert_relative_eq!(
                gradient.data()[entry],
                (above - below) / 2e-5,
                epsilon = 1e-6
            );
        }
    });
}

#[test]
fn an_em_step_matches_the_conditional_moments() {
    on_both_routes(SIZE, 0.0, |e_step, mut factor, basis, patients| {
        let mut noise = 0.7;
        let m = noise * factor.view().transpose() * factor.view();
        let (mut sum, mut squares) = (Mat::<f64>::zeros(SIZE, SIZE), 0.0);
        for patient in patients {
            let [f, z, covariance] = dense(basis, patient, e_step.moments.unit, &m, noise);
            let gain = &m * f.transpose() * covariance.partial_piv_lu().inverse();
            let (w, q) = (&gain * &z, &m - &gain * &f * &m);
            squares += (&z - &f * &w).squared_norm_l2()
                + (&f * &q * f.transpose()).diagonal().column_vector().sum();
            sum += q + &w * w.transpose();
        }
        plain::step(
            e_step,
            &mut factor,
            &mut Matrix::zeros(SIZE, SIZE).unwrap(),
            &mut noise,
        )
        .unwrap();
        assert_relative_eq!(noise, squares / e_step.moments.count, max_relative = 1e-9);
        let difference =
            noise * factor.view().transpose() * factor.view() - sum / patients.len() as f64;
        assert!(difference.norm_max() < 1e-10);
    });
}

#[test]
fn plain_em_never_raises_the_objective() {
    for outside_weight in [0.0, 0.01] {
        on_both_routes(SIZE, outside_weight, |e_step, mut factor, _, _| {
            let (mut next, mut noise) = (Matrix::zeros(SIZE, SIZE).unwrap(), 1.0);
            let path: Vec<f64> = (0..200)
                .map(|_| plain::step(e_step, &mut factor, &mut next, &mut noise).unwrap())
                .collect();
            assert!(path.windows(2).all(|pair| pair[1] < pair[0]), "{path:?}");
        });
    }
}

/// The error of an increment is single precision's share of the step, not of the product.
#[test]
fn increments_follow_double_precision_ever_more_closely() {
    let (context, (_, patients)) = (Context::new(2, None, None), data());
    let (rank, size, mut random) = (19, 150, Random::new(7));
    let basis = Matrix::from_fn(size, SITES, |_, _| random.signed() / 20.0).unwrap();
    let patients: Vec<_> = patients.iter().collect();
    for layout in [layout(7, 0), layout(0, 0), layout(3, 0)] {
        let mut moments = Moments::new(&context, &basis, &patients, size, layout).unwrap();
        moments.round(&context).unwrap();
        // Below the size that is stored, so that only leading blocks are read.
        let size = size - 9;
        let [mut quick, mut exact] =
            [0; 2].map(|_| EStep::new(&context, &moments, rank, size, 0.01).unwrap());
        let mut factor = Matrix::from_fn(rank, size, |_, _| random.signed()).unwrap();
        let steps = [
            (Precision::Single, 0.0, 1e-5),
            (Precision::Double, 0.0, 0.0),
            (Precision::Increment, 1e-6, 1e-11),
            (Precision::Increment, 1e-3, 1e-8),
            (Precision::Increment, 1e3, 1e-1),
            (Precision::Increment, -1e3, 1e-5),
        ];
        let direction = Matrix::from_fn(rank, size, |_, _| random.signed()).unwrap();
        for (precision, step, tolerance) in steps {
            add_scaled(factor.data_mut(), step, direction.data());
            quick.precision = precision;
            let [quick, exact] = [&mut quick, &mut exact].map(|e_step| {
                let score = e_step.score(&factor).unwrap();
                let mut gradient = Matrix::zeros(rank, size).unwrap();
                e_step.gradient(&factor, score.noise(), &mut gradient);
                (score.objective(), gradient)
            });
            assert!(
                (quick.0 - exact.0).abs() <= 10.0 * tolerance,
                "{layout:?} {step}"
            );
            let error = (quick.1.view() - exact.1.view()).norm_max();
            assert!(error <= tolerance, "{layout:?} {step} {error}");
        }
    }
}
