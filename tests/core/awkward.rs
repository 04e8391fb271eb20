//! Cohorts that must give a right answer or a clear error.

use crate::common::*;
use approx::assert_relative_eq;
use spadec::{Cohort, Error, ErrorKind, Fit, Options, Selection, Warning};

fn usual() -> Vec<Table> {
    patients(&lattice(&[11, 13]), 8, 0.8, 1)
}

#[track_caller]
fn assert_refused(result: Result<Fit, Error>, patient: Option<usize>, words: &str) {
    let error = result.unwrap_err();
    assert!(error.to_string().contains(words), "{error}");
    assert_eq!(error.patient(), patient);
}

#[test]
fn one_patient_gives_one_component_that_is_their_image() {
    // On so few sites the default sizes reach n - 1, where one patient is interpolated.
    assert!(
        fit(&usual()[..1], |_| ())
            .warnings
            .contains(&Warning::Overfitted)
    );
    let fit = fit(&patients(&lattice(&[25, 27]), 1, 1.0, 1), |_| ());
    assert!(!fit.warnings.contains(&Warning::Overfitted));
    assert_eq!(fit.chosen.components, 1);
    assert!(fit.warnings.contains(&Warning::NotAnonymous));
    assert!(
        (0.6..1.4).contains(&fit.features[0].diagnostics().residual),
        "{:?}",
        fit.path
    );
    assert_refused(
        try_fit(&usual()[..1], |o| o.selection = Selection::CrossValidation),
        None,
        "two patients",
    );
}

#[test]
fn noise_without_a_smooth_part_gives_no_components() {
    let sites = lattice(&[12, 14]);
    let chequers = |height: f64| Table {
        values: sites
            .iter()
            .map(|p| 3.0 + height * (-1f64).powf(p[0] + p[1]))
            .collect(),
        points: sites.clone(),
    };
    let fit = fit(&[chequers(1.0), chequers(-1.0), chequers(1.0)], |o| {
        o.max_basis_size = Some(30)
    });
    let (model, features) = (fit.model.view(), &fit.features[0]);
    assert!(
        model.components() == 0
            && fit.warnings.contains(&Warning::NoComponents)
            && features.theta().is_empty()
    );
    assert_relative_eq!(model.noise_variance(), 1.0, max_relative = 1e-8);
    let prediction = model.predict(features, &[0.5, 0.5]).unwrap();
    assert_eq!(
        (prediction.values, prediction.variances),
        (vec![3.0], vec![0.0])
    );
    assert_eq!(model.covariance(&[0.0, 0.0], &[0.5, 1.0]).unwrap(), [0.0]);
}

/// The likelihood keeps any direction whose sample variance happens to exceed the noise's.
#[test]
fn white_noise_gives_no_components_or_negligible_ones() {
    let mut without = 0;
    for seed in 0..12 {
        let (mut tables, mut random) = (
            patients(&lattice(&[11, 13]), 30, 0.8, seed),
            Random(100 + seed),
        );
        tables
            .iter_mut()
            .for_each(|table| table.values.fill_with(|| random.normal()));
        let fit = fit(&tables, |o| o.max_basis_size = Some(20));
        assert!(fit.variance_explained < 0.02 && (0.9..1.1).contains(&fit.chosen.noise_variance));
        without += usize::from(fit.chosen.components == 0);
    }
    assert!(without > 0);
}

#[test]
fn a_constant_patient_has_zero_thetas_and_a_constant_cohort_is_refused() {
    let mut tables = usual();
    tables[3].values.fill(0.1);
    let fit = fit(&tables, |o| o.scale_profile = true);
    let features = &fit.features[3];
    assert!(features.mean() == 0.1 && features.theta().iter().all(|&theta| theta == 0.0));
    assert!(
        features
            .scale_profile()
            .unwrap()
            .iter()
            .all(|scale| scale.is_finite())
    );
    assert!(
        fit.warnings
            .iter()
            .any(|warning| matches!(warning, Warning::ShortProfile(_)))
    );
    tables.iter_mut().for_each(|table| table.values.fill(0.1));
    assert_refused(try_fit(&tables, |_| ()), None, "constant");
    let mut images = tumours([12, 10, 8], 3);
    images.iter_mut().for_each(|image| image.values.fill(0.1));
    assert_refused(fit_images(&images, |_| ()), None, "constant");
}

