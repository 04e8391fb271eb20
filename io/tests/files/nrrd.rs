use crate::support::*;
use spadec_io::{MaskChoice, read_case, read_image};

pub fn nrrd(fields: &str, data: &[u8]) -> Vec<u8> {
    [
        format!("NRRD0005\n# a comment: here\n{fields}\n\n").as_bytes(),
        data,
    ]
    .concat()
}

const BYTES: &str = "type: uchar\ndimension: 3\nsizes: 2 1 2";
const DATA: [u8; 4] = [1, 2, 3, 4];
const VALUES: [f64; 4] = [1., 2., 3., 4.];

fn geometry(fields: &str) -> Rows {
    let file = nrrd(&format!("{BYTES}\nencoding: raw\n{fields}"), &DATA);
    read(file).unwrap().0.voxel_to_world
}

#[test]
fn every_type_encoding_and_byte_order() {
    for (kind, _, name, _, numbers) in TYPES {
        for endian in ["little", "BIG"] {
            let raw = encode(kind, endian == "BIG", &numbers);
            let hex: String = raw.iter().map(|byte| format!("{byte:02X}\n")).collect();
            let text = format!(" {}\t{},\r\n{}", numbers[0], numbers[1], numbers[2]);
            let encodings = [
                ("gz", gzip(&raw)),
                ("bzip2", bzip2(&raw)),
                ("hex", hex.into()),
                ("ASCII", text.into()),
                ("raw", raw),
            ];
            for (encoding, data) in encodings {
                let fields = format!(
                    "Type: {name}\r\ndimension: 1\r\nsizes: 3\nendian: {endian}\nencoding: {encoding}"
                );
                assert_eq!(values_of(nrrd(&fields, &data)), numbers, "{fields}");
            }
        }
    }
}

#[test]
fn spaces_become_lps_millimetres() {
    let vectors = "space directions: (1,2,0) ( 0, 3, 0 ) (0,0,4)\nspace origin: (5,6,7)";
    let stated = [[1., 0., 0., 5.], [2., 3., 0., 6.], [0., 0., 4., 7.]];
    for (space, factors) in [
        ("left-posterior-superior", [1., 1., 1.]),
        ("right-anterior-superior", [-1., -1., 1.]),
        ("LAS", [1., -1., 1.]),
        ("scanner-xyz", [1., 1., 1.]),
        (
            "RAS\nspace units: \"cm\" \"cm\" \"microns\"",
            [-10., -10., 1e-3],
        ),
    ] {
        let wanted = [0, 1, 2].map(|row| stated[row].map(|x| x * factors[row]));
        assert_near(geometry(&format!("space: {space}\n{vectors}")), wanted);
    }
}

#[test]
fn a_space_with_time() {
    let fields = "type: uchar\ndimension: 4\nsizes: 2 1 2 1\nencoding: raw\nspace: RAST\n\
        space directions: (-1,0,0,0) (0,-1,0,0) (0,0,1,0) (0,0,0,9)\nspace origin: (0,0,0,3)";
    assert_near(
        read(nrrd(fields, &DATA)).unwrap().0.voxel_to_world,
        IDENTITY,
    );
}

#[test]
fn spacings_and_axis_ends() {
    let wanted = [[2., 0., 0., 11.], [0., 3., 0., 0.], [0., 0., 40., 10.]];
    let fields = "spacings: 2 3 nan\naxis mins: 10 nan 1\naxis maxs: nan nan 5\n\
        centers: cell ??? node\nunits: \"mm\" \"\" \"cm\"";
    assert_near(geometry(fields), wanted);
}

#[test]
fn skips() {
    let padded = [b"junk", &DATA[..]].concat();
    for (fields, data) in [
        ("raw\nbyte skip: 4", padded.clone()),
        ("raw\nbyteskip: -1", padded.clone()),
        ("gzip\nbyte skip: -1", gzip(&padded)),
        (
            "gzip\nline skip: 2\nbyte skip: 4",
            [b"one\ntwo\n".to_vec(), gzip(&padded)].concat(),
        ),
    ] {
        assert_eq!(
            values_of(nrrd(&format!("{BYTES}\nencoding: {fields}"), &data)),
            VALUES
        );
    }
}

#[test]
fn detached_data_in_one_file_a_list_or_a_series() {
    let folder = Folder::new();
    let whole = [folder.put("sub/All data.raw", DATA)];
    let parts = [
        folder.put("s09.raw", &DATA[..2]),
        folder.put("s07.raw", &DATA[2..]),
    ];
    for (value, files) in [
        ("sub/All data.raw", &whole[..]),
        ("sub\\all data.RAW", &whole),
        ("LIST 2\ns09.raw\ns07.raw\n", &parts),
        ("s%02d.raw 9 7 -2", &parts),
    ] {
        let header = format!("NRRD0004\n{BYTES}\nencoding: raw\ndata file: {value}");
        let header = folder.put("a.nhdr", header);
        let case = read_case(&header, &header, &label("1")).unwrap();
        assert_eq!(values(&case.image), VALUES);
        assert_eq!(case.files[1..].len(), files.len());
        assert!(case.files.iter().all(|file| file.exists()));
    }
    let header = nrrd(&format!("{BYTES}\nencoding: raw\ndatafile: gone.raw"), &[]);
    assert_refused(
        read_image(folder.put("b.nhdr", header)),
        &["b.nhdr", "gone.raw", "no such file"],
    );
}

