use crate::common::*;
use approx::{assert_abs_diff_eq, assert_relative_eq};
use faer::Mat;
use faer::linalg::solvers::DenseSolveCore;
use spadec::{Basis, Caution, ErrorKind, Fit, SCALE_PROFILE_SIZES};

fn fitted() -> (Vec<Table>, Fit) {
    let tables = patients(&lattice(&[18, 21]), 12, 0.8, 1);
    let fit = fit(&tables, |o| {
        (o.basis_sizes, o.scale_profile) = (vec![15], true)
    });
    (tables, fit)
}

/// A patient with 120 points on the domain and 110 off it.
fn newcomer(tables: &[Table]) -> Table {
    let mut table = tables[0].clone();
    table.points.truncate(230);
    table.values.truncate(230);
    table
        .points
        .iter_mut()
        .skip(120)
        .for_each(|point| point[0] += 0.37);
    table
}

fn rows(flat: &[f64], count: usize) -> Mat<f64> {
    Mat::from_fn(count, flat.len() / count, |i, k| {
        flat[i * (flat.len() / count) + k]
    })
}

fn centred(table: &Table) -> (f64, Mat<f64>) {
    let mean = table.values.iter().sum::<f64>() / table.values.len() as f64;
    (
        mean,
        Mat::from_fn(table.values.len(), 1, |i, _| table.values[i] - mean),
    )
}

#[test]
fn features_and_predictions_are_those_of_kriging() {
    let (tables, fit) = fitted();
    let (model, table) = (fit.model.view(), newcomer(&tables));
    let (features, n, points) = (
        table.features(&fit),
        table.values.len(),
        table.points.concat(),
    );
    let (mean, z) = centred(&table);
    let lambda: Vec<f64> = model.eigenvalues().collect();
    let prior = Mat::from_fn(lambda.len(), lambda.len(), |i, j| {
        if i == j { lambda[i] } else { 0.0 }
    });
    let g = rows(&model.components_at(&points).unwrap(), n);
    let precision = (&g * &prior * g.transpose()
        + model.noise_variance() * Mat::<f64>::identity(n, n))
    .partial_piv_lu()
    .inverse();
    let gain = &prior * g.transpose() * &precision;
    let (theta, covariance) = (&gain * &z, &prior - &gain * &g * &prior);
    assert_relative_eq!(features.mean(), mean, max_relative = 1e-13);
    assert_abs_diff_eq!(
        (rows(features.theta(), lambda.len()) - &theta).norm_max(),
        0.0,
        epsilon = 1e-8
    );
    assert_abs_diff_eq!(
        (rows(features.covariance(), lambda.len()) - &covariance).norm_max(),
        0.0,
        epsilon = 1e-7
    );
    assert_relative_eq!(
        features.standard_errors()[1],
        covariance[(1, 1)].sqrt(),
        max_relative = 1e-7
    );
    let diagnostics = features.diagnostics();
    assert_relative_eq!(
        diagnostics.residual,
        (&z - &g * &theta).norm_l2() / (n as f64).sqrt(),
        max_relative = 1e-10
    );
    assert_relative_eq!(
        diagnostics.r_squared,
        1.0 - (&z - &g * &theta).squared_norm_l2() / z.squared_norm_l2(),
        max_relative = 1e-10
    );
    assert_eq!(
        diagnostics.cautions().collect::<Vec<_>>(),
        [Caution::OutsideDomain(110.0 / 230.0)]
    );

    let targets = scattered(2, 1000, 2).concat();
    let across = rows(&model.covariance(&points, &targets).unwrap(), 1000);
    let (kriged, explained) = (&across * &precision * &z, &across * &precision);
    let prediction = model.predict(&features, &targets).unwrap();
    for (t, target) in targets.chunks(2).enumerate().step_by(37) {
        let variance = model.covariance(target, target).unwrap()[0]
            - explained.row(t) * across.row(t).transpose();
        assert_abs_diff_eq!(prediction.values[t], mean + kriged[(t, 0)], epsilon = 1e-8);
        assert_abs_diff_eq!(prediction.variances[t], variance, epsilon = 1e-8);
    }
}

#[test]
fn components_are_orthonormal_skewed_upwards_and_continuous() {
    for control_points in [None, Some(120)] {
        let fit = fit(&patients(&lattice(&[18, 21]), 12, 0.8, 1), |o| {
            (o.basis_sizes, o.control_points) = (vec![15], control_points)
        });
        let model = fit.model.view();
        let g = rows(
            &model.components_at(&model.sites()).unwrap(),
            model.site_count(),
        );
        assert_abs_diff_eq!(
            (g.transpose() * &g - Mat::<f64>::identity(g.ncols(), g.ncols())).norm_max(),
            0.0,
            epsilon = 1e-10
        );
        assert!(
            g.col_iter()
                .all(|component| component.iter().map(|g| g.powi(3)).sum::<f64>() > 0.0)
        );
        let beside: Vec<f64> = model.sites().iter().map(|x| x + 1e-6).collect();
        assert_abs_diff_eq!(
            (rows(&model.components_at(&beside).unwrap(), model.site_count()) - &g).norm_max(),
            0.0,
            epsilon = 1e-6
        );
    }
}

