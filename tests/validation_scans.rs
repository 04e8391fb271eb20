//! Perturbations against the same changes made by hand, and comparisons of models.

use approx::assert_abs_diff_eq;
use spadec::validation::{Perturbation, compare, correlation};
use spadec::{Alignment, Cohort, ErrorKind, Model, Options, Points, Samples, Scan, Volume};

const TO_WORLD: [[f64; 4]; 3] = [
    [0.0, -2.0, 0.0, 30.0],
    [2.5, 0.0, 0.0, -7.0],
    [0.0, 0.0, 3.0, 9.0],
];
const VOLUME: [usize; 3] = [15, 14, 11];
const SLICE: [usize; 3] = [15, 14, 1];
const FACES: [[isize; 3]; 6] = [
    [1, 0, 0],
    [-1, 0, 0],
    [0, 1, 0],
    [0, -1, 0],
    [0, 0, 1],
    [0, 0, -1],
];

#[derive(Clone)]
struct Phantom {
    shape: [usize; 3],
    image: Vec<f64>,
    mask: Vec<u8>,
    to_world: [[f64; 4]; 3],
}

fn indices([width, height, depth]: [usize; 3]) -> impl Iterator<Item = [isize; 3]> {
    (0..width * height * depth)
        .map(move |at| [at % width, at / width % height, at / width / height].map(|i| i as isize))
}

impl Phantom {
    /// A lopsided ROI about `x = centre`, on slopes and a rough texture.
    fn new(shape: [usize; 3], seed: usize, centre: f64) -> Self {
        let wave = |k: usize| ((seed * 7 + k) as f64).powi(2).sin();
        let voxel = |(at, index): (usize, [isize; 3])| {
            let [x, y, z] = index.map(|i| i as f64);
            let (x, y, z) = (x - centre, y - 6.3, z - (shape[2] / 2) as f64);
            let value = 9.0 + wave(1) * x + wave(2) * y + 0.3 * wave(3) * x * x + wave(9 + at);
            (
                value,
                u8::from((x + 0.3 * y).powi(2) + y * y + 1.4 * z * z < 17.0 + 3.0 * wave(4)),
            )
        };
        let (image, mask) = indices(shape).enumerate().map(voxel).unzip();
        Self {
            shape,
            image,
            mask,
            to_world: TO_WORLD,
        }
    }

    fn scan(&self) -> Scan<'_> {
        let image = Volume::new(&self.image[..], self.shape).unwrap();
        Scan::new(
            image,
            Volume::new(&self.mask[..], self.shape).unwrap(),
            self.to_world,
        )
        .unwrap()
    }

    fn holds(&self, index: [isize; 3], step: [isize; 3]) -> bool {
        let [i, j, k] = [0, 1, 2].map(|a| (index[a] + step[a]) as usize);
        let [width, height, depth] = self.shape;
        i < width && j < height && k < depth && self.mask[i + width * (j + height * k)] == 1
    }

    fn with_mask(&self, rule: impl Fn([isize; 3]) -> bool) -> Self {
        Self {
            mask: indices(self.shape)
                .map(|index| rule(index).into())
                .collect(),
            ..self.clone()
        }
    }

    fn faces(&self) -> &'static [[isize; 3]] {
        &FACES[..if self.shape[2] == 1 { 4 } else { 6 }]
    }

    fn grown(&self) -> Self {
        self.with_mask(|at| {
            [[0; 3]]
                .iter()
                .chain(self.faces())
                .any(|&step| self.holds(at, step))
        })
    }

    fn shrunk(&self) -> Self {
        self.with_mask(|at| {
            [[0; 3]]
                .iter()
                .chain(self.faces())
                .all(|&step| self.holds(at, step))
        })
    }

    fn samples(&self, model: &Model) -> Samples {
        Samples::from_scan(&self.scan(), &model.view().grid().unwrap()).unwrap()
    }

    fn after(&self, perturbation: Perturbation, model: &Model, seed: u64) -> Samples {
        perturbation
            .apply(&model.view(), &self.scan(), seed)
            .unwrap()
            .samples
    }
}

fn model(shape: [usize; 3], spacing: f64, alignment: Alignment) -> Model {
    let (mut cohort, mut options) = (Cohort::new(), Options::default());
    (0..8).for_each(|seed| {
        cohort
            .add_scan(&Phantom::new(shape, seed, 7.0).scan())
            .unwrap()
    });
    options.basis_sizes = vec![10];
    (options.spacing, options.alignment, options.threads) = (Some(spacing), alignment, 1);
    spadec::fit(&cohort, &options).unwrap().model
}

fn same(a: &Samples, b: &Samples) -> bool {
    let close = |(a, b): (&f64, &f64)| (a - b).abs() < 1e-9;
    a.coordinates() == b.coordinates() && a.values().iter().zip(b.values()).all(close)
}

