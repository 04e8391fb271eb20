//! A fit in the lesion frame.

use super::{Fit, Options, Warning};
use crate::compute::context::{Context, Stage};
use crate::compute::matrix::{collect, with_room, zeros};
use crate::error::{Cause, Result};
use crate::features::Features;
use crate::lesion::{Moments, learn};
use crate::model::container::Writer;
use crate::model::{Habits, Model, ModelView};
use crate::samples::{Cohort, Samples};
use crate::selection::Candidate;
use crate::{Alignment, Patient};
use alloc::vec::Vec;

/// A world fit suggests this frame when its large ROIs are so many times as wide as its small ones.
const WIDELY: f64 = 2.0;

pub(super) fn fit(context: &Context<'_>, cohort: &Cohort, options: &Options) -> Result<Fit> {
    let (patients, mut file) = (cohort.moments(options.window)?, Writer::default());
    let habits = Habits::of(patients.iter().map(|it| it.vitals()), options.cleaning)?;
    let learnt = learn(
        context,
        &patients,
        options.solver,
        options.max_iterations,
        &mut file,
    )?;
    habits.write(&mut file)?;
    let model = Model::from_vec(file.finish())?;
    let view = model.view();
    context.report(Stage::Features, 0.5)?;
    let features = features(context, &view, &patients)?;
    let chosen = Candidate {
        basis_size: view.basis_size(),
        components: view.components(),
        noise_variance: view.noise_variance(),
        objective: learnt.objective,
        log_likelihood: -learnt.deviance / 2.0,
        degrees_of_freedom: learnt.parameters,
        aic: learnt.deviance + 2.0 * learnt.parameters as f64,
        iterations: learnt.iterations,
        converged: learnt.converged,
        dropped: false,
    };
    let mut explained = collect(features.iter().map(|one| one.diagnostics().r_squared))?;
    explained.sort_unstable_by(f64::total_cmp);
    let left_out = patients
        .iter()
        .map(|moments| moments.vitals().left_out)
        .sum();
    let found = [
        (!learnt.converged).then_some(Warning::NotConverged(chosen.basis_size)),
        (5 * (chosen.components + 1) >= 4 * patients.len()).then_some(Warning::NotAnonymous),
        (left_out > 0).then_some(Warning::LeftOut(left_out)),
    ];
    let mut warnings = with_room(found.len())?;
    warnings.extend(found.into_iter().flatten());
    context.report(Stage::Features, 1.0)?;
    Ok(Fit {
        model,
        features,
        chosen,
        path: collect([chosen].into_iter())?,
        validation: Vec::new(),
        coverage: Vec::new(),
        variance_explained: explained.iter().sum::<f64>() / explained.len() as f64,
        warnings,
    })
}

fn features(
    context: &Context<'_>,
    model: &ModelView<'_>,
    patients: &[&Moments],
) -> Result<Vec<Features>> {
    let mut workspaces = context.per_thread(|| zeros(model.workspace_len()))?;
    let mut results = collect(patients.iter().map(|_| Err(Cause::Cancelled.into())))?;
    context.each_polled(
        &mut workspaces,
        results.iter_mut().zip(patients),
        |workspace, (result, moments)| {
            *result = model
                .extract_in(Patient::Moments(moments), workspace)
                .and_then(Features::into_owned);
        },
    )?;
    let mut features = with_room(patients.len())?;
    for (patient, result) in results.into_iter().enumerate() {
        features.push(result.map_err(|error| error.of_patient(patient))?);
    }
    Ok(features)
}

/// The warning for a world fit of images whose ROIs differ widely in size. Registered images are
/// what the world frame is for, and get none.
pub(super) fn suggestion(patients: &[Samples]) -> Result<Option<Warning>> {
    let Some(grid) = patients[0]
        .grid
        .filter(|grid| grid.alignment() == Alignment::Centroid)
    else {
        return Ok(None);
    };
    let mut sizes = collect(patients.iter().map(|samples| samples.values().len()))?;
    sizes.sort_unstable();
    let tenth = sizes.len() / 10;
    let ratio = sizes[sizes.len() - 1 - tenth] as f64 / sizes[tenth] as f64;
    Ok((ratio >= libm::pow(WIDELY, grid.dimension() as f64))
        .then_some(Warning::SizesDiffer(ratio as usize)))
}
