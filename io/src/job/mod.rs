//! Work on the patients of a table: checking, fitting and extracting. Every route goes through
//! here, so all give the same numbers and the same messages.

mod check;
mod elsewhere;
mod extract;
mod findings;
mod fit;
mod memory;
mod pet;
mod revisit;
mod survey;
mod visit;

pub use check::Checked;
pub use extract::Extracted;
pub use findings::Message;
pub use memory::available_memory;
pub use visit::{Lend, PatientError, Visit, read_patient};

use crate::{Failure, PetConversion, Reader, Table};
use findings::Findings;
use spadec::{Cleaning, ErrorKind, Frame, Moments, Options, Setting, SettingGroup, Window};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// One piece of work on a table, and what it has found wrong or doubtful so far.
///
/// Images are read one to a thread and let go, so memory stays flat along a cohort.
///
/// ```no_run
/// use spadec_io::{Job, Table};
///
/// let options = spadec::Options::default();
/// let mut job = Job::new(Table::read("cohort.csv", &options.reading)?, &options)?;
/// let fit = job.load().and_then(|cohort| job.fit(&cohort));
/// for message in job.warnings().iter().chain(&job.problems()) {
///     eprintln!("{message}");
/// }
/// spadec_io::write_model("model.spadec", &fit?.model.view())?;
/// # Ok::<(), spadec_io::Failure>(())
/// ```
pub struct Job<'a> {
    table: Arc<Table>,
    options: Options,
    /// The options' own, or a model's.
    window: Window,
    reader: Reader,
    observer: Box<dyn FnMut(Step) -> ControlFlow<()> + 'a>,
    findings: Findings,
    /// Every image file that was read, detached data too.
    files: BTreeSet<PathBuf>,
    pet: BTreeMap<usize, PetConversion>,
    /// What other processes have read.
    supplied: BTreeMap<usize, Result<Moments, String>>,
}

/// How far a [`Job`] has come.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Step {
    /// A pass over the patients: what it does, and the share of them that is done.
    Patients(&'static str, f64),
    /// The fit itself.
    Fit(spadec::Progress),
}

impl Step {
    /// A lower-case name to show.
    pub fn name(self) -> &'static str {
        match self {
            Self::Patients(task, _) => task,
            Self::Fit(progress) => progress.stage.name(),
        }
    }

    /// The share of this step that is done, from 0 to 1.
    pub fn fraction(self) -> f64 {
        match self {
            Self::Patients(_, fraction) => fraction,
            Self::Fit(progress) => progress.fraction,
        }
    }
}

impl<'a> Job<'a> {
    /// Fails on settings that no cohort could make right.
    pub fn new(table: impl Into<Arc<Table>>, options: &Options) -> Result<Self, Failure> {
        options.check()?;
        let mut job = Self {
            table: table.into(),
            options: options.clone(),
            window: options.window,
            reader: Reader::default().keeping_stored_values(options.reading.stored_values),
            observer: Box::new(|_| ControlFlow::Continue(())),
            findings: Findings::default(),
            files: BTreeSet::new(),
            pet: BTreeMap::new(),
            supplied: BTreeMap::new(),
        };
        for warning in job.table.warnings.clone() {
            job.findings.warn(None, "table", warning);
        }
        job.note_idle_settings();
        Ok(job)
    }

    /// Calls `observer` on the calling thread alone, often, so it should be quick. `Break` ends the
    /// work with [`ErrorKind::Cancelled`].
    #[must_use]
    pub fn on_progress(mut self, observer: impl FnMut(Step) -> ControlFlow<()> + 'a) -> Self {
        self.observer = Box::new(observer);
        self
    }

    fn note_idle_settings(&mut self) {
        if self.table.point_dimension.is_none() {
            return;
        }
        let groups = [
            SettingGroup::Images,
            SettingGroup::Voxels,
            SettingGroup::Files,
        ];
        // The lesion frame refuses points.
        let is_idle =
            |it: &&Setting| groups.contains(&it.group()) && self.options.frame == Frame::World;
        for setting in self.options.changed().filter(is_idle) {
            let warning = format!(
                "`{}` has no effect on a point table, which is taken as it is; leave it out",
                setting.name()
            );
            self.findings.warn(None, "idle_setting", warning);
        }
        self.options.cleaning = Cleaning::default();
    }

    /// The patients.
    pub fn table(&self) -> &Table {
        &self.table
    }

    /// The settings.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The table's file, the files that it names, and all others that were read so far.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        (self.table.files()).chain(self.files.iter().map(PathBuf::as_path))
    }

    /// Adds a warning of the caller's own. `code` names its cause.
    pub fn warn(&mut self, patient: Option<usize>, code: &'static str, warning: impl ToString) {
        self.findings.warn(patient, code, warning.to_string());
    }

    /// What is doubtful. A cause that many patients share is one message.
    pub fn warnings(&self) -> Vec<Message> {
        self.findings.warnings(&self.table)
    }

    /// One patient's own warnings, without its name.
    pub fn warnings_of(&self, patient: usize) -> impl Iterator<Item = &str> {
        self.findings.warnings_of(patient)
    }

    /// Why patients could not be used. A cause that many share is one message.
    pub fn problems(&self) -> Vec<Message> {
        self.findings.problems(&self.table)
    }

    /// The number of patients that could not be used.
    pub fn failed(&self) -> usize {
        self.findings.failed().count()
    }

    /// Fails if any patient could not be used, saying what follows from that.
    pub fn require_all(&self, consequence: &str) -> Result<(), Failure> {
        let (failed, all) = (self.failed(), counted(self.table.len(), "patient"));
        if failed == 0 {
            return Ok(());
        }
        let message = format!("{failed} of {all} could not be used; {consequence}");
        Err(Failure::new(ErrorKind::InvalidData, message).of_patient(self.findings.failed().next()))
    }
}

impl std::fmt::Debug for Job<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (formatter.debug_struct("Job"))
            .field("patients", &self.table.len())
            .finish_non_exhaustive()
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
