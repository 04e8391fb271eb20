//! Remembers the indexes of folders, so that each is read once however many rows use it.

use super::index::{Depth, Index};
use crate::error::{Fault, Result};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// About 50 MB. Past it, the indexes that have been unused for longest are dropped.
const REMEMBERED_FILES: usize = 200_000;
/// What an index costs apart from its files, counted in files.
const OVERHEAD: usize = 10;

type Slot = OnceLock<std::result::Result<Arc<Index>, String>>;

#[derive(Debug, Default)]
pub struct Folders(Mutex<Remembered>);

#[derive(Debug, Default)]
struct Remembered {
    entries: HashMap<(PathBuf, Depth), Entry>,
    clock: u64,
}

#[derive(Debug, Default)]
struct Entry {
    slot: Arc<Slot>,
    last_use: u64,
    /// Zero while the index is being built.
    size: usize,
}

impl Folders {
    /// Threads that ask for the same folder wait for the first. Others go on.
    pub fn index(&self, folder: &Path, depth: Depth) -> Result<Arc<Index>> {
        let key = (Path::new(".").join(folder).canonicalize()?, depth);
        let slot = {
            let Remembered { entries, clock } = &mut *self.lock();
            *clock += 1;
            let entry = entries.entry(key.clone()).or_default();
            entry.last_use = *clock;
            Arc::clone(&entry.slot)
        };
        let built = slot.get_or_init(|| {
            let index = Index::build(&key.0, depth, &mut |_, _| {});
            let size = OVERHEAD + index.as_ref().map_or(0, Index::file_count);
            self.lock().admit(&key, size);
            index.map(Arc::new).map_err(|Fault(cause)| cause)
        });
        built.clone().map_err(Fault)
    }

    fn lock(&self) -> MutexGuard<'_, Remembered> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Remembered {
    /// The largest index is outside the budget, so that one vast export is never indexed again
    /// for the sake of the small folders of its masks.
    fn admit(&mut self, key: &(PathBuf, Depth), size: usize) {
        if let Some(entry) = self.entries.get_mut(key) {
            entry.size = size;
        }
        loop {
            let sizes = self.entries.values().map(|entry| entry.size);
            if sizes.clone().sum::<usize>() - sizes.max().unwrap_or(0) <= REMEMBERED_FILES {
                return;
            }
            let built = self.entries.values().filter(|entry| entry.size > 0);
            let oldest = built.map(|entry| entry.last_use).min();
            self.entries
                .retain(|_, entry| Some(entry.last_use) != oldest);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_longest_unused_go_first_and_a_vast_index_in_use_stays() {
        let mut remembered = Remembered::default();
        let key = |name: u64| (PathBuf::from(name.to_string()), Depth::Subfolders);
        for name in 0..1000 {
            remembered.entries.entry(key(name)).or_default().last_use = 2 * name;
            remembered.entries.get_mut(&key(0)).unwrap().last_use = 2 * name + 1;
            remembered.admit(&key(name), if name == 0 { 1_000_000 } else { 1000 });
        }
        assert_eq!(remembered.entries.len(), 201);
        assert!((800..1000).all(|name| remembered.entries.contains_key(&key(name))));
    }
}
