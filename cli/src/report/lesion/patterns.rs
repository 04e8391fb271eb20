//! What the cohort's lesions share, and the ways in which they differ.

use anyhow::Result;
use spadec::{ModelView, Window};

use super::plane::{PLANES, filled, usual_range};
use crate::plot::{Anchor, Axis, BLUE, ColourScale, Figure, GREY, INK, Rect, Style, range, text};
use crate::report::WIDTH;
use crate::report::page::Page;

const PROFILE: &str = "The mean radial profile";
const PATTERNS: &str = "The pattern behind each theta";
const TILE: f64 = 88.0;
const PITCH: f64 = 94.0;

/// How far out the model has seen voxels of a usual lesion, as a share of the window's radius.
pub fn known_radius(window: Window) -> f64 {
    if window == Window::Roi {
        1.0 / window.reach()
    } else {
        1.0
    }
}

pub fn mean_profile(page: &mut Page, model: &ModelView, window: Window) {
    let radii = (0..=100).map(|step| known_radius(window) * f64::from(step) / 100.0);
    let points: Vec<_> = radii
        .filter_map(|radius| Some([radius * window.reach(), model.mean_profile(radius)?]))
        .collect();
    let x = Axis::linear(
        "Distance from the centre, in lesion radii",
        [0.0, known_radius(window) * window.reach()],
    );
    let y = Axis::linear(
        "Intensity, in SDs of the window",
        range(points.iter().map(|point| point[1]).chain([0.0])),
    );
    let mut figure = Figure::new(WIDTH, 260.0, PROFILE);
    let mut panel = figure.panel(Rect::new(70.0, 10.0, WIDTH - 90.0, 208.0), x, y.padded());
    panel
        .grid()
        .horizontal_rule(0.0, GREY)
        .vertical_rule(1.0, GREY)
        .line(points, BLUE);
    let level = match window {
        Window::Roi => {
            "Only its shape counts, as each patient's curve is then shifted to fit their own ROI."
        }
        _ => "0 is the mean of a patient's own window.",
    };
    page.heading("The cohort's patterns");
    page.figure(
        &[figure],
        PROFILE,
        &format!(
            "How the intensity of the average lesion changes from its centre outwards. The edge of a round \
             lesion is at 1. {level} The features radial_1 to radial_3 describe each patient's own curve."
        ),
    );
}

pub fn thetas(page: &mut Page, model: &ModelView, window: Window) -> Result<()> {
    let (count, dimension, extent) = (model.components(), model.dimension(), known_radius(window));
    if count == 0 {
        return Ok(());
    }
    let planes = &PLANES[..if dimension == 2 { 1 } else { 3 }];
    let mut rows = Vec::new();
    for plane in planes {
        let (coordinates, inside) = plane.disc(dimension, extent, extent);
        let values = model.components_at(&coordinates)?;
        let tile = |(theta, variance): (usize, f64)| {
            filled(
                &inside,
                values.chunks(count).map(|at| at[theta] * variance.sqrt()),
            )
        };
        rows.push(
            model
                .eigenvalues()
                .enumerate()
                .map(tile)
                .collect::<Vec<_>>(),
        );
    }
    let scale =
        ColourScale::diverging(usual_range(rows.iter().flatten().flatten().map(|it| it.abs()))[1]);
    let (left, top, height) = (22.0, 36.0, PITCH * planes.len() as f64 - (PITCH - TILE));
    let mut figure = Figure::new(WIDTH, top + height + 8.0, PATTERNS);
    for (row, (plane, tiles)) in planes.iter().zip(&rows).enumerate() {
        let top = top + PITCH * row as f64;
        if dimension == 3 {
            figure.text(
                [14.0, top + TILE / 2.0],
                Anchor::Middle,
                Style::Turned,
                plane.name,
            );
        }
        for (theta, tile) in tiles.iter().enumerate() {
            let area = Rect::new(left + PITCH * theta as f64, top, TILE, TILE);
            figure.tile(area, tile, &scale);
            if window != Window::Roi {
                figure.ring(area, 1.0 / window.reach(), INK);
            }
        }
    }
    for (theta, variance) in model.eigenvalues().enumerate() {
        let middle = left + PITCH * theta as f64 + TILE / 2.0;
        figure.text(
            [middle, 14.0],
            Anchor::Middle,
            Style::Bold,
            &format!("theta_{}", theta + 1),
        );
        figure.text(
            [middle, 29.0],
            Anchor::Middle,
            Style::Small,
            &format!("SD {}", text::number(variance.sqrt())),
        );
    }
    figure.colour_bar(
        Rect::new(left + PITCH * count as f64 + 4.0, top, 11.0, height),
        &scale,
        "Change",
    );
    let extent = match window {
        Window::Roi => "Each disc is as wide as a round lesion.",
        _ => "The dashed circle is the edge of a round lesion.",
    };
    let view = match dimension {
        2 => "The x axis runs to the right and the y axis down.",
        _ => {
            "The slices pass through the centre, with the patient's right on the left, or in the sagittal one the front."
        }
    };
    page.figure(
        &[figure],
        PATTERNS,
        &format!(
            "The change in intensity, in standard deviations of a patient's own window, when a theta rises by \
             its standard deviation (SD) in the cohort. {extent} {view}"
        ),
    );
    Ok(())
}
