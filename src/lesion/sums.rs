//! The weighted sums of the powers of `u`, and of `z` times them, over a window's voxels.
//!
//! On an upright grid, x is fixed along a sheet of voxels, and z along each line of that sheet. So
//! the powers of y are summed along a line, then multiplied by those of z, then by those of x. A
//! strip of neighbouring sheets is summed at once, one in each lane of a vector.

use super::basis::powers;
use super::polynomials::{DEGREE, SIDE};
use super::reader::{LANES, Lanes};
use super::rotation::make_upright;
use super::window::{Placed, Window, between};
use crate::compute::matrix::{take, view, view_mut};
use crate::compute::multiply::multiply;
use crate::compute::simd::dispatch;
use crate::geometry::Point;
use core::array::from_fn;
use faer::Accum;
use pulp::{Simd, WithSimd};

/// The voxels of a line that are read in one go.
const ROWS: usize = 128;

pub(super) struct Sums<'a> {
    /// Of the weight times each monomial up to degree 16, by key.
    pub plain: &'a mut [f64],
    /// Of the weight times `z` times each monomial up to degree 8, by key.
    pub crossed: &'a mut [f64],
    /// Of the weight times `z^2`.
    pub squares: f64,
    /// Of the weights, with those of the voxels that take no part.
    pub all_weights: f64,
}

/// The keys that the powers of y and z up to `degree` span, over `SIDE`.
const fn sheet_len(dimension: usize, degree: usize) -> usize {
    if dimension == 2 {
        degree + 1
    } else {
        SIDE * degree + 1
    }
}

/// The length of a cube that holds the moments up to `degree`.
pub(super) const fn cube_len(dimension: usize, degree: usize) -> usize {
    (SIDE * sheet_len(dimension, degree)).next_multiple_of(LANES)
}

pub(super) const fn workspace_len(dimension: usize) -> usize {
    let sheets = sheet_len(dimension, 2 * DEGREE) + sheet_len(dimension, DEGREE);
    cube_len(dimension, 2 * DEGREE) + cube_len(dimension, DEGREE) + LANES * (sheets + ROWS)
}

impl<'a> Sums<'a> {
    /// `z` is the intensity less `shift`, times `scale`.
    pub fn of(placed: &Placed<'_>, shift: f64, scale: f64, mut workspace: &'a mut [f64]) -> Self {
        let (dimension, degrees) = (placed.dimension, [2 * DEGREE, DEGREE]);
        workspace[..workspace_len(dimension)].fill(0.0);
        let mut cubes = degrees.map(|degree| take(&mut workspace, cube_len(dimension, degree)));
        let mut lanes = |len: usize| take(&mut workspace, LANES * len).as_chunks_mut().0;
        let mut steps = placed.steps;
        let rotations = make_upright(&mut steps);
        let mut strip = Strip {
            placed,
            steps,
            shift,
            scale,
            first: 0,
            sheets: degrees.map(|degree| lanes(sheet_len(dimension, degree))),
            rows: lanes(ROWS),
            squares: [0.0; LANES],
            all_weights: [0.0; LANES],
        };
        for first in placed.bounds[0].clone().step_by(LANES) {
            strip.first = first;
            dispatch(&mut strip);
            let along_x = strip
                .offsets()
                .map(|offset| powers::<SIDE>(offset * steps[0][0]));
            for ((cube, sheets), degree) in cubes.iter_mut().zip(&mut strip.sheets).zip(degrees) {
                for c in 0..=(dimension - 2) * degree {
                    let count = degree - c + 1;
                    let sheets = sheets[SIDE * c..][..count].as_flattened_mut();
                    multiply(
                        view_mut(&mut cube[SIDE * SIDE * c..], SIDE, count),
                        Accum::Add,
                        1.0,
                        view(along_x.as_flattened(), SIDE, LANES),
                        view(sheets, LANES, count),
                    );
                    sheets.fill(0.0);
                }
            }
        }
        for rotation in rotations.iter().rev().flatten() {
            for (cube, degree) in cubes.iter_mut().zip(degrees) {
                rotation.undo(cube, dimension, degree);
            }
        }
        let [plain, crossed] = cubes;
        Self {
            plain,
            crossed,
            squares: strip.squares.iter().sum(),
            all_weights: strip.all_weights.iter().sum(),
        }
    }
}

struct Strip<'a> {
    placed: &'a Placed<'a>,
    steps: [Point; 3],
    shift: f64,
    scale: f64,
    /// The first index of the first sheet.
    first: isize,
    /// Each sheet's plain and crossed sums, by the powers of y and z.
    sheets: [&'a mut [Lanes]; 2],
    rows: &'a mut [Lanes],
    squares: Lanes,
    all_weights: Lanes,
}

/// One line of voxels in each sheet.
struct Lines {
    /// At the first voxel.
    y: Lanes,
    z: Lanes,
    /// `1 - x^2 - z^2`, and negative in a lane beyond the bounds.
    room: Lanes,
    len: usize,
}

