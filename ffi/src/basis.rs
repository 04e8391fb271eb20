//! The basis by itself.

use crate::buffer::{Output, copy_out, input};
use crate::guard::guard;
use crate::handle::{self, Handle};
use crate::options::spadec_options;
use crate::progress::with_fitter;
use crate::status::{spadec_error, spadec_status};
use spadec::Basis;

/// Smooth functions that are orthonormal over a set of sites, from coarse to fine: the constant,
/// the linear functions, then eigenvectors of the thin-plate spline kernel. It never changes.
pub struct spadec_basis(pub(crate) Basis);

impl Handle for spadec_basis {
    const NAME: &'static str = "basis";
}

/// The first `size` functions on the distinct points among `coordinates`, of `dimension` (1 to 3)
/// numbers each. The options set threads, memory budget, control points and progress.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_basis_new(
    dimension: usize,
    coordinates: *const f64,
    coordinates_len: usize,
    size: usize,
    options: *const spadec_options,
    basis: *mut *mut spadec_basis,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let coordinates = input(coordinates, coordinates_len, "coordinates")?;
        handle::give(basis, || {
            with_fitter(options, |fitter| fitter.basis(dimension, coordinates, size))
                .map(spadec_basis)
        })
    })
}

/// Frees the basis.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_basis_free(basis: *mut spadec_basis) {
    handle::free(basis);
}

/// K, the number of functions. It is less than was asked for if the eigenvalues reached rounding
/// error, as they do after about 260 functions on a line.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_basis_size(basis: *const spadec_basis) -> usize {
    handle::get(basis).map_or(0, |basis| basis.0.size())
}

/// d, the coordinates per point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_basis_dimension(basis: *const spadec_basis) -> usize {
    handle::get(basis).map_or(0, |basis| basis.0.dimension())
}

/// n, the number of distinct sites.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_basis_site_count(basis: *const spadec_basis) -> usize {
    handle::get(basis).map_or(0, |basis| basis.0.site_count())
}

/// The number of control points that stood in for the sites; 0 for the exact basis.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_basis_control_point_count(basis: *const spadec_basis) -> usize {
    handle::get(basis).map_or(0, |basis| basis.0.control_points().unwrap_or(0))
}

/// The number of functions after the linear ones.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_basis_eigenvalue_count(basis: *const spadec_basis) -> usize {
    handle::get(basis).map_or(0, |basis| basis.0.eigenvalues().len())
}

/// Writes the kernel's eigenvalues, largest first: spadec_basis_eigenvalue_count numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_basis_eigenvalues(
    basis: *const spadec_basis,
    eigenvalues: *mut f64,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        copy_out(
            handle::get(basis)?.0.eigenvalues(),
            eigenvalues,
            capacity,
            "eigenvalues",
        )
    })
}

/// Writes the distinct sites, in lexicographic order: n points of d coordinates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_basis_sites(
    basis: *const spadec_basis,
    coordinates: *mut f64,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        copy_out(
            &handle::get(basis)?.0.sites()[..],
            coordinates,
            capacity,
            "coordinates",
        )
    })
}

/// Writes every function at each point, site or not: K numbers for the first point, then K for the
/// second, and so on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_basis_evaluate(
    basis: *const spadec_basis,
    coordinates: *const f64,
    coordinates_len: usize,
    values: *mut f64,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let (basis, coordinates) = (
            &handle::get(basis)?.0,
            input(coordinates, coordinates_len, "coordinates")?,
        );
        let len = basis
            .size()
            .saturating_mul(coordinates_len / basis.dimension());
        Output::new(values, capacity, len, "values")?.fill(basis.evaluate(coordinates)?);
        Ok(())
    })
}
