//! `spadec check`

mod gallery;
mod picture;

use std::path::PathBuf;

use anyhow::Result;
use spadec_io::Checked;

use crate::console::{self, counted, rounded};
use crate::input::{Input, PatientsArgs};
use crate::output::{Csv, Destination};
use crate::settings::{Flags, ForCheck};
use gallery::Gallery;

#[derive(clap::Args)]
pub struct Args {
    /// File for a row on each patient: voxels, mean, centroid and more; - is standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Folder for a picture of each outline on its image, and index.html with all of them
    #[arg(long, value_name = "DIR")]
    pictures: Option<PathBuf>,
    #[command(flatten)]
    patients: PatientsArgs,
    #[command(flatten)]
    flags: Flags<ForCheck>,
}

pub fn run(args: &Args) -> Result<()> {
    let mut input = args.patients.open(args.flags.for_new_model()?)?;
    let destination = args
        .output
        .as_deref()
        .map(|it| Destination::open(Some(it), input.files()));
    let destination = destination.transpose()?;
    let gallery = args.pictures.as_deref().map(|it| Gallery::open(it, &input));
    let gallery = gallery.transpose()?;
    let checked = input.check()?;
    let sheet = gallery.map(|it| it.draw(&mut input)).transpose();
    input.print_findings();

    let table_is_printed = matches!(destination, Some(Destination::Stdout));
    if let Some(mut destination) = destination.filter(|_| !checked.sheet.rows.is_empty()) {
        destination.protect(input.files());
        destination.write(Csv::from(&checked.sheet).as_bytes())?;
    }
    let seen = sheet?.map(|it| format!("Open {} to see the outlines.", it.display()));
    for line in summary(&input, checked).into_iter().chain(seen) {
        if table_is_printed {
            console::note(line);
        } else {
            console::say(line)?;
        }
    }
    input.require_all("mend or remove them before a fit")
}

fn summary(
    input: &Input,
    Checked {
        mut sites, grid, ..
    }: Checked,
) -> Option<String> {
    sites.sort_unstable();
    let (least, most) = (sites.first()?, sites.last()?);
    let (usable, median) = (counted(sites.len(), "patient"), sites[sites.len() / 2]);
    let place = match (grid, input.table().point_dimension()) {
        (Some(grid), _) => {
            let (dimension, spacing) = (grid.dimension(), rounded(grid.spacing()));
            format!("sites on a {dimension}-D lattice of {spacing} mm")
        }
        (None, Some(dimension)) => format!("points in {dimension}-D"),
        (None, None) => "voxels".into(),
    };
    Some(format!(
        "{usable} can be used, with {least} to {most} {place} (median {median})."
    ))
}
