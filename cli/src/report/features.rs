//! Heat maps of the features and of their correlations.

use spadec::validation::correlation;

use super::page::Page;
use super::{Report, WIDTH};
use crate::output::{feature_names, feature_values};
use crate::plot::{Axis, ColourScale, Figure, INK, Rect, range, text};

const FEATURES: &str = "The features of each patient";
const CORRELATIONS: &str = "Correlations between the features";
const MOST_THETAS: usize = 64;
const MOST_ROWS: usize = 1000;
/// Standard deviations at the end of the colour scale.
const EXTREME: f64 = 3.0;
const LONGEST_ID: f64 = 190.0;
/// Room for the features' names, and for a colour bar.
const NAMES: f64 = 84.0;
const BAR: f64 = 90.0;

/// A feature over the cohort, with mean 0 and sample variance 1; NaN if it does not vary.
struct Column {
    name: String,
    scores: Vec<f64>,
}

pub fn heat_maps(page: &mut Page, report: &Report) {
    page.heading("Features");
    let (model, patients) = (report.fit.model.view(), report.ids.len());
    let hidden = MOST_THETAS + 1..=model.components();
    let names = feature_names(&model)
        .into_iter()
        .enumerate()
        .filter(|it| !hidden.contains(&it.0));
    let rows: Vec<_> = (report.fit.features.iter())
        .map(|it| feature_values(&model, it))
        .collect();
    let column = |(index, name): (usize, String)| {
        let values: Vec<_> = rows.iter().map(|row| row[index]).collect();
        Column {
            name,
            scores: standardised(&values),
        }
    };
    let columns: Vec<_> = names.map(column).collect();
    if patients < 2 {
        return page.paragraph(
            "There is no other patient to compare with. The features are in features.csv.",
        );
    }

    let mut caption = format!(
        "Each feature is shown in standard deviations from its mean over the cohort, up to {EXTREME}. Patients \
         are in the order of the table."
    );
    if patients > MOST_ROWS {
        caption += &format!(" One in {} is shown.", patients.div_ceil(MOST_ROWS));
    }
    if !hidden.is_empty() {
        caption += &format!(" Only the first {MOST_THETAS} thetas are shown.");
    }
    if columns.iter().any(|column| column.scores[0].is_nan()) {
        caption += " A grey feature is the same in all patients.";
    }
    page.figure(&[scores(report.ids, &columns)], FEATURES, &caption);

    if patients > 2 && columns.len() > 1 {
        let pairs = columns
            .iter()
            .flat_map(|a| columns.iter().map(move |b| (a, b)));
        let matrix: Vec<_> = pairs
            .map(|(a, b)| correlation(&a.scores, &b.scores).unwrap_or(f64::NAN))
            .collect();
        page.figure(
            &[correlations(&columns, &matrix)],
            CORRELATIONS,
            &bands(&matrix, columns.len()),
        );
    }
}

fn standardised(values: &[f64]) -> Vec<f64> {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let deviation =
        (values.iter().map(|it| (it - mean).powi(2)).sum::<f64>() / (count - 1.0)).sqrt();
    let deviation = if deviation > 1e-12 * mean.abs() {
        deviation
    } else {
        f64::NAN
    };
    values
        .iter()
        .map(|value| (value - mean) / deviation)
        .collect()
}

fn names(columns: &[Column]) -> Axis {
    Axis::categories("", columns.iter().map(|column| &column.name))
}

/// A figure whose heat map, of `width` by `height`, lies in the middle with its colour bar.
fn canvas(
    title: &str,
    margin: f64,
    [width, height]: [f64; 2],
    scale: &ColourScale,
    unit: &str,
) -> (Figure, Rect) {
    let area = Rect::new(
        margin + (WIDTH - margin - width - BAR) / 2.0,
        8.0,
        width,
        height,
    );
    let bar = Rect::new(
        area.right() + 16.0,
        area.top,
        11.0,
        height.clamp(110.0, 220.0),
    );
    let mut figure = Figure::new(
        WIDTH,
        (area.bottom() + NAMES).max(bar.bottom() + 8.0),
        title,
    );
    figure.colour_bar(bar, scale, unit);
    (figure, area)
}

fn scores(ids: &[&str], columns: &[Column]) -> Figure {
    let rows = || (0..ids.len()).step_by(ids.len().div_ceil(MOST_ROWS));
    let labels: Vec<_> = rows()
        .map(|row| text::shortened(ids[row], LONGEST_ID))
        .collect();
    let margin = 12.0 + range(labels.iter().map(|label| text::width(label)))[1];
    let width = (64.0 * columns.len() as f64).min(WIDTH - margin - BAR);
    let height = (14.0 * labels.len() as f64).min(720.0);
    let values: Vec<_> = rows()
        .flat_map(|row| columns.iter().map(move |it| it.scores[row]))
        .collect();
    let scale = ColourScale::diverging(EXTREME);
    let (mut figure, area) = canvas(FEATURES, margin, [width, height], &scale, "Standard score");
    let mut panel = figure.panel(
        area,
        names(columns),
        Axis::categories("", labels).reversed(),
    );
    panel.heat_map(&values, columns.len(), &scale);
    figure
}

fn correlations(columns: &[Column], matrix: &[f64]) -> Figure {
    let (count, scale) = (columns.len(), ColourScale::diverging(1.0));
    let side = (if count > 8 { 36.0 } else { 56.0 } * count as f64)
        .min((14.0 * count as f64).clamp(504.0, 690.0));
    let (mut figure, area) = canvas(CORRELATIONS, NAMES, [side, side], &scale, "Pearson's r");
    let mut panel = figure.panel(area, names(columns), names(columns).reversed());
    panel.heat_map(matrix, count, &scale);
    if side >= 36.0 * count as f64 {
        for (cell, &r) in matrix.iter().enumerate().filter(|it| it.1.is_finite()) {
            let at = [cell % count, cell / count].map(|index| index as f64);
            panel.label(
                at,
                &text::fixed(r, 2),
                if r.abs() > 0.6 { "white" } else { INK },
            );
        }
    }
    figure
}

fn bands(matrix: &[f64], count: usize) -> String {
    let below_diagonal = matrix
        .chunks(count)
        .enumerate()
        .flat_map(|(row, cells)| &cells[..row]);
    let sizes: Vec<_> = below_diagonal
        .filter(|r| r.is_finite())
        .map(|r| r.abs())
        .collect();
    if sizes.is_empty() {
        return String::new();
    }
    let weak = sizes.iter().filter(|&&size| size < 0.1).count();
    format!(
        "Pairs with |r| below 0.1: {weak} of {}. The largest |r| is {}. A fit tends to make the thetas \
         uncorrelated in its own cohort; in new patients they may correlate more.",
        sizes.len(),
        text::fixed(range(sizes.iter().copied())[1], 2)
    )
}
