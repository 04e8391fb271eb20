use crate::common::*;
use approx::{assert_abs_diff_eq, assert_relative_eq};
use faer::linalg::solvers::DenseSolveCore;
use faer::{Mat, Side};
use spadec::{Basis, Fitter};

fn kernel(a: &[f64], b: &[f64]) -> f64 {
    match (a.len(), distance(a, b)) {
        (_, 0.0) => 0.0,
        (1, r) => r.powi(3) / 12.0,
        (2, r) => r * r * r.ln() / (8.0 * std::f64::consts::PI),
        (_, r) => -r / 8.0,
    }
}

fn design(points: &[Vec<f64>]) -> Mat<f64> {
    Mat::from_fn(points.len(), points[0].len() + 1, |i, k| {
        if k == 0 { 1.0 } else { points[i][k - 1] }
    })
}

fn kernels(rows: &[Vec<f64>], cols: &[Vec<f64>]) -> Mat<f64> {
    Mat::from_fn(rows.len(), cols.len(), |i, j| kernel(&rows[i], &cols[j]))
}

fn values(basis: &Basis, points: &[Vec<f64>]) -> Mat<f64> {
    let values = basis.evaluate(&points.concat()).unwrap();
    Mat::from_fn(points.len(), basis.size(), |i, k| {
        values[i * basis.size() + k]
    })
}

fn orthonormality_error(f: &Mat<f64>) -> f64 {
    (f.transpose() * f - Mat::<f64>::identity(f.ncols(), f.ncols())).norm_max()
}

/// Holds the basis to its definition, on the sites and off them.
fn check_against_dense(sites: &[Vec<f64>], size: usize, tolerance: f64) -> Basis {
    let (n, linear) = (sites.len(), sites[0].len() + 1);
    let basis = Basis::new(linear - 1, &sites.concat(), size).unwrap();
    let (f, psi, x) = (values(&basis, sites), kernels(sites, sites), design(sites));
    assert_eq!(basis.size(), size);
    assert_abs_diff_eq!(orthonormality_error(&f), 0.0, epsilon = 1e-9);
    let hat = &x * (x.transpose() * &x).partial_piv_lu().inverse();
    let omega = Mat::<f64>::identity(n, n) - &hat * x.transpose();
    assert_abs_diff_eq!(
        (&omega * f.subcols(0, linear)).norm_max(),
        0.0,
        epsilon = 1e-10
    );

    let projected = &omega * &psi * &omega;
    let spectrum = projected.self_adjoint_eigenvalues(Side::Lower).unwrap();
    let elsewhere = scattered(linear - 1, 130, 9);
    let extension = kernels(&elsewhere, sites) - design(&elsewhere) * (&psi * &hat).transpose();
    let off = values(&basis, &elsewhere);
    for (k, &alpha) in basis.eigenvalues().iter().enumerate() {
        let v = f.col(linear + k);
        assert_relative_eq!(alpha, spectrum[n - 1 - k], max_relative = tolerance);
        assert_abs_diff_eq!(
            (&projected * v / alpha - v).norm_l2(),
            0.0,
            epsilon = tolerance
        );
        assert_abs_diff_eq!(
            (&extension * v / alpha - off.col(linear + k)).norm_max(),
            0.0,
            epsilon = tolerance
        );
    }
    basis
}

#[test]
fn small_domains_match_the_definition() {
    for dimension in 1..=3 {
        check_against_dense(&scattered(dimension, 90, 1), 25, 1e-7);
    }
}

#[test]
fn scattered_sites_match_the_definition() {
    for (dimension, size) in [(1, 25), (2, 70), (3, 120)] {
        check_against_dense(&scattered(dimension, 430, 2), size, 1e-7);
    }
}

#[test]
fn lattices_with_holes_match_the_definition() {
    for (shape, size) in [(&[500][..], 25), (&[23, 29], 90), (&[7, 9, 11], 110)] {
        let mut random = Random(3);
        let mut sites = lattice(shape);
        sites.retain(|_| random.uniform() < 0.85);
        sites.iter_mut().for_each(|site| site[0] *= 0.7);
        check_against_dense(&sites, size, 1e-7);
    }
}

