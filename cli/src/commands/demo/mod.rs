//! `spadec demo`

mod phantom;

use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::Result;
use spadec::{Frame, Options};
use spadec_io::encode_nifti;

use super::fit;
use crate::console::say;
use crate::output::{Csv, Outputs};
use crate::parallel::Threads;
use phantom::{PATTERNS, Phantom, SHAPE};

const FOLDER: &str = "phantoms";
const LESION_FIT: &str = "lesion";
/// Each table, and the numbers of its patients, which are also their seeds.
const COHORT: (&str, Range<u64>) = ("cohort.csv", 1..31);
const NEW: (&str, Range<u64>) = ("new.csv", 31..35);

#[derive(clap::Args)]
pub struct Args {
    /// Folder for the simulated scans and the results
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    threads: Threads,
}

pub fn run(args: &Args) -> Result<()> {
    let data = args.output.join(FOLDER);
    let outputs = Outputs::open(&data, [COHORT.0, NEW.0], None::<&Path>)?;
    write_patients(&outputs, COHORT, args.threads)?;
    write_patients(&outputs, NEW, args.threads)?;
    outputs.commit()?;
    say(format_args!(
        "Simulated {} PET scans of tumours in {}",
        COHORT.1.count() + NEW.1.count(),
        data.display()
    ))?;
    say(
        "They differ in shape and size, and each has a hot or cold core, two gradients and a spot.",
    )?;
    say("Each pattern's true strength is a column of features.csv, to compare with the thetas.")?;
    for (frame, folder, purpose) in [
        (
            Frame::World,
            args.output.clone(),
            "The world frame learns patterns in millimetres, for scans that line up.",
        ),
        (
            Frame::Lesion,
            args.output.join(LESION_FIT),
            "The lesion frame scales every tumour to one ball, for tumours of any size and place.",
        ),
    ] {
        say("")?;
        say(purpose)?;
        let mut options = Options::default();
        (options.frame, options.threads) = (frame, args.threads.count());
        fit::run(&fit::Args::new(data.join(COHORT.0), folder, options))?;
    }
    advise(&args.output)
}

fn write_patients(outputs: &Outputs, table: (&str, Range<u64>), threads: Threads) -> Result<()> {
    let (name, numbers) = (table.0, table.1.collect::<Vec<_>>());
    let rows = threads.map("Simulating", &numbers, |_, &number| -> Result<Csv> {
        let (id, phantom) = (format!("P{number:02}"), Phantom::new(number));
        let [image, mask] = ["image", "mask"].map(|kind| format!("{id}_{kind}.nii.gz"));
        let to_world = phantom.voxel_to_world;
        outputs.write(&image, &encode_nifti(SHAPE, to_world, &phantom.image)?)?;
        outputs.write(&mask, &encode_nifti(SHAPE, to_world, &phantom.mask)?)?;
        let mut row = Csv::default();
        (row.texts([id, image, mask]).numbers(&phantom.strengths)).end_row();
        Ok(row)
    });
    let truths = PATTERNS.map(|(name, ..)| name);
    let mut csv = Csv::with_header(["patient", "Image", "Mask"].iter().chain(&truths));
    for row in rows {
        csv.append(&row?);
    }
    outputs.write(name, csv.as_bytes())
}

fn advise(folder: &Path) -> Result<()> {
    let program = program();
    let path = |name: &str| shell_word(&folder.join(name));
    let table = |name: &str| shell_word(&folder.join(FOLDER).join(name));
    let (model, cohort, new) = (path(fit::MODEL), table(COHORT.0), table(NEW.0));
    let (images, other) = (path("predicted"), path("cv"));
    say("")?;
    say(format_args!(
        "Open {} and {} in a browser to see the two models.",
        path(fit::REPORT),
        shell_word(&folder.join(LESION_FIT).join(fit::REPORT))
    ))?;
    for (purpose, command) in [
        (
            "Get the features of four new patients",
            format!("extract {model} {new}"),
        ),
        (
            "The same in the lesion frame",
            format!("extract {} {new}", path(LESION_FIT)),
        ),
        (
            "Write their noise-free images",
            format!("predict {model} {new} -o {images}"),
        ),
        (
            "Fit again, choosing K by cross-validation",
            format!("fit {cohort} -o {other} --select cv"),
        ),
    ] {
        say(format_args!("{purpose}:"))?;
        say(format_args!("  {program} {command}"))?;
    }
    say(format_args!(
        "For your own scans, make a table like {cohort}"
    ))
}

/// The program as it was called, since after `cargo run` it is not on the path.
fn program() -> String {
    (crate::CALLED_AS.get()).map_or_else(|| "spadec".into(), |it| shell_word(Path::new(it)))
}

/// A path that can be pasted into a shell.
fn shell_word(path: &Path) -> String {
    let text = path.display().to_string();
    let is_plain =
        |c: char| c.is_alphanumeric() || std::path::is_separator(c) || "._-:".contains(c);
    if text.chars().all(is_plain) {
        text
    } else if cfg!(windows) {
        format!("\"{text}\"")
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}
