//! `spadec fit`

mod settings;
mod stages;
mod summary;

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use spadec::{ErrorKind, Warning};

pub use settings::Settings;

use crate::input::{Findings, Input, InputArgs, LatticeArgs};
use crate::output::{FeaturesArgs, Outputs};
use crate::report::Report;
use crate::{console, memory};
use stages::Stages;

pub const MODEL: &str = "model.spadec";
pub const FEATURES: &str = "features.csv";
const SUMMARY: &str = "summary.json";
pub const REPORT: &str = "report.html";
const FILES: [&str; 4] = [MODEL, FEATURES, SUMMARY, REPORT];

#[derive(clap::Args)]
pub struct Args {
    /// Folder for the model, the features, the summary and the report
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    columns: FeaturesArgs,
    /// Print the seconds that each stage took
    #[arg(long)]
    timings: bool,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    lattice: LatticeArgs,
    #[command(flatten)]
    settings: Settings,
}

impl Args {
    /// With default settings.
    pub fn new(input: InputArgs, output: PathBuf) -> Self {
        Self {
            output,
            columns: FeaturesArgs::default(),
            timings: false,
            input,
            lattice: LatticeArgs::default(),
            settings: Settings::default(),
        }
    }
}

pub fn run(args: &Args) -> Result<()> {
    let mut stages = Stages::default();
    stages.begin("reading");
    let threads = args.input.reading.threads;
    let mut options = args.settings.options(args.lattice, threads)?;
    let mut input = args.input.open()?;
    let mut outputs = Outputs::open(&args.output, FILES, input.files())?;
    let mut findings = Findings::of(&input);
    let cohort = input.load_cohort(args.lattice, &mut findings)?;
    input.table.release_points();
    outputs.protect(&findings.files);
    findings.print(&input);

    // Only now is it known what the cohort has left over.
    options.memory_budget = options.memory_budget.or_else(memory::available);
    let fit = stages.fit(&cohort, &options);
    let fit = fit.map_err(|error| explained(error, &input))?;

    stages.begin("writing");
    // Missing values have been reported patient by patient.
    let is_news = |warning: &&Warning| !matches!(warning, Warning::LeftOut(_));
    let news = || fit.warnings.iter().filter(is_news);
    let mut warnings: Vec<_> = news().map(Warning::to_string).collect();
    warnings.extend(findings.warnings(&input));
    let (model, rows) = (fit.model.view(), fit.features.iter().enumerate());
    let features = args.columns.table(&input.table, &model, rows);
    let summary = summary::json(args, &options, &fit, &warnings);
    outputs.write(MODEL, fit.model.as_bytes())?;
    outputs.write(FEATURES, features.as_bytes())?;
    outputs.write(SUMMARY, format!("{summary:#}\n").as_bytes())?;
    stages.begin("report");
    let (ids, settings) = (&input.ids().collect::<Vec<_>>(), &summary["settings"]);
    let report = Report {
        fit: &fit,
        samples: cohort.samples(),
        ids,
        warnings: &warnings,
        settings,
    };
    outputs.write(REPORT, report.html()?.as_bytes())?;
    let paths = FILES.map(|name| outputs.path(name).display().to_string());
    outputs.commit()?;

    if args.timings {
        stages.print();
    }
    (summary::lines(&options, &fit).iter()).try_for_each(console::say)?;
    news().for_each(console::warn);
    console::say(format_args!("Wrote {}", paths.join(", ")))
}

/// The core knows neither the patients' names nor the flags.
fn explained(error: spadec::Error, input: &Input) -> anyhow::Error {
    let culprit = error.patient().and_then(|patient| input.ids().nth(patient));
    match (culprit, error.kind()) {
        (Some(id), _) => anyhow!("patient {id}: {error}"),
        (None, ErrorKind::OverBudget | ErrorKind::OutOfMemory) => {
            anyhow!("{error} (see --max-basis-size, --spacing and --memory-limit)")
        }
        (None, _) => error.into(),
    }
}
