//! A hidden folder beside the outputs, in which they wait until all of them are whole.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

const PREFIX: &str = ".spadec-staging-";
const LOCK: &str = "lock";

/// What to remove if the program is stopped. Whoever holds this lock is not interrupted by Ctrl-C.
static LEFTOVERS: Mutex<Vec<Leftover>> = Mutex::new(Vec::new());

pub struct Leftover {
    staging: PathBuf,
    /// Folders that did not exist before, innermost first.
    created: Vec<PathBuf>,
}

impl Leftover {
    fn remove(&self) {
        let _ = fs::remove_dir_all(&self.staging);
        for folder in &self.created {
            // This fails, as it should, once the folder holds results.
            let _ = fs::remove_dir(folder);
        }
    }
}

/// Ctrl-C and a polite kill wait until the guard is dropped.
pub fn hold_signals() -> MutexGuard<'static, Vec<Leftover>> {
    LEFTOVERS.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Staging {
    path: PathBuf,
    /// Locked for as long as this process lives, so that a later run can tell what a killed one left.
    lock: Option<File>,
}

impl Staging {
    /// Creates `folder` if need be, and proves that it can be written.
    pub fn new(folder: &Path) -> io::Result<Self> {
        clean_up_on_signals();
        let mut leftovers = hold_signals();
        let absent = |path: &&Path| !path.as_os_str().is_empty() && !path.exists();
        let created = folder.ancestors().take_while(absent);
        let created = created.map(Path::to_owned).collect();
        fs::create_dir_all(folder)?;
        sweep(folder);
        let path = folder.join(format!("{PREFIX}{:016x}", fastrand::u64(..)));
        fs::create_dir(&path)?;
        let mut staging = Self { path, lock: None };
        leftovers.push(Leftover {
            staging: staging.path.clone(),
            created,
        });
        drop(leftovers);
        let mut lock = File::create(staging.path.join(LOCK))?;
        // Some network file systems have no locks; the file then stays empty, and is never swept.
        if lock.try_lock().is_ok() {
            lock.write_all(b"locked while spadec runs\n")?;
        }
        staging.lock = Some(lock);
        Ok(staging)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        self.lock = None;
        let mut leftovers = hold_signals();
        for own in leftovers.extract_if(.., |it| it.staging == self.path) {
            own.remove();
        }
    }
}

/// Removes the staging folders of runs that were killed outright.
fn sweep(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let is_abandoned = || {
            let lock = File::options().write(true).open(entry.path().join(LOCK));
            lock.is_ok_and(|lock| {
                lock.metadata().is_ok_and(|it| it.len() > 0) && lock.try_lock().is_ok()
            })
        };
        if entry.file_name().to_string_lossy().starts_with(PREFIX) && is_abandoned() {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}

#[cfg(unix)]
fn clean_up_on_signals() {
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};

    static ONCE: std::sync::Once = std::sync::Once::new();
    let watch = |ready: std::sync::mpsc::Sender<()>| {
        // Once SIGXFSZ is caught, a file past its size limit is an ordinary write error.
        let signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ]);
        drop(ready);
        let Ok(mut signals) = signals else { return };
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            let leftovers = hold_signals();
            leftovers.iter().rev().for_each(Leftover::remove);
            // Dying of the signal, unlike exiting, also stops a shell loop around us.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    ONCE.call_once(|| {
        // The thread installs the handlers itself: if it cannot start, Ctrl-C must keep its usual effect.
        let (ready, installed) = std::sync::mpsc::channel();
        let _ = std::thread::Builder::new().spawn(move || watch(ready));
        let _ = installed.recv();
    });
}

#[cfg(not(unix))]
fn clean_up_on_signals() {}
