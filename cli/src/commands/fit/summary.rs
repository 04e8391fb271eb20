//! What a fit found: summary.json for programs, and a few lines for people.

use clap::ValueEnum;
use serde_json::{Value, json};
use spadec::{Candidate, Fit, Options, Validation};

use super::Args;
use crate::console::{counted, rounded};
use crate::input::Align;
use crate::output::hash_text;

/// It holds no time, path or thread count, so the same run always gives the same bytes.
pub fn json(args: &Args, options: &Options, fit: &Fit, warnings: &[String]) -> Value {
    let (model, chosen) = (fit.model.view(), &fit.chosen);
    json!({
        "version": spadec::VERSION,
        "model_hash": hash_text(model.hash()),
        "patients": model.patients(),
        "locations": model.site_count(),
        "dimension": model.dimension(),
        "spacing": model.grid().map(|grid| grid.spacing()),
        "control_points": model.control_points(),
        "basis_size": chosen.basis_size,
        "components": chosen.components,
        "outside_weight": model.outside_weight(),
        "noise_variance": chosen.noise_variance,
        "variance_explained": fit.variance_explained,
        "eigenvalues": model.eigenvalues().collect::<Vec<_>>(),
        "objective": chosen.objective,
        "log_likelihood": chosen.log_likelihood,
        "aic": chosen.aic,
        "iterations": chosen.iterations,
        "converged": chosen.converged,
        "warnings": warnings,
        "settings": settings(args, options),
        "path": fit.path.iter().map(candidate).collect::<Vec<_>>(),
        "cross_validation": fit.validation.iter().map(validation).collect::<Vec<_>>(),
    })
}

/// Named as the flags are; null is a default that depends on the data.
fn settings(args: &Args, options: &Options) -> Value {
    let reading = &args.input.reading;
    let outside_weight = match options.outside_weight_candidates.as_slice() {
        [] => json!(options.outside_weight),
        candidates => json!(candidates),
    };
    json!({
        "basis_size": (!options.basis_sizes.is_empty()).then_some(&options.basis_sizes),
        "max_basis_size": options.max_basis_size,
        "search": name(&args.settings.search),
        "select": name(&args.settings.select),
        "max_components": options.max_components,
        "outside_weight": outside_weight,
        "scale_profile": options.scale_profile,
        "solver": name(&args.settings.solver),
        "max_iterations": options.max_iterations,
        "control_points": options.control_points,
        "spacing": options.spacing,
        "align": name(&args.lattice.align.unwrap_or(Align::Centroid)),
        "label": reading.label,
        "mask_threshold": reading.mask_threshold,
        "resample_mask": reading.resample_mask,
        "encoding": reading.dialect.encoding.map(|it| it.name()),
        "decimal": reading.dialect.decimal.as_ref().map(name),
    })
}

fn name(choice: &impl ValueEnum) -> Option<String> {
    Some(choice.to_possible_value()?.get_name().to_owned())
}

fn candidate(candidate: &Candidate) -> Value {
    json!({
        "basis_size": candidate.basis_size,
        "components": candidate.components,
        "noise_variance": candidate.noise_variance,
        "objective": candidate.objective,
        "log_likelihood": candidate.log_likelihood,
        "degrees_of_freedom": candidate.degrees_of_freedom,
        "aic": candidate.aic,
        "iterations": candidate.iterations,
        "converged": candidate.converged,
    })
}

fn validation(validation: &Validation) -> Value {
    json!({
        "basis_size": validation.basis_size,
        "outside_weight": validation.outside_weight,
        "r_squared": validation.r_squared,
    })
}

pub fn lines(options: &Options, fit: &Fit) -> Vec<String> {
    let model = fit.model.view();
    let lattice = model.grid().map_or_else(String::new, |grid| {
        format!(", {} mm apart", rounded(grid.spacing()))
    });
    let choice = match (fit.path.as_slice(), fit.validation.is_empty()) {
        ([first, .., last], by_aic) => format!(
            "best by {} of {} sizes from {} to {}",
            if by_aic { "AIC" } else { "cross-validation" },
            fit.path.len(),
            first.basis_size,
            last.basis_size
        ),
        _ => "the only size tried".into(),
    };
    let mut lines = vec![
        format!(
            "Fitted {} on {} sites in {}-D{lattice}",
            counted(model.patients(), "patient"),
            model.site_count(),
            model.dimension()
        ),
        format!("  Basis size K*       {} ({choice})", model.basis_size()),
        format!("  Components H*       {}", model.components()),
        format!(
            "  Noise variance      {} (standard deviation {})",
            rounded(model.noise_variance()),
            rounded(model.noise_variance().sqrt())
        ),
        format!(
            "  Variance explained  {:.1}% within patients",
            100.0 * fit.variance_explained
        ),
    ];
    if !options.outside_weight_candidates.is_empty() {
        let weight = model.outside_weight();
        lines.push(format!(
            "  Outside weight      {weight} (best by cross-validation)"
        ));
    }
    lines
}
