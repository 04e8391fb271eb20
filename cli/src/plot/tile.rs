//! Square pictures without axes.

use super::{Colour, ColourScale, Figure, Rect};

impl Figure {
    /// Fills `area` with a square of values, row by row from the top.
    pub fn tile(&mut self, area: Rect, values: &[f64], scale: &ColourScale) {
        self.image(area, values, values.len().isqrt(), scale);
    }

    /// Draws the border of a square mask over its tile.
    pub fn outline(&mut self, area: Rect, mask: &[bool], colour: Colour) {
        let (side, mut path) = (mask.len().isqrt(), String::new());
        for (row, column) in (0..side).flat_map(|row| (0..side).map(move |column| (row, column))) {
            let at = row * side + column;
            if column > 0 && mask[at] != mask[at - 1] {
                path += &format!("M{column} {row}v1");
            }
            if row > 0 && mask[at] != mask[at - side] {
                path += &format!("M{column} {row}h1");
            }
        }
        let (Rect { left, top, .. }, zoom) = (area, area.width / side.max(1) as f64);
        self.add(format_args!(
            r#"<path d="{path}" transform="translate({left:.1} {top:.1}) scale({zoom:.4})" fill="none" stroke="{colour}" stroke-width="{:.2}" stroke-linecap="square"/>"#,
            1.0 / zoom
        ));
    }

    /// A dashed circle about the middle of `area`, whose radius is this share of half its width.
    pub fn ring(&mut self, area: Rect, share: f64, colour: Colour) {
        let (x, y) = (area.left + area.width / 2.0, area.top + area.height / 2.0);
        self.add(format_args!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{:.1}" fill="none" stroke="{colour}" stroke-width="0.8" stroke-dasharray="3 3"/>"#,
            share * area.width / 2.0
        ));
    }
}
