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
