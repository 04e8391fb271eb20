//! The settings of a fit.

use crate::buffer::input;
use crate::failure::{Failure, Result};
use crate::grid::ALIGNMENTS;
use crate::guard::guard;
use crate::handle::{self, Handle};
use crate::progress::Watcher;
use crate::status::{spadec_error, spadec_status};
use crate::table::decode;
use spadec::{Options, Search, Selection, Solver};
use std::vec::Vec;

/// Search a geometric grid of basis sizes, refined around its best point.
pub const SPADEC_SEARCH_GRID: i32 = 0;
/// Try every basis size.
pub const SPADEC_SEARCH_ALL: i32 = 1;
/// Choose the basis size with the lowest AIC.
pub const SPADEC_SELECTION_AIC: i32 = 0;
/// Choose the one that best predicts hidden blocks in held-out patients' ROIs.
pub const SPADEC_SELECTION_CROSS_VALIDATION: i32 = 1;
/// Quasi-Newton steps on a factor of the covariance.
pub const SPADEC_SOLVER_ACCELERATED: i32 = 0;
/// Plain EM, which takes thousands of steps.
pub const SPADEC_SOLVER_EM: i32 = 1;

/// The settings of a fit. A setter refuses a value that is wrong by itself; settings that conflict
/// are refused by spadec_options_check and by the fit. Wherever `const` options are taken, NULL
/// means the defaults.
#[derive(Default)]
pub struct spadec_options {
    pub(crate) settings: Options,
    pub(crate) watcher: Option<Watcher>,
}

impl Handle for spadec_options {
    const NAME: &'static str = "options";
}

impl spadec_options {
    /// A copy, so that a progress callback may change or free the original.
    pub(crate) unsafe fn or_default(options: *const Self) -> Result<Self> {
        if options.is_null() {
            return Ok(Self::default());
        }
        let Self { settings, watcher } = handle::get(options)?;
        Ok(Self {
            settings: settings.try_clone()?,
            watcher: *watcher,
        })
    }
}

/// Moves `value` into the field if the core accepts it there with no other setting in its way.
unsafe fn set<T>(
    options: *mut spadec_options,
    error: *mut spadec_error,
    field: fn(&mut Options) -> &mut T,
    value: Result<T>,
) -> spadec_status {
    guard(error, || {
        let mut alone = Options::default();
        alone.selection = Selection::CrossValidation;
        *field(&mut alone) = value?;
        alone.check()?;
        core::mem::swap(
            field(&mut handle::get_mut(options)?.settings),
            field(&mut alone),
        );
        Ok(())
    })
}

unsafe fn copied<T: Copy>(values: *const T, len: usize, name: &'static str) -> Result<Vec<T>> {
    let (values, mut copy) = (input(values, len, name)?, Vec::new());
    copy.try_reserve_exact(len)
        .map_err(|_| Failure::out_of_memory())?;
    copy.extend(values);
    Ok(copy)
}

fn unless_zero<T: Default + PartialEq>(value: T) -> Result<Option<T>> {
    Ok((value != T::default()).then_some(value))
}

/// The default settings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_options_new(
    options: *mut *mut spadec_options,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        handle::give(options, || Ok(spadec_options::default()))
    })
}

/// A copy of the settings and the progress callback.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_options_copy(
    options: *const spadec_options,
    copy: *mut *mut spadec_options,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        handle::give(copy, || spadec_options::or_default(options))
    })
}

/// Frees the options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_options_free(options: *mut spadec_options) {
    handle::free(options);
}

/// Finds settings that conflict, before any image is read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_options_check(
    options: *const spadec_options,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        Ok(spadec_options::or_default(options)?.settings.check()?)
    })
}

/// The basis sizes K to try, in any order. With none, the default, they are searched.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_options_set_basis_sizes(
    options: *mut spadec_options,
    sizes: *const usize,
    sizes_len: usize,
    error: *mut spadec_error,
) -> spadec_status {
    set(
        options,
        error,
        |settings| &mut settings.basis_sizes,
        copied(sizes, sizes_len, "sizes"),
    )
}

/// The largest K to search. 0, the default, is min(1000, 10 sqrt(n), n - 1) for n sites.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_options_set_max_basis_size(
    options: *mut spadec_options,
    size: usize,
    error: *mut spadec_error,
) -> spadec_status {
    set(
        options,
        error,
        |settings| &mut settings.max_basis_size,
        unless_zero(size),
    )
}

/// SPADEC_SEARCH_GRID, the default, or SPADEC_SEARCH_ALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_options_set_search(
    options: *mut spadec_options,
    search: i32,
    error: *mut spadec_error,
) -> spadec_status {
    set(
        options,
        error,
        |settings| &mut settings.search,
        decode(&[Search::Grid, Search::All], search, "search"),
    )
}

