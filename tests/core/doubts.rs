//! Data that are valid and wrong: each is named, in both frames, and can be put right.

use crate::common::*;
use approx::{assert_abs_diff_eq, assert_relative_eq};
use spadec::{
    Caution, Cleaning, Cohort, ErrorKind, Features, Fit, Frame, ModelView, Moments, Options,
    Outline, Parts, Role, Selection, Warning, Window,
};

const SHAPE: [usize; 3] = [26, 18, 14];
const FRAMES: [Frame; 2] = [Frame::World, Frame::Lesion];

fn cubes(edge: f64) -> [[f64; 4]; 3] {
    [
        [edge, 0.0, 0.0, 0.0],
        [0.0, edge, 0.0, 0.0],
        [0.0, 0.0, edge, 0.0],
    ]
}

/// Noise about 10, with the voxels that `inside` takes as the ROI.
fn noise(shape: [usize; 3], edge: f64, seed: u64, inside: impl Fn([f64; 3]) -> bool) -> Image {
    let (mut image, mut random) = (Image::tumour(shape, cubes(edge), seed), Random(seed));
    image.values.fill_with(|| 10.0 + random.normal());
    let selects = |index: [usize; 3]| u8::from(inside(index.map(|it| it as f64)));
    image.mask = image.indices().into_iter().map(selects).collect();
    image
}

fn ball(seed: u64) -> Image {
    let radius = 3.0 + 0.1 * (seed % 7) as f64;
    noise(SHAPE, 2.0, seed, |at| {
        distance(&at, &[8.0, 9.0, 7.0]) < radius
    })
}

fn balls() -> Vec<Image> {
    (0..11).map(ball).collect()
}

fn settings(frame: Frame, change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    options.frame = frame;
    options
        .basis_sizes
        .extend((frame == Frame::World).then_some(8));
    change(&mut options);
    options
}

fn fitted(images: &[Image], options: &Options) -> Fit {
    let mut cohort = Cohort::for_options(options);
    for image in images {
        cohort.add_scan(&image.scan()).unwrap();
    }
    spadec::fit(&cohort, options).unwrap()
}

fn names(features: &Features) -> Vec<&'static str> {
    features
        .diagnostics()
        .cautions()
        .map(|it| it.name())
        .collect()
}

fn values(model: ModelView, features: &Features) -> Vec<f64> {
    let columns = model.columns().filter(|it| it.role() == Role::Feature);
    columns
        .map(|it| it.cell(features).number().unwrap())
        .collect()
}

fn with_speck(mut image: Image) -> Image {
    for index in [[24, 2, 2], [25, 3, 3]] {
        let at = image.at(index);
        image.mask[at] = 1;
    }
    image
}

fn changed(change: impl FnOnce(&mut Image)) -> Image {
    let mut image = ball(20);
    change(&mut image);
    image
}

fn pad(image: &mut Image, value: f64, before: usize) {
    for (at, index) in image.indices().into_iter().enumerate() {
        if index[0] < before {
            image.values[at] = value;
        }
    }
}

#[test]
fn each_mistake_is_named_in_a_fit_and_in_an_extraction() {
    let mistakes = || {
        [
            (
                "odd_scale",
                changed(|it| it.values.iter_mut().for_each(|it| *it *= 8.0)),
            ),
            (
                "odd_voxel_size",
                changed(|it| it.voxel_to_world[2][2] = 20.0),
            ),
            (
                "odd_size",
                noise(SHAPE, 2.0, 20, |at| distance(&at, &[12.0, 9.0, 7.0]) < 8.0),
            ),
            (
                "inverted_mask",
                changed(|it| it.mask.iter_mut().for_each(|it| *it ^= 1)),
            ),
            ("padding", changed(|it| pad(it, -3024.0, 7))),
            ("padding", changed(|it| pad(it, 0.0, 7))),
            ("several_parts", with_speck(ball(20))),
        ]
    };
    for frame in FRAMES {
        let options = settings(frame, |_| ());
        let clean = fitted(&balls(), &options);
        assert!(clean.features.iter().all(|it| names(it).is_empty()));
        for (name, image) in mistakes() {
            let found = names(&clean.model.view().extract(&image.scan()).unwrap());
            assert!(found.contains(&name), "{name} in {frame:?}: {found:?}");
            let fit = fitted(
                &balls().into_iter().chain([image]).collect::<Vec<_>>(),
                &options,
            );
            assert!(
                names(&fit.features[11]).contains(&name),
                "{name} in {frame:?}"
            );
            assert!(
                fit.warnings.contains(&Warning::DoubtfulPatients(1, 11)),
                "{name}"
            );
        }
    }
}

