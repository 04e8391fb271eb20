//! RTSTRUCT.

use crate::support::*;
use spadec_io::{Case, Error, MaskChoice, encode_nifti, read_case};

fn on_series(mask: &Set, choice: &MaskChoice) -> Result<Case, Error> {
    let folder = Folder::new();
    read_case(
        folder.series("ct", |set, _| set),
        folder.put("rs", mask.file(IMPLICIT)),
        choice,
    )
}

fn drawn(contours: Vec<Set>, choice: &MaskChoice) -> Result<Case, Error> {
    on_series(&rtstruct(vec![("GTV", contours)]), choice)
}

#[test]
fn holes_and_islands_follow_the_even_odd_rule_and_gaps_stay_empty() {
    let rings =
        [0, 1, 2].map(|ring| rectangle([ring, ring], [4 - ring, 4 - ring], 0.01 * f64::from(ring)));
    let case = drawn(
        [&rings[..], &[rectangle([6, 0], [6, 0], 2.)]].concat(),
        &label(""),
    )
    .unwrap();
    let wanted = voxels(|[i, j, k]| {
        (k == 0 && i < 5 && i.abs_diff(2).max(j.abs_diff(2)) != 1) || [i, j, k] == [6, 0, 2]
    });
    assert_eq!(inside(&case), wanted);
    assert_says(&case.warnings, &["left empty"]);
}

#[test]
fn a_slanted_edge_takes_the_centres_on_its_side_in_either_winding() {
    let mut corners = [[-0.4, -0.4, 1.], [6.4, -0.4, 1.], [-0.4, 4.3, 1.]];
    let wanted =
        voxels(|[i, j, k]| k == 1 && (i as f64 + 0.4) / 6.8 + (j as f64 + 0.4) / 4.7 < 1.0);
    for _ in 0..2 {
        assert_eq!(
            inside(&drawn(vec![polygon(&corners)], &label("")).unwrap()),
            wanted
        );
        corners.reverse();
    }
}

#[test]
fn contours_work_on_a_nifti_image_in_any_storage_order() {
    let folder = Folder::new();
    let turned = [[0., -2., 0., 22.], [0., 0., 3., -20.], [5., 0., 0., 30.]];
    let image = folder.put(
        "ct.nii",
        encode_nifti([4, 7, 5], turned, &[1u8; 140]).unwrap(),
    );
    let case = read_case(
        image,
        folder.put("rs", squares(&["GTV"]).file(EXPLICIT)),
        &label(""),
    )
    .unwrap();
    assert_eq!(inside(&case), [[1, 4, 1], [1, 5, 1], [1, 4, 2], [1, 5, 2]]);
}

#[test]
fn a_label_is_a_name_a_number_or_a_union() {
    let names = ["GTV", "gtv", "Läsion", "GTV+5mm", "twin", "twin", "-2mm"];
    let column = |i: usize| vec![rectangle([i as i32, 0], [i as i32, 0], 0.)];
    let mut rois: Vec<_> = names
        .into_iter()
        .enumerate()
        .map(|(i, name)| (name, column(i)))
        .collect();
    let point = polygon(&[[1., 1., 1.]]).text(0x3006_0042, "CS", "POINT");
    rois.extend([
        ("marker", vec![point]),
        ("empty", vec![]),
        ("wide", vec![rectangle([0, 0], [1, 0], 0.)]),
    ]);
    let mask = rtstruct(rois);
    let columns = |text| {
        on_series(&mask, &label(text))
            .map(|case| inside(&case).iter().map(|it| it[0]).collect::<Vec<_>>())
    };
    let choices: [(_, &[usize]); 9] = [
        ("GTV", &[0]),
        ("gtv", &[1]),
        ("LÄSION", &[2]),
        ("GTV+5mm", &[3]),
        ("16", &[5]),
        ("'-2mm", &[6]),
        ("GTV+5mm + 15", &[3, 4]),
        ("wide+GTV", &[0, 1]),
        ("GTV+empty", &[0]),
    ];
    for (text, wanted) in choices {
        assert_eq!(columns(text).unwrap(), wanted, "{text}");
    }
    assert_refused(columns(""), &["several ROIs", "11 \"GTV\", 12 \"gtv\""]);
    assert_refused(columns("PTV"), &["no ROI \"PTV\"", "13 \"Läsion\""]);
    assert_refused(columns("twin"), &["2 ROIs", "by its number"]);
    assert_refused(columns("marker"), &["a point"]);
    assert_refused(columns("empty"), &["no contours"]);
}

