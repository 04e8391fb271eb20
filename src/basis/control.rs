//! A basis for domains too large to solve exactly: the eigenbasis of evenly spread control points,
//! evaluated at every site and made orthonormal there, in order.

use super::convolution::Convolution;
use super::functions::BATCH;

use super::{Basis, Controls};
use crate::compute::context::{Context, Stage};
use crate::compute::matrix::{Matrix, collect, with_room};
use crate::compute::orthonormal::orthonormalise;
use crate::compute::vector::vectorised;
use crate::domain::Domain;
use crate::error::Result;
use crate::geometry::{Point, inner};
use alloc::vec::Vec;

/// Scattered sites cost the square of their number in time.
const EXACT_SCATTERED_SITES: usize = 10_000;
/// On a lattice the limit is memory: about 26 bytes per site and function.
const EXACT_LATTICE_VALUES: f64 = 8e7;
const DEFAULT_CONTROLS: usize = 5000;

/// The number of control points to use, if the sites themselves are not.
pub(super) fn planned(domain: &Domain, size: usize, asked: Option<usize>) -> Option<usize> {
    let sites = domain.sites.len();
    let exact = sites <= EXACT_SCATTERED_SITES
        || (Convolution::suited(domain).is_some()
            && sites as f64 * size as f64 <= EXACT_LATTICE_VALUES);
    asked
        .or((!exact).then(|| DEFAULT_CONTROLS.max(4 * size)))
        .map(|count| count.max(size + 1))
        .filter(|&count| count < sites)
}

pub(super) fn basis(
    context: &Context<'_>,
    domain: Domain,
    size: usize,
    count: usize,
) -> Result<Basis> {
    let points = collect(domain.sites.iter().map(|&site| domain.frame.local(site)))?;
    let chosen = spread(context, &points, count)?;
    let coarse = Basis::exact(context, domain.subset(&chosen)?, size)?;
    let (functions, size) = (coarse.functions(), coarse.size());
    let mut values = if let Some(lattice) = Convolution::suited(&domain) {
        functions.on_lattice(
            context,
            lattice,
            &chosen,
            points.iter().copied().enumerate(),
        )?
    } else {
        let mut values = Matrix::zeros(size, points.len())?;
        let mut scratch = context.per_thread(|| Matrix::zeros(functions.scratch_len(), 1))?;
        let batches = points
            .chunks(BATCH)
            .zip(values.data_mut().chunks_mut(BATCH * size));
        context.each_polled(&mut scratch, batches, |scratch, (points, out)| {
            functions.extend(points, out, size, scratch.data_mut())
        })?;
        values
    };
    context.report(Stage::Basis, 0.92)?;
    let Basis {
        domain: knots,
        values: mut weights,
        mut linear,
        mut gains,
        eigenvalues,
        ..
    } = coarse;
    weights.columns_mut().for_each(|column| {
        column
            .iter_mut()
            .zip(&gains)
            .for_each(|(weight, gain)| *weight *= gain)
    });
    gains.fill(1.0);
    // The functions are nearly orthogonal already, so one pass is enough.
    orthonormalise(context, &mut values, &mut [&mut weights, &mut linear])?;
    Ok(Basis {
        domain,
        values,
        linear,
        gains,
        eigenvalues,
        controls: Some(Controls {
            knots: knots.sites,
            weights,
        }),
    })
}

/// Farthest-point sampling: each next site is the one farthest from those already chosen.
fn spread(context: &Context<'_>, points: &[Point], count: usize) -> Result<Vec<u32>> {
    const SPAN: usize = 2048;
    let coordinates = Matrix::from_fn(points.len(), 3, |site, a| points[site][a])?;
    let mut distances = collect(points.iter().map(|_| f64::INFINITY))?;
    let mut peaks = collect(points.chunks(SPAN).map(|_| f64::INFINITY))?;
    let mut chosen = with_room(count)?;
    chosen.push(0);
    while chosen.len() < count {
        context.poll()?;
        let newest = points[chosen[chosen.len() - 1] as usize];
        context.each(
            distances.chunks_mut(SPAN).zip(&mut peaks).enumerate(),
            |(task, (distances, peak))| {
                let [x, y, z] =
                    [0, 1, 2].map(|a| &coordinates.col(a)[task * SPAN..][..distances.len()]);
                *peak = vectorised(
                    #[inline(always)]
                    || {
                        // The bits of non-negative numbers are in their order, and integers vectorise.
                        let mut peak = 0;
                        for (i, distance) in distances.iter_mut().enumerate() {
                            let gap = [x[i] - newest[0], y[i] - newest[1], z[i] - newest[2]];
                            let bits = inner(gap, gap).to_bits().min(distance.to_bits());
                            *distance = f64::from_bits(bits);
                            peak = peak.max(bits);
                        }
                        f64::from_bits(peak)
                    },
                );
            },
        );
        // The first of those that tie, so that rounding does not choose.
        let far = peaks.iter().copied().fold(0.0, f64::max) * (1.0 - 1e-9);
        let start = SPAN * peaks.iter().take_while(|&&peak| peak < far).count();
        chosen.push(
            (start
                + distances[start..]
                    .iter()
                    .take_while(|&&distance| distance < far)
                    .count()) as u32,
        );
    }
    chosen.sort_unstable();
    chosen.dedup();
    Ok(chosen)
}
