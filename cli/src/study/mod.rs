//! The commands that find out how far features can be trusted.

mod compare;
mod experiment;
mod simulate;
mod stability;

use anyhow::{Result, ensure};
use spadec::validation::Design;

/// Two patients always correlate perfectly.
const LEAST_PATIENTS: usize = 3;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Measure how well each feature survives small changes to the mask and the image
    Stability(Box<stability::Args>),
    /// Correlate the components and the features of two models
    Compare(compare::Args),
    /// Write a cohort of the paper's simulation as a point table, with its truth
    Simulate(simulate::Args),
    /// Run the paper's simulation study, and draw its figure
    Study(experiment::Args),
}

impl Command {
    pub fn run(&self) -> Result<()> {
        match self {
            Self::Stability(args) => stability::run(args),
            Self::Compare(args) => compare::run(args),
            Self::Simulate(args) => simulate::run(args),
            Self::Study(args) => experiment::run(args),
        }
    }
}

fn check_pixels(design: &Design, most: u64) -> Result<()> {
    ensure!(
        (design.patients as u64) << (2 * design.resolution) <= most,
        "patients times pixels is past the limit of {most}; lower --resolution or --patients"
    );
    Ok(())
}

/// The median of the values that are not NaN, or NaN if there is none.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().filter(|value| !value.is_nan()).collect();
    values.sort_unstable_by(f64::total_cmp);
    match values.len() {
        0 => f64::NAN,
        count => values[(count - 1) / 2].midpoint(values[count / 2]),
    }
}
