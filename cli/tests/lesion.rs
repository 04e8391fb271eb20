//! Every command with a model of the lesion frame.

mod common;

use common::{Ball, Desk, Sheet};
use roxmltree::Document;

fn fitted(flags: &str) -> Desk {
    let desk = Desk::new().with_scans();
    desk.run(&format!("fit cohort.csv -o out --frame lesion {flags}"))
        .ok();
    desk
}

fn voxels(desk: &Desk, name: &str) -> Vec<f64> {
    let image = spadec_io::read_image(desk.path(name)).unwrap().0;
    (0..image.voxels.len())
        .map(|at| image.voxels.get(at).unwrap())
        .collect()
}

#[test]
fn extraction_repeats_the_fit_and_prediction_removes_noise() {
    for window in ["around", "roi"] {
        let desk = fitted(&format!("--window {window}"));
        assert_eq!(
            desk.run("extract out cohort.csv").ok().stdout,
            desk.text("out/features.csv")
        );
        desk.run("predict out cohort.csv -o images").ok();
        let (ball, predicted, errors) = (
            Ball::new(1),
            voxels(&desk, "images/p1_predicted.nii.gz"),
            voxels(&desk, "images/p1_se.nii.gz"),
        );
        let inside = || (0..ball.mask.len()).filter(|&at| ball.mask[at] != 0);
        let error = |value: &dyn Fn(usize) -> f64| {
            inside()
                .map(|at| (value(at) - f64::from(ball.noise_free[at])).powi(2))
                .sum::<f64>()
        };
        assert!(error(&|at| predicted[at]) < 0.5 * error(&|at| ball.image[at].into()));
        assert!(inside().all(|at| errors[at] > 0.0) && predicted[0] == 0.0);
        assert_eq!(
            predicted.iter().filter(|it| **it != 0.0).count() > inside().count(),
            window == "around"
        );
    }
}

#[test]
fn inspect_describes_the_model_and_writes_its_patterns() {
    let desk = fitted("");
    let lines = desk.run("inspect out -o patterns").ok().stdout;
    assert!(
        lines.contains("around, out to 1.75") && lines.contains("fine, theta_1 to theta_7"),
        "{lines}"
    );
    let json: serde_json::Value =
        serde_json::from_str(&desk.run("inspect out --json").ok().stdout).unwrap();
    assert!(
        json["frame"] == "lesion"
            && json["window"] == "around"
            && json["features"][2] == "log_volume"
    );
    // The balls differ most in their slope along the second axis of the world.
    let pattern = voxels(&desk, "patterns/component_1.nii.gz");
    let at = |x: usize, y: usize| pattern[x + 33 * (y + 33 * 16)];
    assert!(
        pattern.len() == 33 * 33 * 33
            && (at(16, 24) - at(16, 8)).abs() > 10.0 * (at(24, 16) - at(8, 16)).abs()
    );
    desk.run("inspect out cohort.csv -o own").ok();
    let own = voxels(&desk, "own/p1_component_1.nii.gz");
    assert!((own[Ball::CENTRE] - at(16, 16)).abs() < 1e-5 && own[0] == 0.0);
}

#[test]
fn stability_and_compare_know_which_features_carry_over() {
    let desk = fitted("");
    let table = Sheet::parse(
        &desk
            .run("stability out cohort.csv --perturb rotate")
            .ok()
            .stdout,
    );
    let concordances = table.numbers("concordance");
    assert!(
        concordances.len() == 20
            && concordances[5..13].iter().all(|it| (it - 1.0).abs() < 1e-6)
            && concordances[13] < 0.999
    );
    assert!(
        desk.run("stability out cohort.csv -o changes")
            .ok()
            .stdout
            .contains("angular, fine")
    );

    desk.write(
        "half.csv",
        desk.text("cohort.csv")
            .lines()
            .take(6)
            .collect::<Vec<_>>()
            .join("\n"),
    );
    desk.run("fit half.csv -o half --frame lesion").ok();
    let lines = desk.run("compare out half").ok().stdout;
    assert!(
        lines.contains("points of the window") && lines.contains("mean the same in both models"),
        "{lines}"
    );
    desk.run("fit cohort.csv -o world --basis-size 10").ok();
    desk.run("compare out world")
        .ok()
        .says(&["cannot be compared", "frame"]);
}

#[test]
fn the_report_shows_the_patterns_and_the_ends_of_each_feature() {
    let desk = fitted("");
    let html = desk
        .text("out/report.html")
        .replacen("<!DOCTYPE html>", "", 1);
    let page = Document::parse(&html).unwrap();
    let figure = |title: &str| {
        let mut figures = page
            .descendants()
            .filter(|node| node.has_tag_name("figure"));
        figures
            .find(|figure| {
                figure
                    .descendants()
                    .any(|node| node.text().is_some_and(|it| it.contains(title)))
            })
            .expect(title)
    };
    let pictures = |title| {
        figure(title)
            .descendants()
            .filter(|node| node.tag_name().name() == "image")
            .count()
    };
    assert_eq!(
        [
            pictures("radial profile"),
            pictures("behind each theta"),
            pictures("beside their fitted")
        ],
        [0, 3 * 7 + 1, 3 * 5]
    );
    let texts = figure("both ends")
        .descendants()
        .filter(|node| node.tag_name().name() == "text");
    let (texts, features) = (
        texts.filter_map(|node| node.text()).collect::<Vec<_>>(),
        desk.sheet("out/features.csv"),
    );
    for name in ["mean", "radial_1", "theta_7"] {
        let (values, at) = (
            features.numbers(name),
            texts.iter().position(|it| *it == name).unwrap(),
        );
        let mut order: Vec<usize> = (0..8).collect();
        order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        assert!(
            texts[at + 2].starts_with(&format!("p{}", order[0]))
                && texts[at + 4].starts_with(&format!("p{}", order[7]))
        );
    }
    assert!(
        !html.contains("not at hand")
            && !html.contains("Basis size")
            && !html.contains("outside-weight")
    );
}

#[test]
fn a_report_needs_no_second_patient() {
    let desk = Desk::new().with_scans();
    desk.write(
        "one.csv",
        desk.text("cohort.csv")
            .lines()
            .take(2)
            .collect::<Vec<_>>()
            .join("\n"),
    );
    desk.run("fit one.csv -o out --frame lesion --window roi")
        .ok();
    let html = desk.text("out/report.html");
    assert!(
        html.contains("13 features of 1 patient")
            && html.contains("Observed minus fitted")
            && !html.contains("both ends")
    );
}
