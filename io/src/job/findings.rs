//! What was wrong or doubtful, gathered so that it can be listed at once and without repeats.

use crate::Table;
use crate::table::Source;
use std::collections::{BTreeMap, HashMap};
use std::fmt;

/// A cause that hits more patients than this is one message, which names this many.
const NAMED: usize = 5;

/// A warning or a problem. `Display` gives its text.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// A fixed name for the kind of cause, such as `outside_domain`.
    pub code: &'static str,
    /// The places in the table of all patients that it is about. None, if it is about the whole.
    pub patients: Vec<usize>,
    /// A sentence that names the patients, and puts settings in backticks.
    pub text: String,
}

impl fmt::Display for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

/// Codes and texts by the patient's place in the table; `None` is the input as a whole.
type Notes = BTreeMap<Option<usize>, Vec<(&'static str, String)>>;

#[derive(Default)]
pub(super) struct Findings {
    problems: Notes,
    warnings: Notes,
}

impl Findings {
    pub fn refuse(&mut self, patient: usize, error: &(dyn std::error::Error + 'static)) {
        if let Some(error) = error.downcast_ref::<crate::Error>() {
            for problem in error.problems() {
                add(&mut self.problems, Some(patient), "file", problem.clone());
            }
            return;
        }
        let causes = std::iter::successors(Some(error), |error| error.source());
        let causes: Vec<_> = causes.map(ToString::to_string).collect();
        add(&mut self.problems, Some(patient), "data", causes.join(": "));
    }

    pub fn warn(&mut self, patient: Option<usize>, code: &'static str, warning: String) {
        add(&mut self.warnings, patient, code, warning);
    }

    pub fn failed(&self) -> impl Iterator<Item = usize> {
        self.problems.keys().copied().flatten()
    }

    pub fn has_failed(&self, patient: usize) -> bool {
        self.problems.contains_key(&Some(patient))
    }

    pub fn codes_of(&self, patient: usize) -> impl Iterator<Item = &'static str> {
        let own = self.warnings.get(&Some(patient)).into_iter().flatten();
        own.map(|(code, _)| *code)
    }

    pub fn warnings_of(&self, patient: usize) -> impl Iterator<Item = &str> {
        let own = self.warnings.get(&Some(patient)).into_iter().flatten();
        own.map(|(_, text)| text.as_str())
    }

    pub fn warnings(&self, table: &Table) -> Vec<Message> {
        messages(&self.warnings, table, |_, _| String::new())
    }

    pub fn problems(&self, table: &Table) -> Vec<Message> {
        messages(&self.problems, table, |patient, it| {
            place(table, patient, it)
        })
    }
}

/// A second pass over the files finds what the first one did.
fn add(notes: &mut Notes, patient: Option<usize>, code: &'static str, text: String) {
    let known = notes.entry(patient).or_default();
    if !known.iter().any(|(_, known)| *known == text) {
        known.push((code, text));
    }
}

fn messages(notes: &Notes, table: &Table, place: impl Fn(usize, &str) -> String) -> Vec<Message> {
    let all = notes.iter().flat_map(|(&patient, notes)| {
        notes.iter().map(move |(code, text)| {
            let cause = patient.map(|patient| (*code, cause(table, patient, text)));
            (patient, *code, text, cause)
        })
    });
    let all: Vec<_> = all.collect();
    let mut sharing: HashMap<_, Vec<usize>> = HashMap::new();
    for (patient, _, _, cause) in &all {
        let patients = sharing.entry(cause).or_default();
        patients.extend(patient.filter(|patient| patients.last() != Some(patient)));
    }
    let messages = all.iter().filter_map(|(patient, code, text, cause)| {
        let (patients, text) = match *patient {
            None => (Vec::new(), (*text).clone()),
            Some(patient) => {
                let own = format!("{}{}{text}", subject(table, patient), place(patient, text));
                match &sharing[cause] {
                    few if few.len() <= NAMED => (vec![patient], own),
                    many if many[0] == patient => (many.clone(), shared(table, many, &own)),
                    _ => return None,
                }
            }
        };
        Some(Message {
            code,
            patients,
            text,
        })
    });
    messages.collect()
}

fn shared(table: &Table, patients: &[usize], first: &str) -> String {
    let names: Vec<_> = patients[..NAMED].iter().map(|&it| table.name(it)).collect();
    let (count, names) = (patients.len(), names.join(", "));
    let more = count - NAMED;
    format!("{count} patients ({names} and {more} more) have this in common, as in {first}")
}

/// A message without what differs between patients that share its cause: the file that it starts
/// with, quoted text and figures.
fn cause(table: &Table, patient: usize, text: &str) -> String {
    let mut text = text.to_owned();
    if let Ok(Source::Files(files)) = &table.patients[patient].source {
        for file in [&files.image, &files.mask] {
            for name in [file.as_os_str(), file.file_name().unwrap_or_default()] {
                text = text.replacen(&format!(" {}:", name.to_string_lossy()), ":", 1);
            }
        }
    }
    let unquoted = text.split('"').step_by(2);
    let words = unquoted.flat_map(|part| part.split([' ', ',', ';', ':']));
    let plain = words.filter(|word| {
        !word.contains(|c: char| c.is_ascii_digit()) && !["and", "fewer"].contains(word)
    });
    plain.map(|word| word.trim_end_matches('s')).collect()
}

pub(super) fn subject(table: &Table, patient: usize) -> String {
    match table.name(patient).as_str() {
        "" => String::new(),
        name => format!("patient {name}: "),
    }
}

/// The files that a problem comes from, unless it names one itself.
fn place(table: &Table, patient: usize, problem: &str) -> String {
    match (&table.patients[patient].source, &table.path) {
        (Ok(Source::Files(files)), _) => {
            let [image, mask] = [&files.image, &files.mask].map(|it| it.display().to_string());
            if problem.contains(&image) || problem.contains(&mask) {
                return String::new();
            }
            format!("image {image} with mask {mask}: ")
        }
        (_, Some(table)) => format!("{}: ", table.display()),
        (_, None) => String::new(),
    }
}
