//! Input that is cut, blank, tiny, without noise or of the wrong kind.

use crate::common::*;
use crate::phantom::*;
use approx::assert_abs_diff_eq;
use spadec::{Caution, Cohort, ErrorKind, Moments, Window};

#[test]
fn an_edge_and_missing_voxels_cut_the_window_alike() {
    let (fit, mut image) = (fitted(3, Window::Around), Phantom::new(1).scan(3, 40, 10.0));
    let diagnostics = |image: &Image| {
        *fit.model
            .view()
            .extract(&image.scan())
            .unwrap()
            .diagnostics()
    };
    assert!(
        diagnostics(&image).cut_share == 0.0 && diagnostics(&image).cautions().next().is_none()
    );
    // Four slices through the middle are left.
    let slab = cropped(&image, [0, 0, 18], [40, 40, 22]);
    for (index, value) in image.indices().iter().zip(&mut image.values) {
        *value = if (18..22).contains(&index[2]) {
            *value
        } else {
            f64::NAN
        };
    }
    assert_abs_diff_eq!(
        row_of(&fit, &slab)[..],
        row_of(&fit, &image)[..],
        epsilon = 1e-9
    );
    // Across a slab the weight falls as (1 - t^2)^2.
    let t = 2.0
        / (1.75
            * fit
                .model
                .view()
                .extract(&slab.scan())
                .unwrap()
                .place()
                .unwrap()
                .radius);
    let expected = 1.0 - 15.0 / 8.0 * (t - 2.0 / 3.0 * t.powi(3) + t.powi(5) / 5.0);
    for found in [diagnostics(&slab), diagnostics(&image)] {
        assert_abs_diff_eq!(found.cut_share, expected, epsilon = 2e-3);
        assert_eq!(
            found.cautions().collect::<Vec<_>>(),
            [Caution::WindowCut(found.cut_share)]
        );
    }
}

#[test]
fn blank_surroundings_name_the_window_that_ignores_them() {
    for dimension in [2, 3] {
        let ([around, roi], image) = (
            WINDOWS.map(|window| fitted(dimension, window)),
            Phantom::new(2).scan(dimension, 30, 10.0),
        );
        for blank in [0.0, -1024.0, f64::NAN] {
            let mut blanked = image.clone();
            blanked
                .values
                .iter_mut()
                .zip(&image.mask)
                .filter(|(_, inside)| **inside == 0)
                .for_each(|(value, _)| *value = blank);
            let cautions = |fit: &spadec::Fit| {
                fit.model
                    .view()
                    .extract(&blanked.scan())
                    .unwrap()
                    .diagnostics()
                    .cautions()
                    .collect::<Vec<_>>()
            };
            assert_eq!(
                (cautions(&around), cautions(&roi)),
                (vec![Caution::BlankSurroundings], vec![])
            );
            assert_eq!(row_of(&roi, &blanked), row_of(&roi, &image));
        }
    }
    assert!(
        Caution::BlankSurroundings
            .to_string()
            .contains("`window = \"roi\"`")
    );
}

#[test]
fn a_constant_or_tiny_roi_is_that_patients_error() {
    let (good, options) = (
        Phantom::new(3).scan(3, 16, 10.0),
        lesion_options(Window::Around),
    );
    let (mut constant, mut tiny, mut huge) = (good.clone(), good.clone(), good.clone());
    constant
        .values
        .iter_mut()
        .zip(&good.mask)
        .for_each(|(value, &inside)| *value = if inside > 0 { 0.1 } else { *value });
    tiny.mask = (0..good.mask.len())
        .map(|at| u8::from((2000..2003).contains(&at)))
        .collect();
    huge.values
        .iter_mut()
        .zip(&good.mask)
        .for_each(|(value, &inside)| *value *= if inside > 0 { 1.0 } else { 1e300 });
    for (bad, said) in [
        (constant, "same intensity"),
        (tiny, "too small to have a shape"),
        (huge, "too large"),
    ] {
        let (mut decided, mut undecided) = (Cohort::for_options(&options), Cohort::new());
        decided.add_scan(&good.scan()).unwrap();
        [&good, &bad]
            .iter()
            .for_each(|image| undecided.add_scan(&image.scan()).unwrap());
        for error in [
            decided.add_scan(&bad.scan()).unwrap_err(),
            spadec::fit(&undecided, &options).unwrap_err(),
        ] {
            assert!(error.to_string().contains(said), "{error}");
            assert_eq!(
                (error.kind(), error.patient()),
                (ErrorKind::InvalidData, Some(1))
            );
        }
        assert_eq!(
            spadec::fit(&decided, &options)
                .unwrap()
                .model
                .view()
                .components(),
            0
        );
    }
}

