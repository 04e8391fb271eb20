use crate::nifti::nifti;
use crate::support::*;
use spadec_io::{Case, Error, MaskChoice};

fn case(values: &[f64], label: Option<&str>, threshold: Option<f64>) -> Result<Case, Error> {
    let shape = [values.len(), 1, 1];
    let choice = MaskChoice {
        label: label.map(Into::into),
        threshold,
        resample: false,
    };
    pair(
        &blank(shape, IDENTITY),
        &placed(shape, IDENTITY, values),
        &choice,
    )
}

#[test]
fn one_value_needs_no_label() {
    for one in [1., 255., 0.00392, 1. / 65535., -1., 1e9] {
        assert_eq!(
            case(&[0., one, one, 0.], None, None).unwrap().mask,
            [0, 1, 1, 0],
            "{one}"
        );
    }
    assert_eq!(case(&[0., 3.], Some(" "), None).unwrap().mask, [0, 1]);
}

#[test]
fn near_integers_are_snapped() {
    assert_eq!(
        case(&[1e-7, 0.99999, 1.00001, -2e-6], None, None)
            .unwrap()
            .mask,
        [0, 1, 1, 0]
    );
    for two in ["2", " 2.0", "2,0"] {
        assert_eq!(
            case(&[1.00001, 1.9999, 2., 0.], Some(two), None)
                .unwrap()
                .mask,
            [0, 1, 1, 0]
        );
    }
}

#[test]
fn labels_are_read_after_scaling() {
    let file = nifti(|file| file.scaling = [2., 10.]);
    assert_eq!(
        pair(&file, &file, &label("14")).unwrap().mask,
        [0, 1, 0, 0, 0, 0, 0, 0]
    );
}

#[test]
fn the_labels_that_are_there_are_listed() {
    let values = [0., 12., 1., 3.];
    assert_refused(
        case(&values, None, None),
        &["roi", "1, 3, 12", "`label`", "Label column"],
    );
    assert_refused(case(&values, Some("7"), None), &["label 7", "1, 3, 12"]);
    assert_refused(case(&values, Some("0"), None), &["background", "1, 3, 12"]);
    assert_refused(
        case(&values, Some("Tumor"), None),
        &["\"Tumor\" is not a number", "1, 3, 12"],
    );
}

#[test]
fn an_empty_mask_is_refused() {
    assert_refused(case(&[0.; 3], None, None), &["selects no voxel"]);
    assert_refused(
        case(&[f64::NAN; 3], None, None),
        &["selects no voxel", "NaN"],
    );
}

#[test]
fn a_probability_map_needs_a_threshold() {
    let values = [0., 0.2, f64::from(0.7f32), 1.];
    for label in [None, Some("1")] {
        assert_refused(
            case(&values, label, None),
            &["probability map", "`mask_threshold = 0.5`"],
        );
        assert_eq!(case(&values, label, Some(0.7)).unwrap().mask, [0, 0, 1, 1]);
    }
    assert_refused(
        case(&values, None, Some(50.)),
        &["selects no voxel", "from 0 to 1"],
    );
    assert_refused(case(&values, None, Some(f64::NAN)), &["finite"]);
}

#[test]
fn a_label_comes_before_a_threshold_in_a_label_map() {
    assert_eq!(
        case(&[0., 1., 2.], Some("1"), Some(0.5)).unwrap().mask,
        [0, 1, 0]
    );
    assert_eq!(
        case(&[0., 1., 2.], None, Some(0.5)).unwrap().mask,
        [0, 1, 1]
    );
}

#[test]
fn an_image_is_no_mask_but_an_atlas_is() {
    let mut image: Vec<f64> = (0..3000).map(|n| f64::from(n * 37 % 500)).collect();
    // Most of a scan can be padding.
    image.resize(20000, 24.);
    for label in [None, Some("1")] {
        assert_refused(
            case(&image, label, None),
            &["looks like an image", "from 0 to 499"],
        );
    }
    let atlas: Vec<f64> = (0..3000).map(|n| f64::from(n / 6)).collect();
    let wanted: Vec<u8> = atlas.iter().map(|&value| u8::from(value == 400.)).collect();
    assert_eq!(case(&atlas, Some("400"), None).unwrap().mask, wanted);
}

#[test]
fn nan_is_background() {
    let case = case(&[f64::NAN, 1., f64::NAN], None, None).unwrap();
    assert_eq!(case.mask, [0, 1, 0]);
    assert_says(&case.warnings[0], &["roi", "2 of its voxels are NaN"]);
}

