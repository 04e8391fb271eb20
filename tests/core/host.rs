//! The caller stays in charge.

use crate::common::*;
use spadec::{ErrorKind, Fitter, Progress, Selection, Stage};
use std::ops::ControlFlow;

const STAGES: [Stage; 7] = [
    Stage::Domain,
    Stage::Basis,
    Stage::CrossValidation,
    Stage::Moments,
    Stage::Selection,
    Stage::Refinement,
    Stage::Features,
];

fn watched(
    budget: Option<usize>,
    mut stop: impl FnMut(Progress) -> bool,
) -> (Vec<Progress>, Result<(), ErrorKind>) {
    let cohort = cohort(&patients(&lattice(&[17, 19]), 8, 0.8, 1)).unwrap();
    let options = options(|o| {
        (o.selection, o.max_basis_size, o.threads, o.memory_budget) =
            (Selection::CrossValidation, Some(20), 3, budget)
    });
    let (mut seen, caller) = (Vec::new(), std::thread::current().id());
    let mut observer = |progress| {
        assert_eq!(std::thread::current().id(), caller);
        seen.push(progress);
        if stop(progress) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let result = Fitter::new(&options)
        .on_progress(&mut observer)
        .fit(&cohort);
    (seen, result.map(drop).map_err(|error| error.kind()))
}

#[test]
fn progress_runs_forwards_through_every_stage() {
    let (seen, result) = watched(None, |_| false);
    let stages: Vec<&[Progress]> = seen.chunk_by(|a, b| a.stage == b.stage).collect();
    assert_eq!(
        stages
            .iter()
            .map(|reports| reports[0].stage)
            .collect::<Vec<_>>(),
        STAGES
    );
    assert!(
        stages
            .iter()
            .all(|reports| reports.is_sorted_by_key(|report| report.fraction))
    );
    assert_eq!((seen[seen.len() - 1].fraction, result), (1.0, Ok(())));
}

#[test]
fn cancelling_at_any_stage_ends_the_fit_at_once() {
    for stage in STAGES {
        for calls in 1..=2 {
            let mut left = calls;
            let (seen, result) = watched(None, |progress| {
                left -= usize::from(progress.stage == stage);
                left == 0
            });
            assert_eq!(
                (result, seen[seen.len() - 1].stage),
                (Err(ErrorKind::Cancelled), stage)
            );
        }
    }
}

#[test]
fn a_fit_over_budget_is_refused_before_the_basis() {
    let (seen, result) = watched(Some(1_000_000), |_| false);
    assert_eq!(result, Err(ErrorKind::OverBudget));
    assert!(seen.iter().all(|progress| progress.stage == Stage::Domain));
}

#[test]
fn a_panic_in_the_observer_unwinds_to_the_caller() {
    assert!(
        std::panic::catch_unwind(|| watched(None, |progress| progress.stage == Stage::Moments
            && panic!("from the observer")))
        .is_err()
    );
}

#[test]
fn many_threads_can_share_a_model() {
    let tables = patients(&lattice(&[17, 19]), 8, 0.8, 1);
    let fit = &fit(&tables, |o| o.basis_sizes = vec![12]);
    std::thread::scope(|scope| {
        for (table, expected) in tables.iter().zip(&fit.features) {
            scope.spawn(move || assert_eq!(table.features(fit), *expected));
        }
    });
}
