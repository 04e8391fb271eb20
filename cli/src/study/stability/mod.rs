//! `spadec stability`

mod figure;
mod trials;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use spadec::validation::Perturbation;
use spadec::{ModelView, SCALE_PROFILE_SIZES};

use super::{LEAST_PATIENTS, median};
use crate::console::{self, counted};
use crate::input::{Input, ModelArgs};
use crate::output::{Csv, Outputs, feature_names};
use trials::{Agreement, Trials};

const TABLE: &str = "stability.csv";
const FIGURE: &str = "stability.svg";
const VALUES: &str = "perturbed.csv";
const FILES: [&str; 3] = [TABLE, FIGURE, VALUES];

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    subjects: ModelArgs,
    /// Folder for the table, its plot and the perturbed features [default: the table, on standard output]
    #[arg(short, long, value_name = "DIR", help_heading = None)]
    output: Option<PathBuf>,
    /// The changes to try [default: grow,shrink,shift,noise; for a point table, noise]
    #[arg(
        long,
        value_name = "HOW[,HOW...]",
        value_delimiter = ',',
        help_heading = "Perturbations"
    )]
    perturb: Vec<Kind>,
    /// Standard deviation of the added noise, as a multiple of each ROI's own
    #[arg(
        long,
        value_name = "SHARE",
        default_value_t = 0.1,
        allow_negative_numbers = true,
        help_heading = "Perturbations"
    )]
    noise: f64,
    /// Angle of the rotation
    #[arg(
        long,
        value_name = "DEGREES",
        default_value_t = 30.0,
        allow_negative_numbers = true,
        help_heading = "Perturbations"
    )]
    angle: f64,
    /// Seed of the shifts, the noise and the axes of rotation
    #[arg(long, default_value_t = 1, help_heading = "Perturbations")]
    seed: u32,
}

#[derive(ValueEnum, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    /// The mask gains a layer of voxels
    Grow,
    /// The mask loses a layer of voxels
    Shrink,
    /// The mask moves by a voxel in a random direction
    Shift,
    /// The intensities gain independent normal noise
    Noise,
    /// Left and right are swapped
    Mirror,
    /// Image and mask turn round a random axis
    Rotate,
}

/// A perturbation under its name in the results.
struct Change {
    name: String,
    perturbation: Perturbation,
}

impl Args {
    fn changes(&self, input: &Input, model: &ModelView) -> Result<Vec<Change>> {
        let has_scans = input.table().point_dimension().is_none();
        let mut kinds = match (self.perturb.is_empty(), has_scans) {
            (true, true) => vec![Kind::Grow, Kind::Shrink, Kind::Shift, Kind::Noise],
            (true, false) => {
                console::warn(
                    "a point table has no mask to grow, shrink or shift; only noise is added",
                );
                vec![Kind::Noise]
            }
            _ => self.perturb.clone(),
        };
        kinds.sort_unstable();
        kinds.dedup();
        let change = |kind: Kind| {
            let (name, perturbation) = match kind {
                Kind::Grow => ("grow", Perturbation::Grow),
                Kind::Shrink => ("shrink", Perturbation::Shrink),
                Kind::Shift => ("shift", Perturbation::Shift),
                Kind::Noise => ("noise", Perturbation::Noise(self.noise)),
                Kind::Mirror => ("mirror", Perturbation::Mirror),
                Kind::Rotate => ("rotate", Perturbation::Rotate(self.angle)),
            };
            ensure!(
                has_scans || !perturbation.needs_scan(),
                "--perturb {name} needs images with masks, and the input is a point table"
            );
            perturbation.check(model.dimension())?;
            Ok(Change {
                name: name.into(),
                perturbation,
            })
        };
        kinds.into_iter().map(change).collect()
    }
}

