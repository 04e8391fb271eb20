//! A cut through the middle of the window, as a square of pixels.

/// Pixels along a side.
pub const SIDE: usize = 64;

#[derive(Clone, Copy)]
pub struct Plane {
    pub name: &'static str,
    right: [f64; 3],
    down: [f64; 3],
}

/// As radiologists view them. The first is also that of a 2-D image.
pub const PLANES: [Plane; 3] = [
    Plane {
        name: "Axial",
        right: [1.0, 0.0, 0.0],
        down: [0.0, 1.0, 0.0],
    },
    Plane {
        name: "Coronal",
        right: [1.0, 0.0, 0.0],
        down: [0.0, 0.0, -1.0],
    },
    Plane {
        name: "Sagittal",
        right: [0.0, 1.0, 0.0],
        down: [0.0, 0.0, -1.0],
    },
];

impl Plane {
    /// Each pixel's place in the window, row by row from the top, for a square that reaches `extent`.
    pub fn points(self, extent: f64) -> impl Iterator<Item = [f64; 3]> {
        let tick = move |pixel: usize| extent * ((2 * pixel + 1) as f64 / SIDE as f64 - 1.0);
        (0..SIDE * SIDE).map(move |at| {
            [0, 1, 2].map(|a| tick(at % SIDE) * self.right[a] + tick(at / SIDE) * self.down[a])
        })
    }

    /// The coordinates of the pixels that lie within `radius`, and whether each pixel does.
    pub fn disc(self, dimension: usize, extent: f64, radius: f64) -> (Vec<f64>, Vec<bool>) {
        let is_inside = |u: &[f64; 3]| u.iter().map(|x| x * x).sum::<f64>() < radius * radius;
        let inside = self.points(extent).filter(is_inside);
        (
            inside.flat_map(|u| u.into_iter().take(dimension)).collect(),
            self.points(extent).map(|u| is_inside(&u)).collect(),
        )
    }
}

/// A square with `values` in the pixels that are inside, and NaN in the others.
pub fn filled(inside: &[bool], mut values: impl Iterator<Item = f64>) -> Vec<f64> {
    let value = |&inside: &bool| inside.then(|| values.next()).flatten().unwrap_or(f64::NAN);
    inside.iter().map(value).collect()
}

/// The range of the finite values without the last hundredth at each end, which would dull the rest.
pub fn usual_range(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let mut values: Vec<_> = values.into_iter().filter(|it| it.is_finite()).collect();
    values.sort_unstable_by(f64::total_cmp);
    match values.len() {
        0 => [0.0; 2],
        len => [values[len / 100], values[len - 1 - len / 100]],
    }
}
