//! The noise-free image between the lattice's sites, without a sum over all of them.
//!
//! The model holds its functions at the sites and in a margin round them. They cannot simply be
//! interpolated, as the kernel has a kink at every site. So the kernel is split into a smooth part
//! and a part `phi` that is zero beyond a few cells. The image less its sum over `phi` is smooth
//! and is interpolated, and the sum over `phi` at the point itself is added back.
//!
//! Lengths here are in cells, and a plane's two axes are the last two.

use super::Features;
use super::block::{Block, Cell};
use crate::basis::{Functions, Knots, Numbers, TILE, log, tile};
use crate::compute::matrix::{Matrix, collect, push, reserve, view, view_mut, zeros};
use crate::compute::multiply::multiply;
use crate::compute::row::{self, ROW, Row};
use crate::compute::simd::dispatch;
use crate::compute::vector::{dot, vectorised};
use crate::error::Result;
use crate::geometry::Point;
use crate::model::format::Words;
use alloc::vec::Vec;
use core::array::from_fn;
use core::f32::consts::PI;
use faer::Accum;
use pulp::{Simd, WithSimd};

/// The reach of `phi`.
pub(super) const REACH: i32 = ROW as i32 / 2;
/// The nodes along each axis from which the image is interpolated, and the components are.
pub(super) const IMAGE_NODES: usize = 8;
const COMPONENT_NODES: usize = 4;
/// Nodes beyond the margin are done without if they have no more weight than this.
const NEGLIGIBLE: f32 = 1e-5;
/// The most points of one cell that are worked on together.
pub(super) const TOGETHER: usize = 48;

pub(super) struct Interpolator<'a> {
    functions: &'a Functions<Words<'a>>,
    covariance: &'a [f64],
    block: &'a Block,
    mean: f64,
    /// The intensity that counts as 1 in single precision.
    unit: f64,
    /// What turns the kernel of a distance in cells into the model's.
    kernel_scale: f64,
    /// For each cell of the block, the image's weight on it, and the image's smooth part or NaN.
    weights: Vec<f32>,
    smooth: Vec<f32>,
    /// The components' nodes, from a cell's corner, and the kernel between them.
    nodes: Vec<Cell>,
    knots: Knots,
    among_nodes: Matrix,
    /// The components' values at the nodes, and then their weights there.
    gathered: Matrix,
    /// For each point, what multiplies those, the components, and `C` times them.
    shares: Matrix,
    kinks: Matrix,
    components: Matrix,
    spread: Matrix,
}

impl<'a> Interpolator<'a> {
    /// The functions' knots must be the sites, and their gains 1.
    pub fn new(
        functions: &'a Functions<Words<'a>>,
        features: &'a Features<impl AsRef<[f64]>>,
        block: &'a Block,
    ) -> Result<Self> {
        let (count, rank) = (functions.count(), functions.frame.rank);
        let span = |axis: usize| block.span(axis, COMPONENT_NODES);
        let nodes =
            span(0).flat_map(|x| span(1).flat_map(move |y| span(2).map(move |z| [x, y, z])));
        let nodes = collect(nodes)?;
        let points = collect(nodes.iter().map(|node| node.map(f64::from)))?;
        let mut own = Self {
            functions,
            covariance: features.covariance(),
            block,
            mean: features.mean(),
            unit: features.diagnostics().standard_deviation,
            kernel_scale: libm::pow(block.spacing / functions.frame.unit, (4 - rank) as f64),
            weights: zeros(block.len())?,
            smooth: collect((0..block.len()).map(|_| f32::NAN))?,
            knots: Knots::new(points.iter().copied()),
            among_nodes: Matrix::zeros(TILE, nodes.len())?,
            gathered: Matrix::zeros(count, 2 * nodes.len())?,
            shares: Matrix::zeros(2 * nodes.len(), TOGETHER)?,
            kinks: Matrix::zeros(TILE, TOGETHER)?,
            components: Matrix::zeros(count, TOGETHER)?,
            spread: Matrix::zeros(count, TOGETHER)?,
            nodes,
        };
        tile(rank, &own.knots, &points, own.among_nodes.data_mut());
        own.combine(features.theta())?;
        own.take_off_near_sums()?;
        Ok(own)
    }

    /// Sets the weights and the values of the image `theta' g`.
    fn combine(&mut self, theta: &[f64]) -> Result<()> {
        let (functions, count) = (self.functions, theta.len());
        let mut column = zeros(count)?;
        vectorised(
            #[inline(always)]
            || {
                for place in 0..self.block.len() {
                    if self.block.values(functions, place, &mut column) {
                        self.smooth[place] = (dot(&column, theta) / self.unit) as f32;
                    }
                    if let Some(site) = self.block.site(place) {
                        functions.weights.read(site * count, &mut column);
                        let weight = self.kernel_scale * dot(&column, theta);
                        self.weights[place] = (weight / self.unit) as f32;
                    }
                }
            },
        );
        Ok(())
    }

