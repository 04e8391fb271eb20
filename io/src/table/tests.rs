//! Tables as people save them give the clean table, or a message that names the cause.

use std::io::Write;

use spadec::{Decimal, Reading};

use super::{Points, Source, Table};

const POINTS: &str = "patient,x,y,value\n007,0,1.5,10.25\nZoé,2,3,-0.004\n007,1.25,0,1234.5\n";
const COHORT: &str =
    "patient,Image,Mask,Label,age,site\n007,a/Thé.nii,m.nii,2,61.5,Köln\nB,b.nii,n.nii,,70,Lyon\n";

fn parse(bytes: impl AsRef<[u8]>) -> Table {
    Table::parse_as_typed(bytes.as_ref(), &Reading::default()).unwrap()
}

/// The table's own error, or else its first patient's that has one.
fn fault(bytes: impl AsRef<[u8]>) -> String {
    match Table::parse_as_typed(bytes.as_ref(), &Reading::default()) {
        Ok(table) => (table.patients.into_iter())
            .find_map(|patient| patient.source.err())
            .expect("the table was accepted"),
        Err(error) => format!("{error:#}"),
    }
}

fn points(table: &Table, patient: usize) -> &Points {
    match &table.patients[patient].source {
        Ok(Source::Points(points)) => points,
        other => panic!("{other:?}"),
    }
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn each_line(text: &str, change: impl Fn(&str) -> String) -> String {
    text.lines().map(|line| change(line) + "\n").collect()
}

#[test]
fn a_point_table_is_gathered_by_patient() {
    let table = parse(POINTS);
    assert_eq!(table.point_dimension, Some(2));
    assert_eq!(table.patients[0].id, "007");
    assert_eq!(points(&table, 0).coordinates, [0.0, 1.5, 1.25, 0.0]);
    assert_eq!(points(&table, 0).values, [10.25, 1234.5]);
    assert_eq!(points(&table, 1).values, [-0.004]);
}

#[test]
fn a_cohort_table_passes_its_other_columns_through() {
    let table = parse(COHORT);
    assert_eq!(table.passed_columns, ["age", "site"]);
    assert_eq!(table.patients[0].passed, ["61.5", "Köln"]);
    let labels = table.patients.iter().map(|it| match &it.source {
        Ok(Source::Files(files)) => files.label.as_deref(),
        other => panic!("{other:?}"),
    });
    assert_eq!(labels.collect::<Vec<_>>(), [Some("2"), None]);
}

#[test]
fn every_way_of_saving_gives_the_same_patients() {
    for clean in [POINTS, COHORT] {
        let (header, body) = clean.split_once('\n').unwrap();
        let semicolons = clean.replace(',', ";");
        let commas = semicolons.replace('.', ",").replace(",nii", ".nii");
        let texts = [
            format!("\u{feff}{clean}"),
            clean.replace('\n', "\r\n"),
            clean.replace('\n', "\r"),
            clean.trim_end().to_owned(),
            clean.replace('\n', "\n  \n,,,\n"),
            clean.replace(',', " , "),
            clean.replace(',', "\t"),
            clean.replace("-0", "\u{2212}0"),
            clean.replace("oé", "oe\u{301}"),
            commas.replace(';', "\t"),
            format!("sep=;\n{commas}"),
            format!("{}\n{body}", header.to_uppercase()),
            format!("{}\n{body}", header.replace(",y", ",y (mm)")),
            format!("\"Study 12, an image\n\nSaved by;me\n{clean}"),
            format!("{clean}{header}\n"),
            each_line(clean, |line| format!("{line},")),
            each_line(clean, |line| format!("\"{}\"", line.replace(',', "\", \""))),
            semicolons,
        ];
        let marked = format!("\u{feff}{clean}");
        let (front, back) = clean.as_bytes().split_at(30);
        let encoded = [
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(clean, u16::to_le_bytes),
            encoding_rs::WINDOWS_1252.encode(&commas).0.into_owned(),
            gzip(clean.as_bytes()),
            [gzip(front), gzip(back)].concat(),
        ];
        for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
            let shown = String::from_utf8_lossy(&bytes);
            assert_eq!(parse(&bytes).patients, parse(clean).patients, "{shown}");
        }
    }
}

#[test]
fn quotes_protect_separators_quotes_and_line_ends() {
    let table = parse("Image,Mask,note\na,b, \"x, \"\"y\"\"\r\nz\"\nc,d,5\" nail\n");
    assert_eq!(table.patients[0].passed, ["x, \"y\"\nz"]);
    assert_eq!(table.patients[1].passed, ["5\" nail"]);
}

