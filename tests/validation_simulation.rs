//! The simulator against its definition, and a slice of the paper's study.

use spadec::validation::{Design, Recovery, Simulation};
use spadec::{Cohort, ErrorKind, Fit, Options};
use std::collections::BTreeSet;

fn simulation(resolution: usize, complexity: usize, seed: u64) -> Simulation {
    Simulation::new(Design::new(resolution, 30, complexity, 2.0).unwrap(), seed).unwrap()
}

fn fitted(simulation: &Simulation, outside_weight: f64) -> (Fit, Recovery) {
    let patients: Vec<_> = (0..30)
        .map(|index| simulation.patient(index).unwrap())
        .collect();
    let (mut cohort, mut options) = (Cohort::new(), Options::default());
    patients
        .iter()
        .for_each(|it| cohort.add_points(&it.points().unwrap()).unwrap());
    (options.max_basis_size, options.outside_weight) = (Some(24), outside_weight);
    options.threads = 1;
    let fit = spadec::fit(&cohort, &options).unwrap();
    let recovery = simulation.recovery(&fit.model.view(), patients.iter().zip(&fit.features));
    (fit, recovery.unwrap())
}

fn mean(values: &[f64], of: impl Fn(f64) -> f64) -> f64 {
    values.iter().map(|&value| of(value)).sum::<f64>() / values.len() as f64
}

#[test]
fn rois_leave_out_a_quarter_to_three_fifths() {
    for resolution in 2..=5 {
        let (simulation, pixels) = (simulation(resolution, 1, 1), (1 << (2 * resolution)) as f64);
        let left_out =
            |index| 1.0 - simulation.patient(index).unwrap().values.len() as f64 / pixels;
        let shares: Vec<f64> = (0..200).map(left_out).collect();
        assert!(shares.iter().all(|share| (0.25..=0.6).contains(share)));
        assert!(shares.iter().any(|&it| it < 0.28) && shares.iter().any(|&it| it > 0.56));
    }
}

#[test]
fn centres_are_the_papers_seventeen() {
    let simulation = simulation(3, 17, 4);
    let tenths = |centre: &[f64; 2]| centre.map(|x| (10.0 * x).round() as u8);
    let found: BTreeSet<_> = simulation.centres().iter().map(tenths).collect();
    let grid = [2, 4, 6, 8]
        .into_iter()
        .flat_map(|x| [2, 4, 6, 8].map(|y| [x, y]));
    assert_eq!(found, grid.chain([[5, 5]]).collect());
    assert!(
        simulation
            .variances()
            .iter()
            .all(|variance| (1.5..=2.5).contains(variance))
    );
}

#[test]
fn images_are_weighted_cosines_plus_standard_normal_noise() {
    let simulation = simulation(3, 3, 2);
    let (mut noise, mut scaled_weights) = (Vec::new(), Vec::new());
    for patient in (0..2000).map(|index| simulation.patient(index).unwrap()) {
        for (at, pixel) in patient.coordinates.chunks(2).enumerate() {
            let terms = simulation.centres().iter().zip(&patient.weights);
            let signal: f64 = terms
                .map(|([x, y], w)| w * (pixel[0] - x).hypot(pixel[1] - y).cos())
                .sum();
            assert!((signal - patient.signal[at]).abs() < 1e-12);
            noise.push(patient.values[at] - signal);
        }
        let weights = patient.weights.iter().zip(simulation.variances());
        scaled_weights.extend(weights.map(|(weight, variance)| weight / variance.sqrt()));
    }
    for draws in [noise, scaled_weights] {
        // Each moment is within four of its standard errors.
        let slack = |variance: f64| 4.0 * (variance / draws.len() as f64).sqrt();
        assert!(mean(&draws, |x| x).abs() < slack(1.0));
        assert!((mean(&draws, |x| x * x) - 1.0).abs() < slack(2.0));
        assert!((mean(&draws, |x| x.powi(4)) - 3.0).abs() < slack(96.0));
        let lagged: Vec<f64> = draws.windows(2).map(|pair| pair[0] * pair[1]).collect();
        assert!(mean(&lagged, |x| x).abs() < slack(1.0));
    }
}

