//! The canvas, and what lies outside its panels.

use std::fmt::{self, Write};

use super::axis::Ticks;
use super::text::{self, Escaped};
use super::{Axis, Colour, ColourScale, INK, Panel, raster};

const TICK: f64 = 4.0;
/// The least distance between the numbers on a horizontal and on a vertical axis.
pub(super) const GAPS: [f64; 2] = [38.0, 26.0];

#[derive(Clone, Copy, Debug)]
pub struct Rect {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Rect {
    pub fn new(left: f64, top: f64, width: f64, height: f64) -> Self {
        Self {
            left,
            top,
            width,
            height,
        }
    }

    pub fn right(&self) -> f64 {
        self.left + self.width
    }

    pub fn bottom(&self) -> f64 {
        self.top + self.height
    }
}

/// As the attributes of an element.
impl fmt::Display for Rect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            left,
            top,
            width,
            height,
        } = self;
        write!(
            f,
            r#"x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height:.1}""#
        )
    }
}

/// The part of a text that lies at its position.
#[derive(Clone, Copy, Debug)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Clone, Copy, Debug)]
pub enum Style {
    Plain,
    Bold,
    Small,
    /// Read from the bottom up.
    Turned,
}

/// One SVG picture. `to_string()` gives a whole file, which is also fit to go inside HTML.
pub struct Figure {
    size: [f64; 2],
    description: String,
    body: String,
}

impl Figure {
    /// `description` is for those who cannot see the picture.
    pub fn new(width: f64, height: f64, description: &str) -> Self {
        Self {
            size: [width, height],
            description: description.into(),
            body: String::new(),
        }
    }

