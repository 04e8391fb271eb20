//! Cuts a set of points into pictures, each of whose pixels shows one point.

use std::array::from_fn;

use super::lattice::{Lattice, Point, bounds};

/// The most pixels along a side, for a lattice and for scattered points.
const LATTICE_PIXELS: usize = 256;
const SCATTER_PIXELS: f64 = 140.0;
/// A side is drawn at least this share of the longest, so that its ticks fit.
const THINNEST: f64 = 0.2;
const MOST_LAYERS: f64 = 4096.0;

pub struct Slicer<'a> {
    points: &'a [Point],
    lattice: Option<Lattice>,
    /// Along each axis: the ends of a picture, its pixels, and its drawn length per unit of the coordinate.
    ends: [[f64; 2]; 3],
    pixels: [usize; 3],
    stretch: Point,
    /// The drawn distance up to which a scattered point stands for the space around it.
    reach: f64,
}

pub struct Slice {
    pub across: usize,
    pub position: f64,
    /// These four are for the horizontal and the vertical axis.
    pub axes: [usize; 2],
    pub ends: [[f64; 2]; 2],
    pub lengths: [f64; 2],
    pub pixels: [usize; 2],
    /// Row after row, with both coordinates rising.
    pub points: Vec<Option<u32>>,
}

impl<'a> Slicer<'a> {
    /// The points span `rank` axes, and are some of the sites of `lattice` if there is one.
    pub fn new(points: &'a [Point], rank: usize, lattice: Option<Lattice>) -> Self {
        let lattice = lattice.map(|it| Lattice::around(points, it.steps));
        let bounds = bounds(points);
        let extents: Point =
            from_fn(|a| bounds[a][1] - bounds[a][0] + lattice.map_or(0.0, |it| it.steps[a]));
        let longest = extents[..rank]
            .iter()
            .copied()
            .reduce(f64::max)
            .filter(|&it| it > 0.0)
            .unwrap_or(1.0);
        let stretch = extents.map(|it| {
            if it > 0.0 {
                (THINNEST / it).max(1.0 / longest)
            } else {
                1.0 / longest
            }
        });
        let mut slicer = Self {
            points,
            lattice,
            ends: bounds,
            pixels: [1; 3],
            stretch,
            reach: 0.0,
        };
        if lattice.is_none() {
            slicer.reach = slicer
                .neighbour_distance()
                .clamp(1.0 / SCATTER_PIXELS, 0.25);
        }
        for a in 0..3 {
            let [low, high] = bounds[a];
            if let Some(Lattice { steps, shape, .. }) = lattice {
                slicer.pixels[a] = shape[a].div_ceil(stride(shape[a]));
                let (start, cells) = (low - steps[a] / 2.0, slicer.pixels[a] * stride(shape[a]));
                slicer.ends[a] = [start, start + steps[a] * cells as f64];
            } else {
                let margin = (slicer.reach / 2.0).max((THINNEST - extents[a] * stretch[a]) / 2.0);
                slicer.ends[a] = [low - margin / stretch[a], high + margin / stretch[a]];
                slicer.pixels[a] = (slicer.length(a) * SCATTER_PIXELS).ceil().max(1.0) as usize;
            }
        }
        slicer
    }

    /// The slice across an axis that holds the most weight.
    pub fn heaviest(&self, across: usize, weight: impl Fn(usize) -> f64) -> Slice {
        let [low, high] = self.ends[across];
        let layers = self.lattice.map_or(self.length(across) / self.reach, |it| {
            it.shape[across] as f64
        });
        let layers = layers.clamp(1.0, MOST_LAYERS) as usize;
        // Each layer's weight, and its heaviest point's weight and position.
        let mut sums = vec![(-1.0, -1.0, 0.0); layers];
        for (index, point) in self.points.iter().enumerate() {
            let layer = match self.lattice {
                Some(lattice) => lattice.cell(*point)[across] * layers / lattice.shape[across],
                None => ((point[across] - low) / (high - low) * layers as f64) as usize,
            };
            let (sum, weight) = (&mut sums[layer.min(layers - 1)], weight(index));
            sum.0 = f64::max(sum.0, 0.0) + weight;
            if weight > sum.1 {
                (sum.1, sum.2) = (weight, point[across]);
            }
        }
        let most = sums.iter().map(|sum| sum.0).fold(0.0, f64::max);
        sums.retain(|sum| sum.0 >= most * (1.0 - 1e-9));
        self.slice(across, sums.get(sums.len() / 2).map_or(low, |sum| sum.2))
    }

    fn slice(&self, across: usize, position: f64) -> Slice {
        let axes = [[1, 2], [0, 2], [0, 1]][across];
        let pixels = axes.map(|a| self.pixels[a]);
        let (ends, lengths) = (axes.map(|a| self.ends[a]), axes.map(|a| self.length(a)));
        let points = vec![None; pixels[0] * pixels[1]];
        let mut slice = Slice {
            across,
            position,
            axes,
            ends,
            lengths,
            pixels,
            points,
        };
        match self.lattice {
            Some(lattice) => self.fill_cells(&mut slice, lattice),
            None => self.fill_nearest(&mut slice),
        }
        slice
    }

