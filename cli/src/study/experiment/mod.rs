//! `spadec study`

mod cells;
mod figure;
mod log;
mod trial;

use std::collections::{BTreeMap, HashMap, hash_map::Entry};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use spadec::validation::Design;
use spadec::{Options, Search};

use super::check_pixels;
use crate::console::{self, counted};
use crate::output::Outputs;
use crate::parallel::Threads;
use cells::CellSummary;
use log::{Log, Method};
use trial::{BASIS_SIZE, Trial};

const TRIALS: &str = "trials.csv";
const CELLS: &str = "cells.csv";
const FIGURE: &str = "components.svg";
/// Trials for each thread between two writes, and between two looks at the clock.
const BATCH: usize = 16;
/// Patients times pixels, for one cohort.
const MOST_PIXELS: u64 = 100_000_000;
const MOST_CELLS: usize = 100_000;

#[derive(clap::Args)]
pub struct Args {
    /// Folder for trials.csv, cells.csv and components.svg; a study that is already there goes on
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Cohorts to simulate for each cell
    #[arg(long, value_name = "R", default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..))]
    repeats: u32,
    /// Start no further trials after this many minutes
    #[arg(long, value_name = "MINUTES", value_parser = minutes)]
    time_limit: Option<Duration>,
    /// Seed of the first repeat; each further repeat takes the next
    #[arg(long, default_value_t = 1)]
    seed: u32,
    #[command(flatten)]
    threads: Threads,
    /// Weight with which sites outside a ROI count as lying at its mean; 0 is the paper's estimator
    #[arg(long, value_name = "EPS", default_value_t = Options::default().outside_weight, allow_negative_numbers = true)]
    outside_weight: f64,
    /// Every basis size up to this one is tried
    #[arg(long, value_name = "K", default_value_t = 24, value_parser = clap::value_parser!(u16).range(3..=4096))]
    max_basis_size: u16,
    #[command(flatten)]
    factors: Factors,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Cells (every combination is run)")]
struct Factors {
    /// The unit square has 2^L pixels a side
    #[arg(
        long,
        value_name = "L[,L...]",
        value_delimiter = ',',
        default_value = "3,4,5,6,7"
    )]
    resolution: Vec<usize>,
    /// Sizes of the cohort
    #[arg(
        long,
        value_name = "N[,N...]",
        value_delimiter = ',',
        default_value = "30,40,50,60"
    )]
    patients: Vec<usize>,
    /// Numbers of patterns in the signal
    #[arg(
        long,
        value_name = "P[,P...]",
        value_delimiter = ',',
        default_value = "0,1,2,3,4,5,6"
    )]
    complexity: Vec<usize>,
    /// Variances of the patterns' weights
    #[arg(
        long,
        value_name = "TAU[,TAU...]",
        value_delimiter = ',',
        default_value = "1,2,3,4"
    )]
    tau: Vec<f64>,
}

impl Factors {
    fn designs(&self) -> Result<Vec<Design>> {
        let counts = [&self.resolution, &self.patients, &self.complexity].map(Vec::len);
        let count = counts
            .into_iter()
            .fold(self.tau.len(), usize::saturating_mul);
        ensure!(
            count <= MOST_CELLS,
            "the study is past the limit of {MOST_CELLS} cells"
        );
        let mut designs = BTreeMap::new();
        for &resolution in &self.resolution {
            for &patients in &self.patients {
                for &complexity in &self.complexity {
                    for &tau in &self.tau {
                        let design = Design::new(resolution, patients, complexity, tau)?;
                        check_pixels(&design, MOST_PIXELS)?;
                        designs.insert(log::cell(&design), design);
                    }
                }
            }
        }
        Ok(designs.into_values().collect())
    }
}

fn minutes(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .parse::<f64>()
        .map_or(f64::NAN, |minutes| 60.0 * minutes);
    Duration::try_from_secs_f64(seconds).map_err(|_| "give a number of minutes, 0 or more")
}

