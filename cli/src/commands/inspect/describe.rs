//! What a model holds: as lines for people, and as JSON with the keys of summary.json.

use serde_json::{Value, json};
use spadec::{Alignment, Grid, ModelView};

use crate::console::{counted, rounded};
use crate::output::{feature_names, hash_text};
use crate::report::{bounds, points};

pub fn json(model: &ModelView) -> Value {
    json!({
        "model_hash": hash_text(model.hash()),
        "format_version": model.format_version(),
        "patients": model.patients(),
        "locations": model.site_count(),
        "dimension": model.dimension(),
        "bounds": extent(model),
        "spacing": model.grid().map(|grid| grid.spacing()),
        "align": model.grid().map(|grid| grid.alignment().name()),
        "control_points": model.control_points(),
        "basis_size": model.basis_size(),
        "components": model.components(),
        "outside_weight": model.outside_weight(),
        "noise_variance": model.noise_variance(),
        "eigenvalues": model.eigenvalues().collect::<Vec<_>>(),
        "scale_profile": model.has_scale_profile(),
        "features": feature_names(model),
    })
}

pub fn lines(model: &ModelView) -> Vec<String> {
    let (dimension, noise) = (model.dimension(), model.noise_variance());
    let (data, unit) = if model.grid().is_some() {
        ("images", " mm")
    } else {
        ("points", "")
    };
    let mut facts = vec![
        (
            "Fitted to",
            format!(
                "{}, as {dimension}-D {data}",
                counted(model.patients(), "patient")
            ),
        ),
        ("Space", space(model).to_owned()),
    ];
    let apart = model
        .grid()
        .map(|grid| format!(", {} mm apart", rounded(grid.spacing())));
    facts.push((
        "Sites",
        format!("{}{}", model.site_count(), apart.unwrap_or_default()),
    ));
    let along = |(name, [low, high]): (char, [f64; 2])| {
        format!("{name} {} to {}", rounded(low), rounded(high))
    };
    let ranges: Vec<_> = "xyz".chars().zip(extent(model)).map(along).collect();
    facts.push(("Extent", ranges.join(", ") + unit));
    facts.extend(
        model
            .control_points()
            .map(|count| ("Control points", count.to_string())),
    );
    facts.extend([
        ("Basis size K*", model.basis_size().to_string()),
        ("Components H*", model.components().to_string()),
        (
            "Noise variance",
            format!(
                "{} (standard deviation {})",
                rounded(noise),
                rounded(noise.sqrt())
            ),
        ),
        ("Outside weight", model.outside_weight().to_string()),
        ("Features", features(model)),
    ]);

    let mut lines = vec![format!(
        "Model {} (format {})",
        hash_text(model.hash()),
        model.format_version()
    )];
    lines.extend(
        facts
            .iter()
            .map(|(name, value)| format!("  {name:<16}{value}")),
    );
    if model.components() > 0 {
        lines.push("  Component     Variance    Share  Running sum".into());
    }
    let (total, mut sum) = (model.eigenvalues().sum::<f64>(), 0.0);
    for (number, variance) in (1..).zip(model.eigenvalues()) {
        let share = 100.0 * variance / total;
        sum += share;
        lines.push(format!(
            "  {number:>9} {:>12} {share:>7.1}% {sum:>11.1}%",
            rounded(variance)
        ));
    }
    lines
}

pub fn is_centred(grid: Grid) -> bool {
    grid.alignment() == Alignment::Centroid
}

/// What the model's coordinates mean.
fn space(model: &ModelView) -> &'static str {
    match model
        .grid()
        .map(|grid| (grid.dimension(), is_centred(grid)))
    {
        None => "the point table's own coordinates",
        Some((3, true)) => "LPS millimetres from the ROI's centroid",
        Some((3, false)) => "the scans' own LPS millimetres",
        Some((_, true)) => "millimetres in the image's plane, from the ROI's centroid",
        Some((_, false)) => "millimetres in the image's plane",
    }
}

fn extent(model: &ModelView) -> Vec<[f64; 2]> {
    bounds(&points(&model.sites(), model.dimension()))[..model.dimension()].to_vec()
}

fn features(model: &ModelView) -> String {
    let (mut names, count) = (feature_names(model), model.components());
    if count > 2 {
        names.splice(1..=count, [format!("theta_1 to theta_{count}")]);
    }
    names.join(", ")
}
