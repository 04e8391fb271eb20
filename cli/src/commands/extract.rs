//! `spadec extract`

use std::path::PathBuf;

use anyhow::Result;

use crate::input::ModelArgs;
use crate::output::{Csv, Destination};
use crate::settings::ForFeatures;

#[derive(clap::Args)]
pub struct Args {
    /// File for the features [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    subjects: ModelArgs<ForFeatures>,
}

pub fn run(args: &Args) -> Result<()> {
    let (model, mut input) = args.subjects.open()?;
    let mut destination = Destination::open(args.output.as_deref(), input.files())?;
    let sheet = input.extract(&model.view())?.sheet;
    input.print_findings();
    if sheet.rows.is_empty() {
        return input.require_all("nothing was written");
    }
    destination.protect(input.files());
    destination.write(Csv::from(&sheet).as_bytes())?;
    input.require_all("the others' rows were written")
}
