//! The multi-resolution thin-plate spline basis.

mod control;
mod convolution;
mod eigen;
mod functions;
mod kernel;
mod krylov;
mod margin;
mod product;
mod trend;

pub(crate) use functions::{BATCH, Functions, Numbers};
pub(crate) use kernel::{Knots, TILE, log, tile};
pub(crate) use margin::Margin;
pub(crate) use trend::TERMS;

use crate::compute::context::{Context, Stage};
use crate::compute::matrix::{Matrix, zeros};
use crate::compute::multiply::multiply;
use crate::compute::vector::{add_scaled, vectorised};
use crate::domain::Domain;
use crate::error::{Cause, Error, Result, require};
use crate::geometry::Point;
use alloc::vec::Vec;
use faer::Accum;
use trend::Trend;

/// Eigenvalues this close, relative to their size, are copies of one.
const TIE: f64 = 1e-7;
/// On a line the eigenvalues reach rounding error before this many functions.
const MOST_ON_A_LINE: usize = 300;

/// Smooth functions that are orthonormal over a set of sites, from coarse to fine.
///
/// The first are the constant and the linear functions. The rest are the leading eigenvectors of
/// the thin-plate spline kernel with those projected out, and extend to any point.
///
/// ```
/// let sites: Vec<f64> = (0..50).map(f64::from).collect();
/// let basis = spadec::Basis::new(1, &sites, 6)?;
/// let values = basis.evaluate(&[10.0, 10.5])?;
/// assert_eq!(values.len(), 2 * 6);
/// assert!((values[0] - 1.0 / 50f64.sqrt()).abs() < 1e-12);
/// # Ok::<(), spadec::Error>(())
/// ```
pub struct Basis {
    pub(crate) domain: Domain,
    /// Functions x sites.
    pub(crate) values: Matrix,
    pub(crate) linear: Matrix,
    pub(crate) gains: Vec<f64>,
    /// In the caller's unit of length. May hold one more than there are functions for.
    eigenvalues: Vec<f64>,
    /// Without them the knots are the sites, and the weights are the values.
    pub(crate) controls: Option<Controls>,
}

pub(crate) struct Controls {
    pub knots: Vec<Point>,
    pub weights: Matrix,
}

impl Basis {
    pub(crate) fn check_size(domain: &Domain, asked: usize) -> Result<()> {
        let (least, most) = (domain.frame.rank + 1, domain.sites.len() - 1);
        require(
            (least..=most).contains(&asked),
            Cause::BasisSize { asked, least, most },
        )
    }

    fn attempted(domain: &Domain, size: usize) -> usize {
        if domain.frame.rank == 1 {
            size.min(MOST_ON_A_LINE)
        } else {
            size
        }
    }

    /// The most that building holds at once, and what the finished basis holds.
    pub(crate) fn bytes(
        domain: &Domain,
        size: usize,
        control_points: Option<usize>,
        threads: usize,
    ) -> (f64, f64) {
        let (sites, size) = (domain.sites.len(), Self::attempted(domain, size));
        let controls = control::planned(domain, size, control_points);
        let finished = 8.0 * (size + 8) as f64 * (sites + controls.unwrap_or(0)) as f64;
        let solving = eigen::bytes(domain, controls.unwrap_or(sites), size, threads);
        let spreading = finished
            + 320.0 * sites as f64
            + 16.0 * (size * size) as f64
            + product::Product::bytes(domain, threads);
        (
            if controls.is_some() {
                solving + spreading
            } else {
                solving
            },
            finished,
        )
    }

    /// The operations that building takes, roughly, as a matrix product would count them.
    pub(crate) fn work(domain: &Domain, size: usize, control_points: Option<usize>) -> f64 {
        let size = Self::attempted(domain, size);
        let controls = control::planned(domain, size, control_points);
        let (n, k) = (domain.sites.len() as f64, size as f64);
        let by_lattice = convolution::Convolution::suited(domain)
            .map(|lattice| 1200.0 * lattice.shape.iter().map(|&len| len as f64).product::<f64>());
        let solving = |n: f64, product: f64| (2.25 * k + 64.0) * (product + 7.0 * n * k);
        match controls.map(|count| count as f64) {
            None => solving(n, by_lattice.unwrap_or(5.0 * n * n)),
            Some(m) => {
                solving(m, 5.0 * m * m) + k * (by_lattice.unwrap_or(2.0 * m * n) + 2.0 * n * k)
            }
        }
    }

    pub(crate) fn build(
        context: &Context<'_>,
        domain: Domain,
        size: usize,
        control_points: Option<usize>,
    ) -> Result<Self> {
        Self::check_size(&domain, size)?;
        context.afford(Self::bytes(&domain, size, control_points, context.threads()).0)?;
        context.report(Stage::Basis, 0.0)?;
        let size = Self::attempted(&domain, size);
        let mut basis = match control::planned(&domain, size, control_points) {
            Some(count) => control::basis(context, domain, size, count)?,
            None => Self::exact(context, domain, size)?,
        };
        basis.fix_signs(context)?;
        context.report(Stage::Basis, 1.0)?;
        Ok(basis)
    }

