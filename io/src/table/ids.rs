//! Who each row of a cohort table is.

use std::collections::{HashMap, HashSet};

use super::composed;
use super::paths::image_stem;
use super::rows::Row;

/// The images' names if they tell the rows apart, else their paths, else the rows' numbers.
pub fn made_up(rows: &[Row], image: usize) -> Vec<String> {
    let paths = || rows.iter().map(|row| row.cell(image));
    let stems: Vec<_> = paths().map(|path| composed(image_stem(path))).collect();
    let paths = paths().map(|path| composed(path).replace('\\', "/"));
    let distinct = |ids: &Vec<String>| {
        let mut seen = HashSet::new();
        ids.iter().all(|id| id.is_empty() || seen.insert(id))
    };
    let named = [stems, paths.collect()].into_iter().find(distinct);
    named.unwrap_or_else(|| (1..=rows.len()).map(|row| row.to_string()).collect())
}

/// A row's id, mask and label.
pub type Key<'a> = (&'a str, &'a str, &'a str);

/// What a row is among those with its id.
pub enum Standing {
    Alone,
    /// One of a patient's lesions, under this name.
    Lesion(String),
    /// The same as the row at this place. Both are refused, as nothing says which one is meant.
    Repeat(usize),
}

pub fn standings(keys: &[Key]) -> Vec<Standing> {
    let mut same_key: HashMap<Key, Vec<usize>> = HashMap::new();
    let mut same_id: HashMap<&str, (HashSet<&str>, HashSet<&str>)> = HashMap::new();
    for (row, &key @ (id, mask, label)) in keys.iter().enumerate() {
        same_key.entry(key).or_default().push(row);
        let (masks, labels) = same_id.entry(id).or_default();
        masks.insert(mask);
        labels.insert(label);
    }
    let standing = |(row, key @ (id, mask, label)): (usize, &Key)| {
        if let Some(&other) = same_key[key].iter().find(|&&other| other != row) {
            return Standing::Repeat(other);
        }
        let (masks, labels) = &same_id[id];
        let mask = composed(mask).replace('\\', "/");
        match (masks.len(), labels.len()) {
            (1, 1) => Standing::Alone,
            _ if label.is_empty() => Standing::Lesion(mask),
            (_, 1) => Standing::Lesion(mask),
            (1, _) => Standing::Lesion((*label).into()),
            _ => Standing::Lesion(format!("{mask}: {label}")),
        }
    };
    keys.iter().enumerate().map(standing).collect()
}
