use crate::common::*;
use approx::{assert_abs_diff_eq, assert_relative_eq};
use spadec::{Alignment, Cohort, Grid, Outline, Samples, Scan, Volume};

/// The axes of `UPRIGHT`, turned about two world axes.
const OBLIQUE: [[f64; 4]; 3] = [
    [1.2, -0.96, 1.08, 4.0],
    [0.9, 1.28, -1.44, -9.0],
    [0.0, 1.2, 2.4, 2.5],
];

fn samples(image: &Image, dimension: usize, spacing: f64) -> Samples {
    Samples::from_scan(
        &image.scan(),
        &Grid::new(dimension, spacing, Alignment::Centroid).unwrap(),
    )
    .unwrap()
}

/// Tent weights summed over every voxel in world space, for images with perpendicular axes.
fn direct(image: &Image, spacing: f64, alignment: Alignment) -> (Vec<f64>, Vec<f64>) {
    let roi: Vec<[usize; 3]> = image
        .indices()
        .into_iter()
        .filter(|&index| image.mask[image.at(index)] == 1)
        .collect();
    let centroid = image.world(
        [0, 1, 2].map(|a| roi.iter().map(|index| index[a] as f64).sum::<f64>() / roi.len() as f64),
    );
    let origin = if alignment == Alignment::Centroid {
        centroid
    } else {
        [0.0; 3]
    };
    let (mut coordinates, mut values) = (Vec::new(), Vec::new());
    let reach = (15.0 / spacing).ceil();
    for cell in lattice(&[2 * reach as usize + 1; 3]) {
        let site = [0, 1, 2]
            .map(|a| (cell[a] - reach + ((centroid[a] - origin[a]) / spacing).round()) * spacing);
        let tent = |a: usize, index: f64| {
            let axis = image.voxel_to_world.map(|row| row[a]);
            let size = distance(&axis, &[0.0; 3]);
            let along: f64 = (0..3)
                .map(|b| (site[b] + origin[b] - image.voxel_to_world[b][3]) * axis[b] / size)
                .sum();
            (1.0 - (along - index * size).abs() / size.max(spacing)).max(0.0)
        };
        let tents = [0, 1, 2].map(|a| (-30..45).map(|i| tent(a, f64::from(i))).collect::<Vec<_>>());
        let weight = |index: &[usize; 3]| (0..3).map(|a| tents[a][index[a] + 30]).product::<f64>();
        let inside: f64 = roi.iter().map(weight).sum();
        if inside
            >= 0.499
                * tents
                    .iter()
                    .map(|tent| tent.iter().sum::<f64>())
                    .product::<f64>()
        {
            coordinates.extend(site);
            values.push(
                roi.iter()
                    .map(|index| weight(index) * image.values[image.at(*index)])
                    .sum::<f64>()
                    / inside,
            );
        }
    }
    (coordinates, values)
}

#[test]
fn resampling_matches_the_direct_sum() {
    for matrix in [UPRIGHT, OBLIQUE] {
        for (spacing, alignment) in [
            (1.3, Alignment::Centroid),
            (2.1, Alignment::None),
            (5.0, Alignment::Centroid),
        ] {
            let image = Image::tumour([14, 11, 8], matrix, 1);
            let found =
                Samples::from_scan(&image.scan(), &Grid::new(3, spacing, alignment).unwrap())
                    .unwrap();
            let (coordinates, values) = direct(&image, spacing, alignment);
            assert_abs_diff_eq!(found.coordinates(), &coordinates[..], epsilon = 1e-12);
            assert_abs_diff_eq!(found.values(), &values[..], epsilon = 1e-11);
        }
    }
}

/// The slightest shear makes an image oblique, and oblique images are summed site by site.
#[test]
fn long_ragged_rois_resample_alike_whether_upright_or_not() {
    for (shape, spacing) in [([7, 6, 200], 1.7), ([6, 9, 230], 3.6), ([190, 7, 5], 2.4)] {
        let (mut image, mut random) = (Image::tumour(shape, UPRIGHT, 4), Random(5));
        for (at, index) in image.indices().into_iter().enumerate() {
            image.mask[at] &= u8::from(random.uniform() > 0.2 && !(60..130).contains(&index[2]));
            if random.uniform() < 0.03 {
                image.values[at] = [f64::NAN, f64::INFINITY][at % 2];
            }
        }
        let upright = samples(&image, 3, spacing);
        let usable = image
            .values
            .iter()
            .zip(&image.mask)
            .filter(|it| it.0.is_finite() && *it.1 == 1);
        assert_eq!(
            Outline::new(&image.scan()).unwrap().voxels(),
            usable.count()
        );
        image.voxel_to_world[0][1] = 1e-12;
        let sheared = samples(&image, 3, spacing);
        assert_eq!(upright.coordinates(), sheared.coordinates());
        assert_abs_diff_eq!(upright.values(), sheared.values(), epsilon = 1e-9);
    }
}

