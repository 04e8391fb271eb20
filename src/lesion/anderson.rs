//! Anderson's extrapolation of a fixed-point iteration on priors.

use super::basis::{ORDERS, ranks};
use super::block::Block;
use super::prior::{LEAST_NOISE, Prior};
use crate::compute::cholesky;
use crate::compute::matrix::with_room;
use crate::compute::vector::{add_scaled, dot};
use crate::error::Result;
use alloc::vec::Vec;
use core::array::from_fn;
use core::ops::Range;

/// The earlier steps that are kept.
const MEMORY: usize = 12;
/// The most that extrapolation adds to the logarithm of a block.
const LONGEST: f64 = 2.0;
const BLOCKS: usize = 16 * ORDERS;
const MEAN: Range<usize> = BLOCKS..BLOCKS + 4;

/// The logarithms of the blocks, the mean, and the logarithm of the noise. Any such numbers are a prior.
pub(super) type Coordinates = [f64; BLOCKS + 5];

pub(super) fn coordinates(prior: &Prior) -> Coordinates {
    let logs = prior.precision.map(|block| block.map(libm::log).rows);
    let mut all = [libm::log(prior.noise); BLOCKS + 5];
    all[..BLOCKS].copy_from_slice(logs.as_flattened().as_flattened());
    all[MEAN].copy_from_slice(&prior.mean);
    all
}

pub(super) fn prior_at(all: &Coordinates) -> Prior {
    Prior {
        precision: from_fn(|order| {
            Block::from_fn(ranks(order), |i, j| all[16 * order + 4 * i + j]).map(libm::exp)
        }),
        mean: from_fn(|rank| all[BLOCKS + rank]),
        noise: libm::exp(all[BLOCKS + 4]).max(LEAST_NOISE),
    }
}

/// `to - from`, with the mean's change as a share of its size, if that is over 1.
pub(super) fn change(from: &Coordinates, to: &Coordinates) -> Coordinates {
    let size = to[MEAN].iter().fold(1.0, |most, x| x.abs().max(most));
    from_fn(|i| (to[i] - from[i]) / if MEAN.contains(&i) { size } else { 1.0 })
}

struct Step {
    end: Coordinates,
    change: Coordinates,
}

pub(super) struct Anderson {
    last: Option<Step>,
    /// Between each step and the one before it, oldest first.
    differences: Vec<Step>,
}

impl Anderson {
    pub fn new() -> Result<Self> {
        Ok(Self {
            last: None,
            differences: with_room(MEMORY)?,
        })
    }

    pub fn forget(&mut self) {
        self.differences.clear();
    }

    /// Notes a step, and returns the mixture of the steps' ends whose mixed change is least.
    pub fn extrapolate(&mut self, from: &Coordinates, to: &Coordinates) -> Option<Coordinates> {
        let less = |a: &Coordinates, b: &Coordinates| from_fn(|i| a[i] - b[i]);
        let change = change(from, to);
        let last = self.last.replace(Step { end: *to, change })?;
        if self.differences.len() == MEMORY {
            self.differences.remove(0);
        }
        self.differences.push(Step {
            end: less(to, &last.end),
            change: less(&change, &last.change),
        });
        let count = self.differences.len();
        let (mut gram, mut mixture) = ([0.0; MEMORY * MEMORY], [0.0; MEMORY]);
        for (j, step) in self.differences.iter().enumerate() {
            for (i, other) in self.differences.iter().enumerate() {
                gram[j * count + i] =
                    dot(&step.change, &other.change) * if i == j { 1.0 + 1e-8 } else { 1.0 };
            }
            mixture[j] = dot(&step.change, &change);
        }
        cholesky::factor(&mut gram[..count * count], count)?;
        cholesky::solve(&gram[..count * count], count, &mut mixture[..count]);
        let mut extra = [0.0; BLOCKS + 5];
        for (step, share) in self.differences.iter().zip(mixture) {
            add_scaled(&mut extra, -share, &step.end);
        }
        let longest = extra[..BLOCKS]
            .iter()
            .fold(LONGEST, |most, x| most.max(x.abs()));
        Some(from_fn(|i| to[i] + extra[i] * (LONGEST / longest)))
    }
}
