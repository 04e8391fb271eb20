//! Saved models and moments. The files in tests/models are never rewritten: every release must open them.

use crate::common::forged;
use crate::phantom::*;
use approx::assert_abs_diff_eq;
use spadec::{ErrorKind, ModelView, Moments};

const MODEL: &[u8] = include_bytes!("../models/v2-lesion.spadec");
const FLAT_MODEL: &[u8] = include_bytes!("../models/v2-lesion-flat.spadec");
const MOMENTS: &[u8] = include_bytes!("../models/v1-flat.moments");

#[test]
fn saved_models_and_moments_give_the_features_that_they_gave() {
    let ([flat, solid], moments) = (
        [2, 3].map(|dimension| Phantom::new(50).scan(dimension, 24, 12.0)),
        Moments::from_bytes(MOMENTS).unwrap(),
    );
    let (flat, solid) = (flat.scan(), solid.scan());
    for (bytes, patient, expected) in [
        (
            MODEL,
            spadec::Patient::Scan(&solid),
            include_str!("../models/v2-lesion.txt"),
        ),
        (
            FLAT_MODEL,
            (&flat).into(),
            include_str!("../models/v2-lesion-flat.txt"),
        ),
        (
            FLAT_MODEL,
            (&moments).into(),
            include_str!("../models/v2-lesion-flat.txt"),
        ),
    ] {
        let (model, expected) = (
            ModelView::new(bytes).unwrap(),
            expected.lines().map(|line| line.parse().unwrap()),
        );
        assert_abs_diff_eq!(
            row(model, &model.extract(patient).unwrap())[..],
            expected.collect::<Vec<f64>>()[..],
            epsilon = 1e-8
        );
    }
    assert_eq!(moments.to_bytes().unwrap(), MOMENTS);
}

#[test]
fn any_changed_byte_or_other_length_is_refused() {
    let is_model: fn(&[u8]) -> bool = |bytes| ModelView::new(bytes).is_ok();
    for (good, opens) in [
        (FLAT_MODEL, is_model),
        (MOMENTS, |bytes| Moments::from_bytes(bytes).is_ok()),
    ] {
        let mut bytes = good.to_vec();
        assert!(opens(&[&[0], good].concat()[1..]) && !opens(&[good, &[0; 8]].concat()));
        for at in 0..bytes.len() {
            bytes[at] ^= 0x10;
            assert!(!opens(&bytes) && !opens(&good[..at]));
            bytes[at] ^= 0x10;
        }
    }
    assert!(ModelView::new(MOMENTS).is_err() && Moments::from_bytes(MODEL).is_err());
}

/// The bytes with each word in turn replaced by odd values, and the checksum made good.
fn forgeries(good: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let reals = [-1.0, 1.0, 1e-300, 1e20, 1e300, f64::NAN].map(f64::to_bits);
    let values = [0, 1, 2, 3, 9, 1 << 61, u64::MAX].into_iter().chain(reals);
    let words = (1..good.len() / 8 - 1)
        .flat_map(move |word| values.clone().map(move |value| (word, value)));
    words.map(|(word, value)| forged(good, word, value))
}

#[test]
fn a_forgery_gives_an_error_or_finite_features() {
    let use_both = |model: &[u8], moments: &[u8]| {
        let (model, moments) = (ModelView::new(model)?, Moments::from_bytes(moments)?);
        let features = model.extract(&moments)?;
        assert!(
            row(model, &features)
                .iter()
                .all(|feature| feature.is_finite())
        );
        model.predict(&features, &[0.1, 0.2]).map(drop)
    };
    let of_models = forgeries(FLAT_MODEL).map(|model| use_both(&model, MOMENTS));
    let results: Vec<_> = of_models
        .chain(forgeries(MOMENTS).map(|moments| use_both(FLAT_MODEL, &moments)))
        .collect();
    for kind in [
        None,
        Some(ErrorKind::DamagedModel),
        Some(ErrorKind::NewerModel),
        Some(ErrorKind::InvalidData),
    ] {
        assert!(
            results
                .iter()
                .any(|result| result.err().map(|error| error.kind()) == kind)
        );
    }
}