#[test]
fn storage_order_table_position_and_voxels_outside_change_no_bit() {
    let mut images = tumours([14, 11, 8], 6);
    images[0] = Image::tumour([14, 11, 8], OBLIQUE, 9);
    let (fit, image) = (
        fit_images(&images, |o| o.basis_sizes = vec![12]).unwrap(),
        &images[0],
    );
    for (order, flips) in [
        ([0, 1, 2], 0b000),
        ([2, 0, 1], 0b101),
        ([1, 0, 2], 0b010),
        ([2, 1, 0], 0b111),
    ] {
        let mut turned = Image {
            shape: order.map(|a| image.shape[a]),
            ..image.clone()
        };
        for (at, index) in turned.indices().into_iter().enumerate() {
            let mut source = [0; 3];
            (0..3).for_each(|a| {
                source[order[a]] = if flips >> a & 1 == 1 {
                    turned.shape[a] - 1 - index[a]
                } else {
                    index[a]
                }
            });
            turned.mask[at] = 255 * image.mask[image.at(source)];
            turned.values[at] = if turned.mask[at] == 0 {
                f64::NAN
            } else {
                image.values[image.at(source)]
            };
        }
        let column = |row: [f64; 4], a: usize| {
            if flips >> a & 1 == 1 {
                -row[order[a]]
            } else {
                row[order[a]]
            }
        };
        turned.voxel_to_world =
            OBLIQUE.map(|row| [column(row, 0), column(row, 1), column(row, 2), 123.4]);
        assert_eq!(
            fit.model.view().extract(&turned.scan()).unwrap(),
            fit.features[0]
        );
    }
}

#[test]
fn strides_types_labels_and_rescaling_are_honoured() {
    let mut image = Image::tumour([14, 11, 8], UPRIGHT, 2);
    let stored: Vec<i16> = image
        .values
        .iter()
        .map(|value| (value * 100.0) as i16)
        .collect();
    image.values = stored
        .iter()
        .map(|&value| f64::from(value) * 0.25 - 3.0)
        .collect();
    // The image is reversed and interleaved with other data; the mask is a label map.
    let buffer: Vec<i16> = stored.iter().rev().flat_map(|&value| [7, value]).collect();
    let labels: Vec<f32> = image
        .mask
        .iter()
        .map(|&inside| if inside == 1 { 0.0 } else { 2.0 })
        .collect();
    let volume = Volume::strided(&buffer[..], image.shape, [-2, -28, -308], buffer.len() - 1)
        .unwrap()
        .rescaled(0.25, -3.0)
        .unwrap();
    let scan = Scan::new(
        volume,
        Volume::new(&labels[..], image.shape).unwrap(),
        UPRIGHT,
    )
    .unwrap()
    .with_label(0.0);
    let found =
        Samples::from_scan(&scan, &Grid::new(3, 2.0, Alignment::Centroid).unwrap()).unwrap();
    assert_eq!(found.values(), samples(&image, 3, 2.0).values());

    for (strides, first) in [
        ([-2, -28, -308], 100),
        ([2, 28, 309], 0),
        ([isize::MAX; 3], 0),
        ([isize::MIN; 3], usize::MAX),
    ] {
        assert!(Volume::strided(&buffer[..], image.shape, strides, first).is_err());
    }
    assert!(
        Volume::new(&stored[..], [usize::MAX, 2, 2]).is_err()
            && Volume::new(&stored[1..], image.shape).is_err()
    );
    assert!(
        Scan::new(
            volume,
            volume,
            [
                [1.0, 1.0, 0.0, 0.0],
                [1.0, 1.0, 0.0, 0.0],
                [0.0, 0.0, 1.0, 0.0]
            ]
        )
        .is_err()
    );
}

