use crate::support::*;
use png::{BitDepth, ColorType};
use spadec_io::MaskChoice;
use std::io::Cursor;
use tiff::encoder::{Compression, TiffEncoder, colortype};

const PALETTE: [u8; 9] = [0, 0, 0, 70, 70, 70, 255, 0, 0];

/// Three pixels by two.
pub fn png(colour: ColorType, depth: BitDepth, data: &[u8]) -> Vec<u8> {
    png_with(colour, depth, data, None)
}

fn png_with(colour: ColorType, depth: BitDepth, data: &[u8], scale: Option<&[u8]>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 3, 2);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    if colour == ColorType::Indexed {
        encoder.set_palette(&PALETTE);
    }
    let mut writer = encoder.write_header().unwrap();
    if let Some(scale) = scale {
        writer
            .write_chunk(png::chunk::ChunkType(*b"sCAL"), scale)
            .unwrap();
    }
    writer.write_image_data(data).unwrap();
    writer.finish().unwrap();
    bytes
}

/// Three pixels by two in one strip, 8-bit grey unless `changes` says otherwise. A tag with no
/// values is left out.
pub fn tiff(big_endian: bool, changes: &[(u16, &[f64])], data: &[u8]) -> Vec<u8> {
    let length = [data.len() as f64];
    let plain: [(u16, &[f64]); 6] = [
        (256, &[3.]),
        (257, &[2.]),
        (258, &[8.]),
        (262, &[1.]),
        (273, &[8.]),
        (279, &length),
    ];
    let mut tags: std::collections::BTreeMap<_, _> = plain.iter().chain(changes).copied().collect();
    tags.retain(|_, values| !values.is_empty());
    let number = |kind, value: usize| encode(kind, big_endian, &[value as f64]);
    let mut body = data.to_vec();
    let mut directory = number("u2", tags.len());
    for (tag, values) in tags {
        let (kind, code, count) = match tag {
            282 | 283 => ("u4", 5, 1),
            270 => ("u1", 2, values.len()),
            256 | 257 | 273 | 279 => ("u4", 4, values.len()),
            _ => ("u2", 3, values.len()),
        };
        let mut value = encode(kind, big_endian, values);
        if value.len() > 4 {
            let offset = 8 + body.len();
            body.append(&mut value);
            value = number("u4", offset);
        }
        value.resize(4, 0);
        directory.extend(
            [
                number("u2", tag.into()),
                number("u2", code),
                number("u4", count),
                value,
            ]
            .concat(),
        );
    }
    let order = if big_endian { b"MM" } else { b"II" }.to_vec();
    [
        order,
        number("u2", 42),
        number("u4", 8 + body.len()),
        body,
        directory,
        vec![0; 4],
    ]
    .concat()
}

const GREY: [u8; 6] = [0, 10, 20, 30, 40, 250];

fn mask_of(mask: &[u8], choice: &MaskChoice) -> Vec<u8> {
    let case = pair(
        &png(ColorType::Grayscale, BitDepth::Eight, &GREY),
        mask,
        choice,
    )
    .unwrap();
    assert!(case.warnings.is_empty());
    case.mask
}

#[test]
fn grey_pictures_however_they_are_stored() {
    let rgb = GREY.map(|grey| [grey; 3]).concat();
    let rgb_tags = |planar: &'static [f64]| -> Vec<(u16, &[f64])> {
        vec![(258, &[8.; 3]), (262, &[2.]), (277, &[3.]), (284, planar)]
    };
    let mut planes = rgb_tags(&[2.]);
    planes.extend([(273, &[8., 14., 20.][..]), (279, &[6.; 3])]);
    for file in [
        png(ColorType::Grayscale, BitDepth::Eight, &GREY),
        png(ColorType::Rgb, BitDepth::Eight, &rgb),
        png(
            ColorType::Rgba,
            BitDepth::Eight,
            &GREY.map(|grey| [grey, grey, grey, 255]).concat(),
        ),
        png(
            ColorType::GrayscaleAlpha,
            BitDepth::Sixteen,
            &GREY.map(|grey| [0, grey, 9, 9]).concat(),
        ),
        tiff(false, &[], &GREY),
        tiff(true, &rgb_tags(&[1.]), &rgb),
        tiff(false, &planes, &GREY.repeat(3)),
    ] {
        let (image, warnings) = read(file).unwrap();
        assert_eq!(values(&image), GREY.map(f64::from));
        assert_eq!(
            (image.shape, image.voxel_to_world, warnings),
            ([3, 2, 1], IDENTITY, vec![])
        );
    }
}

