//! Draws for simulated data.

use std::f64::consts::TAU;

/// A standard normal number, by Box and Muller's transform.
pub fn normal(random: &mut fastrand::Rng) -> f64 {
    let radius = (-2.0 * (1.0 - random.f64()).ln()).sqrt();
    radius * (TAU * random.f64()).cos()
}
