//! One real patient saved in many ways, and real segmentations.

use crate::support::*;
use spadec_io::{Case, Error, read_case};
use std::path::PathBuf;

pub fn data(folder: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("SPADEC_TEST_DATA").unwrap()).join(folder)
}

fn cases(table: &str) -> Vec<(String, Result<Case, Error>)> {
    let folder = data("saved-as");
    let text = std::fs::read_to_string(folder.join(table)).unwrap();
    let case = |line: &str| {
        let cells: Vec<&str> = line.split(',').collect();
        let case = read_case(
            folder.join(cells[1]),
            folder.join(cells[2]),
            &label(cells[3]),
        );
        (cells[0].to_owned(), case)
    };
    text.lines().skip(1).map(case).collect()
}

/// The position and the value of each voxel of the region.
fn region(case: &Case) -> Vec<([f64; 3], f64)> {
    let at = |index: [usize; 3]| world(&case.image.voxel_to_world, index.map(|i| i as f64));
    let voxels = indices(case.image.shape).map(at).zip(values(&case.image));
    voxels
        .zip(&case.mask)
        .filter(|(_, inside)| **inside == 1)
        .map(|(voxel, _)| voxel)
        .collect()
}

#[test]
#[ignore = "needs the saved-as folder under SPADEC_TEST_DATA"]
fn every_way_of_saving_gives_the_same_voxels_at_the_same_places() {
    let cases = cases("same.csv");
    assert!(cases.len() > 1);
    let clean = region(cases[0].1.as_ref().unwrap());
    for (patient, case) in cases {
        let case = case.unwrap();
        assert_eq!(case.warnings, [""; 0], "{patient}");
        let found = region(&case);
        assert_eq!(found.len(), clean.len(), "{patient}");
        let moved = f64::from(patient == "table-moved");
        let shift = [0, 1, 2].map(|i| moved * (found[0].0[i] - clean[0].0[i]));
        // Half a step of the integers, where values were rounded to them.
        let rounding = if case.image.slope == 1. {
            0.
        } else {
            0.501 * case.image.slope
        };
        for (place, value) in &clean {
            let same_place =
                |other: &[f64; 3]| (0..3).all(|i| (other[i] - shift[i] - place[i]).abs() < 1e-3);
            let (_, other) = found
                .iter()
                .find(|voxel| same_place(&voxel.0))
                .expect(&patient);
            assert!(
                (other - value).abs() <= rounding,
                "{patient}: {other} is not {value}"
            );
        }
    }
}

#[test]
#[ignore = "needs the saved-as folder under SPADEC_TEST_DATA"]
fn every_bad_input_is_refused_for_its_cause() {
    let cases = cases("refuse.csv");
    assert!(!cases.is_empty());
    for (patient, case) in cases {
        let parts = match patient.as_str() {
            "empty-mask" => ["empty.nii.gz", "the mask selects no voxel"],
            "no-such-label" => ["label 7", "are 1, 2"],
            "mask-elsewhere" => [
                "mask spans x -894.53 to -817.97",
                "image x 5.4688 to 82.031",
            ],
            "image-as-mask" => ["image.nii.gz", "the mask looks like an image"],
            "two-volumes" => ["two-volumes.nii.gz", "2 volumes"],
            "cut-short" => ["cut-short.nii", "the file ends early"],
            "missing-file" => ["absent.nii.gz", "no such file"],
            _ => panic!("no cause is known for {patient}"),
        };
        assert_refused(case, &parts);
    }
}

#[test]
#[ignore = "needs the formats folder under SPADEC_TEST_DATA"]
fn a_slicer_segment_is_the_same_in_a_flat_and_in_a_layered_file() {
    let folder = data("formats/slicerio");
    let mask = |file, name| {
        read_case(
            folder.join("CTChest4.nrrd"),
            folder.join(file),
            &label(name),
        )
        .unwrap()
        .mask
    };
    let layered = "SegmentationOverlapping.seg.nrrd";
    assert!(mask(layered, "right lung") == mask("Segmentation.seg.nrrd", "5"));
    // The difference between the sums of the two files.
    let sphere = mask(layered, "overlapping sphere");
    assert_eq!(
        sphere.iter().filter(|&&one| one == 1).count(),
        1507803 - 1488664
    );
}
