//! `spadec extract`

use std::path::PathBuf;

use anyhow::Result;

use crate::input::{Findings, ModelArgs};
use crate::output::{Destination, FeaturesArgs};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    subjects: ModelArgs,
    /// File for the features [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    columns: FeaturesArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let (model, input) = args.subjects.open()?;
    let mut destination = Destination::open(args.output.as_deref(), input.files())?;
    let (model, mut findings) = (model.view(), Findings::of(&input));
    let features = input.each_patient("Extracting", &mut findings, |loaded| {
        Ok(model.extract(loaded.patient)?)
    });
    let rows = || (features.iter().enumerate()).filter_map(|(row, it)| Some((row, it.as_ref()?)));
    for (patient, features) in rows() {
        findings.add_cautions(&input, patient, features.diagnostics());
    }
    findings.print(&input);
    if rows().next().is_none() {
        return findings.require_none(&input, "nothing was written");
    }
    destination.protect(&findings.files);
    let table = args.columns.table(&input.table, &model, rows());
    destination.write(table.as_bytes())?;
    findings.require_none(&input, "the others' rows were written")
}
