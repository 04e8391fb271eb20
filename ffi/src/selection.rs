//! The tables that show how a fit chose its basis size.

use crate::buffer::Output;
use crate::failure::Result;
use crate::fit::{result, spadec_fit};
use crate::guard::guard;
use crate::status::{spadec_error, spadec_status};
use crate::table::{Column, column_name, decode};
use core::ffi::c_char;
use spadec::{Candidate, Validation};

/// The columns of spadec_fit_path. K.
pub const SPADEC_PATH_BASIS_SIZE: i32 = 0;
/// H.
pub const SPADEC_PATH_COMPONENTS: i32 = 1;
/// sigma^2.
pub const SPADEC_PATH_NOISE_VARIANCE: i32 = 2;
/// What the solver minimises: -2 log L with the outside weight.
pub const SPADEC_PATH_OBJECTIVE: i32 = 3;
/// The model's own log-likelihood at the estimate.
pub const SPADEC_PATH_LOG_LIKELIHOOD: i32 = 4;
/// The df in AIC.
pub const SPADEC_PATH_DEGREES_OF_FREEDOM: i32 = 5;
/// -2 log L + 2 df.
pub const SPADEC_PATH_AIC: i32 = 6;
/// The solver's steps.
pub const SPADEC_PATH_ITERATIONS: i32 = 7;
/// 1 if the solver stopped by itself, else 0.
pub const SPADEC_PATH_CONVERGED: i32 = 8;
/// 1 if the default search gave this size up, so that its figures are of an unfinished fit; else 0.
pub const SPADEC_PATH_DROPPED: i32 = 9;

const PATH: [Column<Candidate>; 10] = [
    (c"basis_size", |row| row.basis_size as f64),
    (c"components", |row| row.components as f64),
    (c"noise_variance", |row| row.noise_variance),
    (c"objective", |row| row.objective),
    (c"log_likelihood", |row| row.log_likelihood),
    (c"degrees_of_freedom", |row| row.degrees_of_freedom as f64),
    (c"aic", |row| row.aic),
    (c"iterations", |row| row.iterations as f64),
    (c"converged", |row| f64::from(row.converged)),
    (c"dropped", |row| f64::from(row.dropped)),
];

/// The columns of spadec_fit_validation. K.
pub const SPADEC_VALIDATION_BASIS_SIZE: i32 = 0;
/// The outside weight.
pub const SPADEC_VALIDATION_OUTSIDE_WEIGHT: i32 = 1;
/// How well hidden blocks were predicted; 1 is perfect.
pub const SPADEC_VALIDATION_R_SQUARED: i32 = 2;

const VALIDATION: [Column<Validation>; 3] = [
    (c"basis_size", |row| row.basis_size as f64),
    (c"outside_weight", |row| row.outside_weight),
    (c"r_squared", |row| row.r_squared),
];

unsafe fn column_out<T>(
    rows: &[T],
    columns: &[Column<T>],
    column: i32,
    values: *mut f64,
    capacity: usize,
) -> Result {
    let (_, read) = decode(columns, column, "column")?;
    Output::new(values, capacity, rows.len(), "values")?.fill(rows.iter().map(read));
    Ok(())
}

/// The number of basis sizes that were tried.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_fit_path_count(fit: *const spadec_fit) -> usize {
    result(fit).map_or(0, |fit| fit.path.len())
}

/// The row of the path that was chosen.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_fit_chosen_index(fit: *const spadec_fit) -> usize {
    result(fit).map_or(0, |fit| {
        fit.path
            .partition_point(|row| row.basis_size < fit.chosen.basis_size)
    })
}

/// Writes one of SPADEC_PATH_* for each basis size tried, ascending: spadec_fit_path_count numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_fit_path(
    fit: *const spadec_fit,
    column: i32,
    values: *mut f64,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        column_out(&result(fit)?.path, &PATH, column, values, capacity)
    })
}

/// A fixed name such as "aic". Columns count up from 0, and the name is NULL past the last.
#[unsafe(no_mangle)]
pub extern "C" fn spadec_path_column_name(column: i32) -> *const c_char {
    column_name(&PATH, column)
}

/// The number of cross-validation scores; 0 under AIC.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_fit_validation_count(fit: *const spadec_fit) -> usize {
    result(fit).map_or(0, |fit| fit.validation.len())
}

/// Writes one of SPADEC_VALIDATION_* for each score, by outside weight and then basis size:
/// spadec_fit_validation_count numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_fit_validation(
    fit: *const spadec_fit,
    column: i32,
    values: *mut f64,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        column_out(
            &result(fit)?.validation,
            &VALIDATION,
            column,
            values,
            capacity,
        )
    })
}

/// As spadec_path_column_name.
#[unsafe(no_mangle)]
pub extern "C" fn spadec_validation_column_name(column: i32) -> *const c_char {
    column_name(&VALIDATION, column)
}
