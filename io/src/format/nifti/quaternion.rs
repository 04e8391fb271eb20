//! The rotation of a NIfTI qform: a unit quaternion (a, b, c, d) with a >= 0 left out.

use crate::grid::{Vector, dot, scaled};

/// The columns of the rotation, unless the three numbers belong to no unit quaternion.
pub fn to_axes(bcd: Vector) -> Option<[Vector; 3]> {
    let length_squared = dot(bcd, bcd);
    let (a, [b, c, d]) = match 1.0 - length_squared {
        rest if rest >= 1e-7 => (rest.sqrt(), bcd),
        // A half turn, up to rounding.
        rest if rest > -1e-2 => (0.0, scaled(bcd, length_squared.sqrt().recip())),
        _ => return None,
    };
    let diagonal = |x: f64| 2.0 * (a * a + x * x) - 1.0;
    Some([
        [diagonal(b), 2.0 * (b * c + a * d), 2.0 * (b * d - a * c)],
        [2.0 * (b * c - a * d), diagonal(c), 2.0 * (c * d + a * b)],
        [2.0 * (b * d + a * c), 2.0 * (c * d - a * b), diagonal(d)],
    ])
}

/// The inverse of `to_axes`, for orthonormal right-handed columns.
pub fn from_axes([x, y, z]: [Vector; 3]) -> Vector {
    // Four times the products of each two of (a, b, c, d). Any row is a multiple of the
    // quaternion, and the one with the largest diagonal entry is the most accurate.
    let (ab, ac, ad) = (y[2] - z[1], z[0] - x[2], x[1] - y[0]);
    let (bc, bd, cd) = (x[1] + y[0], z[0] + x[2], y[2] + z[1]);
    let products = [
        [1.0 + x[0] + y[1] + z[2], ab, ac, ad],
        [ab, 1.0 + x[0] - y[1] - z[2], bc, bd],
        [ac, bc, 1.0 - x[0] + y[1] - z[2], cd],
        [ad, bd, cd, 1.0 - x[0] - y[1] + z[2]],
    ];
    let larger = |best: usize, i: usize| {
        if products[i][i] > products[best][best] {
            i
        } else {
            best
        }
    };
    let best = (1..4).fold(0, larger);
    let [a, b, c, d] = products[best];
    let sign = if a < 0.0 { -1.0 } else { 1.0 };
    scaled([b, c, d], sign / (2.0 * products[best][best].sqrt()))
}
