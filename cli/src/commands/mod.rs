//! The commands, each with its arguments.

mod check;
mod demo;
mod extract;
pub mod fit;
mod inspect;
mod predict;
mod scan;

use anyhow::Result;

const AFTER_HELP: &str = "\
Start with: spadec demo -o out

Results go to standard output or files; progress and warnings to standard error. The exit code is 0 if every \
patient worked, 1 if not, and 2 for a mistake in the arguments.

spadec is research software and no medical device.";

/// Imaging biomarkers by spatial process decomposition
#[derive(clap::Parser)]
#[command(name = "spadec", version, after_help = AFTER_HELP, max_term_width = 110)]
pub enum Command {
    /// Simulate a 3-D cohort, fit it, and say what to try next
    Demo(demo::Args),
    /// Pair the masks and images of a DICOM export, and write a cohort table
    Scan(scan::Args),
    /// Read a table and all its files, and list every problem without fitting
    Check(check::Args),
    /// Fit a model to a cohort, and write it with the cohort's features
    Fit(Box<fit::Args>),
    /// Give the features of new patients, as CSV
    Extract(extract::Args),
    /// Write each patient's noise-free image and its standard error
    Predict(predict::Args),
    /// Describe a model, and write its components as images
    Inspect(inspect::Args),
    #[command(flatten)]
    Trust(crate::study::Command),
}

impl Command {
    pub fn run(&self) -> Result<()> {
        match self {
            Self::Demo(args) => demo::run(args),
            Self::Scan(args) => scan::run(args),
            Self::Check(args) => check::run(args),
            Self::Fit(args) => fit::run(args),
            Self::Extract(args) => extract::run(args),
            Self::Predict(args) => predict::run(args),
            Self::Inspect(args) => inspect::run(args),
            Self::Trust(command) => command.run(),
        }
    }
}