#[test]
fn bad_headers_name_their_fault() {
    for (fields, data, cause) in [
        ("endian: big", &DATA[..], "\"encoding\""),
        ("encoding: zrl", &DATA, "\"zrl\""),
        ("encoding: raw\nsizes: 4 1 1", &DATA, "twice"),
        ("encoding: raw\nspace: north", &DATA, "\"north\""),
        (
            "encoding: raw\nspace directions: (1,0,0) (0,1,0)",
            &DATA,
            "space directions",
        ),
        ("encoding: raw\nspace units: \"ft\"", &DATA, "not lengths"),
        (
            "encoding: raw\nkinds: RGB-color space space",
            &DATA,
            "2 volumes",
        ),
        ("encoding: raw\nbyte skip: -5", &DATA, "offset -5"),
        ("encoding: raw", &[0; 8], "more data"),
        (
            "encoding: text",
            b"1 2 three 4",
            "\"three\" is not a number",
        ),
        ("encoding: text", b"100 200 300", "ends early"),
    ] {
        assert_refused(read(nrrd(&format!("{BYTES}\n{fields}"), data)), &[cause]);
    }
    let no_order = nrrd("type: short\ndimension: 1\nsizes: 2\nencoding: raw", &DATA);
    assert_refused(read(no_order), &["\"endian\""]);
}

fn segment(
    axes: &str,
    keys: &str,
    data: &[u8],
    choice: &MaskChoice,
) -> Result<Vec<u8>, spadec_io::Error> {
    let mask = nrrd(
        &format!("type: uchar\nencoding: raw\nspace: LPS\n{axes}\n{keys}"),
        data,
    );
    Ok(pair(&blank([3, 1, 1], IDENTITY), &mask, choice)?.mask)
}

const LAYERS_FIRST: &str =
    "dimension: 4\nsizes: 2 3 1 1\nspace directions: none (1,0,0) (0,1,0) (0,0,1)";
const SEGMENTS: &str = "Segment0_Name:=Œdème: left\nSegment0_ID:=a\nSegment0_Layer:=0\nSegment0_LabelValue:=1\n\
    Segment1_Name:=Node\nSegment1_ID:=b\nSegment1_Layer:=0\nSegment1_LabelValue:=2\n\
    Segment2_Name:=Tumor\nSegment2_ID:=c\nSegment2_Layer:=1\nSegment2_LabelValue:=1\n\
    Segment3_Name:=Unused\nSegment3_ID:=d\nSegment3_Layer:=1\nSegment3_LabelValue:=5";

#[test]
fn segments_are_found_across_layers() {
    let layers_last =
        "dimension: 4\nsizes: 3 1 1 2\nspace directions: (1,0,0) (0,1,0) (0,0,1) none";
    for (axes, data) in [
        (LAYERS_FIRST, [1, 0, 1, 1, 2, 1]),
        (layers_last, [1, 1, 2, 0, 1, 1]),
    ] {
        let choose = |choice| segment(axes, SEGMENTS, &data, &choice);
        for (name, wanted) in [
            ("Œdème: left", [1, 1, 0]),
            ("tumor", [0, 1, 1]),
            ("c", [0, 1, 1]),
            ("2", [0, 0, 1]),
        ] {
            assert_eq!(choose(label(name)).unwrap(), wanted);
        }
        assert_refused(
            choose(MaskChoice::default()),
            &["\"Node\", \"Tumor\"", "`label`"],
        );
        assert_refused(
            choose(label("1")),
            &["several segments", "\"Tumor\" (id \"c\")"],
        );
        assert_refused(
            choose(label("Liver")),
            &["no segment \"Liver\"", "\"Node\""],
        );
        assert_refused(choose(label("Unused")), &["selects no voxel", "\"Unused\""]);
    }
}

#[test]
fn segments_join_across_layers_and_a_name_may_hold_a_plus() {
    let keys = format!("{SEGMENTS}\n")
        .replace("Œdème: left", "CD4+")
        .replace("Unused", "Node+Tumor");
    let choose =
        |keys: &str, text| segment(LAYERS_FIRST, keys.trim(), &[1, 0, 0, 1, 2, 5], &label(text));
    assert_eq!(choose(SEGMENTS, "Node+Tumor").unwrap(), [0, 1, 1]);
    for (text, wanted) in [
        ("Node+Tumor", [0, 0, 1]),
        ("Tumor + node", [0, 1, 1]),
        ("CD4+", [1, 0, 0]),
        ("CD4++Tumor", [1, 1, 0]),
        ("2+cd4+", [1, 0, 1]),
    ] {
        assert_eq!(choose(&keys, text).unwrap(), wanted, "{text}");
    }
    assert_refused(
        choose(&keys, "Tumor+5mm"),
        &["\"Tumor+5mm\"", "no segment \"5mm\""],
    );
}

#[test]
fn old_segmentations_give_each_segment_a_layer() {
    let keys = "Segment0_Name:=A\nSegment1_Name:=B";
    let mask = segment(LAYERS_FIRST, keys, &[1, 0, 1, 255, 0, 255], &label("B"));
    assert_eq!(mask.unwrap(), [0, 1, 1]);
}

#[test]
fn a_segment_in_a_missing_layer_is_refused() {
    let keys = "Segment0_Name:=A\nSegment0_Layer:=2";
    assert_refused(
        segment(LAYERS_FIRST, keys, &[1; 6], &label("A")),
        &["layer 2"],
    );
}
