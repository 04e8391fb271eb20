//! Progress through a stage whose steps differ in cost.

use super::context::{Context, Stage};
use crate::error::Result;

pub(crate) struct Pace<'a> {
    context: &'a Context<'a>,
    stage: Stage,
    /// The share of the stage that is done.
    done: f64,
    /// The work that is expected still, in any unit. It may be revised between steps.
    pub left: f64,
}

impl<'a> Pace<'a> {
    pub fn new(context: &'a Context<'a>, stage: Stage, left: f64) -> Result<Self> {
        context.report(stage, 0.0)?;
        Ok(Self {
            context,
            stage,
            done: 0.0,
            left,
        })
    }

    /// Runs a step of this much `work`, and lends it a way to report its own share done.
    pub fn step<R>(
        &mut self,
        work: f64,
        run: impl FnOnce(&dyn Fn(f64) -> Result<()>) -> Result<R>,
    ) -> Result<R> {
        let part = (1.0 - self.done) * work / self.left.max(work).max(f64::MIN_POSITIVE);
        let report = |share: f64| self.context.report(self.stage, self.done + part * share);
        let result = run(&report)?;
        report(1.0)?;
        (self.done, self.left) = (self.done + part, self.left - work);
        Ok(result)
    }
}
