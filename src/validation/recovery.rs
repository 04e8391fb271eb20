//! A model against the truth of a simulation.

use super::simulation::{SimulatedPatient, Simulation};
use crate::compute::vector::{add_scaled, dot, mean};
use crate::error::{Cause, Error, require};
use crate::features::Features;
use crate::model::ModelView;
use alloc::{vec, vec::Vec};

/// Standard errors on each side of a 95% interval.
const INTERVAL: f64 = 1.959_963_984_540_054;

/// How well a model finds the truth in some simulated patients.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Recovery {
    /// The root-mean-square difference of the signal from its own mean in each ROI.
    pub signal_spread: f64,
    /// The root-mean-square difference between the predicted image and the signal, in the ROIs.
    pub signal_error: f64,
    /// The share of ROI pixels whose signal is within 1.96 standard errors of the prediction.
    /// `None` if the model has no components.
    pub image_coverage: Option<f64>,
    /// The same for the thetas. A true theta is the inner product, over the domain, of a component
    /// with the patient's signal less its mean in the ROI.
    pub theta_coverage: Option<f64>,
}

impl Simulation {
    /// Scores patients of this simulation, each with the features that `model` gave them.
    pub fn recovery<'a>(
        &self,
        model: &ModelView<'_>,
        patients: impl IntoIterator<Item = (&'a SimulatedPatient, &'a Features)>,
    ) -> Result<Recovery, Error> {
        require(
            model.dimension() == 2,
            Cause::Dimension {
                found: 2,
                expected: model.dimension(),
            },
        )?;
        let overlaps = self.overlaps(model)?;
        let (mut pixels, mut thetas, mut spread, mut error) = (0usize, 0usize, 0.0, 0.0);
        let (mut pixels_covered, mut thetas_covered) = (0, 0);
        for (patient, features) in patients {
            let whole = !patient.signal.is_empty() && patient.weights.len() == self.centres().len();
            require(
                whole,
                Cause::Argument("the patient is not of this simulation"),
            )?;
            let (prediction, level) = (
                model.predict(features, &patient.coordinates)?,
                mean(&patient.signal),
            );
            let predicted = prediction.values.iter().zip(&prediction.variances);
            for (signal, (value, variance)) in patient.signal.iter().zip(predicted) {
                let miss = (value - signal) * (value - signal);
                spread += (signal - level) * (signal - level);
                error += miss;
                pixels_covered += usize::from(miss <= INTERVAL * INTERVAL * variance);
            }
            let weights = [&patient.weights[..], &[-level]].concat();
            let estimates = features.theta().iter().zip(features.standard_errors());
            for (overlap, (theta, error)) in overlaps.iter().zip(estimates) {
                let miss = theta - dot(overlap, &weights);
                thetas_covered += usize::from(miss.abs() <= INTERVAL * error);
            }
            (pixels, thetas) = (pixels + patient.signal.len(), thetas + overlaps.len());
        }
        require(
            pixels > 0,
            Cause::Argument("there are no patients to score"),
        )?;
        let share = |part: usize, whole: usize| (thetas > 0).then(|| part as f64 / whole as f64);
        Ok(Recovery {
            signal_spread: libm::sqrt(spread / pixels as f64),
            signal_error: libm::sqrt(error / pixels as f64),
            image_coverage: share(pixels_covered, pixels),
            theta_coverage: share(thetas_covered, thetas),
        })
    }

    /// For each component, its inner product with each pattern and then with the constant 1.
    fn overlaps(&self, model: &ModelView<'_>) -> Result<Vec<Vec<f64>>, Error> {
        let (functions, count) = (&model.contents.components, self.centres().len());
        let mut overlaps = vec![vec![0.0; count + 1]; model.components()];
        let (mut values, mut found) = (vec![0.0; model.components()], 0);
        for (pixel, &[x, y]) in self.pixels.as_chunks().0.iter().enumerate() {
            let Some(site) = functions.find([x, y, 0.0], found) else {
                continue;
            };
            functions.at_site(site, &mut values);
            for (overlap, &value) in overlaps.iter_mut().zip(&values) {
                add_scaled(overlap, value, self.patterns.col(pixel));
                overlap[count] += value;
            }
            found += 1;
        }
        let on_pixels = found == model.site_count();
        require(
            on_pixels,
            Cause::Argument("the model's sites are not this simulation's pixels"),
        )?;
        Ok(overlaps)
    }
}
