//! A set of files that replace their earlier versions together, or not at all.

use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, bail, ensure};

use super::staging::{Staging, hold_signals};

/// Files in one folder. Open it before the long work, write into it (from any thread), then commit.
/// Dropping it instead leaves the folder as it was.
pub struct Outputs {
    folder: PathBuf,
    staging: Staging,
    inputs: HashMap<FileId, PathBuf>,
    written: Mutex<Vec<OsString>>,
}

impl Outputs {
    /// Fails if the folder cannot be written, or if one of `names` cannot be replaced or is one of `inputs`.
    /// Files that were not named here may be written too; they are checked then.
    pub fn open(
        folder: &Path,
        names: impl IntoIterator<Item = impl AsRef<OsStr>>,
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Self> {
        ensure!(
            folder.is_dir() || !folder.exists(),
            "cannot write into {}: it is a file, not a folder",
            folder.display()
        );
        let staging = Staging::new(folder)
            .with_context(|| format!("cannot write into {}", folder.display()))?;
        let mut outputs = Self {
            folder: folder.to_owned(),
            staging,
            inputs: HashMap::new(),
            written: Mutex::default(),
        };
        outputs.protect(inputs);
        for name in names {
            outputs.check(name.as_ref())?;
        }
        Ok(outputs)
    }

    /// Adds inputs that came to light later, such as the data file behind a detached header.
    pub fn protect(&mut self, inputs: impl IntoIterator<Item = impl AsRef<Path>>) {
        for input in inputs {
            if let Some(id) = file_id(input.as_ref()) {
                self.inputs.insert(id, input.as_ref().to_owned());
            }
        }
    }

    /// Where the file will be after the commit.
    pub fn path(&self, name: impl AsRef<OsStr>) -> PathBuf {
        self.folder.join(name.as_ref())
    }

    pub fn write(&self, name: impl AsRef<OsStr>, bytes: &[u8]) -> Result<()> {
        self.write_with(name, |file| file.write_all(bytes))
    }

    pub fn write_with(
        &self,
        name: impl AsRef<OsStr>,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let name = name.as_ref();
        self.check(name)?;
        let create = || {
            let _held = hold_signals();
            fs::create_dir_all(self.staging.path().join("new"))?;
            File::create_new(self.staged("new", name))
        };
        let write = || {
            let mut file = BufWriter::new(create()?);
            contents(&mut file)?;
            let file = file.into_inner()?;
            if let Ok(earlier) = fs::metadata(self.path(name)) {
                // Results that were kept private stay so. Not every file system has permissions.
                let _ = file.set_permissions(earlier.permissions());
            }
            // A full disk may show only now.
            file.sync_all()
        };
        write().with_context(|| format!("cannot write {}", self.path(name).display()))?;
        let mut written = self.written.lock().unwrap_or_else(PoisonError::into_inner);
        written.push(name.to_owned());
        Ok(())
    }

    /// Puts every written file in its place. If one cannot be moved, the earlier files are put back.
    pub fn commit(mut self) -> Result<()> {
        let written = self.written.get_mut();
        let names = std::mem::take(written.unwrap_or_else(PoisonError::into_inner));
        names.iter().try_for_each(|name| self.check(name))?;
        let _held = hold_signals();
        // The way back is laid first, so that nothing slow lies between the renames.
        self.keep_earlier(&names)
            .with_context(|| format!("cannot write into {}", self.folder.display()))?;
        for (done, name) in names.iter().enumerate() {
            if let Err(error) = fs::rename(self.staged("new", name), self.path(name)) {
                names[..done].iter().for_each(|name| self.restore(name));
                bail!("cannot replace {}: {error}", self.path(name).display());
            }
        }
        // Makes the renames outlast a power cut, where a folder can be synced.
        let _ = File::open(&self.folder).and_then(|folder| folder.sync_all());
        Ok(())
    }

    fn keep_earlier(&self, names: &[OsString]) -> io::Result<()> {
        fs::create_dir(self.staging.path().join("old"))?;
        for name in names.iter().filter(|name| self.path(name).exists()) {
            let (earlier, kept) = (self.path(name), self.staged("old", name));
            fs::hard_link(&earlier, &kept).or_else(|_| fs::copy(&earlier, &kept).map(drop))?;
        }
        Ok(())
    }

    fn restore(&self, name: &OsStr) {
        let kept = self.staged("old", name);
        let _ = if kept.symlink_metadata().is_ok() {
            fs::rename(kept, self.path(name))
        } else {
            fs::remove_file(self.path(name))
        };
    }

    fn staged(&self, age: &str, name: &OsStr) -> PathBuf {
        self.staging.path().join(age).join(name)
    }

    fn check(&self, name: &OsStr) -> Result<()> {
        let path = self.path(name);
        let shown = path.display();
        ensure!(
            Path::new(name).file_name() == Some(name),
            "{shown} is not the name of a file"
        );
        if let Some(input) = file_id(&path).and_then(|id| self.inputs.get(&id)) {
            bail!(
                "the output {shown} would overwrite the input {}; choose another place with -o",
                input.display()
            );
        }
        match fs::metadata(&path) {
            Ok(it) if it.is_dir() => bail!("cannot write {shown}: it is a folder"),
            Ok(it) if !it.is_file() => bail!("cannot replace {shown}: it is no ordinary file"),
            Ok(it) if it.permissions().readonly() => {
                bail!("cannot replace {shown}: it is read-only")
            }
            Ok(_) if is_held_open(&path) => {
                bail!("cannot replace {shown}: it is open in another program; close it there")
            }
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                bail!("cannot write {shown}: {error}")
            }
            _ => Ok(()),
        }
    }
}

