//! The paper's figure: the median number of components over resolution and complexity.

use std::collections::{BTreeSet, HashMap};

use super::cells::CellSummary;
use super::log::{Cell, cell};
use super::trial::COMPONENTS;
use crate::plot::{Anchor, Axis, ColourScale, Figure, INK, Rect, Style, range};

/// The size of one cell, and the room around a panel.
const BOX: [f64; 2] = [25.0, 21.0];
const MARGIN: [f64; 2] = [52.0, 66.0];

/// A panel for each cohort size (down) and tau (across).
pub fn draw(cells: &[CellSummary], repeats: &str) -> Figure {
    let medians: HashMap<Cell, f64> = cells
        .iter()
        .map(|it| (cell(&it.design), it.medians[COMPONENTS]))
        .collect();
    let levels = |factor: fn(&Cell) -> u64| -> Vec<u64> {
        medians
            .keys()
            .map(factor)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    };
    let (resolutions, sizes) = (levels(|it| it.0 as u64), levels(|it| it.1 as u64));
    let (complexities, taus) = (levels(|it| it.2 as u64), levels(|it| it.3));
    let width = (BOX[0] * complexities.len() as f64).max(120.0);
    let height = (BOX[1] * resolutions.len() as f64).max(84.0);
    let right = (width + MARGIN[0]) * taus.len() as f64;
    let title = format!("Median number of components H*, of {repeats}");
    let mut figure = Figure::new(
        (right + 90.0).max(380.0),
        30.0 + (height + MARGIN[1]) * sizes.len() as f64,
        &title,
    );
    figure.text([10.0, 18.0], Anchor::Start, Style::Bold, &title);
    let most = range(medians.values().copied())[1].max(1.0);
    let scale = ColourScale::sequential([0.0, most]);
    for (row, &patients) in sizes.iter().enumerate() {
        for (column, &tau) in taus.iter().enumerate() {
            let left = MARGIN[0] + (width + MARGIN[0]) * column as f64;
            let top = 52.0 + (height + MARGIN[1]) * row as f64;
            let mut panel = figure.panel(
                Rect::new(left, top, width, height),
                Axis::categories("Complexity p", complexities.iter().map(u64::to_string)),
                Axis::categories("Resolution L", resolutions.iter().map(u64::to_string)),
            );
            let boxes = (0..resolutions.len())
                .rev()
                .flat_map(|y| (0..complexities.len()).map(move |x| (x, y)));
            let median = |(x, y): (usize, usize)| {
                let cell = (
                    resolutions[y] as usize,
                    patients as usize,
                    complexities[x] as usize,
                    tau,
                );
                medians.get(&cell).copied().unwrap_or(f64::NAN)
            };
            let values: Vec<_> = boxes.clone().map(median).collect();
            panel.title(&format!("N = {patients}, τ = {}", f64::from_bits(tau)));
            panel.heat_map(&values, complexities.len(), &scale);
            for ((x, y), value) in boxes.zip(values).filter(|it| !it.1.is_nan()) {
                let colour = if value < 0.55 * most { "white" } else { INK };
                panel.label([x as f64, y as f64], &value.to_string(), colour);
            }
        }
    }
    figure.colour_bar(
        Rect::new(right + 18.0, 52.0, 12.0, height),
        &scale,
        "Median H*",
    );
    figure
}
