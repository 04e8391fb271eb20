//! `V -> V Psi` for blocks of 16 functions on the sites, without storing `Psi`.

use super::convolution::Convolution;
use super::kernel::{Knots, TILE, tile};
use crate::compute::context::Context;
use crate::compute::fft::LANES;
use crate::compute::matrix::{Matrix, collect, column_blocks, view};
use crate::compute::multiply::multiply;
use crate::domain::Domain;
use crate::error::Result;
use crate::geometry::Point;
use alloc::vec::Vec;
use faer::Accum;
use faer::reborrow::ReborrowMut;

/// Functions in a block. A block is a `BLOCK` x sites matrix.
pub(super) const BLOCK: usize = LANES;
/// Sites that one task gives the product at.
const TARGETS: usize = 48;

#[allow(clippy::large_enum_variant)] // A box that cannot be had aborts the host.
pub(super) enum Product {
    Lattice(Convolution),
    Tiled(Tiled),
}

impl Product {
    pub fn new(context: &Context<'_>, domain: &Domain) -> Result<Self> {
        match Convolution::suited(domain) {
            Some(lattice) => Ok(Self::Lattice(Convolution::new(
                context,
                lattice,
                domain.frame.rank,
            )?)),
            None => Ok(Self::Tiled(Tiled::new(context, domain)?)),
        }
    }

    pub fn bytes(domain: &Domain, threads: usize) -> f64 {
        Convolution::suited(domain).map_or(48.0 * domain.sites.len() as f64, |lattice| {
            Convolution::bytes(lattice.shape, lattice.cells.len(), threads)
        })
    }

    pub fn apply(&mut self, context: &Context<'_>, block: &Matrix, out: &mut Matrix) -> Result<()> {
        match self {
            Self::Lattice(convolution) => convolution.apply(context, block, out),
            Self::Tiled(tiled) => tiled.apply(context, block, out)?,
        }
        context.poll()
    }
}

pub(super) struct Tiled {
    rank: usize,
    points: Vec<Point>,
    knots: Vec<Knots>,
    tiles: Vec<Matrix>,
}

impl Tiled {
    pub fn new(context: &Context<'_>, domain: &Domain) -> Result<Self> {
        let points = collect(domain.sites.iter().map(|&site| domain.frame.local(site)))?;
        let knots = collect(
            points
                .chunks(TILE)
                .map(|points| Knots::new(points.iter().copied())),
        )?;
        Ok(Self {
            rank: domain.frame.rank,
            points,
            knots,
            tiles: context.per_thread(|| Matrix::zeros(TILE, TARGETS))?,
        })
    }

    fn apply(&mut self, context: &Context<'_>, block: &Matrix, out: &mut Matrix) -> Result<()> {
        context.each_polled(
            &mut self.tiles,
            column_blocks(out.view_mut(), TARGETS),
            |kernel, (first, mut out)| {
                let targets = &self.points[first..][..out.ncols()];
                out.fill(0.0);
                for (knots, weights) in self.knots.iter().zip(block.data().chunks(BLOCK * TILE)) {
                    let count = weights.len() / BLOCK;
                    tile(self.rank, knots, targets, kernel.data_mut());
                    let kernel = kernel.view().submatrix(0, 0, count, targets.len());
                    multiply(
                        out.rb_mut(),
                        Accum::Add,
                        1.0,
                        view(weights, BLOCK, count),
                        kernel,
                    );
                }
            },
        )
    }

    /// The whole kernel matrix, for small domains.
    pub fn dense(&mut self) -> Result<Matrix> {
        let (sites, kernel) = (self.points.len(), self.tiles[0].data_mut());
        let mut dense = Matrix::zeros(sites, sites)?;
        for (point, column) in self.points.iter().zip(dense.columns_mut()) {
            for (knots, part) in self.knots.iter().zip(column.chunks_mut(TILE)) {
                tile(self.rank, knots, &[*point], kernel);
                part.copy_from_slice(&kernel[..part.len()]);
            }
        }
        Ok(dense)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compute::random::Random;
    use crate::geometry::{length, plus};
    use approx::assert_abs_diff_eq;

    #[test]
    fn both_fast_products_match_the_direct_sum() {
        let context = Context::new(2, None, None);
        let mut random = Random::new(4);
        for shape in [
            [301, 1, 1],
            [23, 31, 1],
            [1, 14, 38],
            [9, 1, 40],
            [7, 13, 10],
            [2, 16, 19],
        ] {
            let cells = (0..shape[0]).flat_map(|x| {
                (0..shape[1]).flat_map(move |y| (0..shape[2]).map(move |z| [x, y, z]))
            });
            let kept = cells.filter(|cell| cell[0] != 3 && random.signed() > -0.6);
            let coordinates: Vec<f64> = kept
                .flat_map(|[x, y, z]| {
                    [
                        f64::from(x) * 0.7,
                        f64::from(y) * 1.1 - 4.0,
                        f64::from(z) * 2.5,
                    ]
                })
                .collect();
            let domain = Domain::of(&context, 3, &[&coordinates]).unwrap().0;
            let (sites, rank) = (domain.sites.len(), domain.frame.rank);
            let block = Matrix::from_fn(BLOCK, sites, |_, _| random.signed()).unwrap();
            let psi = Matrix::from_fn(sites, sites, |i, j| {
                match length(plus(domain.sites[i], -1.0, domain.sites[j])) / domain.frame.unit {
                    0.0 => 0.0,
                    r => [
                        r * r * r / 12.0,
                        r * r * libm::log(r) / (8.0 * core::f64::consts::PI),
                        -r / 8.0,
                    ][rank - 1],
                }
            })
            .unwrap();
            let expected = block.view() * psi.view();
            let convolution =
                Convolution::new(&context, domain.lattice.as_ref().unwrap(), rank).unwrap();
            for mut product in [
                Product::Lattice(convolution),
                Product::Tiled(Tiled::new(&context, &domain).unwrap()),
            ] {
                let mut out = Matrix::zeros(BLOCK, sites).unwrap();
                for _ in 0..2 {
                    product.apply(&context, &block, &mut out).unwrap();
                    assert_abs_diff_eq!((out.view() - &expected).norm_max(), 0.0, epsilon = 1e-12);
                }
            }
        }
    }
}
