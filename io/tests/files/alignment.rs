use crate::nrrd::nrrd;
use crate::support::*;
use spadec_io::{Case, Error, MaskChoice};
use std::array::from_fn;

const SHAPE: [usize; 3] = [6, 7, 8];

/// A lopsided region, in the image's indices.
fn inside([i, j, k]: [f64; 3]) -> bool {
    (0.5..4.5).contains(&i)
        && (1.5..4.5).contains(&j)
        && (2.5..6.5).contains(&k)
        && (i > 1.5 || j + k > 6.5)
}

fn wanted() -> Vec<u8> {
    indices(SHAPE)
        .map(|index| inside(index.map(|i| i as f64)).into())
        .collect()
}

/// The region drawn on a grid whose indices `to_image` maps to the image's.
fn drawn_on(shape: [usize; 3], to_image: Rows) -> Vec<u8> {
    let at = |index: [usize; 3]| world(&to_image, index.map(|i| i as f64));
    let values: Vec<f64> = indices(shape)
        .map(|index| inside(at(index)).into())
        .collect();
    let rows = OBLIQUE.map(|row| {
        from_fn(|c| {
            (0..3).map(|r| row[r] * to_image[r][c]).sum::<f64>() + if c == 3 { row[3] } else { 0. }
        })
    });
    placed(shape, rows, &values)
}

fn meet(image: &[u8], mask: &[u8], resample: bool) -> Result<Case, Error> {
    pair(
        image,
        mask,
        &MaskChoice {
            resample,
            ..Default::default()
        },
    )
}

/// All 48 ways to store a box of `lengths` voxels, `step` image voxels apart, from `start`.
fn storage_orders(
    start: [f64; 3],
    lengths: [usize; 3],
    step: f64,
) -> impl Iterator<Item = Vec<u8>> {
    (0..48).map(move |way| {
        let order = [
            [0, 1, 2],
            [0, 2, 1],
            [1, 0, 2],
            [1, 2, 0],
            [2, 0, 1],
            [2, 1, 0],
        ][way / 8];
        let mut to_image = [[0.; 4]; 3];
        for (axis, target) in order.into_iter().enumerate() {
            let flipped = way >> axis & 1 == 1;
            to_image[target][axis] = if flipped { -step } else { step };
            to_image[target][3] =
                start[target] + f64::from(flipped) * step * (lengths[target] - 1) as f64;
        }
        drawn_on(order.map(|target| lengths[target]), to_image)
    })
}

#[test]
fn storage_order_cropping_and_padding_change_nothing() {
    for (start, lengths) in [
        ([0.; 3], SHAPE),
        ([1., 2., 3.], [4, 3, 4]),
        ([-2., -1., 2.], [9, 11, 5]),
    ] {
        for mask in storage_orders(start, lengths, 1.) {
            let case = meet(&blank(SHAPE, OBLIQUE), &mask, false).unwrap();
            assert_eq!((case.mask, case.warnings), (wanted(), vec![]));
        }
    }
}

fn row_of(size: f64, origin: f64) -> Rows {
    [[size, 0., 0., origin], IDENTITY[1], IDENTITY[2]]
}

#[test]
fn rounding_in_either_header_changes_nothing() {
    let (exact, rounded) = (row_of(0.9765625, -249.51171875), row_of(0.977, -249.51));
    let mut values = vec![0.; 512];
    values[500..502].fill(1.);
    let cropped = placed([2, 1, 1], row_of(0.9765625, 238.76953125), &[1.; 2]);
    for (image, mask) in [
        (exact, placed([512, 1, 1], rounded, &values)),
        (rounded, cropped),
    ] {
        let case = meet(&blank([512, 1, 1], image), &mask, false).unwrap();
        assert!(
            case.mask
                .iter()
                .map(|&one| f64::from(one))
                .eq(values.clone())
        );
        assert!(case.warnings.is_empty());
    }
}

#[test]
fn another_grid_is_refused_with_its_offset() {
    let image = blank([512, 1, 1], row_of(2., 0.));
    for (length, rows, offset) in [
        (4, row_of(2., 0.3), "0.3 mm"),
        (4, row_of(2., 41.), "1 mm"),
        (5, row_of(1., 0.), "1 mm"),
        (501, row_of(1.9981, 0.), "0.95 mm"),
    ] {
        let mask = placed([length, 1, 1], rows, &vec![1.; length]);
        assert_refused(
            meet(&image, &mask, false),
            &["another grid", offset, "`resample_mask`"],
        );
    }
    let coarser = placed([2, 1, 1], row_of(4., 0.), &[1.; 2]);
    assert_refused(
        meet(&image, &coarser, false),
        &["another grid", "4 x 1 x 1 mm", "2 x 1 x 1 mm"],
    );
}

