//! Tells whether points are cells of a regular grid.

use std::array::from_fn;

use crate::plot::range;

/// Unused coordinates are 0.
pub type Point = [f64; 3];

/// Sites that are looked at to judge whether the others have neighbours.
const PROBES: usize = 200;
/// How far from its cell a site may be drawn, in steps.
const SLACK: f64 = 2e-3;

/// `coordinates` holds one point after another.
pub fn points(coordinates: &[f64], dimension: usize) -> Vec<Point> {
    let padded = |point: &[f64]| from_fn(|a| point.get(a).copied().unwrap_or(0.0));
    coordinates.chunks_exact(dimension).map(padded).collect()
}

/// The least and the greatest value of each coordinate.
pub fn bounds(points: &[Point]) -> [[f64; 2]; 3] {
    from_fn(|a| range(points.iter().map(|point| point[a])))
}

/// The smallest box of cells that holds some points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lattice {
    /// The centre of the first cell.
    pub origin: Point,
    pub steps: Point,
    pub shape: [usize; 3],
}

impl Lattice {
    /// For points that are known to lie on a lattice with these steps.
    pub fn around(points: &[Point], steps: Point) -> Self {
        let bounds = bounds(points);
        let cells = |a: usize| ((bounds[a][1] - bounds[a][0]) / steps[a]).round() as usize + 1;
        Self {
            origin: bounds.map(|ends| ends[0]),
            steps,
            shape: from_fn(cells),
        }
    }

    /// The lattice of a model's sites: one of `spacing` if the model has that, else whatever they show.
    pub fn find(sites: &[Point], spacing: Option<f64>) -> Option<Self> {
        if let Some(spacing) = spacing {
            return Some(Self::around(sites, [spacing; 3]));
        }
        let step = |a: usize| spadec::lattice_step(sites.iter().map(|site| site[a]), SLACK);
        let steps = [step(0)?, step(1)?, step(2)?];
        // An axis with one level has no step of its own.
        let least = steps
            .into_iter()
            .filter(|&step| step > 0.0)
            .reduce(f64::min)?;
        let lattice = Self::around(
            sites,
            steps.map(|step| if step > 0.0 { step } else { least }),
        );
        lattice.is_filled_by(sites).then_some(lattice)
    }

    pub fn cell(&self, point: Point) -> [usize; 3] {
        let cell = |a: usize| ((point[a] - self.origin[a]) / self.steps[a] + 0.5) as usize;
        from_fn(|a| cell(a).min(self.shape[a] - 1))
    }

    pub fn cells(&self) -> f64 {
        self.shape.iter().map(|&length| length as f64).product()
    }

    /// Rounded coordinates put any points on some fine lattice, but leave them without neighbours on it.
    fn is_filled_by(&self, sites: &[Point]) -> bool {
        if 10.0 * sites.len() as f64 >= self.cells() {
            return true;
        }
        let mut cells: Vec<_> = sites.iter().map(|&site| self.cell(site)).collect();
        cells.sort_unstable();
        let probes = || cells.iter().step_by(cells.len().div_ceil(PROBES));
        (0..3).filter(|&a| self.shape[a] > 1).all(|a| {
            let next = |cell: &[usize; 3]| from_fn(|b| cell[b] + usize::from(a == b));
            let followed = probes().filter(|cell| cells.binary_search(&next(cell)).is_ok());
            3 * followed.count() >= probes().count()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uneven_steps_and_missing_rows_are_found() {
        let rows = [0.0, 1.0, 2.0, 5.0].into_iter();
        let site = |i: i32, j: f64| [7.0 + 0.3 * f64::from(i), 4.0, 2.5 * j - 1.0];
        let sites: Vec<_> = rows.flat_map(|j| (0..6).map(move |i| site(i, j))).collect();
        let lattice = Lattice::find(&sites, None).unwrap();
        assert_eq!(
            (lattice.shape, lattice.origin),
            ([6, 1, 6], [7.0, 4.0, -1.0])
        );
        assert_eq!(lattice.cell(site(4, 5.0)), [4, 0, 5]);
    }

    #[test]
    fn rounded_scatter_is_no_lattice() {
        let mut random = fastrand::Rng::with_seed(1);
        let site = |_| from_fn(|_| f64::from(random.i32(0..400)) / 10.0);
        assert_eq!(
            Lattice::find(&(0..2000).map(site).collect::<Vec<_>>(), None),
            None
        );
    }
}