    fn take_off_near_sums(&mut self) -> Result<()> {
        let (block, rank) = (self.block, self.functions.frame.rank);
        let mut lags: Vec<(isize, f32)> = Vec::new();
        reserve(&mut lags, ROW * ROW * ROW)?;
        each_row_of_phi(pulp::Scalar, block, rank, [0.0; 3], |first, values| {
            lags.extend((first..).zip(values).filter(|lag| lag.1 != 0.0));
        });
        while !lags.len().is_multiple_of(4) {
            push(&mut lags, (0, 0.0))?;
        }
        dispatch(NearSums {
            block,
            lags: &lags,
            weights: &self.weights,
            smooth: &mut self.smooth,
        });
        Ok(())
    }

    /// The value and the variance at up to [`TOGETHER`] points, given from the corner of one cell.
    /// Nothing is given for a point whose nodes reach beyond the margin.
    pub fn in_cell(&mut self, cell: Cell, points: &[Point], mut give: impl FnMut(usize, [f64; 2])) {
        let place = self.block.place(cell);
        if self.components_at(place, points).is_none() {
            return;
        }
        multiply(
            self.spread.view_mut().subcols_mut(0, points.len()),
            Accum::Replace,
            1.0,
            view(
                self.covariance,
                self.components.rows(),
                self.components.rows(),
            ),
            self.components.view().subcols(0, points.len()),
        );
        for (index, &point) in points.iter().enumerate() {
            if let Some(value) = dispatch(Image(self, place, point)) {
                let variance = dot(self.components.col(index), self.spread.col(index));
                give(
                    index,
                    [self.mean + self.unit * f64::from(value), variance.max(0.0)],
                );
            }
        }
    }

    /// The components serve only the standard error, which is small. So fewer nodes do, and only
    /// the kinks at those nodes are put right.
    fn components_at(&mut self, place: usize, points: &[Point]) -> Option<()> {
        let (functions, block, nodes) = (self.functions, self.block, self.nodes.len());
        let count = functions.count();
        let (values, weights) = self.gathered.data_mut().split_at_mut(nodes * count);
        let columns = values
            .chunks_exact_mut(count)
            .zip(weights.chunks_exact_mut(count));
        vectorised(
            #[inline(always)]
            || {
                for (&node, (values, weights)) in self.nodes.iter().zip(columns) {
                    let place = place.wrapping_add_signed(block.lag(node));
                    block.values(functions, place, values).then_some(())?;
                    match block.site(place) {
                        Some(site) => functions.weights.read(site * count, weights),
                        None => weights.fill(0.0),
                    }
                }
                Some(())
            },
        )?;
        for (&point, shares) in points.iter().zip(self.shares.columns_mut()) {
            let along = point.map(lagrange::<COMPONENT_NODES>);
            for (share, node) in shares.iter_mut().zip(&self.nodes) {
                *share = (0..3).map(|a| along[a][(node[a] + 1) as usize]).product();
            }
        }
        // What interpolation misses of each node's own kernel.
        tile(
            functions.frame.rank,
            &self.knots,
            points,
            self.kinks.data_mut(),
        );
        multiply(
            self.kinks
                .view_mut()
                .submatrix_mut(0, 0, nodes, points.len()),
            Accum::Add,
            -1.0,
            self.among_nodes.view().subrows(0, nodes),
            self.shares.view().submatrix(0, 0, nodes, points.len()),
        );
        for (index, shares) in self.shares.columns_mut().take(points.len()).enumerate() {
            let entries = shares[nodes..].iter_mut().zip(self.kinks.col(index));
            entries.for_each(|(share, kink)| *share = self.kernel_scale * kink);
        }
        multiply(
            view_mut(self.components.data_mut(), count, points.len()),
            Accum::Replace,
            1.0,
            self.gathered.view(),
            self.shares.view().subcols(0, points.len()),
        );
        Some(())
    }

    /// The smooth part of the image at a point, from the corner of the cell at `place`.
    #[inline(always)]
    fn smooth_at<S: Simd>(&self, simd: S, place: usize, point: Point) -> Option<f32> {
        let [along_x, along_y, along_z] = point.map(lagrange::<IMAGE_NODES>);
        let first = 1 - IMAGE_NODES as i32 / 2;
        let row = |x: i32, y: i32| {
            let share = along_x[(x - first) as usize] * along_y[(y - first) as usize];
            (
                share as f32,
                row::at(&self.smooth, place, self.block.lag([x, y, first])),
            )
        };
        let (xs, ys) = (
            self.block.span(0, IMAGE_NODES),
            self.block.span(1, IMAGE_NODES),
        );
        let mut sums = [0.0; ROW];
        for x in xs.clone() {
            for y in ys.clone() {
                let (share, nodes) = row(x, y);
                sums = row::times_plus(simd, [share; ROW], nodes, sums);
            }
        }
        let sum: f32 = (0..IMAGE_NODES).map(|z| along_z[z] as f32 * sums[z]).sum();
        if !sum.is_nan() {
            return Some(sum);
        }
        let (mut sum, mut lacking) = (0.0, 0.0);
        for (share, nodes) in xs.flat_map(|x| ys.clone().map(move |y| row(x, y))) {
            for (node, along) in nodes.into_iter().zip(along_z) {
                match node.is_nan() {
                    true => lacking += (share * along as f32).abs(),
                    false => sum += share * along as f32 * node,
                }
            }
        }
        (lacking <= NEGLIGIBLE).then_some(sum)
    }
}

