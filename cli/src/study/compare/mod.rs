//! `spadec compare`

mod features;
mod pairs;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use spadec::ModelView;
use spadec::validation::{chance_band_shares, compare};

use super::LEAST_PATIENTS;
use crate::commands::fit::FEATURES;
use crate::console::{self, counted, rounded};
use crate::input::read_model;
use crate::output::{Outputs, feature_names};
use features::FeatureTable;
use pairs::{Bands, Columns, Pairs, bands_lines, bands_table};

const BANDS: &str = "bands.csv";
const COMPONENT_PAIRS: &str = "component-correlations.csv";
const FEATURE_PAIRS: &str = "feature-correlations.csv";
const FILES: [&str; 3] = [BANDS, COMPONENT_PAIRS, FEATURE_PAIRS];
/// Unmatched ids that a warning spells out.
const NAMED: usize = 10;

#[derive(clap::Args)]
pub struct Args {
    /// The folder of a fit, or a model.spadec
    a: PathBuf,
    /// The same for the other model
    b: PathBuf,
    /// The features under each model, from `spadec fit` or `extract` [default: each folder's features.csv]
    #[arg(long, num_args = 2, value_names = ["A_CSV", "B_CSV"], action = clap::ArgAction::Set)]
    features: Vec<PathBuf>,
    /// Folder for the bands and every correlation, as CSV [default: only a summary is printed]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
}

impl Args {
    fn feature_files(&self) -> Option<[PathBuf; 2]> {
        let in_folder = |path: &Path| Some(path.join(FEATURES)).filter(|it| it.exists());
        match self.features.as_slice() {
            [a, b] => Some([a.clone(), b.clone()]),
            _ => Some([in_folder(&self.a)?, in_folder(&self.b)?]),
        }
    }
}

/// What there is to say, gathered part by part.
#[derive(Default)]
struct Results {
    lines: Vec<String>,
    bands: Vec<Bands>,
}

pub fn run(args: &Args) -> Result<()> {
    let ((a, a_file), (b, b_file)) = (read_model(&args.a)?, read_model(&args.b)?);
    let (models, feature_files) = ([a.view(), b.view()], args.feature_files());
    let inputs = [&a_file, &b_file]
        .into_iter()
        .chain(feature_files.iter().flatten());
    let outputs = args
        .output
        .as_ref()
        .map(|it| Outputs::open(it, FILES, inputs))
        .transpose()?;

    let mut results = Results::default();
    let components = results.components(&models).with_context(|| {
        format!(
            "the components of {} and {} cannot be compared",
            a_file.display(),
            b_file.display()
        )
    });
    let (components, features) = match &feature_files {
        Some(files) => {
            // Features need no common sites: those of CT slices can be set against those of PET volumes.
            let components =
                components.inspect_err(|error| console::warn(format_args!("{error:#}")));
            (
                components.unwrap_or_default(),
                results.features(&models, files)?,
            )
        }
        None => {
            let components = components?;
            console::warn(
                "only components are compared; for features give the folders of two fits, or --features",
            );
            (components, Pairs::default())
        }
    };
    results.lines.extend(bands_lines(&results.bands));
    if let Some(outputs) = outputs {
        outputs.write(BANDS, bands_table(&results.bands).as_bytes())?;
        outputs.write(COMPONENT_PAIRS, components.table().as_bytes())?;
        outputs.write(FEATURE_PAIRS, features.table().as_bytes())?;
        let paths = FILES.map(|name| outputs.path(name).display().to_string());
        outputs.commit()?;
        results.lines.push(format!("Wrote {}", paths.join(", ")));
    }
    results.lines.iter().try_for_each(console::say)
}

impl Results {
    fn components(&mut self, [a, b]: &[ModelView; 2]) -> Result<Pairs> {
        let comparison = compare(a, b)?;
        let place = match a.window() {
            Some(_) => format!("at {} points of the window", comparison.sites),
            None => format!(
                "on {} common sites (A has {}, B has {})",
                comparison.sites,
                a.site_count(),
                b.site_count()
            ),
        };
        self.lines.push(format!(
            "Components: {} of A and {} of B, {place}",
            a.components(),
            b.components()
        ));
        let spacings = a
            .grid()
            .zip(b.grid())
            .map(|(a, b)| [a.spacing(), b.spacing()]);
        if let Some([a, b]) = spacings.filter(|[a, b]| a != b).map(|it| it.map(rounded)) {
            self.lines.push(format!(
                "  The spacings are {a} and {b} mm; the finer model is evaluated at the coarser one's sites"
            ));
        }
        let name = |index: usize| format!("component_{}", index + 1);
        let pairs = comparison
            .correlations
            .iter()
            .enumerate()
            .flat_map(|(h, row)| {
                row.iter()
                    .enumerate()
                    .map(move |(k, it)| (name(h), name(k), it.unwrap_or(f64::NAN)))
            });
        let pairs = Pairs(pairs.collect());
        self.bands
            .push(pairs.bands("components_a_b", comparison.sites));
        Ok(pairs)
    }

    fn features(&mut self, models: &[ModelView; 2], files: &[PathBuf; 2]) -> Result<Pairs> {
        let tables = [
            features::read(&files[0], &models[0])?,
            features::read(&files[1], &models[1])?,
        ];
        let ids: Vec<_> = tables[0]
            .keys()
            .filter(|id| tables[1].contains_key(*id))
            .collect();
        let ([a, b], patients) = (files.each_ref().map(|file| file.display()), ids.len());
        ensure!(
            patients >= LEAST_PATIENTS,
            "{a} and {b} have {} in common, and correlations need at least {LEAST_PATIENTS}; patients are matched by id",
            counted(patients, "patient")
        );
        warn_of_unmatched(&files[0], &tables[0], &tables[1]);
        warn_of_unmatched(&files[1], &tables[1], &tables[0]);
        let [a, b]: [Columns; 2] = [0, 1].map(|side| {
            let column = |at: usize| ids.iter().map(|id| tables[side][*id][at]).collect();
            let names = feature_names(&models[side]).into_iter().enumerate();
            names.map(|(at, name)| (name, column(at))).collect()
        });
        self.lines.push(format!(
            "Features: {} of A and {} of B, in {patients} common patients",
            a.len(),
            b.len()
        ));
        let between = Pairs::between(&a, &b);
        if models[0].window().is_some() && models[0].window() == models[1].window() {
            self.lines.extend(between.weakest_shared());
        }
        let shares = chance_band_shares(patients);
        self.bands.extend([
            between.bands("features_a_b", patients),
            Pairs::within(&a).bands("features_within_a", patients),
            Pairs::within(&b).bands("features_within_b", patients),
            Bands {
                of: "features_by_chance",
                observations: patients,
                pairs: None,
                shares,
            },
        ]);
        Ok(between)
    }
}

fn warn_of_unmatched(file: &Path, own: &FeatureTable, other: &FeatureTable) {
    let alone: Vec<_> = own
        .keys()
        .filter(|id| !other.contains_key(*id))
        .map(String::as_str)
        .collect();
    if !alone.is_empty() {
        console::warn(format_args!(
            "left out {} that only {} has: {}{}",
            counted(alone.len(), "patient"),
            file.display(),
            alone[..alone.len().min(NAMED)].join(", "),
            if alone.len() > NAMED { ", ..." } else { "" }
        ));
    }
}
