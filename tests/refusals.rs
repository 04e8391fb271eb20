//! An allocator that refuses, at each request of a fit in turn. A request that is not prepared for
//! that aborts this test, as it would a host.

mod common;

use common::*;
use spadec::{Cohort, Error, ErrorKind, Fitter, Options, Selection, Solver};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    /// The requests of this thread that are still granted.
    static GRANTS: Cell<usize> = const { Cell::new(usize::MAX) };
    static COUNTING: Cell<bool> = const { Cell::new(false) };
}

struct Refusing;

// SAFETY: a request is refused, or goes unchanged to the system's allocator.
unsafe impl GlobalAlloc for Refusing {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if COUNTING.get() && GRANTS.replace(GRANTS.get().saturating_sub(1)) == 0 {
            return std::ptr::null_mut();
        }
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Refusing = Refusing;

/// Runs `work` with no request granted, then with one, and so on until it succeeds.
fn sweep(mut work: impl FnMut() -> Result<(), Error>) {
    for grants in 0.. {
        GRANTS.set(grants);
        COUNTING.set(true);
        let result = work();
        COUNTING.set(false);
        match result {
            Ok(()) => return assert!(grants > 0),
            Err(error) => assert_eq!(error.kind(), ErrorKind::OutOfMemory, "{error}"),
        }
    }
}

fn sweep_fit(cohort: &Cohort, change: fn(&mut Options)) {
    let mut options = options(change);
    (options.threads, options.max_iterations) = (1, 3);
    sweep(|| spadec::fit(cohort, &options).map(drop));
}

#[test]
fn every_refusal_in_a_basis_is_a_status() {
    for (sites, controls) in [
        (lattice(&[6, 7]), None),
        (lattice(&[14, 15]), None),
        (lattice(&[14, 15]), Some(30)),
        (scattered(3, 210, 1), None),
        (scattered(3, 90, 1), Some(30)),
    ] {
        let options = options(|o| (o.threads, o.control_points) = (1, controls));
        let (dimension, sites) = (sites[0].len(), sites.concat());
        sweep(|| {
            let basis = Fitter::new(&options).basis(dimension, &sites, 8)?;
            basis.evaluate(&[0.5; 6]).map(drop)
        });
    }
}

#[test]
fn every_refusal_in_the_lesion_frame_is_a_status() {
    let options =
        options(|o| (o.frame, o.threads, o.max_iterations) = (spadec::Frame::Lesion, 1, 3));
    let images = tumours([16, 14, 1], 3);
    sweep(|| {
        let mut cohort = Cohort::for_options(&options);
        images
            .iter()
            .try_for_each(|image| cohort.add_scan(&image.scan()))?;
        let fit = spadec::fit(&cohort, &options)?;
        let (model, scan) = (fit.model.view(), images[0].scan());
        model
            .predict(&model.extract(&scan)?, &model.locate(&scan)?.coordinates)
            .map(drop)
    });
}

#[test]
fn every_refusal_in_a_fit_is_a_status() {
    let of = |count| cohort(&patients(&lattice(&[6, 7]), count, 0.7, 1)).unwrap();
    let mut scans = Cohort::new();
    for image in tumours([9, 8, 1], 3) {
        scans.add_scan(&image.scan()).unwrap();
    }
    sweep_fit(&scans, |o| {
        (o.basis_sizes, o.scale_profile) = (vec![6], true)
    });
    sweep_fit(&of(6), |o| o.max_basis_size = Some(12));
    sweep_fit(&of(60), |o| {
        (o.basis_sizes, o.max_components) = (vec![9], 3)
    });
    sweep_fit(&of(6), |o| {
        (o.basis_sizes, o.solver, o.max_components) = (vec![6], Solver::Em, 1)
    });
    sweep_fit(&of(3), |o| {
        (o.basis_sizes, o.selection) = (vec![4, 6], Selection::CrossValidation)
    });
}
