//! The loop over patients.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{self, JoinHandle};

/// The threads that a setting of `threads` stands for: 0 is one for each core.
pub fn thread_count(threads: usize) -> usize {
    match threads {
        0 => thread::available_parallelism().map_or(1, NonZeroUsize::get),
        threads => threads.min(1024),
    }
}

/// `work(0)` to `work(count - 1)`, in that order. A thread works on one item at a time.
///
/// Between its own items, the calling thread tells `watch` how many are done. `Break` gives `None`.
pub fn in_parallel<R: Send>(
    threads: usize,
    count: usize,
    work: impl Fn(usize) -> R + Sync,
    mut watch: impl FnMut(usize) -> ControlFlow<()>,
) -> Option<Vec<R>> {
    let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let worker = |watch: &mut dyn FnMut(usize) -> ControlFlow<()>| {
        let mut results = Vec::new();
        loop {
            if watch(done.load(Ordering::Relaxed)).is_break() {
                next.store(count, Ordering::Relaxed);
                return None;
            }
            let index = next.fetch_add(1, Ordering::Relaxed);
            if index >= count {
                return Some(results);
            }
            results.push((index, work(index)));
            done.fetch_add(1, Ordering::Relaxed);
        }
    };
    // Asking for the number of cores reads files, which one item need not wait for.
    let threads = if count < 2 { 1 } else { thread_count(threads) };
    // Before any helper starts, so that the first report is always of none done.
    if threads > 1 && watch(0).is_break() {
        return None;
    }
    let helper = || worker(&mut |_| ControlFlow::Continue(()));
    // Not `thread::scope`: it leaves a destructor on the calling thread, which would run in a
    // library that the host may have unloaded by then.
    let mut others = Joined(Vec::with_capacity(threads));
    for _ in 1..threads.min(count) {
        // SAFETY: `others` joins the thread before anything that it borrows is dropped.
        #[allow(unsafe_code)]
        let started = unsafe { thread::Builder::new().spawn_unchecked(helper) };
        // A thread that the system refuses only makes the work slower.
        others.0.extend(started.ok());
    }
    let mut results = worker(&mut watch)?;
    while let Some(other) = others.0.pop() {
        let done = other.join();
        results.extend(done.unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
    }
    results.sort_unstable_by_key(|(index, _)| *index);
    Some(results.into_iter().map(|(_, result)| result).collect())
}

/// Threads that are waited for on every way out.
struct Joined<T>(Vec<JoinHandle<T>>);

impl<T> Drop for Joined<T> {
    fn drop(&mut self) {
        self.0.drain(..).for_each(|thread| drop(thread.join()));
    }
}