#[test]
fn names_are_read_in_their_character_set() {
    let names: [(_, &[u8], _); 4] = [
        ("ISO_IR 100", b"L\xe4sion", "Läsion"),
        ("ISO_IR 144", b"\xbe\xe7\xd0\xd3", "Очаг"),
        ("\\ISO 2022 IR 87", b"\x1b$B;3ED\x1b(B", "山田"),
        ("\\ISO 2022 IR 149", b"\x1b$)C\xc8\xab", "홍"),
    ];
    for (character_set, bytes, name) in names {
        let roi = set()
            .text(0x3006_0022, "IS", 11)
            .bytes(0x3006_0026, "LO", bytes);
        let mask = squares(&[""])
            .text(0x0008_0005, "CS", character_set)
            .items(0x3006_0020, [roi]);
        assert_eq!(inside(&on_series(&mask, &label(name)).unwrap()).len(), 4);
    }
}

#[test]
fn the_frame_of_reference_must_match_in_one_place() {
    let elsewhere = drawn_on(squares(&["GTV"]), "1.8", "1.2.3");
    assert_refused(
        on_series(&elsewhere, &label("")),
        &["another frame of reference"],
    );
    let roi = set()
        .text(0x3006_0022, "IS", 11)
        .text(0x3006_0024, "UI", "1.9");
    assert_eq!(
        inside(&on_series(&elsewhere.items(0x3006_0020, [roi]), &label("")).unwrap()).len(),
        4
    );
}

#[test]
fn contours_off_the_image_or_its_slices_need_resampling() {
    let beyond = || vec![rectangle([5, 0], [8, 0], 3.), rectangle([5, 0], [5, 0], 4.)];
    assert_refused(
        drawn(beyond(), &label("")),
        &["3 of its region's 5 voxels lie outside"],
    );
    assert_eq!(
        inside(&drawn(beyond(), &resampling()).unwrap()),
        [[5, 0, 3], [6, 0, 3]]
    );

    let thin = || {
        (0..5)
            .map(|i| rectangle([i, 0], [i, 0], 0.7 + 0.4 * f64::from(i)))
            .collect()
    };
    assert_refused(
        drawn(thin(), &label("")),
        &["between the image's slices", "`resample_mask`"],
    );
    let case = drawn(thin(), &resampling()).unwrap();
    assert_eq!(inside(&case), [[1, 0, 1], [3, 0, 2]]);
    assert_says(&case.warnings, &["nearest plane"]);

    // Planes 0.25 slices apart that rise by a third of a slice with each column fill a slab.
    let corners = [[0.5, 0.5], [4.5, 0.5], [4.5, 2.5], [0.5, 2.5]];
    let slanted = || {
        (0..4)
            .map(|plane| {
                polygon(&corners.map(|[i, j]| [i, j, i / 3.0 + 0.625 + 0.25 * f64::from(plane)]))
            })
            .collect()
    };
    assert_refused(drawn(slanted(), &label("")), &["planes of its slices"]);
    let in_slab = |[i, j, k]: [usize; 3]| {
        (1..5).contains(&i)
            && (1..3).contains(&j)
            && (0.5..1.5).contains(&(k as f64 - i as f64 / 3.0))
    };
    assert_eq!(
        inside(&drawn(slanted(), &resampling()).unwrap()),
        voxels(in_slab)
    );
}