#[test]
fn resampling_takes_the_nearest_voxel() {
    let turned = [
        [0.24, -0.18, 0., 1.],
        [0.18, 0.24, 0., -1.],
        [0., 0., 0.7, 1.1],
    ];
    let finer = drawn_on(
        [20, 20, 11],
        [[0.3, 0., 0., 0.1], [0., 0.3, 0., 0.], [0., 0., 0.7, 0.]],
    );
    for mask in [finer, drawn_on([28, 24, 9], turned)] {
        let case = meet(&blank(SHAPE, OBLIQUE), &mask, true).unwrap();
        assert_eq!(case.mask, wanted());
        assert_says(&case.warnings[0], &["resampled"]);
    }
}

#[test]
fn a_coarser_mask_fills_the_voxels_between_its_centres() {
    let mask = placed([3, 1, 1], row_of(3., 1.), &[0., 1., 0.]);
    let case = meet(&blank([8, 1, 1], IDENTITY), &mask, true).unwrap();
    assert_eq!(case.mask, [0, 0, 0, 1, 1, 1, 0, 0]);
}

#[test]
fn ties_in_resampling_do_not_depend_on_storage_order() {
    let image = blank(SHAPE, OBLIQUE);
    let masks = storage_orders([0.5; 3], [5, 6, 7], 1.);
    let masks: Vec<_> = masks
        .map(|mask| meet(&image, &mask, true).unwrap().mask)
        .collect();
    assert!(masks.iter().all(|mask| *mask == masks[0]));
}

#[test]
fn a_region_is_never_cut_silently() {
    let (image, mask) = (
        blank([4, 1, 1], IDENTITY),
        placed([3, 1, 1], row_of(1., 2.), &[1.; 3]),
    );
    assert_refused(
        meet(&image, &mask, false),
        &["1 of its region's 3 voxels", "`resample_mask`"],
    );
    let case = meet(&image, &mask, true).unwrap();
    assert_eq!(case.mask, [0, 0, 1, 1]);
    assert_says(
        &case.warnings[0],
        &["1 of its region's 3 voxels", "left out"],
    );
}

#[test]
fn a_mask_elsewhere_is_refused_with_both_extents() {
    let (image, mask) = (
        blank([4, 1, 1], IDENTITY),
        placed([2, 1, 1], row_of(1., 90.), &[1.; 2]),
    );
    for resample in [false, true] {
        assert_refused(
            meet(&image, &mask, resample),
            &["x 89.5 to 91.5", "x -0.5 to 3.5", "mm"],
        );
    }
}

#[test]
fn a_mask_of_one_slice_finds_its_slice_whatever_its_thickness() {
    let image = blank([2, 1, 3], [IDENTITY[0], IDENTITY[1], [0., 0., 5., 0.]]);
    let mask = placed(
        [2, 1, 1],
        [IDENTITY[0], IDENTITY[1], [0., 0., 1., 10.]],
        &[0., 1.],
    );
    assert_eq!(meet(&image, &mask, false).unwrap().mask, [0, 0, 0, 0, 0, 1]);
}

#[test]
fn a_mask_with_no_position_must_match_voxel_for_voxel() {
    let mask = |more| {
        nrrd(
            &format!("type: uchar\ndimension: 2\nencoding: raw\n{more}"),
            &[0, 1, 1, 0],
        )
    };
    let image = blank([4, 1, 1], OBLIQUE);
    let case = meet(&image, &mask("sizes: 4 1\nspacings: 1.5 3"), false).unwrap();
    assert_eq!(case.mask, [0, 1, 1, 0]);
    assert_says(&case.warnings[0], &["order they are stored"]);
    for other in ["sizes: 1 4", "sizes: 4 1\nspacings: 2 3"] {
        assert_refused(meet(&image, &mask(other), true), &["voxel for voxel"]);
    }
}

#[test]
fn a_coarsely_rounded_voxel_size_is_harmless_over_few_voxels() {
    let mask = placed([14, 1, 1], row_of(2.04, 0.), &[1.; 14]);
    let case = meet(&blank([14, 1, 1], row_of(2.036, 0.)), &mask, false).unwrap();
    assert_eq!(case.mask, [1; 14]);
}

#[test]
fn a_mask_that_lost_its_geometry_is_recognised() {
    let mask = placed([2, 1, 1], IDENTITY, &[1.; 2]);
    assert_refused(
        meet(&blank([2, 1, 1], OBLIQUE), &mask, false),
        &["saved without"],
    );
}
