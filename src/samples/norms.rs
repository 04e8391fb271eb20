//! What is usual in a cohort, by robust statistics, so that an odd patient can be named.

use crate::compute::matrix::collect;
use crate::error::Error;
use crate::image::Vitals;

/// A measure that is compared on the log scale. A patient is odd if it lies further from the median
/// than [`SPREADS`] robust standard deviations, and `least` times; or in any case `most` times.
struct Measure {
    of: fn(&Vitals, bool) -> f64,
    least: f64,
    most: f64,
}

/// Intensity, volume and voxel size.
const MEASURES: [Measure; 3] = [
    Measure {
        of: |vitals, _| vitals.magnitude(),
        least: 4.0,
        most: 20.0,
    },
    Measure {
        of: Vitals::size,
        least: 5.0,
        most: 1000.0,
    },
    Measure {
        of: Vitals::voxel_width,
        least: 1.7,
        most: 5.0,
    },
];
const SPREADS: f64 = 4.0;
/// A normal distribution's standard deviation over its median absolute deviation.
const PER_DEVIATION: f64 = 1.4826;
/// Logs are rounded to this, so that a model holds no patient's own figure.
const STEP: f64 = 1.0 / 32.0;

/// The usual intensity scale, ROI size and voxel size of a cohort. A model keeps those of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Norms {
    /// For each measure the median's log, and how far from it is still usual; 0 if unknown.
    pub(crate) numbers: [[f64; 2]; 3],
    /// Whether every ROI lies in one slice, so that sizes are areas.
    pub(crate) flat: bool,
}

impl Norms {
    /// The order of the patients does not matter.
    pub fn of<'a>(patients: impl Iterator<Item = &'a Vitals> + Clone) -> Result<Self, Error> {
        let flat = patients.clone().all(|vitals| vitals.thickness > 0.0);
        let mut norms = Self {
            flat,
            ..Self::default()
        };
        for (measure, norm) in MEASURES.iter().zip(&mut norms.numbers) {
            let logs = patients.clone().map(|it| libm::log((measure.of)(it, flat)));
            let mut logs = collect(logs.filter(|log| log.is_finite()))?;
            if logs.is_empty() {
                continue;
            }
            let centre = median(&mut logs);
            logs.iter_mut().for_each(|log| *log = (*log - centre).abs());
            let spread = SPREADS * PER_DEVIATION * median(&mut logs);
            // Few patients say little about what is usual.
            let reach = spread.max(libm::log(measure.least)) * (1.0 + 3.0 / logs.len() as f64);
            *norm = [centre, reach.min(libm::log(measure.most))]
                .map(|it| libm::round(it / STEP) * STEP);
        }
        Ok(norms)
    }

    /// For each measure in which the patient is odd, its ratio to the median.
    pub(crate) fn oddities(&self, vitals: &Vitals) -> [Option<f64>; 3] {
        core::array::from_fn(|at| {
            let [centre, reach] = self.numbers[at];
            let apart = libm::log((MEASURES[at].of)(vitals, self.flat)) - centre;
            (reach > 0.0 && apart.is_finite() && apart.abs() > reach).then(|| libm::exp(apart))
        })
    }
}

fn median(values: &mut [f64]) -> f64 {
    values.sort_unstable_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}
