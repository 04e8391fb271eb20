//! `spadec inspect`

mod describe;
mod export;

use std::path::PathBuf;

use anyhow::Result;
use clap::builder::Resettable;

use crate::console;
use crate::input::{ModelArgs, read_model};

#[derive(clap::Args)]
#[command(
    mut_arg("input", |arg| arg
        .required_unless_present(Resettable::Reset)
        .requires("output")
        .help("Cohort table of patients on whose own grids to write the components")),
    mut_arg("image", |arg| arg.requires("output"))
)]
pub struct Args {
    #[command(flatten)]
    subjects: ModelArgs,
    /// Describe the model as JSON
    #[arg(long)]
    json: bool,
    /// Write the components into this folder: in the model's space, or on the given patients' grids
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let (model, written) = match &args.output {
        Some(folder) if args.subjects.has_patients() => {
            let (model, mut input) = args.subjects.open()?;
            let written = export::on_patients(&model.view(), &mut input, folder)?;
            (model, written)
        }
        folder => {
            let (model, path) = read_model(&args.subjects.model)?;
            let write = |folder: &PathBuf| export::on_sites(&model.view(), &path, folder);
            let written = folder.as_ref().map(write).transpose()?;
            (model, written.unwrap_or_default())
        }
    };
    if args.json {
        written.iter().for_each(console::note);
        console::write_stdout(format!("{:#}\n", describe::json(&model.view())).as_bytes())
    } else {
        describe::lines(&model.view())
            .iter()
            .chain(&written)
            .try_for_each(console::say)
    }
}