#[test]
fn half_a_cohort_in_another_unit_is_still_noticed() {
    let mut images = balls();
    for image in &mut images[..5] {
        image.values.iter_mut().for_each(|it| *it *= 4000.0);
    }
    let fit = fitted(&images[..10], &settings(Frame::Lesion, |_| ()));
    assert!(fit.features.iter().all(|it| names(it) == ["odd_scale"]));
}

#[test]
fn padding_beside_the_roi_matters_only_in_a_window_that_holds_it() {
    let padded = changed(|it| pad(it, -2048.0, 5));
    for (window, expected) in [(Window::Around, &["padding"][..]), (Window::Roi, &[])] {
        let fit = fitted(&balls(), &settings(Frame::Lesion, |it| it.window = window));
        assert_eq!(
            names(&fit.model.view().extract(&padded.scan()).unwrap()),
            expected
        );
    }
}

#[test]
fn a_model_remembers_its_cleaning_and_a_scan_overrides_it() {
    let mut cleaning = Cleaning::default();
    cleaning.parts = Some(Parts::Largest);
    cleaning.intensity_range = Some([-1000.0, f64::INFINITY]);
    let dirty = with_speck(changed(|it| pad(it, -3024.0, 7)));
    let clean = changed(|it| pad(it, f64::NAN, 7));
    for frame in FRAMES {
        let options = settings(frame, |it| it.cleaning = cleaning);
        let fit = fitted(&balls(), &options);
        let model = fit.model.view();
        assert_eq!(model.options().cleaning, cleaning);
        let [of_dirty, of_clean] = [&dirty, &clean].map(|it| model.extract(&it.scan()).unwrap());
        assert_eq!(values(model, &of_dirty), values(model, &of_clean));
        assert_eq!(names(&of_dirty), names(&of_clean));
        assert_eq!(model.locate(&dirty.scan()), model.locate(&clean.scan()));

        let mut undone = Cleaning::default();
        undone.parts = Some(Parts::All);
        let found = model.extract(&dirty.scan().with_cleaning(undone)).unwrap();
        assert!(names(&found).contains(&"several_parts") && !names(&found).contains(&"padding"));

        let mut workspace = vec![0.0; model.workspace_len()];
        assert!(
            model
                .extract_in((&clean.scan()).into(), &mut workspace)
                .is_ok()
        );
        let refusal = model
            .extract_in((&dirty.scan()).into(), &mut workspace)
            .unwrap_err();
        assert!(refusal.to_string().contains("several parts"));
        let uncleaned = fit_images(&balls(), |it| *it = options.clone());
        assert_eq!(uncleaned.unwrap_err().kind(), ErrorKind::InvalidArgument);
    }
}

/// The sizes of the parts by flooding, largest first.
fn flooded(image: &Image) -> Vec<usize> {
    let all = image.indices().into_iter();
    let mut left: Vec<_> = all.filter(|&it| image.mask[image.at(it)] == 1).collect();
    let mut sizes = Vec::new();
    while let Some(seed) = left.pop() {
        let (mut part, mut done) = (vec![seed], 0);
        while let Some(&next) = part.get(done) {
            part.extend(left.extract_if(.., |it| (0..3).all(|a| it[a].abs_diff(next[a]) <= 1)));
            done += 1;
        }
        sizes.push(done);
    }
    sizes.sort_unstable_by(|a, b| b.cmp(a));
    sizes
}

#[test]
fn parts_are_those_that_flooding_finds() {
    let mut largest = Cleaning::default();
    largest.parts = Some(Parts::Largest);
    for seed in 0..60 {
        let shape = [[9, 8, 7], [70, 6, 1], [1, 12, 11]][seed % 3];
        let (mut image, mut random) = (noise(shape, 1.0, 1, |_| true), Random(seed as u64));
        let density = 0.06 + 0.005 * seed as f64;
        image
            .mask
            .fill_with(|| u8::from(random.uniform() < density));
        image.voxel_to_world[seed % 3][seed % 3] = -1.0;
        let sizes = flooded(&image);
        let all = Outline::new(&image.scan()).unwrap();
        assert_eq!(all.vitals().parts, sizes.len(), "{seed}");
        let kept = Outline::new(&image.scan().with_cleaning(largest)).unwrap();
        assert_eq!(kept.voxels(), sizes[0], "{seed}");
    }
}