#[test]
fn every_tiff_type_in_either_byte_order() {
    for (kind, _, _, _, numbers) in TYPES {
        let format = 1. + "uif".find(&kind[..1]).unwrap() as f64;
        let bits = 8. * kind[1..].parse::<f64>().unwrap();
        let numbers = numbers.repeat(2);
        for big_endian in [false, true] {
            let file = tiff(
                big_endian,
                &[(258, &[bits]), (339, &[format])],
                &encode(kind, big_endian, &numbers),
            );
            assert_eq!(values_of(file), numbers, "{kind}");
        }
    }
}

#[test]
fn compressed_tiff_of_one_page_only() {
    let write = |pages| {
        let mut bytes = Cursor::new(Vec::new());
        let mut encoder = TiffEncoder::new_big(&mut bytes)
            .unwrap()
            .with_compression(Compression::Lzw);
        for _ in 0..pages {
            encoder
                .write_image::<colortype::Gray8>(3, 2, &GREY)
                .unwrap();
        }
        bytes.into_inner()
    };
    assert_eq!(values_of(write(1)), GREY.map(f64::from));
    assert_refused(read(write(3)), &["3 pages"]);
}

#[test]
fn colour_is_refused() {
    let mut rgb = [5; 18];
    rgb[16] = 6;
    assert_refused(
        read(png(ColorType::Rgb, BitDepth::Eight, &rgb)),
        &["colour", "column 2, row 1"],
    );
}

#[test]
fn a_palette_gives_a_mask_its_labels_and_an_image_its_greys() {
    let levels: Vec<f64> = (0..768)
        .map(|n| 257. * f64::from(PALETTE[(n % 256).min(2) * 3 + n / 256]))
        .collect();
    let files = |data: [u8; 6]| {
        let palette_tiff = |big_endian| tiff(big_endian, &[(262, &[3.]), (320, &levels)], &data);
        [
            png(ColorType::Indexed, BitDepth::Eight, &data),
            palette_tiff(false),
            palette_tiff(true),
        ]
    };
    for file in files([0, 1, 2, 2, 0, 1]) {
        assert_eq!(mask_of(&file, &label("2")), [0, 0, 1, 1, 0, 0]);
        assert_refused(read(file), &["colour"]);
    }
    for file in files([0, 1, 1, 0, 0, 1]) {
        assert_eq!(values_of(file), [0., 70., 70., 0., 0., 70.]);
    }
}

#[test]
fn masks_of_few_bits_or_with_a_transparent_background() {
    let inside = [1, 0, 1, 0, 1, 1];
    for file in [
        png(
            ColorType::Grayscale,
            BitDepth::One,
            &[0b1010_0000, 0b0110_0000],
        ),
        png(
            ColorType::Indexed,
            BitDepth::Two,
            &[0b1000_1000, 0b0010_1000],
        ),
        png(
            ColorType::Rgba,
            BitDepth::Eight,
            &inside.map(|one| [255, 255, 255, 255 * one]).concat(),
        ),
        tiff(false, &[(258, &[4.])], &[0x70, 0x70, 0x07, 0x70]),
    ] {
        assert_eq!(mask_of(&file, &MaskChoice::default()), inside);
    }
}

