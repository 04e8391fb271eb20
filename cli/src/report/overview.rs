//! The words at the top of the page, and the tables at its end.

use serde_json::Value;
use spadec::{Alignment, Fit, Frame, ModelView, Setting};

use super::Report;
use super::page::Page;
use crate::console::counted;
use crate::output::{feature_names, hash_text};
use crate::plot::text::{count, fixed, number, percent};

pub fn title(fit: &Fit) -> String {
    let model = fit.model.view();
    if model.frame() == Frame::Lesion {
        let features = counted(feature_names(&model).len(), "feature");
        return format!(
            "{features} of {} in the lesion frame",
            counted(model.patients(), "patient")
        );
    }
    format!(
        "{} in {}",
        counted(model.components(), "component"),
        counted(model.patients(), "patient")
    )
}

pub fn result(page: &mut Page, report: &Report) {
    let (fit, model) = (report.fit, report.fit.model.view());
    let explained = percent(fit.variance_explained);
    let finding = match model.components() {
        0 => "No spatial pattern stands above the noise, so there are no thetas: the model describes each \
              patient by the mean intensity alone."
            .to_owned(),
        1 => format!(
            "The model has one spatial pattern, or component. It explains {explained} of the variation in \
             intensity within the regions of interest (ROIs). A patient's features are the mean intensity and a \
             weight, theta, on that component."
        ),
        components => format!(
            "The model has {components} spatial patterns, or components. Together they explain {explained} of \
             the variation in intensity within the regions of interest (ROIs). A patient's features are the mean \
             intensity and a weight, theta, on each component."
        ),
    };
    page.paragraph(&format!("{finding} {}", data(&model)));
    page.warnings(report.warnings);
    page.key_figures(&[
        ("Patients", count(model.patients())),
        ("Sites", count(model.site_count())),
        ("Basis size K*", count(model.basis_size())),
        ("Components H*", count(model.components())),
        ("Variance explained", explained),
        ("Noise SD σ", number(model.noise_variance().sqrt())),
    ]);
}

fn data(model: &ModelView) -> String {
    let Some(grid) = model.grid() else {
        return format!(
            "The data are points in {}-D, taken as already aligned.",
            model.dimension()
        );
    };
    let placed = match grid.alignment() {
        Alignment::None => "left in their world coordinates".into(),
        Alignment::Centroid => "moved so that each ROI's centroid is at the origin".into(),
        other => format!("aligned by \"{}\"", other.name()),
    };
    let (dimension, spacing) = (grid.dimension(), number(grid.spacing()));
    format!("The {dimension}-D images were {placed}, and resampled at sites {spacing} mm apart.")
}

pub fn tables(page: &mut Page, report: &Report) {
    let model = report.fit.model.view();
    page.heading("Details");
    let settings = report.settings.as_object().into_iter().flatten();
    let settings = settings.filter(|(_, value)| !matches!(value, Value::Null | Value::Bool(false)));
    let applies = |name: &str| {
        Setting::named(name)
            .ok()
            .is_none_or(|it| it.applies_to(model.frame()))
    };
    let settings = settings
        .filter(|(name, _)| applies(name))
        .map(|(name, value)| {
            [
                name.replace('_', "-"),
                value
                    .as_str()
                    .map_or_else(|| value.to_string(), str::to_owned),
            ]
        });
    page.table("Settings", ["Setting", "Value"], settings);
    match model.frame() {
        Frame::Lesion => lesions(page, report),
        _ => sizes_and_patients(page, report),
    }
    page.footer(&format!(
        "Model {}, spadec {}. This page holds patient ids and images; share it as you would the data. spadec is \
         research software and no medical device.",
        hash_text(model.hash()),
        spadec::VERSION
    ));
}

fn lesions(page: &mut Page, report: &Report) {
    let patients = report
        .ids
        .iter()
        .zip(&report.fit.features)
        .map(|(&id, features)| {
            let (trace, radius) = (
                features.diagnostics(),
                features.place().map_or(0.0, |it| it.radius),
            );
            [
                id.to_owned(),
                count(trace.voxels),
                number(radius),
                number(features.mean()),
                percent(trace.cut_share),
                fixed(trace.r_squared, 3),
            ]
        });
    page.table(
        "Patients",
        [
            "Patient",
            "Voxels",
            "Radius (mm)",
            "Mean",
            "Window cut off",
            "R²",
        ],
        patients,
    );
}

fn sizes_and_patients(page: &mut Page, report: &Report) {
    let fit = report.fit;
    let sizes = fit.path.iter().map(|it| {
        let converged = match (it.converged, it.dropped) {
            (true, _) => "yes",
            (_, true) => "given up",
            _ => "no",
        }
        .to_owned();
        [
            count(it.basis_size),
            count(it.components),
            number(it.noise_variance),
            fixed(it.aic, 1),
            converged,
        ]
    });
    page.table(
        "Basis sizes",
        ["K", "Components", "Noise variance", "AIC", "Converged"],
        sizes,
    );

    let patients = report.ids.iter().zip(&fit.features).map(|(&id, features)| {
        let trace = features.diagnostics();
        let [mean, spread, residual] =
            [features.mean(), trace.standard_deviation, trace.residual].map(number);
        [
            id.to_owned(),
            count(trace.sites),
            mean,
            spread,
            residual,
            fixed(trace.r_squared, 3),
        ]
    });
    page.table(
        "Patients",
        ["Patient", "Sites", "Mean", "SD", "Residual RMS", "R²"],
        patients,
    );
}
