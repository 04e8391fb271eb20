//! The loop over patients.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use crate::console;

#[derive(clap::Args, Clone, Copy, Debug, Default)]
pub struct Threads {
    /// Number of threads [default: one for each core]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

impl Threads {
    pub fn count(self) -> usize {
        let cores = || thread::available_parallelism().map_or(1, NonZeroUsize::get);
        self.threads.map_or_else(cores, usize::from)
    }

    /// The threads that are left for each of `workers` that run side by side.
    pub fn shared_by(self, workers: usize) -> Self {
        let threads = u16::try_from((self.count() / workers).max(1)).ok();
        Self { threads }
    }

    /// `work(index, item)` for every item, under a progress bar, with the results in the items' order.
    /// A thread works on one item at a time, so memory holds one image for each thread.
    pub fn map<T: Sync, R: Send>(
        self,
        label: &str,
        items: &[T],
        work: impl Fn(usize, &T) -> R + Sync,
    ) -> Vec<R> {
        if items.len() < 2 {
            return self.map_quietly(items, work);
        }
        let bar = console::progress_bar(label, items.len());
        self.map_quietly(items, |index, item| {
            let result = work(index, item);
            bar.inc(1);
            result
        })
    }

    /// As [`Self::map`], without the bar.
    pub fn map_quietly<T: Sync, R: Send>(
        self,
        items: &[T],
        work: impl Fn(usize, &T) -> R + Sync,
    ) -> Vec<R> {
        let next = AtomicUsize::new(0);
        let worker = || {
            let mut done = Vec::new();
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(item) = items.get(index) else {
                    return done;
                };
                done.push((index, work(index, item)));
            }
        };
        let mut results = thread::scope(|scope| {
            // A thread that the system refuses only makes the work slower.
            let others: Vec<_> = (1..self.count().min(items.len()))
                .filter_map(|_| thread::Builder::new().spawn_scoped(scope, worker).ok())
                .collect();
            let mut results = worker();
            for other in others {
                let done = other.join();
                results.extend(done.unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            results
        });
        results.sort_unstable_by_key(|(index, _)| *index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}