#[test]
fn white_is_zero_keeps_its_stored_values() {
    let (image, warnings) = read(tiff(true, &[(262, &[0.])], &GREY)).unwrap();
    assert_eq!(values(&image), GREY.map(f64::from));
    assert_says(&warnings[0], &["0 as white"]);
}

#[test]
fn pixel_sizes() {
    let resolution = |unit, x, y| {
        tiff(
            false,
            &[(282, &[x, 1.]), (283, &[y, 1.]), (296, &[unit])],
            &GREY,
        )
    };
    let scaled = png_with(
        ColorType::Grayscale,
        BitDepth::Eight,
        &GREY,
        Some(b"\x010.5\x000.25"),
    );
    for (file, [x, y]) in [
        (scaled, [0.5, 0.25]),
        (resolution(3., 20., 40.), [0.5, 0.25]),
        (resolution(2., 254., 127.), [0.1, 0.2]),
        (resolution(2., 72., 72.), [1., 1.]),
        (resolution(1., 5., 5.), [1., 1.]),
    ] {
        assert_near(
            read(file).unwrap().0.voxel_to_world,
            [[x, 0., 0., 0.], [0., y, 0., 0.], IDENTITY[2]],
        );
    }
}

fn described(text: impl AsRef<[u8]>, more: &[(u16, &[f64])], data: &[u8]) -> Vec<u8> {
    let text: Vec<f64> = text
        .as_ref()
        .iter()
        .chain(&[0])
        .map(|&byte| byte.into())
        .collect();
    tiff(false, &[&[(270, &text[..])], more].concat(), data)
}

#[test]
fn bytes_filled_from_the_lowest_bit() {
    let packbits = [[5].as_slice(), &GREY].concat();
    for (bits, compression, data, wanted) in [
        (8., 1., &GREY[..], GREY),
        (8., 32773., &packbits, GREY),
        (1., 1., &[0b1010_0000, 0b0110_0000], [1, 0, 1, 0, 1, 1]),
        (4., 1., &[0x12, 0x30, 0x45, 0x60], [1, 2, 3, 4, 5, 6]),
    ] {
        let data: Vec<u8> = data.iter().map(|byte| byte.reverse_bits()).collect();
        let file = tiff(
            false,
            &[(258, &[bits]), (259, &[compression]), (266, &[2.])],
            &data,
        );
        assert_eq!(values_of(file), wanted.map(f64::from));
    }
}

#[test]
fn tiles_that_overhang_the_picture_in_planes_or_not() {
    let (width, height) = (21, 19);
    let grey = |x: usize, y: usize| ((x * 7 + y * 11) % 251) as f64;
    let wanted: Vec<f64> = indices([width, height, 1])
        .map(|[x, y, _]| grey(x, y))
        .collect();
    for (kind, bits) in [("u1", 8), ("u2", 16)] {
        for (channels, planes) in [(1, 1), (3, 1), (3, 3), (4, 1), (4, 4)] {
            let mut samples = Vec::new();
            for [column, row, _] in indices([2, 2, planes]) {
                for [_, x, y] in indices([channels / planes, 16, 16]) {
                    samples.push(grey(16 * column + x, 16 * row + y));
                }
            }
            let length = 256 * channels / planes * bits / 8;
            let offsets: Vec<f64> = (0..4 * planes).map(|n| (8 + n * length) as f64).collect();
            let tags: [(u16, &[f64]); 13] = [
                (256, &[width as f64]),
                (257, &[height as f64]),
                (258, &vec![bits as f64; channels]),
                (262, &[channels.min(2) as f64]),
                (273, &[]),
                (277, &[channels as f64]),
                (279, &[]),
                (284, &[planes.min(2) as f64]),
                (322, &[16.]),
                (323, &[16.]),
                (324, &offsets),
                (325, &vec![length as f64; offsets.len()]),
                (338, &vec![0.; channels / 4]),
            ];
            let file = tiff(true, &tags, &encode(kind, true, &samples));
            assert!(
                values_of(file) == wanted,
                "{kind}, {channels} channels, {planes} planes"
            );
        }
    }
}

