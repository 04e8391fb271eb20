//! One cohort of the study: simulated, fitted, and scored against its truth.

use anyhow::Result;
use spadec::validation::{Design, Simulation};
use spadec::{Basis, Cohort, Fitter, Options};

/// Unseen patients on which each model is also scored.
const NEW_PATIENTS: usize = 10;

pub const MEASURES: [&str; 9] = [
    "basis_size",
    "components",
    "noise_variance",
    "signal_spread",
    "signal_error",
    "image_coverage",
    "theta_coverage",
    "new_signal_error",
    "new_theta_coverage",
];
pub const BASIS_SIZE: usize = 0;
pub const COMPONENTS: usize = 1;

#[derive(Clone, Copy, Debug)]
pub struct Trial {
    pub design: Design,
    pub seed: u32,
    /// Whether the solver converged at every basis size.
    pub converged: bool,
    /// Whether a larger basis might have won: the chosen size is the largest that was tried.
    pub at_limit: bool,
    /// In the order of [`MEASURES`]; NaN where one is undefined.
    pub measures: [f64; MEASURES.len()],
}

/// The basis on the whole square, which serves every cohort that covers it.
pub fn shared_basis(design: &Design, options: &Options) -> Result<Basis> {
    let pixels = design.pixels()?;
    let size = options
        .max_basis_size
        .unwrap_or(usize::MAX)
        .min(pixels.len() / 2 - 1);
    Ok(Fitter::new(options).basis(2, &pixels, size)?)
}

impl Trial {
    pub fn run(design: Design, seed: u32, options: &Options, basis: &Basis) -> Result<Self> {
        let simulation = Simulation::new(design, seed.into())?;
        let patients = (0..design.patients + NEW_PATIENTS).map(|index| simulation.patient(index));
        let patients = patients.collect::<Result<Vec<_>, _>>()?;
        let (seen, unseen) = patients.split_at(design.patients);
        let (mut cohort, side) = (Cohort::new(), 1 << design.resolution);
        let mut covered = vec![false; side * side];
        for patient in seen {
            cohort.add_points(&patient.points()?)?;
            for pixel in patient.coordinates.as_chunks::<2>().0 {
                let [column, row] = pixel.map(|x| (x * side as f64) as usize);
                covered[column * side + row] = true;
            }
        }
        let fitter = Fitter::new(options);
        let fitter = if covered.contains(&false) {
            fitter
        } else {
            fitter.with_basis(basis)
        };
        let fit = fitter.fit(&cohort)?;

        let model = fit.model.view();
        let features = unseen
            .iter()
            .map(|patient| model.extract(&patient.points()?));
        let features = features.collect::<Result<Vec<_>, _>>()?;
        let own = simulation.recovery(&model, seen.iter().zip(&fit.features))?;
        let new = simulation.recovery(&model, unseen.iter().zip(&features))?;
        Ok(Self {
            design,
            seed,
            converged: fit.path.iter().all(|candidate| candidate.converged),
            at_limit: fit.path.last() == Some(&fit.chosen),
            measures: [
                fit.chosen.basis_size as f64,
                fit.chosen.components as f64,
                fit.chosen.noise_variance,
                own.signal_spread,
                own.signal_error,
                own.image_coverage.unwrap_or(f64::NAN),
                own.theta_coverage.unwrap_or(f64::NAN),
                new.signal_error,
                new.theta_coverage.unwrap_or(f64::NAN),
            ],
        })
    }
}
