//! Lesions that are functions of position, so that they can be scanned on any grid.

use crate::common::*;
use spadec::{Cohort, Features, Fit, Frame, ModelView, Options, Role, Window};

pub const WINDOWS: [Window; 2] = [Window::Around, Window::Roi];

/// A lopsided ellipsoid about 0 with a core, on a sloping background, with a texture.
pub struct Phantom {
    axes: [f64; 3],
    slope: [f64; 3],
    core: f64,
    phase: f64,
}

impl Phantom {
    pub fn new(seed: u64) -> Self {
        let mut random = Random(seed);
        Self {
            axes: [0; 3].map(|_| 0.7 + 0.3 * random.uniform()),
            slope: [0; 3].map(|_| random.normal()),
            core: 5.0 + 2.0 * random.normal(),
            phase: 6.0 * random.uniform(),
        }
    }

    /// On a cube, or a square, of `side` voxels that reaches 2 from the centre, with the lesion
    /// `size` millimetres in radius.
    pub fn scan(&self, dimension: usize, side: usize, size: f64) -> Image {
        let (step, shape) = (
            4.0 / side as f64,
            [side, side, if dimension == 2 { 1 } else { side }],
        );
        let voxel_to_world =
            [0, 1, 2].map(|row| [0, 1, 2, 3].map(|col| if row == col { size * step } else { 0.0 }));
        let mut image = Image {
            shape,
            values: Vec::new(),
            mask: Vec::new(),
            voxel_to_world,
        };
        for index in image.indices() {
            let p = [0, 1, 2].map(|a| (index[a] as f64 + 0.5 - shape[a] as f64 / 2.0) * step);
            let square: f64 = (0..3).map(|a| (p[a] / self.axes[a]).powi(2)).sum();
            let trend: f64 = (0..3).map(|a| self.slope[a] * p[a]).sum();
            let texture = (9.0 * p[0] + self.phase).sin() * (8.0 * (p[1] + p[2] * p[0])).cos();
            image
                .mask
                .push(u8::from(square < 1.0 + 0.3 * p[0] * p[1] * p[1]));
            image
                .values
                .push(20.0 + trend + self.core * (-1.5 * square).exp() + texture);
        }
        image
    }
}

pub fn phantoms(dimension: usize, count: u64) -> Vec<Image> {
    let side = if dimension == 2 { 40 } else { 18 };
    (0..count)
        .map(|seed| {
            Phantom::new(seed).scan(dimension, side + seed as usize % 5, 10.0 + seed as f64)
        })
        .collect()
}

pub fn lesion_options(window: Window) -> Options {
    options(|options| (options.frame, options.window) = (Frame::Lesion, window))
}

pub fn fit_with(images: &[Image], options: &Options) -> Fit {
    let mut cohort = Cohort::for_options(options);
    images
        .iter()
        .for_each(|image| cohort.add_scan(&image.scan()).unwrap());
    spadec::fit(&cohort, options).unwrap()
}

pub fn fitted(dimension: usize, window: Window) -> Fit {
    fit_with(&phantoms(dimension, 12), &lesion_options(window))
}

/// The features in the order of their columns.
pub fn row(model: ModelView<'_>, features: &Features) -> Vec<f64> {
    let columns = model
        .columns()
        .filter(|column| column.role() == Role::Feature);
    columns
        .map(|column| column.cell(features).number().unwrap())
        .collect()
}

pub fn row_of(fit: &Fit, image: &Image) -> Vec<f64> {
    row(
        fit.model.view(),
        &fit.model.view().extract(&image.scan()).unwrap(),
    )
}

/// The part of an image from `low` up to `high`.
pub fn cropped(image: &Image, low: [usize; 3], high: [usize; 3]) -> Image {
    let mut part = Image {
        shape: [0, 1, 2].map(|a| high[a] - low[a]),
        ..image.clone()
    };
    let places: Vec<usize> = part
        .indices()
        .iter()
        .map(|index| image.at([0, 1, 2].map(|a| index[a] + low[a])))
        .collect();
    part.values = places.iter().map(|&at| image.values[at]).collect();
    part.mask = places.iter().map(|&at| image.mask[at]).collect();
    part
}
