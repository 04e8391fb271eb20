//! Colours that stay distinct with any common colour blindness.

use colorous::Gradient;

use super::axis::{Axis, spread};

/// As in CSS.
pub type Colour = &'static str;

pub const INK: Colour = "#222";
pub const GREY: Colour = "#8c8c8c";
pub const BLUE: Colour = "#0072b2";
pub const ORANGE: Colour = "#d55e00";
/// Okabe and Ito's palette, without its yellow.
pub const SERIES: [Colour; 7] = [
    BLUE, ORANGE, "#009e73", "#cc79a7", "#e69f00", "#56b4e9", INK,
];

/// Odd, so that the middle of a scale has a colour of its own.
pub(super) const LEVELS: u8 = 255;
const MISSING: [u8; 3] = [200; 3];

/// From values to colours. A value beyond an end takes that end's colour, and NaN is grey.
#[derive(Clone, Copy, Debug)]
pub struct ColourScale {
    ends: [f64; 2],
    kind: Kind,
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    Sequential,
    Counts,
    Diverging,
}

impl ColourScale {
    /// Viridis.
    pub fn sequential(ends: [f64; 2]) -> Self {
        Self {
            ends: spread(ends),
            kind: Kind::Sequential,
        }
    }

    /// Viridis, with one band for each whole number.
    pub fn counts([least, most]: [f64; 2]) -> Self {
        Self {
            ends: [least - 0.5, most + 0.5],
            kind: Kind::Counts,
        }
    }

    /// Blue at `-limit`, white at zero, red at `limit`.
    pub fn diverging(limit: f64) -> Self {
        Self {
            ends: spread([-limit, limit]),
            kind: Kind::Diverging,
        }
    }

    pub(super) fn axis(&self, title: &str) -> Axis {
        match self.kind {
            Kind::Counts => Axis::whole(title, self.ends),
            _ => Axis::linear(title, self.ends),
        }
    }

    /// The value in the middle of each level, ascending.
    pub(super) fn levels(&self) -> impl DoubleEndedIterator<Item = f64> {
        let [low, high] = self.ends;
        (0..LEVELS).map(move |it| low + (high - low) * (f64::from(it) + 0.5) / f64::from(LEVELS))
    }

    /// The value's entry in the [palette](Self::palette).
    pub(super) fn level(&self, value: f64) -> u8 {
        if value.is_nan() {
            return LEVELS;
        }
        let value = if matches!(self.kind, Kind::Counts) {
            value.round()
        } else {
            value
        };
        let share = (value - self.ends[0]) / (self.ends[1] - self.ends[0]);
        ((share * f64::from(LEVELS)) as u8).min(LEVELS - 1)
    }

    pub(super) fn palette(&self) -> Vec<[u8; 3]> {
        let colour = |gradient: Gradient, share| gradient.eval_continuous(share).into_array();
        let shares = (0..LEVELS).map(|level| f64::from(level) / f64::from(LEVELS - 1));
        let colours = shares.map(|share| match self.kind {
            Kind::Diverging => colour(colorous::RED_BLUE, 1.0 - share),
            _ => colour(colorous::VIRIDIS, share),
        });
        colours.chain([MISSING]).collect()
    }
}
