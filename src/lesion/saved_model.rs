//! The lesion frame's section of a saved model, as docs/model-format.md lays it out.

use super::basis::{Basis, ORDERS, ranks};
use super::block::Block;
use super::patterns::{MOST_THETAS, Patterns};
use super::prior::Prior;
use super::window::Window;
use crate::basis::Numbers;
use crate::error::Result;
use crate::model::container::{LESION, Words, Writer, all_finite, count};
use core::array::from_fn;

/// The entries on and below the diagonals of the prior's blocks.
pub(super) const BLOCK_ENTRIES: usize = first_entry(ORDERS);
const INTEGERS: usize = 4;

const fn first_entry(order: usize) -> usize {
    match order {
        0 => 0,
        _ => first_entry(order - 1) + ranks(order - 1) * (ranks(order - 1) + 1) / 2,
    }
}

/// A model of the lesion frame, where it lies.
#[derive(Clone, Copy)]
pub(crate) struct Saved<'a> {
    pub dimension: usize,
    pub window: Window,
    pub patients: usize,
    pub noise: f64,
    /// Bounds on the root-mean-square intensity of the cohort's ROIs.
    pub magnitudes: [f64; 2],
    /// Of the thetas.
    pub variances: Words<'a>,
    pub(super) mean: Words<'a>,
    blocks: Words<'a>,
    pub(super) centre: Words<'a>,
    directions: Words<'a>,
    reals: Words<'a>,
}

/// What a fit puts in the section.
pub(super) struct Parts<'a> {
    pub dimension: usize,
    pub window: Window,
    pub patients: usize,
    pub magnitudes: [f64; 2],
    pub prior: &'a Prior,
    pub patterns: &'a Patterns,
}

impl Parts<'_> {
    pub fn write(&self, file: &mut Writer) -> Result<()> {
        let (prior, patterns, mut blocks) = (self.prior, self.patterns, [0.0; BLOCK_ENTRIES]);
        let entries = prior
            .precision
            .iter()
            .flat_map(|block| (0..block.size).flat_map(|row| &block.rows[row][..=row]));
        blocks
            .iter_mut()
            .zip(entries)
            .for_each(|(slot, entry)| *slot = *entry);
        file.section(
            LESION,
            &[
                self.dimension,
                self.window.code(),
                self.patients,
                patterns.variances.len(),
            ],
            &[
                &[prior.noise],
                &self.magnitudes,
                &prior.mean,
                &blocks,
                &patterns.variances,
                &patterns.centre,
                patterns.directions.data(),
            ],
        )
    }
}

impl<'a> Saved<'a> {
    /// Finds the parts without reading them.
    pub fn layout(section: Words<'a>) -> Option<Self> {
        let (integers, reals) = section.split_first_chunk::<INTEGERS>()?;
        let [dimension, window, patients, thetas] = integers.map(count);
        if !(2..=3).contains(&dimension) || thetas > MOST_THETAS {
            return None;
        }
        let (size, mut rest) = (Basis::new(dimension).size(), reals);
        let mut take = |len: usize| rest.split_off(..len);
        let scalars = take(3)?;
        let saved = Self {
            dimension,
            window: Window::from_code(window)?,
            patients,
            noise: scalars.at(0),
            magnitudes: [scalars.at(1), scalars.at(2)],
            mean: take(ranks(0))?,
            blocks: take(BLOCK_ENTRIES)?,
            variances: take(thetas)?,
            centre: take(size)?,
            directions: take(size * thetas)?,
            reals,
        };
        rest.is_empty().then_some(saved)
    }

    pub fn is_sound(&self) -> bool {
        let is_definite = |block: &Block| {
            block.eigen().0[..block.size]
                .iter()
                .all(|&value| value > 0.0)
        };
        all_finite(self.reals)
            && self.noise > 0.0
            && self.patients > self.variances.len()
            && (0..self.variances.len()).all(|theta| self.variances.at(theta) >= 0.0)
            && (0..self.directions.len()).all(|at| self.directions.at(at).abs() < 1.001)
            && self.prior().precision.iter().all(is_definite)
    }

    pub(super) fn basis(&self) -> Basis {
        Basis::new(self.dimension)
    }

    /// `K`
    pub fn basis_size(&self) -> usize {
        self.centre.len()
    }

    pub(super) fn prior(&self) -> Prior {
        let block = |order: usize| {
            let entries = &self.blocks[first_entry(order)..];
            Block::from_fn(ranks(order), |i, j| {
                entries.at(i.max(j) * (i.max(j) + 1) / 2 + i.min(j))
            })
        };
        Prior {
            mean: from_fn(|rank| self.mean.at(rank)),
            precision: from_fn(block),
            noise: self.noise,
        }
    }

    /// The inner product of each theta's direction with `values`.
    pub(super) fn scores(&self, values: &[f64]) -> impl Iterator<Item = f64> {
        let directions = self.directions.chunks_exact(values.len());
        directions.map(|direction| {
            values
                .iter()
                .enumerate()
                .map(|(k, value)| direction.at(k) * value)
                .sum()
        })
    }
}
