//! Perturbed patients and compared models.

use crate::common::*;
use crate::phantom::*;
use approx::assert_abs_diff_eq;
use spadec::Window;
use spadec::validation::{Perturbation, compare};

#[test]
fn a_perturbed_patient_keeps_the_whole_window() {
    for (dimension, window) in [2, 3]
        .into_iter()
        .flat_map(|dimension| WINDOWS.map(|window| (dimension, window)))
    {
        let (fit, image) = (
            fitted(dimension, window),
            Phantom::new(60).scan(dimension, 20, 10.0),
        );
        let (model, before) = (fit.model.view(), row_of(&fit, &image));
        let after = |change: Perturbation| {
            row(
                model,
                &model
                    .extract(change.apply(&model, &image.scan(), 1).unwrap().patient())
                    .unwrap(),
            )
        };
        let mut grown = image.clone();
        for index in image
            .indices()
            .into_iter()
            .filter(|&index| image.mask[image.at(index)] > 0)
        {
            for (axis, step) in (0..dimension).flat_map(|axis| [(axis, -1), (axis, 1)]) {
                let mut next = index;
                next[axis] = next[axis].wrapping_add_signed(step);
                grown.mask[image.at(next)] = 1;
            }
        }
        assert_abs_diff_eq!(
            after(Perturbation::Grow)[..],
            row_of(&fit, &grown)[..],
            epsilon = 1e-7
        );
        for turn in [Perturbation::Mirror, Perturbation::Rotate(40.0)] {
            assert_abs_diff_eq!(after(turn)[..13], before[..13], epsilon = 1e-7);
            assert!(distance(&after(turn)[13..], &before[13..]) > 0.01);
        }
        assert!(
            after(Perturbation::Noise(1.0))[12] > before[12] + 0.1
                && after(Perturbation::Shrink)[2] < before[2]
        );
    }
}

#[test]
fn models_of_one_window_are_compared_over_it() {
    let [around, roi] = WINDOWS.map(|window| fitted(2, window).model);
    let mut images = phantoms(2, 12);
    images
        .iter_mut()
        .for_each(|image| image.voxel_to_world[0][0] *= 1.01);
    let like = fit_with(&images, &lesion_options(Window::Around)).model;
    let correlations = compare(&around.view(), &like.view()).unwrap().correlations;
    assert!(correlations[0][0].unwrap().abs() > 0.99 && correlations[0][1].unwrap().abs() < 0.5);
    let world = fit_images(&images, |options| options.basis_sizes = vec![6])
        .unwrap()
        .model;
    for other in [roi, world] {
        assert!(
            compare(&around.view(), &other.view())
                .unwrap_err()
                .to_string()
                .contains("`window`")
        );
    }
}
