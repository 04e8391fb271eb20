//! Single patients: a few beside their fitted image, and those at both ends of each feature.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use spadec::Window;
use spadec_io::Job;

use super::plane::usual_range;
use super::portrait::{Portrait, fitted};
use crate::output::{feature_names, feature_values};
use crate::plot::{Anchor, ColourScale, Figure, INK, Rect, Style, range, text};
use crate::report::page::Page;
use crate::report::patients::choose;
use crate::report::{Report, WIDTH};

const EXAMPLES: &str = "Patients beside their fitted image";
const ENDS: &str = "The patients at both ends of each feature";
const LARGE: f64 = 170.0;
const SMALL: f64 = 128.0;
const PAIRS_IN_ROW: usize = 3;
/// These differ in the intensities themselves, so both ends are drawn on one scale.
const OF_INTENSITY: [&str; 2] = ["mean", "log_sd"];

/// A feature's lowest and highest value, each with its patient.
struct Ends {
    name: String,
    ends: [(f64, usize); 2],
}

struct Gallery<'a> {
    report: &'a Report<'a>,
    window: Window,
    portraits: BTreeMap<usize, Portrait>,
}

pub fn patients(page: &mut Page, report: &Report, window: Window, job: Option<&Job>) -> Result<()> {
    let (model, features, examples, ends) = (
        report.fit.model.view(),
        &report.fit.features,
        choose(report),
        ends(report),
    );
    let shown =
        (examples.iter().map(|it| it.1)).chain(ends.iter().flat_map(|it| it.ends.map(|end| end.1)));
    let shown = Vec::from_iter(shown.collect::<BTreeSet<_>>());
    let portraits = job.map(|job| {
        job.revisit(&shown, |patient, case| {
            Portrait::of(&model, window, &features[patient], case)
        })
    });
    let portraits = shown
        .iter()
        .zip(portraits.unwrap_or_default())
        .filter_map(|(&patient, it)| Some((patient, it?)));
    let gallery = Gallery {
        report,
        window,
        portraits: portraits.collect(),
    };
    let mut notes = match model.dimension() {
        2 => String::new(),
        _ => " Each picture is the axial slice through the lesion's centre.".into(),
    };
    notes += " The line is the ROI's outline. Grey marks what is missing or not shown.";
    if gallery.portraits.len() < shown.len() {
        notes += " Where a patient's scan was not at hand, the fitted image stands in for it.";
    }

    page.heading("Patients");
    let figures = examples
        .iter()
        .map(|&(role, patient)| gallery.example(role, patient));
    let caption = "Patients are ranked by R², the share of the variance in their window that the fitted image \
                   explains. The fitted image is smooth, and the feature called fine measures what it leaves.";
    page.figure(
        &figures.collect::<Result<Vec<_>>>()?,
        EXAMPLES,
        &format!("{caption}{notes}"),
    );
    if !ends.is_empty() {
        let figures = ends.chunks(PAIRS_IN_ROW).map(|row| gallery.pairs(row));
        let caption = "The lowest value is on the left and the highest on the right. Every lesion is scaled to the \
                       same size, and its radius r is given. Each picture has its own range of colours, from dark to \
                       bright, except that the pairs of mean and log_sd share one.";
        page.figure(
            &figures.collect::<Result<Vec<_>>>()?,
            ENDS,
            &format!("{caption}{notes}"),
        );
    }
    Ok(())
}

/// A feature that is the same in all patients has no ends.
fn ends(report: &Report) -> Vec<Ends> {
    let model = report.fit.model.view();
    let rows: Vec<_> = report
        .fit
        .features
        .iter()
        .map(|it| feature_values(&model, it))
        .collect();
    let of_feature = |(at, name): (usize, String)| {
        let values = || rows.iter().map(|row| row[at]).zip(0..);
        let order = |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0);
        let ends = [values().min_by(order)?, values().max_by(order)?];
        (ends[0].0 < ends[1].0).then_some(Ends { name, ends })
    };
    feature_names(&model)
        .into_iter()
        .enumerate()
        .filter_map(of_feature)
        .collect()
}