#[test]
fn data_without_noise_are_reproduced_and_flagged() {
    for (share, outside_weight) in [(1.0, 0.01), (0.7, 0.0)] {
        let (mut tables, mut random) = (patients(&lattice(&[11, 13]), 8, share, 2), Random(2));
        for table in &mut tables {
            let slopes = [random.normal(), random.normal()];
            table.values = table
                .points
                .iter()
                .map(|p| slopes[0] * p[0] + slopes[1] * p[1])
                .collect();
        }
        let fit = fit(&tables, |o| {
            (o.max_basis_size, o.outside_weight) = (Some(20), outside_weight)
        });
        assert!(
            fit.warnings.contains(&Warning::NoNoise) && fit.variance_explained > 1.0 - 1e-8,
            "{fit:?}"
        );
    }
}

#[test]
fn tiny_and_empty_rois_name_the_patient() {
    let mut images = tumours([12, 10, 8], 4);
    images[2].mask.fill(0);
    assert_refused(fit_images(&images, |_| ()), Some(2), "selects no voxel");
    images[2].mask[500] = 1;
    assert_refused(
        fit_images(&images, |o| o.spacing = Some(1.5)),
        Some(2),
        "it has 3 sites and needs at least 5",
    );
    images[2].values[500] = f64::NAN;
    assert_refused(fit_images(&images, |_| ()), Some(2), "NaN or infinite");
    assert_refused(
        spadec::fit(&Cohort::new(), &Options::default()),
        None,
        "no patients",
    );
    let one_site = Table {
        points: vec![vec![1.0, 2.0]; 5],
        values: vec![1.0, 2.0, 3.0, 4.0, 5.0],
    };
    assert_refused(try_fit(&[one_site], |_| ()), None, "too few distinct sites");
}

#[test]
fn one_slice_of_a_volume_is_a_two_dimensional_image() {
    let slices = tumours([22, 18, 1], 7);
    let volumes: Vec<Image> = (0..)
        .zip(&slices)
        .map(|(depth, slice)| {
            let (before, after) = (depth * slice.mask.len(), (8 - depth) * slice.mask.len());
            let values = [vec![9.0; before], slice.values.clone(), vec![9.0; after]].concat();
            Image {
                shape: [22, 18, 9],
                values,
                mask: [vec![0; before], slice.mask.clone(), vec![0; after]].concat(),
                ..slice.clone()
            }
        })
        .collect();
    let (flat, thick) = (
        fit_images(&slices, |_| ()).unwrap(),
        fit_images(&volumes, |_| ()).unwrap(),
    );
    assert_eq!(
        (flat.model.view().dimension(), &flat.features),
        (2, &thick.features)
    );
    let error = flat
        .model
        .view()
        .extract(&tumours([12, 10, 8], 1)[0].scan())
        .unwrap_err();
    assert!(error.to_string().contains("3 dimensions where 2"));
}

#[test]
fn points_in_a_plane_are_a_two_dimensional_problem() {
    let mut raised = usual();
    raised
        .iter_mut()
        .flat_map(|table| &mut table.points)
        .for_each(|point| point.insert(1, 42.0));
    let (two, three) = (fit(&usual(), |_| ()), fit(&raised, |_| ()));
    assert!(three.warnings.contains(&Warning::LowerDimension(2)));
    assert!(theta_gap(1.0, &two.features, &three.features, &three) < 1e-6);
}

#[test]
fn repeated_points_count_as_measurements() {
    let mut tables = usual();
    let once = tables[0].clone();
    tables[0] = Table {
        points: [&once.points[..]; 2].concat(),
        values: once.values.repeat(2),
    };
    let fit = fit(&tables, |o| o.basis_sizes = vec![10]);
    assert!(fit.warnings.contains(&Warning::RepeatedPoints(1)));
    let ratio = once.features(&fit).standard_errors()[0] / fit.features[0].standard_errors()[0];
    assert_relative_eq!(ratio, 2f64.sqrt(), max_relative = 0.05);
}

