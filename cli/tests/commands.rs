//! Each command, from files to files.

mod common;

use std::fs::File;

use approx::assert_relative_eq;
use common::{Ball, Desk, Run, Sheet};

/// Scans, and a model of them in `out`.
fn fitted_scans() -> Desk {
    let desk = Desk::new().with_scans();
    desk.run("fit cohort.csv -o out --basis-size 4,10,20").ok();
    desk
}

fn correlation(a: &[f64], b: &[f64]) -> f64 {
    let mean = |x: &[f64]| x.iter().sum::<f64>() / x.len() as f64;
    let covariance = |x: &[f64], y: &[f64]| {
        let products: Vec<_> = x.iter().zip(y).map(|(x, y)| x * y).collect();
        mean(&products) - mean(x) * mean(y)
    };
    covariance(a, b) / (covariance(a, a) * covariance(b, b)).sqrt()
}

#[test]
fn the_demo_finds_its_patterns_and_its_advice_works() {
    let desk = Desk::new();
    let demo = desk.run("demo -o out").ok();
    let features = desk.sheet("out/features.csv");
    for pattern in [
        "cold_core",
        "left_right_gradient",
        "head_foot_gradient",
        "hot_spot",
    ] {
        let truth = features.numbers(pattern);
        let thetas = (1..=4).map(|h| features.numbers(&format!("theta_{h}")));
        let mut correlations = thetas.map(|theta| correlation(&theta, &truth));
        assert!(correlations.any(|it| it.abs() > 0.8), "{pattern}");
    }
    let lines = demo.stdout.lines();
    let commands = lines.filter_map(|it| it.split_once(env!("CARGO_BIN_EXE_spadec")));
    let advice: Vec<_> = commands
        .map(|it| it.1.trim_start_matches(['\'', '"']))
        .collect();
    assert!(advice.len() >= 2, "{}", demo.stdout);
    for line in advice {
        desk.run(line).ok();
    }
}

#[test]
fn a_fit_gives_each_patient_a_row() {
    let desk = fitted_scans();
    let features = desk.sheet("out/features.csv");
    assert_eq!(features.header[..4], ["patient", "age", "mean", "theta_1"]);
    let summary = desk.json("out/summary.json");
    let components = summary["components"].as_u64().unwrap() as usize;
    let mut rest = features.header[3 + components..].iter();
    assert!(rest.all(|name| name.starts_with("diagnostics_")));
    assert_eq!(summary["path"].as_array().unwrap().len(), 3);
    for (patient, mean) in features.numbers("mean").into_iter().enumerate() {
        // The lattice falls on these voxels, so the mean is the plain one.
        let ball = Ball::new(patient as u64);
        let inside = ball.image.iter().zip(&ball.mask).filter(|it| *it.1 == 1);
        let values: Vec<_> = inside.map(|it| f64::from(*it.0)).collect();
        let count = values.len() as f64;
        assert_relative_eq!(mean, values.iter().sum::<f64>() / count, epsilon = 1e-9);
        assert_eq!(features.numbers("diagnostics_sites")[patient], count);
    }
}

#[test]
fn the_same_run_gives_the_same_bytes_from_any_folder() {
    let (first, second) = (Desk::new().with_scans(), Desk::new().with_scans());
    first.run("fit cohort.csv -o a").ok();
    let mut absolute = second.command("fit --timings -o b");
    let run = Run::from(absolute.arg(second.path("cohort.csv")).output().unwrap());
    run.ok().says(&["reading", " s"]).says(&["writing", " s"]);
    assert!(first.contents("a") == second.contents("b"));
}

