//! The distinct values of one coordinate.

use crate::compute::matrix::{collect, reserve, with_room};
use crate::error::Result;
use alloc::vec::Vec;

/// Coordinates this close, as a share of the domain's extent, differ by arithmetic alone.
const SAME: f64 = 1e-9;
/// Coordinates this close to a lattice, as a share of its step, were rounded when written.
const ON_LATTICE: f64 = 1e-3;

pub(super) struct Axis {
    /// Ascending.
    pub levels: Vec<f64>,
    pub tolerance: f64,
}

pub(super) struct Steps {
    pub step: f64,
    /// For each level, its steps from the first.
    pub cells: Vec<u32>,
}

/// The step of the lattice that holds all `coordinates` to within `slack` steps, if there is one;
/// 0 if they are all the same. It serves the program's pictures, and is no stable interface.
#[doc(hidden)]
pub fn lattice_step(
    coordinates: impl ExactSizeIterator<Item = f64> + Clone,
    slack: f64,
) -> Option<f64> {
    let low = coordinates.clone().reduce(f64::min)?;
    let extent = coordinates.clone().fold(low, f64::max) - low;
    let axis = Axis::of(extent, core::iter::once(coordinates)).ok()?;
    Some(axis.regular_within(slack).ok()??.step)
}

impl Axis {
    /// `extent` is the largest range of any axis.
    pub fn of(
        extent: f64,
        lists: impl Iterator<Item = impl ExactSizeIterator<Item = f64>>,
    ) -> Result<Self> {
        let (mut levels, mut distinct): (Vec<f64>, _) = (Vec::new(), 0);
        let tidy = |levels: &mut Vec<f64>| {
            levels.sort_unstable_by(f64::total_cmp);
            levels.dedup();
            levels.len()
        };
        for list in lists {
            reserve(&mut levels, list.len())?;
            // Adding 0 turns -0 into 0.
            levels.extend(list.map(|x| x + 0.0));
            if levels.len() > 4 * distinct {
                distinct = tidy(&mut levels);
            }
        }
        tidy(&mut levels);
        let (first, last) = (levels[0], levels[levels.len() - 1]);
        let tolerance = SAME * extent + 4.0 * f64::EPSILON * first.abs().max(last.abs());
        levels.dedup_by(|next, kept| *next - *kept <= tolerance);
        let levels = collect(levels.into_iter())?;
        Ok(Self { levels, tolerance })
    }

    /// The level of one of the coordinates that the axis was made from.
    pub fn rank(&self, x: f64) -> u32 {
        self.levels.partition_point(|&level| level <= x) as u32 - 1
    }

    /// The levels as multiples of their smallest gap, if they are.
    pub fn regular(&self) -> Result<Option<Steps>> {
        self.regular_within(ON_LATTICE)
    }

    fn regular_within(&self, slack: f64) -> Result<Option<Steps>> {
        let gaps = || self.levels.windows(2).map(|pair| pair[1] - pair[0]);
        let (mut step, mut cells, mut cell) = (
            gaps().reduce(f64::min).unwrap_or(0.0),
            with_room(self.levels.len())?,
            0.0,
        );
        cells.push(0);
        for (gap, level) in gaps().zip(&self.levels[1..]) {
            cell += libm::round(gap / step);
            if cell > f64::from(1 << 24) {
                return Ok(None);
            }
            cells.push(cell as u32);
            // The longer the base, the less rounding is left in the step.
            step = (level - self.levels[0]) / cell;
        }
        let fits = |(level, &cell): (&f64, &u32)| {
            (level - self.levels[0] - f64::from(cell) * step).abs() <= slack * step
        };
        let regular = self.levels.iter().zip(&cells).all(fits);
        Ok(regular.then_some(Steps { step, cells }))
    }

    /// Moves the levels exactly on to the lattice, which the fast product takes them to be on.
    pub fn snap(&mut self, steps: &Steps) {
        let (first, mut moved) = (self.levels[0], 0.0f64);
        for (level, &cell) in self.levels.iter_mut().zip(&steps.cells) {
            let exact = first + f64::from(cell) * steps.step;
            moved = moved.max((exact - *level).abs());
            *level = exact;
        }
        self.tolerance += 2.0 * moved;
    }
}
