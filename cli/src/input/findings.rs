//! What was wrong or doubtful in the input, gathered so that it can be listed at once.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use spadec::Diagnostics;
use spadec_io::Case;

use super::Input;
use crate::console::{self, counted};
use crate::table::Source;

/// Messages by the patient's place in the table; `None` is the input as a whole.
type Messages = BTreeMap<Option<usize>, Vec<String>>;

#[derive(Debug, Default)]
pub struct Findings {
    problems: Messages,
    warnings: Messages,
    /// Every image file that was read, detached data too.
    pub files: BTreeSet<PathBuf>,
}

impl Findings {
    /// Starts from the table's own warnings.
    pub fn of(input: &Input) -> Self {
        Self {
            warnings: Messages::from([(None, input.table.warnings.clone())]),
            ..Self::default()
        }
    }

    pub fn add_problem(&mut self, patient: usize, error: &anyhow::Error) {
        let causes = match error.downcast_ref::<spadec_io::Error>() {
            Some(error) => error.problems().to_vec(),
            None => vec![format!("{error:#}")],
        };
        add(&mut self.problems, Some(patient), causes);
    }

    pub fn add_warning(&mut self, patient: Option<usize>, warning: impl ToString) {
        add(&mut self.warnings, patient, [warning.to_string()]);
    }

    /// Warns of whatever is doubtful about one extraction.
    pub fn add_cautions(&mut self, input: &Input, patient: usize, diagnostics: &Diagnostics) {
        self.add_left_out(input, patient, diagnostics.left_out);
        for caution in diagnostics.cautions() {
            self.add_warning(Some(patient), caution);
        }
    }

    pub(super) fn add_left_out(&mut self, input: &Input, patient: usize, count: usize) {
        if count > 0 {
            let noun = input.table.point_dimension.map_or("voxel", |_| "point");
            let warning = format!("left out {} with no finite value", counted(count, noun));
            self.add_warning(Some(patient), warning);
        }
    }

    pub(super) fn add_case(&mut self, patient: usize, case: &Case) {
        for warning in &case.warnings {
            // Warnings are saved with the results, which must not depend on where the input lies.
            let bare = case.files.iter().fold(warning.clone(), |warning, file| {
                let name = file.file_name().unwrap_or_default().to_string_lossy();
                warning.replace(&*file.to_string_lossy(), &name)
            });
            self.add_warning(Some(patient), bare);
        }
        self.files.extend(case.files.iter().cloned());
    }

    pub(super) fn merge(&mut self, other: Self) {
        for (patient, problems) in other.problems {
            add(&mut self.problems, patient, problems);
        }
        for (patient, warnings) in other.warnings {
            add(&mut self.warnings, patient, warnings);
        }
        self.files.extend(other.files);
    }

    /// The number of patients that have a problem.
    pub fn failed(&self) -> usize {
        self.problems.len()
    }

    /// Each warning as a line that names its patient.
    pub fn warnings(&self, input: &Input) -> Vec<String> {
        let lines = self.warnings.iter().flat_map(|(patient, warnings)| {
            let subject = subject(input, *patient);
            warnings.iter().map(move |it| format!("{subject}{it}"))
        });
        lines.collect()
    }

    /// Prints every warning and every problem.
    pub fn print(&self, input: &Input) {
        self.warnings(input).iter().for_each(console::warn);
        for (&patient, problems) in &self.problems {
            for problem in problems {
                let place = patient.map(|patient| place(input, patient, problem));
                let (subject, place) = (subject(input, patient), place.unwrap_or_default());
                console::error(format_args!("{subject}{place}{problem}"));
            }
        }
    }

    /// Fails if any patient has a problem, saying what follows from that.
    pub fn require_none(&self, input: &Input, consequence: &str) -> Result<()> {
        let all = counted(input.table.patients.len(), "patient");
        ensure!(
            self.failed() == 0,
            "{} of {all} could not be used; {consequence}",
            self.failed()
        );
        Ok(())
    }
}

/// A second pass over the files finds what the first one did.
fn add(messages: &mut Messages, patient: Option<usize>, new: impl IntoIterator<Item = String>) {
    let known = messages.entry(patient).or_default();
    for message in new {
        if !known.contains(&message) {
            known.push(message);
        }
    }
}

fn subject(input: &Input, patient: Option<usize>) -> String {
    match patient.map(|patient| input.table.patients[patient].id.as_str()) {
        None | Some("") => String::new(),
        Some(id) => format!("patient {id}: "),
    }
}

/// The files that a problem comes from, unless it names one itself.
fn place(input: &Input, patient: usize, problem: &str) -> String {
    match (&input.table.patients[patient].source, &input.path) {
        (Ok(Source::Files(files)), _) => {
            let [image, mask] = [&files.image, &files.mask].map(|it| it.display().to_string());
            let is_named = problem.contains(&image) || problem.contains(&mask);
            if is_named {
                return String::new();
            }
            format!("image {image} with mask {mask}: ")
        }
        (_, Some(table)) => format!("{}: ", table.display()),
        (_, None) => String::new(),
    }
}