#[test]
fn flags_reach_the_fit() {
    let desk = Desk::new().with_scans().with_curves();
    let summary = |line: &str| {
        desk.run(&format!("fit -o out {line}")).ok();
        desk.json("out/summary.json")
    };
    let all = summary("points.csv --search all --max-basis-size 12 --max-components 1");
    assert_eq!(all["path"].as_array().unwrap().len(), 11);
    assert_eq!(all["components"], 1);

    let cv = summary("points.csv --basis-size 2,8 --select cv --outside-weight 0.001,0.9");
    assert_eq!(cv["cross_validation"].as_array().unwrap().len(), 4);
    assert_eq!(cv["outside_weight"], 0.001);
    assert_eq!(cv["basis_size"], 8);

    let cut = summary("points.csv --basis-size 8 --solver em --max-iterations 2");
    assert_eq!(cut["converged"], false);
    assert_eq!(cut["settings"]["solver"], "em");
    assert!(cut["warnings"].to_string().contains("did not converge"));
    assert!(cut["control_points"].is_null());

    let coarse = summary("cohort.csv --basis-size 10 --spacing 3 --control-points 40");
    assert_eq!(coarse["spacing"], 3.0);
    assert_eq!(coarse["control_points"], 40);

    summary("cohort.csv --basis-size 10 --align none --scale-profile --standard-errors");
    let header = desk.sheet("out/features.csv").header.join(",");
    assert!(header.contains(",scale_1,scale_4,scale_16,scale_64,scale_256,diagnostics_"));
    let again = desk.run("extract out cohort.csv --standard-errors").ok();
    assert_eq!(again.stdout, desk.text("out/features.csv"));
    let model = spadec::Model::from_bytes(&desk.contents("out")["model.spadec"]).unwrap();
    let grid = model.view().grid().unwrap();
    assert_eq!(grid.alignment(), spadec::Alignment::None);

    for (flags, cause) in [
        ("--memory-limit 10K", "--memory-limit"),
        ("--outside-weight 0,01", "--select cv"),
        ("--outside-weight -1", "outside weight"),
    ] {
        let line = format!("fit cohort.csv -o refused {flags}");
        desk.run(&line).failed().says(&[cause]);
    }
}

#[test]
fn extract_repeats_the_features_of_the_fit() {
    let desk = Desk::new().with_scans().with_curves();
    for table in ["cohort.csv", "points.csv"] {
        desk.run(&format!("fit {table} -o out")).ok();
        let run = desk.run(&format!("extract out/model.spadec {table}")).ok();
        assert_eq!(run.stdout, desk.text("out/features.csv"));
    }
    let mut piped = desk.command("extract out - -o piped.csv");
    piped.stdin(File::open(desk.path("points.csv")).unwrap());
    assert_eq!(Run::from(piped.output().unwrap()).ok().stdout, "");
    assert_eq!(desk.text("piped.csv"), desk.text("out/features.csv"));
    assert_eq!(desk.sheet("piped.csv").texts("patient")[7], "007");
}

#[test]
fn extract_serves_one_patient_without_a_table() {
    let desk = fitted_scans();
    let line = "extract out --image p3.nii.gz --mask p3_mask.nii.gz --standard-errors";
    let one = Sheet::parse(&desk.run(line).ok().stdout);
    assert_eq!(one.texts("patient"), ["p3"]);
    let all = desk.sheet("out/features.csv");
    for name in ["theta_1", "diagnostics_roi_hash", "diagnostics_model_hash"] {
        assert_eq!(one.texts(name)[0], all.texts(name)[3]);
    }
    let hashes = all.texts("diagnostics_roi_hash");
    assert_ne!(hashes[2], hashes[3]);
    let prior = desk.json("out/summary.json")["eigenvalues"][0].as_f64();
    let error = one.numbers("diagnostics_se_theta_1")[0];
    assert!(error > 0.0 && error < prior.unwrap().sqrt());
}

