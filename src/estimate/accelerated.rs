//! Limited-memory BFGS on the factor, around the step of parameter-expanded EM.

use super::Outcome;
use super::e_step::{EStep, OVERFLOW, Score};
use super::monitor::{End, Monitor};
use crate::compute::cholesky;
use crate::compute::matrix::{Matrix, try_collect};
use crate::compute::multiply::multiply;
use crate::compute::vector::{add_scaled, dot, scale, vectorised};
use crate::error::Result;
use crate::moments::Precision;
use alloc::vec::Vec;
use faer::Accum;

/// Past steps that shape the next one. Where the cap on components binds, many directions are
/// nearly flat, and a short memory takes almost twice the steps.
const MEMORY: usize = 32;
/// With less of the variance left as noise, the residual cancels too far for single precision.
const LEAST_QUICK_NOISE: f64 = 1e-3;

/// Matrices of the factor's shape that a run holds.
pub(super) const MATRICES: usize = 2 * MEMORY + 6;

struct Pair {
    step: Matrix,
    /// The change in the gradient over that step.
    change: Matrix,
    curvature: f64,
    weight: f64,
}

/// The guess at the inverse Hessian that past steps correct.
///
/// EM's step is `S^-1 gradient`, where `S = sum_j E_j`. It is far too short within the factor's
/// own span, where the data resist no more than the prior does. Parameter expansion adds the
/// missing part: `sym(gradient T') T / (4 N)`.
struct Metric {
    inverse: Matrix,
    square: Matrix,
    patients: f64,
}

impl Metric {
    /// EM's own step has 1/2 here, which suits complete images; ROIs are far from complete.
    const REACH: f64 = 2.0;

    fn update(&mut self, second: &Matrix) -> Result<()> {
        self.inverse.data_mut().copy_from_slice(second.data());
        cholesky::factor(self.inverse.data_mut(), second.rows()).ok_or(OVERFLOW)?;
        cholesky::invert(
            self.inverse.data_mut(),
            second.rows(),
            self.square.data_mut(),
        );
        Ok(())
    }

    fn apply(&mut self, factor: &Matrix, scale: f64, x: &Matrix, out: &mut Matrix) {
        multiply(
            out.view_mut(),
            Accum::Replace,
            scale * Self::REACH,
            self.inverse.view(),
            x.view(),
        );
        let square = &mut self.square;
        multiply(
            square.view_mut(),
            Accum::Replace,
            1.0,
            x.view(),
            factor.view().transpose(),
        );
        for (i, j) in (0..factor.rows()).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            square[(i, j)] += square[(j, i)];
            square[(j, i)] = square[(i, j)];
        }
        multiply(
            out.view_mut(),
            Accum::Add,
            scale / (8.0 * self.patients),
            square.view(),
            factor.view(),
        );
    }
}

struct Memory {
    /// The first `used` are in use, newest first.
    pairs: Vec<Pair>,
    used: usize,
    metric: Metric,
    work: Matrix,
}

impl Memory {
    fn new(rank: usize, size: usize, patients: usize) -> Result<Self> {
        let pair = |_| {
            Ok(Pair {
                step: Matrix::zeros(rank, size)?,
                change: Matrix::zeros(rank, size)?,
                curvature: 0.0,
                weight: 0.0,
            })
        };
        Ok(Self {
            pairs: try_collect((0..MEMORY).map(pair))?,
            used: 0,
            metric: Metric {
                inverse: Matrix::zeros(rank, rank)?,
                square: Matrix::zeros(rank, rank)?,
                patients: patients as f64,
            },
            work: Matrix::zeros(rank, size)?,
        })
    }

    /// The two-loop recursion: `step = -H gradient`.
    #[inline(always)]
    fn propose(&mut self, factor: &Matrix, gradient: &Matrix, step: &mut Matrix) {
        let pairs = &mut self.pairs[..self.used];
        let mut length = 0.25;
        if let Some(newest) = pairs.first() {
            self.metric.apply(factor, 1.0, &newest.change, step);
            length = newest.curvature / dot(newest.change.data(), step.data());
        }
        self.work.data_mut().copy_from_slice(gradient.data());
        for pair in pairs.iter_mut() {
            pair.weight = dot(pair.step.data(), self.work.data()) / pair.curvature;
            add_scaled(self.work.data_mut(), -pair.weight, pair.change.data());
        }
        self.metric.apply(factor, length, &self.work, step);
        for pair in pairs.iter().rev() {
            let correction = pair.weight - dot(pair.change.data(), step.data()) / pair.curvature;
            add_scaled(step.data_mut(), correction, pair.step.data());
        }
        scale(step.data_mut(), -1.0);
    }