#[test]
fn masks_change_as_they_do_by_hand() {
    for (shape, alignment) in [
        (VOLUME, Alignment::Centroid),
        (VOLUME, Alignment::None),
        (SLICE, Alignment::Centroid),
    ] {
        let model = model(shape, 2.2, alignment);
        // In the middle, and against each end of the image.
        for centre in [7.0, 1.0, 13.0] {
            let mut phantom = Phantom::new(shape, 11, centre);
            phantom.image[centre as usize + 15 * (6 + 14 * (shape[2] / 2))] = f64::NAN;
            let grown = Perturbation::Grow
                .apply(&model.view(), &phantom.scan(), 1)
                .unwrap();
            assert!(same(&grown.samples, &phantom.grown().samples(&model)));
            assert_eq!(grown.clipped, centre != 7.0);
            let shrunk = phantom.after(Perturbation::Shrink, &model, 1);
            assert!(same(&shrunk, &phantom.shrunk().samples(&model)));

            let shift = |&step| {
                phantom
                    .with_mask(|at| phantom.holds(at, step))
                    .samples(&model)
            };
            let shifts: Vec<_> = phantom.faces().iter().map(shift).collect();
            let mut drawn = vec![false; shifts.len()];
            for seed in 0..50 {
                let shifted = phantom.after(Perturbation::Shift, &model, seed);
                drawn[shifts.iter().position(|it| same(it, &shifted)).unwrap()] = true;
            }
            assert!(!drawn.contains(&false));
        }
    }
}

#[test]
fn a_slice_of_a_volume_stays_a_slice() {
    let (model, phantom) = (
        model(SLICE, 2.2, Alignment::Centroid),
        Phantom::new(VOLUME, 3, 7.0),
    );
    let in_volume = phantom.with_mask(|at| at[2] == 5 && phantom.holds(at, [0; 3]));
    let plane = 5 * 210..6 * 210;
    let (image, mask) = (
        in_volume.image[plane.clone()].to_vec(),
        in_volume.mask[plane].to_vec(),
    );
    let alone = Phantom {
        shape: SLICE,
        image,
        mask,
        to_world: TO_WORLD,
    };
    assert!(same(
        &in_volume.after(Perturbation::Grow, &model, 1),
        &alone.grown().samples(&model)
    ));
    let error = Perturbation::Grow
        .apply(&model.view(), &phantom.scan(), 1)
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidData);
}

#[test]
fn a_roi_that_vanishes_is_an_error() {
    let (model, phantom) = (
        model(VOLUME, 2.2, Alignment::Centroid),
        Phantom::new(VOLUME, 3, 7.0),
    );
    let thin = phantom.with_mask(|at| at[2] / 2 == 2 && phantom.holds(at, [0; 3]));
    let error = Perturbation::Shrink
        .apply(&model.view(), &thin.scan(), 1)
        .unwrap_err();
    assert_eq!(
        (error.kind(), &*error.to_string()),
        (ErrorKind::InvalidData, "nothing is left of the ROI")
    );
}

#[test]
fn storage_order_and_labels_change_no_draw() {
    let (model, phantom) = (
        model(VOLUME, 2.2, Alignment::Centroid),
        Phantom::new(VOLUME, 3, 7.0),
    );
    let mut flipped = phantom.clone();
    flipped.image.chunks_mut(15).for_each(<[f64]>::reverse);
    flipped.mask.chunks_mut(15).for_each(<[u8]>::reverse);
    flipped.mask.iter_mut().for_each(|label| *label += 2);
    flipped.to_world[1] = [-2.5, 0.0, 0.0, -7.0 + 14.0 * 2.5];
    use Perturbation::*;
    for perturbation in [Grow, Shrink, Shift, Noise(0.5), Mirror, Rotate(40.0)] {
        let other = perturbation
            .apply(&model.view(), &flipped.scan().with_label(3.0), 7)
            .unwrap();
        assert!(
            same(&phantom.after(perturbation, &model, 7), &other.samples),
            "{perturbation:?}"
        );
    }
}

#[test]
fn mirrors_and_turns_move_the_scan_in_the_world() {
    for shape in [VOLUME, SLICE] {
        let (model, phantom) = (
            model(shape, 2.2, Alignment::Centroid),
            Phantom::new(shape, 3, 7.0),
        );
        let mut moved = phantom.clone();
        moved.to_world[0] = TO_WORLD[0].map(|x| -x);
        assert!(same(
            &phantom.after(Perturbation::Mirror, &model, 1),
            &moved.samples(&model)
        ));
        assert!(same(
            &phantom.after(Perturbation::Rotate(360.0), &model, 1),
            &phantom.samples(&model)
        ));
        moved.to_world[1] = TO_WORLD[1].map(|x| -x);
        let half_turn = phantom.after(Perturbation::Rotate(180.0), &model, 1);
        assert_eq!(same(&half_turn, &moved.samples(&model)), shape == SLICE);
    }
}

