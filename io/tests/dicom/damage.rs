//! Damaged files, and files past a limit.

use crate::support::*;
use crate::{codecs, segments, suv};
use spadec_io::{MaskChoice, read_case, read_image};

#[test]
fn a_slice_that_is_cut_anywhere_never_just_goes_missing() {
    let folder = Folder::new();
    let series = folder.series("ct", |set, _| set);
    let whole = slice(3).file(EXPLICIT);
    for length in 0..whole.len() {
        std::fs::write(series.join("b"), &whole[..length]).unwrap();
        match read_image(&series) {
            Ok((_, warnings)) => assert_says(&warnings, &["\"b\""]),
            Err(error) => assert!(error.to_string().contains("\"b\""), "{length}: {error}"),
        }
    }
}

#[test]
fn what_is_past_a_limit_is_refused() {
    let start = set().text(MODALITY, "CS", "CT").file(IMPLICIT);
    let with = |rest: &[u8]| read([&start, rest].concat());
    assert_refused(
        with(b"\x10\0\x10\0\xf0\xff\xff\xff"),
        &["ends early", "4294967280 bytes"],
    );
    let nested = b"\x08\0\x40\x11\xff\xff\xff\xff\xfe\xff\0\xe0\xff\xff\xff\xff".repeat(40);
    assert_refused(with(&nested), &["32 levels"]);
    assert_refused(with(&vec![0; 24_000_008]), &["3000000 elements"]);
    assert_refused(
        read(slice(0).text(FRAMES, "IS", 2_000_000_000).file(EXPLICIT)),
        &["limit of 100000"],
    );
    assert_refused(
        read(slice(0).text(FRAMES, "IS", 2).file(EXPLICIT)),
        &["70 of the 140 bytes"],
    );
    assert_refused(
        read(
            slice(0)
                .short(ROWS, 65535)
                .short(COLUMNS, 65535)
                .file(EXPLICIT),
        ),
        &["limit of 33554432"],
    );

    let folder = Folder::new();
    let series = folder.series("ct", |set, _| set);
    let drawn = |contour| {
        read_case(
            &series,
            folder.put("rs", rtstruct(vec![("GTV", vec![contour])]).file(IMPLICIT)),
            &label(""),
        )
    };
    assert_refused(
        drawn(rectangle([0, 0], [100_000, 100_000], 0.)),
        &["limit of 536870912"],
    );
    assert_refused(
        drawn(rectangle([0, 0], [0, 30_000_000], 0.)),
        &["limit of 20000000"],
    );
    assert_refused(
        drawn(rectangle([0, 0], [1, 1], 0.).text(0x3006_0046, "IS", 9)),
        &["incomplete"],
    );
}

/// A panic that the reader catches is still a fault of ours, so its message must not appear.
#[test]
fn changed_bytes_give_a_sound_case_or_an_error() {
    let folder = Folder::new();
    let (series, contours) = (
        folder.series("ct", |set, _| set),
        folder.put("rs", squares(&["core"]).file(EXPLICIT)),
    );
    let images = codecs::from_other_encoders().into_iter().map(|it| it.0);
    let images = images
        .chain(codecs::in_fragments())
        .chain([suv::pet(slice(1), 1).file(IMPLICIT)]);
    let masks = [
        squares(&["core"]),
        segments::binary(&[(0., 1), (1., 1)], |_, _| true),
    ];
    let masks = masks
        .iter()
        .flat_map(|mask| [IMPLICIT, EXPLICIT].map(|syntax| (mask.file(syntax), true)));
    let choice = MaskChoice {
        resample: true,
        ..label("core")
    };
    let mut state = 1_u64;
    let mut random = |below: usize| {
        state = state
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (state >> 33) as usize % below
    };
    for (whole, is_mask) in images.map(|file| (file, false)).chain(masks) {
        let path = folder.put("changed/file", &whole);
        for _ in 0..100 {
            let mut bytes = whole.clone();
            for _ in 0..=random(3) {
                bytes[132 + random(whole.len() - 132)] =
                    [0, 0xff, b'9', b'-', random(256) as u8][random(5)];
            }
            std::fs::write(&path, bytes).unwrap();
            let (image, mask) = if is_mask {
                (&series, &path)
            } else {
                (&path, &contours)
            };
            match read_case(image, mask, &choice) {
                Ok(case) => assert_eq!(case.mask.len(), case.image.voxels.len()),
                Err(error) => assert!(!error.to_string().contains("decoder stopped"), "{error}"),
            }
        }
    }
}
