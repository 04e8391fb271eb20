//! The resampler against sums over every voxel, straight from the definition.

use super::*;
use crate::compute::random::Random;
use crate::image::{Alignment, Roi, Scan, Volume};
use alloc::{vec, vec::Vec};
use approx::assert_abs_diff_eq;

const UPRIGHT: [[f64; 4]; 3] = [
    [1.0, 0.0, 0.0, 0.3],
    [0.0, 1.1, 0.0, -2.0],
    [0.0, 0.0, 2.0, 0.7],
];
const OBLIQUE: [[f64; 4]; 3] = [
    [0.9, -0.4, 0.3, 0.3],
    [0.42, 1.0, -0.5, -2.0],
    [0.0, 0.3, 1.9, 0.7],
];

/// Noise in a lopsided shell between two radii, as shares of the box, with one voxel missing.
fn with_shell(shape: [usize; 3], radii: [f64; 2], to_world: [[f64; 4]; 3], check: impl Fn(&Roi)) {
    let mut random = Random::new(7);
    let inside = |index: [usize; 3]| {
        let offset = from_fn(|a| (2 * index[a] + 1) as f64 / shape[a] as f64 - 1.0);
        u8::from(
            length(plus(offset, 0.1, [1.0, 0.0, 0.0])) >= radii[0] && length(offset) < radii[1],
        )
    };
    let mask: Vec<u8> = indices(shape).map(inside).collect();
    let mut image: Vec<f64> = mask.iter().map(|_| 50.0 + random.signed()).collect();
    image[mask.iter().position(|&mark| mark == 1).unwrap() + 1] = f64::NAN;
    let volumes = (
        Volume::new(&image[..], shape),
        Volume::new(&mask[..], shape),
    );
    let scan = Scan::new(volumes.0.unwrap(), volumes.1.unwrap(), to_world).unwrap();
    check(&Roi::find(&scan).unwrap());
}

fn indices([width, height, depth]: [usize; 3]) -> impl Iterator<Item = [usize; 3]> {
    (0..width * height * depth)
        .map(move |at| [at % width, at / width % height, at / width / height])
}

/// Each site's cell, mean and variance, and the share of the voxels that no site weighs.
fn by_definition(grid: &Grid, roi: &Roi) -> (Vec<([i32; 3], f64, f64)>, f64) {
    let resampler = Resampler::new(grid, &roi.shape, roi).unwrap();
    let mut voxels = Vec::new();
    roi.each_voxel(|index, value| voxels.push((index, value)));
    let (mut sites, mut weighed) = (Vec::new(), vec![false; voxels.len()]);
    let [first, last] = resampler.cells;
    let spare = |a: usize| i32::from(a < grid.dimension());
    for offset in indices(from_fn(|a| {
        (last[a] - first[a] + 1 + 2 * spare(a)) as usize
    })) {
        let cell = from_fn(|a| first[a] - spare(a) + offset[a] as i32);
        let centre = resampler.centre(cell);
        let tent =
            |a: usize, i: f64| (1.0 - (i - centre[a]).abs() / resampler.half_widths[a]).max(0.0);
        let whole = |a: usize| (-60..130).map(|i| tent(a, f64::from(i))).sum::<f64>();
        let weights: Vec<f64> = (voxels.iter())
            .map(|(index, _)| (0..3).map(|a| tent(a, index[a] as f64)).product())
            .collect();
        let weight: f64 = weights.iter().sum();
        if weight > 0.0 && weight >= 0.499 * (0..3).map(whole).product::<f64>() {
            let average = |of: &dyn Fn(f64) -> f64| {
                let terms = weights
                    .iter()
                    .zip(&voxels)
                    .map(|(w, voxel)| w * of(voxel.1));
                terms.sum::<f64>() / weight
            };
            let mean = average(&|value| value);
            sites.push((
                cell,
                mean,
                average(&|value| (value - mean) * (value - mean)),
            ));
            (weighed.iter_mut().zip(&weights)).for_each(|(seen, &weight)| *seen |= weight > 1e-12);
        }
    }
    sites.sort_by_key(|site| site.0);
    let lost = weighed.iter().filter(|&&seen| !seen).count();
    (sites, lost as f64 / voxels.len() as f64)
}