#[test]
fn every_copy_of_a_tied_eigenvalue_is_found() {
    for (shape, copies) in [(&[12, 12][..], 2), (&[24, 24], 2), (&[8, 8, 8], 3)] {
        let basis = check_against_dense(&lattice(shape), 60, 1e-7);
        let ties = basis
            .eigenvalues()
            .windows(copies)
            .filter(|run| run[0] - run[copies - 1] < 1e-9 * run[0]);
        assert!(ties.count() >= 10);
    }
}

#[test]
fn the_largest_possible_basis_exhausts_the_space() {
    check_against_dense(&lattice(&[6, 6, 7]), 251, 1e-7);
    check_against_dense(&scattered(3, 212, 4), 211, 1e-7);
    check_against_dense(&lattice(&[2, 2]), 3, 1e-7);
}

#[test]
fn on_a_line_the_basis_stops_before_rounding_error() {
    let sites = lattice(&[3000]);
    let basis = Basis::new(1, &sites.concat(), 1000).unwrap();
    assert!((200..300).contains(&basis.size()));
    let f = values(&basis, &sites);
    assert_abs_diff_eq!(orthonormality_error(&f), 0.0, epsilon = 1e-9);
    // The continuous problem is a free beam: alpha_k = (length / ((k + 1/2) pi))^4.
    for (k, alpha) in basis.eigenvalues().iter().enumerate().skip(3) {
        assert_relative_eq!(
            *alpha,
            (3000.0 / ((k as f64 + 1.5) * std::f64::consts::PI)).powi(4),
            max_relative = 1e-3
        );
    }
    let beside: Vec<Vec<f64>> = sites.iter().map(|site| vec![site[0] + 1e-5]).collect();
    assert!((values(&basis, &beside) - &f).norm_max() < 1e-3 * f.norm_max());
}

#[test]
fn a_tilted_plane_gives_the_two_dimensional_basis() {
    let flat = scattered(2, 150, 5);
    let tilted: Vec<Vec<f64>> = flat
        .iter()
        .map(|p| vec![0.6 * p[0] + 3.0, p[1], 0.8 * p[0] - 7.0])
        .collect();
    let (two, three) = (
        Basis::new(2, &flat.concat(), 20).unwrap(),
        Basis::new(3, &tilted.concat(), 20).unwrap(),
    );
    assert_relative_eq!(two.eigenvalues(), three.eigenvalues(), max_relative = 1e-9);
    let overlap = values(&two, &flat).transpose() * values(&three, &tilted);
    assert_abs_diff_eq!(orthonormality_error(&overlap), 0.0, epsilon = 1e-8);
}

#[test]
fn a_lattice_written_with_few_digits_is_still_a_lattice() {
    let exact: Vec<Vec<f64>> = lattice(&[19, 22])
        .iter()
        .map(|p| vec![p[0] / 3.0, p[1] / 7.0])
        .collect();
    let rounded: Vec<f64> = exact
        .concat()
        .iter()
        .map(|x| (x * 1e5).round() / 1e5)
        .collect();
    let (a, b) = (
        Basis::new(2, &exact.concat(), 30).unwrap(),
        Basis::new(2, &rounded, 30).unwrap(),
    );
    assert_abs_diff_eq!(
        &a.evaluate(&exact.concat()).unwrap()[..],
        &b.evaluate(&rounded).unwrap()[..],
        epsilon = 1e-10
    );
}

#[test]
fn control_points_give_an_orthonormal_basis_close_to_the_exact_one() {
    for sites in [scattered(2, 1500, 6), lattice(&[40, 45])] {
        let exact = values(&Basis::new(2, &sites.concat(), 20).unwrap(), &sites);
        let basis = Fitter::new(&options(|o| o.control_points = Some(400)))
            .basis(2, &sites.concat(), 30)
            .unwrap();
        assert_eq!(basis.control_points(), Some(400));
        let f = values(&basis, &sites);
        assert_abs_diff_eq!(orthonormality_error(&f), 0.0, epsilon = 1e-10);
        let missed = (&exact - &f * (f.transpose() * &exact)).squared_norm_l2() / 20.0;
        assert!(missed < 0.01, "{missed}");
        let beside: Vec<Vec<f64>> = sites
            .iter()
            .map(|site| vec![site[0] + 1e-6, site[1]])
            .collect();
        assert_abs_diff_eq!(
            (values(&basis, &beside) - &f).norm_max(),
            0.0,
            epsilon = 1e-6
        );
    }
}
