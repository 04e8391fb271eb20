//! Simulated PET scans of tumours. They differ in shape and size, and share four patterns of uptake.

use std::array::from_fn;

use fastrand::Rng;

use crate::random::normal;

pub const SHAPE: [usize; 3] = [27, 27, 27];
const VOXEL_MM: f64 = 4.0;
const BACKGROUND: f64 = 0.8;
const NOISE: f64 = 0.5;

/// The patterns' names, and the range of their strengths in SUV. Each range is centred on zero: the
/// model has no mean image, so a pattern that all patients lean towards would mix with the others.
pub const PATTERNS: [(&str, f64, f64); 4] = [
    ("cold_core", -5.0, 5.0),
    ("left_right_gradient", -3.0, 3.0),
    ("head_foot_gradient", -2.0, 2.0),
    ("hot_spot", -3.0, 3.0),
];

type Vector = [f64; 3];

pub struct Phantom {
    pub image: Vec<f32>,
    pub mask: Vec<u8>,
    pub voxel_to_world: [[f64; 4]; 3],
    /// One for each of [`PATTERNS`].
    pub strengths: [f64; 4],
}

impl Phantom {
    pub fn new(seed: u64) -> Self {
        let random = &mut Rng::with_seed(seed);
        let outline = Outline::new(random);
        let strengths = PATTERNS.map(|(_, low, high)| {
            let strength = between(random, low, high);
            (strength * 100.0).round() / 100.0
        });
        let level = between(random, 8.0, 11.0);
        let corner: Vector = from_fn(|_| between(random, -150.0, 50.0).round());

        let (mut image, mut mask) = (Vec::new(), Vec::new());
        for position in positions() {
            let beyond = outline.distance_beyond(position);
            let uptake = level + dot(strengths, patterns_at(position));
            let spill = bell(beyond.max(0.0), 3.0);
            let noise = NOISE * normal(random);
            let value = BACKGROUND + spill * (uptake - BACKGROUND) + (0.4 + 0.6 * spill) * noise;
            image.push(value as f32);
            mask.push(u8::from(beyond <= 0.0));
        }
        let world_row = |a: usize| {
            let mut row = [0.0, 0.0, 0.0, corner[a]];
            row[a] = VOXEL_MM;
            row
        };
        Self {
            image,
            mask,
            voxel_to_world: from_fn(world_row),
            strengths,
        }
    }
}

/// Each voxel's place, in millimetres from the middle one.
fn positions() -> impl Iterator<Item = Vector> {
    (0..SHAPE.iter().product()).map(|voxel: usize| {
        let row = voxel / SHAPE[0];
        let index = [voxel % SHAPE[0], row % SHAPE[1], row / SHAPE[1]];
        from_fn(|a| (index[a] as f64 - (SHAPE[a] / 2) as f64) * VOXEL_MM)
    })
}

fn patterns_at(position: Vector) -> [f64; 4] {
    let [x, y, z] = position;
    [
        -bell(length(position), 11.0),
        x / 25.0,
        z / 25.0,
        bell(length([x - 12.0, y + 12.0, z]), 9.0),
    ]
}

/// A ball that is stretched, and has a few lobes and dents.
struct Outline {
    centre: Vector,
    radius: f64,
    stretch: (Vector, f64),
    lobes: [(Vector, f64); 6],
}

impl Outline {
    fn new(random: &mut Rng) -> Self {
        let mut outline = Self {
            centre: [0.0; 3],
            radius: between(random, 20.0, 30.0),
            stretch: (direction(random), between(random, -0.25, 0.35)),
            lobes: from_fn(|_| (direction(random), between(random, -0.12, 0.2))),
        };
        // With the centroid on the middle voxel, aligning blends no voxels, and the noise stays independent.
        for _ in 0..2 {
            let inside = positions().filter(|&position| outline.distance_beyond(position) <= 0.0);
            let inside: Vec<_> = inside.collect();
            let centroid =
                |a: usize| inside.iter().map(|it| it[a]).sum::<f64>() / inside.len() as f64;
            outline.centre = from_fn(|a| outline.centre[a] - centroid(a));
        }
        outline
    }

    /// Along the ray from the centre; negative inside.
    fn distance_beyond(&self, position: Vector) -> f64 {
        let position = from_fn(|a| position[a] - self.centre[a]);
        let distance = length(position);
        let cosine = |towards| dot(position, towards) / distance.max(f64::MIN_POSITIVE);
        let lobe =
            |&(towards, height): &(Vector, f64)| height * (6.0 * (cosine(towards) - 1.0)).exp();
        let (axis, stretch) = self.stretch;
        let swell = stretch * (cosine(axis).powi(2) - 1.0 / 3.0);
        distance - self.radius * (1.0 + swell + self.lobes.iter().map(lobe).sum::<f64>())
    }
}

fn bell(distance: f64, width: f64) -> f64 {
    (-0.5 * (distance / width).powi(2)).exp()
}

fn dot<const N: usize>(a: [f64; N], b: [f64; N]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn length(vector: Vector) -> f64 {
    dot(vector, vector).sqrt()
}

fn between(random: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * random.f64()
}

fn direction(random: &mut Rng) -> Vector {
    let vector = from_fn(|_| normal(random));
    vector.map(|x| x / length(vector))
}