pub fn run(args: &Args) -> Result<()> {
    let (model, mut input) = args.subjects.open()?;
    let (model, count) = (model.view(), input.table().len());
    let changes = args.changes(&input, &model)?;
    ensure!(
        count >= LEAST_PATIENTS,
        "concordance is measured across patients and needs at least {LEAST_PATIENTS}; the input has {count}"
    );
    let outputs = args
        .output
        .as_ref()
        .map(|folder| Outputs::open(folder, FILES, input.files()));
    let outputs = outputs.transpose()?;
    let trials = Trials::run(&mut input, &model, &changes, args.seed.into())?;
    input.print_findings();
    if count - input.failed() < LEAST_PATIENTS {
        return input.require_all("too few are left, and nothing was written");
    }

    let names = feature_names(&model);
    let agreements: Vec<_> = (0..changes.len())
        .map(|at| trials.agreement(at, names.len()))
        .collect();
    for (change, agreement) in changes.iter().zip(&agreements) {
        if agreement.patients < LEAST_PATIENTS {
            let (name, left) = (&change.name, counted(agreement.patients, "patient"));
            console::warn(format_args!(
                "{name} leaves {left}, too few for a concordance"
            ));
        }
    }
    let table = table(&names, &changes, &agreements);
    if let Some(mut outputs) = outputs {
        outputs.protect(input.files());
        outputs.write(TABLE, table.as_bytes())?;
        outputs.write(
            FIGURE,
            figure::draw(&names, &changes, &agreements)
                .to_string()
                .as_bytes(),
        )?;
        outputs.write(VALUES, trials.table(&input, &names, &changes).as_bytes())?;
        let paths = FILES.map(|name| outputs.path(name).display().to_string());
        outputs.commit()?;
        summary(&model, &changes, &agreements)
            .iter()
            .try_for_each(console::say)?;
        console::say(format_args!("Wrote {}", paths.join(", ")))?;
    } else {
        console::write_stdout(table.as_bytes())?;
    }
    input.require_all("the results are those of the others")
}

fn table(names: &[String], changes: &[Change], agreements: &[Agreement]) -> Csv {
    let mut csv = Csv::with_header([
        "feature",
        "perturbation",
        "patients",
        "concordance",
        "median_change",
    ]);
    for (feature, name) in names.iter().enumerate() {
        for (change, agreement) in changes.iter().zip(agreements) {
            csv.text(name).text(&change.name).count(agreement.patients);
            csv.number(agreement.concordances[feature])
                .number(agreement.changes[feature])
                .end_row();
        }
    }
    csv
}

/// The features after the mean, in groups: each one's title and size.
fn groups(model: &ModelView) -> Vec<(&'static str, usize)> {
    let mut groups = Vec::new();
    if model.window().is_some() {
        groups.extend([("SD and shape", 4), ("radial", 3), ("angular, fine", 5)]);
    }
    groups.push(("thetas", model.components()));
    groups.extend(
        model
            .has_scale_profile()
            .then_some(("scale profile", SCALE_PROFILE_SIZES.len())),
    );
    groups
}

fn summary(model: &ModelView, changes: &[Change], agreements: &[Agreement]) -> Vec<String> {
    let mut lines = vec![
        "Concordance after each change (for a group of features, its median and its least)".into(),
        format!("{:10}{:>8}{:>8}", "", "patients", "mean"),
    ];
    for (title, _) in groups(model) {
        lines[1] += &format!("{title:>16}");
    }
    let shown = |value: f64| {
        if value.is_nan() {
            "-".into()
        } else {
            format!("{value:.2}")
        }
    };
    for (
        change,
        Agreement {
            patients,
            concordances,
            ..
        },
    ) in changes.iter().zip(agreements)
    {
        let mut line = format!(
            "  {:8}{patients:>8}{:>8}",
            change.name,
            shown(concordances[0])
        );
        let mut rest = &concordances[1..];
        for group in groups(model)
            .into_iter()
            .map_while(|(_, size)| rest.split_off(..size))
        {
            let least = group.iter().copied().fold(f64::NAN, f64::min);
            let (middle, least) = (shown(median(group.iter().copied())), shown(least));
            line += &format!("{:>16}", format!("{middle} ({least})"));
        }
        lines.push(line);
    }
    lines
}
