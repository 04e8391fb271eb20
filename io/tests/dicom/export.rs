//! From an export to the rows of a table.

use crate::support::*;
use spadec_io::{Export, ExportChoice, read_case, scan_export};

fn scan(folder: &Folder, labels: &[&str], modality: Option<&str>) -> Export {
    let mut choice = ExportChoice::default();
    choice.labels = labels.iter().map(|&label| label.into()).collect();
    choice.modality = modality.map(Into::into);
    let mut last = (0, 1);
    let export = scan_export(&folder.path(""), &choice, &mut |done, total| {
        last = (done, total)
    })
    .unwrap();
    assert_eq!(last.0, last.1);
    export
}

fn cells(folder: &Folder, export: &Export) -> Vec<String> {
    export
        .rows
        .iter()
        .map(|row| row.cells(&folder.path("")).unwrap().join(","))
        .collect()
}

/// All patients have the same UIDs, as after a careless anonymiser.
fn patient(folder: &Folder, id: &str, names: &[&str]) {
    folder.series(&format!("{id}/ct"), |set, _| set.text(PATIENT, "LO", id));
    folder.put(
        &format!("{id}/rs"),
        squares(names).text(PATIENT, "LO", id).file(IMPLICIT),
    );
}

#[test]
fn patterns_find_one_region_in_each_mask_or_say_why_not() {
    let folder = Folder::new();
    patient(&folder, "A", &["Body", "GTV"]);
    patient(&folder, "B", &["gtv_1", "Body"]);
    patient(&folder, "C", &["GTV-Mass", "GTV-Edema"]);
    patient(&folder, "D", &["PTV"]);
    patient(&folder, "E", &["GTV"]);
    folder.put(
        "E/rs2",
        squares(&["gtv"]).text(PATIENT, "LO", "E").file(EXPLICIT),
    );
    folder.series("F", |set, _| set.text(PATIENT, "LO", "F"));
    folder.put(
        "G",
        drawn_on(squares(&["GTV"]), "1.8", "1.2.8")
            .text(PATIENT, "LO", "G")
            .file(EXPLICIT),
    );
    folder.put("H", &slice(0).file(EXPLICIT)[..170]);

    let export = scan(&folder, &["gtv*"], None);
    assert_eq!(
        cells(&folder, &export),
        ["A,A/ct/a,A/rs,GTV", "B,B/ct/a,B/rs,gtv_1"]
    );
    assert_says(
        &export.left_out,
        &[
            "patient C, mask \"C/rs\": 2 ROIs match",
            "no ROI matches `label`; it has 11 \"PTV\"",
            "patient E: 2 masks",
            "patient F: ",
            "\"G\": the export has no series",
            "\"H\": the file ends early",
        ],
    );
    assert_eq!(export.names[..2], [("GTV".into(), 3), ("Body".into(), 2)]);
    assert_eq!(
        export.rows[0].cells(&folder.path("B/ct")).unwrap()[1],
        "../../A/ct/a"
    );
    let labels: Vec<_> = scan(&folder, &["GTV-m?ss", "ptv"], None)
        .rows
        .into_iter()
        .map(|row| row.label)
        .collect();
    assert_eq!(labels, ["GTV-Mass", "PTV"]);
}

#[test]
fn a_modality_takes_the_series_that_shares_the_coordinates() {
    let folder = Folder::new();
    patient(&folder, "P1", &["GTV"]);
    let pet = |uid: &'static str| {
        move |set: Set, k| {
            set.text(MODALITY, "CS", "PT").text(SERIES, "UI", uid).text(
                INSTANCE,
                "UI",
                format!("{uid}.{k}"),
            )
        }
    };
    folder.series("P1/pet", pet("1.2.4"));
    assert_eq!(
        cells(&folder, &scan(&folder, &[], None)),
        ["P1,P1/ct/a,P1/rs,GTV"]
    );
    assert_eq!(
        cells(&folder, &scan(&folder, &[], Some("pet"))),
        ["P1,P1/pet/a,P1/rs,GTV"]
    );
    folder.series("P1/pet2", pet("1.2.5"));
    assert_says(
        &scan(&folder, &[], Some("PT")).left_out,
        &["it fits 2 series"],
    );

    folder.put(
        "P1/rs2",
        drawn_on(squares(&["GTV"]), "1.9", "1.2.5").file(EXPLICIT),
    );
    let export = scan(&folder, &["GTV"], None);
    assert_eq!(
        cells(&folder, &export),
        ["P1_1,P1/ct/a,P1/rs,GTV", "P1_2,P1/pet2/a,P1/rs2,GTV"]
    );
    assert_says(
        &export.warnings,
        &["has 2 rows", "mix the modalities CT, PT"],
    );
}

#[test]
fn a_series_in_several_folders_and_an_awkward_name_still_read_back() {
    let folder = Folder::new();
    for k in 0..4 {
        folder.put(&format!("=disc/{}/{k}", k / 2), slice(k).file(EXPLICIT));
    }
    folder.put("rs", squares(&["Body", "none"]).file(EXPLICIT));
    let export = scan(&folder, &["none"], None);
    assert_eq!(cells(&folder, &export), ["P1,./=disc,rs,12"]);
    let row = &export.rows[0];
    assert_eq!(
        values(
            &read_case(&row.image, &row.mask, &label(&row.label))
                .unwrap()
                .image
        ),
        all_stored()
    );
}

#[test]
fn names_and_birth_dates_reach_no_id_label_or_message() {
    let folder = Folder::new();
    for (place, id) in ["Quill01", "140761-1234", "", "STS_7"]
        .into_iter()
        .enumerate()
    {
        let name = if id == "STS_7" { id } else { "QUILL^Ada" };
        let personal = |set: Set| {
            set.text(NAME, "PN", name)
                .text(PATIENT, "LO", id)
                .text(0x0010_0030, "DA", "19610714")
                .text(0x0020_000d, "UI", place)
        };
        folder.series(&format!("{place}/Quill_Ada_19610714"), |set, _| {
            personal(set).text(0x0008_103e, "LO", "Ada's scan")
        });
        let mask = squares(&[if id == "STS_7" { "GTV" } else { "GTV quill" }, "adapted"]);
        folder.put(
            &format!("{place}/RS.QUILL.dcm"),
            personal(mask).file(EXPLICIT),
        );
    }
    let (found, ambiguous) = (scan(&folder, &["GTV*"], None), scan(&folder, &["*"], None));
    let ids: Vec<&str> = found.rows.iter().map(|row| &row.patient[..5]).collect();
    assert_eq!(
        (ids, &*found.rows[1].label),
        (vec!["STS_7", "study", "study", "study"], "11")
    );
    assert_says(
        &found.warnings,
        &[
            "in 4 of the rows, the name",
            "in 3 of the rows, the PatientID",
        ],
    );
    let row = &found.rows[1];
    let refusals = [
        (&row.image, ""),
        (&row.image, "Quill"),
        (&folder.path(""), ""),
    ]
    .map(|(image, text)| {
        read_case(image, &row.mask, &label(text))
            .unwrap_err()
            .to_string()
    });
    let ids: Vec<_> = found.rows.iter().map(|row| &row.patient).collect();
    let all = format!(
        "{ids:?} {:?} {:?} {refusals:?}",
        found.names, ambiguous.left_out
    )
    .to_lowercase();
    assert!(all.contains("adapted") && all.contains("gtv ***"), "{all}");
    for secret in ["quill", "ada_", "ada'", "1961", "140761"] {
        assert!(!all.contains(secret), "{secret} in {all}");
    }
}
