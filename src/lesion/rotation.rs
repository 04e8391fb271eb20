//! Turns an oblique grid upright, and the moments that were summed on it back again.

use super::polynomials::SIDE;
use crate::geometry::Point;

/// A rotation in the plane of two axes.
#[derive(Clone, Copy)]
pub(super) struct Rotation {
    axes: [usize; 2],
    cos: f64,
    sin: f64,
}

/// Rotates the steps until x depends on the first index alone, and z not on the second. Returns the
/// rotations in the order in which they were made; a grid along the axes needs none.
pub(super) fn make_upright(steps: &mut [Point; 3]) -> [Option<Rotation>; 3] {
    [(1, 2), (1, 0), (2, 0)].map(|(kept, cleared)| {
        let (along, across) = (steps[kept][kept], steps[kept][cleared]);
        let rotation = (across.abs() > f64::EPSILON * along.abs()).then(|| {
            let length = libm::hypot(along, across);
            let (cos, sin) = (along / length, across / length);
            for step in steps.iter_mut() {
                let (p, q) = (step[kept], step[cleared]);
                (step[kept], step[cleared]) = (cos * p + sin * q, cos * q - sin * p);
            }
            Rotation {
                axes: [kept, cleared],
                cos,
                sin,
            }
        });
        steps[kept][cleared] = 0.0;
        rotation
    })
}

impl Rotation {
    /// Takes a cube of moments up to `degree` back to the coordinates before the rotation.
    pub fn undo(&self, cube: &mut [f64], dimension: usize, degree: usize) {
        let [p, q] = self.axes;
        let [along_p, along_q, along_rest] = [p, q, 3 - p - q].map(|axis| SIDE.pow(axis as u32));
        // Row i: the old p^i q^(n - i) as a polynomial in the new p and q, by the power of p.
        let mut expansions = [[0.0; SIDE]; SIDE];
        expansions[0][0] = 1.0;
        let times = |row: &[f64; SIDE], of_p: f64, of_q: f64| {
            core::array::from_fn(|i| of_q * row[i] + if i > 0 { of_p * row[i - 1] } else { 0.0 })
        };
        for n in 1..=degree {
            expansions[n] = times(&expansions[n - 1], self.cos, -self.sin);
            for row in &mut expansions[..n] {
                *row = times(row, self.sin, self.cos);
            }
            for rest in 0..=(dimension - 2) * (degree - n) {
                let key = |i: usize| i * along_p + (n - i) * along_q + rest * along_rest;
                let mut turned = [0.0; SIDE];
                (0..=n).for_each(|i| turned[i] = cube[key(i)]);
                for (i, row) in expansions[..=n].iter().enumerate() {
                    cube[key(i)] = row[..=n].iter().zip(&turned).map(|(a, b)| a * b).sum();
                }
            }
        }
    }
}
