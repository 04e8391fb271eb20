//! The count, the hash and the bound of a patient's intensities, for voxels and points alike.

use crate::compute::random::mix;
use crate::error::{Cause, Error, require};
use crate::geometry::Point;

/// What a patient's samples were made from.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Origin {
    pub voxels: usize,
    pub left_out: usize,
    /// The sum of [`hash_sample`] over the voxels or points, so their order does not matter.
    pub hash: u64,
}

#[inline]
pub(crate) fn hash_sample(point: Point, value: f64) -> u64 {
    // Adding 0 turns -0 into 0. What a row of voxels shares comes first.
    [point[2], point[1], point[0], value]
        .into_iter()
        .fold(0, |hash, x| mix(hash ^ (x + 0.0).to_bits()))
}

pub(crate) fn check_intensity(value: f64) -> Result<(), Error> {
    require(
        value.abs() <= 1e100,
        Cause::Data("an intensity is beyond 1e100 in size"),
    )
}
