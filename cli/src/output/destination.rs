//! One result that goes to a file or to standard output.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::Outputs;
use crate::console;

pub enum Destination {
    Stdout,
    /// A pipe or a device, which must be written to, not replaced.
    Stream(PathBuf),
    File(Outputs, OsString),
}

impl Destination {
    /// Fails now if the file could not be written later, or is one of `inputs`.
    pub fn open(
        path: Option<&Path>,
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Self> {
        let is_stdout = |path: &&Path| ["-", "/dev/stdout"].map(Path::new).contains(path);
        let Some(path) = path.filter(|path| !is_stdout(path)) else {
            return Ok(Self::Stdout);
        };
        let ends_in_slash = path.to_string_lossy().ends_with(std::path::is_separator);
        ensure!(
            !path.is_dir() && !ends_in_slash,
            "cannot write {}: it is a folder, and a file name is needed",
            path.display()
        );
        if fs::metadata(path).is_ok_and(|it| !it.is_file()) {
            return Ok(Self::Stream(path.to_owned()));
        }
        // As with a shell's `>`, a link leads to the file that is meant.
        let target = path.is_symlink().then(|| path.canonicalize().ok());
        let path = target.flatten().unwrap_or_else(|| path.to_owned());
        let name = path
            .file_name()
            .with_context(|| format!("{} is not the name of a file", path.display()))?;
        let folder = path.parent().filter(|it| !it.as_os_str().is_empty());
        let outputs = Outputs::open(folder.unwrap_or(Path::new(".")), [name], inputs)?;
        Ok(Self::File(outputs, name.to_owned()))
    }

    /// See [`Outputs::protect`].
    pub fn protect(&mut self, inputs: impl IntoIterator<Item = impl AsRef<Path>>) {
        if let Self::File(outputs, _) = self {
            outputs.protect(inputs);
        }
    }

    pub fn write(self, bytes: &[u8]) -> Result<()> {
        match self {
            Self::Stdout => console::write_stdout(bytes),
            Self::Stream(path) => (File::options().write(true).open(&path))
                .and_then(|mut stream| stream.write_all(bytes))
                .with_context(|| format!("cannot write {}", path.display())),
            Self::File(outputs, name) => {
                outputs.write(name, bytes)?;
                outputs.commit()
            }
        }
    }
}
