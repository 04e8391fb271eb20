//! `spadec inspect`

mod common;

use approx::assert_abs_diff_eq;
use common::{Ball, Desk};
use spadec_io::Image;

fn fitted_scans() -> Desk {
    let desk = Desk::new().with_scans();
    desk.run("fit cohort.csv -o out --basis-size 12").ok();
    desk
}

fn image(desk: &Desk, name: &str) -> Image {
    spadec_io::read_image(desk.path(name)).unwrap().0
}

fn values(image: &Image) -> Vec<f64> {
    (0..image.voxels.len())
        .filter_map(|voxel| image.voxels.get(voxel))
        .collect()
}

/// Asserts that each voxel of the domain holds the model's first component at that voxel's place in the world.
fn assert_images_match_model(desk: &Desk) {
    let model = spadec::Model::from_bytes(&desk.contents("out")["model.spadec"]).unwrap();
    let (model, component) = (model.view(), image(desk, "maps/component_1.nii.gz"));
    let (domain, [columns, rows, _]) =
        (values(&image(desk, "maps/domain.nii.gz")), component.shape);
    assert_eq!(domain.iter().sum::<f64>(), model.site_count() as f64);
    for (voxel, (value, inside)) in values(&component).into_iter().zip(domain).enumerate() {
        let index = [
            voxel % columns,
            voxel / columns % rows,
            voxel / columns / rows,
            1,
        ];
        let world = component
            .voxel_to_world
            .map(|row| (0..4).map(|a| row[a] * index[a] as f64).sum::<f64>());
        let expected = model.components_at(&world[..model.dimension()]).unwrap()[0];
        assert_abs_diff_eq!(value, inside * expected, epsilon = 1e-6);
    }
}

#[test]
fn the_description_agrees_with_the_fit() {
    let desk = fitted_scans();
    let summary = desk.json("out/summary.json");
    // Notes on files must not spoil the JSON.
    let json: serde_json::Value =
        serde_json::from_str(&desk.run("inspect out --json -o maps").ok().stdout).unwrap();
    for key in [
        "model_hash",
        "patients",
        "locations",
        "spacing",
        "basis_size",
        "eigenvalues",
        "noise_variance",
    ] {
        assert!(!json[key].is_null() && json[key] == summary[key], "{key}");
    }
    assert_eq!(json["align"], "centroid");
    let text = desk.run("inspect out/model.spadec").ok().stdout;
    for part in [
        "8 patients, as 3-D images",
        "2 mm apart",
        "centroid",
        "100.0%",
    ] {
        assert!(text.contains(part), "{part} is not in {text}");
    }
}

#[test]
fn images_lie_in_the_model_space() {
    let desk = fitted_scans();
    assert!(
        desk.run("inspect out -o maps")
            .ok()
            .stdout
            .contains("origin")
    );
    assert_images_match_model(&desk);
    desk.run("fit cohort.csv -o out --basis-size 12 --align none")
        .ok();
    assert!(
        desk.run("inspect out -o maps")
            .ok()
            .stdout
            .contains("own world coordinates")
    );
    assert_images_match_model(&desk);
}

#[test]
fn a_lattice_in_a_point_table_gives_images_too() {
    let (desk, mut random) = (Desk::new(), fastrand::Rng::with_seed(1));
    let mut table = String::from("patient,x,y,value\n");
    for (patient, i, j) in (0..4 * 63)
        .map(|at| (at / 63, at % 9, at / 9 % 7))
        .filter(|it| it.1 + it.2 > 2)
    {
        let value = f64::from(patient * (i * i + 3 * j)) + random.f64();
        table += &format!(
            "P{patient},{},{},{value}\n",
            3.0 + 0.5 * f64::from(i),
            2 * j - 20
        );
    }
    desk.write("points.csv", &table);
    desk.run("fit points.csv -o out --basis-size 8").ok();
    desk.run("inspect out -o maps").ok();
    assert_images_match_model(&desk);
    assert_eq!(desk.sheet("maps/components.csv").rows.len(), 57);

    // So far from the origin, 32 bits cannot place a voxel.
    desk.write(
        "far.csv",
        table
            .lines()
            .map(|row| row.replacen(',', ",100000000", usize::from(row.starts_with('P'))) + "\n")
            .collect::<String>(),
    );
    desk.run("fit far.csv -o out --basis-size 8").ok();
    desk.run("inspect out -o far").ok();
    assert_eq!(
        desk.contents("far").into_keys().collect::<Vec<_>>(),
        ["components.csv"]
    );
}

#[test]
fn components_on_a_patients_grid_add_up_to_the_prediction() {
    let (desk, mut ball) = (fitted_scans(), Ball::of_radius(20, 5.0));
    ball.image[Ball::CENTRE + 2] = f32::NAN;
    desk.write_scan("new", &ball);
    let patient = "out --image new.nii.gz --mask new_mask.nii.gz";
    desk.run(&format!("inspect {patient} -o maps"))
        .ok()
        .says(&["outside the model's domain"]);
    desk.run(&format!("predict {patient} -o maps")).ok();
    desk.run(&format!("extract {patient} -o new.csv")).ok();

    let (features, files) = (
        desk.sheet("new.csv"),
        desk.sheet("maps/components_by_patient.csv"),
    );
    let mean = features.numbers("mean")[0];
    let mut sums: Vec<_> = ball
        .mask
        .iter()
        .map(|&inside| f64::from(inside) * mean)
        .collect();
    for (number, name) in (1..).zip(&files.rows[0][1..]) {
        let (component, theta) = (
            image(&desk, &format!("maps/{name}")),
            features.numbers(&format!("theta_{number}"))[0],
        );
        assert_eq!(
            (component.shape, component.voxel_to_world),
            (Ball::SHAPE, Ball::TO_WORLD)
        );
        sums.iter_mut()
            .zip(values(&component))
            .for_each(|(sum, value)| *sum += theta * value);
    }
    assert!(sums[Ball::CENTRE + 2].is_nan());
    for (sum, predicted) in sums
        .into_iter()
        .zip(values(&image(&desk, "maps/new_predicted.nii.gz")))
    {
        assert!(
            (sum - predicted).abs() < 1e-4 || sum.is_nan() && predicted.is_nan(),
            "{sum} {predicted}"
        );
    }
}

#[test]
fn curves_give_a_table_of_orthonormal_components() {
    let desk = Desk::new().with_curves();
    desk.run("fit points.csv -o out --basis-size 10").ok();
    desk.run("inspect out -o maps").ok();
    assert_eq!(desk.contents("maps").len(), 1);
    let table = desk.sheet("maps/components.csv");
    let [first, second] = ["component_1", "component_2"].map(|name| table.numbers(name));
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    assert_abs_diff_eq!(dot(&first, &first), 1.0, epsilon = 1e-9);
    assert_abs_diff_eq!(dot(&first, &second), 0.0, epsilon = 1e-9);
    desk.run("inspect out points.csv -o other")
        .failed()
        .says(&["point table has no grid"]);
}

#[test]
fn mistakes_are_named() {
    let desk = fitted_scans();
    desk.run("inspect cohort.csv")
        .failed()
        .says(&["cohort.csv"]);
    for line in [
        "inspect out cohort.csv",
        "inspect out --image p0.nii.gz --mask p0_mask.nii.gz",
    ] {
        assert_eq!(desk.run(line).says(&["--output"]).code, Some(2));
    }
    desk.write("p3.nii.gz", "damaged");
    desk.run("inspect out cohort.csv -o maps")
        .failed()
        .says(&["patient p3"]);
    assert_eq!(desk.sheet("maps/components_by_patient.csv").rows.len(), 7);
}