#[test]
fn points_turn_rigidly_by_the_angle() {
    let model = model(VOLUME, 2.2, Alignment::Centroid);
    // The centroid and a step along each axis, both ways; a point's value names it.
    let coordinates: Vec<f64> = [[0; 3]]
        .iter()
        .chain(&FACES)
        .flatten()
        .map(|&x| 5.0 + x as f64)
        .collect();
    let values = [0.0, 1.0, -1.0, 2.0, -2.0, 3.0, -3.0];
    let points = Points::new(3, &coordinates, &values).unwrap();
    let turned = Perturbation::Rotate(50.0)
        .apply(&model.view(), &points, 2)
        .unwrap()
        .samples;
    let [centre, x, y, z] = [0.0, 1.0, 2.0, 3.0].map(|name| {
        let at = turned
            .values()
            .iter()
            .position(|&value| value == name)
            .unwrap();
        [0, 1, 2].map(|a| turned.coordinates()[3 * at + a] - 5.0)
    });
    assert_abs_diff_eq!(centre[..], [0.0; 3], epsilon = 1e-12);
    assert_abs_diff_eq!(
        x[0] + y[1] + z[2],
        1.0 + 2.0 * 50f64.to_radians().cos(),
        epsilon = 1e-12
    );
    let normal =
        [0, 1, 2].map(|a| x[(a + 1) % 3] * y[(a + 2) % 3] - x[(a + 2) % 3] * y[(a + 1) % 3]);
    assert_abs_diff_eq!(normal[..], z, epsilon = 1e-12);
    for wrong in [
        Perturbation::Grow,
        Perturbation::Noise(-1.0),
        Perturbation::Rotate(f64::NAN),
    ] {
        assert_eq!(
            wrong.apply(&model.view(), &points, 1).unwrap_err().kind(),
            ErrorKind::InvalidArgument
        );
    }
}

#[test]
fn noise_has_the_size_that_was_asked_for() {
    let spread = |values: &[f64]| {
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        (values.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / values.len() as f64).sqrt()
    };
    // Voxels that lie on the lattice, so that resampling smooths nothing.
    let (model, mut phantom) = (
        model(VOLUME, 2.0, Alignment::None),
        Phantom::new(VOLUME, 3, 7.0),
    );
    phantom.to_world = [
        [2.0, 0.0, 0.0, 0.0],
        [0.0, 2.0, 0.0, 0.0],
        [0.0, 0.0, 2.0, 0.0],
    ];
    let clean = phantom.samples(&model);
    for patient in [spadec::Patient::Scan(&phantom.scan()), (&clean).into()] {
        let mut noise = Vec::new();
        for seed in 0..20 {
            let noisy = Perturbation::Noise(0.3)
                .apply(&model.view(), patient, seed)
                .unwrap();
            noise.extend(
                noisy
                    .samples
                    .values()
                    .iter()
                    .zip(clean.values())
                    .map(|(a, b)| a - b),
            );
        }
        assert_abs_diff_eq!(
            spread(&noise) / spread(clean.values()),
            0.3,
            epsilon = 0.015
        );
    }
}

#[test]
fn components_are_compared_on_common_sites() {
    let [fine, coarse] = [2.0, 3.1].map(|spacing| model(VOLUME, spacing, Alignment::Centroid));
    let (fine, coarse) = (fine.view(), coarse.view());
    let own = compare(&fine, &fine).unwrap();
    assert_eq!(own.sites, fine.site_count());
    let values = fine.components_at(&fine.sites()).unwrap();
    let column = |h| -> Vec<f64> {
        values
            .iter()
            .skip(h)
            .step_by(fine.components())
            .copied()
            .collect()
    };
    assert_eq!(own.correlations[0][1], correlation(&column(0), &column(1)));

    let (across, back) = (
        compare(&fine, &coarse).unwrap(),
        compare(&coarse, &fine).unwrap(),
    );
    assert!(across.sites <= coarse.site_count() && 10 * across.sites > 8 * coarse.site_count());
    assert_eq!(
        (across.sites, across.correlations[0][1]),
        (back.sites, back.correlations[1][0])
    );
    assert!(
        across.correlations[0][0].unwrap().abs() > 0.95,
        "{across:?}"
    );

    for other in [
        model(VOLUME, 2.0, Alignment::None),
        model(SLICE, 2.0, Alignment::Centroid),
    ] {
        assert_eq!(
            compare(&fine, &other.view()).unwrap_err().kind(),
            ErrorKind::InvalidData
        );
    }
}
