//! Tells an image that was blanked outside its mask, or has padding near it.

use super::reader::Index;
use super::window::Placed;
use crate::geometry::{apply, inner, inverse};
use crate::image::is_usual_padding;
use core::array::from_fn;

/// Probes along a diameter, in 2-D and 3-D. About 180 of them fall in the ball.
const PROBES_ACROSS: [usize; 2] = [15, 7];
/// Fewer probes outside the mask than this say nothing.
const FEWEST_PROBES: usize = 12;
/// Not all, since the image may have been blanked with a slightly different mask.
const BLANK_SHARE: f64 = 0.9;

/// Whether nearly all of the window outside the mask is missing or has one intensity, and the
/// padding that it holds.
pub(super) fn surroundings(placed: &Placed<'_>) -> (bool, Option<f64>) {
    // Boyer and Moore's vote finds the value that has a majority, if one has.
    let (mut leader, mut lead, mut padding) = (0.0, 0, None);
    each_probe(placed, |value| {
        padding = padding.or(is_usual_padding(value).then_some(value));
        if lead == 0 {
            leader = value;
        }
        lead += if value == leader { 1 } else { -1 };
    });
    let (mut probes, mut alike) = (0, 0);
    if lead > 0 {
        each_probe(placed, |value| {
            probes += 1;
            alike += usize::from(value == leader);
        });
    }
    (
        probes >= FEWEST_PROBES && alike as f64 >= BLANK_SHARE * probes as f64,
        padding,
    )
}

/// Visits the voxels outside the mask at a coarse lattice of points. Missing ones are infinite.
fn each_probe(placed: &Placed<'_>, mut visit: impl FnMut(f64)) {
    let (across, to_index) = (PROBES_ACROSS[placed.dimension - 2], inverse(placed.steps));
    let ticks = || (0..across).map(|tick| (2 * tick + 1) as f64 / across as f64 - 1.0);
    for z in ticks().filter(|&z| placed.dimension == 3 || z == 0.0) {
        for u in ticks().flat_map(|y| ticks().map(move |x| [x, y, z])) {
            if inner(u, u) >= 1.0 {
                continue;
            }
            let (offset, bounds) = (apply(&to_index, u), &placed.bounds);
            let from_start =
                [0, 1, 2].map(|a| placed.centre[a] + offset[a] + 0.5 - bounds[a].start as f64);
            if (0..3).all(|a| (0.0..bounds[a].len() as f64).contains(&from_start[a])) {
                let index: Index = from_fn(|a| bounds[a].start + from_start[a] as isize);
                if !placed.reader.is_masked(index) {
                    let value = placed.reader.intensity(index);
                    visit(if value.is_finite() {
                        value
                    } else {
                        f64::INFINITY
                    });
                }
            }
        }
    }
}
