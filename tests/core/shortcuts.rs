//! What the fast paths leave out changes no result.

use crate::common::*;
use approx::{assert_abs_diff_eq, assert_relative_eq};
use spadec::{Candidate, Fitter, Progress};
use std::ops::ControlFlow;

/// Patients of very unlike sizes, with patterns down to a wavelength that sets the best basis size.
fn rippled(finest: f64) -> Vec<Table> {
    let (sites, mut random) = (lattice(&[30, 31]), Random(3));
    let middle: Vec<f64> = (0..2)
        .map(|a| (sites[0][a] + sites[929][a]) / 2.0)
        .collect();
    let width = distance(&sites[0], &sites[929]);
    let patient = |j: usize| {
        let radius = width * (0.12 + 0.4 * (j as f64 / 39.0).powi(4));
        let points: Vec<_> = (sites.iter().filter(|site| distance(site, &middle) < radius))
            .cloned()
            .collect();
        let waves = [0; 8].map(|_| [0; 3].map(|_| 2.0 * random.uniform() - 1.0));
        let value = |site: &Vec<f64>| {
            let phase =
                |[a, b, c]: &[f64; 3]| finest * (a * site[0] + b * site[1]) / width + 4.0 * c;
            3.0 * waves.iter().map(|wave| phase(wave).cos()).sum::<f64>() + random.normal()
        };
        let values = points.iter().map(value).collect();
        Table { points, values }
    };
    (0..40).map(patient).collect()
}

#[test]
fn the_default_search_chooses_as_if_it_had_fitted_every_size() {
    for (finest, wins_at_the_top) in [(12.0, false), (45.0, true)] {
        let tables = rippled(finest);
        let searched = fit(&tables, |o| o.max_basis_size = Some(150));
        let sizes = searched.path.iter().map(|it| it.basis_size).collect();
        let listed = fit(&tables, |o| o.basis_sizes = sizes);
        assert_eq!(searched.chosen.basis_size == 150, wins_at_the_top);
        assert_eq!(searched.chosen.basis_size, listed.chosen.basis_size);
        assert!(theta_gap(1.0, &searched.features, &listed.features, &listed) < 1e-3);
        assert!(listed.path.iter().all(|it| it.converged && !it.dropped));
        assert!(searched.path.iter().any(|it| it.dropped));
        assert_eq!(searched.warnings, listed.warnings);
        for (searched, full) in searched.path.iter().zip(&listed.path) {
            if searched.dropped {
                assert!(!searched.converged && full.aic > listed.chosen.aic + 5.0);
            } else {
                assert_abs_diff_eq!(searched.objective, full.objective, epsilon = 0.01);
            }
        }
        let steps = |path: &[Candidate]| path.iter().map(|it| it.iterations).sum::<usize>();
        assert!(steps(&searched.path) < steps(&listed.path));
    }
}

#[test]
fn single_precision_and_dropping_do_not_depend_on_the_threads() {
    let tables = rippled(45.0);
    let [one, three] = [1, 3].map(|threads| {
        fit(&tables, |o| {
            (o.max_basis_size, o.threads) = (Some(150), threads)
        })
    });
    assert_eq!((one.model, one.path), (three.model, three.path));
}

/// Single precision is used from an outside weight of 0.001 on, and not just below it.
#[test]
fn single_precision_reaches_the_optimum_of_double() {
    let tables = rippled(25.0);
    let [single, double] = [1e-3, 1e-3 - 1e-15].map(|weight| {
        fit(&tables, |o| {
            (o.basis_sizes, o.outside_weight) = (vec![90], weight)
        })
    });
    assert!(single.chosen.converged && double.chosen.converged);
    assert_abs_diff_eq!(
        single.chosen.objective,
        double.chosen.objective,
        epsilon = 1e-6
    );
    assert_relative_eq!(
        single.chosen.noise_variance,
        double.chosen.noise_variance,
        max_relative = 1e-6
    );
    assert!(theta_gap(1.0, &single.features, &double.features, &double) < 1e-3);
}

#[test]
fn the_overall_share_rises_through_the_stages_to_one() {
    let (cohort, mut seen) = (cohort(&rippled(12.0)).unwrap(), Vec::new());
    let mut watch = |progress: Progress| {
        seen.push(progress.overall);
        ControlFlow::Continue(())
    };
    let options = options(|o| o.max_basis_size = Some(60));
    (Fitter::new(&options).on_progress(&mut watch).fit(&cohort)).unwrap();
    assert!(seen.is_sorted());
    assert_eq!([seen[0], seen[seen.len() - 1]], [0.0, 1.0]);
    assert!(seen.windows(2).all(|pair| pair[1] - pair[0] < 0.3));
}

#[test]
fn predictions_between_sites_are_within_a_thousandth_of_the_direct_sum() {
    for (shape, spacing) in [([24, 20, 14], 1.6), ([80, 70, 1], 1.7)] {
        let images = tumours(shape, 6);
        let fit = fit_images(&images, |o| {
            (o.basis_sizes, o.spacing) = (vec![60], Some(spacing))
        });
        let (fit, dimension) = (fit.unwrap(), if shape[2] == 1 { 2 } else { 3 });
        let (model, features) = (fit.model.view(), &fit.features[0]);
        // The patient's voxels, some of them moved out to the margin and far beyond, and a site.
        let mut points = model.locate(&images[0].scan()).unwrap().coordinates;
        let stretches = [1.0, 1.0, 1.2, 1.0, 1.6, 1.0, 4.0].into_iter().cycle();
        for (point, stretch) in points.chunks_mut(dimension).zip(stretches) {
            point.iter_mut().for_each(|x| *x *= stretch);
        }
        points.extend(&model.sites()[..dimension]);
        let fast = model.predict(features, &points).unwrap();
        let components = model.components_at(&points).unwrap();
        let (tolerance, mut interpolated) = (1e-3 * features.diagnostics().standard_deviation, 0);
        let inner = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        for (point, g) in components.chunks(model.components()).enumerate() {
            let value = features.mean() + inner(g, features.theta());
            let columns = features.covariance().chunks(g.len()).zip(g);
            let variance: f64 = columns
                .map(|(column, entry)| entry * inner(column, g))
                .sum();
            assert_abs_diff_eq!(fast.values[point], value, epsilon = tolerance);
            assert_abs_diff_eq!(
                fast.variances[point].sqrt(),
                variance.sqrt(),
                epsilon = tolerance
            );
            interpolated += usize::from((fast.values[point] - value).abs() > 1e-7 * tolerance);
        }
        let sites = model.site_count();
        assert!(
            2 * interpolated > fast.values.len(),
            "{interpolated} with {sites} sites"
        );
    }
}
