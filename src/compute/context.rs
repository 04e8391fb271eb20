//! What the host lends to a long computation: threads, memory and an ear for progress.

use super::matrix::{collect, try_collect};
use crate::error::{Cause, Result, require};
use alloc::vec::Vec;
use core::array::from_fn;
use core::cell::Cell;
use core::ops::ControlFlow;

/// A part of a fit. They come in this order, and some may be skipped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Images become samples, and samples become sites.
    Domain,
    /// The eigenbasis.
    Basis,
    /// Fits to parts of the cohort, scored on the rest.
    CrossValidation,
    /// Each patient's cross-products with the basis.
    Moments,
    /// One estimate for each candidate basis size.
    Selection,
    /// The chosen size is converged fully.
    Refinement,
    /// The model is assembled and applied to the cohort.
    Features,
}

const STAGES: usize = Stage::Features as usize + 1;

impl Stage {
    /// A lower-case name to show.
    pub fn name(self) -> &'static str {
        match self {
            Self::Domain => "domain",
            Self::Basis => "basis",
            Self::CrossValidation => "cross-validation",
            Self::Moments => "moments",
            Self::Selection => "selection",
            Self::Refinement => "refinement",
            Self::Features => "features",
        }
    }
}

/// How far a computation has come. The same value is repeated while a long step runs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The running stage.
    pub stage: Stage,
    /// The estimated share of that stage that is done: 0 to 1, never falling.
    pub fraction: f64,
    /// The estimated share of the whole computation's time that has passed: 0 to 1, never falling.
    /// The time left is about the time so far times `(1 - overall) / overall`.
    pub overall: f64,
}

pub(crate) type Observer<'a> = &'a dyn Fn(Progress) -> ControlFlow<()>;

pub(crate) struct Context<'a> {
    #[cfg(feature = "std")]
    pool: super::pool::Pool,
    observer: Option<Observer<'a>>,
    progress: Cell<Progress>,
    /// The work expected of each stage, in any unit.
    work: Cell<Option<[f64; STAGES]>>,
    cancelled: Cell<bool>,
    budget: Option<usize>,
}

impl<'a> Context<'a> {
    pub fn new(threads: usize, budget: Option<usize>, observer: Option<Observer<'a>>) -> Self {
        #[cfg(not(feature = "std"))]
        let _ = threads;
        Self {
            #[cfg(feature = "std")]
            pool: super::pool::Pool::new(threads),
            observer,
            progress: Cell::new(Progress {
                stage: Stage::Domain,
                fraction: 0.0,
                overall: 0.0,
            }),
            work: Cell::new(None),
            cancelled: Cell::new(false),
            budget,
        }
    }

    pub fn threads(&self) -> usize {
        #[cfg(feature = "std")]
        return self.pool.threads();
        #[cfg(not(feature = "std"))]
        1
    }

    /// Refuses work that would hold `bytes` at once if that is over the budget.
    pub fn afford(&self, bytes: f64) -> Result<()> {
        let (needed, budget) = (bytes as usize, self.budget.unwrap_or(usize::MAX));
        require(needed <= budget, Cause::OverBudget { needed, budget })
    }

    /// Sets the work that the stages will take. Those not named take none.
    pub fn expect(&self, stages: impl IntoIterator<Item = (Stage, f64)>) {
        let mut work = [0.0; STAGES];
        (stages.into_iter()).for_each(|(stage, amount)| work[stage as usize] = amount);
        self.work.set(Some(work));
    }

    pub fn report(&self, stage: Stage, fraction: f64) -> Result<()> {
        let last = self.progress.get();
        let least = if last.stage == stage {
            last.fraction
        } else {
            0.0
        };
        let fraction = fraction.clamp(least, 1.0);
        // Work that sets no expectation is a basis alone, or has only the last two stages.
        let usual = |other: usize| match stage {
            Stage::Basis => f64::from(other == stage as usize),
            _ => f64::from(other >= Stage::Refinement as usize),
        };
        let work = self.work.get().unwrap_or_else(|| from_fn(usual));
        let done = work[..stage as usize].iter().sum::<f64>() + fraction * work[stage as usize];
        self.progress.set(Progress {
            stage,
            fraction,
            overall: (done / work.iter().sum::<f64>()).clamp(last.overall, 1.0),
        });
        self.poll()
    }

    /// Gives the host a chance to cancel.
    pub fn poll(&self) -> Result<()> {
        if let (false, Some(observer)) = (self.cancelled.get(), self.observer) {
            self.cancelled.set(observer(self.progress.get()).is_break());
        }
        require(!self.cancelled.get(), Cause::Cancelled)
    }

    /// One value for each thread, for [`Self::each_with`].
    pub fn per_thread<S>(&self, make: impl Fn() -> Result<S>) -> Result<Vec<S>> {
        try_collect((0..self.threads()).map(|_| make()))
    }

    /// Works through `items` on all threads. The items, never the threads, fix how sums are
    /// grouped, so the thread count changes no bit of a result.
    pub fn each_with<I: Iterator + Send, S: Send>(
        &self,
        scratch: &mut [S],
        items: I,
        work: impl Fn(&mut S, I::Item) + Sync,
    ) {
        self.share(scratch, items, work, &|| true);
    }

    pub fn each<I: Iterator + Send>(&self, items: I, work: impl Fn(I::Item) + Sync) {
        // A vector of units owns no memory.
        self.each_with(&mut alloc::vec![(); self.threads()], items, |(), item| {
            work(item)
        });
    }

    /// As [`Self::each_with`], for items slow enough that the host may cancel between them.
    pub fn each_polled<I: Iterator + Send, S: Send>(
        &self,
        scratch: &mut [S],
        items: I,
        work: impl Fn(&mut S, I::Item) + Sync,
    ) -> Result<()> {
        self.share(scratch, items, work, &|| self.poll().is_ok());
        self.poll()
    }

    /// The result of `work` for each item, in order, or the first error.
    pub fn map<I: ExactSizeIterator + Send, R: Send>(
        &self,
        items: I,
        work: impl Fn(I::Item) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        let mut results = collect((0..items.len()).map(|_| Err(Cause::Cancelled.into())))?;
        self.each_polled(
            &mut alloc::vec![(); self.threads()],
            results.iter_mut().zip(items),
            |(), (result, item)| *result = work(item),
        )?;
        try_collect(results.into_iter())
    }

    fn share<I: Iterator + Send, S: Send>(
        &self,
        scratch: &mut [S],
        items: I,
        work: impl Fn(&mut S, I::Item) + Sync,
        go_on: &dyn Fn() -> bool,
    ) {
        #[cfg(feature = "std")]
        if self.threads() > 1 && items.size_hint().1 != Some(1) {
            use super::pool::lock;
            let scratch = std::sync::Mutex::new(scratch.iter_mut());
            let items = std::sync::Mutex::new(Some(items));
            let next = || lock(&items).as_mut().and_then(Iterator::next);
            let drain = |go_on: &dyn Fn() -> bool| {
                let Some(scratch) = lock(&scratch).next() else {
                    return;
                };
                while let Some(item) = next() {
                    work(scratch, item);
                    if !go_on() {
                        *lock(&items) = None;
                    }
                }
            };
            return self.pool.run(&|| drain(&|| true), &mut || drain(go_on));
        }
        for item in items {
            work(&mut scratch[0], item);
            if !go_on() {
                return;
            }
        }
    }
}
