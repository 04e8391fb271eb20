//! Heap use, counted for each thread.

use crate::phantom::*;
use spadec::{Cohort, ErrorKind, ModelView};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    /// The calls, the bytes held and their peak.
    static USE: Cell<(usize, isize, isize)> = const { Cell::new((0, 0, 0)) };
}

struct Counting;

fn count(calls: usize, bytes: isize) {
    let (before, held, peak) = USE.get();
    USE.set((before + calls, held + bytes, peak.max(held + bytes)));
}

// SAFETY: every request goes unchanged to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(1, layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(0, -(layout.size() as isize));
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn extraction_needs_no_heap_and_little_stack() {
    for (dimension, window) in [2, 3]
        .into_iter()
        .flat_map(|dimension| WINDOWS.map(|window| (dimension, window)))
    {
        let (fit, mut image) = (
            fitted(dimension, window),
            Phantom::new(20).scan(dimension, 22, 10.0),
        );
        image.voxel_to_world[0][1] = 0.4;
        let expected = fit.model.view().extract(&image.scan()).unwrap();
        let (scan, mut workspace) = (
            image.scan(),
            vec![f64::NAN; fit.model.view().workspace_len() + 3],
        );
        let work = || {
            let before = USE.get().0;
            let model = ModelView::new(fit.model.as_bytes()).unwrap();
            assert_eq!(
                model
                    .extract_in((&scan).into(), &mut workspace[4..])
                    .unwrap_err()
                    .kind(),
                ErrorKind::BufferTooSmall
            );
            let found = model
                .extract_in((&scan).into(), &mut workspace[3..])
                .unwrap();
            assert!(found.theta() == expected.theta() && found.lesion() == expected.lesion());
            assert_eq!(USE.get().0, before);
        };
        std::thread::scope(|scope| {
            std::thread::Builder::new()
                .stack_size(64 << 10)
                .spawn_scoped(scope, work)
                .unwrap()
                .join()
                .unwrap()
        });
    }
}

#[test]
fn the_budget_bounds_the_peak() {
    for (dimension, patients) in [(2, 400), (3, 3), (3, 150)] {
        let (images, mut options) = (phantoms(dimension, 10), lesion_options(WINDOWS[0]));
        let mut cohort = Cohort::for_options(&options);
        images
            .iter()
            .cycle()
            .take(patients)
            .for_each(|image| cohort.add_scan(&image.scan()).unwrap());
        (options.threads, options.max_iterations) = (1, 3);
        USE.set((0, 0, 0));
        spadec::fit(&cohort, &options).unwrap();
        let peak = USE.get().2 as usize;
        options.memory_budget = Some(peak);
        assert_eq!(
            spadec::fit(&cohort, &options)
                .err()
                .map(|error| error.kind()),
            Some(ErrorKind::OverBudget),
            "{peak}"
        );
        options.memory_budget = Some(2 * peak + 2_000_000);
        spadec::fit(&cohort, &options).unwrap();
    }
}
