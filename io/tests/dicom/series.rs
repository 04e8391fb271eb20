//! Slices into a volume.

use crate::support::*;
use spadec_io::{Error, Image, Reader, encode_nifti, read_case, read_image};

fn edited(edit: impl Fn(Set, usize) -> Set) -> Result<Image, Error> {
    read_image(Folder::new().series("ct", edit)).map(|(image, _)| image)
}

fn at_heights(heights: [f64; 4]) -> Result<Image, Error> {
    edited(|set, k| set.decimals(POSITION, &world([0., 0., heights[k]])))
}

#[test]
fn slices_are_sorted_by_position_in_every_encoding() {
    let nested = |set: Set| set.items(0x0009_1001, [slice(9).items(0x0008_1140, [slice(8)])]);
    let encodings: [&dyn Fn(Set) -> Vec<u8>; 8] = [
        &|set| set.file(EXPLICIT),
        &|set| set.file(IMPLICIT),
        &|set| set.file(BIG_ENDIAN),
        &|set| set.file(DEFLATED),
        &|set| set.bare(IMPLICIT),
        &|set| set.bare(EXPLICIT),
        &|set| set.bare(BIG_ENDIAN),
        // It states one encoding and has the other.
        &|body| [set().file(EXPLICIT), body.bare(IMPLICIT)].concat(),
    ];
    for encode in encodings {
        let folder = Folder::new();
        folder.put("notes.txt", "not DICOM");
        for (k, name) in ["c", "a", "d", "b"].into_iter().enumerate() {
            folder.put(name, encode(nested(slice(k))));
        }
        for path in ["", "d"] {
            let (image, warnings) = read_image(folder.path(path)).unwrap();
            assert_eq!((image.shape, image.voxel_to_world), ([7, 5, 4], TO_WORLD));
            assert_eq!((values(&image), warnings), (all_stored(), vec![]));
        }
    }
}

#[test]
fn frames_are_sorted_too_and_each_has_its_slope() {
    let order = [2, 0, 3, 1];
    let sloped = |groups: Set, frame: usize| {
        groups.items(0x0028_9145, [set().text(SLOPE, "DS", order[frame] + 1)])
    };
    let file =
        multiframe(&order.map(|k| k as f64), sloped).words(order.into_iter().flat_map(stored));
    for syntax in [IMPLICIT, DEFLATED, BIG_ENDIAN] {
        let (image, _) = read(file.clone().text(INTERCEPT, "DS", "-0,5").file(syntax)).unwrap();
        let wanted =
            (0..4).flat_map(|k| stored(k).map(move |it| f64::from(it) * (k + 1) as f64 - 0.5));
        assert_eq!(
            (values(&image), image.voxel_to_world),
            (wanted.collect(), TO_WORLD)
        );
    }
}

#[test]
fn a_tilt_becomes_shear_and_a_sagittal_stack_keeps_its_axes() {
    let tilted =
        edited(|set, _| set.decimals(ORIENTATION, &[1., 0., 0., 0., 0.5, -0.875])).unwrap();
    assert_eq!(
        tilted.voxel_to_world,
        [
            [2., 0., 0., 10.],
            [0., 1.5, 0., -20.],
            [0., -2.625, 5., 30.]
        ]
    );
    let sagittal = edited(|set, k| {
        set.decimals(ORIENTATION, &[0., 1., 0., 0., 0., -1.])
            .decimals(POSITION, &[k as f64, 0., 0.])
    })
    .unwrap();
    assert_eq!(
        sagittal.voxel_to_world,
        [[0., 0., -1., 3.], [2., 0., 0., 0.], [0., -3., 0., 0.]]
    );
    assert_eq!(values(&sagittal)[0], 250.0);
}

#[test]
fn only_the_stored_bits_count_and_padding_is_missing() {
    let with_overlay =
        edited(|set, k| bits(set, 16, 12).words(stored(k).map(|it| it & 0xfff | 0x5000)));
    assert_eq!(values(&with_overlay.unwrap()), all_stored());
    let shifted = edited(|set, k| {
        bits(set, 16, 12)
            .short(0x0028_0102, 15)
            .words(stored(k).map(|it| it << 4 | 9))
    });
    assert_eq!(values(&shifted.unwrap()), all_stored());
    for padding in [[-50, -45], [160, 155]] {
        let padded = edited(|set, _| {
            set.short(0x0028_0120, padding[0] as u16)
                .short(0x0028_0121, padding[1] as u16)
                .text(SLOPE, "DS", 2)
        });
        for (found, stored) in values(&padded.unwrap()).into_iter().zip(all_stored()) {
            let is_padding = padding
                .iter()
                .all(|&end: &i16| (stored - f64::from(end)).abs() <= 5.0);
            assert!(if is_padding {
                found.is_nan()
            } else {
                found == 2.0 * stored
            });
        }
    }
}

#[test]
fn wide_integers_and_floats_keep_their_values() {
    let wide = bits(slice(0), 32, 32).short(SIGNED, 0).bytes(
        PIXELS,
        "OW",
        (u32::MAX - 1).to_le_bytes().repeat(35),
    );
    assert_eq!(
        values(&read(wide.file(EXPLICIT)).unwrap().0),
        [4294967294.0; 35]
    );
    let float = bits(slice(0), 32, 32).without(PIXELS).bytes(
        0x7fe0_0008,
        "OF",
        (-1.25_f32).to_le_bytes().repeat(35),
    );
    assert_eq!(values(&read(float.file(EXPLICIT)).unwrap().0), [-1.25; 35]);
}

