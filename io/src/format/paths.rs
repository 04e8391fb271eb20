//! Finds the files that belong to a header.

use std::path::{Path, PathBuf};

/// For `scan.<from>[.gz]`, the path of `scan.<to>[.gz]` in any letter case. If there is no such
/// file, the likeliest name for it.
pub fn sibling(path: &Path, from: &str, to: &str) -> Option<PathBuf> {
    let has = |path: &Path, wanted| {
        path.extension()
            .is_some_and(|found| found.eq_ignore_ascii_case(wanted))
    };
    let zipped = has(path, "gz");
    let bare = if zipped {
        path.with_extension("")
    } else {
        path.into()
    };
    if !has(&bare, from) {
        return None;
    }
    let mut endings = [to.to_owned(), format!("{to}.gz")];
    endings.rotate_left(usize::from(zipped));
    let candidates = endings.map(|ending| bare.with_extension(ending));
    let found = candidates.iter().find_map(|path| in_any_case(path));
    found.or(candidates.into_iter().next())
}

/// The file itself, or the only one whose name differs from it in letter case alone.
fn in_any_case(path: &Path) -> Option<PathBuf> {
    if path.exists() {
        return Some(path.into());
    }
    let name = path.file_name()?;
    let entries = Path::new(".").join(path.parent()?).read_dir().ok()?;
    let names = entries.flatten().map(|entry| entry.file_name());
    let mut matches = names.filter(|other| other.eq_ignore_ascii_case(name));
    let found = matches.next()?;
    matches.next().is_none().then(|| path.with_file_name(found))
}

/// The file that a header names, if it exists. Headers from Windows may have backslashes, and
/// letter case that differs from the file's.
pub fn beside(header: &Path, name: &str) -> Option<PathBuf> {
    let exact = header.with_file_name(name);
    if exact.exists() {
        return Some(exact);
    }
    in_any_case(&header.with_file_name(name.replace('\\', "/")))
}
