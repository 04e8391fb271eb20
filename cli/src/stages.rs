//! The stages of a command: their progress bars, and their times.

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
        // The stages of a fit share one bar, so that its time left is that of the whole fit.
        let (bar_name, label, share) = match step {
            Step::Fit(progress) => ("fit", format!("Fitting: {name}"), progress.overall),
            _ => (name, name[..1].to_uppercase() + &name[1..], step.fraction()),
        };
        let Record { starts, bar } = &mut *self.0.borrow_mut();
        let is_new = bar.as_ref().is_none_or(|bar| bar.0 != bar_name);
        if is_new {
            *bar = None;
        }
        let (_, bar) =
            bar.get_or_insert_with(|| (bar_name, console::progress_bar(&label, BAR_STEPS)));
        if matches!(step, Step::Fit(_))
            && (is_new || starts.last().is_none_or(|last| last.0 != name))
        {
            starts.push((name, Instant::now()));
            bar.set_message(label);
        }
        bar.set_position((share * BAR_STEPS as f64) as u64);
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