#[test]
fn runs_of_every_length_across_the_pieces_of_a_large_file() {
    let wanted: Vec<u8> = (1..450)
        .flat_map(|length| vec![(length % 2) as u8; length])
        .collect();
    let values: Vec<f64> = wanted.iter().map(|&one| one.into()).collect();
    assert!(case(&values, None, None).unwrap().mask == wanted);
}

/// Labels as a writer saves them that spreads their range over an integer type.
fn rescaled(labels: &[f64], kind: &'static str, to_whole: fn(f64) -> f64) -> Vec<u8> {
    let (datatype, low, high) = match kind {
        "u1" => (2., 0., 255.),
        "i1" => (256., -128., 127.),
        _ => (4., -32768., 32767.),
    };
    let slope = labels.iter().copied().fold(0., f64::max) / (high - low);
    nifti(|file| {
        (file.kind, file.datatype, file.scaling) = (kind, datatype, [slope, -low * slope]);
        file.values = labels
            .iter()
            .map(|label| to_whole(label / slope) + low)
            .collect();
    })
}

#[test]
fn labels_saved_with_a_slope_are_labels() {
    let image = nifti(|_| {});
    for kind in ["u1", "i1", "i2"] {
        for (top, to_whole) in [
            (4., f64::round as fn(_) -> _),
            (7., f64::floor),
            (200., f64::round),
        ] {
            let labels = [0., 1., 2., top, 2., 0., 1., top];
            let mask = rescaled(&labels, kind, to_whole);
            for one in [1., 2., top] {
                let case = pair(&image, &mask, &label(&one.to_string())).unwrap();
                assert_eq!(case.mask, labels.map(|value| u8::from(value == one)));
                assert!(case.warnings.is_empty());
            }
            assert_refused(
                pair(&image, &mask, &MaskChoice::default()),
                &[&format!("several labels: 1, 2, {top};"), "`label`", "plus"],
            );
        }
    }
}

#[test]
fn such_labels_stay_labels_in_a_copy_with_floats() {
    let values = [0., 1.0039, 1.9922, 4.];
    assert_eq!(case(&values, Some("2"), None).unwrap().mask, [0, 0, 1, 0]);
    assert_eq!(
        case(&values, Some("1.9922"), None).unwrap().mask,
        [0, 0, 1, 0]
    );
    assert_eq!(case(&values, None, Some(2.)).unwrap().mask, [0, 0, 1, 1]);
    assert_eq!(
        case(&[0., 1.9999, 3.], None, Some(2.)).unwrap().mask,
        [0, 1, 1]
    );
}

#[test]
fn amounts_saved_with_a_slope_stay_amounts() {
    for amounts in [[0.5, 1.], [0.004, 1.], [0.996, 1.], [1.3, 4.]] {
        let mask = rescaled(&[[0.; 6].as_slice(), &amounts].concat(), "u1", f64::round);
        assert_refused(pair(&nifti(|_| {}), &mask, &label("1")), &["looks like"]);
    }
}

#[test]
fn a_threshold_that_drops_one_of_a_few_values_says_so() {
    let warnings =
        |values: &[f64], threshold| case(values, None, Some(threshold)).unwrap().warnings;
    let few = [0., 1., 2., 4.];
    assert_says(&warnings(&few, 2.5)[0], &["values 1, 2, 4", "drops 1, 2;"]);
    assert_says(&warnings(&[0., 0.25, 1.], 0.5)[0], &["drops 0.25;"]);
    assert!(warnings(&few, 0.5).is_empty());
    let many: Vec<f64> = (0..100).map(|n| f64::from(n) / 99.).collect();
    assert!(warnings(&many, 0.5).is_empty());
}

#[test]
fn a_plus_joins_labels() {
    let values = [0., 1., 2., 4., 1000.];
    for text in ["2+4", "4 + 2.0", "2+4+2"] {
        let case = case(&values, Some(text), None).unwrap();
        assert_eq!((case.mask, case.warnings), (vec![0, 0, 1, 1, 0], vec![]));
    }
    assert_eq!(
        case(&values, Some("1e+3"), None).unwrap().mask,
        [0, 0, 0, 0, 1]
    );
    let partly = case(&values, Some("2+7"), None).unwrap();
    assert_eq!(partly.mask, [0, 0, 1, 0, 0]);
    assert_says(&partly.warnings[0], &["no voxel has the label 7"]);
    for (text, cause) in [
        ("7+8", "1, 2, 4, 1000"),
        ("2+", "joins nothing"),
        ("2+0", "background"),
        ("2+x", "\"x\" is not a number"),
        (&"2+".repeat(300), "limit of 256"),
    ] {
        assert_refused(case(&values, Some(text), None), &[cause]);
    }
}