/// Windows does not replace a file that a program such as Excel has open.
#[cfg(windows)]
fn is_held_open(path: &Path) -> bool {
    use std::os::windows::fs::OpenOptionsExt;
    const DELETE: u32 = 0x1_0000;
    const SHARING_VIOLATION: i32 = 32;
    let opened = File::options().access_mode(DELETE).open(path);
    opened.is_err_and(|error| error.raw_os_error() == Some(SHARING_VIOLATION))
}

#[cfg(not(windows))]
fn is_held_open(_: &Path) -> bool {
    false
}

/// Equal for all paths to one file, through links too.
#[cfg(unix)]
type FileId = (u64, u64);
#[cfg(not(unix))]
type FileId = PathBuf;

#[cfg(unix)]
fn file_id(path: &Path) -> Option<FileId> {
    use std::os::unix::fs::MetadataExt;
    fs::metadata(path).ok().map(|it| (it.dev(), it.ino()))
}

#[cfg(not(unix))]
fn file_id(path: &Path) -> Option<FileId> {
    path.canonicalize().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    const NONE: [&str; 0] = [];

    fn contents(folder: &Path) -> Vec<String> {
        let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
        let mut all: Vec<_> = entries
            .map(|it| {
                let text = fs::read_to_string(it.path()).unwrap_or_default();
                format!("{}={text}", it.file_name().display())
            })
            .collect();
        all.sort();
        all
    }

    /// Three files about to be committed, of which the first and the last have an earlier version.
    fn staged_over_earlier_files(folder: &Path) -> Outputs {
        for name in ["a", "c"] {
            fs::write(folder.join(name), "old").unwrap();
        }
        let outputs = Outputs::open(folder, NONE, NONE).unwrap();
        for name in ["a", "b", "c"] {
            outputs.write(name, b"new").unwrap();
        }
        outputs
    }

    #[test]
    fn a_commit_replaces_all_files() {
        let folder = tempfile::tempdir().unwrap();
        staged_over_earlier_files(folder.path()).commit().unwrap();
        assert_eq!(contents(folder.path()), ["a=new", "b=new", "c=new"]);
    }

    #[test]
    fn a_failed_write_changes_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let outputs = staged_over_earlier_files(folder.path());
        let full = outputs.write_with("d", |_| Err(io::ErrorKind::StorageFull.into()));
        assert!(full.unwrap_err().to_string().contains("cannot write"));
        drop(outputs);
        assert_eq!(contents(folder.path()), ["a=old", "c=old"]);
    }

    #[test]
    fn a_failed_rename_is_undone() {
        let folder = tempfile::tempdir().unwrap();
        let outputs = staged_over_earlier_files(folder.path());
        fs::remove_file(outputs.staged("new", "c".as_ref())).unwrap();
        assert!(outputs.commit().is_err());
        assert_eq!(contents(folder.path()), ["a=old", "c=old"]);
    }

    #[test]
    fn folders_made_for_nothing_are_removed() {
        let folder = tempfile::tempdir().unwrap();
        drop(Outputs::open(&folder.path().join("x/y"), NONE, NONE).unwrap());
        assert_eq!(contents(folder.path()), NONE);
    }

    #[test]
    fn a_run_that_is_still_going_keeps_its_files() {
        let folder = tempfile::tempdir().unwrap();
        let first = staged_over_earlier_files(folder.path());
        drop(Outputs::open(folder.path(), NONE, NONE).unwrap());
        first.commit().unwrap();
        assert_eq!(contents(folder.path()), ["a=new", "b=new", "c=new"]);
    }
}
