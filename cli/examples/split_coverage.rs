//! Checks the thetas' standard errors on data whose truth is unknown.
//!
//!     cargo run --release -p spadec-cli --example split_coverage -- MODEL INPUT
//!
//! Each ROI is split into two halves like a chessboard. If the model holds, the thetas of a half
//! differ from those of the whole by a normal error of covariance `C_half - C_whole`. Squares of one
//! site hide correlated noise, which both halves then share; larger squares show it. As a control,
//! the same is done to the predicted image plus independent noise of the model's variance.

use anyhow::{Context, Result};
use clap::Parser;
use spadec::{Features, ModelView, Points};
use spadec_cli::console::say;
use spadec_cli::input::ModelArgs;
use spadec_cli::random::normal;
use spadec_cli::study::median;

/// The side of a square, in sites.
const SQUARES: [f64; 4] = [1.0, 2.0, 4.0, 8.0];

#[derive(Parser)]
struct Args {
    #[command(flatten)]
    subjects: ModelArgs,
}

struct Roi<'a> {
    model: &'a ModelView<'a>,
    coordinates: &'a [f64],
    values: Vec<f64>,
}

impl Roi<'_> {
    fn features(&self) -> Result<Features> {
        Ok(self.model.extract(&Points::new(
            self.model.dimension(),
            self.coordinates,
            &self.values,
        )?)?)
    }

    /// The error of each theta of each half, in units of its stated standard deviation.
    fn scores(&self, square: f64) -> Result<Vec<f64>> {
        let (dimension, whole, mut scores) = (self.model.dimension(), self.features()?, Vec::new());
        let colour = |site: &[f64]| {
            site.iter()
                .map(|x| (x / square + 1e-6).floor() as i64)
                .sum::<i64>()
                & 1
        };
        for kept in [0, 1] {
            let sites = self.coordinates.chunks(dimension).zip(&self.values);
            let (sites, values): (Vec<_>, Vec<f64>) =
                sites.filter(|it| colour(it.0) == kept).unzip();
            let half = Roi {
                model: self.model,
                coordinates: &sites.concat(),
                values,
            };
            let features = half.features()?;
            for (h, theta) in half
                .recentred(&features, whole.mean())?
                .into_iter()
                .enumerate()
            {
                let variance =
                    features.standard_errors()[h].powi(2) - whole.standard_errors()[h].powi(2);
                scores.push((theta - whole.theta()[h]) / variance.sqrt());
            }
        }
        Ok(scores)
    }

    /// The thetas about another mean: a half's own would change what they estimate.
    fn recentred(&self, features: &Features, mean: f64) -> Result<Vec<f64>> {
        let (count, components) = (
            self.model.components(),
            self.model.components_at(self.coordinates)?,
        );
        let totals: Vec<f64> = (0..count)
            .map(|h| components.iter().skip(h).step_by(count).sum())
            .collect();
        let shift = (features.mean() - mean) / self.model.noise_variance();
        let moved = |(theta, row): (&f64, &[f64])| {
            theta
                + shift
                    * row
                        .iter()
                        .zip(&totals)
                        .map(|(c, total)| c * total)
                        .sum::<f64>()
        };
        Ok(features
            .theta()
            .iter()
            .zip(features.covariance().chunks(count))
            .map(moved)
            .collect())
    }

    fn control(&self, seed: u64) -> Result<Self> {
        let (mut random, sigma) = (
            fastrand::Rng::with_seed(seed),
            self.model.noise_variance().sqrt(),
        );
        let mut values = self
            .model
            .predict(&self.features()?, self.coordinates)?
            .values;
        for value in &mut values {
            *value += sigma * normal(&mut random);
        }
        Ok(Self { values, ..*self })
    }
}

fn coverage(scores: &[f64]) -> f64 {
    100.0 * scores.iter().filter(|score| score.abs() <= 1.96).count() as f64 / scores.len() as f64
}

fn main() -> Result<()> {
    let (model, mut input) = Args::parse().subjects.open()?;
    let model = model.view();
    anyhow::ensure!(model.components() > 0, "the model has no components");
    let grid = model.grid().context("the model was not fitted to images")?;
    let spacing = grid.spacing();
    let patients = input.each_patient("splitting", |visit| {
        let samples =
            spadec::Samples::from_scan(&visit.case.context("there is no image")?.scan()?, &grid)?;
        let real = Roi {
            model: &model,
            coordinates: samples.coordinates(),
            values: samples.values().to_vec(),
        };
        let control = real.control(visit.index as u64)?;
        let both = |side: &f64| {
            Ok([
                real.scores(side * spacing)?,
                control.scores(side * spacing)?,
            ])
        };
        SQUARES.iter().map(both).collect::<Result<Vec<_>>>()
    })?;
    input.print_findings();
    input.require_all("nothing was measured")?;
    say(
        "square_mm,coverage,control_coverage,widening_for_95,least_patient,median_patient,most_patient",
    )?;
    for (at, side) in SQUARES.iter().enumerate() {
        let each = |which: usize| {
            patients
                .iter()
                .flatten()
                .map(move |it| it[at][which].as_slice())
        };
        let [mut real, control] =
            [0, 1].map(|which| each(which).flatten().map(|it| it.abs()).collect::<Vec<_>>());
        real.sort_unstable_by(f64::total_cmp);
        say(format_args!(
            "{:.1},{:.1},{:.1},{:.1},{:.0},{:.0},{:.0}",
            side * spacing,
            coverage(&real),
            coverage(&control),
            real[real.len() * 95 / 100] / 1.96,
            each(0).map(coverage).fold(f64::NAN, f64::min),
            median(each(0).map(coverage)),
            each(0).map(coverage).fold(f64::NAN, f64::max),
        ))?;
    }
    Ok(())
}
