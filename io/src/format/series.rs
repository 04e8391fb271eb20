//! The data files that a NRRD or MetaImage header names: one, a list, or a numbered series.

use super::fields::Lines;
use super::paths;
use crate::error::{Result, bail, quoted};
use crate::limits::DATA_FILES;
use std::path::{Path, PathBuf};

/// Reads the value of a data-file field. A list takes the rest of the header's lines.
pub fn data_files(header: &Path, value: &str, lines: &mut Lines) -> Result<Vec<PathBuf>> {
    let words: Vec<&str> = value.split_whitespace().take(6).collect();
    let mut names = Vec::new();
    match words[..] {
        ["LIST"] | ["LIST", _] => {
            while let Some(line) = lines.read()? {
                if !line.trim().is_empty() {
                    names.push(line.trim().to_owned());
                }
            }
        }
        _ => names = numbered(value).unwrap_or_else(|| vec![value.into()]),
    }
    if names.first().is_none_or(String::is_empty) {
        bail!("its header's {} names no data file", quoted(value));
    } else if names.len() > DATA_FILES {
        bail!("its header names more than the limit of {DATA_FILES} data files");
    }
    // After one file is missing the read is bound to fail, and searching for others only delays it.
    let mut searching = true;
    let locate = |name: &String| {
        let found = searching.then(|| paths::beside(header, name)).flatten();
        searching = found.is_some();
        found.unwrap_or_else(|| header.with_file_name(name))
    };
    Ok(names.iter().map(locate).collect())
}

/// Expands `slice%03d.raw FIRST LAST STEP [AXES]`, to at most one name past the limit.
fn numbered(value: &str) -> Option<Vec<String>> {
    const LONGEST: usize = 1000;
    let (prefix, rest) = value.split_once('%').filter(|_| value.len() <= LONGEST)?;
    let (digits, rest) = rest.split_once(['d', 'i', 'u'])?;
    let (suffix, range) = rest.split_once(char::is_whitespace)?;
    let zeros = digits.starts_with(['0', '.']);
    let width = match digits.trim_start_matches('.') {
        "" => 0,
        digits => usize::from(digits.parse::<u8>().ok()?),
    };
    let range: Option<Vec<i32>> = range
        .split_whitespace()
        .map(|word| word.parse().ok())
        .collect();
    let (first, last, step) = match range?[..] {
        [first, last] => (first, last, 1),
        [first, last, step] | [first, last, step, _] if step != 0 => (first, last, step),
        _ => return None,
    };
    let numbers = std::iter::successors(Some(first), |number| number.checked_add(step));
    let numbers = numbers.take_while(|&number| {
        if step > 0 {
            number <= last
        } else {
            number >= last
        }
    });
    let name = |number| match zeros {
        true => format!("{prefix}{number:0width$}{suffix}"),
        false => format!("{prefix}{number:width$}{suffix}"),
    };
    Some(numbers.take(DATA_FILES + 1).map(name).collect())
}
