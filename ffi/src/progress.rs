//! Watching and cancelling long work.

use crate::failure::Result;
use crate::guard::guard;
use crate::handle;
use crate::options::spadec_options;
use crate::status::{spadec_error, spadec_status};
use crate::table::name_at;
use core::ffi::{c_char, c_void};
use core::ops::ControlFlow;
use spadec::{Fitter, Progress, Stage};

/// The stages of a fit. Some may be skipped.
pub const SPADEC_STAGE_DOMAIN: i32 = 0;
pub const SPADEC_STAGE_BASIS: i32 = 1;
pub const SPADEC_STAGE_CROSS_VALIDATION: i32 = 2;
pub const SPADEC_STAGE_MOMENTS: i32 = 3;
pub const SPADEC_STAGE_SELECTION: i32 = 4;
pub const SPADEC_STAGE_REFINEMENT: i32 = 5;
pub const SPADEC_STAGE_FEATURES: i32 = 6;
/// A pass over the files of a table. It may come more than once, before the others.
pub const SPADEC_STAGE_READING: i32 = 7;

/// Hears one of SPADEC_STAGE_* and the share of it that is done, from 0 to 1. It returns 0 to go on
/// and anything else to cancel. It runs only on the thread that started the work, up to thousands
/// of times a second. It must return, so no longjmp or exception may leave it, and it must not
/// change or free the cohort, basis or coordinates in use.
pub type spadec_progress_fn =
    Option<unsafe extern "C" fn(stage: i32, fraction: f64, user_data: *mut c_void) -> i32>;

#[derive(Clone, Copy)]
pub(crate) struct Watcher {
    callback: unsafe extern "C" fn(i32, f64, *mut c_void) -> i32,
    user_data: *mut c_void,
}

/// Tells the caller's callback, if there is one.
pub(crate) unsafe fn tell(watcher: Option<Watcher>, stage: i32, fraction: f64) -> ControlFlow<()> {
    match watcher {
        Some(it) if (it.callback)(stage, fraction, it.user_data) != 0 => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    }
}

pub(crate) fn stage_code(stage: Stage) -> i32 {
    match stage {
        Stage::Domain => SPADEC_STAGE_DOMAIN,
        Stage::Basis => SPADEC_STAGE_BASIS,
        Stage::CrossValidation => SPADEC_STAGE_CROSS_VALIDATION,
        Stage::Moments => SPADEC_STAGE_MOMENTS,
        Stage::Selection => SPADEC_STAGE_SELECTION,
        Stage::Refinement => SPADEC_STAGE_REFINEMENT,
        Stage::Features => SPADEC_STAGE_FEATURES,
        _ => -1,
    }
}

/// Lends `work` a fitter with the caller's settings and callback.
pub(crate) unsafe fn with_fitter<R>(
    options: *const spadec_options,
    work: impl FnOnce(Fitter<'_>) -> core::result::Result<R, spadec::Error>,
) -> Result<R> {
    let spadec_options { settings, watcher } = spadec_options::or_default(options)?;
    let mut observe = |it: Progress| tell(watcher, stage_code(it.stage), it.fraction);
    Ok(work(Fitter::new(&settings).on_progress(&mut observe))?)
}

/// Has `callback` called with `user_data` during each fit or basis made with these options. NULL,
/// the default, is no callback.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_options_set_progress(
    options: *mut spadec_options,
    callback: spadec_progress_fn,
    user_data: *mut c_void,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        handle::get_mut(options)?.watcher = callback.map(|callback| Watcher {
            callback,
            user_data,
        });
        Ok(())
    })
}

/// A name to show, such as "basis", or "unknown".
#[unsafe(no_mangle)]
pub extern "C" fn spadec_stage_name(stage: i32) -> *const c_char {
    let names = [
        c"domain",
        c"basis",
        c"cross-validation",
        c"moments",
        c"selection",
        c"refinement",
        c"features",
        c"reading",
    ];
    name_at(&names, stage)
}