pub fn run(args: &Args) -> Result<()> {
    let designs = args.factors.designs()?;
    let method = Method {
        outside_weight: args.outside_weight,
        max_basis_size: args.max_basis_size.into(),
    };
    let mut options = Options::default();
    options.outside_weight = method.outside_weight;
    options.max_basis_size = Some(method.max_basis_size);
    options.search = Search::All;
    // The threads work on different cohorts.
    options.threads = 1;
    options.memory_budget = spadec_io::available_memory().map(|bytes| bytes / args.threads.count());
    options.check()?;
    let last_seed = args.seed.checked_add(args.repeats - 1);
    let last_seed = last_seed.context("the seeds of the repeats would pass 4294967295")?;

    let folder = &args.output;
    fs::create_dir_all(folder)
        .with_context(|| format!("cannot write into {}", folder.display()))?;
    let open = || Outputs::open(folder, [CELLS, FIGURE], None::<&Path>);
    drop(open()?);
    let mut log = Log::open(&folder.join(TRIALS), method)?;
    let finished = run_trials(args, last_seed, &designs, &options, &mut log)?;
    ensure!(!log.trials.is_empty(), "the time limit allowed no trial");

    let (cells, outputs) = (cells::summarise(&log.trials), open()?);
    outputs.write(CELLS, cells::table(&cells).as_bytes())?;
    outputs.write(
        FIGURE,
        figure::draw(&cells, &repeats(&cells))
            .to_string()
            .as_bytes(),
    )?;
    outputs.commit()?;
    describe(&log.trials, &cells)?;
    if !finished {
        console::say("Stopped at the time limit; the same command goes on from here")?;
    }
    let paths = [TRIALS, CELLS, FIGURE].map(|name| folder.join(name).display().to_string());
    console::say(format_args!("Wrote {}", paths.join(", ")))
}

/// Runs what the log lacks, one whole repeat after another. Returns whether time allowed it all.
fn run_trials(
    args: &Args,
    last_seed: u32,
    designs: &[Design],
    options: &Options,
    log: &mut Log,
) -> Result<bool> {
    let (start, mut bases) = (Instant::now(), HashMap::new());
    for seed in args.seed..=last_seed {
        let label = format!("Repeat {} of {}", seed - args.seed + 1, args.repeats);
        let waiting: Vec<_> = designs
            .iter()
            .filter(|design| !log.has(design, seed))
            .collect();
        for batch in waiting.chunks(BATCH * args.threads.count()) {
            if args
                .time_limit
                .is_some_and(|limit| start.elapsed() >= limit)
            {
                return Ok(false);
            }
            for design in batch {
                if let Entry::Vacant(entry) = bases.entry(design.resolution) {
                    entry.insert(trial::shared_basis(design, options)?);
                }
            }
            let trials = args.threads.map(&label, batch, |_, &&design| {
                let Design { resolution, patients, complexity, tau, .. } = design;
                Trial::run(design, seed, options, &bases[&resolution]).with_context(|| {
                    format!("the cohort of --resolution {resolution} --patients {patients} --complexity {complexity} --tau {tau} --seed {seed}")
                })
            });
            trials.into_iter().try_for_each(|trial| log.add(trial?))?;
        }
    }
    Ok(true)
}

/// "7", or "7 to 8".
fn repeats(cells: &[CellSummary]) -> String {
    let counts = || cells.iter().map(|cell| cell.repeats);
    match (counts().min().unwrap_or(0), counts().max().unwrap_or(0)) {
        (least, most) if least == most => counted(most, "repeat"),
        (least, most) => format!("{least} to {most} repeats"),
    }
}

fn describe(trials: &[Trial], cells: &[CellSummary]) -> Result<()> {
    let count = |which: fn(&Trial) -> bool| trials.iter().filter(|trial| which(trial)).count();
    let largest = trials
        .iter()
        .map(|trial| trial.measures[BASIS_SIZE])
        .fold(0.0, f64::max);
    let all = counted(trials.len(), "trial");
    console::say(format_args!(
        "{all}: {} with {}",
        counted(cells.len(), "cell"),
        repeats(cells)
    ))?;
    console::say(format_args!("The largest basis size chosen is {largest}"))?;
    if let at_limit @ 1.. = count(|trial| trial.at_limit) {
        console::warn(format_args!(
            "{at_limit} of {all} chose the largest basis size that was tried; see --max-basis-size"
        ));
    }
    if let stalled @ 1.. = count(|trial| !trial.converged) {
        console::warn(format_args!(
            "the solver stopped short in {stalled} of {all}"
        ));
    }
    Ok(())
}
