//! When something goes wrong, the cause is named and nothing is lost.

mod common;

use std::fs;
use std::process::Stdio;

use common::{Ball, Desk, Run, Sheet};

/// Curves, and a model of them in `out`.
fn fitted_curves() -> Desk {
    let desk = Desk::new().with_curves();
    desk.run("fit points.csv -o out --basis-size 6").ok();
    desk
}

/// Good scans, a model of them in `out`, and `mixed.csv`, in which only p0 and p7 are usable.
fn with_bad_patients() -> Desk {
    let desk = Desk::new().with_scans();
    desk.run("fit cohort.csv -o out --basis-size 10").ok();
    fs::remove_file(desk.path("p1.nii.gz")).unwrap();
    desk.write("p1_mask.nii.gz", "not an image");
    desk.write_scan("p2", &Ball::of_radius(2, 0.5));
    let mut blank = Ball::new(3);
    blank.image.fill(f32::NAN);
    desk.write_scan("p3", &blank);
    let table = desk
        .text("cohort.csv")
        .replace("p5,p5.nii.gz,p5_", "p4,p5.nii.gz,p4_");
    desk.write("mixed.csv", table.replace("p6_mask.nii.gz", ""));
    desk
}

fn names_all_bad_patients(run: &Run) {
    run.says(&["patient p1", "p1.nii.gz", "no such file"])
        .says(&["patient p1", "p1_mask.nii.gz"])
        .says(&["patient p2", "p2_mask.nii.gz", "has 1 site", "at least 5"])
        .says(&["patient p3", "p3.nii.gz", "NaN"])
        .says(&["patient p4", "mixed.csv", "repeated on line 7"])
        .says(&["patient p6", "line 8", "Mask is empty"])
        .says(&["6 of 8 patients"]);
}

#[test]
fn check_and_fit_list_every_problem_at_once() {
    let desk = with_bad_patients();
    let before = desk.contents("out");
    names_all_bad_patients(&desk.run("check mixed.csv").failed());
    names_all_bad_patients(&desk.run("fit mixed.csv -o out").failed());
    assert!(desk.contents("out") == before);
}

#[test]
fn extract_and_predict_go_on_past_bad_patients() {
    let desk = with_bad_patients();
    let run = desk.run("extract out mixed.csv").failed();
    names_all_bad_patients(&run);
    let fitted = desk.sheet("out/features.csv").rows;
    let rows = Sheet::parse(&run.stdout).rows;
    assert_eq!(rows, [fitted[0].clone(), fitted[7].clone()]);

    names_all_bad_patients(&desk.run("predict out mixed.csv -o images").failed());
    let index = desk.sheet("images/files.csv");
    assert_eq!(index.texts("patient"), ["p0", "p7"]);
    assert_eq!(desk.contents("images").len(), 5);
}

#[test]
fn a_run_in_which_no_patient_works_keeps_the_earlier_file() {
    let desk = fitted_curves();
    desk.write("bad.csv", "patient,x,value\na,1,2\n");
    desk.write("kept.csv", "earlier");
    desk.run("extract out bad.csv -o kept.csv").failed();
    assert_eq!(desk.text("kept.csv"), "earlier");
}

#[test]
fn unusual_patients_are_served_with_a_warning() {
    let desk = Desk::new().with_scans();
    desk.run("fit cohort.csv -o out --basis-size 10").ok();
    let (mut other_unit, mut holed) = (Ball::new(0), Ball::new(2));
    other_unit.image.iter_mut().for_each(|it| *it *= 4000.0);
    holed.image[Ball::CENTRE] = f32::INFINITY;
    desk.write_scan("p0", &other_unit);
    desk.write_scan("p1", &Ball::of_radius(1, 6.0));
    desk.write_scan("p2", &holed);
    let run = desk.run("extract out cohort.csv").ok();
    run.says(&["warning: patient p0", "scale"])
        .says(&["warning: patient p1", "outside"])
        .says(&["warning: patient p2", "1 voxel"]);
    assert_eq!(run.stderr.lines().count(), 3);
    let sheet = Sheet::parse(&run.stdout);
    assert_eq!(sheet.numbers("diagnostics_left_out")[..3], [0.0, 0.0, 1.0]);
    assert!(sheet.numbers("diagnostics_outside_share")[1] > 0.4);
}

