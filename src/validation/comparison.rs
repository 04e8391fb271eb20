//! The components of two models, side by side.

use super::agreement::correlation;
use super::ball;
use crate::compute::matrix::{Matrix, reserve, view};
use crate::error::{Cause, Error, require};
use crate::geometry::padded;
use crate::model::ModelView;
use alloc::vec::Vec;

/// How the components of two models resemble each other.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The number of sites that the models have in common, or of points in the lesion frame's window.
    pub sites: usize,
    /// Entry `[h][k]` is the correlation over those sites of the first model's component `h` with
    /// the second's component `k`, or `None` if one is constant there. Signs mean little.
    pub correlations: Vec<Vec<Option<f64>>>,
}

/// Correlates the components of two models on their common sites.
///
/// If the lattices differ in spacing, these are the coarser model's sites whose nearest point of
/// the finer lattice is in the finer model's domain, and the finer model is evaluated there. Models
/// with different dimensions or alignments, or with fewer than 3 common sites, are refused.
///
/// Models of the lesion frame are compared at points that fill their window evenly. Both must be of
/// that frame, and have the same window.
pub fn compare(first: &ModelView<'_>, second: &ModelView<'_>) -> Result<Comparison, Error> {
    let (found, expected) = (second.dimension(), first.dimension());
    require(found == expected, Cause::Dimension { found, expected })?;
    require(
        first.window() == second.window(),
        Cause::Data(
            "the models differ in `frame` or `window`, so their components do not correspond",
        ),
    )?;
    let mut lattices = first.grid().zip(second.grid());
    require(
        lattices.is_none_or(|(first, second)| first.alignment() == second.alignment()),
        Cause::Data("the models align their ROIs differently, so their sites do not correspond"),
    )?;
    lattices.take_if(|(first, second)| first.spacing() == second.spacing());
    let common = match lattices.map(|(first, second)| (first.spacing(), second.spacing())) {
        None if first.window().is_some() => ball::points(expected)?,
        None => common_sites(first, second, None)?,
        Some((fine, coarse)) if fine < coarse => common_sites(second, first, Some(fine))?,
        Some((_, fine)) => common_sites(first, second, Some(fine))?,
    };
    let sites = common.len() / expected;
    require(
        sites >= 3,
        Cause::Data("the models have fewer than 3 sites in common"),
    )?;
    let columns = |model: &ModelView<'_>| {
        Matrix::copy_of(view(&model.components_at(&common)?, model.components(), sites).transpose())
    };
    let (left, right) = (columns(first)?, columns(second)?);
    let row = |h| {
        (0..right.cols())
            .map(|k| correlation(left.col(h), right.col(k)))
            .collect()
    };
    Ok(Comparison {
        sites,
        correlations: (0..left.cols()).map(row).collect(),
    })
}

/// The sites of `own` that `other` has too, after rounding to its `spacing` if that is given.
fn common_sites(
    own: &ModelView<'_>,
    other: &ModelView<'_>,
    spacing: Option<f64>,
) -> Result<Vec<f64>, Error> {
    let mut common = Vec::new();
    let rounded = |x: f64| spacing.map_or(x, |spacing| libm::round(x / spacing) * spacing);
    for site in own.sites().chunks_exact(own.dimension()) {
        if other
            .contents
            .components
            .find(padded(site).map(rounded), 0)
            .is_some()
        {
            reserve(&mut common, site.len())?;
            common.extend_from_slice(site);
        }
    }
    Ok(common)
}
