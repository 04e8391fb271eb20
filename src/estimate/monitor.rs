//! When a run of a solver ends, and how far it has come until then.

use crate::error::Result;

/// The steps over which the objective's fall is summed.
const WINDOW: usize = 5;
/// The steps by which a run is judged against its bar, and how many times their change it is
/// taken to have in it still. On real cohorts two to four times is usual.
const JUDGED: usize = 3;
const RESERVE: f64 = 12.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    Converged,
    /// The steps ran out, or none helped.
    Stalled,
    /// Its deviance plainly stays above the bar.
    Hopeless,
    /// It has shown what was asked, and was not taken further.
    Paused,
}

/// What is asked of a run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Goal {
    Converge,
    /// Converge, unless the deviance plainly stays above this.
    ConvergeBelow(f64),
    /// Find out whether the deviance gets below this.
    Test(f64),
    /// Take the fewest steps that can be judged.
    Sketch,
}

/// Hears the estimated share of a run that is done.
pub(crate) type Report<'a> = &'a dyn Fn(f64) -> Result<()>;

pub(super) struct Monitor<'a> {
    pub tolerance: f64,
    pub steps: usize,
    most_steps: usize,
    goal: Goal,
    /// From the solver's deviance to that in the data's own unit.
    shift: f64,
    report: Report<'a>,
    /// Both newest first.
    falls: [f64; WINDOW],
    deviances: [f64; JUDGED + 1],
    /// The fall over the first full window.
    first_fall: Option<f64>,
}

impl<'a> Monitor<'a> {
    pub fn new(
        tolerance: f64,
        most_steps: usize,
        goal: Goal,
        shift: f64,
        report: Report<'a>,
    ) -> Self {
        Self {
            tolerance,
            steps: 0,
            most_steps,
            goal,
            shift,
            report,
            falls: [f64::INFINITY; WINDOW],
            deviances: [f64::INFINITY; JUDGED + 1],
            first_fall: None,
        }
    }

    pub fn needs_deviance(&self) -> bool {
        self.goal != Goal::Converge
    }

    /// Takes a step's fall in the objective and, unless the goal is to converge, the model's own
    /// deviance after it.
    pub fn after_step(&mut self, fall: f64, deviance: f64) -> Result<Option<End>> {
        let deviance = deviance + self.shift;
        self.steps += 1;
        self.falls.rotate_right(1);
        self.deviances.rotate_right(1);
        (self.falls[0], self.deviances[0]) = (fall, deviance);
        let fall: f64 = self.falls.iter().sum();
        if fall <= self.tolerance {
            return Ok(Some(End::Converged));
        }
        if fall.is_finite() {
            // The falls shrink by a fairly steady factor.
            let first = *self.first_fall.get_or_insert(fall);
            (self.report)((libm::log(first / fall) / libm::log(first / self.tolerance)).max(0.0))?;
        }
        Ok(match self.goal {
            Goal::ConvergeBelow(bar) | Goal::Test(bar) if self.floor() > bar => Some(End::Hopeless),
            Goal::Test(bar) if deviance <= bar => Some(End::Paused),
            Goal::Sketch if self.steps > JUDGED => Some(End::Paused),
            _ => (self.steps >= self.most_steps).then_some(End::Stalled),
        })
    }

    /// A deviance that the run is not expected to get below. This is a forecast and no proof. The
    /// solver lowers the objective, and the deviance can lag or lead it, so both are looked at.
    pub fn floor(&self) -> f64 {
        if !self.needs_deviance() || self.steps <= JUDGED {
            return f64::NEG_INFINITY;
        }
        let swing: f64 = (self.deviances.windows(2))
            .map(|pair| (pair[0] - pair[1]).abs())
            .sum();
        self.deviances[0] - RESERVE * swing.max(self.falls[..JUDGED].iter().sum())
    }
}
