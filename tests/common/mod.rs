//! Seeded cohorts for the tests.

#![allow(dead_code)] // Each test program uses a part.

use spadec::{Cohort, Error, Features, Fit, Options, Points, Scan, Volume};

pub struct Random(pub u64);

impl Random {
    pub fn uniform(&mut self) -> f64 {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        let mixed = (self.0 ^ (self.0 >> 32)).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        ((mixed >> 11) as f64 + 0.5) / (1u64 << 53) as f64
    }

    pub fn normal(&mut self) -> f64 {
        (-2.0 * self.uniform().ln()).sqrt() * (std::f64::consts::TAU * self.uniform()).cos()
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for i in (1..items.len()).rev() {
            items.swap(i, (self.uniform() * (i + 1) as f64) as usize);
        }
    }
}

/// The cells of a box, in lexicographic order.
pub fn lattice(shape: &[usize]) -> Vec<Vec<f64>> {
    shape.iter().fold(vec![vec![]], |points, &len| {
        points
            .iter()
            .flat_map(|point| (0..len).map(move |i| [&point[..], &[i as f64]].concat()))
            .collect()
    })
}

pub fn scattered(dimension: usize, count: usize, seed: u64) -> Vec<Vec<f64>> {
    let mut random = Random(seed);
    (0..count)
        .map(|_| (0..dimension).map(|_| 10.0 * random.uniform()).collect())
        .collect()
}

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).powi(2))
        .sum::<f64>()
        .sqrt()
}

#[derive(Clone)]
pub struct Table {
    pub points: Vec<Vec<f64>>,
    pub values: Vec<f64>,
}

impl Table {
    pub fn with<R>(&self, work: impl FnOnce(&Points<'_>) -> Result<R, Error>) -> Result<R, Error> {
        work(&Points::new(
            self.points[0].len(),
            &self.points.concat(),
            &self.values,
        )?)
    }

    pub fn features(&self, fit: &Fit) -> Features {
        self.with(|points| fit.model.view().extract(points))
            .unwrap()
    }
}

/// Three bumps of random heights under unit noise, each patient seen on the `share` of the sites
/// that are nearest to a random one.
pub fn patients(sites: &[Vec<f64>], count: usize, share: f64, seed: u64) -> Vec<Table> {
    let mut random = Random(seed);
    let width = sites
        .iter()
        .map(|site| distance(site, &sites[0]))
        .fold(0.0, f64::max)
        / 3.0;
    let centres = [1, 4, 8].map(|tenths| &sites[sites.len() * tenths / 10 + 2]);
    let patient = |_| {
        let (level, heights) = (
            5.0 + random.normal(),
            [9.0, 6.0, 4.0].map(|spread| spread * random.normal()),
        );
        let (mut points, middle) = (
            sites.to_vec(),
            &sites[(random.uniform() * sites.len() as f64) as usize],
        );
        points.sort_by(|a, b| distance(a, middle).total_cmp(&distance(b, middle)));
        points.truncate((share * sites.len() as f64) as usize);
        let signal = |point: &[f64]| {
            (0..3)
                .map(|k| heights[k] * (-(distance(point, centres[k]) / width).powi(2)).exp())
                .sum::<f64>()
        };
        let values = points
            .iter()
            .map(|point| level + signal(point) + random.normal())
            .collect();
        Table { points, values }
    };
    (0..count).map(patient).collect()
}

pub fn cohort(tables: &[Table]) -> Result<Cohort, Error> {
    let mut cohort = Cohort::new();
    tables
        .iter()
        .try_for_each(|table| table.with(|points| cohort.add_points(points)))?;
    Ok(cohort)
}

pub fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

pub fn try_fit(tables: &[Table], change: impl FnOnce(&mut Options)) -> Result<Fit, Error> {
    spadec::fit(&cohort(tables)?, &options(change))
}

pub fn fit(tables: &[Table], change: impl FnOnce(&mut Options)) -> Fit {
    try_fit(tables, change).unwrap()
}

/// The largest difference between `factor` times the first thetas and the second, in standard
/// deviations of the second's components.
pub fn theta_gap(factor: f64, first: &[Features], second: &[Features], fit: &Fit) -> f64 {
    assert!(first.len() == second.len() && first[0].theta().len() == second[0].theta().len());
    assert!(!first[0].theta().is_empty());
    let gaps = first.iter().zip(second).flat_map(|(a, b)| {
        let pairs = a
            .theta()
            .iter()
            .zip(b.theta())
            .zip(fit.model.view().eigenvalues());
        pairs.map(|((a, b), lambda)| (factor * a - b).abs() / lambda.sqrt())
    });
    gaps.fold(0.0, f64::max)
}

/// The first index runs fastest.
#[derive(Clone)]
pub struct Image {
    pub shape: [usize; 3],
    pub values: Vec<f64>,
    pub mask: Vec<u8>,
    pub voxel_to_world: [[f64; 4]; 3],
}

pub const UPRIGHT: [[f64; 4]; 3] = [
    [1.5, 0.0, 0.0, -30.0],
    [0.0, 2.0, 0.0, 11.0],
    [0.0, 0.0, 3.0, 70.0],
];

impl Image {
    /// An off-centre ellipsoid with a gradient, a core and noise.
    pub fn tumour(shape: [usize; 3], voxel_to_world: [[f64; 4]; 3], seed: u64) -> Self {
        let mut random = Random(seed);
        let (size, slope, core) = (
            0.3 + 0.12 * random.uniform(),
            8.0 * random.normal(),
            6.0 * random.normal(),
        );
        let centre = [0; 3].map(|_| 0.47 + 0.06 * random.uniform());
        let mut image = Self {
            shape,
            values: Vec::new(),
            mask: Vec::new(),
            voxel_to_world,
        };
        for index in image.indices() {
            let at = [0, 1, 2].map(|a| (index[a] as f64 + 0.5) / shape[a] as f64);
            let radius = distance(&at, &centre) / size;
            image.mask.push(u8::from(radius < 1.0));
            image.values.push(
                20.0 + slope * (at[0] + at[1] * at[1] - 0.4 * at[2])
                    + core * (-3.0 * radius * radius).exp()
                    + 0.3 * random.normal(),
            );
        }
        image
    }

