//! Features as the columns of the program's table, whatever the model.

use crate::buffer::{Output, notice_out, text_out};
use crate::failure::{Failure, Result, require};
use crate::features::{read, spadec_features};
use crate::guard::guard;
use crate::model::{spadec_model, view};
use crate::status::{spadec_error, spadec_status};
use core::ffi::c_char;
use spadec::{Cell, Column, ModelView, Role};

/// What a column is for. A biomarker.
pub const SPADEC_ROLE_FEATURE: i32 = 0;
/// A trace of the extraction, which is not for modelling.
pub const SPADEC_ROLE_DIAGNOSTIC: i32 = 1;
/// A feature's standard error, which the program gives only with the setting standard_errors.
pub const SPADEC_ROLE_STANDARD_ERROR: i32 = 2;
/// Says who a row of a job's results is.
pub const SPADEC_ROLE_ID: i32 = 3;
/// Passed through from a job's table.
pub const SPADEC_ROLE_INPUT: i32 = 4;

/// What a column holds. Measurements.
pub const SPADEC_CELL_NUMBER: i32 = 0;
/// Whole numbers, given as doubles.
pub const SPADEC_CELL_COUNT: i32 = 1;
/// Text.
pub const SPADEC_CELL_TEXT: i32 = 2;

pub(crate) fn role_code(role: Role) -> i32 {
    match role {
        Role::Feature => SPADEC_ROLE_FEATURE,
        Role::StandardError => SPADEC_ROLE_STANDARD_ERROR,
        Role::Id => SPADEC_ROLE_ID,
        Role::Input => SPADEC_ROLE_INPUT,
        _ => SPADEC_ROLE_DIAGNOSTIC,
    }
}

fn column(model: &ModelView<'_>, index: usize) -> Result<Column> {
    model.columns().nth(index).ok_or(Failure::past_the_end())
}

fn feature_columns<'a>(model: &ModelView<'a>) -> impl Iterator<Item = Column> + use<'a> {
    model.columns().filter(|it| it.role() == Role::Feature)
}

unsafe fn maker<'a>(
    features: *const spadec_features,
    model: *const spadec_model,
) -> Result<ModelView<'a>> {
    let (hash, model) = (
        read!(features => features.diagnostics().model_hash)?,
        view(model)?,
    );
    require(hash == model.hash(), "features", "come from another model")?;
    Ok(model)
}

/// The number of columns that the model gives. The features come first. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_column_count(model: *const spadec_model) -> usize {
    view(model).map_or(0, |model| model.columns().count())
}

/// The number of those that are features. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_feature_count(model: *const spadec_model) -> usize {
    view(model).map_or(0, |model| feature_columns(&model).count())
}

/// Writes a column's SPADEC_ROLE_* and its name, for which SPADEC_TEXT_CAPACITY is enough. `role`
/// and `name` may each be NULL. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_column(
    model: *const spadec_model,
    index: usize,
    role: *mut i32,
    name: *mut c_char,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let column = column(&view(model)?, index)?;
        notice_out((role_code(column.role()), &column), role, name, capacity)
    })
}

/// Writes what a column holds, for which SPADEC_TEXT_CAPACITY is enough. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_column_meaning(
    model: *const spadec_model,
    index: usize,
    text: *mut c_char,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        text_out(&column(&view(model)?, index)?.meaning(), text, capacity)
    })
}

/// Writes all of a patient's features, in either frame: spadec_model_feature_count numbers, in the
/// order of the columns. `model` is the one that gave them. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_features_values(
    features: *const spadec_features,
    model: *const spadec_model,
    values: *mut f64,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let model = maker(features, model)?;
        let out = Output::new(values, capacity, feature_columns(&model).count(), "values")?;
        let thetas = read!(features => crate::buffer::Span::of(features.theta()))?;
        for taken in [
            crate::handle::span(features)?,
            thetas,
            crate::buffer::Span::of(model.as_bytes()),
        ] {
            out.keep_apart(taken)?;
        }
        for (place, column) in feature_columns(&model).enumerate() {
            let cell = read!(features => column.cell(features))?;
            out.set(place, cell.number().unwrap_or(f64::NAN));
        }
        Ok(())
    })
}

/// Writes a patient's entry in the column at `index`: its SPADEC_CELL_*, its number (NaN for text),
/// and its text (empty for a number). Each output may be NULL. [no heap]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_features_cell(
    features: *const spadec_features,
    model: *const spadec_model,
    index: usize,
    kind: *mut i32,
    number: *mut f64,
    text: *mut c_char,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let column = column(&maker(features, model)?, index)?;
        let cell = read!(features => column.cell(features))?;
        let number = Output::optional(number, 1, 1, "number")?;
        let entry: (_, &dyn core::fmt::Display) = match cell {
            Cell::Number(_) => (SPADEC_CELL_NUMBER, &""),
            Cell::Count(_) => (SPADEC_CELL_COUNT, &""),
            _ => (SPADEC_CELL_TEXT, &cell),
        };
        notice_out(entry, kind, text, capacity)?;
        number.set(0, cell.number().unwrap_or(f64::NAN));
        Ok(())
    })
}