#[test]
fn vitals_are_the_plain_sums_and_survive_saving() {
    let mut image = with_speck(changed(|it| pad(it, -3024.0, 7)));
    image.voxel_to_world = [
        [0.0, -2.0, 0.3, 5.0],
        [1.5, 0.0, 0.0, -8.0],
        [0.0, 0.0, 3.0, 1.0],
    ];
    let inside: Vec<_> = image
        .indices()
        .into_iter()
        .filter(|&it| image.mask[image.at(it)] == 1)
        .collect();
    let mean = |of: &dyn Fn([usize; 3]) -> f64| {
        inside.iter().map(|&it| of(it)).sum::<f64>() / inside.len() as f64
    };
    let moments = Moments::from_scan(&image.scan(), Window::Roi).unwrap();
    let (vitals, level) = (moments.vitals(), mean(&|it| image.values[image.at(it)]));
    let variance = mean(&|it| (image.values[image.at(it)] - level).powi(2));
    let centroid = [0, 1, 2].map(|a| mean(&|it| image.world(it.map(|it| it as f64))[a]));
    assert_eq!(
        (vitals.voxels, vitals.parts, vitals.minimum),
        (inside.len(), 2, -3024.0)
    );
    assert_relative_eq!(
        [vitals.mean, vitals.standard_deviation, vitals.volume][..],
        [level, variance.sqrt(), 9.0 * inside.len() as f64][..],
        max_relative = 1e-12
    );
    assert_abs_diff_eq!(vitals.centroid[..], centroid[..], epsilon = 1e-10);
    assert_eq!(
        Moments::from_bytes(&moments.to_bytes().unwrap()).unwrap(),
        moments
    );
}

#[test]
fn thin_parts_are_named_with_a_spacing_that_keeps_them() {
    let solid: Vec<_> = (0..4)
        .map(|seed| noise([30; 3], 1.0, seed, |at| distance(&at, &[15.0; 3]) < 12.0))
        .collect();
    let rim = noise([30; 3], 1.0, 9, |at| {
        (11.0..12.5).contains(&distance(&at, &[15.0; 3])) || distance(&at, &[15.0; 3]) < 7.0
    });
    let extract = |spacing: f64, image: &Image| {
        let options = settings(Frame::World, |it| it.spacing = Some(spacing));
        fitted(&solid, &options).model.view().extract(&image.scan())
    };
    let coarse = extract(4.0, &rim).unwrap();
    let Some(Caution::LostParts(share, spacing)) = coarse.diagnostics().cautions().last() else {
        panic!("{:?}", names(&coarse));
    };
    assert!(share > 0.5 && share == coarse.diagnostics().lost_share);
    assert!(extract(spacing, &rim).unwrap().diagnostics().lost_share < 0.1);

    let slice = noise([30; 3], 1.0, 9, |at| {
        at[2] == 15.0 && distance(&at, &[15.0; 3]) < 12.0
    });
    let message = extract(4.0, &slice).unwrap_err().to_string();
    assert!(
        message.contains("0 sites") && message.contains("too thin"),
        "{message}"
    );
    assert!(
        message.contains("100% of them") && message.contains("`spacing = "),
        "{message}"
    );
}

#[test]
fn the_scale_profile_does_not_depend_on_where_the_sites_fall() {
    let at = |seed, centre: f64| {
        noise([24; 3], 2.0, seed, move |it| {
            distance(&it, &[centre; 3]) < 9.0
        })
    };
    let images: Vec<_> = (0..3)
        .map(|seed| at(seed, 11.0 + 0.2 * seed as f64))
        .collect();
    let fit = fitted(
        &images,
        &settings(Frame::World, |it| it.scale_profile = true),
    );
    let profile = |centre| {
        fit.model
            .view()
            .extract(&at(7, centre).scan())
            .unwrap()
            .scale_profile()
            .unwrap()
    };
    let (on_voxel, on_corner) = (profile(11.0), profile(11.5));
    assert_abs_diff_eq!(on_voxel[..], on_corner[..], epsilon = 0.05);
    // The noise has a standard deviation of 1.
    assert_abs_diff_eq!(on_corner[0], 0.0, epsilon = 0.05);
    let again = fit.model.view().extract(&images[1].scan()).unwrap();
    assert_eq!(again, fit.features[1]);
}

#[test]
fn cross_validation_keeps_the_lesions_of_a_person_together() {
    // Pure noise, each twice: only a twin in another fold can make it predictable.
    let images: Vec<_> = (0..12).map(|it| ball(7 * (it / 2))).collect();
    let options = settings(Frame::World, |it| {
        (it.selection, it.basis_sizes) = (Selection::CrossValidation, vec![60]);
    });
    let score = |joined: bool| {
        let mut cohort = Cohort::new();
        for (place, image) in images.iter().enumerate() {
            cohort.add_scan(&image.scan()).unwrap();
            cohort
                .join(place, if joined { place / 2 * 2 } else { place })
                .unwrap();
        }
        assert!(cohort.join(0, 12).is_err());
        spadec::fit(&cohort, &options).unwrap().validation[0].r_squared
    };
    assert!(
        score(false) > 0.15 && score(true) < 0.03,
        "{} {}",
        score(false),
        score(true)
    );
}