    /// Draws a frame around `area` with ticks and titles outside it. Numbers with a title take up to
    /// 66 pixels on the left and 38 below.
    pub fn panel(&mut self, area: Rect, x: Axis, y: Axis) -> Panel<'_> {
        self.frame(area);
        self.horizontal_axis(area, &x);
        self.vertical_axis(area, &y, -1.0);
        Panel::new(self, area, x, y)
    }

    /// An upright bar that fills `area`, with numbers and a title in up to 66 pixels on its right.
    pub fn colour_bar(&mut self, area: Rect, scale: &ColourScale, title: &str) {
        self.image(area, &scale.levels().rev().collect::<Vec<_>>(), 1, scale);
        self.frame(area);
        self.vertical_axis(area, &scale.axis(title), 1.0);
    }

    /// A row of named colours that starts at `at`, and goes on below where the figure ends.
    pub fn legend<'a>(
        &mut self,
        at: [f64; 2],
        entries: impl IntoIterator<Item = (&'a str, Colour)>,
    ) {
        let [mut x, mut y] = at;
        for (name, colour) in entries {
            let width = 16.0 + text::width(name);
            if x > at[0] && x + width > self.size[0] {
                (x, y) = (at[0], y + 16.0);
            }
            self.add(format_args!(
                r#"<rect {} fill="{colour}"/>"#,
                Rect::new(x, y - 6.0, 12.0, 4.0)
            ));
            self.text([x + 16.0, y], Anchor::Start, Style::Plain, name);
            x += width + 12.0;
        }
    }

    /// `at` lies on the baseline.
    pub fn text(&mut self, [x, y]: [f64; 2], anchor: Anchor, style: Style, text: &str) {
        let anchor = match anchor {
            Anchor::Start => "",
            Anchor::Middle => r#" text-anchor="middle""#,
            Anchor::End => r#" text-anchor="end""#,
        };
        let ([x, y], style) = match style {
            Style::Plain => ([x, y], ""),
            Style::Bold => ([x, y], r#" font-weight="bold""#),
            Style::Small => ([x, y], r#" font-size="11""#),
            Style::Turned => ([-y, x], r#" transform="rotate(-90)""#),
        };
        if !text.is_empty() {
            let text = Escaped(text);
            self.add(format_args!(
                r#"<text x="{x:.1}" y="{y:.1}"{anchor}{style}>{text}</text>"#
            ));
        }
    }

    pub(super) fn add(&mut self, element: fmt::Arguments) {
        // Writing to a String cannot fail.
        let _ = writeln!(self.body, "{element}");
    }

    pub(super) fn image(
        &mut self,
        area: Rect,
        values: &[f64],
        columns: usize,
        scale: &ColourScale,
    ) {
        if (1..=values.len()).contains(&columns) {
            self.add(format_args!(
                r#"<image {area} preserveAspectRatio="none" style="image-rendering:pixelated" href="{}"/>"#,
                raster::data_url(values, columns, scale)
            ));
        }
    }

    fn frame(&mut self, area: Rect) {
        let around = Rect::new(
            area.left - 0.4,
            area.top - 0.4,
            area.width + 0.8,
            area.height + 0.8,
        );
        self.add(format_args!(
            r#"<rect {around} fill="none" stroke="{INK}" stroke-width="0.8"/>"#
        ));
    }

    fn tick_marks(&mut self, path: &str) {
        self.add(format_args!(
            r#"<path d="{path}" stroke="{INK}" stroke-width="0.8"/>"#
        ));
    }

    fn horizontal_axis(&mut self, area: Rect, axis: &Axis) {
        let place = |value| area.left + area.width * axis.share(value);
        let is_crowded = |ticks: &Ticks| {
            ticks.marks.windows(2).any(|pair| {
                let needed = (text::width(&pair[0].1) + text::width(&pair[1].1)) / 2.0 + 3.0;
                (place(pair[1].0) - place(pair[0].0)).abs() < needed
            })
        };
        let mut ticks = axis.ticks(area.width, GAPS[0]);
        if is_crowded(&ticks) {
            ticks = axis.ticks(area.width, 1.6 * GAPS[0]);
        }
        let (turned, y, mut path) = (is_crowded(&ticks), area.bottom(), String::new());
        for (value, label) in &ticks.marks {
            let x = place(*value);
            path += &format!("M{x:.1} {y:.1}v{TICK}");
            if turned {
                self.text([x + 4.0, y + 7.0], Anchor::End, Style::Turned, label);
            } else {
                self.text([x, y + 16.0], Anchor::Middle, Style::Small, label);
            }
        }
        self.tick_marks(&path);
        let below = if turned { widest(&ticks) + 22.0 } else { 32.0 };
        let middle = area.left + area.width / 2.0;
        self.text(
            [middle, y + below],
            Anchor::Middle,
            Style::Plain,
            &ticks.title,
        );
    }

    /// `side` is -1 for the left and 1 for the right.
    fn vertical_axis(&mut self, area: Rect, axis: &Axis, side: f64) {
        let (x, anchor) = if side < 0.0 {
            (area.left, Anchor::End)
        } else {
            (area.right(), Anchor::Start)
        };
        let (ticks, mut path) = (axis.ticks(area.height, GAPS[1]), String::new());
        for (value, label) in &ticks.marks {
            let y = area.bottom() - area.height * axis.share(*value);
            path += &format!("M{x:.1} {y:.1}h{}", side * TICK);
            self.text(
                [x + side * (TICK + 2.0), y + 3.8],
                anchor,
                Style::Small,
                label,
            );
        }
        self.tick_marks(&path);
        let at = [
            x + side * (0.92 * widest(&ticks) + 16.5) + 4.0,
            area.top + area.height / 2.0,
        ];
        self.text(at, Anchor::Middle, Style::Turned, &ticks.title);
    }
}

fn widest(ticks: &Ticks) -> f64 {
    ticks
        .marks
        .iter()
        .map(|it| text::width(&it.1))
        .fold(0.0, f64::max)
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([width, height], description) = (self.size.map(f64::ceil), Escaped(&self.description));
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" aria-label="{description}" font-family="Helvetica,Arial,sans-serif" font-size="12" fill="{INK}">"#
        )?;
        writeln!(
            f,
            r#"<rect width="{width}" height="{height}" fill="white"/>"#
        )?;
        writeln!(f, "{}</svg>", self.body)
    }
}
