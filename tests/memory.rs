//! Heap use, seen through a counting allocator. There is one test, as the counts are process-wide.

mod common;

use common::*;
use spadec::{Cohort, ErrorKind, Options, Selection, Solver};
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

static CALLS: AtomicUsize = AtomicUsize::new(0);
static HELD: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

struct Counting;

// SAFETY: every request goes unchanged to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        CALLS.fetch_add(1, SeqCst);
        PEAK.fetch_max(
            HELD.fetch_add(layout.size(), SeqCst) + layout.size(),
            SeqCst,
        );
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HELD.fetch_sub(layout.size(), SeqCst);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn iterations_allocate_nothing() {
    // The second cohort has so many patients that its products go through the sites.
    for (count, solver, cap) in [
        (10, Solver::Accelerated, 3),
        (10, Solver::Em, 12),
        (300, Solver::Accelerated, 3),
    ] {
        let cohort = cohort(&patients(&lattice(&[11, 13]), count, 0.6, 1)).unwrap();
        let calls = |max_iterations| {
            let options = options(|o| {
                (
                    o.basis_sizes,
                    o.max_components,
                    o.solver,
                    o.max_iterations,
                    o.threads,
                ) = (vec![12], cap, solver, max_iterations, 2)
            });
            let before = CALLS.load(SeqCst);
            assert_eq!(
                spadec::fit(&cohort, &options).unwrap().chosen.iterations,
                2 * max_iterations
            );
            CALLS.load(SeqCst) - before
        };
        // The first run also pays for what the process sets up once.
        calls(1);
        assert_eq!(calls(2), calls(6));
    }
}

/// The estimate that a budget is held against is at least the true peak, and not far above it.
fn the_budget_bounds_the_peak(cohort: &Cohort, change: fn(&mut Options)) {
    let mut options = options(change);
    options.threads = 2;
    let before = HELD.load(SeqCst);
    PEAK.store(before, SeqCst);
    spadec::fit(cohort, &options).unwrap();
    let peak = PEAK.load(SeqCst) - before;
    options.memory_budget = Some(peak);
    assert_eq!(
        spadec::fit(cohort, &options)
            .map(drop)
            .map_err(|error| error.kind()),
        Err(ErrorKind::OverBudget),
        "{options:?}"
    );
    options.memory_budget = Some(2 * peak + 8_000_000);
    spadec::fit(cohort, &options).unwrap();
}

#[test]
fn heap_use() {
    iterations_allocate_nothing();
    let of = |sites: &[Vec<f64>], count| cohort(&patients(sites, count, 0.7, 2)).unwrap();
    let plane = of(&lattice(&[70, 75]), 8);
    the_budget_bounds_the_peak(&plane, |o| o.basis_sizes = vec![10]);
    the_budget_bounds_the_peak(&plane, |o| {
        (o.basis_sizes, o.scale_profile) = (vec![100], true)
    });
    the_budget_bounds_the_peak(&plane, |o| {
        (o.basis_sizes, o.control_points) = (vec![100], Some(500))
    });
    the_budget_bounds_the_peak(&plane, |o| {
        (o.basis_sizes, o.solver, o.max_iterations) = (vec![150], Solver::Em, 2)
    });
    the_budget_bounds_the_peak(&of(&lattice(&[20_000]), 4), |o| o.basis_sizes = vec![20]);
    the_budget_bounds_the_peak(&of(&scattered(3, 900, 3), 200), |o| {
        (o.basis_sizes, o.selection, o.max_iterations) =
            (vec![30, 90], Selection::CrossValidation, 3)
    });
}
