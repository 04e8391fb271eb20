use crate::support::*;
use spadec_io::{Voxels, encode_nifti, encode_nrrd, is_sheared};
use std::io::Read;

fn unzipped(file: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    flate2::read::GzDecoder::new(file)
        .read_to_end(&mut bytes)
        .unwrap();
    bytes
}

#[test]
fn each_form_alone_gives_the_geometry() {
    let aligned = [[2., 0., 0., 1.], [0., 3., 0., 2.], [0., 0., 4., 3.]];
    let data: Vec<f32> = (0..24).map(|n| n as f32 / 7.).collect();
    for base in [aligned, OBLIQUE] {
        for way in 0..24 {
            let mut rows = base;
            rows.rotate_left(way / 8);
            let rows = [0, 1, 2].map(|r| rows[r].map(|x| if way >> r & 1 == 1 { -x } else { x }));
            let file = unzipped(&encode_nifti([2, 3, 4], rows, &data).unwrap());
            for silenced_code in [252, 254] {
                let mut file = file.clone();
                file[silenced_code] = 0;
                let (image, warnings) = read(file).unwrap();
                assert_near(image.voxel_to_world, rows);
                assert_eq!(
                    (image.voxels, warnings),
                    (Voxels::F32(data.clone()), vec![])
                );
            }
        }
    }
}

#[test]
fn shear_goes_into_the_sform_alone() {
    let rows = [[1., 0., 0., 0.], [0., 1., 0.5, 0.], [0., 0., 2., 0.]];
    let file = encode_nifti([1, 2, 2], rows, &[1u8, 2, 3, 4]).unwrap();
    assert_eq!(unzipped(&file)[252..256], [0, 0, 1, 0]);
    assert_near(read(file).unwrap().0.voxel_to_world, rows);
}

#[test]
fn a_sheared_grid_is_exact_in_nrrd() {
    let rows = [
        [0.1, 0., 0., -1e-7],
        [0., 1., 1. / 3., 2.],
        [0., 0., -2., 3.],
    ];
    assert!(is_sheared([1, 2, 2], rows) && !is_sheared([9; 3], OBLIQUE));
    let data = vec![0.5f32, 2., -3., 4.];
    let (image, warnings) = read(encode_nrrd([1, 2, 2], rows, &data).unwrap()).unwrap();
    assert_eq!(
        (image.voxel_to_world, image.voxels, warnings),
        (rows, Voxels::F32(data), vec![])
    );
    assert_refused(encode_nrrd([2, 2, 2], rows, &[0u8]), &["do not fill"]);
}

#[test]
fn shear_that_moves_no_voxel_gets_a_qform() {
    for (shape, shear) in [([6, 5, 4], 0.01), ([6, 5, 1], 1.)] {
        let rows = [[2., 0., 0., 1.], [0., 3., shear, 2.], [0., 0., -4., 3.]];
        assert!(!is_sheared(shape, rows));
        let data = vec![0u8; shape.iter().product()];
        let mut file = unzipped(&encode_nifti(shape, rows, &data).unwrap());
        assert_eq!(read(&file).unwrap().1, [""; 0]);
        file[254] = 0;
        let by_qform = read(file).unwrap().0.voxel_to_world;
        let corner = shape.map(|length| length as f64 - 1.);
        let (found, wanted) = (world(&by_qform, corner), world(&rows, corner));
        assert!(
            (0..3).all(|i| (found[i] - wanted[i]).abs() < 0.04),
            "{found:?}"
        );
    }
}

#[test]
fn a_plane_is_2d_unless_that_would_lose_its_place() {
    for (rows, rank) in [(IDENTITY, 2), (OBLIQUE, 3)] {
        let file = encode_nifti([2, 1, 1], rows, &[7u8, 9]).unwrap();
        assert_eq!(unzipped(&file)[40], rank);
        assert_eq!(read(file).unwrap().0.voxels, Voxels::U8(vec![7, 9]));
    }
}

#[test]
fn the_bytes_carry_no_time_or_name() {
    assert_eq!(
        encode_nifti([1; 3], IDENTITY, &[0u8]).unwrap()[3..8],
        [0; 5]
    );
}

#[test]
fn what_cannot_be_written_is_refused() {
    assert_refused(encode_nifti([2, 2, 2], IDENTITY, &[0u8]), &["do not fill"]);
    assert_refused(
        encode_nifti([40000, 1, 1], IDENTITY, &[0u8; 40000]),
        &["32767"],
    );
}