#[test]
fn mask_flags_choose_the_roi() {
    let desk = fitted_scans();
    let mut ball = Ball::new(0);
    ball.mask.iter_mut().for_each(|it| *it *= 5);
    ball.mask[0] = 2;
    desk.write_scan("two", &ball);
    let line = "extract out --image two.nii.gz --mask two_mask.nii.gz";
    desk.run(line).failed().says(&["two", "--label"]);
    let fitted = desk.sheet("out/features.csv");
    for flag in ["--label 5", "--mask-threshold 3"] {
        let sheet = Sheet::parse(&desk.run(&format!("{line} {flag}")).ok().stdout);
        assert_eq!(sheet.texts("theta_1")[0], fitted.texts("theta_1")[0]);
    }
    desk.write("own.csv", "Image,Mask,Label\ntwo.nii.gz,two_mask.nii.gz,5");
    desk.run("check own.csv --label 9").ok();
}

#[test]
fn passed_columns_neither_clash_nor_run() {
    let desk = fitted_scans();
    desk.write(
        "odd.csv",
        "patient,Image,Mask,Mean,theta_99,diagnostics_x,=A1,a,a\n\
         =2+2,p0.nii.gz,p0_mask.nii.gz,-1.50,@x,007,,1,2",
    );
    let sheet = Sheet::parse(&desk.run("extract out odd.csv").ok().stdout);
    let names = "patient,input_Mean,input_theta_99,input_diagnostics_x,'=A1,a,input_a,mean";
    assert_eq!(sheet.header[..8].join(","), names);
    assert_eq!(sheet.rows[0][..7].join(","), "'=2+2,-1.50,'@x,007,,1,2");
}

#[test]
fn predict_removes_noise_on_the_patients_own_grid() {
    let (desk, ball) = (fitted_scans(), Ball::new(21));
    desk.write_scan("new", &ball);
    desk.run("predict out --image new.nii.gz --mask new_mask.nii.gz --patient ../x -o images")
        .ok();
    let read = |name| spadec_io::read_image(desk.path(name)).unwrap().0;
    let predicted = read("images/_._x_predicted.nii.gz");
    let errors = read("images/_._x_se.nii.gz");
    assert_eq!(predicted.shape, Ball::SHAPE);
    assert_eq!(predicted.voxel_to_world, Ball::TO_WORLD);
    let (mut before, mut after) = (0.0, 0.0);
    for (voxel, &inside) in ball.mask.iter().enumerate() {
        let [value, error] = [&predicted, &errors].map(|it| it.voxels.get(voxel).unwrap() as f32);
        if inside == 0 {
            assert_eq!([value, error], [0.0; 2]);
            continue;
        }
        assert!(error > 0.0 && error < 0.3);
        before += (ball.image[voxel] - ball.noise_free[voxel]).powi(2);
        after += (value - ball.noise_free[voxel]).powi(2);
    }
    assert!(after < 0.2 * before, "{after} against {before}");
    let index = desk.sheet("images/files.csv");
    assert_eq!(
        index.rows,
        [["../x", "_._x_predicted.nii.gz", "_._x_se.nii.gz"]]
    );
}

#[test]
fn predict_fills_in_a_point_table() {
    let desk = Desk::new().with_curves();
    desk.run("fit points.csv -o out").ok();
    let wave = |x: i32| 7.0 + 2.0 * (f64::from(x) / 6.0).sin();
    let row = |x| match x {
        20 => "new,20,NA\n".to_owned(),
        _ => format!("new,{x},{}\n", wave(x)),
    };
    let rows: String = (2..38).map(row).collect();
    desk.write("new.csv", format!("patient,x,value\n{rows}"));
    desk.run("predict out new.csv -o curves").ok();
    let sheet = desk.sheet("curves/predictions.csv");
    assert_eq!(sheet.header, ["patient", "x", "value", "predicted", "se"]);
    assert_eq!((sheet.rows.len(), sheet.texts("value")[18]), (36, ""));
    for (x, predicted) in (2..).zip(sheet.numbers("predicted")) {
        assert_relative_eq!(predicted, wave(x), epsilon = 0.3);
    }
}