#[test]
fn imagej_calibrations() {
    let stored = [32668., 32768., 32918., 0., 1., 65535.];
    let file = |lines: &[u8]| {
        let text = [b"ImageJ=1.54f\n", lines].concat();
        read(described(
            text,
            &[(258, &[16.])],
            &encode("u2", false, &stored),
        ))
        .unwrap()
    };
    let (signed, warnings) = file(b"unit=\xb5m\ncf=0\nc0=-32768.0\nc1=1.0\n");
    assert_eq!(
        (values(&signed), warnings),
        (stored.map(|x| x - 32768.).to_vec(), vec![])
    );
    assert_eq!(
        values(&file(b"cf=0\nc0=3\nc1=5.0E-1").0),
        stored.map(|x| 3. + x / 2.)
    );
    let (curved, warnings) = file(b"cf=1\nc0=0\nc1=2\nc2=3");
    assert_eq!(values(&curved), stored);
    assert_says(&warnings[0], &["not a straight line"]);
}

#[test]
fn pixel_sizes_in_the_description() {
    let ome = |sizes| {
        format!(
            "<?xml version='1.0'?><OME a='b'><Image ID='0'><Pixels ID=\"0\" {sizes}/></Image></OME>"
        )
    };
    for (text, [x, y], warned) in [
        (
            ome("PhysicalSizeX=\"500\" PhysicalSizeY=\"250\""),
            [0.5, 0.25],
            false,
        ),
        (
            ome(
                "PhysicalSizeXUnit='mm' PhysicalSizeX='2'\nPhysicalSizeY='4e6' PhysicalSizeYUnit='nm'",
            ),
            [2., 4.],
            false,
        ),
        (
            ome("PhysicalSizeX='500' PhysicalSizeXUnit='&#181;m'"),
            [0.5; 2],
            false,
        ),
        (
            ome("PhysicalSizeX='500' PhysicalSizeXUnit='µm'").replace("<", "<ome:"),
            [0.5; 2],
            false,
        ),
        (
            ome("PhysicalSizeX='5' PhysicalSizeXUnit='parsec'"),
            [1.; 2],
            true,
        ),
        (ome(""), [1.; 2], false),
        ("ImageJ=1\nunit=mm\nyunit=cm".into(), [0.2, 2.], false),
    ] {
        let resolution: [(u16, &[f64]); 3] = [(282, &[5., 1.]), (283, &[5., 1.]), (296, &[1.])];
        let (image, warnings) = read(described(&text, &resolution, &GREY)).unwrap();
        assert_near(
            image.voxel_to_world,
            [[x, 0., 0., 0.], [0., y, 0., 0.], IDENTITY[2]],
        );
        assert_eq!(warnings.len(), usize::from(warned), "{text}");
    }
}

#[test]
fn a_stack_behind_one_directory_is_not_taken_for_a_plane() {
    let stack = GREY.repeat(4);
    for file in [
        described(r#"{"shape": [4, 2, 3], "truncated": true}"#, &[], &stack),
        described(r#"{"truncated":true,"shape":[2,2,2,3,1]}"#, &[], &stack),
        described("ImageJ=1\nimages=4", &[], &stack),
        described("ImageJ=1\nslices=2\nframes=2", &[], &stack),
        tiff(false, &[(32997, &[4.])], &stack),
        tiff(false, &[(33629, &[0.; 4])], &stack),
    ] {
        assert_refused(read(file), &["4 pages"]);
    }
    let plane = described(r#"{"shape": [1, 2, 3], "truncated": true}"#, &[], &GREY);
    assert_eq!(values_of(plane), GREY.map(f64::from));
}
