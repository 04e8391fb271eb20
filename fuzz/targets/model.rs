//! The model loader, and the use of whatever it accepts.
//!
//! Random bytes would never pass the length and the checksum. So the input is a list of edits to a
//! fitted model, after which both are made right again.
#![no_main]

use spadec::{Cohort, ModelView, Options, Patient, Points, Scan, Volume};
use std::sync::LazyLock;
use twox_hash::XxHash64;

const SHAPES: [[usize; 3]; 3] = [[9, 1, 1], [4, 4, 1], [3, 3, 3]];
const VOXEL_TO_WORLD: [[f64; 4]; 3] = [[1., 0., 0., 0.], [0., 1., 0., 0.], [0., 0., 1., 0.]];
const INTEGERS: usize = 13;
const HEADER_WORDS: usize = INTEGERS + 21;

/// Calls `work` with a patient of this dimension: as points, or as a scan.
fn with_patient(dimension: usize, as_scan: bool, slope: f64, work: impl FnOnce(Patient)) {
    let shape = SHAPES[dimension - 1];
    let count = shape.iter().product();
    let value = |n: usize| slope * (n % shape[0]) as f64 + 0.3 * (slope + (n * n) as f64).sin();
    let values: Vec<f64> = (0..count).map(value).collect();
    if as_scan {
        let mask = vec![1u8; count];
        let image = Volume::new(&values[..], shape).unwrap();
        let mask = Volume::new(&mask[..], shape).unwrap();
        work((&Scan::new(image, mask, VOXEL_TO_WORLD).unwrap()).into());
    } else {
        let index = |n| {
            [
                n % shape[0],
                n / shape[0] % shape[1],
                n / shape[0] / shape[1],
            ]
        };
        let indices = (0..count).flat_map(|n| index(n).into_iter().take(dimension));
        let coordinates: Vec<f64> = indices.map(|i| i as f64).collect();
        work((&Points::new(dimension, &coordinates, &values).unwrap()).into());
    }
}

/// Models of each dimension, from points and from scans, with each optional part.
static MODELS: LazyLock<Vec<Vec<u64>>> = LazyLock::new(|| {
    let fit = |(dimension, as_scan, scale_profile, control_points)| {
        let mut cohort = Cohort::new();
        for slope in [-1.0, 0.5, 1.5, 2.0] {
            with_patient(dimension, as_scan, slope, |patient| match patient {
                Patient::Scan(scan) => cohort.add_scan(scan).unwrap(),
                Patient::Points(points) => cohort.add_points(points).unwrap(),
                _ => unreachable!(),
            });
        }
        let mut options = Options::default();
        (options.basis_sizes, options.threads) = (vec![6], 1);
        (options.scale_profile, options.control_points) = (scale_profile, control_points);
        let model = spadec::fit(&cohort, &options).unwrap().model;
        let words = model.as_bytes().as_chunks().0.iter().copied();
        let words: Vec<u64> = words.map(u64::from_le_bytes).collect();
        assert_eq!(
            implied_length(&words),
            Some(words.len()),
            "the format has changed"
        );
        words
    };
    let kinds = [
        (1, false, false, None),
        (2, true, true, None),
        (3, true, false, None),
        (3, false, true, Some(16)),
    ];
    kinds.map(fit).into()
});

/// The words that a model with these counts has, unless that is too many to try.
fn implied_length(words: &[u64]) -> Option<usize> {
    let [sites, controls, components, profile, margin] =
        [5, 6, 7, 8, 12].map(|at| words[at].min(1 << 20));
    let knots = if controls > 0 { controls } else { sites };
    let tables = components * (6 + sites + knots + margin) + profile * (5 + sites + controls);
    let length = HEADER_WORDS as u64 + 3 * (sites + controls + margin) + tables + 1;
    (length < 20_000).then_some(length as usize)
}

fn edited(mut words: Vec<u64>, edits: &[u8]) -> Vec<u8> {
    for &[kind, low, high, ref operand @ ..] in edits.as_chunks::<11>().0 {
        let reach = if kind & 1 == 0 {
            HEADER_WORDS
        } else {
            words.len()
        };
        let at = usize::from(u16::from_le_bytes([low, high])) % reach;
        let (old, small) = (f64::from_bits(words[at]), operand[0] as i8);
        words[at] = match kind >> 1 & 3 {
            0 => u64::from_le_bytes(*operand),
            _ if at < INTEGERS => operand[0].into(),
            1 => f64::from(small).to_bits(),
            2 => (old * 2f64.powi(small.into())).to_bits(),
            _ => 256f64.powi(small.into()).to_bits(),
        };
        if let Some(length) = implied_length(&words).filter(|_| kind & 8 == 0) {
            words.resize(length, 1f64.to_bits());
        }
    }
    words[2] = 8 * words.len() as u64;
    words.pop();
    let mut bytes: Vec<u8> = words.into_iter().flat_map(u64::to_le_bytes).collect();
    bytes.extend(XxHash64::oneshot(0, &bytes).to_le_bytes());
    bytes
}

fn exercise(model: ModelView, patient: Patient) {
    let finite = |numbers: &[f64]| numbers.iter().all(|number| number.is_finite());
    let mut points = model.sites();
    points.truncate(4 * model.dimension());
    points.extend(vec![0.37; model.dimension()]);
    let _ = model.covariance(&points, &points);
    if let Patient::Scan(scan) = patient {
        let _ = model.locate(scan);
    }
    if let Ok(features) = model.extract(patient) {
        let profile = features.scale_profile().unwrap_or_default();
        assert!(finite(features.theta()) && finite(features.standard_errors()) && finite(&profile));
        let _ = model.predict(&features, &points);
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let _ = ModelView::new(input);
    let Some((&choice, edits)) = input.split_first() else {
        return;
    };
    let bytes = edited(MODELS[usize::from(choice) % MODELS.len()].clone(), edits);
    match ModelView::new(&bytes) {
        Ok(model) => with_patient(model.dimension(), choice >= 128, 1.0, |patient| {
            exercise(model, patient)
        }),
        Err(error) => assert!(edits.len() >= 11, "an unedited model is refused: {error}"),
    }
});
