//! What a model holds: as lines for people, and as JSON with the keys of summary.json.

use serde_json::{Value, json};
use spadec::{Alignment, Grid, ModelView, Window};

use crate::console::{counted, rounded};
use crate::output::{feature_names, hash_text};
use crate::report::{bounds, points};

pub fn json(model: &ModelView) -> Value {
    json!({
        "model_hash": hash_text(model.hash()),
        "format_version": model.format_version(),
        "frame": model.frame().name(),
        "window": model.window().map(Window::name),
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

type Facts = Vec<(&'static str, String)>;

fn lesion_facts(model: &ModelView, window: Window) -> Facts {
    let (patients, dimension) = (counted(model.patients(), "patient"), model.dimension());
    vec![
        ("Fitted to", format!("{patients}, as {dimension}-D images")),
        (
            "Frame",
            "lesion: every lesion is scaled to one ball about its centroid".into(),
        ),
        (
            "Window",
            format!(
                "{}, out to {} times the lesion's radius",
                window.name(),
                window.reach()
            ),
        ),
        ("Basis size K", model.basis_size().to_string()),
        (
            "Noise variance",
            format!(
                "{} of the variance in a window",
                rounded(model.noise_variance())
            ),
        ),
        ("Features", features(model)),
    ]
}

fn world_facts(model: &ModelView) -> Facts {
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
    facts
}

pub fn lines(model: &ModelView) -> Vec<String> {
    let facts = model
        .window()
        .map_or_else(|| world_facts(model), |window| lesion_facts(model, window));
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
        let share = 100.0 * variance / total.max(f64::MIN_POSITIVE);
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
    if model.window().is_some() {
        return vec![[-1.0, 1.0]; model.dimension()];
    }
    bounds(&points(&model.sites(), model.dimension()))[..model.dimension()].to_vec()
}

fn features(model: &ModelView) -> String {
    let (mut names, count) = (feature_names(model), model.components());
    if let Some(first) = names
        .iter()
        .position(|name| name == "theta_1")
        .filter(|_| count > 2)
    {
        names.splice(first..first + count, [format!("theta_1 to theta_{count}")]);
    }
    names.join(", ")
}