    fn exact(context: &Context<'_>, domain: Domain, size: usize) -> Result<Self> {
        let trend = Trend::new(&domain)?;
        let eigen::Eigenbasis {
            mut values,
            mut eigenvalues,
            trend_product,
        } = eigen::solve(context, &domain, &trend, size - trend.size)?;
        let size = values.rows();
        let mut gains = zeros(size)?;
        gains[trend.size..]
            .iter_mut()
            .zip(&eigenvalues)
            .for_each(|(gain, alpha)| *gain = 1.0 / alpha);
        // f_k(s) = (psi(s) - Psi Q q(s))' v_k / alpha_k, where q are the trend's functions.
        let mut overlap = Matrix::zeros(size, trend.size)?;
        multiply(
            overlap.view_mut(),
            Accum::Replace,
            1.0,
            values.view(),
            trend_product.view().subrows(0, trend.size).transpose(),
        );
        let linear = Matrix::from_fn(size, TERMS, |k, term| match k < trend.size {
            true => trend.coefficients[k][term],
            false => {
                -gains[k]
                    * (0..trend.size)
                        .map(|t| overlap[(k, t)] * trend.coefficients[t][term])
                        .sum::<f64>()
            }
        })?;
        values
            .view_mut()
            .subrows_mut(0, trend.size)
            .copy_from(trend.block.view().subrows(0, trend.size));
        let unit = libm::pow(domain.frame.unit, (4 - domain.frame.rank) as f64);
        eigenvalues.iter_mut().for_each(|alpha| *alpha *= unit);
        Ok(Self {
            domain,
            values,
            linear,
            gains,
            eigenvalues,
            controls: None,
        })
    }

    /// Gives each eigenvector a sign that does not depend on the solver: it correlates positively
    /// with a fixed, irregular sequence, which no symmetry of the sites can cancel.
    fn fix_signs(&mut self, context: &Context<'_>) -> Result<()> {
        let mut random = crate::compute::random::Random::new(1);
        let mut signs = zeros(self.size())?;
        vectorised(
            #[inline(always)]
            || {
                (0..self.site_count())
                    .for_each(|site| add_scaled(&mut signs, random.signed(), self.values.col(site)))
            },
        );
        signs.iter_mut().for_each(|sign| *sign = sign.signum());
        signs[..=self.domain.frame.rank].fill(1.0);
        let weights = self.controls.as_mut().map(|controls| &mut controls.weights);
        for matrix in [&mut self.values, &mut self.linear]
            .into_iter()
            .chain(weights)
        {
            context.each(matrix.data_mut().chunks_mut(256 * signs.len()), |columns| {
                for column in columns.chunks_mut(signs.len()) {
                    column
                        .iter_mut()
                        .zip(&signs)
                        .for_each(|(value, sign)| *value *= sign);
                }
            });
        }
        Ok(())
    }

    /// Whether the first `size` functions hold some copies of a tied eigenvalue but not all.
    pub(crate) fn cuts_tie(&self, size: usize) -> bool {
        let last = size.checked_sub(self.domain.frame.rank + 2);
        matches!(last.and_then(|last| self.eigenvalues.get(last..last + 2)), Some([kept, next]) if kept - next <= TIE * kept)
    }

    pub(crate) fn functions(&self) -> Functions<&[f64]> {
        let (knots, weights) = match &self.controls {
            Some(controls) => (&controls.knots, &controls.weights),
            None => (&self.domain.sites, &self.values),
        };
        Functions {
            dimension: self.domain.dimension,
            frame: self.domain.frame,
            tolerance: self.domain.tolerance,
            sites: self.domain.sites.as_flattened(),
            knots: knots.as_flattened(),
            values: self.values.data(),
            weights: weights.data(),
            gains: &self.gains,
            linear: self.linear.data(),
            margin: &[],
            margin_values: &[],
            is_margin_packed: false,
        }
    }

    /// The number of functions. It is less than was asked for if the eigenvalues reached rounding
    /// error, as they do after about 260 functions on a line.
    pub fn size(&self) -> usize {
        self.values.rows()
    }

    /// Coordinates per point.
    pub fn dimension(&self) -> usize {
        self.domain.dimension
    }

    /// The number of distinct sites.
    pub fn site_count(&self) -> usize {
        self.domain.sites.len()
    }

    /// The distinct sites, one after another, in lexicographic order.
    pub fn sites(&self) -> Vec<f64> {
        self.domain
            .sites
            .iter()
            .flat_map(|site| &site[..self.dimension()])
            .copied()
            .collect()
    }

    /// The number of control points, if some stood in for the sites.
    pub fn control_points(&self) -> Option<usize> {
        self.controls.as_ref().map(|controls| controls.knots.len())
    }

    /// The kernel's eigenvalue for each function after the linear ones, largest first. With
    /// control points they are those of the kernel on the control points.
    pub fn eigenvalues(&self) -> &[f64] {
        &self.eigenvalues[..self.size() - self.domain.frame.rank - 1]
    }

    /// Every function at each of these points: [`Self::size`] numbers for the first point, then
    /// for the second, and so on.
    pub fn evaluate(&self, coordinates: &[f64]) -> core::result::Result<Vec<f64>, Error> {
        self.functions().evaluate(coordinates)
    }
}

impl core::fmt::Debug for Basis {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Basis")
            .field("size", &self.size())
            .field("sites", &self.site_count())
            .finish_non_exhaustive()
    }
}