#[test]
fn nan_values_are_missing_data_and_nan_coordinates_are_refused() {
    let mut tables = usual();
    tables[1].points.extend([vec![50.0, 50.0], vec![0.5, 0.5]]);
    tables[1].values.extend([f64::NAN, f64::INFINITY]);
    let with_gaps = fit(&tables, |_| ());
    assert_eq!(with_gaps.model, fit(&usual(), |_| ()).model);
    assert!(
        with_gaps.warnings.contains(&Warning::LeftOut(2))
            && with_gaps.features[1].diagnostics().left_out == 2
    );
    tables[1].points[0][1] = f64::NAN;
    assert_refused(try_fit(&tables, |_| ()), None, "a coordinate is NaN");
}

#[test]
fn a_basis_larger_than_the_domain_is_refused_or_capped() {
    let tables = patients(&lattice(&[5, 6]), 6, 1.0, 3);
    assert_refused(
        try_fit(&tables, |o| o.basis_sizes = vec![10, 30]),
        None,
        "basis size 30 is out of range: these sites allow 3 to 29",
    );
    assert_refused(
        try_fit(&tables, |o| o.basis_sizes = vec![2]),
        None,
        "allow 3 to 29",
    );
    assert!(
        fit(&tables, |o| o.max_basis_size = Some(usize::MAX))
            .warnings
            .contains(&Warning::BasisCapped(29))
    );
}

#[test]
fn patients_that_do_not_belong_together_are_refused() {
    let mut tables = usual();
    tables[4]
        .points
        .iter_mut()
        .for_each(|point| point.push(0.0));
    assert_refused(try_fit(&tables, |_| ()), Some(4), "3 dimensions where 2");
    let (mut cohort, image) = (cohort(&usual()).unwrap(), &tumours([12, 10, 1], 1)[0]);
    assert!(
        cohort
            .add_scan(&image.scan())
            .unwrap_err()
            .to_string()
            .contains("mixture")
    );
    let fit = spadec::fit(&cohort, &Options::default()).unwrap();
    assert!(
        fit.model
            .view()
            .extract(&image.scan())
            .unwrap_err()
            .to_string()
            .contains("fitted to points")
    );
}

#[test]
fn senseless_options_are_refused() {
    let changes: [fn(&mut Options); 8] = [
        |o| o.outside_weight = 1.0,
        |o| o.outside_weight = f64::NAN,
        |o| o.outside_weight_candidates = vec![0.1],
        |o| o.max_components = 0,
        |o| o.max_iterations = 0,
        |o| o.spacing = Some(-1.0),
        |o| o.control_points = Some(1),
        |o| (o.basis_sizes, o.max_basis_size) = (vec![9], Some(8)),
    ];
    for change in changes {
        assert_eq!(
            try_fit(&usual(), change).unwrap_err().kind(),
            ErrorKind::InvalidArgument
        );
    }
    assert_refused(
        fit_images(&tumours([12, 10, 8], 2), |o| o.spacing = Some(1e-3)),
        Some(0),
        "lattice cells",
    );
}

#[test]
fn random_small_cohorts_give_finite_features_or_a_data_error() {
    let mut fitted = 0;
    for seed in 0..400 {
        let mut random = Random(seed);
        let mut pick = |count: usize| (random.uniform() * count as f64) as usize;
        let (dimension, levels, patients, most) = (
            1 + pick(3),
            [2, 4, 1000][pick(3)],
            1 + pick(5),
            [3, 8, 40][pick(3)],
        );
        let tables: Vec<Table> = (0..patients)
            .map(|_| {
                let points: Vec<Vec<f64>> = (0..2 + pick(most))
                    .map(|_| (0..dimension).map(|_| pick(levels) as f64).collect())
                    .collect();
                Table {
                    values: points.iter().map(|_| pick(levels) as f64).collect(),
                    points,
                }
            })
            .collect();
        let (outside_weight, selection) = (
            [0.0, 0.01][pick(2)],
            [Selection::Aic, Selection::CrossValidation][pick(2)],
        );
        match try_fit(&tables, |o| {
            (
                o.outside_weight,
                o.selection,
                o.scale_profile,
                o.threads,
                o.max_iterations,
            ) = (outside_weight, selection, true, 1, 200)
        }) {
            Ok(fit) => {
                fitted += 1;
                assert!(
                    fit.features
                        .iter()
                        .flat_map(|one| one.theta())
                        .chain([&fit.variance_explained, &fit.chosen.aic])
                        .all(|x| x.is_finite())
                );
            }
            Err(error) => assert_eq!(error.kind(), ErrorKind::InvalidData, "seed {seed}: {error}"),
        }
    }
    assert!(fitted > 250);
}