#[test]
fn means_and_variances_match_the_definition() {
    let shapes = [[11, 12, 7], [5, 4, 70], [15, 13, 1]];
    for (shape, to_world) in shapes
        .into_iter()
        .flat_map(|it| [(it, UPRIGHT), (it, OBLIQUE)])
    {
        for spacing in [0.9, 1.3, 2.2, 3.1] {
            with_shell(shape, [0.2, 1.05], to_world, |roi| {
                let dimension = if shape[2] == 1 { 2 } else { 3 };
                let grid = Grid::new(dimension, spacing, Alignment::Centroid).unwrap();
                let (mut plain, mut full) = (Vec::new(), Vec::new());
                let mut keep = |cell, mean| plain.push((cell, mean));
                grid.resample(&roi.shape, roi, &mut keep).unwrap();
                let mut keep = |cell, mean, variance| full.push((cell, mean, variance));
                (grid.resample_with_variance(&roi.shape, roi, &mut keep)).unwrap();
                let expected = by_definition(&grid, roi).0;
                assert!(!expected.is_empty());
                assert_eq!([plain.len(), full.len()], [expected.len(); 2]);
                for ((plain, full), expected) in plain.into_iter().zip(full).zip(expected) {
                    assert_eq!((plain, full.0), ((full.0, full.1), expected.0));
                    assert_abs_diff_eq!(full.1, expected.1, epsilon = 1e-11);
                    assert_abs_diff_eq!(full.2, expected.2, epsilon = 1e-11);
                }
            });
        }
    }
}

#[test]
fn the_lost_share_counts_the_voxels_that_no_site_weighs() {
    for to_world in [UPRIGHT, OBLIQUE] {
        // A ball, a thin shell, and a shell so large that it is sampled.
        for (shape, inner, spacing, range, error) in [
            ([14, 13, 8], 0.0, 1.7, 0.0..0.01, 0.0),
            ([18, 17, 10], 0.8, 3.0, 0.05..0.99, 0.0),
            ([30, 28, 18], 0.85, 3.6, 0.05..0.99, 0.05),
        ] {
            with_shell(shape, [inner, 1.0], to_world, |roi| {
                let grid = Grid::new(3, spacing, Alignment::Centroid).unwrap();
                let expected = by_definition(&grid, roi).1;
                assert!(
                    range.contains(&expected),
                    "{expected} for {shape:?} {inner}"
                );
                let share = grid.lost_share(&roi.shape, roi, 1024).unwrap();
                assert_abs_diff_eq!(share, expected, epsilon = error);
            });
        }
    }
}

/// The mean square about the mean is the same wherever a ball of noise falls on the lattice, once
/// the variance within the tents is added back.
#[test]
fn the_variance_within_tents_makes_up_for_the_lattices_phase() {
    let spreads = [0.0, 0.5].map(|phase| {
        let to_world = from_fn(|r| from_fn(|c| if c == 3 { phase } else { f64::from(r == c) }));
        let spread = core::cell::Cell::new([0.0; 2]);
        with_shell([16; 3], [0.0, 1.0], to_world, |roi| {
            let grid = Grid::new(3, 1.0, Alignment::None).unwrap();
            let (mut sites, mut between, mut within) = (0.0, 0.0, 0.0);
            let mut add = |_, mean: f64, variance| {
                sites += 1.0;
                between += (mean - 50.0) * (mean - 50.0);
                within += variance;
            };
            (grid.resample_with_variance(&roi.shape, roi, &mut add)).unwrap();
            spread.set([between / sites, (between + within) / sites]);
        });
        spread.get()
    });
    assert!(spreads[0][0] > 5.0 * spreads[1][0]);
    assert_abs_diff_eq!(spreads[1][1] / spreads[0][1], 1.0, epsilon = 0.03);
}
