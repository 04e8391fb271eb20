//! Keeps patients' names and birth dates out of messages and tables. Exports put them in the
//! names of files and folders, and people put them in ids and in the names of regions.

use super::file::Dataset;
use dicom_dictionary_std::tags;
use std::collections::BTreeSet;
use std::path::Path;

/// What anonymisers write in the place of a name.
const PLACEHOLDERS: [&str; 12] = [
    "anon",
    "anonym",
    "anonymous",
    "anonymized",
    "anonymised",
    "patient",
    "subject",
    "unknown",
    "none",
    "name",
    "test",
    "phantom",
];

/// The words to hide, in lower case.
#[derive(Debug, Clone, Default)]
pub struct Privacy(BTreeSet<Vec<char>>);

/// Whose a file is.
#[derive(Debug)]
pub struct Patient {
    /// Tells patients apart, and is never shown.
    pub id: String,
    pub shown: String,
    pub is_made_up: bool,
}

impl Patient {
    pub fn of(data: &Dataset) -> Self {
        let id = data.text(tags::PATIENT_ID, data);
        if !id.is_empty() && !Privacy::of(data).objects_to(&id) {
            let shown = id.replace(char::is_control, "?").replace('`', "'");
            return Self {
                id,
                shown,
                is_made_up: false,
            };
        }
        // FNV-1a of the study's UID. A hash of the id could be undone by trying names.
        let study = data.code(tags::STUDY_INSTANCE_UID);
        let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        let hash = study.bytes().fold(0xcbf2_9ce4_8422_2325, mix);
        let shown = format!("study-{:012x}", (hash ^ hash >> 48) & 0xffff_ffff_ffff);
        let id = if id.is_empty() { shown.clone() } else { id };
        Self {
            id,
            shown,
            is_made_up: true,
        }
    }
}

/// The digits of a national identity number, at most.
const LONGEST_ID: usize = 14;

fn digits<'a>(text: impl IntoIterator<Item = &'a char>) -> usize {
    text.into_iter().take_while(|c| c.is_ascii_digit()).count()
}

/// One character for each, so that places in the text stay as they are.
fn folded(text: &str) -> Vec<char> {
    let lower = |c: char| c.to_lowercase().next().unwrap_or(c);
    text.chars().map(lower).collect()
}

impl Privacy {
    pub fn of(data: &Dataset) -> Self {
        let name = data.text(tags::PATIENT_NAME, data);
        let bare = |text: &str| folded(&text.replace(|c: char| !c.is_alphanumeric(), ""));
        let has_digit = |text: &str| text.contains(|c: char| c.is_ascii_digit());
        // A study's code, such as STS_001, often stands in for the name.
        let is_code = has_digit(&name) && bare(&name) == bare(&data.text(tags::PATIENT_ID, data));
        let parts = name.split(['^', '=', ' ', ',']);
        let parts = parts.filter(|part| !is_code && !has_digit(part));
        let words = parts.flat_map(|part| part.split(|c: char| !c.is_alphabetic()));
        let words = words.filter(|word| word.len() > 1);
        let words = words.filter(|word| !PLACEHOLDERS.contains(&word.to_lowercase().as_str()));
        let mut hidden: BTreeSet<_> = words.map(folded).collect();

        let date = data.code(tags::PATIENT_BIRTH_DATE).replace(['.', '-'], "");
        if date.len() == 8 && date.bytes().all(|digit| digit.is_ascii_digit()) {
            let (year, month, day) = (&date[..4], &date[4..6], &date[6..]);
            for parts in [[year, month, day], [day, month, year], [month, day, year]] {
                hidden.extend(["", "-", ".", "_", "/"].map(|mark| folded(&parts.join(mark))));
            }
            // As in national identity numbers.
            let short = [[&year[2..], month, day], [day, month, &year[2..]]];
            hidden.extend(short.map(|parts| folded(&parts.concat())));
        }
        Self(hidden)
    }

    pub fn include(&mut self, other: &Self) {
        for word in &other.0 {
            if !self.0.contains(word) {
                self.0.insert(word.clone());
            }
        }
    }

    pub fn objects_to(&self, text: &str) -> bool {
        self.hide(text) != text
    }

    /// The text with three stars for each name or date.
    pub fn hide(&self, text: &str) -> String {
        let lower = folded(text);
        let mut is_hidden = vec![false; lower.len()];
        let is_letter = |place: usize| lower.get(place).is_some_and(|c| c.is_alphabetic());
        for word in &self.0 {
            // A short name is part of many harmless words.
            let must_stand_alone = word.len() < 4 && word.iter().all(char::is_ascii);
            let is_short_date = word.len() == 6 && word[0].is_ascii_digit();
            for (start, window) in lower.windows(word.len()).enumerate() {
                let end = start + word.len();
                let is_joined = || is_letter(start.wrapping_sub(1)) || is_letter(end);
                // Six digits turn up by chance in the UIDs that files are named after.
                let is_in_uid = || {
                    is_short_date
                        && digits(&lower[start..]) + digits(lower[..start].iter().rev())
                            > LONGEST_ID
                };
                if window == word && !(must_stand_alone && is_joined()) && !is_in_uid() {
                    is_hidden[start..end].fill(true);
                }
            }
        }
        let mut shown = String::new();
        for (place, c) in text.chars().enumerate() {
            if !is_hidden[place] {
                shown.push(c);
            } else if place == 0 || !is_hidden[place - 1] {
                shown.push_str("***");
            }
        }
        shown
    }

    /// A file's path below `root`, fit for a message.
    pub fn path(&self, file: &Path, root: &Path) -> String {
        let below = file.strip_prefix(root).unwrap_or(file).to_string_lossy();
        let printable = below.replace(char::is_control, "?").replace('`', "'");
        format!("\"{}\"", self.hide(&printable))
    }
}
