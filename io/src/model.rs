//! Model files.

use crate::Failure;
use spadec::{Model, ModelView};
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

/// The name of the model in the folder of a fit.
pub const MODEL_FILE: &str = "model.spadec";

/// `path` itself or, if it is the folder of a fit, the model in it.
pub fn model_file(path: &Path) -> PathBuf {
    if path.is_dir() {
        path.join(MODEL_FILE)
    } else {
        path.to_owned()
    }
}

/// Opens a model file, or the model in the folder of a fit.
pub fn read_model(path: impl AsRef<Path>) -> Result<Model, Failure> {
    let path = model_file(path.as_ref());
    let read = || Ok(Model::from_vec(fs::read(&path)?)?);
    read().map_err(|failure: Failure| failure.about(path.display()))
}

/// Saves a model. An earlier file is replaced only once the new one is whole.
pub fn write_model(path: impl AsRef<Path>, model: &ModelView) -> Result<(), Failure> {
    static WRITES: AtomicUsize = AtomicUsize::new(0);
    let given = path.as_ref();
    // Writing through a link must not replace the link.
    let path = fs::canonicalize(given).unwrap_or_else(|_| given.to_owned());
    let (process, turn) = (std::process::id(), WRITES.fetch_add(1, Ordering::Relaxed));
    let draft = path.with_file_name(format!(".spadec-{process}-{turn}.part"));
    let write = || {
        if path.exists() && !path.is_file() {
            return fs::write(&path, model.as_bytes());
        }
        let mut file = File::create(&draft)?;
        file.write_all(model.as_bytes())?;
        file.sync_all()?;
        drop(file);
        fs::rename(&draft, &path)
    };
    write().map_err(|error| {
        let _ = fs::remove_file(&draft);
        Failure::from(error).about(format_args!("cannot write {}", given.display()))
    })
}
