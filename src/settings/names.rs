//! Names as people type them.

use alloc::vec::Vec;

fn letters(name: &str) -> impl Iterator<Item = char> + Clone {
    let kept = name.chars().filter(|c| !matches!(c, '_' | '-'));
    kept.map(|c| c.to_ascii_lowercase())
}

pub(super) fn alike(first: &str, second: &str) -> bool {
    letters(first).eq(letters(second))
}

/// The known name that a few slips, or leaving off its end, would have turned into `typed`.
pub(super) fn nearest<'a>(typed: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let typed: Vec<char> = letters(typed).take(64).collect();
    let slips = |name: &'a str| {
        let is_start = typed.len() >= 3 && letters(name).take(typed.len()).eq(typed.clone());
        let slips = distance(&typed, letters(name));
        (is_start || slips <= 2.max(typed.len() / 3)).then_some((slips, name))
    };
    known.filter_map(slips).min().map(|(_, name)| name)
}

/// Levenshtein's, row by row.
fn distance(first: &[char], second: impl Iterator<Item = char>) -> usize {
    let mut row: Vec<usize> = (0..=first.len()).collect();
    for letter in second {
        let mut diagonal = row[0];
        row[0] += 1;
        for (i, &other) in first.iter().enumerate() {
            let replaced = diagonal + usize::from(letter != other);
            diagonal = row[i + 1];
            row[i + 1] = replaced.min(diagonal + 1).min(row[i] + 1);
        }
    }
    row[first.len()]
}
