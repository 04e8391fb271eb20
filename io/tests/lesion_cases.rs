//! The lesion frame against the reference's results, which were computed by direct sums and plain EM.

use spadec::{Cohort, Features, Frame, ModelView, Moments, Options, Role, Scan, Volume, Window};
use spadec_io::Voxels;
use std::path::{Path, PathBuf};

fn shared() -> PathBuf {
    std::env::var_os("SPADEC_TEST_DATA")
        .expect("SPADEC_TEST_DATA names the shared folder")
        .into()
}

fn rows(table: &Path) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(table).unwrap();
    text.lines()
        .map(|line| line.split(',').map(String::from).collect())
        .collect()
}

fn moments(table: &Path, window: Window) -> Vec<Moments> {
    let (rows, folder) = (rows(table), table.parent().unwrap());
    let [image, mask] =
        ["Image", "Mask"].map(|name| rows[0].iter().position(|it| it == name).unwrap());
    let read = |row: &Vec<String>| {
        let case = spadec_io::read_case(
            folder.join(&row[image]),
            folder.join(&row[mask]),
            &Default::default(),
        )
        .unwrap();
        let (image, shape) = (&case.image, case.image.shape);
        let voxels = match &image.voxels {
            Voxels::U8(data) => Volume::new(&data[..], shape),
            Voxels::I16(data) => Volume::new(&data[..], shape),
            Voxels::U16(data) => Volume::new(&data[..], shape),
            Voxels::I32(data) => Volume::new(&data[..], shape),
            Voxels::F32(data) => Volume::new(&data[..], shape),
            Voxels::F64(data) => Volume::new(&data[..], shape),
        };
        let voxels = voxels
            .unwrap()
            .rescaled(image.slope, image.intercept)
            .unwrap();
        let scan = Scan::new(
            voxels,
            Volume::new(&case.mask[..], shape).unwrap(),
            image.voxel_to_world,
        );
        Moments::from_scan(&scan.unwrap(), window).unwrap()
    };
    rows[1..].iter().map(read).collect()
}

fn fit(patients: Vec<Moments>) -> spadec::Fit {
    let mut options = Options::default();
    (options.frame, options.window) = (Frame::Lesion, patients[0].window());
    let mut cohort = Cohort::for_options(&options);
    patients
        .into_iter()
        .for_each(|moments| cohort.add_moments(moments).unwrap());
    spadec::fit(&cohort, &options).unwrap()
}

/// The largest difference in any column, with one sign for each theta.
fn largest_gap(model: ModelView<'_>, features: &[Features], expected: &[Vec<String>]) -> f64 {
    let columns: Vec<_> = model
        .columns()
        .filter(|column| column.role() == Role::Feature)
        .collect();
    assert_eq!(
        columns.iter().map(ToString::to_string).collect::<Vec<_>>(),
        expected[0][1..]
    );
    assert_eq!(features.len(), expected.len() - 1);
    let gaps = columns.iter().zip(1..).map(|(column, place)| {
        let gap = |sign: f64| {
            let pairs = features.iter().zip(&expected[1..]);
            let gaps = pairs.map(|(one, row)| {
                sign * column.cell(one).number().unwrap() - row[place].parse::<f64>().unwrap()
            });
            gaps.map(f64::abs).max_by(f64::total_cmp).unwrap()
        };
        if column.to_string().starts_with("theta") {
            gap(1.0).min(gap(-1.0))
        } else {
            gap(1.0)
        }
    });
    gaps.max_by(f64::total_cmp).unwrap()
}

#[test]
#[ignore = "needs the shared data"]
fn every_case_matches_with_both_windows() {
    let mut cases = 0;
    for case in shared().join("reference/lesion-cases").read_dir().unwrap() {
        let case = case.unwrap().path();
        for window in [Window::Around, Window::Roi] {
            let (fit, results) = (
                fit(moments(&case.join("cohort.csv"), window)),
                case.join(window.name()),
            );
            let (model, mut features) = (fit.model.view(), fit.features.clone());
            features.extend(
                moments(&case.join("new.csv"), window)
                    .iter()
                    .map(|new| model.extract(new).unwrap()),
            );
            let mut expected = rows(&results.join("features.csv"));
            expected.extend(rows(&results.join("new-features.csv")).drain(1..));
            let gap = largest_gap(model, &features, &expected);
            println!(
                "{}: {gap:.1e} after {} steps",
                results.display(),
                fit.chosen.iterations
            );
            assert!(gap < 1e-3 && fit.chosen.converged);
            cases += 1;
        }
    }
    assert!(cases >= 6);
}

#[test]
#[ignore = "needs the shared data"]
fn few_patients_of_the_real_cohorts_get_a_caution() {
    for name in ["sarcoma-pet", "breast-ultrasound", "lung-nodules"] {
        for window in [Window::Around, Window::Roi] {
            let fit = fit(moments(&shared().join(name).join("cohort.csv"), window));
            let mut cut: Vec<f64> = fit
                .features
                .iter()
                .map(|one| one.diagnostics().cut_share)
                .collect();
            cut.sort_by(f64::total_cmp);
            let quantiles =
                [50, 90, 95, 99, 100].map(|percent| cut[(cut.len() - 1) * percent / 100]);
            let cautioned = fit
                .features
                .iter()
                .filter(|one| one.diagnostics().cautions().next().is_some())
                .count();
            println!(
                "{name}, {}: {cautioned} of {} cautioned, cut {quantiles:.2?}, {} steps",
                window.name(),
                cut.len(),
                fit.chosen.iterations
            );
            assert!(20 * cautioned <= cut.len() && fit.chosen.converged);
        }
    }
}
