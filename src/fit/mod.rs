//! The stages, put together.

mod assemble;
mod frame;
mod job;
mod lesion;
mod options;
mod plan;
mod reading;
mod result;
mod warning;

pub use frame::Frame;
pub use options::Options;
pub use reading::{Decimal, Reading};
pub use result::Fit;
pub use warning::Warning;

use crate::basis::Basis;
use crate::compute::context::{Context, Progress, Stage};
use crate::compute::matrix::{collect, push, try_collect};
use crate::domain::Domain;
use crate::error::{Cause, Error, require};
use crate::features::Features;
use crate::model::Habits;
use crate::moments::{ALL_CONSTANT, Observed};
use crate::samples::{Cohort, Samples, check_coordinates};
use alloc::vec::Vec;
use core::cell::RefCell;
use core::ops::ControlFlow;
use job::Job;
use plan::Plan;

/// Fits a model to a cohort. [`Fitter`] does the same with progress and cancelling.
pub fn fit(cohort: &Cohort, options: &Options) -> Result<Fit, Error> {
    Fitter::new(options).fit(cohort)
}

/// A fit, or a basis, that the caller can watch and cancel.
///
/// ```
/// use std::ops::ControlFlow;
/// use spadec::{ErrorKind, Fitter, Options, Progress, Stage};
///
/// let sites: Vec<f64> = (0..500).map(f64::from).collect();
/// let mut watch = |progress: Progress| match progress.stage {
///     Stage::Basis => ControlFlow::Break(()),
///     _ => ControlFlow::Continue(()),
/// };
/// let result = Fitter::new(&Options::default()).on_progress(&mut watch).basis(1, &sites, 20);
/// assert_eq!(result.unwrap_err().kind(), ErrorKind::Cancelled);
/// ```
pub struct Fitter<'a> {
    options: &'a Options,
    observer: Option<&'a mut dyn FnMut(Progress) -> ControlFlow<()>>,
    basis: Option<&'a Basis>,
}

impl<'a> Fitter<'a> {
    /// A fitter with these options.
    pub fn new(options: &'a Options) -> Self {
        Self {
            options,
            observer: None,
            basis: None,
        }
    }

    /// Calls `observer` on the calling thread alone, up to thousands of times a second, so it
    /// should be quick. `Break` ends the work with [`ErrorKind::Cancelled`](crate::ErrorKind).
    pub fn on_progress(self, observer: &'a mut dyn FnMut(Progress) -> ControlFlow<()>) -> Self {
        Self {
            observer: Some(observer),
            ..self
        }
    }

    /// Fits with a basis made earlier. Its sites must be exactly the cohort's.
    pub fn with_basis(self, basis: &'a Basis) -> Self {
        Self {
            basis: Some(basis),
            ..self
        }
    }

    fn run<R>(self, work: impl FnOnce(&Context<'_>) -> Result<R, Error>) -> Result<R, Error> {
        self.options.check()?;
        let observer = RefCell::new(self.observer);
        let observe = |progress| {
            observer
                .borrow_mut()
                .as_mut()
                .map_or(ControlFlow::Continue(()), |observer| observer(progress))
        };
        let context = Context::new(
            self.options.threads,
            self.options.memory_budget,
            Some(&observe),
        );
        context.report(Stage::Domain, 0.0)?;
        work(&context)
    }

    /// As [`Basis::new`], with the options' threads, memory budget and control points.
    pub fn basis(self, dimension: usize, coordinates: &[f64], size: usize) -> Result<Basis, Error> {
        check_coordinates(dimension, coordinates)?;
        let control_points = self.options.control_points;
        self.run(|context| {
            Basis::build(
                context,
                Domain::of(context, dimension, &[coordinates])?.0,
                size,
                control_points,
            )
        })
    }

    /// Fits a model to a cohort.
    pub fn fit(self, cohort: &Cohort) -> Result<Fit, Error> {
        let (options, basis) = (self.options, self.basis);
        let mut fit = self.run(|context| match options.frame {
            Frame::World => fit_in(context, cohort, options, basis),
            Frame::Lesion => {
                require(
                    basis.is_none(),
                    Cause::Argument("the lesion frame has its own basis, and takes no other"),
                )?;
                lesion::fit(context, cohort, options)
            }
        })?;
        let is_doubtful = |it: &Features| it.diagnostics().cautions().next().is_some();
        if let Some(first) = fit.features.iter().position(is_doubtful) {
            let count = fit.features.iter().filter(|it| is_doubtful(it)).count();
            push(&mut fit.warnings, Warning::DoubtfulPatients(count, first))?;
        }
        Ok(fit)
    }
}

fn fit_in(
    context: &Context<'_>,
    cohort: &Cohort,
    options: &Options,
    given: Option<&Basis>,
) -> Result<Fit, Error> {
    let samples = &cohort.resolve(context, options.spacing, options.alignment)?;
    let habits = &Habits::of(samples.iter().map(Samples::vitals), options.cleaning)?;
    let coordinates = collect(samples.iter().map(Samples::coordinates))?;
    let (domain, rows) = Domain::of(context, samples[0].dimension(), &coordinates)?;
    let plan = &Plan::new(
        options,
        &domain,
        samples.len(),
        rows.iter().map(Vec::len).sum(),
    )?;
    context.afford(plan.bytes(options, &domain, context.threads()))?;
    context.expect(plan.work(options, &domain));
    let observed = rows
        .into_iter()
        .zip(samples.iter())
        .map(|(rows, samples)| Observed::new(&rows, samples.values()));
    let mut observed = try_collect(observed)?;
    for (place, patient) in observed.iter_mut().enumerate() {
        patient.person = cohort.person(place);
    }
    require(observed.iter().any(Observed::varies), ALL_CONSTANT)?;
    observed.sort_unstable_by(Observed::order);

    let built;
    let basis = match given {
        Some(basis) => {
            let same =
                (basis.dimension(), &basis.domain.sites) == (domain.dimension, &domain.sites);
            require(
                same,
                Cause::Argument("the given basis has other sites than the cohort"),
            )?;
            basis
        }
        None => {
            built = Basis::build(context, domain, plan.basis_size(), options.control_points)?;
            &built
        }
    };
    let mut fit = Job {
        context,
        options,
        plan,
        basis,
        habits,
        samples,
        observed: &collect(observed.iter())?,
    }
    .run()?;
    if let Some(warning) = lesion::suggestion(samples)? {
        push(&mut fit.warnings, warning)?;
    }
    Ok(fit)
}

impl Basis {
    /// The first `size` functions on the distinct points among `coordinates`, which holds one point
    /// after another, each of `dimension` (1 to 3) numbers.
    pub fn new(dimension: usize, coordinates: &[f64], size: usize) -> Result<Self, Error> {
        Fitter::new(&Options::default()).basis(dimension, coordinates, size)
    }
}

impl core::fmt::Debug for Fitter<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Fitter")
            .field("options", self.options)
            .finish_non_exhaustive()
    }
}