impl Gallery<'_> {
    fn fitted(&self, patient: usize) -> Result<Vec<f64>> {
        let fit = self.report.fit;
        Ok(fitted(
            &fit.model.view(),
            self.window,
            &fit.features[patient],
            self.portraits.get(&patient),
        )?)
    }

    /// The mark keeps a name in a right-to-left script from moving the numbers after it.
    fn id(&self, patient: usize, room: f64) -> String {
        text::shortened(self.report.ids[patient], room) + "\u{200e}"
    }

    fn radius(&self, patient: usize) -> String {
        let place = self.report.fit.features[patient].place();
        format!("r = {} mm", text::number(place.map_or(0.0, |it| it.radius)))
    }

    fn example(&self, role: &str, patient: usize) -> Result<Figure> {
        let (portrait, fitted) = (self.portraits.get(&patient), self.fitted(patient)?);
        let observed = portrait.map(|it| it.seen(self.window));
        let [low, high] = range(observed.as_ref().unwrap_or(&fitted).iter().copied());
        let r_squared = text::fixed(self.report.fit.features[patient].diagnostics().r_squared, 2);
        let heading = format!(
            "{role}: {} (R² = {r_squared}, {})",
            self.id(patient, 480.0),
            self.radius(patient)
        );
        let mut figure = Figure::new(WIDTH, LARGE + 56.0, EXAMPLES);
        figure.text([4.0, 17.0], Anchor::Start, Style::Bold, &heading);
        let mut draw = |left: f64,
                        title: &str,
                        values: &[f64],
                        scale: &ColourScale,
                        line,
                        bar: Option<&str>| {
            let area = Rect::new(left, 44.0, LARGE, LARGE);
            figure.text(
                [left + LARGE / 2.0, 37.0],
                Anchor::Middle,
                Style::Plain,
                title,
            );
            figure.tile(area, values, scale);
            if let Some(portrait) = portrait {
                figure.outline(area, &portrait.mask, line);
            }
            if let Some(title) = bar {
                figure.colour_bar(
                    Rect::new(area.right() + 12.0, area.top, 11.0, LARGE),
                    scale,
                    title,
                );
            }
        };
        let intensity = ColourScale::sequential([low, high]);
        draw(
            250.0,
            "Fitted",
            &fitted,
            &intensity,
            "white",
            Some("Intensity"),
        );
        if let Some(observed) = observed {
            let residual: Vec<_> = observed
                .iter()
                .zip(&fitted)
                .map(|(seen, fitted)| seen - fitted)
                .collect();
            draw(60.0, "Observed", &observed, &intensity, "white", None);
            draw(
                550.0,
                "Observed minus fitted",
                &residual,
                &ColourScale::diverging((high - low) / 2.0),
                INK,
                Some("Residual"),
            );
        }
        Ok(figure)
    }

    fn pairs(&self, row: &[Ends]) -> Result<Figure> {
        let mut figure = Figure::new(WIDTH, SMALL + 62.0, ENDS);
        for (place, Ends { name, ends }) in row.iter().enumerate() {
            let left = 12.0 + WIDTH / PAIRS_IN_ROW as f64 * place as f64;
            figure.text(
                [left + SMALL + 2.0, 17.0],
                Anchor::Middle,
                Style::Bold,
                name,
            );
            let picture = |patient| {
                self.portraits
                    .get(&patient)
                    .map_or_else(|| self.fitted(patient), |it| Ok(it.values.clone()))
            };
            let pictures = [picture(ends[0].1)?, picture(ends[1].1)?];
            for (side, (&(value, patient), values)) in ends.iter().zip(&pictures).enumerate() {
                let scaled = if OF_INTENSITY.contains(&name.as_str()) {
                    &pictures[..]
                } else {
                    &pictures[side..=side]
                };
                let area = Rect::new(left + (SMALL + 4.0) * side as f64, 24.0, SMALL, SMALL);
                figure.tile(
                    area,
                    values,
                    &ColourScale::sequential(usual_range(scaled.concat())),
                );
                if let Some(portrait) = self.portraits.get(&patient) {
                    figure.outline(area, &portrait.mask, "white");
                }
                let (middle, facts) = (
                    area.left + SMALL / 2.0,
                    format!("{}; {}", text::number(value), self.radius(patient)),
                );
                figure.text(
                    [middle, area.bottom() + 14.0],
                    Anchor::Middle,
                    Style::Small,
                    &facts,
                );
                figure.text(
                    [middle, area.bottom() + 28.0],
                    Anchor::Middle,
                    Style::Small,
                    &self.id(patient, SMALL),
                );
            }
        }
        Ok(figure)
    }
}
