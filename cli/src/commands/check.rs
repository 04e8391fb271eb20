//! `spadec check`

use anyhow::Result;

use crate::console::{self, counted, rounded};
use crate::input::PatientsArgs;
use crate::settings::{Flags, ForCheck};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    patients: PatientsArgs,
    #[command(flatten)]
    flags: Flags<ForCheck>,
}

pub fn run(args: &Args) -> Result<()> {
    let mut input = args.patients.open(&args.flags.options)?;
    let mut survey = input.check()?;
    input.print_findings();
    survey.sites.sort_unstable();
    if let (Some(least), Some(most)) = (survey.sites.first(), survey.sites.last()) {
        let usable = counted(survey.sites.len(), "patient");
        let median = survey.sites[survey.sites.len() / 2];
        let place = match survey.grid {
            Some(grid) => {
                let (dimension, spacing) = (grid.dimension(), rounded(grid.spacing()));
                format!("sites on a {dimension}-D lattice of {spacing} mm")
            }
            None => format!(
                "points in {}-D",
                input.table().point_dimension().unwrap_or(0)
            ),
        };
        console::say(format_args!(
            "{usable} can be used, with {least} to {most} {place} (median {median})."
        ))?;
    }
    input.require_all("mend or remove them before a fit")
}