impl WithSimd for &mut Strip<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (placed, [along, down, across], offsets) = (self.placed, self.steps, self.offsets());
        let width = LANES.min((placed.bounds[0].end - self.first) as usize);
        for k in placed.bounds[2].clone() {
            let depth = k as f64 - placed.centre[2];
            let [mut x, mut y, mut z] = [[0.0; LANES]; 3];
            for (a, lanes) in [&mut x, &mut y, &mut z].into_iter().enumerate() {
                *lanes = from_fn(|lane| offsets[lane] * along[a] + depth * across[a]);
            }
            let room: Lanes = from_fn(|lane| {
                if lane < width {
                    1.0 - x[lane] * x[lane] - z[lane] * z[lane]
                } else {
                    -1.0
                }
            });
            let most_room = room
                .iter()
                .fold(0.0, |most, &room| if room > most { room } else { most });
            if most_room <= 0.0 {
                continue;
            }
            let half = libm::sqrt(most_room) / down[1].abs();
            let (first, last) = (
                placed.centre[1] - y[0] / down[1],
                placed.centre[1] - y[width - 1] / down[1],
            );
            let range = between(
                first.min(last) - half,
                first.max(last) + half,
                &placed.bounds[1],
            );
            for j in range.clone().step_by(ROWS) {
                let len = ROWS.min((range.end - j) as usize);
                placed.reader.read(
                    [self.first, j, k],
                    placed.window == Window::Roi,
                    &mut self.rows[..len],
                );
                let y = y.map(|y| y + (j as f64 - placed.centre[1]) * down[1]);
                for part in 0..LANES / S::F64_LANES {
                    self.add(simd, &Lines { y, z, room, len }, part);
                }
            }
        }
    }
}

impl Strip<'_> {
    /// Each sheet's first index, from the centre.
    #[inline(always)]
    fn offsets(&self) -> Lanes {
        from_fn(|lane| (self.first + lane as isize) as f64 - self.placed.centre[0])
    }

    /// Adds the lines in one vector's worth of the lanes to their sheets.
    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, lines: &Lines, part: usize) {
        let load = |lanes: &Lanes| S::as_simd_f64s(lanes).0[part];
        let (zero, infinity) = (simd.splat_f64s(0.0), simd.splat_f64s(f64::INFINITY));
        let (shift, scale) = (simd.splat_f64s(self.shift), simd.splat_f64s(self.scale));
        let (start, room, step) = (
            load(&lines.y),
            load(&lines.room),
            simd.splat_f64s(self.steps[1][1]),
        );
        let (depth, solid, one) = (
            load(&lines.z),
            self.placed.dimension == 3,
            simd.splat_f64s(1.0),
        );
        let (mut squares, mut all_weights) = (load(&self.squares), load(&self.all_weights));
        // Two loops, as all the sums together would not fit in the registers. The first leaves the
        // weights in place of the intensities.
        let (mut crossed, mut j) = ([zero; DEGREE + 1], zero);
        for row in &mut self.rows[..lines.len] {
            let (value, y) = (load(row), simd.mul_add_e_f64s(j, step, start));
            let weight = simd.max_f64s(simd.sub_f64s(room, simd.mul_f64s(y, y)), zero);
            all_weights = simd.add_f64s(all_weights, weight);
            let weight = simd.select_f64s(
                simd.less_than_f64s(simd.abs_f64s(value), infinity),
                weight,
                zero,
            );
            let z = simd.mul_f64s(simd.sub_f64s(value, shift), scale);
            let z = simd.select_f64s(simd.less_than_f64s(zero, weight), z, zero);
            let weighted = simd.mul_f64s(weight, z);
            squares = simd.mul_add_e_f64s(weighted, z, squares);
            add_powers(simd, &mut crossed, weighted, y);
            (S::as_mut_simd_f64s(row).0[part], j) = (weight, simd.add_f64s(j, one));
        }
        S::as_mut_simd_f64s(&mut self.squares).0[part] = squares;
        S::as_mut_simd_f64s(&mut self.all_weights).0[part] = all_weights;
        add_line(simd, self.sheets[1], part, crossed, depth, solid);
        let (mut plain, mut j) = ([zero; SIDE], zero);
        for row in &self.rows[..lines.len] {
            add_powers(
                simd,
                &mut plain,
                load(row),
                simd.mul_add_e_f64s(j, step, start),
            );
            j = simd.add_f64s(j, one);
        }
        add_line(simd, self.sheets[0], part, plain, depth, solid);
    }
}

/// `sums[n] += term y^n`, where `N - 1` is a multiple of 4.
#[inline(always)]
fn add_powers<S: Simd, const N: usize>(
    simd: S,
    sums: &mut [S::f64s; N],
    mut term: S::f64s,
    y: S::f64s,
) {
    let square = simd.mul_f64s(y, y);
    let ladder = [
        y,
        square,
        simd.mul_f64s(square, y),
        simd.mul_f64s(square, square),
    ];
    sums[0] = simd.add_f64s(sums[0], term);
    for group in 0..N / 4 {
        for (rung, &power) in ladder[..3].iter().enumerate() {
            let n = 4 * group + rung + 1;
            sums[n] = simd.mul_add_e_f64s(term, power, sums[n]);
        }
        term = simd.mul_f64s(term, ladder[3]);
        sums[4 * group + 4] = simd.add_f64s(sums[4 * group + 4], term);
    }
}

/// Adds a line's sums, times the powers of its z, to its sheet's.
#[inline(always)]
fn add_line<S: Simd, const N: usize>(
    simd: S,
    sheets: &mut [Lanes],
    part: usize,
    line: [S::f64s; N],
    z: S::f64s,
    solid: bool,
) {
    let mut power = simd.splat_f64s(1.0);
    for c in 0..if solid { N } else { 1 } {
        for (sheet, &sum) in sheets[SIDE * c..][..N - c].iter_mut().zip(&line) {
            let total = &mut S::as_mut_simd_f64s(sheet).0[part];
            *total = simd.mul_add_e_f64s(sum, power, *total);
        }
        power = simd.mul_f64s(power, z);
    }
}