#[test]
fn a_model_that_does_not_fit_the_input_is_named_once() {
    let desk = fitted_curves().with_scans();
    desk.write("flat.csv", "patient,x,y,value\na,1,1,1\nb,1,2,1");
    let mut damaged = fs::read(desk.path("out/model.spadec")).unwrap();
    damaged[100] ^= 1;
    desk.write("damaged.spadec", damaged);
    for (line, parts) in [
        ("extract out cohort.csv", ["model.spadec", "point table"]),
        ("predict out flat.csv -o x", ["model.spadec", "2-D"]),
        (
            "extract damaged.spadec points.csv",
            ["damaged.spadec", "is damaged"],
        ),
        ("extract points.csv out", ["points.csv", "no spadec model"]),
    ] {
        let run = desk.run(line).failed();
        assert_eq!(run.says(&parts).stderr.lines().count(), 1);
    }
}

#[test]
fn no_output_overwrites_an_input() {
    let desk = fitted_curves();
    let (table, model) = (desk.text("points.csv"), desk.contents("out"));
    fs::create_dir(desk.path("hard")).unwrap();
    fs::hard_link(desk.path("points.csv"), desk.path("hard/features.csv")).unwrap();
    let mut lines = vec![
        "extract out points.csv -o out/../points.csv",
        "extract out points.csv -o out/model.spadec",
        "fit hard/features.csv -o hard",
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("points.csv", desk.path("link.csv")).unwrap();
        lines.extend([
            "extract out points.csv -o link.csv",
            "extract out link.csv -o points.csv",
            "extract out points.csv -o not-yet/../points.csv",
            "fit points.csv -o hard",
        ]);
    }
    for line in lines {
        desk.run(line).failed().says(&["would overwrite the input"]);
    }
    assert_eq!(desk.text("points.csv"), table);
    assert!(desk.contents("out") == model);
}

#[test]
fn an_unusable_output_is_found_before_any_image_is_read() {
    let desk = Desk::new();
    desk.write("cohort.csv", "Image,Mask\nabsent.nii,absent.nii");
    fs::create_dir_all(desk.path("out/summary.json")).unwrap();
    for output in ["cohort.csv", "cohort.csv/out", "out"] {
        let run = desk.run(&format!("fit cohort.csv -o {output}")).failed();
        assert_eq!(run.says(&["cannot write"]).stderr.lines().count(), 1);
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let desk = fitted_curves();
    for line in ["extract out points.csv", "fit points.csv -o out", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = desk.command(line);
        command.stderr(writer.try_clone().unwrap()).stdout(writer);
        assert!(command.status().unwrap().success(), "{line}");
    }
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_midway_leaves_the_earlier_files() {
    let desk = fitted_curves();
    let before = desk.contents("out");
    let mut limited = std::process::Command::new("sh");
    limited.args(["-c", "ulimit -f 2; exec \"$0\" fit points.csv -o out"]);
    limited.arg(env!("CARGO_BIN_EXE_spadec"));
    let run = Run::from(limited.current_dir(desk.path("")).output().unwrap());
    run.failed().says(&["cannot write out/"]);
    assert!(desk.contents("out") == before);
}

#[cfg(unix)]
#[test]
fn a_stopped_fit_leaves_the_earlier_files() {
    use std::os::unix::process::ExitStatusExt;

    let desk = fitted_curves();
    let before = desk.contents("out");
    for (signal, number) in [("TERM", 15), ("INT", 2), ("KILL", 9)] {
        let endless = "--solver em --outside-weight 0 --search all --max-iterations 1000000";
        let desk_with_scans = Desk::new().with_scans();
        let mut command = desk.command(&format!("fit -o out {endless}"));
        command.arg(desk_with_scans.path("cohort.csv"));
        let mut child = command.stdout(Stdio::null()).spawn().unwrap();
        let is_staging = |name: &String| {
            let lock = desk.path("out").join(name).join("lock");
            lock.metadata().is_ok_and(|it| it.len() > 0)
        };
        while !desk.contents("out").keys().any(is_staging) {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        let kill = format!("kill -s {signal} {}", child.id());
        let sent = std::process::Command::new("sh")
            .args(["-c", &kill])
            .status();
        assert!(sent.unwrap().success());
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        let mut after = desk.contents("out");
        after.retain(|name, _| signal != "KILL" || !name.starts_with('.'));
        assert!(after == before, "{signal}");
    }
    desk.run("fit points.csv -o out --basis-size 6").ok();
    assert!(desk.contents("out") == before);
}