#[test]
fn a_nan_voxel_is_as_if_it_were_outside_the_mask() {
    let (mut gap, mut cut) = (
        Image::tumour([14, 11, 8], UPRIGHT, 3),
        Image::tumour([14, 11, 8], UPRIGHT, 3),
    );
    let at = gap.at([7, 5, 4]);
    (gap.values[at], cut.mask[at]) = (f64::NAN, 0);
    assert_eq!(
        samples(&gap, 3, 2.0).values(),
        samples(&cut, 3, 2.0).values()
    );
    assert_eq!(Outline::new(&gap.scan()).unwrap().left_out(), 1);
}

#[test]
fn a_tilted_or_sagittal_slice_resamples_as_an_axial_one() {
    let axial = Image::tumour([22, 18, 1], UPRIGHT, 4);
    let sagittal = [
        [0.0, 0.0, 0.0, 5.0],
        [1.5, 0.0, 0.0, 0.0],
        [0.0, 2.0, 0.0, 0.0],
    ];
    let tilted = [
        [1.5, 0.0, 0.0, 0.0],
        [0.0, 1.6, -0.6, 0.0],
        [0.0, 1.2, 0.8, 0.0],
    ];
    for voxel_to_world in [sagittal, tilted] {
        let (expected, found) = (
            samples(&axial, 2, 1.7),
            samples(
                &Image {
                    voxel_to_world,
                    ..axial.clone()
                },
                2,
                1.7,
            ),
        );
        assert_eq!(expected.coordinates(), found.coordinates());
        assert_abs_diff_eq!(expected.values(), found.values(), epsilon = 1e-11);
    }
}

#[test]
fn the_default_lattice_has_the_median_voxel_volume_until_that_is_too_fine() {
    let outlines = |images: &[Image]| {
        images
            .iter()
            .map(|image| Outline::new(&image.scan()).unwrap())
            .collect::<Vec<_>>()
    };
    let mut small = tumours([14, 11, 8], 3);
    (small[0].voxel_to_world[2][2], small[2].voxel_to_world[2][2]) = (2.5, 9.0);
    assert_relative_eq!(
        Grid::choose(&outlines(&small), None, Alignment::Centroid)
            .unwrap()
            .spacing(),
        9f64.cbrt(),
        max_relative = 1e-14
    );

    let large = [
        Image::tumour([110, 50, 40], UPRIGHT, 1),
        Image::tumour([50, 90, 50], UPRIGHT, 2),
    ];
    let fit = fit_images(&large, |o| o.basis_sizes = vec![4]).unwrap();
    assert!((28_000..=30_000).contains(&fit.model.view().site_count()));
    let grid = Grid::choose(&outlines(&large), None, Alignment::Centroid).unwrap();
    let mut cohort = Cohort::on_grid(grid);
    large
        .iter()
        .for_each(|image| cohort.add_scan(&image.scan()).unwrap());
    assert_eq!(
        spadec::fit(&cohort, &options(|o| o.basis_sizes = vec![4]))
            .unwrap()
            .features,
        fit.features
    );
}

#[test]
fn the_predicted_image_lies_on_the_patients_own_voxels() {
    let mut images = tumours([14, 11, 8], 12);
    images.iter_mut().for_each(|image| {
        image.voxel_to_world = [
            [0.0, -2.0, 0.0, 1.0],
            [1.5, 0.0, 0.0, 2.0],
            [0.0, 0.0, -3.0, 3.0],
        ]
    });
    let fit = fit_images(&images, |o| o.basis_sizes = vec![30]).unwrap();
    let (model, mut error, mut spread) = (fit.model.view(), 0.0, 0.0);
    for (image, features) in images.iter().zip(&fit.features) {
        let voxels = model.locate(&image.scan()).unwrap();
        assert_eq!(
            voxels.indices.len(),
            image.mask.iter().filter(|&&inside| inside == 1).count()
        );
        for (index, value) in voxels
            .indices
            .iter()
            .zip(model.predict(features, &voxels.coordinates).unwrap().values)
        {
            error += (image.values[image.at(*index)] - value).powi(2);
            spread += (image.values[image.at(*index)] - features.mean()).powi(2);
        }
    }
    assert!(error < 0.1 * spread, "{error} {spread}");
}