#[test]
fn the_margin_holds_what_the_basis_gives_there() {
    for (shape, controls) in [
        (&[17, 19][..], None),
        (&[9, 8, 11], None),
        (&[9, 8, 11], Some(200)),
        (&[16, 1, 18], None),
    ] {
        let sites = lattice(shape);
        let change =
            |o: &mut spadec::Options| (o.basis_sizes, o.control_points) = (vec![30], controls);
        let fit = fit(&patients(&sites, 20, 1.0, 3), change);
        let (model, dimension) = (fit.model.view(), shape.len());
        let margin = u64::from_le_bytes(model.as_bytes().as_chunks().0[14]);
        assert!(margin as usize > sites.len());

        let basis = spadec::Fitter::new(&options(change))
            .basis(dimension, &sites.concat(), 30)
            .unwrap();
        let wider: Vec<usize> = shape.iter().map(|len| len + 8).collect();
        let around: Vec<f64> = lattice(&wider).concat().iter().map(|x| x - 4.0).collect();
        let functions = |at: &[f64]| rows(&basis.evaluate(at).unwrap(), at.len() / dimension);
        let components = |at: &[f64]| rows(&model.components_at(at).unwrap(), at.len() / dimension);
        let weights = functions(&sites.concat()).transpose() * components(&sites.concat());
        let gap = (functions(&around) * weights - components(&around)).norm_max();
        assert!(gap < 1e-9, "{shape:?} {controls:?}: {gap}");

        let values: Vec<f64> = (0..around.len() / dimension)
            .map(|at| (at as f64).sin())
            .collect();
        let features = model
            .extract(&spadec::Points::new(dimension, &around, &values).unwrap())
            .unwrap();
        let inside = sites.len() as f64 / values.len() as f64;
        assert!((features.diagnostics().outside_share + inside - 1.0).abs() < 1e-12);
    }
}

#[test]
fn the_scale_profiles_margin_gives_what_the_sum_over_the_knots_gives() {
    // The first has an odd number of functions.
    for (shape, controls) in [
        (&[16, 16][..], None),
        (&[9, 8, 11], None),
        (&[9, 8, 11], Some(400)),
    ] {
        let fit = fit(&patients(&lattice(shape), 20, 1.0, 3), |o| {
            (o.basis_sizes, o.control_points, o.scale_profile) = (vec![30], controls, true)
        });
        let words = fit.model.as_bytes().as_chunks::<8>().0;
        let tag = words.iter().position(|word| word == b"margin  ").unwrap();
        // A reader skips a section that it does not know.
        let renamed = forged(fit.model.as_bytes(), tag, u64::from_le_bytes(*b"unknown "));
        let without = spadec::ModelView::new(&renamed).unwrap();

        let wider: Vec<usize> = shape.iter().map(|len| len + 4).collect();
        let around: Vec<f64> = lattice(&wider).concat().iter().map(|x| x - 2.0).collect();
        let values: Vec<f64> = (around.chunks(shape.len()))
            .map(|point| (point[0] * point[1] / 9.0).sin())
            .collect();
        let points = spadec::Points::new(shape.len(), &around, &values).unwrap();
        let [fast, summed] = [fit.model.view(), without]
            .map(|model| model.extract(&points).unwrap().scale_profile().unwrap());
        assert_ne!(fast, summed, "the margin was not used");
        assert_abs_diff_eq!(fast[..], summed[..], epsilon = 1e-6);
    }
}

#[test]
fn the_scale_profile_is_the_residual_of_the_patients_own_fits() {
    let (tables, fit) = fitted();
    let table = newcomer(&tables);
    let basis = Basis::new(2, &fit.model.view().sites(), 256).unwrap();
    let (all, z) = (
        rows(
            &basis.evaluate(&table.points.concat()).unwrap(),
            table.values.len(),
        ),
        centred(&table).1,
    );
    for (size, found) in SCALE_PROFILE_SIZES
        .into_iter()
        .zip(table.features(&fit).scale_profile().unwrap())
    {
        let f = all.subcols(0, size);
        let weights = (0.99 * f.transpose() * f + 0.01 * Mat::<f64>::identity(size, size))
            .partial_piv_lu()
            .inverse()
            * f.transpose()
            * &z;
        assert_abs_diff_eq!(
            found,
            ((&z - f * weights).squared_norm_l2() / z.nrows() as f64).ln() / 2.0,
            epsilon = 1e-8
        );
    }
}

#[test]
fn coverage_counts_the_patients_at_each_site() {
    let (tables, fit) = fitted();
    for (site, &count) in fit.model.view().sites().chunks(2).zip(&fit.coverage) {
        assert_eq!(
            tables
                .iter()
                .filter(|table| table.points.iter().any(|point| point == site))
                .count(),
            count as usize
        );
    }
}

#[test]
fn another_intensity_unit_is_noticed() {
    let (tables, fit) = fitted();
    for (factor, noticed) in [
        (1.0, false),
        (3.0, false),
        (3000.0, true),
        (1.0 / 3000.0, true),
    ] {
        let table = Table {
            values: tables[0]
                .values
                .iter()
                .map(|value| value * factor)
                .collect(),
            ..tables[0].clone()
        };
        assert_eq!(
            table
                .features(&fit)
                .diagnostics()
                .cautions()
                .any(|caution| caution == Caution::UnfamiliarScale),
            noticed
        );
    }
}

#[test]
fn a_dirty_workspace_at_any_offset_gives_the_same_bits_and_a_short_one_is_refused() {
    let (tables, fit) = fitted();
    let (model, table) = (fit.model.view(), newcomer(&tables));
    let (expected, len) = (table.features(&fit), model.workspace_len());
    for offset in 0..8 {
        let mut memory = vec![f64::NAN; offset + len];
        let found = table
            .with(|points| model.extract_in(points.into(), &mut memory[offset..]))
            .unwrap();
        assert_eq!(
            (found.theta(), found.covariance(), found.scale_profile()),
            (
                expected.theta(),
                expected.covariance(),
                expected.scale_profile()
            )
        );
    }
    let short = table.with(|points| {
        model
            .extract_in(points.into(), &mut vec![0.0; len - 1])
            .map(drop)
    });
    assert_eq!(short.unwrap_err().kind(), ErrorKind::BufferTooSmall);
}
