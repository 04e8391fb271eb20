//! File names from patient ids.

use std::collections::HashSet;

/// Leaves room for a suffix within the 255 bytes that file systems allow.
const MAX_BYTES: usize = 120;

/// One name for each id, to be followed by a suffix such as `_predicted.nii.gz`. None leaves its folder or is
/// hidden, and all differ even where letter case is ignored. An id that is already such a name keeps it.
pub fn file_stems<'a>(ids: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let mut taken = HashSet::new();
    let claims: Vec<_> = (ids.into_iter())
        .map(|id| {
            let stem = safe(id);
            let settled = stem == id && taken.insert(stem.to_lowercase());
            (stem, settled)
        })
        .collect();
    let numbered = claims.into_iter().map(|(stem, mut settled)| {
        let (mut name, mut number) = (stem.clone(), 1);
        loop {
            settled = settled || taken.insert(name.to_lowercase());
            if settled {
                return name;
            }
            number += 1;
            name = format!("{stem}-{number}");
        }
    });
    numbered.collect()
}

fn safe(id: &str) -> String {
    let mut stem = String::new();
    for c in id.chars() {
        if stem.len() >= MAX_BYTES {
            break;
        }
        let allowed = c.is_alphanumeric() || (!stem.is_empty() && "-.".contains(c));
        stem.push(if allowed { c } else { '_' });
    }
    // Windows takes NUL.anything and COM1.anything for devices.
    match stem.split_once('.') {
        Some((start, rest)) if is_device(start) => format!("{start}_{rest}"),
        _ => stem,
    }
}

fn is_device(name: &str) -> bool {
    let name = name.trim_end_matches(char::is_numeric).to_lowercase();
    ["con", "prn", "aux", "nul", "com", "lpt"].contains(&name.as_str())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_safe_and_distinct() {
        let long = "é".repeat(300);
        let ids = [
            "007", "a/b", "a_b", "A_B", "../up", "-rf", "nul.1", "Zoé 2", &long,
        ];
        let expected = [
            "007",
            "a_b-2",
            "a_b",
            "A_B-3",
            "_._up",
            "_rf",
            "nul_1",
            "Zoé_2",
            &long[..120],
        ];
        assert_eq!(file_stems(ids), expected);
    }
}
