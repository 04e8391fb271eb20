//! Results on standard output; warnings, errors and progress on standard error. Unlike `println!`, nothing
//! here panics when the reader has gone.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::time::Duration;

use anyhow::{Context, Result};
use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressState, ProgressStyle};

use crate::settings::respelled;

/// A reader that stops early, as `head` does, is no error.
pub fn write_stdout(bytes: &[u8]) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// One line of results.
pub fn say(line: impl Display) -> Result<()> {
    write_stdout(printable(line).as_bytes())
}

/// One line on standard error.
pub fn note(line: impl Display) {
    let _ = io::stderr().write_all(printable(line).as_bytes());
}

pub fn warn(message: impl Display) {
    note(respelled(&format!("warning: {message}")));
}

pub fn error(message: impl Display) {
    note(respelled(&format!("error: {message}")));
}

/// Ids and paths come from files, and must not steer the terminal or break the line.
fn printable(line: impl Display) -> String {
    let mut printable = String::new();
    for c in line.to_string().chars() {
        if c.is_control() {
            printable.extend(c.escape_default());
        } else {
            printable.push(c);
        }
    }
    printable + "\n"
}

/// "1 patient", "2 patients".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// To four significant digits, for people to read.
pub fn rounded(number: f64) -> String {
    let scientific = format!("{number:.3e}");
    match scientific.parse::<f64>() {
        Ok(short) if short == 0.0 || (1e-4..1e7).contains(&short.abs()) => short.to_string(),
        _ => scientific,
    }
}

/// From the pace since the start, once there has been enough of it to go by.
fn time_left(elapsed: Duration, done: f64) -> Option<Duration> {
    (elapsed.as_secs() >= 2 && (0.03..1.0).contains(&done))
        .then(|| elapsed.mul_f64((1.0 - done) / done))
}

/// A bar that shows only on a terminal, and disappears when it is dropped.
pub fn progress_bar(label: &str, steps: usize) -> ProgressBar {
    let template = "{msg:25} [{bar:30}] {percent:>3}%  {elapsed}{left}";
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    let write_left = |state: &ProgressState, out: &mut dyn std::fmt::Write| {
        if let Some(left) = time_left(state.elapsed(), state.fraction().into()) {
            // A bar that cannot be drawn is no reason to stop.
            let _ = write!(out, ", about {:#} left", HumanDuration(left));
        }
    };
    let bar = ProgressBar::new(steps as u64)
        .with_style(style.progress_chars("=> ").with_key("left", write_left))
        .with_message(label.to_owned())
        .with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(250));
    }
    bar
}
