//! Figures as SVG that stands alone or goes inside a page. Lengths are in pixels, from the top left.
//!
//! Text is escaped here, and the same calls give the same bytes.

mod axis;
mod colour;
mod figure;
mod panel;
mod raster;
pub mod text;
mod tile;

pub use axis::{Axis, range};
pub use colour::{BLUE, Colour, ColourScale, GREY, INK, ORANGE, SERIES};
pub use figure::{Anchor, Figure, Rect, Style};
pub use panel::Panel;
