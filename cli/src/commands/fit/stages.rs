//! The stages of a fit: a progress bar for each, and their times.

use std::ops::ControlFlow;
use std::time::Instant;

use spadec::{Cohort, Fit, Fitter, Options, Progress};

use crate::console;

const BAR_STEPS: usize = 1000;

/// When each stage began.
#[derive(Default)]
pub struct Stages(Vec<(&'static str, Instant)>);

impl Stages {
    pub fn begin(&mut self, name: &'static str) {
        self.0.push((name, Instant::now()));
    }

    /// Fits under a progress bar.
    pub fn fit(&mut self, cohort: &Cohort, options: &Options) -> Result<Fit, spadec::Error> {
        let bar = console::progress_bar("Fitting", BAR_STEPS);
        let mut watch = |progress: Progress| {
            let name = progress.stage.name();
            if self.0.last().is_none_or(|(running, _)| *running != name) {
                self.begin(name);
                bar.set_message(format!("Fitting: {name}"));
            }
            bar.set_position((progress.fraction * BAR_STEPS as f64) as u64);
            ControlFlow::Continue(())
        };
        Fitter::new(options).on_progress(&mut watch).fit(cohort)
    }

    /// Ends the last stage, and prints the seconds of each.
    pub fn print(mut self) {
        self.begin("total");
        let print = |name: &str, from: Instant, to: Instant| {
            console::note(format_args!(
                "{name:<16} {:8.3} s",
                (to - from).as_secs_f64()
            ));
        };
        for pair in self.0.windows(2) {
            print(pair[0].0, pair[0].1, pair[1].1);
        }
        print("total", self.0[0].1, Instant::now());
    }
}
