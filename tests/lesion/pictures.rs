//! Fitted images, patterns, and what a model says of itself.

use crate::common::*;
use crate::phantom::*;
use approx::assert_abs_diff_eq;
use spadec::{Frame, Window};

#[test]
fn the_fitted_image_explains_what_the_diagnostics_say() {
    for (dimension, window) in [2, 3]
        .into_iter()
        .flat_map(|dimension| WINDOWS.map(|window| (dimension, window)))
    {
        let (fit, mut image) = (
            fitted(dimension, window),
            Phantom::new(30).scan(dimension, 26, 10.0),
        );
        image.voxel_to_world[1][1] *= -1.0;
        let (model, middle) = (fit.model.view(), image.at(image.shape.map(|side| side / 2)));
        image.values[middle] = f64::NAN;
        let (features, voxels) = (
            model.extract(&image.scan()).unwrap(),
            model.locate(&image.scan()).unwrap(),
        );
        let (place, fitted) = (
            features.place().unwrap(),
            model.predict(&features, &voxels.coordinates).unwrap(),
        );
        let (mut total, mut squares, mut variances) = (0.0, 0.0, 0.0);
        for (voxel, (&index, u)) in voxels
            .indices
            .iter()
            .zip(voxels.coordinates.chunks(dimension))
            .enumerate()
        {
            let world = image.world(index.map(|i| i as f64));
            (0..dimension).for_each(|a| {
                assert_abs_diff_eq!(
                    place.centre[a] + window.reach() * place.radius * u[a],
                    world[a],
                    epsilon = 1e-10
                )
            });
            let weight = 1.0 - distance(u, &[0.0; 3]).powi(2);
            total += weight;
            squares += weight * (image.values[image.at(index)] - fitted.values[voxel]).powi(2);
            variances += weight * fitted.variances[voxel];
        }
        let (diagnostics, fine) = (features.diagnostics(), features.lesion().unwrap().fine);
        assert_abs_diff_eq!(
            (squares / total).sqrt(),
            diagnostics.residual,
            epsilon = 1e-7
        );
        assert_abs_diff_eq!(
            ((squares + variances) / total).sqrt(),
            fine * diagnostics.standard_deviation,
            epsilon = 1e-7
        );
        assert!(model.predict(&features, &[0.8; 3][..dimension]).is_err());
    }
}

#[test]
fn patterns_are_orthonormal_and_the_mean_profile_falls_from_the_core() {
    let fit = fitted(2, Window::Around);
    let model = fit.model.view();
    let points: Vec<f64> = lattice(&[200, 200])
        .concat()
        .iter()
        .map(|i| (i - 99.5) / 100.0)
        .collect();
    let patterns = model.components_at(&points).unwrap();
    for (h, k) in [(0, 0), (0, 1), (3, 7), (7, 7)] {
        let terms = points
            .chunks(2)
            .zip(patterns.chunks(8))
            .map(|(u, at)| (1.0 - u[0] * u[0] - u[1] * u[1]) * at[h] * at[k]);
        assert_abs_diff_eq!(
            terms.sum::<f64>() * 2e-4 / std::f64::consts::PI,
            f64::from(h == k),
            epsilon = 1e-2
        );
    }
    let profile = [0.0, 0.3, 0.7].map(|radius| model.mean_profile(radius).unwrap());
    assert!(profile[0] > profile[1] && profile[1] > 0.0 && profile[2] < 0.0);
    assert_eq!(
        [1.1, f64::NAN].map(|radius| model.mean_profile(radius)),
        [None; 2]
    );
}

#[test]
fn what_belongs_to_the_world_frame_is_empty() {
    let fit = fitted(3, Window::Roi);
    let (model, features) = (fit.model.view(), &fit.features[0]);
    assert_eq!(
        (model.frame(), model.window(), model.takes_images()),
        (Frame::Lesion, Some(Window::Roi), true)
    );
    assert_eq!(
        (
            model.dimension(),
            model.patients(),
            model.basis_size(),
            model.format_version()
        ),
        (3, 12, 164, 2)
    );
    assert!(
        model.grid().is_none() && model.control_points().is_none() && !model.has_scale_profile()
    );
    assert!(model.site_count() == 0 && model.sites().is_empty() && fit.coverage.is_empty());
    assert!(features.standard_errors().is_empty() && features.covariance().is_empty());
    assert!(model.covariance(&[0.0; 3], &[0.0; 3]).unwrap()[0] > 0.0);
    let names: Vec<String> = model.columns().map(|column| column.to_string()).collect();
    assert_eq!(
        names[..14].join(" "),
        "mean log_sd log_volume elongation compactness radial_1 radial_2 radial_3 angular_1 angular_2 angular_3 angular_4 fine theta_1"
    );
    assert!(
        names.contains(&"diagnostics_cut_share".into())
            && !names.contains(&"diagnostics_se_theta_1".into())
    );
}
