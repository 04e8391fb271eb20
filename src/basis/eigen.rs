//! The leading eigenpairs of `Omega Psi Omega`: dense for small domains, else by block Lanczos
//! with reorthogonalisation. A block of 16 finds every copy of a tied eigenvalue.

use super::krylov::{Krylov, Overlap};
use super::product::{BLOCK, Product, Tiled};
use super::trend::Trend;
use crate::compute::band::{self, Column, Tridiagonal};
use crate::compute::context::{Context, Stage};
use crate::compute::decompose::symmetric_eigen;
use crate::compute::matrix::{Matrix, reserve};
use crate::compute::multiply::multiply_large;
use crate::compute::orthonormal::orthonormalise;
use crate::compute::random::Random;
use crate::compute::vector::dot;
use crate::domain::Domain;
use crate::error::{Cause, Result};
use alloc::vec::Vec;
use faer::Accum;

const DENSE_UP_TO: usize = 200;
/// An eigenvalue below this share of the first has too few digits left to divide by.
const SMALLEST: f64 = 1e-9;
/// The residual of a converged pair, relative to its eigenvalue.
const TOLERANCE: f64 = 1e-8;

pub(super) struct Eigenbasis {
    /// Functions x sites. The rows of the trend come first and are left zero.
    pub values: Matrix,
    /// One for each row after the trend's, and then the next one if there is one.
    pub eigenvalues: Vec<f64>,
    /// The trend's functions times `Psi`, as a block.
    pub trend_product: Matrix,
}

/// Finds up to `count` eigenvectors; fewer if the eigenvalues reach rounding error.
pub(super) fn solve(
    context: &Context<'_>,
    domain: &Domain,
    trend: &Trend,
    count: usize,
) -> Result<Eigenbasis> {
    let mut product = Product::new(context, domain)?;
    let mut trend_product = Matrix::zeros(BLOCK, domain.sites.len())?;
    product.apply(context, &trend.block, &mut trend_product)?;
    let (eigenvalues, values) = if domain.sites.len() <= DENSE_UP_TO {
        dense(context, domain, trend, count)?
    } else {
        lanczos(context, product, trend, count)?
    };
    Ok(Eigenbasis {
        values,
        eigenvalues,
        trend_product,
    })
}

/// The most that [`solve`] holds at once.
pub(super) fn bytes(domain: &Domain, sites: usize, size: usize, threads: usize) -> f64 {
    let (n, k) = (sites as f64, size as f64);
    let krylov = (2.6 * k + 256.0).min(n + 32.0);
    let product = if sites == domain.sites.len() {
        Product::bytes(domain, threads)
    } else {
        48.0 * n
    };
    let per_thread = 8.0 * (240.0 * (k + 256.0) + 52.0 * krylov);
    8.0 * (n * (1.04 * krylov + k + 80.0) + 2.0 * k * (krylov + k) + 1024.0 * krylov)
        + product
        + threads as f64 * per_thread
}

/// How many of the descending eigenvalues can be used.
fn usable(eigenvalues: &[f64]) -> usize {
    eigenvalues
        .iter()
        .take_while(|&&value| value > SMALLEST * eigenvalues[0].abs())
        .count()
}

fn dense(
    context: &Context<'_>,
    domain: &Domain,
    trend: &Trend,
    count: usize,
) -> Result<(Vec<f64>, Matrix)> {
    let (sites, linear) = (domain.sites.len(), trend.block.view());
    let mut projected = Tiled::new(context, domain)?.dense()?;
    let mut overlap = Matrix::zeros(BLOCK, sites)?;
    for _side in 0..2 {
        multiply_large(
            overlap.view_mut(),
            Accum::Replace,
            1.0,
            linear,
            projected.view(),
        );
        multiply_large(
            projected.view_mut(),
            Accum::Add,
            -1.0,
            linear.transpose(),
            overlap.view(),
        );
        projected = Matrix::copy_of(projected.view().transpose())?;
    }
    let (mut eigenvalues, vectors) = symmetric_eigen(projected.view())?;
    eigenvalues.truncate((count + 1).min(sites - trend.size));
    let count = count.min(usable(&eigenvalues));
    eigenvalues.truncate(count + 1);
    let mut values = Matrix::zeros(trend.size + count, sites)?;
    let mut rough = values.view_mut().subrows_mut(trend.size, count);
    rough.copy_from(vectors.view().subrows(0, count));
    // Vectors of small eigenvalues pick up some of the null space, which is the trend.
    let mut leak = Matrix::zeros(count, BLOCK)?;
    multiply_large(
        leak.view_mut(),
        Accum::Replace,
        1.0,
        vectors.view().subrows(0, count),
        linear.transpose(),
    );
    multiply_large(rough, Accum::Add, -1.0, leak.view(), linear);
    Ok((eigenvalues, values))
}

