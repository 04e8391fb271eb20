//! The coordinates in which figures show a model: as many as its sites span.

use std::array::from_fn;

use spadec::{Fit, Warning};

use super::lattice::{Lattice, Point, bounds, points};
use crate::plot::{Axis, range, text};

const NAMES: [&str; 3] = ["x", "y", "z"];
/// The directions in which an LPS coordinate falls and rises.
const DIRECTIONS: [[char; 2]; 3] = [['R', 'L'], ['A', 'P'], ['I', 'S']];
const PLANES: [&str; 3] = ["Sagittal", "Coronal", "Axial"];

pub struct Space {
    /// 1 for sites on a line, 2 in a plane, else 3.
    pub rank: usize,
    /// The model's sites, in these coordinates.
    pub sites: Vec<Point>,
    pub lattice: Option<Lattice>,
    dimension: usize,
    /// Orthonormal; zero from `rank` on.
    axes: [Point; 3],
    is_image: bool,
}

impl Space {
    pub fn of(fit: &Fit) -> Self {
        let model = fit.model.view();
        let (dimension, coordinates) = (model.dimension(), model.sites());
        let lower = fit.warnings.iter().find_map(|warning| match warning {
            Warning::LowerDimension(rank) => Some(*rank),
            _ => None,
        });
        let axes = match lower {
            Some(rank) => spanning_axes(&points(&coordinates, dimension), rank),
            None => from_fn(|a| if a < dimension { unit(a) } else { [0.0; 3] }),
        };
        let (rank, is_image) = (lower.unwrap_or(dimension), model.grid().is_some());
        let mut space = Self {
            rank,
            sites: Vec::new(),
            lattice: None,
            dimension,
            axes,
            is_image,
        };
        space.sites = space.place(&coordinates);
        let spacing = model
            .grid()
            .filter(|_| space.is_upright())
            .map(|grid| grid.spacing());
        space.lattice = Lattice::find(&space.sites, spacing);
        space
    }

    /// Takes points in the model's coordinates, one after another.
    pub fn place(&self, coordinates: &[f64]) -> Vec<Point> {
        let placed = |point| self.axes.map(|axis| dot(axis, point));
        points(coordinates, self.dimension)
            .into_iter()
            .map(placed)
            .collect()
    }

    /// The model's own coordinate that an axis is, unless it is oblique.
    fn coordinate(&self, axis: usize) -> Option<usize> {
        (0..3).find(|&a| self.axes[axis] == unit(a))
    }

    fn is_upright(&self) -> bool {
        (0..self.rank).all(|axis| self.coordinate(axis).is_some())
    }

    /// A model of 2-D images does not know how its plane lay in the body.
    fn is_anatomical(&self) -> bool {
        self.is_image && self.dimension == 3 && self.is_upright()
    }

    /// Images are shown as radiologists and picture viewers do, with y running down.
    pub fn runs_down(&self, axis: usize) -> bool {
        self.is_image && self.coordinate(axis) == Some(1)
    }

    /// From left to right, or from the bottom up.
    pub fn axis(&self, axis: usize, [low, high]: [f64; 2], reversed: bool) -> Axis {
        let name = self
            .coordinate(axis)
            .map_or(["u", "v", "w"][axis], |a| NAMES[a]);
        let mut title = format!("{name}{}", if self.is_image { " (mm)" } else { "" });
        if let Some(a) = self.coordinate(axis).filter(|_| self.is_anatomical()) {
            let [start, end] = [reversed, !reversed].map(|end| DIRECTIONS[a][usize::from(end)]);
            title = format!("{start} ← {title} → {end}");
        }
        Axis::linear(&title, if reversed { [high, low] } else { [low, high] })
    }

    /// The name of the slice across an axis, with enough digits to tell it from its neighbours.
    pub fn plane(&self, across: usize, position: f64) -> String {
        let [low, high] = range(self.sites.iter().map(|site| site[across]));
        let decimals = (3.0 - (high - low).log10().round()).max(0.0) as usize;
        let position = match text::fixed(position, decimals) {
            long if long.len() > 16 || decimals > 8 => text::number(position),
            fraction if decimals > 0 => fraction.trim_end_matches('0').trim_end_matches('.').into(),
            whole => whole,
        };
        let name = NAMES[across];
        if self.is_anatomical() {
            format!("{}, {name} = {position} mm", PLANES[across])
        } else {
            format!("{name} = {position}")
        }
    }

    /// What a caption must say about the axes.
    pub fn note(&self) -> String {
        if self.is_anatomical() {
            return " R, L, A, P, I and S are the patient's right, left, anterior, posterior, inferior and \
                    superior."
                .into();
        }
        let oblique = (0..self.rank).filter(|&axis| self.coordinate(axis).is_none());
        let formula = |axis: usize| {
            let terms = (0..self.dimension)
                .map(|a| format!("{} {}", text::fixed(self.axes[axis][a], 3), NAMES[a]));
            let sum = terms.collect::<Vec<_>>().join(" + ").replace("+ −", "− ");
            format!(" The axis {} is {sum}.", ["u", "v", "w"][axis])
        };
        oblique.map(formula).collect()
    }
}

fn unit(axis: usize) -> Point {
    from_fn(|a| f64::from(a == axis))
}

fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// Axes in the sites' line or plane, as near as can be to the coordinate axes.
fn spanning_axes(sites: &[Point], rank: usize) -> [Point; 3] {
    let extent = bounds(sites)
        .iter()
        .map(|[low, high]| high - low)
        .fold(0.0, f64::max);
    let offsets = sites
        .iter()
        .map(|site| from_fn(|a| (site[a] - sites[0][a]) / extent));
    let any = orthonormal(offsets.collect(), rank);
    let projected = |a: usize| from_fn(|b| any.iter().map(|axis| axis[a] * axis[b]).sum());
    let mut axes = orthonormal((0..3).map(projected).collect(), rank);
    let nearest = |axis: &Point| (0..3).find(|&a| axis[a] > 0.57).unwrap_or(0);
    axes.sort_by_key(nearest);
    let tidy = |axis: &Point| {
        if axis[nearest(axis)] > 1.0 - 1e-9 {
            unit(nearest(axis))
        } else {
            *axis
        }
    };
    from_fn(|a| axes.get(a).map_or([0.0; 3], tidy))
}

/// Gram and Schmidt's process, which takes the longest remaining vector `count` times.
fn orthonormal(mut vectors: Vec<Point>, count: usize) -> Vec<Point> {
    let next = |_| {
        let longer = |a: Point, b: &Point| {
            if dot(*b, *b) > 1.000_001 * dot(a, a) {
                *b
            } else {
                a
            }
        };
        let longest = vectors.iter().fold([0.0; 3], longer);
        let axis = longest.map(|x| x / dot(longest, longest).sqrt());
        for vector in &mut vectors {
            let along = dot(*vector, axis);
            *vector = from_fn(|a| vector[a] - along * axis[a]);
        }
        axis
    };
    (0..count).map(next).collect()
}
