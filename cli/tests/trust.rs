//! stability, compare, simulate and study, from files to files.

mod common;

use approx::assert_abs_diff_eq;
use common::{Desk, Sheet};

fn fitted_scans() -> Desk {
    let desk = Desk::new().with_scans();
    desk.run("fit cohort.csv -o out --basis-size 10 --scale-profile")
        .ok();
    desk
}

/// The numbers of one column, in the rows whose `key` column holds `value`.
fn select(sheet: &Sheet, column: &str, key: &str, value: &str) -> Vec<f64> {
    let rows = sheet.texts(column).into_iter().zip(sheet.texts(key));
    let rows = rows.filter(|it| it.1 == value);
    rows.map(|it| it.0.parse().unwrap()).collect()
}

/// Lin's own form: one minus the mean squared difference over that of unrelated pairs.
fn concordance(a: &[f64], b: &[f64]) -> f64 {
    let paired: f64 = a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum();
    let all: f64 = a
        .iter()
        .flat_map(|a| b.iter().map(move |b| (a - b).powi(2)))
        .sum();
    1.0 - paired * a.len() as f64 / all
}

#[test]
fn stability_is_the_concordance_of_the_features_that_it_lists() {
    let desk = fitted_scans();
    desk.run("stability out cohort.csv -o s").ok();
    let (table, values) = (desk.sheet("s/stability.csv"), desk.sheet("s/perturbed.csv"));
    let fitted = desk.sheet("out/features.csv");
    let rows = table
        .texts("feature")
        .into_iter()
        .zip(table.texts("perturbation"));
    for ((feature, change), found) in rows.zip(table.numbers("concordance")) {
        let [before, after] =
            ["none", change].map(|it| select(&values, feature, "perturbation", it));
        assert_eq!(before, fitted.numbers(feature));
        assert_ne!(before, after, "{feature} {change}");
        assert_abs_diff_eq!(found, concordance(&before, &after), epsilon = 1e-9);
    }
    assert_eq!(
        table.texts("perturbation")[..4],
        ["grow", "shrink", "shift", "noise"]
    );
    assert!(table.texts("feature").contains(&"scale_16"));
    roxmltree::Document::parse(&desk.text("s/stability.svg")).unwrap();
}

#[test]
fn stability_follows_its_seed_and_not_the_threads() {
    let desk = fitted_scans();
    let table = |flags: &str| {
        desk.run(&format!("stability out cohort.csv {flags}"))
            .ok()
            .stdout
    };
    assert_eq!(table("--threads 1"), table("--threads 3"));
    assert_ne!(table(""), table("--seed 2"));
}

#[test]
fn points_can_only_be_given_noise() {
    let desk = Desk::new().with_curves();
    desk.run("fit points.csv -o out --basis-size 6").ok();
    let run = desk.run("stability out points.csv").ok();
    assert!(
        Sheet::parse(&run.stdout)
            .texts("perturbation")
            .iter()
            .all(|&it| it == "noise")
    );
    let refused = desk.run("stability out points.csv --perturb grow").failed();
    refused.says(&["grow", "point table"]);
}

#[test]
fn a_model_compared_with_itself_pairs_each_component_and_feature_with_itself() {
    let desk = fitted_scans();
    desk.run("compare out out -o c").ok();
    for file in ["c/component-correlations.csv", "c/feature-correlations.csv"] {
        let pairs = desk.sheet(file);
        let names = pairs.texts("a").into_iter().zip(pairs.texts("b"));
        assert!(pairs.rows.len() >= 4);
        for ((a, b), correlation) in names.zip(pairs.numbers("correlation")) {
            assert_eq!(a == b, correlation > 1.0 - 1e-12, "{a} {b}");
        }
    }
    let bands = desk.sheet("c/bands.csv");
    let correlations = desk
        .sheet("c/feature-correlations.csv")
        .numbers("correlation");
    let within = correlations
        .iter()
        .filter(|it| (0.1..0.3).contains(&it.abs()));
    assert_abs_diff_eq!(
        select(&bands, "share_0.1_to_0.3", "kind", "features_a_b")[0],
        within.count() as f64 / correlations.len() as f64
    );
}

#[test]
fn compare_refuses_features_of_another_model() {
    let desk = fitted_scans();
    desk.run("fit cohort.csv -o other --basis-size 20 --scale-profile")
        .ok();
    desk.run("compare out other").ok();
    let run = desk.run("compare out other --features other/features.csv other/features.csv");
    run.failed().says(&["other/features.csv", "another model"]);
}

#[test]
fn a_trial_of_the_study_is_the_fit_of_the_simulated_cohort() {
    let (desk, cell) = (
        Desk::new(),
        "--resolution 4 --patients 30 --complexity 3 --tau 2 --seed 5",
    );
    desk.run(&format!("simulate -o data {cell}")).ok();
    desk.run("fit data/points.csv -o out --search all --max-basis-size 24")
        .ok();
    desk.run(&format!("study -o study --repeats 1 {cell}")).ok();
    let (summary, trial) = (
        desk.json("out/summary.json"),
        desk.sheet("study/trials.csv"),
    );
    for name in ["basis_size", "components", "noise_variance"] {
        assert_abs_diff_eq!(
            trial.numbers(name)[0],
            summary[name].as_f64().unwrap(),
            epsilon = 1e-6
        );
    }
    let [noisy, clean] =
        ["data/points.csv", "data/signal.csv"].map(|it| desk.sheet(it).numbers("value"));
    let squares: f64 = noisy.iter().zip(&clean).map(|(a, b)| (a - b).powi(2)).sum();
    assert_abs_diff_eq!(squares / noisy.len() as f64, 1.0, epsilon = 0.07);
}

#[test]
fn an_interrupted_study_goes_on_to_the_same_result() {
    let (desk, cells) = (
        Desk::new(),
        "--resolution 3 --patients 30 --complexity 0,4 --tau 1",
    );
    desk.run(&format!("study -o whole --repeats 3 {cells}"))
        .ok();
    desk.run(&format!("study -o parts --repeats 2 {cells}"))
        .ok();
    let trials = desk.text("parts/trials.csv");
    desk.write("parts/trials.csv", &trials[..trials.len() - 20]);
    desk.run(&format!("study -o parts --repeats 3 {cells}"))
        .ok();
    assert_eq!(desk.contents("parts"), desk.contents("whole"));
    assert_eq!(desk.sheet("whole/cells.csv").numbers("repeats"), [3.0, 3.0]);
    roxmltree::Document::parse(&desk.text("whole/components.svg")).unwrap();

    let other = desk.run(&format!("study -o parts --outside-weight 0 {cells}"));
    other.failed().says(&["--outside-weight 0.01"]);
}
