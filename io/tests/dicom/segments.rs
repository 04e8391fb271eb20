//! SEG.

use crate::support::*;
use spadec_io::{Case, Error, MaskChoice, encode_nifti, read_case};

/// Each frame has a height in slices, and a segment.
pub fn seg(kind: &str, frames: &[(f64, u16)]) -> Set {
    let heights: Vec<f64> = frames.iter().map(|frame| frame.0).collect();
    let owned = |groups: Set, frame: usize| {
        groups.items(0x0062_000a, [set().short(0x0062_000b, frames[frame].1)])
    };
    let segments = (1..).zip(["core", "rim", "none"]).map(|(number, name)| {
        set()
            .short(0x0062_0004, number)
            .text(0x0062_0005, "LO", name)
    });
    let size = if kind == "BINARY" { 1 } else { 8 };
    bits(multiframe(&heights, owned), size, size)
        .text(CLASS, "UI", "1.2.840.10008.5.1.4.1.1.66.4")
        .text(MODALITY, "CS", "SEG")
        .short(SIGNED, 0)
        .text(0x0062_0001, "CS", kind)
        .items(0x0062_0002, segments)
}

/// Frames of 35 bits end inside a byte.
pub fn binary(frames: &[(f64, u16)], test: impl Fn(usize, usize) -> bool) -> Set {
    let mut bytes = vec![0; (35 * frames.len()).div_ceil(8)];
    for bit in 0..35 * frames.len() {
        bytes[bit / 8] |= u8::from(test(bit / 35, bit % 35)) << (bit % 8);
    }
    seg("BINARY", frames).bytes(PIXELS, "OB", bytes)
}

fn on_series(mask: Vec<u8>, choice: &MaskChoice) -> Result<Case, Error> {
    let folder = Folder::new();
    read_case(
        folder.series("ct", |set, _| set),
        folder.put("seg", mask),
        choice,
    )
}

#[test]
fn bits_run_on_between_frames_and_absent_frames_are_empty() {
    let mask = binary(&[(3., 1), (1., 2), (0., 1), (3., 2)], |frame, pixel| {
        pixel % 4 == frame
    });
    let pixel = |[i, j, k]: [usize; 3]| (k, (7 * j + i) % 4);
    for syntax in [IMPLICIT, DEFLATED] {
        let region = |text| inside(&on_series(mask.file(syntax), &label(text)).unwrap());
        assert_eq!(
            region("core"),
            voxels(|it| matches!(pixel(it), (3, 0) | (0, 2)))
        );
        assert_eq!(
            region("2"),
            voxels(|it| matches!(pixel(it), (1, 1) | (3, 3)))
        );
        assert_eq!(
            region("1+Rim"),
            voxels(|it| matches!(pixel(it), (3, 0 | 3) | (0, 2) | (1, 1)))
        );
    }
    assert_refused(
        on_series(mask.file(EXPLICIT), &label("")),
        &["several segments", "2 \"rim\""],
    );
    assert_refused(
        on_series(mask.file(EXPLICIT), &label("none")),
        &["no frames"],
    );
    let elsewhere = mask.text(FRAME_OF_REFERENCE, "UI", "1.8").file(EXPLICIT);
    assert_refused(
        on_series(elsewhere, &label("core")),
        &["another frame of reference"],
    );
}

#[test]
fn fractions_need_a_threshold_and_label_maps_hold_numbers() {
    let ramp: Vec<u8> = (0..35).map(|pixel| 5 * pixel).collect();
    let mask = seg("FRACTIONAL", &[(2., 1)])
        .short(0x0062_000e, 200)
        .bytes(PIXELS, "OB", ramp)
        .file(EXPLICIT);
    assert_refused(
        on_series(mask.clone(), &label("core")),
        &["`mask_threshold"],
    );
    let case = on_series(
        mask,
        &MaskChoice {
            threshold: Some(0.5),
            ..label("core")
        },
    )
    .unwrap();
    assert_eq!(inside(&case), voxels(|[i, j, k]| k == 2 && 7 * j + i >= 20));

    let numbers: Vec<u8> = (0..70).map(|pixel| pixel % 7 % 3).collect();
    let mask = seg("LABELMAP", &[(2., 9), (0., 9)])
        .bytes(PIXELS, "OB", numbers)
        .file(EXPLICIT);
    let case = on_series(mask.clone(), &label("rim")).unwrap();
    assert_eq!(inside(&case), voxels(|[i, _, k]| k % 2 == 0 && i % 3 == 2));
    assert_refused(on_series(mask, &label("none")), &["\"none\" is empty"]);
}

#[test]
fn a_segment_works_on_a_flipped_and_cropped_nifti_image() {
    let folder = Folder::new();
    let flipped = [[-2., 0., 0., 16.], [0., 3., 0., -20.], [0., 0., -5., 40.]];
    let image = folder.put(
        "ct.nii",
        encode_nifti([4, 5, 3], flipped, &[1u8; 60]).unwrap(),
    );
    let mask = folder.put(
        "seg",
        binary(&[(0., 1), (2., 1)], |frame, pixel| pixel == 7 + frame).file(EXPLICIT),
    );
    assert_eq!(
        inside(&read_case(image, mask, &label("core")).unwrap()),
        [[2, 1, 0], [3, 1, 2]]
    );
}

#[test]
fn frames_that_are_finer_or_coarser_than_the_slices_are_on_another_grid() {
    let finer = binary(&[(0.6, 1), (1., 1), (1.4, 1)], |frame, pixel| {
        pixel == frame
    })
    .file(EXPLICIT);
    assert_refused(on_series(finer.clone(), &label("core")), &["another grid"]);
    assert_eq!(
        inside(
            &on_series(
                finer,
                &MaskChoice {
                    resample: true,
                    ..label("core")
                }
            )
            .unwrap()
        ),
        [[1, 0, 1]]
    );
    let coarser = binary(&[(0., 1), (2., 1)], |_, _| true).text(0x0018_0088, "DS", 10);
    assert_refused(
        on_series(coarser.file(EXPLICIT), &label("core")),
        &["another grid"],
    );
}
