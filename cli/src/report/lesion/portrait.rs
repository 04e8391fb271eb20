//! One patient's image in the first plane through their window.

use spadec::{Features, ModelView, Window};
use spadec_io::Case;

use super::patterns::known_radius;
use super::plane::{PLANES, filled};

type Vector = [f64; 3];

/// A square of pixels. Each shows its nearest voxel, or is NaN if it has none.
pub struct Portrait {
    pub values: Vec<f64>,
    pub mask: Vec<bool>,
}

impl Portrait {
    pub fn of(model: &ModelView, window: Window, features: &Features, case: &Case) -> Option<Self> {
        let (image, [origin, right, down]) =
            (&case.image, index_map(model, window, features, case)?);
        let pixel = |[x, y, _]: Vector| {
            let index = [0, 1, 2].map(|a| (origin[a] + x * right[a] + y * down[a]).round());
            (0..3)
                .all(|a| (0.0..image.shape[a] as f64).contains(&index[a]))
                .then_some(())?;
            let [i, j, k] = index.map(|it| it as usize);
            let at = i + image.shape[0] * (j + image.shape[1] * k);
            let value = image.slope * image.voxels.get(at)? + image.intercept;
            Some((
                if value.is_finite() { value } else { f64::NAN },
                case.mask[at] != 0,
            ))
        };
        let (values, mask) = PLANES[0]
            .points(1.0)
            .map(|u| pixel(u).unwrap_or((f64::NAN, false)))
            .unzip();
        Some(Self { values, mask })
    }

    /// Blanks the pixels that took no part in the features.
    pub fn seen(&self, window: Window) -> Vec<f64> {
        let inside = PLANES[0].disc(2, 1.0, 1.0).1;
        let is_seen = |at: usize| inside[at] && (window != Window::Roi || self.mask[at]);
        (0..inside.len())
            .map(|at| {
                if is_seen(at) {
                    self.values[at]
                } else {
                    f64::NAN
                }
            })
            .collect()
    }
}

/// The fitted image: where the portrait has voxels that took part, or without one where they usually are.
pub fn fitted(
    model: &ModelView,
    window: Window,
    features: &Features,
    portrait: Option<&Portrait>,
) -> Result<Vec<f64>, spadec::Error> {
    let radius = portrait.map_or(known_radius(window), |_| 1.0);
    let (coordinates, inside) = PLANES[0].disc(model.dimension(), 1.0, radius);
    let mut values = filled(
        &inside,
        model.predict(features, &coordinates)?.values.into_iter(),
    );
    for (value, seen) in values
        .iter_mut()
        .zip(portrait.into_iter().flat_map(|it| it.seen(window)))
    {
        *value = if seen.is_nan() { seen } else { *value };
    }
    Ok(values)
}

/// The index at the window's centre, and what a unit of its x and of its y add to that.
fn index_map(
    model: &ModelView,
    window: Window,
    features: &Features,
    case: &Case,
) -> Option<[Vector; 3]> {
    if model.dimension() == 2 {
        return in_slice(model, case);
    }
    let (place, to_world) = (features.place()?, case.image.voxel_to_world);
    let [a, b, c] = [0, 1, 2].map(|axis| to_world.map(|row| row[axis]));
    let solve = |p: Vector| {
        [volume(p, b, c), volume(a, p, c), volume(a, b, p)].map(|it| it / volume(a, b, c))
    };
    let (centre, reach) = (
        [0, 1, 2].map(|row| place.centre[row] - to_world[row][3]),
        window.reach() * place.radius,
    );
    Some([centre, [reach, 0.0, 0.0], [0.0, reach, 0.0]].map(solve))
}

/// The model chooses the axes of a slice, so the map is read off three voxels that it has placed.
fn in_slice(model: &ModelView, case: &Case) -> Option<[Vector; 3]> {
    let voxels = model.locate(&case.scan().ok()?).ok()?;
    let (places, last) = (
        voxels.coordinates.as_chunks::<2>().0,
        voxels.indices.len().checked_sub(1)?,
    );
    let from_first = |voxel: usize| [0, 1].map(|a| places[voxel][a] - places[0][a]);
    let area = |p: [f64; 2], q: [f64; 2]| p[0] * q[1] - p[1] * q[0];
    let spanned = |voxel: &usize| area(from_first(last), from_first(*voxel)).abs();
    let third = (0..=last)
        .max_by(|a, b| spanned(a).total_cmp(&spanned(b)))
        .filter(|it| spanned(it) > 1e-12)?;
    let (p, q) = (from_first(last), from_first(third));
    let step =
        |voxel: usize, a: usize| voxels.indices[voxel][a] as f64 - voxels.indices[0][a] as f64;
    let moved = |u: [f64; 2]| {
        [0, 1, 2].map(|a| (area(u, q) * step(last, a) + area(p, u) * step(third, a)) / area(p, q))
    };
    let to_centre = moved(places[0].map(|it| -it));
    Some([
        [0, 1, 2].map(|a| voxels.indices[0][a] as f64 + to_centre[a]),
        moved([1.0, 0.0]),
        moved([0.0, 1.0]),
    ])
}

fn volume(a: Vector, b: Vector, c: Vector) -> f64 {
    (0..3)
        .map(|i| a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]))
        .sum()
}
