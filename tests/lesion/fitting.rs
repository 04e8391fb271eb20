//! The fit: its optimum, its bytes, its settings and what the host can do to it.

use crate::common::*;
use crate::phantom::*;
use approx::assert_abs_diff_eq;
use spadec::{
    Cohort, ErrorKind, Fitter, Frame, Moments, Setting, SettingKind, Solver, Stage, Warning, Window,
};
use std::ops::ControlFlow;

#[test]
fn accelerated_em_reaches_plain_ems_optimum_sooner() {
    for (dimension, window, gain) in [
        (2, Window::Around, 1),
        (2, Window::Roi, 2),
        (3, Window::Around, 1),
    ] {
        let (images, mut options) = (phantoms(dimension, 6), lesion_options(window));
        let fast = fit_with(&images, &options);
        options.solver = Solver::Em;
        let plain = fit_with(&images, &options);
        assert!(fast.chosen.converged && plain.chosen.converged);
        assert!(
            gain * fast.chosen.iterations <= plain.chosen.iterations,
            "{:?} {:?}",
            fast.chosen,
            plain.chosen
        );
        assert_abs_diff_eq!(
            fast.chosen.objective,
            plain.chosen.objective,
            epsilon = 1e-4
        );
        for (a, b) in fast.features.iter().zip(&plain.features) {
            assert_abs_diff_eq!(
                row(fast.model.view(), a)[..],
                row(plain.model.view(), b)[..],
                epsilon = 1e-4
            );
        }
    }
}

#[test]
fn the_thetas_are_uncorrelated_and_skewed_to_the_right() {
    let fit = fitted(3, Window::Around);
    let mean = |term: &dyn Fn(&[f64]) -> f64| {
        fit.features
            .iter()
            .map(|one| term(one.theta()))
            .sum::<f64>()
            / 12.0
    };
    assert_eq!(fit.model.view().components(), 8);
    for (h, variance) in fit.model.view().eigenvalues().enumerate() {
        assert!(mean(&|theta| theta[h]).abs() < 1e-12 && mean(&|theta| theta[h].powi(3)) > 0.0);
        (0..8).for_each(|k| {
            assert_abs_diff_eq!(
                mean(&|theta| theta[h] * theta[k]),
                f64::from(h == k) * variance,
                epsilon = 1e-12
            )
        });
    }
}

#[test]
fn threads_order_and_the_kind_of_cohort_change_no_byte() {
    for window in WINDOWS {
        let (mut images, mut options) = (phantoms(3, 11), lesion_options(window));
        options.threads = 1;
        let first = fit_with(&images, &options);
        for (image, features) in images.iter().zip(&first.features) {
            assert_eq!(
                first.model.view().extract(&image.scan()).as_ref(),
                Ok(features)
            );
        }
        Random(1).shuffle(&mut images);
        options.threads = 3;
        let (mut undecided, mut of_moments) = (Cohort::new(), Cohort::new());
        for image in &images {
            undecided.add_scan(&image.scan()).unwrap();
            let saved = Moments::from_scan(&image.scan(), window)
                .unwrap()
                .to_bytes()
                .unwrap();
            of_moments
                .add_moments(Moments::from_bytes(&saved).unwrap())
                .unwrap();
        }
        for cohort in [undecided, of_moments] {
            assert_eq!(spadec::fit(&cohort, &options).unwrap().model, first.model);
        }
    }
}

#[test]
fn a_setting_of_the_other_frame_is_refused_by_name() {
    let mut refused = 0;
    for frame in [Frame::World, Frame::Lesion] {
        for setting in Setting::all()
            .iter()
            .filter(|setting| !setting.applies_to(frame))
        {
            let mut options = options(|options| options.frame = frame);
            let value = match setting.kind() {
                SettingKind::Flag => "true",
                SettingKind::Choice(words) => words[1],
                _ => "17",
            };
            options.set(setting.name(), value).unwrap();
            let error = options.check().unwrap_err();
            assert!(
                error.kind() == ErrorKind::InvalidArgument
                    && error
                        .to_string()
                        .starts_with(&format!("`{}` means nothing", setting.name()))
            );
            refused += 1;
        }
    }
    assert!(refused >= 12);
}

#[test]
fn a_fit_can_be_cut_short_cancelled_or_refused() {
    let (images, mut options) = (phantoms(2, 12), lesion_options(Window::Roi));
    for limit in 1..6 {
        options.max_iterations = limit;
        let fit = fit_with(&images, &options);
        assert_eq!(
            (fit.chosen.iterations, &fit.warnings[..]),
            (limit, &[Warning::NotConverged(44)][..])
        );
    }
    let mut cohort = Cohort::for_options(&options);
    images
        .iter()
        .for_each(|image| cohort.add_scan(&image.scan()).unwrap());
    for stage in [Stage::Refinement, Stage::Features] {
        let mut watch = |progress: spadec::Progress| {
            if progress.stage == stage {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        assert_eq!(
            Fitter::new(&options)
                .on_progress(&mut watch)
                .fit(&cohort)
                .unwrap_err()
                .kind(),
            ErrorKind::Cancelled
        );
    }
    options.memory_budget = Some(100_000);
    assert_eq!(
        spadec::fit(&cohort, &options).unwrap_err().kind(),
        ErrorKind::OverBudget
    );
}

#[test]
fn a_world_fit_suggests_the_lesion_frame_for_rois_of_many_sizes() {
    let suggests = |growth: f64| {
        let images: Vec<Image> = (0..6)
            .map(|seed| Phantom::new(seed).scan(2, 30, 10.0 + growth * seed as f64))
            .collect();
        let fit = fit_images(&images, |options| options.basis_sizes = vec![6]).unwrap();
        fit.warnings
            .iter()
            .any(|warning| warning.to_string().contains("`frame = \"lesion\"`"))
    };
    assert!(suggests(5.0) && !suggests(0.5));
}
