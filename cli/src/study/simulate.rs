//! `spadec simulate`

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde_json::json;
use spadec::validation::{Design, Simulation};

use super::check_pixels;
use crate::console::{self, counted};
use crate::output::{Csv, Outputs};

const POINTS: &str = "points.csv";
const SIGNAL: &str = "signal.csv";
const TRUTH: &str = "truth.json";
const FILES: [&str; 3] = [POINTS, SIGNAL, TRUTH];
/// Patients times pixels. The two tables then take about a gigabyte.
const MOST_PIXELS: u64 = 20_000_000;

#[derive(clap::Args)]
pub struct Args {
    /// Folder for points.csv, signal.csv (the same without noise) and truth.json
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// The unit square has 2^L pixels a side
    #[arg(long, value_name = "L", default_value_t = 5)]
    resolution: usize,
    /// Size of the cohort
    #[arg(long, value_name = "N", default_value_t = 40)]
    patients: usize,
    /// Number of patterns in the signal
    #[arg(long, value_name = "P", default_value_t = 3)]
    complexity: usize,
    /// Variance of the patterns' weights, to within 0.5; the noise has variance 1
    #[arg(long, default_value_t = 2.0)]
    tau: f64,
    /// The same seed gives the same cohort, here and in `spadec study`
    #[arg(long, default_value_t = 1)]
    seed: u32,
}

pub fn run(args: &Args) -> Result<()> {
    let design = Design::new(args.resolution, args.patients, args.complexity, args.tau)?;
    check_pixels(&design, MOST_PIXELS)?;
    let outputs = Outputs::open(&args.output, FILES, None::<&Path>)?;
    let simulation = Simulation::new(design, args.seed.into())?;
    let [mut points, mut signal] =
        [(); 2].map(|()| Csv::with_header(["patient", "x", "y", "value"]));
    let mut weights = serde_json::Map::new();
    let digits = design.patients.to_string().len();
    for index in 0..design.patients {
        let (id, patient) = (
            format!("p{:0digits$}", index + 1),
            simulation.patient(index)?,
        );
        for (table, values) in [
            (&mut points, &patient.values),
            (&mut signal, &patient.signal),
        ] {
            for (pixel, &value) in patient.coordinates.chunks(2).zip(values) {
                table.text(&id).numbers(pixel).number(value).end_row();
            }
        }
        weights.insert(id, json!(patient.weights));
    }
    let truth = json!({
        "resolution": design.resolution,
        "patients": design.patients,
        "complexity": design.complexity,
        "tau": design.tau,
        "seed": args.seed,
        "noise_variance": 1.0,
        "centres": simulation.centres(),
        "weight_variances": simulation.variances(),
        "weights": weights,
        "version": spadec::VERSION,
    });
    outputs.write(POINTS, points.as_bytes())?;
    outputs.write(SIGNAL, signal.as_bytes())?;
    outputs.write(TRUTH, format!("{truth:#}\n").as_bytes())?;
    let paths = FILES.map(|name| outputs.path(name).display().to_string());
    outputs.commit()?;
    let patients = counted(design.patients, "patient");
    console::say(format_args!("Wrote {patients} to {}", paths.join(", ")))
}