/// Takes the sums over `phi` off the image at every node.
struct NearSums<'a> {
    block: &'a Block,
    lags: &'a [(isize, f32)],
    weights: &'a [f32],
    smooth: &'a mut [f32],
}

impl WithSimd for NearSums<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        for start in self.block.node_runs() {
            let smooth = &mut self.smooth[start..start + ROW];
            if smooth.iter().all(|value| value.is_nan()) {
                continue;
            }
            // Four sums, so that no addition waits for the one before it.
            let mut sums = [[0.0; ROW]; 4];
            for lags in self.lags.as_chunks::<4>().0 {
                for (sum, &(lag, value)) in sums.iter_mut().zip(lags) {
                    *sum = row::times_plus(
                        simd,
                        [value; ROW],
                        row::at(self.weights, start, lag),
                        *sum,
                    );
                }
            }
            for sum in sums {
                smooth
                    .iter_mut()
                    .zip(sum)
                    .for_each(|(smooth, sum)| *smooth -= sum);
            }
        }
    }
}

/// The image, less its mean and in its unit, at a point from the corner of the cell at a place.
struct Image<'a>(&'a Interpolator<'a>, usize, Point);

impl WithSimd for Image<'_> {
    type Output = Option<f32>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Option<f32> {
        let Self(own, place, point) = self;
        let smooth = own.smooth_at(simd, place, point)?;
        let mut near = [0.0; ROW];
        each_row_of_phi(
            simd,
            own.block,
            own.functions.frame.rank,
            point,
            #[inline(always)]
            |lag, values| {
                near = row::times_plus(simd, values, row::at(&own.weights, place, lag), near);
            },
        );
        Some(smooth + near.iter().sum::<f32>())
    }
}

/// Visits the rows of cells that `phi` reaches from a point in cell 0, with the lag to each one's
/// start and `phi` along it.
#[inline(always)]
fn each_row_of_phi<S: Simd>(
    simd: S,
    block: &Block,
    rank: usize,
    point: Point,
    mut visit: impl FnMut(isize, Row),
) {
    let square = |axis: usize, cell: i32| {
        let gap = (cell as f32 - point[axis] as f32) / REACH as f32;
        gap * gap
    };
    let along: Row = from_fn(|z| square(2, z as i32 + 1 - REACH));
    for x in block.span(0, ROW) {
        for y in 1 - REACH..=REACH {
            let across = square(0, x) + square(1, y);
            if across < 1.0 {
                let squares = row::times_plus(simd, along, [1.0; ROW], [across; ROW]);
                visit(block.lag([x, y, 1 - REACH]), phi(simd, rank, squares));
            }
        }
    }
}

/// The kernel less its cubic Taylor polynomial in the squared distance about [`REACH`], up to
/// there. The `squares` are in units of the reach.
#[inline(always)]
fn phi<S: Simd>(simd: S, rank: usize, squares: Row) -> Row {
    const UNIT: f32 = REACH as f32;
    let x = row::least(simd, squares, [1.0; ROW]);
    let t = row::times_plus(simd, x, [1.0; ROW], [-1.0; ROW]);
    let (kernel, taylor, scale) = match rank {
        2 => (
            x.map(|x| x * log(f64::from(x)) as f32),
            [-1.0 / 6.0, 0.5, 1.0, 0.0],
            UNIT * UNIT / (16.0 * PI),
        ),
        _ => (row::roots(simd, x), [0.0625, -0.125, 0.5, 1.0], -UNIT / 8.0),
    };
    let mut less = [-scale * taylor[0]; ROW];
    for coefficient in &taylor[1..] {
        less = row::times_plus(simd, less, t, [-scale * coefficient; ROW]);
    }
    row::times_plus(simd, kernel, [scale; ROW], less)
}

/// The share of each of `N` nodes, one cell apart, in a polynomial's value at `t` cells past the
/// last node of the first half.
#[inline(always)]
fn lagrange<const N: usize>(t: f64) -> [f64; N] {
    let node = |i: usize| i as f64 + 1.0 - (N / 2) as f64;
    let (mut above, mut below) = ([1.0; N], [1.0; N]);
    for other in 0..N {
        for i in 0..N {
            above[i] *= if i == other { 1.0 } else { t - node(other) };
            below[i] *= if i == other {
                1.0
            } else {
                node(i) - node(other)
            };
        }
    }
    (0..N).for_each(|i| above[i] /= below[i]);
    above
}
