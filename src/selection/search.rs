//! The default search: a grid of sizes, narrowed around its best one, with little spent on sizes
//! that cannot win.
//!
//! The likely winner is fitted first, and every other size is run only until its AIC plainly stays
//! above the best. A size that is not ruled out is fitted exactly as a listed one is, so the order
//! and the starts here decide how long the search takes, and never what the winner's estimate is.

use super::aic::{CONTENDING, Path};
use crate::basis::Basis;
use crate::compute::context::Stage;
use crate::compute::matrix::push;
use crate::compute::pace::Pace;
use crate::error::Result;
use crate::estimate::{End, Estimate, Estimator, Goal, Report, Solver};
use alloc::vec::Vec;

/// A size whose steps take fewer operations is fitted fully, as dropping it would save nothing.
const CHEAP: f64 = 2e7;
/// Two starts can end at different optima. So a size must lose by this much more for each degree
/// of freedom, and by some more in any case, to be dropped.
const MARGIN_PER_DEGREE: f64 = 0.005;
const MARGIN: f64 = 4.0 * CONTENDING;
/// The steps that a sketch takes with its start, and that ruling a size out usually does.
const SKETCH_STEPS: f64 = 15.0;
const TEST_STEPS: f64 = 8.0;
/// The sizes that narrowing usually adds.
const NARROWING_SIZES: f64 = 5.0;

struct Search<'a> {
    estimator: Estimator<'a>,
    path: Path<'a>,
    pace: Pace<'a>,
    /// An estimate of every size so far, to start from.
    starts: Vec<Estimate>,
}

/// `grid` is ascending.
pub(crate) fn search<'a>(
    estimator: Estimator<'a>,
    basis: &Basis,
    grid: &[usize],
) -> Result<Path<'a>> {
    let top = grid[grid.len() - 1];
    let mut search = Search {
        estimator,
        path: Path::new(estimator, None),
        pace: Pace::new(estimator.context, Stage::Selection, 0.0)?,
        starts: Vec::new(),
    };
    let (lower, upper) = grid.split_at(grid.partition_point(|&size| 2 * size <= top));
    let sketching: f64 = lower
        .iter()
        .map(|&size| search.work(size, SKETCH_STEPS))
        .sum();
    search.pace.left = sketching + search.work_from(top, upper);
    let mut sketches = Vec::new();
    for &size in lower {
        let goal = if search.may_drop(size) {
            Goal::Sketch
        } else {
            Goal::Converge
        };
        let work = search.work(size, SKETCH_STEPS);
        let sketch = (search.pace).step(work, |report| estimator.rough(size, goal, report))?;
        push(&mut sketches, sketch)?;
    }
    // Where AIC still falls half way up, it usually falls to the top.
    let aic = |sketch: &&Estimate| search.path.describe(sketch).aic;
    let lowest = sketches.iter().min_by(|a, b| aic(a).total_cmp(&aic(b)));
    let leader = (lowest.map(Estimate::size))
        .filter(|size| Some(size) != lower.last())
        .unwrap_or(top);
    search.pace.left = search.work_from(leader, upper);
    let mut sketch_of = |size: usize| {
        let place = sketches.iter().position(|sketch| sketch.size() == size);
        place.map(|place| sketches.swap_remove(place))
    };
    let others = grid.iter().rev().filter(|&&size| size != leader);
    for &size in [&leader].into_iter().chain(others) {
        search.try_size(size, sketch_of(size))?;
    }
    loop {
        let next = search.path.gaps(basis)?;
        if next.is_empty() {
            return Ok(search.path);
        }
        (next.into_iter().rev()).try_for_each(|size| search.try_size(size, None))?;
    }
}

impl Search<'_> {
    fn may_drop(&self, size: usize) -> bool {
        self.estimator.solver == Solver::Accelerated && self.estimator.step_work(size) > CHEAP
    }

    /// The work on a size that takes so many steps if it may be dropped.
    fn work(&self, size: usize, steps: f64) -> f64 {
        match self.may_drop(size) {
            true => steps * self.estimator.step_work(size),
            false => self.estimator.run_work(size),
        }
    }

    /// The work that is expected after the sketches.
    fn work_from(&self, leader: usize, upper: &[usize]) -> f64 {
        let others = upper.iter().filter(|&&size| size != leader);
        self.estimator.run_work(leader)
            + others.map(|&size| self.work(size, TEST_STEPS)).sum::<f64>()
            + NARROWING_SIZES * self.work(leader, TEST_STEPS)
    }

    /// The deviance above which a size cannot win, once there is a best to beat.
    fn bar(&self, size: usize) -> Option<f64> {
        (!self.starts.is_empty() && self.may_drop(size)).then(|| {
            let degrees = self.path.degrees_of_freedom(size) as f64;
            self.path.best().aic - (2.0 - MARGIN_PER_DEGREE) * degrees + MARGIN
        })
    }

    fn try_size(&mut self, size: usize, sketch: Option<Estimate>) -> Result<()> {
        let (estimator, bar) = (self.estimator, self.bar(size));
        let estimate = match (sketch, bar) {
            (Some(sketch), _) if sketch.end != End::Paused => Some(sketch),
            (Some(sketch), Some(bar)) if sketch.floor > bar => Some(sketch),
            (sketch, Some(bar)) => self.rule_out(size, sketch.as_ref(), bar)?,
            (_, None) => None,
        };
        let estimate = match estimate {
            Some(estimate) => estimate,
            None => {
                let (goal, work) = (
                    bar.map_or(Goal::Converge, Goal::ConvergeBelow),
                    estimator.run_work(size),
                );
                if !self.starts.is_empty() {
                    // Where one size contends, its neighbours will too.
                    self.pace.left = self.pace.left.max(3.0 * work);
                }
                (self.pace).step(work, |report| estimator.rough(size, goal, report))?
            }
        };
        push(&mut self.starts, estimate.try_clone()?)?;
        self.path.add(estimate)
    }

    /// The estimate of a size that a start from its sketch, or from a size not much larger, shows
    /// to be hopeless.
    fn rule_out(
        &mut self,
        size: usize,
        sketch: Option<&Estimate>,
        bar: f64,
    ) -> Result<Option<Estimate>> {
        let (estimator, work) = (self.estimator, self.work(size, TEST_STEPS));
        let larger = (self.starts.iter())
            .filter(|start| (size..2 * size).contains(&start.size()))
            .min_by_key(|start| start.size());
        let Some(start) = sketch.or(larger) else {
            return Ok(None);
        };
        self.pace.left = self.pace.left.max(2.0 * work);
        let test = |report: Report<'_>| estimator.rough_from(start, size, Goal::Test(bar), report);
        let mut estimate = self.pace.step(work, test)?;
        if estimate.end == End::Converged && estimate.deviance > bar {
            estimate.end = End::Hopeless;
        }
        Ok((estimate.end == End::Hopeless).then_some(estimate))
    }
}