#[test]
fn what_is_not_one_even_grid_is_refused() {
    assert_eq!(
        at_heights([0., 1.04, 1.97, 3.]).unwrap().voxel_to_world,
        TO_WORLD
    );
    assert_refused(at_heights([0., 1.06, 2., 3.]), &["uneven", "0.3 mm off"]);
    assert_refused(
        at_heights([0., 1., 3., 4.]),
        &["a slice is missing", "gap of 10 mm"],
    );
    assert_refused(
        at_heights([0., 1., 1., 2.]),
        &["same position", "\"a\" and \"d\""],
    );
    let one = |edit: fn(Set) -> Set| edited(move |set, k| if k == 2 { edit(set) } else { set });
    assert_refused(
        one(|it| it.decimals(SPACING, &[3., 2.1])),
        &["pixel spacing"],
    );
    assert_refused(
        one(|it| it.decimals(ORIENTATION, &[0., 1., 0., 1., 0., 0.])),
        &["orientation"],
    );
    assert_refused(one(|it| it.short(ROWS, 4)), &["differ in size"]);
    assert_refused(
        one(|it| it.without(POSITION)),
        &["\"d\"", "ImagePositionPatient (0020,0032)"],
    );
    assert_refused(one(|it| it.text(SLOPE, "DS", 2)), &["no RescaleSlope"]);
    assert_refused(
        one(|it| it.text(SLOPE, "DS", "n/a")),
        &["unreadable RescaleSlope"],
    );
    assert_refused(
        one(|it| it.text(FRAME_OF_REFERENCE, "UI", "1.8")),
        &["frame of reference"],
    );
    assert_refused(
        read(
            multiframe(&[0., 1., 0., 1.], |it, _| it)
                .words(0..140)
                .file(EXPLICIT),
        ),
        &["two volumes"],
    );
}

#[test]
fn a_second_copy_of_a_file_is_dropped_unless_it_differs() {
    let folder = Folder::new();
    let series = folder.series("ct", |set, _| set);
    folder.put("ct/again/a", slice(1).file(IMPLICIT));
    assert_eq!(values(&read_image(&series).unwrap().0), all_stored());
    folder.put("ct/again/a", slice(1).words(stored(2)).file(IMPLICIT));
    assert_refused(read_image(&series), &["same position"]);
}

#[test]
fn among_several_series_the_mask_chooses() {
    let folder = Folder::new();
    folder.series("disc/1", |set, _| set);
    folder.series("disc/2", |set, _| {
        set.text(SERIES, "UI", "1.2.4")
            .text(MODALITY, "CS", "MR")
            .text(SLOPE, "DS", 2)
    });
    folder.put(
        "disc/1/scout",
        slice(0)
            .text(0x0008_0008, "CS", "ORIGINAL\\PRIMARY\\LOCALIZER")
            .file(EXPLICIT),
    );
    folder.put(
        "disc/1/state",
        set()
            .text(CLASS, "UI", "1.2.840.10008.5.1.4.1.1.11.1")
            .text(SERIES, "UI", "1.2.3")
            .file(EXPLICIT),
    );
    folder.put(
        "disc/DICOMDIR",
        set()
            .text(0x0002_0002, "UI", "1.2.840.10008.1.3.10")
            .items(0x0004_1220, [])
            .file(EXPLICIT),
    );
    for (series, slope) in [("1.2.3", 1.0), ("1.2.4", 2.0)] {
        folder.put(
            "masks/rs",
            drawn_on(squares(&["GTV"]), "1.9", series).file(IMPLICIT),
        );
        for (image, mask) in [("disc", "masks/rs"), ("disc/DICOMDIR", "masks")] {
            let case = read_case(folder.path(image), folder.path(mask), &label("")).unwrap();
            assert_eq!(case.image.slope, slope);
            assert!(
                case.files
                    .contains(&folder.path(&format!("disc/{slope}/b")))
            );
        }
    }
    let nifti = folder.put(
        "roi.nii",
        encode_nifti([7, 5, 4], TO_WORLD, &[1u8; 140]).unwrap(),
    );
    let outcome = read_case(folder.path("disc"), &nifti, &label(""));
    assert_refused(
        outcome,
        &[
            "2 series",
            "CT series (4 files, such as \"1/a\")",
            "MR series",
            "naming any",
        ],
    );
    assert_eq!(
        read_case(folder.path("disc/2/c"), &nifti, &label(""))
            .unwrap()
            .mask,
        [1; 140]
    );
    assert_refused(
        read_image(folder.path("masks/rs")),
        &["an RTSTRUCT", "swapped"],
    );
}

#[test]
fn a_series_of_labels_is_a_mask() {
    let folder = Folder::new();
    let labels = folder.series("labels", |set, k| set.words([k as i32; 35]));
    let case = read_case(folder.series("ct", |set, _| set), labels, &label("1+3")).unwrap();
    assert_eq!(inside(&case), voxels(|[.., k]| k % 2 == 1));
}

#[test]
fn a_reader_indexes_a_folder_once_for_all_threads() {
    let (folder, reader) = (Folder::new(), Reader::default());
    let (series, mask) = (
        folder.series("ct", |set, _| set),
        folder.put("rs", squares(&["GTV"]).file(EXPLICIT)),
    );
    let slices = |reader: &Reader| {
        reader
            .read(&series, &mask, &label(""))
            .unwrap()
            .case
            .image
            .shape[2]
    };
    assert_eq!(slices(&reader), 4);
    folder.put("ct/e", slice(4).file(EXPLICIT));
    std::thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(|| assert_eq!(slices(&reader), 4));
        }
    });
    assert_eq!(slices(&Reader::default()), 5);
}
