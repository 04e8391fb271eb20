//! How the basis size was chosen, and how the variance is shared among the components.

use spadec::{Candidate, Fit};

use super::WIDTH;
use super::page::Page;
use crate::plot::{Axis, BLUE, Figure, GREY, ORANGE, Rect, SERIES, range, text};

const HEIGHT: f64 = 280.0;
const SIZE: &str = "Basis size K";
/// The candidates on each side of the chosen one in the close-up.
const NEAR: usize = 3;

/// The left or the right of two panels.
fn half(index: u8) -> Rect {
    Rect::new(
        70.0 + f64::from(index) * WIDTH / 2.0,
        26.0,
        WIDTH / 2.0 - 90.0,
        HEIGHT - 66.0,
    )
}

pub fn basis_size(page: &mut Page, fit: &Fit) {
    page.heading("Basis size");
    let (path, size) = (&fit.path[..], fit.chosen.basis_size);
    if path.len() < 2 && fit.validation.len() < 2 {
        let aic = text::fixed(fit.chosen.aic, 1);
        return page.paragraph(&format!("Only K = {size} was tried. Its AIC is {aic}."));
    }
    let weights = outside_weights(fit);
    let legend = if weights.len() > 1 {
        8.0 + 16.0 * weights.len().div_ceil(4) as f64
    } else {
        0.0
    };
    let mut figure = Figure::new(WIDTH, HEIGHT + legend, "AIC against the basis size");
    let mut caption =
        String::from("More basis functions resolve finer detail. A lower AIC is better.");
    if !weights.is_empty() {
        aic(&mut figure, half(0), "AIC", path, fit);
        validation(&mut figure, fit, &weights);
        caption += " K was chosen by cross-validation, whose R² tells how well hidden blocks of held-out \
                    patients were predicted; higher is better.";
    } else if path.len() > 2 * NEAR + 1 {
        let at = path.partition_point(|candidate| candidate.basis_size < size);
        let near = &path[at.saturating_sub(NEAR)..path.len().min(at + NEAR + 1)];
        aic(&mut figure, half(0), "All sizes tried", path, fit);
        aic(&mut figure, half(1), "Near the chosen size", near, fit);
    } else {
        aic(
            &mut figure,
            Rect {
                width: WIDTH - 90.0,
                ..half(0)
            },
            "",
            path,
            fit,
        );
    }
    if path.iter().any(|candidate| candidate.dropped) {
        caption += " A grey size was given up once it plainly could not win, so its AIC is too high if anything.";
    }
    caption += &format!(" The lowest AIC is {}.", text::fixed(lowest(path), 1));
    page.figure(&[figure], "AIC against the basis size", &caption);
}

fn lowest(path: &[Candidate]) -> f64 {
    range(path.iter().map(|candidate| candidate.aic))[0]
}

fn size_axis(points: &[[f64; 2]]) -> Axis {
    Axis::sizes(SIZE, range(points.iter().map(|point| point[0]))).padded()
}

fn dot_size(count: usize) -> f64 {
    if count > 60 { 2.5 } else { 5.5 }
}

fn aic(figure: &mut Figure, area: Rect, title: &str, shown: &[Candidate], fit: &Fit) {
    let lowest = lowest(&fit.path);
    let point = |candidate: &Candidate| [candidate.basis_size as f64, candidate.aic - lowest];
    let points: Vec<_> = shown.iter().map(point).collect();
    let y = Axis::linear(
        "AIC − lowest AIC",
        range(points.iter().map(|point| point[1])),
    );
    let mut panel = figure.panel(area, size_axis(&points), y.padded());
    panel.title(title).grid().line(points.iter().copied(), BLUE);
    for (dropped, colour) in [(false, BLUE), (true, GREY)] {
        let points = shown.iter().filter(|it| it.dropped == dropped).map(point);
        panel.dots(points, colour, dot_size(shown.len()));
    }
    panel.highlight(point(&fit.chosen), "", ORANGE);
    name_the_choice(figure, area, fit);
}

/// Above the panel, where no curve can run through it.
fn name_the_choice(figure: &mut Figure, area: Rect, fit: &Fit) {
    let name = format!("K* = {}", fit.chosen.basis_size);
    figure.legend(
        [area.right() - text::width(&name) - 16.0, area.top - 8.0],
        [(&*name, ORANGE)],
    );
}