#[test]
fn code_pages_are_never_guessed_in_silence() {
    let western = parse(encoding_rs::WINDOWS_1252.encode(POINTS).0);
    assert!(western.warnings[0].contains("windows-1252"));
    for (encoding, id) in [
        (encoding_rs::WINDOWS_1251, "Иванов"),
        (encoding_rs::SHIFT_JIS, "表田"),
        (encoding_rs::GBK, "王"),
    ] {
        let text = POINTS.replace("Zoé", id);
        let bytes = encoding.encode(&text).0;
        assert!(fault(&bytes).contains("`encoding"), "{id}");
        let mut reading = Reading::default();
        reading.encoding = Some(encoding.name().into());
        let table = Table::parse_as_typed(&*bytes, &reading).unwrap();
        assert_eq!(table.patients[1].id, id);
    }
    assert!(fault([POINTS.as_bytes(), b"Ren\xe9,1,1,1\n"].concat()).contains("line 5"));
}

#[test]
fn grouped_thousands_need_the_decimal_mark() {
    for (rows, decimal, value) in [
        ("a\t1\t1,234", Decimal::Point, 1234.0),
        ("a\t1\t1,234", Decimal::Comma, 1.234),
        ("a\t0,5\t1.234", Decimal::Comma, 1234.0),
        ("a\t1\t-1,234,567.5", Decimal::Point, -1234567.5),
        ("a\t1\t1\u{a0}234,5", Decimal::Comma, 1234.5),
    ] {
        let text = format!("patient\tx\tvalue\n{rows}");
        assert!(fault(&text).contains("`decimal"), "{rows}");
        let mut reading = Reading::default();
        reading.decimal = Some(decimal);
        let table = Table::parse_as_typed(text.as_bytes(), &reading).unwrap();
        assert_eq!(points(&table, 0).values, [value]);
    }
    assert!(parse("patient;x;value\na;1;1.234").warnings[0].contains("`decimal"));
}

#[test]
fn missing_values_are_kept_as_missing() {
    let table = parse("patient,x,value\na,1,\na,2,NA\na,3,NaN\na,4,#N/A\n");
    assert_eq!(points(&table, 0).values.len(), 4);
    assert!(points(&table, 0).values.iter().all(|it| it.is_nan()));
}

#[test]
fn a_bad_row_spoils_only_its_patient() {
    let table = parse(POINTS.replace("1.25", "n/a"));
    assert!(table.patients[0].source.is_err());
    assert_eq!(table.patients[1], parse(POINTS).patients[1]);
}

#[test]
fn faults_name_their_cause() {
    for (text, cause) in [
        ("", "empty"),
        (" \n\n", "empty"),
        ("patient,x,value\n", "no rows"),
        ("id,x,value\n1,2,3", "no column patient"),
        ("Image,Masks\na,b", "no column mask"),
        ("hello\nworld", "no header"),
        ("patient,x,z,value\na,1,2,3", "no y"),
        ("patient,x,X,value\na,1,2,3", "two columns called x"),
        ("patient,x,value\na,1,2,5", "line 2 has 4 cells"),
        ("patient,x,value\r\n\r\na,1", "line 3 ends before"),
        ("patient,x,value\na,inf,1", "x is \"inf\""),
        ("patient,x,value\na,1,#DIV/0!", "value is \"#DIV/0!\""),
        ("patient,x,value\na,1,1\n,2,2", "line 3 names no patient"),
        ("patient,x,value\na,1,1\nTotal,1,1", "row of totals"),
        ("Image,Mask\n\"a,b\nc,d", "line 2 opens a quote"),
        ("Image,Mask\n\"a,b\n\"c\",d", "line 2 has a quoted cell"),
        ("Image,Mask\na,", "Mask is empty"),
        ("patient,Image,Mask\n,a,b", "line 2 names no patient"),
        ("patient,Image,Mask\nA,a,b\nA,c,b", "repeated on line 3"),
        ("PK\x03\x04", "workbook"),
        ("NRRD0004\n", "an image"),
        ("\0\0\0\0\0\0\0\0", "binary"),
    ] {
        assert!(fault(text).contains(cause), "{text:?}: {}", fault(text));
    }
    let zipped = gzip(POINTS.as_bytes());
    assert!(fault(&zipped[..zipped.len() - 9]).contains("ends early"));
    assert!(fault(gzip(&vec![b'a'; 2 << 20])).contains("limit"));
}

