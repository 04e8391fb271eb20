//! From a basis and an estimate to a model.

use crate::basis::{Basis, Functions, Margin, TERMS};
use crate::compute::context::Context;
use crate::compute::matrix::{Matrix, collect, column_blocks};
use crate::compute::multiply::{WIDTH, multiply};
use crate::compute::vector::dot;
use crate::error::Result;
use crate::estimate::Estimate;
use crate::model::container::Writer;
use crate::model::format::{self, Contents, Header};
use crate::model::{Habits, Model};
use crate::samples::Samples;
use faer::Accum;

pub(super) fn model(
    context: &Context<'_>,
    basis: &Basis,
    estimate: &Estimate,
    count: usize,
    profile: usize,
    header: Header,
    habits: &Habits,
) -> Result<Model> {
    let size = estimate.size();
    let combined = |directions: &Matrix, functions: &Matrix| -> Result<Matrix> {
        let mut out = Matrix::zeros(count, functions.cols())?;
        context.each(column_blocks(out.view_mut(), WIDTH), |(first, out)| {
            let functions = functions.view().submatrix(0, first, size, out.ncols());
            multiply(out, Accum::Replace, 1.0, directions.view(), functions);
        });
        Ok(out)
    };
    let mut directions = Matrix::copy_of(estimate.directions.view().subrows(0, count))?;
    let mut values = combined(&directions, &basis.values)?;
    let signs = collect((0..count).map(|h| sign(&values, &directions, h)))?;
    for column in values.columns_mut().chain(directions.columns_mut()) {
        column
            .iter_mut()
            .zip(&signs)
            .for_each(|(entry, sign)| *entry *= sign);
    }
    let knot_weights = basis
        .controls
        .as_ref()
        .map_or(&basis.values, |controls| &controls.weights);
    let weights = combined(
        &Matrix::from_fn(count, size, |h, k| directions[(h, k)] * basis.gains[k])?,
        knot_weights,
    )?;
    let (linear, gains) = (
        combined(&directions, &basis.linear)?,
        collect((0..count).map(|_| 1.0))?,
    );
    let eigenvalues = collect(
        estimate.lengths[..count]
            .iter()
            .map(|length| estimate.noise * length * length),
    )?;

    let leading = |matrix: &Matrix, cols: usize| {
        Matrix::copy_of(matrix.view().submatrix(0, 0, profile, cols))
    };
    let (profile_values, profile_linear) = (
        leading(&basis.values, basis.site_count())?,
        leading(&basis.linear, TERMS)?,
    );
    let profile_weights = leading(knot_weights, basis.control_points().unwrap_or(0))?;
    let shared = basis.functions();
    let components = Functions {
        values: values.data(),
        weights: weights.data(),
        gains: &gains,
        linear: linear.data(),
        ..shared
    };
    let profile = Functions {
        values: profile_values.data(),
        weights: if basis.controls.is_some() {
            profile_weights.data()
        } else {
            profile_values.data()
        },
        gains: &basis.gains[..profile],
        linear: profile_linear.data(),
        ..shared
    };
    let profile_margin = Margin::new(context, &basis.domain, &profile)?.packed()?;
    let margin = Margin::new(context, &basis.domain, &components)?;
    let contents: Contents<&[f64]> = Contents {
        header,
        has_controls: basis.controls.is_some(),
        eigenvalues: &eigenvalues,
        components: Functions {
            margin: margin.sites.as_flattened(),
            margin_values: margin.values.data(),
            ..components
        },
        profile: Functions {
            margin_values: profile_margin.data(),
            ..profile
        },
    };
    let mut file = Writer::default();
    format::write(&contents, &mut file)?;
    habits.write(&mut file)?;
    Model::from_vec(file.finish())
}

/// The sign that makes the sum of `g_h^3` positive or, where symmetry makes that sum zero, the
/// largest entry of `u_h`.
fn sign(values: &Matrix, directions: &Matrix, h: usize) -> f64 {
    let cubes = || values.view().row(h).iter().map(|g| g * g * g);
    let skew: f64 = cubes().sum();
    if skew.abs() > 1e-6 * cubes().map(f64::abs).sum::<f64>() {
        return skew.signum();
    }
    let larger = |best: f64, &entry: &f64| {
        if entry.abs() > best.abs() * (1.0 + 1e-6) {
            entry
        } else {
            best
        }
    };
    directions.view().row(h).iter().fold(0.0, larger).signum()
}

/// The range of the patients' root-mean-square intensities, widened to powers of two so that it
/// holds no patient's own figure.
pub(super) fn magnitudes(patients: &[Samples]) -> [f64; 2] {
    let exponents = || {
        patients.iter().map(|patient| {
            libm::log2(dot(patient.values(), patient.values()) / patient.values().len() as f64)
                / 2.0
        })
    };
    let usable = || exponents().filter(|exponent| exponent.is_finite());
    [
        libm::floor(usable().fold(f64::INFINITY, f64::min)),
        libm::ceil(usable().fold(f64::NEG_INFINITY, f64::max)),
    ]
    .map(libm::exp2)
}
