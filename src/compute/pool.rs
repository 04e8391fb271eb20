//! Threads that live for one call. They are joined on drop and leave nothing behind in the host,
//! which pools with process-wide state do not promise.

use std::boxed::Box;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};
use std::vec::Vec;

const MOST_THREADS: usize = 256;
/// Parallel steps follow each other sooner than a sleeper wakes, so a thread polls first. It does
/// not yield meanwhile: a worker that shares its caller's core must sleep to be moved off it.
const POLLING: Duration = Duration::from_micros(100);

type Job = &'static (dyn Fn() + Sync);

#[derive(Default)]
struct Shared {
    job: Mutex<Option<Job>>,
    wake: Condvar,
    round: AtomicUsize,
    busy: AtomicUsize,
    closing: AtomicBool,
    panicked: AtomicBool,
}

pub(super) struct Pool {
    /// `None` for one thread, so that such a fit has no allocation that cannot fail gently.
    shared: Option<Arc<Shared>>,
    workers: Box<[JoinHandle<()>]>,
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Pool {
    /// `threads` counts the caller; 0 is one per core. Threads that cannot start are done without.
    pub fn new(threads: usize) -> Self {
        let threads = match threads {
            0 => thread::available_parallelism().map_or(1, usize::from),
            given => given,
        };
        let shared = (threads > 1).then(Arc::<Shared>::default);
        let workers: Vec<_> = (1..threads.min(MOST_THREADS))
            .map_while(|_| {
                let shared = shared.clone()?;
                thread::Builder::new().spawn(move || shared.serve()).ok()
            })
            .collect();
        Self {
            shared,
            workers: workers.into(),
        }
    }

    pub fn threads(&self) -> usize {
        self.workers.len() + 1
    }

    /// Runs `own` here while every worker that wakes in time runs `job`.
    #[allow(unsafe_code)]
    pub fn run(&self, job: &(dyn Fn() + Sync), own: &mut dyn FnMut()) {
        struct Withdraw<'a>(&'a Shared);
        impl Drop for Withdraw<'_> {
            fn drop(&mut self) {
                *lock(&self.0.job) = None;
                while self.0.busy.load(SeqCst) > 0 {
                    thread::yield_now();
                }
            }
        }
        let Some(shared) = &self.shared else {
            return own();
        };
        let withdraw = Withdraw(shared);
        // SAFETY: a worker copies the reference and counts itself busy under one lock. `withdraw`
        // removes the reference and waits for the busy ones, also when this thread unwinds.
        shared.announce(Some(unsafe {
            core::mem::transmute::<&(dyn Fn() + Sync), Job>(job)
        }));
        own();
        drop(withdraw);
        assert!(!shared.panicked.load(SeqCst), "a worker thread panicked");
    }
}

impl Shared {
    fn announce(&self, job: Option<Job>) {
        let mut slot = lock(&self.job);
        *slot = job;
        self.round.fetch_add(1, SeqCst);
        drop(slot);
        self.wake.notify_all();
    }

    fn serve(&self) {
        let mut seen = 0;
        loop {
            let start = Instant::now();
            while self.round.load(SeqCst) == seen && start.elapsed() < POLLING {
                core::hint::spin_loop();
            }
            let slot = self
                .wake
                .wait_while(lock(&self.job), |_| self.round.load(SeqCst) == seen)
                .unwrap_or_else(PoisonError::into_inner);
            seen = self.round.load(SeqCst);
            if self.closing.load(SeqCst) {
                return;
            }
            if let Some(job) = *slot {
                self.busy.fetch_add(1, SeqCst);
                drop(slot);
                if catch_unwind(AssertUnwindSafe(job)).is_err() {
                    self.panicked.store(true, SeqCst);
                }
                self.busy.fetch_sub(1, SeqCst);
            }
        }
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        let Some(shared) = &self.shared else { return };
        shared.closing.store(true, SeqCst);
        shared.announce(None);
        for worker in core::mem::take(&mut self.workers) {
            // A worker's panic has been reported by `run`.
            let _ = worker.join();
        }
    }
}
