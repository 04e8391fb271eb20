//! Values along a line.

use super::lattice::Point;
use crate::plot::range;

/// The order of some points along the first axis.
pub struct Curve {
    /// Each point's position and index. `None` is a gap that no line should bridge.
    stops: Vec<Option<(f64, usize)>>,
    pub ends: [f64; 2],
}

impl Curve {
    pub fn through(points: &[Point]) -> Self {
        let mut sorted: Vec<_> = points.iter().map(|point| point[0]).zip(0..).collect();
        sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
        let ends = range(sorted.iter().map(|stop| stop.0));
        let mut gaps: Vec<_> = sorted
            .windows(2)
            .map(|it| it[1].0 - it[0].0)
            .filter(|&it| it > 0.0)
            .collect();
        gaps.sort_unstable_by(f64::total_cmp);
        let usual = gaps.get(gaps.len() / 2).unwrap_or(&0.0);
        let widest = (12.0 * usual).max((ends[1] - ends[0]) / 50.0);
        let stretches = sorted.chunk_by(|a, b| b.0 - a.0 <= widest);
        let stops = stretches.flat_map(|stretch| stretch.iter().copied().map(Some).chain([None]));
        Self {
            stops: stops.collect(),
            ends,
        }
    }

    /// `value` takes the index of a point.
    pub fn points(&self, value: impl Fn(usize) -> f64) -> impl Iterator<Item = [f64; 2]> {
        self.stops
            .iter()
            .map(move |stop| stop.map_or([f64::NAN; 2], |(x, index)| [x, value(index)]))
    }
}