    pub fn indices(&self) -> Vec<[usize; 3]> {
        let [x, y, z] = self.shape;
        (0..x * y * z)
            .map(|at| [at % x, at / x % y, at / x / y])
            .collect()
    }

    pub fn at(&self, [i, j, k]: [usize; 3]) -> usize {
        i + self.shape[0] * (j + self.shape[1] * k)
    }

    pub fn world(&self, index: [f64; 3]) -> [f64; 3] {
        self.voxel_to_world
            .map(|row| row[3] + (0..3).map(|a| row[a] * index[a]).sum::<f64>())
    }

    pub fn scan(&self) -> Scan<'_> {
        let (image, mask) = (
            Volume::new(&self.values[..], self.shape),
            Volume::new(&self.mask[..], self.shape),
        );
        Scan::new(image.unwrap(), mask.unwrap(), self.voxel_to_world).unwrap()
    }
}

pub fn tumours(shape: [usize; 3], count: u64) -> Vec<Image> {
    (0..count)
        .map(|seed| Image::tumour(shape, UPRIGHT, seed))
        .collect()
}

pub fn fit_images(images: &[Image], change: impl FnOnce(&mut Options)) -> Result<Fit, Error> {
    let mut cohort = Cohort::new();
    images
        .iter()
        .try_for_each(|image| cohort.add_scan(&image.scan()))?;
    spadec::fit(&cohort, &options(change))
}

/// The model with one word replaced and the checksum made good.
pub fn forged(model: &[u8], word: usize, value: u64) -> Vec<u8> {
    let mut bytes = model[..model.len() - 8].to_vec();
    bytes[8 * word..][..8].copy_from_slice(&value.to_le_bytes());
    bytes.extend(twox_hash::XxHash64::oneshot(0, &bytes).to_le_bytes());
    bytes
}
