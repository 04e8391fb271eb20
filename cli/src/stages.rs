//! The stages of a command: a progress bar for each, and their times.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Instant;

use indicatif::ProgressBar;
use spadec_io::Step;

use crate::console;

const BAR_STEPS: usize = 1000;

/// Its clones share one record.
#[derive(Clone, Default)]
pub struct Stages(Rc<RefCell<Record>>);

#[derive(Default)]
struct Record {
    /// When each stage began.
    starts: Vec<(&'static str, Instant)>,
    bar: Option<(&'static str, ProgressBar)>,
}

impl Stages {
    pub fn begin(&self, name: &'static str) {
        self.begin_at(name, Instant::now());
    }

    pub fn begin_at(&self, name: &'static str, start: Instant) {
        self.hide();
        self.0.borrow_mut().starts.push((name, start));
    }

    pub fn hide(&self) {
        self.0.borrow_mut().bar = None;
    }

    pub fn show(&self, step: Step) {
        let name = step.name();
        if (self.0.borrow().bar.as_ref()).is_none_or(|(running, _)| *running != name) {
            self.hide();
            let label = if let Step::Fit(_) = step {
                self.begin(name);
                format!("Fitting: {name}")
            } else {
                name[..1].to_uppercase() + &name[1..]
            };
            self.0.borrow_mut().bar = Some((name, console::progress_bar(&label, BAR_STEPS)));
        }
        if let Some((_, bar)) = &self.0.borrow().bar {
            bar.set_position((step.fraction() * BAR_STEPS as f64) as u64);
        }
    }

    /// Ends the last stage, and prints the seconds of each.
    pub fn print(&self) {
        self.begin("total");
        let print = |name: &str, from: Instant, to: Instant| {
            let seconds = (to - from).as_secs_f64();
            console::note(format_args!("{name:<16} {seconds:8.3} s"));
        };
        let starts = &self.0.borrow().starts;
        for pair in starts.windows(2) {
            print(pair[0].0, pair[0].1, pair[1].1);
        }
        print("total", starts[0].1, Instant::now());
    }
}
