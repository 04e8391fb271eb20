//! What must not change a feature, and what must change it in a known way.

use crate::common::*;
use crate::phantom::*;
use approx::assert_abs_diff_eq;
use spadec::{Moments, Scan, Volume, Window};

fn each_model(check: impl Fn(&spadec::Fit, usize)) {
    for (dimension, window) in [2, 3]
        .into_iter()
        .flat_map(|dimension| WINDOWS.map(|window| (dimension, window)))
    {
        check(&fitted(dimension, window), dimension);
    }
}

/// The image after a rotation in the plane of two axes.
fn turned(image: &Image, [a, b]: [usize; 2], angle: f64) -> Image {
    let (mut image, (sin, cos)) = (image.clone(), angle.sin_cos());
    let rows = &mut image.voxel_to_world;
    let [first, second] = rows.get_disjoint_mut([a, b]).unwrap();
    for (x, y) in first.iter_mut().zip(second) {
        (*x, *y) = (cos * *x - sin * *y, sin * *x + cos * *y);
    }
    image
}

#[test]
fn turning_and_mirroring_change_only_the_thetas() {
    each_model(|fit, dimension| {
        let mut image = Phantom::new(40).scan(dimension, 24, 15.0);
        // A sheared grid.
        image.voxel_to_world[0][1] = 0.6;
        let mut mirrored = image.clone();
        mirrored.voxel_to_world[0] = mirrored.voxel_to_world[0].map(|x| -x);
        let oblique = turned(
            &turned(&turned(&image, [0, 1], 0.7), [1, 2], 2.1),
            [0, 2],
            -1.0,
        );
        let before = row_of(fit, &image);
        for changed in [
            turned(&image, [0, 1], 2.0),
            turned(&mirrored, [0, 1], 0.8),
            mirrored,
            oblique,
        ] {
            let after = row_of(fit, &changed);
            assert_abs_diff_eq!(after[..13], before[..13], epsilon = 1e-7);
            assert!(distance(&after[13..], &before[13..]) > 0.01);
        }
    });
}

#[test]
fn the_order_and_the_type_of_the_stored_voxels_change_no_bit() {
    for (dimension, window) in [(2, Window::Around), (3, Window::Around), (3, Window::Roi)] {
        let mut image = Phantom::new(41).scan(dimension, 21, 15.0);
        image
            .values
            .iter_mut()
            .for_each(|value| *value = (*value * 64.0).round() / 64.0);
        let expected = Moments::from_scan(&image.scan(), window).unwrap();
        let stored: Vec<i16> = image
            .values
            .iter()
            .map(|value| (value * 64.0 - 640.0) as i16)
            .collect();
        let labels: Vec<f32> = image
            .mask
            .iter()
            .map(|&inside| 3.0 + f32::from(inside))
            .collect();
        for (order, flips) in [
            ([0, 1, 2], [true, false, false]),
            ([2, 0, 1], [false, true, true]),
            ([1, 0, 2], [true; 3]),
        ] {
            let (shape, gaps) = (order.map(|axis| image.shape[axis]), [1, 21, 21 * 21]);
            let last = [0, 1, 2].map(|axis| {
                if flips[axis] {
                    image.shape[axis] - 1
                } else {
                    0
                }
            });
            let sign = |axis: usize| if flips[axis] { -1 } else { 1 };
            let (strides, corner) = (
                order.map(|axis| sign(axis) * gaps[axis]),
                image.world(last.map(|i| i as f64)),
            );
            let to_world = [0, 1, 2].map(|row| {
                let [x, y, z] =
                    order.map(|axis| sign(axis) as f64 * image.voxel_to_world[row][axis]);
                [x, y, z, corner[row]]
            });
            let voxels = Volume::strided(&stored[..], shape, strides, image.at(last)).unwrap();
            let mask = Volume::strided(&labels[..], shape, strides, image.at(last)).unwrap();
            let scan =
                Scan::new(voxels.rescaled(1.0 / 64.0, 10.0).unwrap(), mask, to_world).unwrap();
            let found = Moments::from_scan(&scan.with_label(4.0), window).unwrap();
            assert_abs_diff_eq!(
                found.vitals().centroid[..],
                expected.vitals().centroid[..],
                epsilon = 1e-12
            );
            // The centre, words 13 to 15, is rounded from another corner.
            let [found, expected] = [&found, &expected].map(|moments| moments.to_bytes().unwrap());
            for words in [0..22, 25..36, 39..found.len() / 8 - 1] {
                let bytes = 8 * words.start..8 * words.end;
                assert_eq!(found[bytes.clone()], expected[bytes]);
            }
        }
    }
}

#[test]
fn a_larger_lesion_changes_its_volume_alone() {
    each_model(|fit, dimension| {
        let [mut expected, large] =
            [5.0, 35.0].map(|size| row_of(fit, &Phantom::new(42).scan(dimension, 24, size)));
        expected[2] += dimension as f64 * 7f64.ln();
        assert_abs_diff_eq!(large[..], expected[..], epsilon = 1e-7);
    });
}

#[test]
fn finer_voxels_change_the_features_little() {
    let fit = fitted(3, Window::Around);
    let [coarse, fine] = [32, 64].map(|side| row_of(&fit, &Phantom::new(43).scan(3, side, 20.0)));
    assert_abs_diff_eq!(coarse[..], fine[..], epsilon = 0.05);
}

#[test]
fn another_unit_of_intensity_changes_the_mean_and_the_deviation_alone() {
    each_model(|fit, dimension| {
        let mut image = Phantom::new(44).scan(dimension, 24, 15.0);
        let mut expected = row_of(fit, &image);
        image
            .values
            .iter_mut()
            .for_each(|value| *value = 1e3 * *value - 1e7);
        (expected[0], expected[1]) = (1e3 * expected[0] - 1e7, expected[1] + 1e3f64.ln());
        assert_abs_diff_eq!(row_of(fit, &image)[..], expected[..], epsilon = 1e-6);
    });
}

#[test]
fn a_box_has_the_shape_that_its_sides_give() {
    let mut image = Phantom::new(45).scan(3, 20, 5.0);
    image.mask = image
        .indices()
        .iter()
        .map(|&[i, j, k]| {
            u8::from((4..16).contains(&i) && (7..13).contains(&j) && (8..11).contains(&k))
        })
        .collect();
    let features = fitted(3, Window::Around)
        .model
        .view()
        .extract(&image.scan())
        .unwrap();
    let (found, place) = (features.lesion().unwrap(), features.place().unwrap());
    let ellipsoid = 4.0 / 3.0 * std::f64::consts::PI * (5.0f64 / 12.0).powf(1.5);
    let expected = [
        216f64.ln(),
        4f64.ln(),
        -ellipsoid.ln(),
        (5.0f64 / 36.0 * (144.0 + 36.0 + 9.0)).sqrt(),
    ];
    assert_abs_diff_eq!(
        [
            found.log_volume,
            found.elongation,
            found.compactness,
            place.radius
        ][..],
        expected[..],
        epsilon = 1e-12
    );
    assert_abs_diff_eq!(place.centre[..], [9.5, 9.5, 9.0][..], epsilon = 1e-12);
}
