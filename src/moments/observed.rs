//! A patient on the domain.

use crate::compute::matrix::collect;
use crate::compute::vector::mean;
use crate::error::Result;
use alloc::vec::Vec;
use core::cmp::Ordering;

pub(crate) struct Observed {
    /// The site of each value, ascending.
    pub rows: Vec<u32>,
    /// The values less their mean.
    pub centred: Vec<f64>,
    /// The lesions of one person share this number.
    pub person: usize,
}

impl Observed {
    pub fn new(rows: &[u32], values: &[f64]) -> Result<Self> {
        let mut pairs = collect(rows.iter().copied().zip(values.iter().copied()))?;
        pairs.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let mut centred = collect(pairs.iter().map(|pair| pair.1))?;
        let mean = mean(&centred);
        centred.iter_mut().for_each(|value| *value -= mean);
        Ok(Self {
            rows: collect(pairs.iter().map(|pair| pair.0))?,
            centred,
            person: 0,
        })
    }

    /// Smallest ROI first. Sorting by content keeps the cohort's order out of every result.
    pub fn order(&self, other: &Self) -> Ordering {
        let by_values = || {
            self.centred
                .partial_cmp(&other.centred)
                .unwrap_or(Ordering::Equal)
        };
        (self.rows.len(), &self.rows)
            .cmp(&(other.rows.len(), &other.rows))
            .then_with(by_values)
    }

    pub fn varies(&self) -> bool {
        self.centred.iter().any(|&value| value != 0.0)
    }

    pub fn has_repeats(&self) -> bool {
        self.rows.windows(2).any(|pair| pair[0] == pair[1])
    }
}
