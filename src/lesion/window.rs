//! The ball about a lesion, and where the scan's voxels lie in it.

use super::reader::{Index, Reader};
use super::shape::{Ellipsoid, unit_ball_volume};
use super::spread::Spread;
use crate::error::Result;
use crate::geometry::{Point, combine, determinant, inner, inverse, length};
use crate::image::{Alignment, Placement, Roi, Scan};
use core::array::from_fn;
use core::ops::Range;

/// The voxels that the lesion frame describes. Both windows are balls about the ROI's centroid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Window {
    /// All voxels within 1.75 times the lesion's radius, so its margin and surroundings count.
    #[default]
    Around,
    /// The ROI's voxels within 1.4 times its radius, for images that are blank outside the mask.
    Roi,
}

impl Window {
    /// The window's radius over the lesion's.
    pub fn reach(self) -> f64 {
        match self {
            Self::Around => 1.75,
            Self::Roi => 1.4,
        }
    }

    /// The windows by their number in a file.
    pub(crate) const ALL: [Self; 2] = [Self::Around, Self::Roi];

    pub(crate) fn code(self) -> usize {
        self as usize
    }

    pub(super) fn from_code(code: usize) -> Option<Self> {
        Self::ALL.get(code).copied()
    }
}

/// A window on a scan, along the axes of its reader.
pub(super) struct Placed<'a> {
    pub window: Window,
    pub dimension: usize,
    pub ellipsoid: Ellipsoid,
    /// What one step along each axis adds to `u`.
    pub steps: [Point; 3],
    /// The index at which `u = 0`.
    pub centre: Point,
    /// The voxels that may lie in the window.
    pub bounds: [Range<isize>; 3],
    /// Whether the ball reaches past `bounds`.
    clipped: bool,
    pub reader: Reader<'a>,
}

impl<'a> Placed<'a> {
    pub fn new(
        scan: &'a Scan<'a>,
        roi: &Roi<'_>,
        spread: &Spread,
        window: Window,
        dimension: usize,
    ) -> Result<Self> {
        let edges = Placement::new(&roi.shape, dimension, Alignment::Centroid)?.steps;
        let ellipsoid = spread.ellipsoid(&edges, dimension);
        let reader = Reader::new(scan, roi, dimension);
        let axes = reader.axes;
        let radius = window.reach() * ellipsoid.radius;
        let steps = from_fn(|a| edges[axes[a]].map(|x| if a < dimension { x / radius } else { x }));
        let centre = axes.map(|axis| roi.shape.centroid[axis]);

        let (mut clipped, half_widths) = (false, inverse(steps).map(length));
        let bounds = from_fn(|a| {
            let readable = match window {
                _ if a == dimension => return 0..1,
                Window::Roi => 0..roi.shape.size[axes[a]] as isize,
                Window::Around => reader.extent(a),
            };
            let (low, high) = (centre[a] - half_widths[a], centre[a] + half_widths[a]);
            clipped |= low < (readable.start - 1) as f64 || high > readable.end as f64;
            between(low, high, &readable)
        });
        Ok(Self {
            window,
            dimension,
            ellipsoid,
            steps,
            centre,
            bounds,
            clipped,
            reader,
        })
    }

    /// `u`
    pub fn position(&self, index: Index) -> Point {
        combine(
            [0.0; 3],
            &self.steps,
            from_fn(|a| index[a] as f64 - self.centre[a]),
        )
    }

    /// Visits the voxels that take part, with their index in the scan and their `u`.
    pub fn each_voxel(&self, mut visit: impl FnMut([usize; 3], Point) -> Result<()>) -> Result<()> {
        let [along, rows, planes] = &self.bounds;
        for (j, k) in planes
            .clone()
            .flat_map(|k| rows.clone().map(move |j| (j, k)))
        {
            for index in along.clone().map(|i| [i, j, k]) {
                let u = self.position(index);
                let seen = self.window == Window::Around || self.reader.is_masked(index);
                if inner(u, u) < 1.0 && seen && self.reader.intensity(index).is_finite() {
                    visit(self.reader.scan_index(index), u)?;
                }
            }
        }
        Ok(())
    }

    /// The share of the ball's weight that lies in `bounds`, where the weights sum to `inside`.
    pub fn share_in_bounds(&self, inside: f64) -> f64 {
        let ball = unit_ball_volume(self.dimension) * 2.0 / (self.dimension + 2) as f64;
        if self.clipped {
            (inside * determinant(self.steps).abs() / ball).min(1.0)
        } else {
            1.0
        }
    }
}

/// The indices of `limits` that lie from `low` to `high`.
#[inline(always)]
pub(super) fn between(low: f64, high: f64, limits: &Range<isize>) -> Range<isize> {
    // Casts round towards 0, so both ends are counted from the limit on their other side.
    let (start, end) = (limits.start as f64, limits.end as f64);
    let first = limits.end - (end - low.max(start)).max(0.0) as isize;
    let last = limits.start + (high + 1.0 - start).min(end - start).max(0.0) as isize;
    first..last.max(first)
}
