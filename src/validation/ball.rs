//! Points that fill the lesion frame's window evenly.

use crate::compute::matrix::collect;
use crate::error::Result;
use crate::geometry::inner;
use alloc::vec::Vec;

/// The lattice points of the unit ball, one after another: about 2,000 of them.
pub(super) fn points(dimension: usize) -> Result<Vec<f64>> {
    let across: usize = if dimension == 2 { 50 } else { 16 };
    let tick = |cell: usize, axis: usize| {
        (2 * (cell / across.pow(axis as u32) % across) + 1) as f64 / across as f64 - 1.0
    };
    let cube = (0..across.pow(dimension as u32)).map(|cell| {
        [0, 1, 2].map(|axis| {
            if axis < dimension {
                tick(cell, axis)
            } else {
                0.0
            }
        })
    });
    collect(
        cube.filter(|&u| inner(u, u) < 1.0)
            .flat_map(|u| u.into_iter().take(dimension)),
    )
}
