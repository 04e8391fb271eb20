//! The program on the reference cases and on real scans.

mod common;

use std::fs;
use std::path::Path;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use common::{Desk, Run, Sheet, test_data};
use serde_json::Value;

fn run_on(desk: &Desk, line: &str, input: &Path) -> Run {
    desk.command(line).arg(input).output().unwrap().into()
}

fn read_sheet(path: &Path) -> Sheet {
    Sheet::parse(&fs::read_to_string(path).unwrap())
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn eigenvalues(summary: &Value) -> Vec<f64> {
    let list = summary["eigenvalues"].as_array().unwrap();
    list.iter().map(number).collect()
}

fn matches_reference(case: &str) {
    let (desk, folder) = (Desk::new(), test_data("reference/cases").join(case));
    let text = |name| fs::read_to_string(folder.join(name)).unwrap();
    let table = |name: &str| {
        let paths = ["csv", "csv.gz"].map(|it| folder.join(format!("{name}.{it}")));
        paths.into_iter().find(|path| path.exists()).unwrap()
    };
    let line = format!("fit -o out --basis-size {}", text("basis-sizes.txt"));
    run_on(&desk, &line, &table("points")).ok();
    run_on(&desk, "extract out/model.spadec -o new.csv", &table("new")).ok();

    let expected: Value = serde_json::from_str(&text("expected/summary.json")).unwrap();
    let summary = desk.json("out/summary.json");
    matches_summary(&summary, &expected);

    let ours = ["out/features.csv", "new.csv"].map(|name| desk.sheet(name));
    let theirs = ["expected/features.csv", "expected/new-features.csv"];
    let theirs = theirs.map(|name| Sheet::parse(&text(name)));
    let pairs = |name: &str| -> Vec<(f64, f64)> {
        let all = |sheets: &[Sheet; 2]| sheets.each_ref().map(|it| it.numbers(name)).concat();
        all(&ours).into_iter().zip(all(&theirs)).collect()
    };
    for (ours, theirs) in ours.iter().zip(&theirs) {
        assert_eq!(ours.texts("patient"), theirs.texts("patient"));
        assert_eq!(ours.header[..theirs.header.len()], theirs.header);
    }
    for (ours, theirs) in pairs("mean") {
        assert_relative_eq!(ours, theirs, max_relative = 1e-8);
    }
    for (h, eigenvalue) in eigenvalues(&expected).into_iter().enumerate() {
        let pairs = pairs(&format!("theta_{}", h + 1));
        let sign = pairs.iter().map(|(a, b)| a * b).sum::<f64>().signum();
        for (ours, theirs) in pairs {
            assert_abs_diff_eq!(sign * ours, theirs, epsilon = 0.02 * eigenvalue.sqrt());
        }
    }
}

fn matches_summary(summary: &Value, expected: &Value) {
    let has_keys = |ours: &Value, theirs: &Value| {
        for key in theirs.as_object().unwrap().keys() {
            assert!(key == "kernel_eigenvalues" || !ours[key].is_null(), "{key}");
        }
    };
    has_keys(summary, expected);
    assert_eq!(summary["converged"], true);
    for key in ["patients", "locations", "basis_size", "components"] {
        assert_eq!(summary[key], expected[key], "{key}");
    }
    let [ours, theirs] = [summary, expected].map(|it| number(&it["noise_variance"]));
    assert_relative_eq!(ours, theirs, max_relative = 1e-4);
    for (ours, theirs) in eigenvalues(summary).into_iter().zip(eigenvalues(expected)) {
        assert_relative_eq!(ours, theirs, max_relative = 5e-3);
    }
    let [ours, theirs] = [summary, expected].map(|it| it["path"].as_array().unwrap());
    assert_eq!(ours.len(), theirs.len());
    for (ours, theirs) in ours.iter().zip(theirs) {
        has_keys(ours, theirs);
        assert_eq!(ours["basis_size"], theirs["basis_size"]);
        let [ours, theirs] = [ours, theirs].map(|it| number(&it["objective"]));
        assert_abs_diff_eq!(ours, theirs, epsilon = 0.05);
    }
}

macro_rules! reference_cases {
    ($($case:ident),*) => {$(
        #[test]
        #[ignore = "needs the reference cases in SPADEC_TEST_DATA"]
        fn $case() {
            matches_reference(&stringify!($case).replace('_', "-"));
        }
    )*};
}

reference_cases!(
    complete_2d,
    curves_1d,
    lattice_2d,
    scattered_3d,
    sarcoma_10mm,
    sarcoma_paper_scale
);

fn fit_sarcomas(flags: &str) -> Desk {
    let (desk, cohort) = (Desk::new(), test_data("sarcoma-pet/cohort.csv"));
    run_on(&desk, &format!("fit -o pet {flags}"), &cohort).ok();
    desk
}

fn extract(desk: &Desk, table: &str) -> Run {
    run_on(desk, "extract pet/model.spadec", &test_data(table))
}

#[test]
#[ignore = "needs the sarcoma scans in SPADEC_TEST_DATA"]
fn sarcomas_with_default_settings_however_they_are_saved() {
    let desk = fit_sarcomas("");
    let summary = desk.json("pet/summary.json");
    assert_eq!(summary["patients"], 34);
    assert_eq!(summary["converged"], true);
    assert!(number(&summary["locations"]) <= 30_000.0);
    let again = extract(&desk, "sarcoma-pet/cohort.csv").ok();
    assert_eq!(again.stdout, desk.text("pet/features.csv"));

    let new = Sheet::parse(&extract(&desk, "sarcoma-pet/new.csv").ok().stdout);
    assert_eq!(new.rows.len(), 6);
    run_on(
        &desk,
        "predict pet -o images",
        &test_data("sarcoma-pet/new.csv"),
    )
    .ok();
    assert!(desk.path("images/STS_035_predicted.nii.gz").exists());

    let same = Sheet::parse(&extract(&desk, "saved-as/same.csv").ok().stdout);
    let rows = read_sheet(&test_data("saved-as/same.csv"));
    assert_eq!(same.texts("patient"), rows.texts("patient"));
    let thetas = (1..).map(|h| format!("theta_{h}"));
    let variances = thetas.zip(eigenvalues(&summary));
    let noise = ("mean".to_owned(), number(&summary["noise_variance"]));
    for (name, variance) in variances.chain([noise]) {
        let features = same.numbers(&name);
        for (feature, id) in features.iter().zip(same.texts("patient")) {
            let off = (feature - features[0]).abs() / variance.sqrt();
            assert!(off < 1e-3, "{name} of {id} is off by {off} deviations");
        }
    }
}

#[test]
#[ignore = "needs the sarcoma scans in SPADEC_TEST_DATA"]
fn bad_inputs_are_refused_by_every_command() {
    let desk = fit_sarcomas("--spacing 10 --basis-size 10");
    let table = test_data("saved-as/refuse.csv");
    let causes = [
        ["empty-mask", "no voxel"],
        ["no-such-label", "1, 2"],
        ["mask-elsewhere", " mm"],
        ["image-as-mask", "looks like an image"],
        ["two-volumes", "2 volumes"],
        ["cut-short", "ends early"],
        ["missing-file", "absent.nii.gz"],
    ];
    assert_eq!(read_sheet(&table).texts("patient"), causes.map(|it| it[0]));
    for line in ["check", "fit -o out", "extract pet", "predict pet -o out"] {
        let run = run_on(&desk, line, &table).failed();
        for [id, cause] in causes {
            run.says(&[&format!("error: patient {id}: "), cause]);
        }
        assert!(!desk.path("out").exists());
    }
}
