//! Points by the lattice cell that they lie in, and the box of the lattice around them.

use super::between::{IMAGE_NODES, REACH};
use crate::basis::{Functions, Numbers};
use crate::compute::matrix::{collect, zeros};
use crate::compute::row::ROW;
use crate::error::Result;
use crate::geometry::{Point, bounds, padded};
use crate::model::format::Words;
use alloc::vec::Vec;
use core::array::from_fn;
use core::ops::Range;

/// A plane's two axes are the last two.
pub(super) type Cell = [i32; 3];

pub(super) struct Block {
    pub spacing: f64,
    dimension: usize,
    /// The first and last cell that may hold a point.
    core: [Cell; 2],
    first: Cell,
    shape: [usize; 3],
    sites: usize,
    /// For each cell 0, or 1 more than its index among the sites and then the margin.
    entries: Vec<u32>,
}

/// A point of the model's coordinates, in cells.
#[inline(always)]
fn in_cells(point: Point, dimension: usize, spacing: f64) -> Point {
    let [x, y, z] = point.map(|x| x / spacing);
    if dimension == 2 {
        [0.0, x, y]
    } else {
        [x, y, z]
    }
}

impl Block {
    /// A box with all that points in these cells need.
    pub fn around(functions: &Functions<Words<'_>>, spacing: f64, core: [Cell; 2]) -> Result<Self> {
        let dimension = functions.dimension;
        let rim = |a: usize| i32::from(a + dimension >= 3) * (REACH + IMAGE_NODES as i32 / 2);
        let first: Cell = from_fn(|a| core[0][a] - rim(a));
        let mut shape: [usize; 3] = from_fn(|a| (core[1][a] + rim(a) + 1 - first[a]) as usize);
        // The last run of a row may start at its last node.
        shape[2] += ROW;
        let mut block = Self {
            spacing,
            dimension,
            core,
            first,
            shape,
            sites: functions.sites.count() / 3,
            entries: zeros(shape.into_iter().fold(1, usize::saturating_mul))?,
        };
        let points = |list: Words<'_>| list.count() / 3;
        let known = (0..block.sites).map(|site| functions.sites.point(site));
        let margin = (0..points(functions.margin)).map(|place| functions.margin.point(place));
        for (entry, point) in (1..).zip(known.chain(margin)) {
            let nearest = |x: f64| (x + 0.5f64.copysign(x)) as i32;
            let cell = in_cells(point, dimension, spacing).map(nearest);
            if (0..3).all(|a| (first[a]..first[a] + shape[a] as i32).contains(&cell[a])) {
                let place = block.place(cell);
                block.entries[place] = entry;
            }
        }
        Ok(block)
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    pub fn place(&self, cell: Cell) -> usize {
        self.lag(from_fn(|a| cell[a] - self.first[a])) as usize
    }

    /// How far so many cells along each axis move a place.
    #[inline(always)]
    pub fn lag(&self, [x, y, z]: Cell) -> isize {
        (x as isize * self.shape[1] as isize + y as isize) * self.shape[2] as isize + z as isize
    }

    /// So many nodes on either side of cell 0, or the one that a flat axis has.
    #[inline(always)]
    pub fn span(&self, axis: usize, nodes: usize) -> Range<i32> {
        let half = nodes as i32 / 2;
        if axis + self.dimension < 3 {
            0..1
        } else {
            1 - half..1 + half
        }
    }

    /// The starts of runs of [`ROW`] cells that hold every node of the image.
    pub fn node_runs(&self) -> impl Iterator<Item = usize> {
        let nodes = move |a: usize| {
            let span = self.span(a, IMAGE_NODES);
            self.core[0][a] + span.start..self.core[1][a] + span.end
        };
        let rows = nodes(0).flat_map(move |x| nodes(1).map(move |y| (x, y)));
        rows.flat_map(move |(x, y)| nodes(2).step_by(ROW).map(move |z| self.place([x, y, z])))
    }

    #[inline(always)]
    pub fn site(&self, place: usize) -> Option<usize> {
        let index = (self.entries[place] as usize).checked_sub(1)?;
        (index < self.sites).then_some(index)
    }

    /// Reads the functions at a place, and tells whether the model has them.
    #[inline(always)]
    pub fn values(&self, functions: &Functions<Words<'_>>, place: usize, out: &mut [f64]) -> bool {
        match self.entries[place] as usize {
            0 => return false,
            entry if entry <= self.sites => functions.at_site(entry - 1, out),
            entry => functions.in_margin(entry - 1 - self.sites, out),
        }
        true
    }
}

/// The points that lie between the lattice's nodes and within the margin's bounds.
pub(super) struct Targets<'a> {
    coordinates: &'a [f64],
    dimension: usize,
    spacing: f64,
    /// Each one's cell and index, in order.
    pub list: Vec<(Cell, usize)>,
}

impl<'a> Targets<'a> {
    pub fn among(
        functions: &Functions<Words<'_>>,
        spacing: f64,
        coordinates: &'a [f64],
    ) -> Result<Self> {
        let (dimension, margin) = (functions.dimension, functions.margin);
        let (low, high) = bounds((0..margin.count() / 3).map(|place| margin.point(place)));
        // A fit's margin is a few times as large as the domain. A file could claim any size.
        let cells: f64 = (0..dimension)
            .map(|a| (high[a] - low[a]) / spacing + 1.0)
            .product();
        let sane = cells <= 200.0 * functions.sites.count() as f64
            && low.iter().chain(&high).all(|x| x.abs() < 2e9 * spacing);
        let target = |(index, point): (usize, Point)| {
            let within = sane && (0..dimension).all(|a| (low[a]..high[a]).contains(&point[a]));
            let point = in_cells(point, dimension, spacing);
            let between = point.iter().any(|&x| (x - libm::round(x)).abs() > 1e-9);
            (within && between).then(|| (point.map(|x| libm::floor(x) as i32), index))
        };
        let points = coordinates.chunks_exact(dimension).map(padded).enumerate();
        let mut list = collect(points.filter_map(target))?;
        list.sort_unstable();
        Ok(Self {
            coordinates,
            dimension,
            spacing,
            list,
        })
    }

    /// The first and last cell of the smallest box that holds them.
    pub fn core(&self) -> Option<[Cell; 2]> {
        let boxes = self.list.iter().map(|&(cell, _)| [cell; 2]);
        boxes.reduce(|[low, high], [cell, _]| {
            [
                from_fn(|a| low[a].min(cell[a])),
                from_fn(|a| high[a].max(cell[a])),
            ]
        })
    }

    /// A point from the corner of its cell.
    pub fn within(&self, cell: Cell, index: usize) -> Point {
        let point = padded(&self.coordinates[index * self.dimension..][..self.dimension]);
        let point = in_cells(point, self.dimension, self.spacing);
        from_fn(|a| point[a] - f64::from(cell[a]))
    }
}
