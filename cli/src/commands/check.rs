//! `spadec check`

use anyhow::Result;

use crate::console::{self, counted, rounded};
use crate::input::{Findings, InputArgs, LatticeArgs};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    lattice: LatticeArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let input = args.input.open()?;
    let mut findings = Findings::of(&input);
    let mut survey = input.survey(args.lattice, &mut findings)?;
    findings.print(&input);
    survey.sites.sort_unstable();
    if let (Some(least), Some(most)) = (survey.sites.first(), survey.sites.last()) {
        let usable = counted(survey.sites.len(), "patient");
        let median = survey.sites[survey.sites.len() / 2];
        let place = match survey.grid {
            Some(grid) => {
                let (dimension, spacing) = (grid.dimension(), rounded(grid.spacing()));
                format!("sites on a {dimension}-D lattice of {spacing} mm")
            }
            None => format!("points in {}-D", input.table.point_dimension.unwrap_or(0)),
        };
        console::say(format_args!(
            "{usable} can be used, with {least} to {most} {place} (median {median})."
        ))?;
    }
    findings.require_none(&input, "mend or remove them before a fit")
}
