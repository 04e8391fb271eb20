//! Saved models. The files in tests/models are never rewritten: every release must open them.

use crate::common::*;
use approx::assert_relative_eq;
use spadec::{ErrorKind, Features, Model, ModelView, Parts};

const IMAGES_V1: &[u8] = include_bytes!("../models/v1-images.spadec");
const POINTS_V1: &[u8] = include_bytes!("../models/v1-points.spadec");
const MARGIN_V1: &[u8] = include_bytes!("../models/v1-margin.spadec");
const IMAGES_V2: &[u8] = include_bytes!("../models/v2-images.spadec");

fn numbers(model: ModelView<'_>, features: &Features) -> Vec<f64> {
    let counts = [
        model.patients(),
        model.basis_size(),
        model.site_count(),
        model.control_points().unwrap_or(0),
    ];
    let scalars = [
        model.noise_variance(),
        model.outside_weight(),
        features.mean(),
        features.diagnostics().outside_share,
    ];
    let profile = features.scale_profile().into_iter().flatten();
    counts
        .map(|count| count as f64)
        .into_iter()
        .chain(scalars)
        .chain(model.eigenvalues())
        .chain([features.theta(), features.standard_errors()].concat())
        .chain(profile)
        .collect()
}

fn listed(text: &str) -> Vec<f64> {
    text.lines().map(|line| line.parse().unwrap()).collect()
}

#[test]
fn version_1_models_give_the_features_that_they_gave() {
    let check = |bytes, extract: &dyn Fn(ModelView<'_>) -> Features, expected| {
        let model = ModelView::new(bytes).unwrap();
        assert_relative_eq!(
            &numbers(model, &extract(model))[..],
            &listed(expected)[..],
            max_relative = 1e-9
        );
    };
    let image = Image::tumour([9, 7, 6], UPRIGHT, 50);
    check(
        IMAGES_V1,
        &|model| model.extract(&image.scan()).unwrap(),
        include_str!("../models/v1-images.txt"),
    );
    for (bytes, sites, expected) in [
        (
            POINTS_V1,
            scattered(2, 40, 7),
            include_str!("../models/v1-points.txt"),
        ),
        (
            MARGIN_V1,
            lattice(&[24, 18]),
            include_str!("../models/v1-margin.txt"),
        ),
    ] {
        let patient = &patients(&sites, 1, 1.0, 50)[0];
        check(
            bytes,
            &|model| patient.with(|points| model.extract(points)).unwrap(),
            expected,
        );
    }
}

#[test]
fn a_version_2_model_keeps_its_features_its_cleaning_and_its_cohorts_scale() {
    let model = ModelView::new(IMAGES_V2).unwrap();
    let mut image = Image::tumour([9, 7, 6], UPRIGHT, 50);
    assert_relative_eq!(
        &numbers(model, &model.extract(&image.scan()).unwrap())[..],
        &listed(include_str!("../models/v2-images.txt"))[..],
        max_relative = 1e-9
    );
    let cleaning = model.options().cleaning;
    assert_eq!(cleaning.parts, Some(Parts::Largest));
    assert_eq!(cleaning.intensity_range, Some([-1e6, 1e6]));
    // Past tenfold the caution is `unfamiliar_scale`, which needs no saved norms.
    image.values.iter_mut().for_each(|value| *value *= 9.0);
    let features = model.extract(&image.scan()).unwrap();
    let mut cautions = features.diagnostics().cautions();
    assert!(cautions.any(|it| it.name() == "odd_scale"));
}

#[test]
fn a_model_loads_from_any_address_and_holds_no_sample() {
    let tables = patients(&lattice(&[9, 11]), 6, 0.8, 1);
    let fit = fit(&tables, |_| ());
    let shifted = [&[0], fit.model.as_bytes()].concat();
    assert_eq!(Model::from_bytes(&shifted[1..]).unwrap(), fit.model);
    assert_eq!(
        tables[0]
            .with(|points| ModelView::new(&shifted[1..])?.extract(points))
            .unwrap(),
        fit.features[0]
    );
    let words = fit.model.as_bytes().as_chunks::<8>().0;
    assert!(
        tables
            .iter()
            .flat_map(|table| &table.values)
            .all(|value| !words.contains(&value.to_le_bytes()))
    );
}

fn refusal(bytes: &[u8]) -> ErrorKind {
    ModelView::new(bytes).unwrap_err().kind()
}

#[test]
fn any_changed_byte_or_other_length_is_refused() {
    let mut bytes = POINTS_V1.to_vec();
    for at in 0..bytes.len() {
        for change in [1, 0x80, 0xFF] {
            bytes[at] ^= change;
            assert_eq!(refusal(&bytes), ErrorKind::DamagedModel);
            bytes[at] ^= change;
        }
        assert_eq!(refusal(&bytes[..at]), ErrorKind::DamagedModel);
    }
    for extra in [1, 8] {
        assert_eq!(
            refusal(&[POINTS_V1, &vec![0; extra]].concat()),
            ErrorKind::DamagedModel
        );
    }
}

#[test]
fn a_newer_model_says_so() {
    let error = ModelView::new(&forged(POINTS_V1, 1, 3)).unwrap_err();
    assert!(error.kind() == ErrorKind::NewerModel && error.to_string().contains("version 3"));
}

#[test]
fn a_forged_header_gives_an_error_or_finite_features() {
    let image = Image::tumour([9, 7, 6], UPRIGHT, 50);
    let reals = [-1.0, 1e-300, 1e-20, 1e20, 1e300, f64::NAN].map(f64::to_bits);
    for (word, value) in (1..45).flat_map(|word| {
        [0, 1, 2, 3, 1 << 61, u64::MAX]
            .into_iter()
            .chain(reals)
            .map(move |value| (word, value))
    }) {
        if let Ok(features) = ModelView::new(&forged(IMAGES_V1, word, value))
            .and_then(|model| model.extract(&image.scan()))
        {
            assert!(
                features
                    .theta()
                    .iter()
                    .chain(features.standard_errors())
                    .all(|x| x.is_finite())
            );
        }
    }
}

/// A file of version 2 with these sections.
fn of_sections(sections: &[(&[u8; 8], &[u8])]) -> Vec<u8> {
    let mut bytes = [&POINTS_V1[..8], &2u64.to_le_bytes(), &[0; 8]].concat();
    for (tag, body) in sections {
        bytes.extend([*tag, &(body.len() as u64 / 8).to_le_bytes(), *body].concat());
    }
    bytes.extend([0; 8]);
    forged(&bytes, 2, bytes.len() as u64)
}

#[test]
fn unknown_sections_are_skipped_unless_they_are_required() {
    let world = (b"WORLD   ", &POINTS_V1[24..POINTS_V1.len() - 8]);
    let patient = &patients(&scattered(2, 40, 7), 1, 1.0, 50)[0];
    let theta = |bytes: &[u8]| {
        let features = patient.with(|points| ModelView::new(bytes)?.extract(points));
        features.unwrap().theta().to_vec()
    };
    let with_note = of_sections(&[(b"note    ", &[7; 16]), world]);
    assert_eq!(theta(&with_note), theta(POINTS_V1));
    let with_need = of_sections(&[world, (b"NEED    ", &[])]);
    assert_eq!(refusal(&with_need), ErrorKind::NewerModel);
    for broken in [
        of_sections(&[]),
        of_sections(&[world, world]),
        forged(&with_note, 4, 3),
        forged(&with_note, 4, u64::MAX),
    ] {
        assert_eq!(refusal(&broken), ErrorKind::DamagedModel);
    }
}
