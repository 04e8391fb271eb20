use crate::support::*;
use flate2::{Compression, read::ZlibEncoder};
use spadec_io::read_image;
use std::io::Read;

pub fn local(fields: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("ObjectType = Image\r\n{fields}\r\nElementDataFile = LOCAL\r\n");
    [header.as_bytes(), data].concat()
}

const BYTES: &str = "NDims = 3\nDimSize = 2 1 2\nElementType = MET_UCHAR";

#[test]
fn every_type_encoding_and_byte_order() {
    for (kind, _, _, name, numbers) in TYPES {
        let mut compressed = Vec::new();
        let little = encode(kind, false, &numbers);
        ZlibEncoder::new(&little[..], Compression::fast())
            .read_to_end(&mut compressed)
            .unwrap();
        let text = numbers.map(|number| number.to_string()).join(" ");
        for (fields, data) in [
            ("CompressedData = False", little),
            ("CompressedData = True", compressed),
            ("BinaryData = False", text.into()),
            (
                "BinaryDataByteOrderMSB = True",
                encode(kind, true, &numbers),
            ),
            ("ElementByteOrderMSB = true", encode(kind, true, &numbers)),
        ] {
            let fields = format!("NDims = 2\nDimSize = 3 1\nElementType = {name}\n{fields}");
            assert_eq!(values_of(local(&fields, &data)), numbers, "{fields}");
        }
    }
}

#[test]
fn the_matrix_lists_axis_after_axis() {
    for [matrix, origin, size] in [
        ["TransformMatrix", "Offset", "ElementSpacing"],
        ["Orientation", "Position", "ElementSize"],
    ] {
        let fields =
            format!("{BYTES}\n{matrix} = 0 1 0 0 0 1 1 0 0\n{origin} = 5 6 7\n{size} = 2 3 4");
        let wanted = [[0., 0., 4., 5.], [2., 0., 0., 6.], [0., 3., 0., 7.]];
        assert_near(
            read(local(&fields, &[0; 4])).unwrap().0.voxel_to_world,
            wanted,
        );
    }
}

#[test]
fn detached_data() {
    let folder = Folder::new();
    folder.put("all.raw", [9, 9, 9, 1, 2, 3, 4]);
    folder.put("slice.001", [1, 2]);
    folder.put("slice.002", [3, 4]);
    for ending in [
        "HeaderSize = 3\nElementDataFile = all.raw",
        "HeaderSize = -1\nElementDataFile = all.raw",
        "ElementDataFile = LIST 2D\nslice.001\nslice.002",
        "ElementDataFile = slice.%03d 1 2 1",
    ] {
        let (image, _) = read_image(folder.put("a.mhd", format!("{BYTES}\n{ending}"))).unwrap();
        assert_eq!(values(&image), [1., 2., 3., 4.], "{ending}");
    }
}

#[test]
fn bad_headers_name_their_fault() {
    for (fields, cause) in [
        ("ElementNumberOfChannels = 3", "3 volumes"),
        ("ElementSpacing = 1 1", "ElementSpacing"),
        ("ElementSpacing = 0 1 1", "voxel size"),
        ("CompressedData = perhaps", "\"perhaps\""),
        ("CompressedData = True", "damaged"),
    ] {
        assert_refused(
            read(local(&format!("{BYTES}\n{fields}"), &[7; 12])),
            &[cause],
        );
    }
}

#[test]
fn the_origin_is_the_one_that_itk_takes() {
    for (fields, x) in [
        ("ImagePosition = 4 0 0", 4.),
        ("ImagePosition = 4 0 0\nOffset = 1 0 0\nOrigin = 2 0 0", 4.),
        ("Offset = 1 0 0\nOrigin = 2 0 0\nPosition = 3 0 0", 2.),
        ("Offset: 1 0 0", 1.),
        ("Offset = 1 0 0\norigin = PACS\norientation = axial", 1.),
        ("Offset = 1 0 0\norigin = 5 5 5\noffset = 7", 1.),
        ("Offset = 1 0 0\nOrigin = PACS", 1.),
        ("position = HFS\nobjecttype = scan", 0.),
    ] {
        let (image, warnings) = read(local(&format!("{BYTES}\n{fields}"), &[0; 4])).unwrap();
        let wanted = [[1., 0., 0., x], IDENTITY[1], IDENTITY[2]];
        assert_eq!(
            (image.voxel_to_world, warnings),
            (wanted, vec![]),
            "{fields}"
        );
    }
}

#[test]
fn a_header_in_lower_case_throughout_is_read() {
    let fields = format!("{BYTES}\nOffset = 1 0 0").to_lowercase();
    assert_eq!(
        read(local(&fields, &[0; 4])).unwrap().0.voxel_to_world[0][3],
        1.
    );
}

#[test]
fn what_itk_ignores_gets_a_warning() {
    for (fields, first, step, warning) in [
        ("ElementToIntensityFunctionSlope = 2", 6., 1., "slope 2"),
        (
            "ElementToIntensityFunctionOffset = -5",
            -2.,
            1.,
            "offset -5",
        ),
        ("DistanceUnits = cm", 3., 10., "\"cm\""),
        ("elementspacing = 2 2 2", 3., 1., "\"ElementSpacing\""),
    ] {
        let (image, warnings) = read(local(&format!("{BYTES}\n{fields}"), &[3; 4])).unwrap();
        assert_eq!(
            (values(&image)[0], image.voxel_to_world[0][0]),
            (first, step)
        );
        assert_says(&warnings[0], &[warning, "ITK"]);
    }
}
