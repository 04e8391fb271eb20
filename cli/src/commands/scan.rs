//! `spadec scan`

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use spadec_io::{ExportChoice, ExportRow, scan_export};

use crate::console::{self, counted};
use crate::output::{Csv, Destination};
use crate::settings::respelled;

#[derive(clap::Args)]
pub struct Args {
    /// Folder of DICOM files, in any order and at any depth
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// File for the cohort table [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Names of the region, with commas between, in any letter case; * stands for any text and ? for one character, as in 'GTV*'
    /// [default: list the names]
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    label: Vec<String>,
    /// Take the series of this modality, such as PT, even if the mask was drawn on another in the same frame of
    /// reference
    #[arg(long, value_name = "CODE")]
    modality: Option<String>,
}

pub fn run(args: &Args) -> Result<()> {
    let mut destination = Destination::open(args.output.as_deref(), [&args.folder])?;
    let mut choice = ExportChoice::default();
    choice.labels.clone_from(&args.label);
    choice.modality.clone_from(&args.modality);
    let bar = console::progress_bar("Reading headers", 0);
    let export = scan_export(&args.folder, &choice, &mut |done, total| {
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    })?;
    drop(bar);

    let names = export
        .names
        .iter()
        .map(|(name, count)| format!("{count:6}  {name}"));
    let mut names = [" masks  name".to_owned()].into_iter().chain(names);
    if args.label.is_empty() && !export.names.is_empty() {
        names.try_for_each(console::say)?;
        if matches!(destination, Destination::Stdout) {
            console::note("Choose among these with --label, and name the table with -o.");
            return Ok(());
        }
    }
    for cause in &export.left_out {
        console::note(format_args!("left out: {}", respelled(cause)));
    }
    for warning in &export.warnings {
        console::warn(warning.replace("`modality`", "--modality"));
    }
    ensure!(
        !export.names.is_empty(),
        "no RTSTRUCT or SEG could be read, so nothing was written"
    );
    if export.rows.is_empty() {
        bail!("no mask gave a row, so nothing was written");
    }

    let file = args
        .output
        .as_deref()
        .filter(|_| matches!(destination, Destination::File(..)));
    let folder = file.and_then(Path::parent).unwrap_or(Path::new("."));
    let mut table = Csv::with_header(ExportRow::COLUMNS);
    for row in &export.rows {
        table.texts(row.cells(folder)?).end_row();
    }
    destination.protect(&export.files);
    destination.write(table.as_bytes())?;
    let (rows, files) = (
        counted(export.rows.len(), "row"),
        counted(export.files.len(), "DICOM file"),
    );
    console::note(format_args!(
        "Wrote {rows} from {files}; {} left out.",
        export.left_out.len()
    ));
    Ok(())
}
