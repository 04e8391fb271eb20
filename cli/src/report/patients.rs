//! How well the model describes single patients.

use std::collections::BTreeSet;

use anyhow::Result;

use super::curves::Curve;
use super::lattice::Point;
use super::maps::{Item, Row, pictures};
use super::page::Page;
use super::slices::{Slice, Slicer};
use super::space::Space;
use super::{Report, WIDTH};
use crate::plot::{
    Anchor, Axis, BLUE, ColourScale, Figure, GREY, ORANGE, Panel, Rect, Style, range, text,
};

const EXAMPLES: &str = "Observed, predicted and residual intensity";
const R_SQUARED: &str = "R² of each patient";
/// More points than this are joined into a line, as dots would merge anyway.
const MOST_DOTS: usize = 1500;

struct Example<'a> {
    heading: String,
    points: Vec<Point>,
    observed: &'a [f64],
    predicted: Vec<f64>,
}

pub fn examples(page: &mut Page, report: &Report, space: &Space) -> Result<()> {
    let (model, chosen) = (report.fit.model.view(), choose(report));
    let example = |&(role, patient): &(&str, usize)| -> Result<Example> {
        let (samples, features) = (&report.samples[patient], &report.fit.features[patient]);
        // The marks keep a name in a right-to-left script from moving the numbers after it.
        let id = text::shortened(report.ids[patient], 520.0) + "\u{200e}";
        let r_squared = text::fixed(features.diagnostics().r_squared, 2);
        Ok(Example {
            heading: format!("{role}: {id} (R² = {r_squared})"),
            points: space.place(samples.coordinates()),
            observed: samples.values(),
            predicted: model.predict(features, samples.coordinates())?.values,
        })
    };
    let (examples, mut notes) = (chosen.iter().map(example), BTreeSet::new());
    let figures = if space.rank == 1 {
        examples
            .map(|it| Ok(it?.curves(space)))
            .collect::<Result<_>>()?
    } else {
        let rows = examples
            .map(|it| Ok(it?.row(space, &mut notes)))
            .collect::<Result<Vec<_>>>()?;
        pictures(&rows, space, EXAMPLES, |row| row.zoom(210.0))
    };
    let mut caption = String::from(
        "Patients are ranked by R², the share of their own variance that the prediction explains. The residual \
         is observed minus predicted, on a scale as wide as the intensity's or wider; a pattern in it is \
         structure that the features miss.",
    );
    if space.rank == 3 {
        caption += " Each row is the slice with most of that patient's sites.";
    }
    caption.extend(notes);
    page.heading("Patients");
    page.figure(&figures, EXAMPLES, &caption);
    if report.ids.len() > 3 && model.components() > 0 {
        let caption = "The model was fitted to these patients, so new ones will tend to \
                       have a lower R².";
        page.figure(&[overview(report, &chosen)], R_SQUARED, caption);
    }
    Ok(())
}

/// A patient of constant intensity has no R² to rank by.
pub fn choose(report: &Report) -> Vec<(&'static str, usize)> {
    let trace = |patient: usize| report.fit.features[patient].diagnostics();
    let mut ranked: Vec<_> = (0..report.ids.len()).collect();
    if ranked
        .iter()
        .any(|&patient| trace(patient).standard_deviation > 0.0)
    {
        ranked.retain(|&patient| trace(patient).standard_deviation > 0.0);
    }
    ranked.sort_by(|&a, &b| trace(b).r_squared.total_cmp(&trace(a).r_squared));
    match ranked[..] {
        [] => Vec::new(),
        [only] => vec![("Patient", only)],
        [best, worst] => vec![("Best", best), ("Worst", worst)],
        [best, .., worst] => {
            vec![
                ("Best", best),
                ("Median", ranked[ranked.len() / 2]),
                ("Worst", worst),
            ]
        }
    }
}