    fn fill_cells(&self, slice: &mut Slice, lattice: Lattice) {
        let half = lattice.steps[slice.across] / 2.0;
        for (index, point) in self.points.iter().enumerate() {
            if (point[slice.across] - slice.position).abs() < half {
                let cell = lattice.cell(*point);
                let [column, row] = slice.axes.map(|a| cell[a] / stride(lattice.shape[a]));
                slice.points[row * slice.pixels[0] + column].get_or_insert(index as u32);
            }
        }
    }

    fn fill_nearest(&self, slice: &mut Slice) {
        let (axes, pixels) = (slice.axes, slice.pixels);
        let sizes: [f64; 2] = from_fn(|i| (slice.ends[i][1] - slice.ends[i][0]) / pixels[i] as f64);
        let mut distances = vec![self.reach.powi(2); slice.points.len()];
        let mut offer = |slice: &mut Slice, index: u32, radius: usize| {
            let point = self.points[index as usize];
            let [columns, rows] = [0, 1].map(|i| {
                let own = ((point[axes[i]] - slice.ends[i][0]) / sizes[i]) as usize;
                own.saturating_sub(radius)..(own.saturating_add(radius + 1)).min(pixels[i])
            });
            for at in rows.flat_map(|row| columns.clone().map(move |column| [column, row])) {
                let mut centre = [slice.position; 3];
                (0..2).for_each(|i| {
                    centre[axes[i]] = slice.ends[i][0] + (at[i] as f64 + 0.5) * sizes[i]
                });
                let (pixel, distance) = (
                    at[1] * pixels[0] + at[0],
                    self.squared_distance(point, centre),
                );
                if distance < distances[pixel] {
                    (distances[pixel], slice.points[pixel]) = (distance, Some(index));
                }
            }
        };
        // Only the point that wins its own pixel spreads, which bounds the work where points crowd.
        (0..self.points.len() as u32).for_each(|index| offer(slice, index, 0));
        let radius = (self.reach * SCATTER_PIXELS).ceil() as usize + 1;
        let seeds: Vec<_> = slice.points.iter().flatten().copied().collect();
        seeds
            .into_iter()
            .for_each(|index| offer(slice, index, radius));
    }

    /// The median distance to the fifth nearest point, within which little of an evenly filled region is bare.
    fn neighbour_distance(&self) -> f64 {
        let to_fifth = |&from: &Point| {
            let mut nearest = [f64::INFINITY; 5];
            for &point in self.points {
                let distance = self.squared_distance(from, point);
                if distance > 0.0 && distance < nearest[4] {
                    nearest[4] = distance;
                    nearest.sort_unstable_by(f64::total_cmp);
                }
            }
            nearest[4].sqrt()
        };
        let probes = self.points.iter().step_by(self.points.len().div_ceil(31));
        let mut distances: Vec<_> = probes.map(to_fifth).collect();
        distances.sort_unstable_by(f64::total_cmp);
        distances[distances.len() / 2]
    }

    fn squared_distance(&self, a: Point, b: Point) -> f64 {
        (0..3)
            .map(|axis| ((a[axis] - b[axis]) * self.stretch[axis]).powi(2))
            .sum()
    }

    fn length(&self, axis: usize) -> f64 {
        (self.ends[axis][1] - self.ends[axis][0]) * self.stretch[axis]
    }

    /// What a caption must say about the pictures.
    pub fn notes(&self, rank: usize) -> impl Iterator<Item = &'static str> + use<> {
        let is_thinned = self
            .lattice
            .is_some_and(|it| it.shape.iter().any(|&cells| stride(cells) > 1));
        let is_stretched = self.stretch[..rank].iter().any(|&it| it != self.stretch[0]);
        let notes = [
            (
                self.lattice.is_none(),
                " The sites are scattered, so each pixel shows the nearest one.",
            ),
            (
                is_thinned,
                " There are more sites than pixels, so not every site is shown.",
            ),
            (is_stretched, " Short axes are stretched."),
        ];
        notes
            .into_iter()
            .filter_map(|(applies, note)| applies.then_some(note))
    }
}

/// The cells that share a pixel along an axis.
fn stride(cells: usize) -> usize {
    cells.div_ceil(LATTICE_PIXELS)
}

impl Slice {
    pub fn shown(&self) -> impl Iterator<Item = usize> {
        self.points.iter().flatten().map(|&index| index as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scattered_pixels_show_their_nearest_point() {
        let mut random = fastrand::Rng::with_seed(2);
        let point = |_| [random.f64(), 0.7 * random.f64(), 0.5 * random.f64()];
        let points: Vec<Point> = (0..200).map(point).collect();
        let slice = Slicer::new(&points, 3, None).heaviest(1, |_| 1.0);
        let mut right = 0;
        for (pixel, shown) in slice.points.iter().enumerate() {
            let at = [pixel % slice.pixels[0], pixel / slice.pixels[0]];
            let [x, z] = [0, 1].map(|i| {
                let [low, high] = slice.ends[i];
                low + (high - low) * (at[i] as f64 + 0.5) / slice.pixels[i] as f64
            });
            let distance = |p: &Point| (p[0] - x).hypot(p[1] - slice.position).hypot(p[2] - z);
            let nearest =
                (0..200).min_by(|&a, &b| distance(&points[a]).total_cmp(&distance(&points[b])));
            right += usize::from(*shown == nearest.map(|it| it as u32));
        }
        assert!(right as f64 > 0.9 * slice.points.len() as f64);
        assert!(right as f64 > 0.995 * slice.shown().count() as f64);
    }
}
