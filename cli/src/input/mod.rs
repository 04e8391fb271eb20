//! The patients of a command, with progress and findings on the console.

mod args;
mod model;

use std::ops::{ControlFlow, Deref, DerefMut};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use spadec::Options;
use spadec_io::{Job, Message, Table, Visit};

pub use args::{INPUT_HELP, PatientsArgs};
pub use model::{ModelArgs, read_model};

use crate::console;
use crate::parallel::Threads;
use crate::stages::Stages;

/// A [`Job`] as the program runs it.
pub struct Input {
    job: Job<'static>,
    pub stages: Stages,
    model_file: Option<PathBuf>,
    printed: Vec<Message>,
}

/// `-` is standard input.
pub fn read_table(path: &Path, options: &Options) -> Result<Table> {
    options.check()?;
    if path == Path::new("-") {
        Table::parse(std::io::stdin().lock(), &options.reading).context("standard input")
    } else {
        Ok(Table::read(path, &options.reading)?)
    }
}

impl Input {
    pub fn new(table: Table, options: &Options) -> Result<Self> {
        let stages = Stages::default();
        let watcher = stages.clone();
        let watch = move |step| {
            watcher.show(step);
            ControlFlow::Continue(())
        };
        Ok(Self {
            job: Job::new(table, options)?.on_progress(watch),
            stages,
            model_file: None,
            printed: Vec::new(),
        })
    }

    pub fn threads(&self) -> Threads {
        Threads::of(self.options())
    }

    /// Every file that was named or read, which no output may overwrite.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.model_file
            .as_deref()
            .into_iter()
            .chain(self.job.files())
    }

    /// As [`Job::each_patient`], with the program's errors.
    pub fn each_patient<R: Send>(
        &mut self,
        task: &'static str,
        work: impl Fn(&Visit) -> Result<R> + Sync,
    ) -> Result<Vec<Option<R>>> {
        Ok((self.job).each_patient(task, |visit| work(visit).map_err(Into::into))?)
    }

    /// Prints the warnings that are new, and every problem.
    pub fn print_findings(&mut self) {
        self.stages.hide();
        let warnings = self.job.warnings();
        let is_new = |it: &&Message| !self.printed.contains(it);
        warnings.iter().filter(is_new).for_each(console::warn);
        self.job.problems().iter().for_each(console::error);
        self.printed = warnings;
    }

    /// Fails if any patient could not be used, saying what follows from that.
    pub fn require_all(&self, consequence: &str) -> Result<()> {
        Ok(self.job.require_all(consequence)?)
    }
}

impl Deref for Input {
    type Target = Job<'static>;

    fn deref(&self) -> &Self::Target {
        &self.job
    }
}

impl DerefMut for Input {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.job
    }
}