fn overview(report: &Report, chosen: &[(&str, usize)]) -> Figure {
    let traces = report
        .fit
        .features
        .iter()
        .map(|features| features.diagnostics());
    let mut points: Vec<_> = traces
        .map(|trace| [trace.sites as f64, trace.r_squared])
        .collect();
    let sizes = range(points.iter().map(|point| point[0]));
    let x = if sizes[0] < sizes[1] {
        Axis::sizes("Sites in the ROI", sizes)
    } else {
        points
            .iter_mut()
            .zip(1..)
            .for_each(|(point, row)| point[0] = f64::from(row));
        Axis::whole(
            "Patient, in the order of the table",
            [1.0, points.len() as f64],
        )
    };
    let y = Axis::linear(
        "R²",
        range(points.iter().map(|point| point[1]).chain([0.0, 1.0])),
    );
    let mut figure = Figure::new(WIDTH, 250.0, R_SQUARED);
    let mut panel = figure.panel(
        Rect::new(66.0, 10.0, WIDTH - 86.0, 200.0),
        x.padded(),
        y.padded(),
    );
    panel.grid().dots(
        points.iter().copied(),
        BLUE,
        if points.len() > 200 { 3.5 } else { 6.0 },
    );
    for &(role, patient) in chosen {
        panel.highlight(points[patient], role, ORANGE);
    }
    figure
}

impl Example<'_> {
    fn residual(&self, point: usize) -> f64 {
        self.observed[point] - self.predicted[point]
    }

    /// The range of the intensities, and a limit that puts the residuals on no finer a scale.
    fn scales(&self, shown: &[usize]) -> ([f64; 2], f64) {
        let [low, high] = range(
            shown
                .iter()
                .flat_map(|&point| [self.observed[point], self.predicted[point]]),
        );
        let largest = range(shown.iter().map(|&point| self.residual(point).abs()))[1];
        ([low, high], largest.max((high - low) / 2.0))
    }

    fn row(&self, space: &Space, notes: &mut BTreeSet<&'static str>) -> Row {
        let slicer = Slicer::new(&self.points, space.rank, space.lattice);
        notes.extend(slicer.notes(space.rank));
        let distinct = |slice: &Slice| slice.shown().collect::<BTreeSet<_>>().len();
        let (mut slice, mut heading) = (slicer.heaviest(2, |_| 1.0), self.heading.clone());
        if space.rank == 3 {
            let others = [1, 0]
                .map(|across| slicer.heaviest(across, |_| 1.0))
                .into_iter();
            slice = others.fold(
                slice,
                |a, b| if distinct(&b) > distinct(&a) { b } else { a },
            );
            heading += &format!(". {}", space.plane(slice.across, slice.position));
        }
        let (ends, limit) = self.scales(&slice.shown().collect::<Vec<_>>());
        let (intensity, residual) = (ColourScale::sequential(ends), ColourScale::diverging(limit));
        let items = vec![
            Item::map("Observed".into(), &slice, space, intensity, |point| {
                self.observed[point]
            }),
            Item::map("Predicted".into(), &slice, space, intensity, |point| {
                self.predicted[point]
            }),
            Item::Bar(intensity, "Intensity"),
            Item::map("Residual".into(), &slice, space, residual, |point| {
                self.residual(point)
            }),
            Item::Bar(residual, "Residual"),
        ];
        Row {
            heading: Some(heading),
            items,
        }
    }

    fn curves(&self, space: &Space) -> Figure {
        let (curve, mut figure) = (
            Curve::through(&self.points),
            Figure::new(WIDTH, 240.0, EXAMPLES),
        );
        let (ends, limit) = self.scales(&(0..self.points.len()).collect::<Vec<_>>());
        let scatter = |panel: &mut Panel, value: &dyn Fn(usize) -> f64| {
            if self.points.len() > MOST_DOTS {
                panel.line(curve.points(value), GREY);
            } else {
                panel.dots(curve.points(value), GREY, 3.5);
            }
        };
        let area = |left| Rect::new(left, 46.0, WIDTH / 2.0 - 86.0, 150.0);
        let x = || space.axis(0, curve.ends, false).padded();
        figure.text([4.0, 17.0], Anchor::Start, Style::Bold, &self.heading);
        figure.legend([66.0, 38.0], [("Observed", GREY), ("Predicted", BLUE)]);
        let mut panel = figure.panel(area(66.0), x(), Axis::linear("Intensity", ends).padded());
        scatter(&mut panel, &|point| self.observed[point]);
        panel.line(curve.points(|point| self.predicted[point]), BLUE);
        let y = Axis::linear("Residual", [-limit, limit]).padded();
        let mut panel = figure.panel(area(WIDTH / 2.0 + 66.0), x(), y);
        scatter(&mut panel, &|point| self.residual(point));
        panel.horizontal_rule(0.0, BLUE);
        figure
    }
}