/// SPADEC_SELECTION_AIC, the default, or SPADEC_SELECTION_CROSS_VALIDATION.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_options_set_selection(
    options: *mut spadec_options,
    selection: i32,
    error: *mut spadec_error,
) -> spadec_status {
    set(
        options,
        error,
        |settings| &mut settings.selection,
        decode(
            &[Selection::Aic, Selection::CrossValidation],
            selection,
            "selection",
        ),
    )
}

/// The cap on the number of components, from 1 to 4096. Default: 64.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_options_set_max_components(
    options: *mut spadec_options,
    count: usize,
    error: *mut spadec_error,
) -> spadec_status {
    set(
        options,
        error,
        |settings| &mut settings.max_components,
        Ok(count),
    )
}

/// The weight, from 0 to below 1, with which sites outside a patient's ROI count as lying at that
/// patient's mean. Default: 0.01.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_options_set_outside_weight(
    options: *mut spadec_options,
    weight: f64,
    error: *mut spadec_error,
) -> spadec_status {
    set(
        options,
        error,
        |settings| &mut settings.outside_weight,
        Ok(weight),
    )
}

/// Outside weights for cross-validation to choose among. Default: none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_options_set_outside_weight_candidates(
    options: *mut spadec_options,
    weights: *const f64,
    weights_len: usize,
    error: *mut spadec_error,
) -> spadec_status {
    set(
        options,
        error,
        |settings| &mut settings.outside_weight_candidates,
        copied(weights, weights_len, "weights"),
    )
}

/// SPADEC_SOLVER_ACCELERATED, the default, or SPADEC_SOLVER_EM.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_options_set_solver(
    options: *mut spadec_options,
    solver: i32,
    error: *mut spadec_error,
) -> spadec_status {
    set(
        options,
        error,
        |settings| &mut settings.solver,
        decode(&[Solver::Accelerated, Solver::Em], solver, "solver"),
    )
}

/// The most steps in one run of the solver, at least 1. Default: 10,000.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_options_set_max_iterations(
    options: *mut spadec_options,
    count: usize,
    error: *mut spadec_error,
) -> spadec_status {
    set(
        options,
        error,
        |settings| &mut settings.max_iterations,
        Ok(count),
    )
}

/// The lattice spacing for images, in millimetres. With 0, the default, a cell has the median
/// voxel's volume, or more if there would be over 30,000 sites.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_options_set_spacing(
    options: *mut spadec_options,
    spacing: f64,
    error: *mut spadec_error,
) -> spadec_status {
    set(
        options,
        error,
        |settings| &mut settings.spacing,
        unless_zero(spacing),
    )
}

/// SPADEC_ALIGNMENT_CENTROID, the default, or SPADEC_ALIGNMENT_NONE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_options_set_alignment(
    options: *mut spadec_options,
    alignment: i32,
    error: *mut spadec_error,
) -> spadec_status {
    set(
        options,
        error,
        |settings| &mut settings.alignment,
        decode(&ALIGNMENTS, alignment, "alignment"),
    )
}

/// How many control points, at least 16, stand in for the sites. As many as there are sites asks
/// for the exact basis. With 0, the default, only very large domains get them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_options_set_control_points(
    options: *mut spadec_options,
    count: usize,
    error: *mut spadec_error,
) -> spadec_status {
    set(
        options,
        error,
        |settings| &mut settings.control_points,
        unless_zero(count),
    )
}

/// 1 if the model is to give a scale profile too, or 0, the default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_options_set_scale_profile(
    options: *mut spadec_options,
    enabled: i32,
    error: *mut spadec_error,
) -> spadec_status {
    set(
        options,
        error,
        |settings| &mut settings.scale_profile,
        decode(&[false, true], enabled, "enabled"),
    )
}

/// Threads to use, the caller's included: 1 starts none, and 0, the default, is one per core.
/// Their number changes no bit of the result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_options_set_threads(
    options: *mut spadec_options,
    count: usize,
    error: *mut spadec_error,
) -> spadec_status {
    set(options, error, |settings| &mut settings.threads, Ok(count))
}

/// Work that would need more bytes than this, beside the cohort, ends in SPADEC_ERROR_OVER_BUDGET
/// before its long part starts. 0, the default, is no limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_options_set_memory_budget(
    options: *mut spadec_options,
    bytes: usize,
    error: *mut spadec_error,
) -> spadec_status {
    set(
        options,
        error,
        |settings| &mut settings.memory_budget,
        unless_zero(bytes),
    )
}
