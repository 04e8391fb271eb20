//! Real scans and reference objects, with values from other tools.

use spadec_io::{Case, MaskChoice, Reader, read_case};
use std::path::PathBuf;

fn folder() -> PathBuf {
    PathBuf::from(std::env::var_os("SPADEC_TEST_DATA").expect("set SPADEC_TEST_DATA")).join("dicom")
}

/// The number of voxels with a value, their mean, and their centroid.
fn summary(Case { image, mask, .. }: &Case) -> [f64; 5] {
    let [columns, rows, _] = image.shape;
    let mut sums = [0.0; 5];
    for place in (0..mask.len()).filter(|&place| mask[place] == 1) {
        let value = image.slope * image.voxels.get(place).unwrap() + image.intercept;
        let [i, j, k] = [
            place % columns,
            place / columns % rows,
            place / columns / rows,
        ]
        .map(|it| it as f64);
        let [x, y, z] = image
            .voxel_to_world
            .map(|[a, b, c, d]| a * i + b * j + c * k + d);
        if value.is_finite() {
            sums.iter_mut()
                .zip([1.0, value, x, y, z])
                .for_each(|(sum, term)| *sum += term);
        }
    }
    std::array::from_fn(|i| if i == 0 { sums[0] } else { sums[i] / sums[0] })
}

fn cause(case: &str) -> &str {
    match case {
        "roi_not_chosen" => "several ROIs: 1 \"GTV_Mass\", 2 \"GTV_Edema\"",
        "roi_unknown" => "no ROI \"GTV\"",
        "roi_partly_outside" => "outside the image",
        "no_weight" => "PatientWeight (0010,1030), which is missing",
        "zero_weight" => "PatientWeight (0010,1030), which is 0",
        "no_dose" => "RadionuclideTotalDose (0018,1074)",
        "no_injection_time" => "RadiopharmaceuticalStartTime (0018,1072)",
        "counts" => "scale factor (7053,1000)",
        "propcnts" => "PROPCNTS",
        "disc_series_not_chosen" => "holds 2 series",
        "roi_point" => "is a point",
        "roi_empty" => "no contours",
        "roi_name_twice" => "2 ROIs have the name",
        "other_frame_of_reference" | "seg_other_frame" => "another frame of reference",
        "contours_between_slices" | "seg_other_grid" => "another grid",
        "uneven_slices" => "uneven",
        "two_volumes_in_one_file" | "duplicate_slice" => "same position",
        "missing_slice" => "a slice is missing",
        "mixed_pixel_spacing" => "differ in pixel spacing",
        "file_cut_short" => "ends early",
        "rtstruct_as_image" => "an RTSTRUCT",
        "segment_not_chosen" => "several segments",
        "segment_empty" => "no frames",
        "seg_fractional_no_threshold" => "probability map",
        _ => panic!("{case} has no cause"),
    }
}

#[test]
#[ignore = "needs the shared data"]
fn every_case_is_read_or_refused_as_its_table_says() {
    let (folder, reader) = (folder(), Reader::default());
    let table = std::fs::read_to_string(folder.join("cases.csv")).unwrap();
    let (mut wrong, mut counts) = (Vec::new(), [0, 0]);
    for line in table.lines().skip(1) {
        let cells: Vec<&str> = line.split(',').collect();
        let name = cells[0];
        let choice = MaskChoice {
            label: Some(cells[3].into()),
            ..Default::default()
        };
        let outcome = reader.read(&folder.join(cells[1]), &folder.join(cells[2]), &choice);
        counts[usize::from(cells[4] != "ok")] += 1;
        match (outcome, cells[4]) {
            (Ok(loaded), "ok") => {
                let wanted: Vec<f64> = cells[5..10].iter().map(|it| it.parse().unwrap()).collect();
                let touches = matches!(name, "dro_0_0_rtstruct" | "mr_001_oblique_edema");
                let of_mean = match name {
                    "dro_2_3_surface_area" => 0.02 * wanted[1],
                    _ if name.starts_with("dro_") => 0.002 * wanted[1],
                    _ => 1e-4 * wanted[1].abs() + 1e-6,
                };
                let (found, slack) = (
                    summary(&loaded.case),
                    [touches.into(), of_mean, 0.05, 0.05, 0.05],
                );
                println!("{name}: {:?} {:?}", loaded.pet, loaded.case.warnings);
                if !(0..5).all(|i| (found[i] - wanted[i]).abs() <= slack[i]) {
                    wrong.push(format!("{name}: {found:?}, not {wanted:?}"));
                }
            }
            (Ok(_), _) => wrong.push(format!("{name} was read")),
            (Err(error), expected)
                if expected == "ok" || !error.to_string().contains(cause(name)) =>
            {
                wrong.push(format!("{name}: {error}"));
            }
            (Err(error), _) => println!("{name}: {error}"),
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
    assert_eq!(counts, [82, 27]);
}

#[test]
#[ignore = "needs the shared data"]
fn contours_give_the_published_masks_voxel_for_voxel() {
    for name in [
        "pet_002", "pet_019", "pet_035", "pet_040", "mr_008", "ct_019",
    ] {
        let folder = folder().join("real").join(name);
        let images = ["image", "image.nii.gz"].map(|image| folder.join(image));
        assert!(images[0].is_dir());
        for image in images.iter().filter(|image| image.exists()) {
            let [drawn, published] = ["rtstruct.dcm", "mask.nii.gz"].map(|mask| {
                read_case(image, folder.join(mask), &Default::default())
                    .unwrap()
                    .mask
            });
            assert!(drawn == published, "{}", image.display());
        }
    }
}

#[test]
#[ignore = "needs the shared data"]
fn a_threshold_cuts_a_fractional_segment() {
    let choice = MaskChoice {
        threshold: Some(0.5),
        ..Default::default()
    };
    let case = read_case(
        folder().join("encodings/explicit"),
        folder().join("seg/made/fractional.dcm"),
        &choice,
    );
    let [count, mean, ..] = summary(&case.unwrap());
    assert_eq!(count, 2303.0);
    assert!((mean - 31.04125).abs() < 1e-5);
}
