//! The lattice that a cohort of images shares, and choosing it from outlines.

use crate::buffer::Output;
use crate::failure::{Failure, Result};
use crate::guard::guard;
use crate::handle::{self, Handle};
use crate::model::{spadec_model, view};
use crate::options::spadec_options;
use crate::patient::spadec_patient;
use crate::status::{spadec_error, spadec_status};
use crate::table::decode;
use spadec::{Alignment, Grid, Outline};
use std::vec::Vec;

/// Each ROI's centroid moves to the origin.
pub const SPADEC_ALIGNMENT_CENTROID: i32 = 0;
/// The images are registered already and keep their world coordinates.
pub const SPADEC_ALIGNMENT_NONE: i32 = 1;

pub(crate) const ALIGNMENTS: [Alignment; 2] = [Alignment::Centroid, Alignment::None];

/// An isotropic lattice through the origin, with the rule that places a ROI on it.
pub struct spadec_grid(pub(crate) Grid);

impl Handle for spadec_grid {
    const NAME: &'static str = "grid";
}

/// The shapes of a cohort's ROIs, at a bit per voxel. To hold no ROI at full resolution, read the
/// images twice: add each here, call spadec_grid_choose, then add each to a
/// spadec_cohort_new_on_grid. The model is the same as from one pass.
pub struct spadec_outlines(Vec<Outline>);

impl Handle for spadec_outlines {
    const NAME: &'static str = "outlines";
}

impl spadec_outlines {
    unsafe fn add(&mut self, patient: &spadec_patient) -> Result {
        self.0
            .try_reserve(1)
            .map_err(|_| Failure::out_of_memory())?;
        self.0.push(Outline::new(&patient.scan()?)?);
        Ok(())
    }
}

/// A lattice in 2 or 3 dimensions, `spacing` millimetres apart, with one of SPADEC_ALIGNMENT_*.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_grid_new(
    dimension: usize,
    spacing: f64,
    alignment: i32,
    grid: *mut *mut spadec_grid,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let alignment = decode(&ALIGNMENTS, alignment, "alignment")?;
        handle::give(grid, || {
            Ok(spadec_grid(Grid::new(dimension, spacing, alignment)?))
        })
    })
}

/// The lattice that a fit would choose for these ROIs, given the options' spacing and alignment.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_grid_choose(
    outlines: *const spadec_outlines,
    options: *const spadec_options,
    grid: *mut *mut spadec_grid,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let (outlines, settings) = (
            &handle::get(outlines)?.0,
            spadec_options::or_default(options)?.settings,
        );
        handle::give(grid, || {
            Ok(spadec_grid(Grid::choose(
                outlines,
                settings.spacing,
                settings.alignment,
            )?))
        })
    })
}

/// A copy of a model's lattice. It fails unless spadec_model_has_grid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_model_grid(
    model: *const spadec_model,
    grid: *mut *mut spadec_grid,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let absent = Failure::argument("model", "was fitted to points and has no lattice");
        handle::give(grid, || view(model)?.grid().map(spadec_grid).ok_or(absent))
    })
}

/// Frees the lattice.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_grid_free(grid: *mut spadec_grid) {
    handle::free(grid);
}

/// 2 or 3.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_grid_dimension(grid: *const spadec_grid) -> usize {
    handle::get(grid).map_or(0, |grid| grid.0.dimension())
}

/// The distance between neighbouring sites, in millimetres.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_grid_spacing(grid: *const spadec_grid) -> f64 {
    handle::get(grid).map_or(f64::NAN, |grid| grid.0.spacing())
}

/// One of SPADEC_ALIGNMENT_*, or -1 if `grid` is no lattice.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_grid_alignment(grid: *const spadec_grid) -> i32 {
    let code = |grid: &spadec_grid| {
        ALIGNMENTS
            .iter()
            .position(|&known| known == grid.0.alignment())
    };
    handle::get(grid)
        .ok()
        .and_then(code)
        .map_or(-1, |code| code as i32)
}

/// Writes the number of sites that the ROI at `index` has on this lattice, or says why it cannot be
/// used on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_grid_check(
    grid: *const spadec_grid,
    outlines: *const spadec_outlines,
    index: usize,
    sites: *mut usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let outline = handle::get(outlines)?
            .0
            .get(index)
            .ok_or(Failure::past_the_end())?;
        let found = handle::get(grid)?.0.check(outline);
        Output::single(sites, "sites")?.set(
            0,
            found.map_err(|error| Failure::from(error).of_patient(index))?,
        );
        Ok(())
    })
}

/// An empty list of outlines.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_outlines_new(
    outlines: *mut *mut spadec_outlines,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        handle::give(outlines, || Ok(spadec_outlines(Vec::new())))
    })
}

/// Frees the outlines.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_outlines_free(outlines: *mut spadec_outlines) {
    handle::free(outlines);
}

/// Adds the outline of an image's ROI. The patient's arrays are not needed afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_outlines_add(
    outlines: *mut spadec_outlines,
    patient: *const spadec_patient,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let (patient, outlines) = (handle::get(patient)?, handle::get_mut(outlines)?);
        outlines
            .add(patient)
            .map_err(|failure| failure.of_patient(outlines.0.len()))
    })
}

/// The number of outlines added.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_outlines_count(outlines: *const spadec_outlines) -> usize {
    handle::get(outlines).map_or(0, |outlines| outlines.0.len())
}
