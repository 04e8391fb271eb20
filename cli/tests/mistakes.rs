//! Ordinary mistakes in a cohort, as the program reports them.

mod common;

use approx::assert_abs_diff_eq;
use common::{Ball, Desk, Sheet, test_data};

#[test]
fn check_gives_a_row_for_each_patient_and_one_is_enough() {
    let desk = Desk::new().with_scans();
    assert_eq!(desk.run("check cohort.csv -o all.csv").ok().stderr, "");
    assert_eq!(desk.sheet("all.csv").texts("age").len(), 8);
    let sheet = Sheet::parse(
        &desk
            .run("check --image p1.nii.gz --mask p1_mask.nii.gz -o -")
            .ok()
            .stdout,
    );
    let ball = Ball::new(1);
    let inside = || ball.image.iter().zip(&ball.mask).filter(|it| *it.1 == 1);
    let count = inside().count() as f64;
    let mean = inside().map(|it| f64::from(*it.0)).sum::<f64>() / count;
    for (column, expected) in [
        ("voxels", count),
        ("mean", mean),
        ("volume", 8.0 * count),
        ("centroid_x", 18.0),
        ("centroid_y", 7.0),
        ("centroid_z", 112.0),
        ("voxel_z", 2.0),
        ("parts", 1.0),
    ] {
        assert_abs_diff_eq!(sheet.numbers(column)[0], expected, epsilon = 1e-9);
    }
}

#[test]
fn an_odd_patient_is_named_once_by_check_and_by_fit() {
    let (desk, mut odd) = (Desk::new().with_scans(), Ball::new(3));
    odd.image.iter_mut().for_each(|it| *it *= 4000.0);
    desk.write_scan("p3", &odd);
    for line in [
        "check cohort.csv -o check.csv",
        "check cohort.csv --frame lesion",
        "fit cohort.csv -o world --basis-size 10",
        "fit cohort.csv -o lesion --frame lesion",
        "extract lesion cohort.csv",
    ] {
        let run = desk.run(line).ok();
        run.says(&["warning: patient p3", "intensity scale", "unit"]);
        assert_eq!(
            run.stderr.matches("warning: patient").count(),
            1,
            "{}",
            run.stderr
        );
    }
    assert_eq!(
        desk.sheet("check.csv").texts("warnings")[2..5],
        ["", "odd_scale", ""]
    );
    assert!(desk.json("world/summary.json")["patient_warnings"]["p3"].is_array());
}

#[test]
fn the_model_remembers_parts_and_range_and_extract_overrides_them() {
    let (desk, mut dirty, mut clean) = (Desk::new().with_scans(), Ball::new(0), Ball::new(0));
    dirty.mask[0] = 1;
    dirty.image[Ball::CENTRE..][..3].fill(-3024.0);
    clean.image[Ball::CENTRE..][..3].fill(f32::NAN);
    desk.write_scan("dirty", &dirty);
    desk.write_scan("clean", &clean);
    desk.write(
        "new.csv",
        "Image,Mask\ndirty.nii.gz,dirty_mask.nii.gz\nclean.nii.gz,clean_mask.nii.gz",
    );
    for frame in ["--basis-size 10", "--frame lesion"] {
        desk.run(&format!(
            "fit cohort.csv -o out {frame} --parts largest --intensity-range -1000,3000"
        ))
        .ok();
        let thetas = Sheet::parse(&desk.run("extract out new.csv").ok().stdout).numbers("theta_1");
        assert_eq!(thetas[0], thetas[1]);
        (desk
            .run("extract out new.csv --parts all --intensity-range=-inf,inf")
            .ok())
        .says(&[
            "patient dirty",
            "2 separate parts",
            "and 1 voxels",
            "--parts largest",
        ])
        .says(&["patient dirty", "-3024 in 3", "--intensity-range"]);
    }
    desk.run("check cohort.csv --intensity-range 5,1")
        .failed()
        .says(&["--intensity-range", "below"]);
}

