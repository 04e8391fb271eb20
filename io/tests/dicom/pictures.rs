//! Single ultrasound and X-ray frames.

use crate::support::*;
use spadec_io::{encode_nifti, read_case, read_image};

fn picture() -> Set {
    let bare = slice(0)
        .without(POSITION)
        .without(ORIENTATION)
        .without(SPACING)
        .without(FRAME_OF_REFERENCE);
    bits(bare, 8, 8)
        .short(SIGNED, 0)
        .bytes(PIXELS, "OB", (0..35).collect::<Vec<u8>>())
}

fn ultrasound() -> Set {
    let delta = |set: Set, tag, cm: f64| set.bytes(tag, "FD", cm.to_le_bytes());
    let region = |units| {
        delta(
            delta(
                set().short(0x0018_6024, units).short(0x0018_6026, 3),
                0x0018_602c,
                0.025,
            ),
            0x0018_602e,
            0.05,
        )
    };
    picture()
        .text(MODALITY, "CS", "US")
        .items(0x0018_6011, [region(4), region(3)])
}

#[test]
fn a_picture_has_a_pixel_size_and_is_read_without_its_neighbours() {
    let folder = Folder::new();
    let image = folder.put("us/1", ultrasound().file(EXPLICIT));
    folder.put(
        "us/2",
        ultrasound().text(INSTANCE, "UI", "1.5").file(EXPLICIT),
    );
    let to_world = [[0.25, 0., 0., 0.], [0., 0.5, 0., 0.], [0., 0., 1., 0.]];
    let mask = folder.put(
        "roi.nii",
        encode_nifti([7, 5, 1], to_world, &[1u8; 35]).unwrap(),
    );
    let case = read_case(&image, mask, &label("")).unwrap();
    assert_eq!(
        (case.image.voxel_to_world, case.mask),
        (to_world, vec![1; 35])
    );
    assert_refused(
        read_image(folder.path("us")),
        &["separate pictures", "name the file"],
    );
    let contours = folder.put("rs", squares(&["GTV"]).file(EXPLICIT));
    assert_refused(
        read_case(image, contours, &label("")),
        &["does not say where it lies"],
    );

    let x_ray =
        picture()
            .decimals(0x0018_1164, &[0.5, 0.25])
            .text(PHOTOMETRIC, "CS", "MONOCHROME1");
    let (image, warnings) = read(x_ray.file(IMPLICIT)).unwrap();
    assert_eq!(image.voxel_to_world, to_world);
    assert_says(&warnings, &["magnified", "inverted"]);
    assert_says(
        &read(picture().file(EXPLICIT)).unwrap().1,
        &["1 mm is taken"],
    );
    let cine = ultrasound()
        .text(FRAMES, "IS", 2)
        .bytes(PIXELS, "OB", [0; 70]);
    assert_refused(read(cine.file(EXPLICIT)), &["2 frames", "cine"]);
}

#[test]
fn grey_that_is_stored_in_colour_is_read_and_its_annotations_are_missing() {
    let coloured = |kind, bytes: Vec<u8>| {
        ultrasound()
            .short(CHANNELS, 3)
            .text(PHOTOMETRIC, "CS", kind)
            .bytes(PIXELS, "OB", bytes)
    };
    let rgb = |pixel: u8| if pixel < 2 { [255, 255, 0] } else { [pixel; 3] };
    let planes = (0..3).flat_map(|channel| (0..35).map(move |pixel| rgb(pixel)[channel]));
    let pairs =
        (0..18).flat_map(|pair| [2 * pair, 2 * pair + 1, if pair == 0 { 0 } else { 128 }, 129]);
    let table = |channel: usize| {
        (0..35)
            .flat_map(|index| [0, rgb(index)[channel]])
            .collect::<Vec<u8>>()
    };
    let palette = (0..3).fold(ultrasound(), |set, channel| {
        set.bytes(0x0028_1201 + channel as u32, "OW", table(channel))
    });
    for file in [
        coloured("RGB", (0..35).flat_map(rgb).collect()),
        coloured("RGB", planes.collect()).short(0x0028_0006, 1),
        coloured("YBR_FULL_422", pairs.collect()),
        palette.text(PHOTOMETRIC, "CS", "PALETTE COLOR").bytes(
            0x0028_1101,
            "US",
            [35, 0, 0, 0, 16, 0],
        ),
    ] {
        let (image, warnings) = read(file.file(EXPLICIT)).unwrap();
        let found = values(&image);
        assert!(found[0].is_nan() && found[1].is_nan());
        assert_eq!(found[2..], (2..35).map(f64::from).collect::<Vec<_>>());
        assert_says(&warnings, &["2 of its pixels are in colour"]);
    }
    assert_refused(
        read(coloured("RGB", [90, 20, 20].repeat(35)).file(EXPLICIT)),
        &["colour picture"],
    );
}