#[test]
fn the_seed_decides_everything() {
    let patient = |seed, index| simulation(4, 2, seed).patient(index).unwrap();
    assert_eq!(patient(1, 5), patient(1, 5));
    assert_ne!(patient(1, 5).weights, patient(2, 5).weights);
    assert_ne!(patient(1, 5).coordinates, patient(1, 6).coordinates);
}

#[test]
fn designs_out_of_range_are_refused() {
    let cases = [
        (1, 9, 1, 1.0),
        (64, 9, 1, 1.0),
        (3, 0, 1, 1.0),
        (3, 9, 18, 1.0),
        (3, 9, 1, f64::NAN),
    ];
    for (resolution, patients, complexity, tau) in cases {
        let error = Design::new(resolution, patients, complexity, tau).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidArgument);
    }
    let mut design = Design::new(3, 9, 1, 1.0).unwrap();
    design.complexity = 18;
    assert!(Simulation::new(design, 1).is_err());
}

#[test]
fn components_grow_with_resolution_and_complexity() {
    let median_components = |resolution, complexity| {
        let mut counts = [1, 2, 3, 4, 5].map(|seed| {
            fitted(&simulation(resolution, complexity, seed), 0.01)
                .0
                .chosen
                .components
        });
        counts.sort_unstable();
        counts[2]
    };
    let rich = median_components(6, 6);
    assert!(rich > median_components(3, 6));
    assert!(rich > median_components(6, 1));
    assert!(rich > median_components(6, 0));
}

#[test]
fn the_noise_and_the_signal_are_recovered() {
    let simulation = simulation(6, 4, 1);
    let (fit, recovery) = fitted(&simulation, 0.01);
    assert!((fit.chosen.noise_variance - 1.0).abs() < 0.02);
    assert!(
        recovery.signal_error < 0.2 * recovery.signal_spread,
        "{recovery:?}"
    );

    // The same scores, straight from their definitions.
    let (model, mut squares, mut covered) = (fit.model.view(), Vec::new(), Vec::new());
    let sites = model.sites();
    let components = model.components_at(&sites).unwrap();
    for (index, features) in fit.features.iter().enumerate() {
        let patient = simulation.patient(index).unwrap();
        let predicted = model
            .predict(features, &patient.coordinates)
            .unwrap()
            .values;
        squares.extend(
            predicted
                .iter()
                .zip(&patient.signal)
                .map(|(a, b)| (a - b).powi(2)),
        );
        let level = mean(&patient.signal, |x| x);
        let mut truth = vec![0.0; model.components()];
        for (site, components) in sites.chunks(2).zip(components.chunks(model.components())) {
            let terms = simulation.centres().iter().zip(&patient.weights);
            let signal: f64 = terms
                .map(|([x, y], w)| w * (site[0] - x).hypot(site[1] - y).cos())
                .sum();
            truth
                .iter_mut()
                .zip(components)
                .for_each(|(sum, g)| *sum += g * (signal - level));
        }
        let estimates = features.theta().iter().zip(features.standard_errors());
        covered.extend(
            estimates
                .zip(truth)
                .map(|((a, se), b)| f64::from((a - b).abs() < 1.96 * se)),
        );
    }
    assert!((recovery.signal_error - mean(&squares, |x| x).sqrt()).abs() < 1e-12);
    assert_eq!(recovery.theta_coverage, Some(mean(&covered, |x| x)));
}

#[test]
fn another_simulations_model_is_not_scored() {
    let (fit, other) = (fitted(&simulation(3, 2, 1), 0.0).0, simulation(4, 2, 1));
    let patient = other.patient(0).unwrap();
    assert!(
        other
            .recovery(&fit.model.view(), [(&patient, &fit.features[0])])
            .is_err()
    );
}