#[test]
fn lesions_of_one_patient_are_rows() {
    let desk = Desk::new().with_scans();
    desk.write("lesions.csv", desk.text("cohort.csv").replace("p1,", "p0,"));
    desk.run("fit lesions.csv -o out --basis-size 6,10 --select cv")
        .ok();
    let sheet = desk.sheet("out/features.csv");
    assert_eq!(sheet.texts("patient")[..3], ["p0", "p0", "p2"]);
    assert_eq!(
        sheet.texts("lesion")[..3],
        ["p0_mask.nii.gz", "p1_mask.nii.gz", ""]
    );
    desk.run("compare out out").ok();
    desk.run("predict out lesions.csv -o images").ok();
    assert_eq!(desk.contents("images").len(), 17);
}

#[test]
fn one_cause_in_many_patients_is_one_message() {
    let desk = Desk::new().with_scans();
    let rows = (0..200).map(|it| format!("q{it},scans/{it}.nii.gz,p0_mask.nii.gz,\n"));
    desk.write(
        "many.csv",
        desk.text("cohort.csv") + &rows.collect::<String>() + "odd,p0.nii.gz,,\n",
    );
    let run = desk.run("check many.csv").failed();
    run.says(&[
        "200 patients (q0, q1, q2, q3, q4 and 195 more)",
        "scans/0.nii.gz",
        "no such file",
    ])
    .says(&["patient odd", "Mask is empty"])
    .says(&["201 of 209"]);
    assert_eq!(run.stderr.lines().count(), 3);
}

#[test]
fn a_flag_of_the_other_frame_is_refused_by_name() {
    let desk = Desk::new().with_scans().with_curves();
    for (line, part) in [
        (
            "fit cohort.csv -o out --frame lesion --align centroid",
            "--align",
        ),
        (
            "fit cohort.csv -o out --frame lesion --basis-size 9",
            "--basis-size",
        ),
        ("fit cohort.csv -o out --window roi", "--window"),
        ("fit points.csv -o out --frame lesion", "point table"),
    ] {
        desk.run(line).failed().says(&[part]);
    }
    assert_eq!(
        desk.run("fit cohort.csv -o out --spaceing 3")
            .says(&["--spacing"])
            .code,
        Some(2)
    );
}

#[test]
fn pictures_show_the_outline_where_the_mask_is() {
    let desk = Desk::new().with_scans();
    desk.write("odd.csv", desk.text("cohort.csv").replace("p1,", "<b>/..,"));
    desk.run("check odd.csv --pictures seen").ok();
    let (files, page) = (desk.contents("seen"), desk.text("seen/index.html"));
    assert!(files.len() == 9 && page.matches("<img").count() == 8 && page.contains("&lt;b&gt;/.."));
    let mut reader = png::Decoder::new(std::io::Cursor::new(&files["p0.png"]))
        .read_info()
        .unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut pixels).unwrap().width as usize;
    let is_red = |x: usize| pixels[3 * (160 * width + x)..][..3] == [255, 48, 48];
    let red: Vec<_> = (0..320).filter(|&x| is_red(x)).collect();
    // The ROI is 7 voxels across, and the panel 16.
    assert_eq!(red, [90, 91, 228, 229]);
}

#[test]
#[ignore = "needs the real cohorts under SPADEC_TEST_DATA"]
fn real_cohorts_raise_few_alarms() {
    let desk = Desk::new();
    for cohort in ["sarcoma-pet", "breast-ultrasound", "lung-nodules"] {
        let mut command = desk.command("check -o check.csv");
        assert!(
            command
                .arg(test_data(cohort).join("cohort.csv"))
                .output()
                .unwrap()
                .status
                .success()
        );
        let sheet = desk.sheet("check.csv");
        let warned = sheet
            .texts("warnings")
            .iter()
            .filter(|it| !it.is_empty())
            .count();
        assert!(20 * warned <= sheet.rows.len(), "{cohort}: {warned}");
    }
}