    /// Keeps a step unless the objective curved the wrong way along it.
    fn remember(&mut self, step: &mut Matrix, before: &Matrix, after: &Matrix) {
        self.work
            .data_mut()
            .iter_mut()
            .zip(after.data().iter().zip(before.data()))
            .for_each(|(y, (after, before))| *y = after - before);
        let curvature = dot(step.data(), self.work.data());
        if curvature > 1e-200 {
            self.pairs.rotate_right(1);
            let newest = &mut self.pairs[0];
            core::mem::swap(&mut newest.step, step);
            core::mem::swap(&mut newest.change, &mut self.work);
            newest.curvature = curvature;
            self.used = MEMORY.min(self.used + 1);
        }
    }
}

/// The first score and gradient are computed in the E-step's precision. If `quick`, the later
/// ones are increments on them for as long as that is safe.
pub(super) fn run(
    e_step: &mut EStep<'_>,
    factor: &mut Matrix,
    quick: bool,
    monitor: &mut Monitor<'_>,
) -> Result<Outcome> {
    let like = || Matrix::zeros(factor.rows(), factor.cols());
    let (mut gradient, mut next_gradient, mut step, mut trial) =
        (like()?, like()?, like()?, like()?);
    let mut memory = Memory::new(factor.rows(), factor.cols(), e_step.moments.patients())?;
    let mut now = evaluate(e_step, factor, &mut gradient)?;
    if quick && now.noise() >= LEAST_QUICK_NOISE {
        e_step.precision = Precision::Increment;
    }
    loop {
        e_step.context.poll()?;
        memory.metric.update(&e_step.second)?;
        vectorised(
            #[inline(always)]
            || memory.propose(factor, &gradient, &mut step),
        );
        let slope = dot(gradient.data(), step.data());
        let next = line_search(e_step, factor, now, slope, &mut step, &mut trial)?;
        if e_step.precision != Precision::Double && !is_safe(next) {
            e_step.precision = Precision::Double;
            now = evaluate(e_step, factor, &mut gradient)?;
            continue;
        }
        let Some(next) = next else {
            // No step helps: the optimum, as nearly as rounding can show it.
            let converged = -slope <= monitor.tolerance.max(1e3 * now.rounding());
            let end = if converged {
                End::Converged
            } else {
                End::Stalled
            };
            return Ok(Outcome::new(now, now.noise(), end));
        };
        e_step.gradient(&trial, next.noise(), &mut next_gradient);
        // Near the optimum the slopes measure the fall long after the objective's digits run out.
        let fall = match now.objective() - next.objective() {
            fall if fall > 100.0 * now.rounding() => fall,
            _ => {
                (dot(gradient.data(), step.data()) + dot(next_gradient.data(), step.data())).abs()
                    / 2.0
            }
        };
        memory.remember(&mut step, &gradient, &next_gradient);
        core::mem::swap(factor, &mut trial);
        core::mem::swap(&mut gradient, &mut next_gradient);
        now = next;
        if let Some(end) = monitor.after_step(fall, now.unweighted().deviance(now.noise()))? {
            return Ok(Outcome::new(now, now.noise(), end));
        }
    }
}

/// Whether single precision serves for this score.
fn is_safe(score: Option<Score>) -> bool {
    score.is_some_and(|score| score.noise() >= LEAST_QUICK_NOISE)
}

/// The score and the gradient, in double precision if single does not serve.
fn evaluate(e_step: &mut EStep<'_>, factor: &Matrix, gradient: &mut Matrix) -> Result<Score> {
    let mut score = e_step.score(factor);
    if e_step.precision != Precision::Double && !is_safe(score) {
        e_step.precision = Precision::Double;
        score = e_step.score(factor);
    }
    let score = score.ok_or(OVERFLOW)?;
    e_step.gradient(factor, score.noise(), gradient);
    Ok(score)
}

/// Shortens `step` until `trial = factor + step` lowers the objective enough (Armijo).
fn line_search(
    e_step: &mut EStep<'_>,
    factor: &Matrix,
    now: Score,
    mut slope: f64,
    step: &mut Matrix,
    trial: &mut Matrix,
) -> Result<Option<Score>> {
    for _ in (0..30).take_while(move |_| slope < 0.0) {
        trial
            .data_mut()
            .iter_mut()
            .zip(factor.data().iter().zip(step.data()))
            .for_each(|(to, (from, step))| *to = from + step);
        let score = e_step.score(trial);
        let rise = score.map_or(f64::INFINITY, |score| score.objective() - now.objective());
        if rise <= 1e-4 * slope + now.rounding() {
            return Ok(score);
        }
        e_step.context.poll()?;
        // The minimum of the parabola through what is known.
        let shorter = (-slope / (2.0 * (rise - slope))).clamp(0.1, 0.5);
        scale(step.data_mut(), shorter);
        slope *= shorter;
    }
    Ok(None)
}
