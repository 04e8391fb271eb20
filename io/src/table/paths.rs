//! The paths in a cohort table.

use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::{Files, Source, Table, composed};

/// An image's file name without its extension, `.nii.gz` counting as one.
pub fn image_stem(path: &str) -> &str {
    let path = path.trim_end_matches(['/', '\\']);
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
    match name.rsplit_once('.') {
        Some((stem, extension)) if extension.eq_ignore_ascii_case("gz") => {
            stem.rsplit_once('.').map_or(stem, |(stem, _)| stem)
        }
        Some((stem, _)) if !stem.is_empty() => stem,
        _ => name,
    }
}

/// Turns paths as typed into paths that can be opened.
pub fn locate_files(table: &mut Table, folder: &Path) {
    for patient in &mut table.patients {
        if let Ok(Source::Files(Files { image, mask, .. })) = &mut patient.source {
            for path in [image, mask] {
                *path = locate(folder, &path.to_string_lossy());
            }
        }
    }
}

/// A table from another system may have backslashes, and may spell accents the other way than this disk does.
fn locate(folder: &Path, typed: &str) -> PathBuf {
    let portable = typed.replace('\\', "/");
    let respellings = [composed(&portable), portable.nfd().collect()];
    [typed, &portable, &respellings[0], &respellings[1]]
        .into_iter()
        .map(|path| folder.join(path))
        .find(|path| path.exists())
        .unwrap_or_else(|| folder.join(&portable))
}