#[test]
fn patients_without_ids_get_distinct_ones() {
    for (rows, ids) in [
        ("x/a.nii.gz,m\nx\\b.1.mha,m", ["a", "b.1"]),
        ("x/a.nii,m\ny\\a.nii,m", ["x/a.nii", "y/a.nii"]),
        ("a.nii,m\na.nii,n", ["1", "2"]),
    ] {
        let table = parse(format!("Image,Mask\n{rows}"));
        assert_eq!([&table.patients[0].id, &table.patients[1].id], ids);
    }
}

#[test]
fn paths_from_another_system_are_found() {
    let folder = tempfile::tempdir().unwrap();
    let (image, table) = (folder.path().join("a/Thé.nii"), folder.path().join("t.csv"));
    std::fs::create_dir(folder.path().join("a")).unwrap();
    std::fs::write(&image, "x").unwrap();
    std::fs::write(&table, "Image,Mask\na\\The\u{301}.nii,m.nii").unwrap();
    let table = Table::read(&table, &Reading::default()).unwrap();
    let files: Vec<_> = table.files().skip(1).collect();
    assert!(files[0].exists());
    assert_eq!(files[1], folder.path().join("m.nii"));
}

#[test]
fn mangled_tables_never_panic_or_come_out_ragged() {
    let mut random = fastrand::Rng::with_seed(5);
    let alphabet = b",;\t\"\r\n .-0e\xff\xc3\0(";
    for round in 0..20_000 {
        let mut bytes = [POINTS, COHORT][round % 2].as_bytes().to_vec();
        for _ in 0..random.usize(1..5) {
            let at = random.usize(..bytes.len());
            let byte = alphabet[random.usize(..alphabet.len())];
            bytes.splice(at..at + random.usize(..2), [byte]);
        }
        let Ok(table) = Table::parse_as_typed(bytes.as_slice(), &Reading::default()) else {
            continue;
        };
        for patient in &table.patients {
            assert_eq!(patient.passed.len(), table.passed_columns.len());
            if let Ok(Source::Points(it)) = &patient.source {
                let dimension = table.point_dimension.unwrap();
                assert_eq!(it.coordinates.len(), dimension * it.values.len());
                assert!(it.coordinates.iter().all(|it| it.is_finite()));
            }
        }
    }
}

#[test]
fn rows_share_an_id_if_their_mask_or_label_differs() {
    let table = parse(
        "patient,Image,Mask,Label\nA,i,m,1\nA,i,m,2\nB,i,m,\nB,i,n,\nC,i,m,1\nC,i,n,2\nD,i,m,1",
    );
    let names: Vec<_> = (0..table.len()).map(|row| table.name(row)).collect();
    assert_eq!(
        names,
        [
            "A (1)", "A (2)", "B (m)", "B (n)", "C (m: 1)", "C (n: 2)", "D"
        ]
    );
    assert!(table.patients.iter().all(|it| it.source.is_ok()));
    assert!(
        fault("patient,Image,Mask,Label\nA,i,m,1\nA,i,m,2\nA,i,m,1").contains("repeated on line 4")
    );
}

#[test]
fn each_limit_is_refused_by_name() {
    let wide = |columns: usize| format!("Image,Mask{}\n", ",c".repeat(columns - 2));
    assert_eq!(parse(wide(16_384) + "a,b").passed_columns.len(), 16_382);
    assert!(fault(wide(16_385) + "a,b").contains("limit of 16384 columns"));
    assert!(fault(wide(10_000) + &"a,b\n".repeat(1001)).contains("limit of 10000000 cells"));
}

#[test]
fn cells_make_the_table_that_a_file_would() {
    let (header, body) = COHORT.trim().split_once('\n').unwrap();
    let names: Vec<_> = header.split(',').collect();
    let cells: Vec<_> = body.split([',', '\n']).collect();
    assert_eq!(Table::from_cells(&names, &cells).unwrap(), parse(COHORT));
    let blank = Table::from_cells(&["Image", "Mask"], &["a", "b", "c", ""]).unwrap();
    assert_eq!(blank.patients[1].source, Err("row 2: Mask is empty".into()));
    assert!(Table::from_cells(&["Image"], &["a"]).is_err());
    assert!(Table::from_cells(&[], &[]).is_err());
}