fn outside_weights(fit: &Fit) -> Vec<f64> {
    let mut weights: Vec<_> = fit
        .validation
        .iter()
        .map(|score| score.outside_weight)
        .collect();
    weights.dedup();
    weights
}

fn validation(figure: &mut Figure, fit: &Fit, weights: &[f64]) {
    let scores = |keep: &dyn Fn(f64) -> bool| -> Vec<[f64; 2]> {
        let kept = fit
            .validation
            .iter()
            .filter(|score| keep(score.outside_weight));
        kept.map(|score| [score.basis_size as f64, score.r_squared])
            .collect()
    };
    // Orange marks the choice.
    let colours = || {
        SERIES
            .into_iter()
            .filter(|&colour| colour != ORANGE)
            .cycle()
    };
    let all = scores(&|_| true);
    // One very bad score must not flatten the rest.
    let [low, high] = range(all.iter().map(|score| score[1]));
    let floor = high.min(0.0) - 1.0;
    let title = if low < floor {
        "Cross-validation (cut off below)"
    } else {
        "Cross-validation"
    };
    let y = Axis::linear("R² in hidden blocks", [low.max(floor), high]);
    let mut panel = figure.panel(half(1), size_axis(&all), y.padded());
    panel.title(title).grid();
    for (&weight, colour) in weights.iter().zip(colours()) {
        let points = scores(&|it| it == weight);
        panel.line(points.iter().copied(), colour).dots(
            points.iter().copied(),
            colour,
            dot_size(points.len()),
        );
    }
    let (size, weight) = (fit.chosen.basis_size, fit.model.view().outside_weight());
    if let Some(chosen) = scores(&|it| it == weight)
        .into_iter()
        .find(|score| score[0] == size as f64)
    {
        panel.highlight(chosen, "", ORANGE);
    }
    name_the_choice(figure, half(1), fit);
    if weights.len() > 1 {
        let names: Vec<_> = weights
            .iter()
            .map(|weight| format!("Outside weight {weight}"))
            .collect();
        figure.legend(
            [half(0).left, HEIGHT + 14.0],
            names.iter().map(String::as_str).zip(colours()),
        );
    }
}

pub fn variance(page: &mut Page, fit: &Fit) {
    const TITLE: &str = "Variance by component";
    let variances: Vec<_> = fit.model.view().eigenvalues().collect();
    if variances.is_empty() {
        return;
    }
    let total: f64 = variances.iter().sum();
    let numbered = || (1..).map(f64::from).zip(variances.iter().copied());
    let running = numbered().scan(0.0, |sum, (number, variance)| {
        *sum += 100.0 * variance / total;
        Some([number, *sum])
    });
    let running: Vec<_> = running.collect();
    let x = || Axis::whole("Component", [0.3, variances.len() as f64 + 0.7]);
    let mut figure = Figure::new(WIDTH, HEIGHT, TITLE);

    let mut panel = figure.panel(
        half(0),
        x(),
        Axis::linear("Share of variance (%)", [0.0, 104.0]),
    );
    panel.title("Each share, and their running sum").grid();
    for (number, variance) in numbered() {
        panel.bar(
            [number - 0.4, number + 0.4],
            [0.0, 100.0 * variance / total],
            BLUE,
        );
    }
    panel.line(running.iter().copied(), ORANGE).dots(
        running.iter().copied(),
        ORANGE,
        dot_size(2 * running.len()),
    );

    let noise = fit.chosen.noise_variance;
    let ratios: Vec<_> = numbered()
        .map(|(number, variance)| [number, variance / noise])
        .collect();
    let y = Axis::log(
        "λ / σ²",
        range(ratios.iter().map(|ratio| ratio[1]).chain([1.0, 10.0])),
    );
    let mut panel = figure.panel(half(1), x(), y.padded());
    panel.title("Against the noise").grid().dots(
        ratios.iter().copied(),
        BLUE,
        dot_size(ratios.len()),
    );

    let caption = match running.partition_point(|sum| sum[1] < 90.0) + 1 {
        1 => "The first component holds".to_owned(),
        count => format!("The first {count} components hold"),
    } + " at least 90% of the variance that the model has over all its sites. λ is the variance of a \
          component's theta and σ² that of the noise; a theta with λ below σ² is mostly noise.";
    page.heading("Variance");
    page.figure(&[figure], TITLE, &caption);
}
