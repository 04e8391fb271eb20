//! What the model is, and what its features mean.

use spadec::{ModelView, Role, Window};

use crate::console::counted;
use crate::plot::range;
use crate::plot::text::{count, number, percent};
use crate::report::Report;
use crate::report::page::Page;

pub fn result(page: &mut Page, report: &Report, window: Window) {
    let (fit, model) = (report.fit, report.fit.model.view());
    let seen = match window {
        Window::Roi => "holds the region of interest (ROI) alone",
        _ => "holds the region of interest (ROI) and its surroundings",
    };
    page.paragraph(&format!(
        "Every lesion was scaled to one {}, the window, which reaches {} times the lesion's radius and {seen}. \
         The first 13 features do not change when a scan is turned or mirrored, and mean the same in every \
         model. This model adds {}, which it has learnt from this cohort.",
        if model.dimension() == 2 { "disc" } else { "ball" },
        window.reach(),
        counted(model.components(), "theta"),
    ));
    page.warnings(report.warnings);
    let [least, most] = range(
        fit.features
            .iter()
            .filter_map(|it| Some(it.place()?.radius)),
    );
    page.key_figures(&[
        ("Patients", count(model.patients())),
        ("Images", format!("{}-D", model.dimension())),
        (
            "Lesion radius",
            format!("{} to {} mm", number(least), number(most)),
        ),
        ("Window", window.name().into()),
        ("Variance explained", percent(fit.variance_explained)),
    ]);
}

pub fn features(page: &mut Page, model: &ModelView) {
    let columns: Vec<_> = model
        .columns()
        .filter(|it| it.role() == Role::Feature)
        .collect();
    let families = columns.chunk_by(|a, b| a.meaning() == b.meaning());
    page.heading("What the features mean");
    page.glossary(families.map(|family| match family {
        [first, .., last] => (format!("{first} to {last}"), first.meaning()),
        _ => (family[0].to_string(), family[0].meaning()),
    }));
}
