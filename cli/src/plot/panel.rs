//! Marks at data coordinates.

use std::collections::BTreeSet;

use super::figure::GAPS;
use super::{Anchor, Axis, Colour, ColourScale, Figure, Rect, Style};

/// The inside of a pair of axes. A point beyond them is drawn on the frame; one that is not finite is left out.
pub struct Panel<'a> {
    figure: &'a mut Figure,
    area: Rect,
    x: Axis,
    y: Axis,
}

impl<'a> Panel<'a> {
    pub(super) fn new(figure: &'a mut Figure, area: Rect, x: Axis, y: Axis) -> Self {
        Self { figure, area, x, y }
    }

    /// Above the frame, on the left.
    pub fn title(&mut self, title: &str) -> &mut Self {
        self.figure.text(
            [self.area.left, self.area.top - 8.0],
            Anchor::Start,
            Style::Bold,
            title,
        );
        self
    }

    /// Faint lines at the ticks. Call it before drawing the data.
    pub fn grid(&mut self) -> &mut Self {
        const FAINT: Colour = "#e8e8e8";
        for (x, _) in self.x.ticks(self.area.width, GAPS[0]).marks {
            self.vertical_rule(x, FAINT);
        }
        for (y, _) in self.y.ticks(self.area.height, GAPS[1]).marks {
            self.horizontal_rule(y, FAINT);
        }
        self
    }

    pub fn horizontal_rule(&mut self, y: f64, colour: Colour) -> &mut Self {
        let (Rect { left, width, .. }, y) = (self.area, self.down(y));
        let is_inside = y > self.area.top + 0.5 && y < self.area.bottom() - 0.5;
        if is_inside {
            self.stroke(&format!("M{left:.1} {y:.1}h{width:.1}"), colour, 0.8)
        } else {
            self
        }
    }

    pub fn vertical_rule(&mut self, x: f64, colour: Colour) -> &mut Self {
        let (Rect { top, height, .. }, x) = (self.area, self.across(x));
        let is_inside = x > self.area.left + 0.5 && x < self.area.right() - 0.5;
        if is_inside {
            self.stroke(&format!("M{x:.1} {top:.1}v{height:.1}"), colour, 0.8)
        } else {
            self
        }
    }

    /// A point that is not finite breaks the line. Of the points in one column of pixels only the
    /// first, the extremes and the last are kept, which looks the same.
    pub fn line(
        &mut self,
        points: impl IntoIterator<Item = [f64; 2]>,
        colour: Colour,
    ) -> &mut Self {
        let pixels: Vec<_> = points.into_iter().map(|point| self.pixel(point)).collect();
        let mut path = String::new();
        for stretch in pixels.split(Option::is_none).filter(|it| !it.is_empty()) {
            let stretch: Vec<_> = stretch.iter().flatten().collect();
            path += &format!("M{:.1} {:.1}", stretch[0][0], stretch[0][1]);
            for column in stretch.chunk_by(|a, b| a[0].floor() == b[0].floor()) {
                let by_height = |a: &usize, b: &usize| column[*a][1].total_cmp(&column[*b][1]);
                let all = 0..column.len();
                let extremes = [all.clone().min_by(by_height), all.max_by(by_height)];
                let kept = extremes.into_iter().flatten().chain([0, column.len() - 1]);
                for at in kept.collect::<BTreeSet<_>>() {
                    path += &format!(" {:.1} {:.1}", column[at][0], column[at][1]);
                }
            }
        }
        self.stroke(&path, colour, 1.6)
    }

    /// Dots that would hide each other are drawn once.
    pub fn dots(
        &mut self,
        points: impl IntoIterator<Item = [f64; 2]>,
        colour: Colour,
        diameter: f64,
    ) -> &mut Self {
        let mut taken = BTreeSet::new();
        let pixels = points.into_iter().filter_map(|point| self.pixel(point));
        let apart =
            pixels.filter(|pixel| taken.insert(pixel.map(|it| (2.0 * it / diameter) as i32)));
        let path: String = apart.map(|[x, y]| format!("M{x:.1} {y:.1}h0")).collect();
        self.stroke(&path, colour, diameter)
    }

    /// A filled rectangle between two values of x and two of y.
    pub fn bar(&mut self, x: [f64; 2], y: [f64; 2], colour: Colour) -> &mut Self {
        if let [Some(a), Some(b)] = [0, 1].map(|end| self.pixel([x[end], y[end]])) {
            let (width, height) = ((a[0] - b[0]).abs(), (a[1] - b[1]).abs());
            let bar = Rect::new(a[0].min(b[0]), a[1].min(b[1]), width, height);
            self.figure
                .add(format_args!(r#"<rect {bar} fill="{colour}"/>"#));
        }
        self
    }

    /// Fills the panel with rows of `columns` values, from the top.
    pub fn heat_map(&mut self, values: &[f64], columns: usize, scale: &ColourScale) -> &mut Self {
        self.figure.image(self.area, values, columns, scale);
        self
    }

    /// Text in the middle of a heat map's cell, say.
    pub fn label(&mut self, point: [f64; 2], text: &str, colour: Colour) -> &mut Self {
        if let Some([x, y]) = self.pixel(point) {
            self.figure.add(format_args!(r#"<g fill="{colour}">"#));
            self.figure
                .text([x, y + 3.8], Anchor::Middle, Style::Small, text);
            self.figure.add(format_args!("</g>"));
        }
        self
    }

    /// A large dot, with a few words beside it on the side that has more room.
    pub fn highlight(&mut self, point: [f64; 2], text: &str, colour: Colour) -> &mut Self {
        if let Some([x, y]) = self.pixel(point) {
            let on_left = x > self.area.left + self.area.width / 2.0;
            let (x, anchor) = if on_left {
                (x - 5.0, Anchor::End)
            } else {
                (x + 5.0, Anchor::Start)
            };
            let y = if y < self.area.top + 22.0 {
                y + 17.0
            } else {
                y - 9.0
            };
            // The white outline keeps the words legible over other marks.
            let halo =
                r#"stroke="white" stroke-width="3" stroke-linejoin="round" paint-order="stroke""#;
            self.figure
                .add(format_args!(r#"<g fill="{colour}" {halo}>"#));
            self.figure.text([x, y], anchor, Style::Bold, text);
            self.figure.add(format_args!("</g>"));
        }
        self.dots([point], colour, 9.0)
    }

    fn stroke(&mut self, path: &str, colour: Colour, width: f64) -> &mut Self {
        self.figure.add(format_args!(
            r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}" stroke-linecap="round" stroke-linejoin="round"/>"#
        ));
        self
    }

    fn pixel(&self, [x, y]: [f64; 2]) -> Option<[f64; 2]> {
        let pixel = [self.across(x), self.down(y)];
        [x, y, pixel[0], pixel[1]]
            .iter()
            .all(|it| it.is_finite())
            .then_some(pixel)
    }

    fn across(&self, x: f64) -> f64 {
        self.area.left + self.area.width * self.x.share(x).clamp(0.0, 1.0)
    }

    fn down(&self, y: f64) -> f64 {
        self.area.bottom() - self.area.height * self.y.share(y).clamp(0.0, 1.0)
    }
}
