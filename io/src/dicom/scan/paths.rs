//! The paths that a cohort table gets.

use crate::dicom::References;
use crate::dicom::image::one_series;
use crate::dicom::index::{Index, Series};
use crate::error::{Result, bail};
use std::collections::{BTreeMap, HashSet};
use std::path::{Component, Path, PathBuf};

/// A path that makes the reader take this series, all of it, given this mask.
pub fn image_path(index: &Index, series: &Series, references: &References) -> Result<PathBuf> {
    let files = series.files_for(references, &index.privacy)?;
    let mut by_folder: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for file in &files {
        by_folder.entry(file.path.parent()).or_default().push(*file);
    }
    let instances: HashSet<&str> = files.iter().map(|file| &*file.instance).collect();
    // Other folders may hold copies.
    let whole = by_folder.values().find(|members| {
        let own: HashSet<&str> = members.iter().map(|file| &*file.instance).collect();
        members.len() == files.len() || (own.len() == members.len() && own == instances)
    });
    // One file stands for its series, unless each file is a volume.
    if let Some(members) = whole.filter(|members| members.len() == 1 || !series.has_volumes) {
        return Ok(members[0].path.clone());
    }
    let holds_all = |folder: &&Path| files.iter().all(|file| file.path.starts_with(folder));
    let folder = files[0]
        .path
        .ancestors()
        .skip(1)
        .find(holds_all)
        .unwrap_or(Path::new(""));
    let is_there = |other: &&Series| other.files.iter().any(|file| file.path.starts_with(folder));
    let there: Vec<&Series> = index.images().filter(is_there).collect();
    match one_series(&there, references, &index.privacy, &mut Vec::new()) {
        Ok(read) if std::ptr::eq(read, series) => Ok(folder.into()),
        _ => bail!(
            "its {} is spread over folders with other series; move its files into one folder",
            series.describe(&index.privacy)
        ),
    }
}

/// `path` as seen from `folder`, with forward slashes. Both are canonical.
pub fn relative(path: &Path, folder: &Path) -> String {
    let shared = path
        .components()
        .zip(folder.components())
        .take_while(|(a, b)| a == b)
        .count();
    if shared == 0 {
        // They are on different drives.
        return path.to_string_lossy().into();
    }
    let up = folder
        .components()
        .skip(shared)
        .map(|_| Component::ParentDir);
    let parts = up.chain(path.components().skip(shared));
    let text = parts
        .map(|part| part.as_os_str().to_string_lossy())
        .collect::<Vec<_>>()
        .join("/");
    // A table's reader trims spaces, and a spreadsheet takes some first characters for a formula.
    match text.starts_with(|c: char| c.is_alphabetic() || c == '.') {
        true => text,
        false => format!("./{text}"),
    }
}