fn lanczos(
    context: &Context<'_>,
    mut product: Product,
    trend: &Trend,
    count: usize,
) -> Result<(Vec<f64>, Matrix)> {
    let sites = trend.block.cols();
    let room = sites - trend.size;
    let mut krylov = Krylov::new(context, Matrix::copy_of(trend.block.view())?)?;
    let mut band: Vec<Column> = Vec::new();
    let (mut random, mut calm) = (Random::new(0), false);
    let mut new = Matrix::from_fn(BLOCK, sites, |_, _| random.signed())?;
    let expected = (2.2 * count as f64 + 64.0).min(room as f64);
    let mut next_check = (expected as usize).min(2 * count + count / 5 + 32);

    let (eigenvalues, vectors) = loop {
        context.afford(8.0 * (sites * (band.len() + count)) as f64)?;
        let rows = BLOCK.min(room - band.len());
        let scale = band.iter().map(|column| column[0]).fold(0.0, f64::max);
        calm = append(context, &mut krylov, new, rows, calm.then_some(scale))?;
        let last = krylov.blocks.len() - 1;
        new = Matrix::zeros(BLOCK, sites)?;
        product.apply(context, &krylov.blocks[last], &mut new)?;
        let overlaps = krylov.project(context, &mut new, 1, 2);
        reserve(&mut band, rows)?;
        extend(
            &mut band,
            &overlaps[overlaps.len() - 2],
            &overlaps[overlaps.len() - 1],
            rows,
        );
        let share = band.len() as f64 / expected;
        context.report(Stage::Basis, (0.35 * share + 0.4 * share * share).min(0.8))?;

        let complete = band.len() == room;
        if complete || band.len() >= next_check + BLOCK {
            // The newest block serves only to measure the residuals of those before it.
            let size = if complete { room } else { band.len() - BLOCK };
            match ritz_pairs(context, &band, size, count)? {
                Ok(pairs) => break pairs,
                Err(more) => next_check = size + more,
            }
        }
    };
    drop((product, new));
    let mut weights = Matrix::copy_of(vectors.view().transpose())?;
    drop(vectors);
    orthonormalise(context, &mut weights, &mut [])?;
    context.report(Stage::Basis, 0.85)?;
    let mut values = Matrix::zeros(trend.size + weights.rows(), sites)?;
    krylov.combine(
        context,
        weights.view(),
        values.view_mut().subrows_mut(trend.size, weights.rows()),
    )?;
    Ok((eigenvalues, values))
}

/// Makes `new` orthogonal to the basis and adds it. Tells whether it was nearly so already.
///
/// The recurrence amplifies an error by the eigenvalue of its direction, and the large eigenvalues
/// live in the early blocks. So after a block that was nearly orthogonal, the next needs cleaning
/// only against those, unless it is tiny on the given `scale` of the kernel and mostly rounding.
fn append(
    context: &Context<'_>,
    krylov: &mut Krylov,
    mut new: Matrix,
    rows: usize,
    scale: Option<f64>,
) -> Result<bool> {
    let shortest = libm::sqrt(krylov.normalise(context, &mut new, rows)?);
    let blocks = krylov.blocks.len();
    let mut partly = rows == BLOCK && scale.is_some_and(|scale| shortest > 1e-7 * scale);
    for pass in 0..8 {
        let overlaps = krylov.project(
            context,
            &mut new,
            if partly { 4 + blocks / 8 } else { blocks },
            2,
        );
        let calm = pass == 0
            && !partly
            && overlaps
                .as_flattened()
                .iter()
                .all(|overlap| overlap.abs() < 1e-10);
        // One projection is enough unless it removes much of a row.
        if krylov.normalise(context, &mut new, rows)? > 0.5 {
            return krylov.push(new).map(|()| calm);
        }
        partly = false;
    }
    Err(Cause::Numerical("the eigensolver lost orthogonality").into())
}

/// Enters a new block's coupling to the one before it, and to itself, in the projected matrix.
fn extend(band: &mut Vec<Column>, before: &Overlap, own: &Overlap, rows: usize) {
    let start = band.len().saturating_sub(BLOCK);
    for (j, column) in band[start..].iter_mut().enumerate() {
        column[BLOCK - j..].copy_from_slice(&before[BLOCK * j..][..=j]);
    }
    for j in 0..rows {
        band.push(core::array::from_fn(|gap| {
            if j + gap < rows {
                own[BLOCK * j + j + gap]
            } else {
                0.0
            }
        }));
    }
}

/// The eigenpairs of the leading `size` columns if they have converged, or else how many more
/// columns that should take.
fn ritz_pairs(
    context: &Context<'_>,
    band: &[Column],
    size: usize,
    count: usize,
) -> Result<core::result::Result<(Vec<f64>, Matrix), usize>> {
    let leading = &band[..size];
    let reduced = Tridiagonal::of(leading)?;
    let mut values = reduced.eigenvalues(context, 0..(count + 1).min(size))?;
    let count = count.min(usable(&values));
    values.truncate(count + 1);
    let converged = |value: f64, vector: &[f64]| {
        let residual: [f64; BLOCK] = core::array::from_fn(|i| {
            (size + i - BLOCK..size)
                .map(|j| band[j][size + i - j] * vector[j])
                .sum()
        });
        libm::sqrt(dot(&residual, &residual)) <= TOLERANCE * value + 1e-15 * reduced.norm()
    };
    // The last pairs converge last, so most failures show without the cost of all vectors.
    let mut vectors = Matrix::zeros(size, 0)?;
    for first in [values.len().saturating_sub(4 * BLOCK), 0] {
        vectors = band::eigenvectors(context, leading, reduced.norm(), &values[first..])?;
        let open = (0..vectors.cols())
            .filter(|&k| size < band.len() && !converged(values[first + k], vectors.col(k)))
            .count();
        if open > 0 {
            return Ok(Err(if open >= 4 * BLOCK {
                (size / 10).max(2 * open)
            } else {
                2 * open + BLOCK
            }));
        }
    }
    Ok(Ok((
        values,
        Matrix::copy_of(vectors.view().subcols(0, count))?,
    )))
}