#[test]
fn odd_masks_and_images_without_noise_give_finite_features() {
    let mut random = Random(4);
    for (dimension, window) in [2, 3]
        .into_iter()
        .flat_map(|dimension| WINDOWS.map(|window| (dimension, window)))
    {
        let (mut ramps, mut specks) = (phantoms(dimension, 4), phantoms(dimension, 6));
        for image in &mut ramps {
            image.values = image
                .indices()
                .iter()
                .map(|&[i, j, k]| (i + 2 * j + 3 * k) as f64)
                .collect();
        }
        for (kind, image) in specks.iter_mut().enumerate() {
            let (count, side) = (image.mask.len(), image.shape[0]);
            let chosen = |at: usize| match kind {
                0 => at < 5,
                1 => at < 3 || at >= count - 3,
                2 => at.is_multiple_of(side + 1) && at < side * side,
                3 => true,
                _ => random.uniform() < 12.0 / count as f64,
            };
            image.mask = (0..count).map(chosen).map(u8::from).collect();
        }
        let twins = vec![ramps[0].clone(); 3];
        // Specks alone leave the prior nearly undetermined, and may not converge.
        for (cohort, converges) in [(&ramps, true), (&specks, false), (&twins, true)] {
            let mut options = lesion_options(window);
            options.max_iterations = 100;
            let fit = fit_with(cohort, &options);
            assert!(
                fit.chosen.converged || !converges,
                "{dimension} {window:?} {:?}",
                fit.chosen
            );
            for image in ramps.iter().chain(&specks) {
                assert!(
                    row_of(&fit, image)
                        .iter()
                        .all(|feature| feature.is_finite())
                );
            }
        }
    }
}

#[test]
fn a_cohort_is_flat_if_every_roi_lies_in_one_slice() {
    let (volumes, options) = (phantoms(3, 5), lesion_options(Window::Around));
    for axis in 0..3 {
        let (mut outlined, mut slices) = (volumes.clone(), Vec::new());
        for image in &mut outlined {
            image
                .indices()
                .iter()
                .zip(&mut image.mask)
                .for_each(|(index, inside)| *inside &= u8::from(index[axis] == 9));
            let (mut low, mut high) = ([0; 3], image.shape);
            (low[axis], high[axis]) = (9, 10);
            slices.push(cropped(image, low, high));
        }
        let [in_volumes, alone] = [&outlined, &slices].map(|images| fit_with(images, &options));
        assert_eq!(in_volumes.model.view().dimension(), 2);
        assert_abs_diff_eq!(
            row_of(&in_volumes, &outlined[0])[..],
            row_of(&alone, &slices[0])[..],
            epsilon = 1e-6
        );
        let mixed = fit_with(&[outlined[0].clone(), volumes[1].clone()], &options);
        assert_eq!(mixed.model.view().dimension(), 3);
        assert!(
            mixed.model.view().extract(&slices[0].scan()).is_err()
                && alone.model.view().extract(&volumes[0].scan()).is_err()
        );
        let mut cohort = Cohort::for_options(&options);
        cohort.add_scan(&volumes[0].scan()).unwrap();
        assert!(
            cohort
                .add_scan(&slices[0].scan())
                .unwrap_err()
                .to_string()
                .contains("2 dimensions where 3")
        );
    }
}

#[test]
fn patients_of_the_wrong_kind_are_refused() {
    let (tables, image) = (
        patients(&lattice(&[9, 11]), 4, 0.8, 1),
        Phantom::new(5).scan(2, 30, 10.0),
    );
    let (options, lesion, world) = (
        lesion_options(Window::Around),
        fitted(2, Window::Around),
        fit(&tables, |_| ()),
    );
    let other_window = Moments::from_scan(&image.scan(), Window::Roi).unwrap();
    let mut of_moments = Cohort::new();
    of_moments.add_moments(other_window.clone()).unwrap();
    for (error, said) in [
        (
            spadec::fit(&cohort(&tables).unwrap(), &options).unwrap_err(),
            "no points",
        ),
        (
            tables[0]
                .with(|points| Cohort::for_options(&options).add_points(points))
                .unwrap_err(),
            "no points",
        ),
        (
            tables[0]
                .with(|points| lesion.model.view().extract(points))
                .unwrap_err(),
            "no points",
        ),
        (
            world.model.view().extract(&other_window).unwrap_err(),
            "`frame = \"lesion\"`",
        ),
        (
            spadec::fit(&of_moments, &Default::default()).unwrap_err(),
            "`frame = \"lesion\"`",
        ),
        (
            cohort(&tables)
                .unwrap()
                .add_moments(other_window.clone())
                .unwrap_err(),
            "cannot join",
        ),
        (
            lesion.model.view().extract(&other_window).unwrap_err(),
            "`window`",
        ),
        (spadec::fit(&of_moments, &options).unwrap_err(), "`window`"),
        (
            Cohort::for_options(&options)
                .add_moments(other_window.clone())
                .unwrap_err(),
            "`window`",
        ),
        (
            spadec::fit(&Cohort::for_options(&options), &options).unwrap_err(),
            "no patients",
        ),
    ] {
        assert!(error.to_string().contains(said), "{error}");
    }
}
