//! What a fit found: summary.json for programs, and a few lines for people.

use serde_json::{Value, json};
use spadec::{Candidate, Fit, Options, Setting, SettingGroup, SettingKind, Validation};
use spadec_io::Job;

use crate::console::{counted, rounded};
use crate::output::{feature_names, hash_text};
use crate::settings::respelled;

/// It holds no time, path or thread count, so the same run always gives the same bytes.
pub fn json(job: &Job, fit: &Fit, warnings: &[String]) -> Value {
    let (model, chosen) = (fit.model.view(), &fit.chosen);
    json!({
        "version": spadec::VERSION,
        "model_hash": hash_text(model.hash()),
        "frame": model.frame().name(),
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
        "patient_warnings": patient_warnings(job),
        "settings": settings(job.options()),
        "path": fit.path.iter().map(candidate).collect::<Vec<_>>(),
        "cross_validation": fit.validation.iter().map(validation).collect::<Vec<_>>(),
    })
}

/// Named as the flags are; null is a default that depends on the data.
fn settings(options: &Options) -> Value {
    let shapes_model = |it: &&Setting| {
        it.applies_to(options.frame)
            && !matches!(it.group(), SettingGroup::Output | SettingGroup::Resources)
    };
    let entry = |setting: &Setting| {
        let value = match (setting.get(options), setting.kind()) {
            (spadec::Value::Unset, _) => Value::Null,
            (spadec::Value::Flag(flag), _) => json!(flag),
            (spadec::Value::Numbers(numbers), kind) => match (kind, numbers.as_slice()) {
                (SettingKind::Counts, counts) => counts.iter().map(|&it| it as u64).collect(),
                (SettingKind::Count, &[count]) => json!(count as u64),
                (_, [number]) => json!(number),
                (_, numbers) => json!(numbers),
            },
            (other, _) => json!(other.to_string()),
        };
        (setting.name().to_owned(), value)
    };
    Value::Object(
        Setting::all()
            .iter()
            .filter(shapes_model)
            .map(entry)
            .collect(),
    )
}

/// In full, since `warnings` gathers a cause that many patients share into one message.
fn patient_warnings(job: &Job) -> Value {
    let entries = (0..job.table().len()).filter_map(|patient| {
        let own: Vec<_> = job.warnings_of(patient).map(respelled).collect();
        (!own.is_empty()).then(|| (job.table().name(patient), json!(own)))
    });
    Value::Object(entries.collect())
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
        "dropped": candidate.dropped,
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
    if let Some(window) = model.window() {
        let (patients, dimension) = (counted(model.patients(), "patient"), model.dimension());
        let (features, thetas) = (
            feature_names(&model).len(),
            counted(model.components(), "theta"),
        );
        let explained = 100.0 * fit.variance_explained;
        return vec![
            format!("Fitted {patients} in {dimension}-D, in the lesion frame"),
            format!("  Window              {}", window.name()),
            format!("  Features            {features}, with {thetas}"),
            format!("  Variance explained  {explained:.1}% within the windows"),
        ];
    }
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
