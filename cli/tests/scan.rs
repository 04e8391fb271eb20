//! `spadec scan`, from an export to features.

mod common;
#[allow(dead_code)]
#[path = "../../io/tests/dicom/writer.rs"]
mod writer;

use common::{Ball, Desk};
use writer::{EXPLICIT, IMPLICIT, set};

/// A CT of a ball, and an RTSTRUCT with a box in it under each of `names`.
fn write_patient(desk: &Desk, number: u64, names: &[&str]) {
    let [columns, rows, _] = Ball::SHAPE;
    let folder = format!("export/-{number}");
    std::fs::create_dir_all(desk.path(&folder)).unwrap();
    let common = set()
        .text(0x0010_0010, "PN", "QUILL^Ada")
        .text(0x0010_0020, "LO", format!("00{number}"))
        .text(0x0020_000e, "UI", format!("1.2.{number}"))
        .text(0x0020_0052, "UI", format!("1.3.{number}"));
    for (k, values) in Ball::new(number).image.chunks(columns * rows).enumerate() {
        let slice = (common.clone())
            .text(0x0008_0060, "CS", "CT")
            .decimals(0x0020_0032, &[0., 0., k as f64])
            .decimals(0x0020_0037, &[1., 0., 0., 0., 1., 0.])
            .short(0x0028_0010, rows as u16)
            .short(0x0028_0011, columns as u16)
            .decimals(0x0028_0030, &[1., 1.])
            .short(0x0028_0100, 16)
            .short(0x0028_0103, 1)
            .words(values.iter().map(|value| (100.0 * value) as i32));
        desk.write(&format!("{folder}/IM{k}"), slice.file(EXPLICIT));
    }
    let square = |k: u8| {
        let corners =
            [[3.5, 3.5], [9.5, 3.5], [9.5, 9.5], [3.5, 9.5]].map(|[x, y]| [x, y, k.into()]);
        set()
            .text(0x3006_0042, "CS", "CLOSED_PLANAR")
            .decimals(0x3006_0050, corners.as_flattened())
    };
    let named = |roi: usize| {
        set()
            .text(0x3006_0022, "IS", roi)
            .text(0x3006_0026, "LO", names[roi])
    };
    let drawn = |roi: usize| {
        set()
            .items(0x3006_0040, (3..9).map(square))
            .text(0x3006_0084, "IS", roi)
    };
    let mask = (common.text(0x0008_0060, "CS", "RTSTRUCT"))
        .items(0x3006_0020, (0..names.len()).map(named))
        .items(0x3006_0039, (0..names.len()).map(drawn));
    desk.write(&format!("{folder}/RS.Quill.dcm"), mask.file(IMPLICIT));
}

#[test]
fn an_export_becomes_a_table_that_fits() {
    let desk = Desk::new();
    let names = [
        "GTV",
        "gtv_1",
        "GTV-Mass",
        "=GTV, \"old\"",
        "GTV",
        "GTV",
        "PTV",
    ];
    for (number, name) in (1..).zip(names) {
        write_patient(&desk, number, &["Body", name]);
    }
    let listing = desk.run("scan export").ok();
    assert!(
        listing.stdout.contains("7  Body\n     3  GTV\n"),
        "{}",
        listing.stdout
    );

    let scan = desk
        .run("scan export -o tables/cohort.csv --label *gtv*")
        .ok();
    scan.says(&["left out: patient 007", "\"PTV\""])
        .says(&["6 rows"]);
    assert!(
        !scan.stderr.to_lowercase().contains("quill"),
        "{}",
        scan.stderr
    );
    let table = desk.sheet("tables/cohort.csv");
    assert_eq!(table.texts("Image")[0], "../export/-1/IM0");
    assert_eq!(table.texts("Label")[3], "'=GTV, \"old\"");

    desk.run("fit tables/cohort.csv -o out --basis-size 4").ok();
    let features = desk.sheet("out/features.csv");
    assert_eq!(
        features.texts("patient"),
        ["001", "002", "003", "004", "005", "006"]
    );
    for (name, bytes) in desk.contents("out") {
        assert!(
            !String::from_utf8_lossy(&bytes)
                .to_lowercase()
                .contains("quill"),
            "{name}"
        );
    }
    desk.run("scan export --label CTV")
        .failed()
        .says(&["nothing was written"]);
    desk.run("scan export --label GTV -o export/-1/IM0")
        .failed();
}
