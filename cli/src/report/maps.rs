//! Lays out slices and their colour bars in rows.

use super::WIDTH;
use super::slices::Slice;
use super::space::Space;
use crate::plot::{Anchor, ColourScale, Figure, Rect, Style, text};

/// Room for the numbers and the title on the left of a map, and for a colour bar with its own.
const MAP_MARGIN: f64 = 58.0;
const BAR: f64 = 87.0;
const ABOVE: f64 = 24.0;
const BELOW: f64 = 44.0;
const HEADING: f64 = 22.0;
/// Room for the title of an axis.
const SHORTEST: f64 = 110.0;
/// Spare width goes between the maps, up to this much for each.
const WIDEST_GAP: f64 = 64.0;
/// So many fit a printed page.
const ROWS_IN_PICTURE: usize = 3;

pub enum Item {
    Map(Map),
    Bar(ColourScale, &'static str),
}

pub struct Map {
    title: String,
    axes: [usize; 2],
    ends: [[f64; 2]; 2],
    lengths: [f64; 2],
    columns: usize,
    /// From the top row down.
    values: Vec<f64>,
    scale: ColourScale,
}

pub struct Row {
    pub heading: Option<String>,
    pub items: Vec<Item>,
}

impl Item {
    /// `value` takes the index of a point.
    pub fn map(
        title: String,
        slice: &Slice,
        space: &Space,
        scale: ColourScale,
        value: impl Fn(usize) -> f64,
    ) -> Self {
        let Slice {
            axes,
            ends,
            lengths,
            pixels: [columns, _],
            ..
        } = *slice;
        let mut rows: Vec<_> = slice.points.chunks(columns).collect();
        if !space.runs_down(axes[1]) {
            rows.reverse();
        }
        let pixels = rows.into_iter().flatten();
        let values = pixels
            .map(|point| point.map_or(f64::NAN, |index| value(index as usize)))
            .collect();
        Self::Map(Map {
            title,
            axes,
            ends,
            lengths,
            columns,
            values,
            scale,
        })
    }

    fn width(&self, zoom: f64) -> f64 {
        match self {
            Self::Map(map) => MAP_MARGIN + (zoom * map.lengths[0]).max(SHORTEST),
            Self::Bar(..) => BAR,
        }
    }

    fn height(&self, zoom: f64) -> f64 {
        match self {
            Self::Map(map) => zoom * map.lengths[1],
            Self::Bar(..) => SHORTEST,
        }
    }
}

impl Row {
    /// The largest number of pixels per drawn length at which the row fits.
    pub fn zoom(&self, tallest: f64) -> f64 {
        let fits = |&zoom: &f64| self.width(zoom) <= WIDTH - 4.0 && self.height(zoom) <= tallest;
        (50..=600).rev().map(f64::from).find(fits).unwrap_or(50.0)
    }

    fn width(&self, zoom: f64) -> f64 {
        self.items.iter().map(|item| item.width(zoom)).sum()
    }

    fn height(&self, zoom: f64) -> f64 {
        self.items
            .iter()
            .map(|item| item.height(zoom))
            .fold(0.0, f64::max)
    }

    fn headroom(&self) -> f64 {
        ABOVE + if self.heading.is_some() { HEADING } else { 0.0 }
    }

    fn draw(&self, figure: &mut Figure, space: &Space, top: f64, zoom: f64) {
        if let Some(heading) = &self.heading {
            figure.text([4.0, top + 17.0], Anchor::Start, Style::Bold, heading);
        }
        let maps = self
            .items
            .iter()
            .filter(|item| matches!(item, Item::Map(_)))
            .count() as f64;
        let spare = WIDTH - self.width(zoom);
        let gap = (spare / maps).min(WIDEST_GAP);
        let (mut left, top) = (
            (spare - gap * (maps + 1.0)).max(0.0) / 2.0,
            top + self.headroom(),
        );
        for item in &self.items {
            match item {
                Item::Bar(scale, title) => {
                    let area = Rect::new(left + 15.0, top, 11.0, self.height(zoom));
                    figure.colour_bar(area, scale, title);
                }
                Item::Map(map) => {
                    left += gap;
                    let [width, height] = map.lengths.map(|length| zoom * length);
                    let area = Rect::new(left + MAP_MARGIN, top, width, height);
                    let x = space.axis(map.axes[0], map.ends[0], false);
                    let y = space.axis(map.axes[1], map.ends[1], space.runs_down(map.axes[1]));
                    figure
                        .panel(area, x, y)
                        .heat_map(&map.values, map.columns, &map.scale);
                    let style = if self.heading.is_some() {
                        Style::Plain
                    } else {
                        Style::Bold
                    };
                    let middle =
                        (area.left + width / 2.0).max(left + text::width(&map.title) / 2.0);
                    figure.text([middle, top - 8.0], Anchor::Middle, style, &map.title);
                }
            }
            left += item.width(zoom);
        }
    }
}

pub fn pictures(
    rows: &[Row],
    space: &Space,
    description: &str,
    zoom: impl Fn(&Row) -> f64,
) -> Vec<Figure> {
    let height = |row: &Row| row.headroom() + row.height(zoom(row)) + BELOW;
    let picture = |rows: &[Row]| {
        let (mut figure, mut top) = (
            Figure::new(WIDTH, rows.iter().map(height).sum(), description),
            0.0,
        );
        for row in rows {
            row.draw(&mut figure, space, top, zoom(row));
            top += height(row);
        }
        figure
    };
    rows.chunks(ROWS_IN_PICTURE).map(picture).collect()
}
