//! `spadec fit`

pub mod summary;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use spadec::Options;

use crate::console;
use crate::input::{INPUT_HELP, Input, read_table};
use crate::output::{Csv, Outputs};
use crate::report::Report;
use crate::settings::{Flags, ForFit, respelled};

pub const MODEL: &str = spadec_io::MODEL_FILE;
pub const FEATURES: &str = "features.csv";
const SUMMARY: &str = "summary.json";
pub const REPORT: &str = "report.html";
const FILES: [&str; 4] = [MODEL, FEATURES, SUMMARY, REPORT];

#[derive(clap::Args)]
#[command(mut_arg("search", |arg| arg.conflicts_with("basis_size")))]
pub struct Args {
    #[arg(help = INPUT_HELP)]
    input: PathBuf,
    /// Folder for the model, the features, the summary and the report
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Print the seconds that each stage took
    #[arg(long)]
    timings: bool,
    #[command(flatten)]
    flags: Flags<ForFit>,
}

impl Args {
    pub fn new(input: PathBuf, output: PathBuf, options: Options) -> Self {
        let mut flags = Flags::default();
        flags.options = options;
        Self {
            input,
            output,
            timings: false,
            flags,
        }
    }
}

pub fn run(args: &Args) -> Result<()> {
    let (start, options) = (Instant::now(), args.flags.for_new_model()?);
    let mut input = Input::new(read_table(&args.input, options)?, options)?;
    input.stages.begin_at("reading", start);
    let mut outputs = Outputs::open(&args.output, FILES, input.files())?;
    let cohort = input.load();
    input.print_findings();
    let cohort = cohort?;
    outputs.protect(input.files());
    let fit = input.fit(&cohort).inspect_err(|_| input.stages.hide())?;

    input.stages.begin("writing");
    let warnings: Vec<_> = (input.warnings().iter())
        .map(|warning| respelled(&warning.text))
        .collect();
    let sheet = input.sheet(&fit.model.view(), fit.features.iter().map(Some));
    let summary = summary::json(&input, &fit, &warnings);
    outputs.write(MODEL, fit.model.as_bytes())?;
    outputs.write(FEATURES, Csv::from(&sheet).as_bytes())?;
    outputs.write(SUMMARY, format!("{summary:#}\n").as_bytes())?;
    input.stages.begin("report");
    let names: Vec<_> = sheet
        .rows
        .iter()
        .map(|&it| input.table().name(it))
        .collect();
    let report = Report {
        fit: &fit,
        samples: cohort.samples(),
        ids: &names.iter().map(String::as_str).collect::<Vec<_>>(),
        warnings: &warnings,
        settings: &summary["settings"],
    };
    outputs.write(REPORT, report.html_with_scans(&input)?.as_bytes())?;
    let paths = FILES.map(|name| outputs.path(name).display().to_string());
    outputs.commit()?;

    if args.timings {
        input.stages.print();
    }
    (summary::lines(options, &fit).iter()).try_for_each(console::say)?;
    input.print_findings();
    console::say(format_args!("Wrote {}", paths.join(", ")))
}
