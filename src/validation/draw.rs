//! Draws from the distributions that simulations and perturbations need.

use crate::compute::random::{Random, mix};

pub(super) struct Draw {
    random: Random,
    spare: Option<f64>,
}

impl Draw {
    /// Every list of keys has its own stream.
    pub fn keyed(keys: &[u64]) -> Self {
        let seed = keys.iter().fold(0, |seed, key| mix(seed ^ key));
        Self {
            random: Random::new(seed),
            spare: None,
        }
    }

    pub fn uniform(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * (self.random.signed() + 1.0) / 2.0
    }

    pub fn below(&mut self, count: usize) -> usize {
        ((u128::from(self.random.bits()) * count as u128) >> 64) as usize
    }

    /// Marsaglia's polar method, which gives two at a time.
    pub fn normal(&mut self) -> f64 {
        if let Some(spare) = self.spare.take() {
            return spare;
        }
        loop {
            let (u, v) = (self.random.signed(), self.random.signed());
            let square = u * u + v * v;
            if square > 0.0 && square < 1.0 {
                let factor = libm::sqrt(-2.0 * libm::log(square) / square);
                self.spare = Some(v * factor);
                return u * factor;
            }
        }
    }
}
