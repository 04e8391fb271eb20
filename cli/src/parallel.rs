//! Loops over other things than a table's patients.

use std::ops::ControlFlow;

use spadec::Options;
use spadec_io::{in_parallel, thread_count};

use crate::console;

#[derive(clap::Args, Clone, Copy, Debug, Default)]
pub struct Threads {
    /// Number of threads [default: one for each core]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

impl Threads {
    pub fn of(options: &Options) -> Self {
        let threads = u16::try_from(thread_count(options.threads)).ok();
        Self { threads }
    }

    pub fn count(self) -> usize {
        thread_count(self.threads.map_or(0, usize::from))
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
        let work = |index: usize| work(index, &items[index]);
        let go_on = |_| ControlFlow::Continue(());
        in_parallel(self.count(), items.len(), work, go_on).unwrap_or_default()
    }
}
