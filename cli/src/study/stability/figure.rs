//! Each feature's concordance, in a panel for each change.

use super::{Agreement, Change};
use crate::console::counted;
use crate::plot::{Axis, BLUE, Figure, GREY, ORANGE, Rect, range};

/// A usual bar for calling a feature repeatable.
const GOOD: f64 = 0.9;
const PANEL: f64 = 170.0;
const GAP: f64 = 22.0;

pub fn draw(names: &[String], changes: &[Change], agreements: &[Agreement]) -> Figure {
    let height = (13.0 * names.len() as f64).clamp(60.0, 1000.0);
    let width = 90.0 + (PANEL + GAP) * changes.len() as f64;
    let description = "Each feature's concordance with its value after a change";
    let mut figure = Figure::new(width.max(300.0), height + 100.0, description);
    let least = range(
        agreements
            .iter()
            .flat_map(|it| it.concordances.iter().copied()),
    )[0];
    let ends = [(4.0 * least).floor().min(2.0) / 4.0, 1.0];
    for (at, (change, agreement)) in changes.iter().zip(agreements).enumerate() {
        let labels = names
            .iter()
            .map(|name| if at == 0 { name.as_str() } else { "" });
        let mut panel = figure.panel(
            Rect::new(84.0 + (PANEL + GAP) * at as f64, 30.0, PANEL, height),
            Axis::linear("Concordance", ends).padded(),
            Axis::categories("", labels).reversed(),
        );
        panel.title(&format!(
            "{} ({})",
            change.name,
            counted(agreement.patients, "patient")
        ));
        panel.grid().vertical_rule(GOOD, GREY);
        let dots = || {
            agreement
                .concordances
                .iter()
                .enumerate()
                .map(|(at, &it)| [it, at as f64])
        };
        panel.dots(dots().filter(|dot| dot[0] >= GOOD), BLUE, 6.0);
        panel.dots(dots().filter(|dot| dot[0] < GOOD), ORANGE, 6.0);
    }
    let (good, poor) = (format!("{GOOD} or more"), format!("under {GOOD}"));
    figure.legend(
        [84.0, height + 88.0],
        [(good.as_str(), BLUE), (poor.as_str(), ORANGE)],
    );
    figure
}
