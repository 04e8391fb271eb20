//! Finds a scan's ROI and turns it to one standard storage order, so that the order of the file
//! cannot change a feature.

use super::tally::Tally;
use super::vitals::{Vitals, check_intensity, hash_sample};
use super::volume::{Scan, Volume};
use crate::error::{Cause, Result, require};
use crate::geometry::{Point, combine, determinant, length, unit};
use core::array::from_fn;
use core::ops::Range;

/// Voxels that are read in one go.
pub(super) const LINE: usize = 64;

/// A ROI's intensities, by box index.
pub(crate) trait Intensities {
    /// `None` outside the ROI.
    fn value(&self, index: [usize; 3]) -> Option<f64>;

    /// Reads from `start` on along the last axis, and returns the part of `out` that was written.
    /// No voxel of the ROI lies beyond that part, and only the ROI's are finite.
    fn column(&self, [i, j, k]: [usize; 3], out: &mut [f64]) -> Range<usize> {
        for (k, slot) in (k..).zip(out.iter_mut()) {
            *slot = self.value([i, j, k]).unwrap_or(f64::NAN);
        }
        0..out.len()
    }

    /// The scan that has these intensities at the same indices, if one does.
    fn as_scan(&self) -> Option<&Scan<'_>> {
        None
    }
}

impl<F: Fn([usize; 3]) -> Option<f64>> Intensities for F {
    #[inline(always)]
    fn value(&self, index: [usize; 3]) -> Option<f64> {
        self(index)
    }
}

impl Intensities for Roi<'_> {
    #[inline(always)]
    fn value(&self, index: [usize; 3]) -> Option<f64> {
        let scan = &self.cropped;
        if !scan.selects(scan.mask.offset(index)) {
            return None;
        }
        Some(scan.intensity(scan.image.offset(index))).filter(|value| value.is_finite())
    }

    fn column(&self, start: [usize; 3], out: &mut [f64]) -> Range<usize> {
        self.cropped.line(start, 2, out)
    }

    #[inline(always)]
    fn as_scan(&self) -> Option<&Scan<'_>> {
        Some(&self.cropped)
    }
}

/// A ROI's bounding box. Its index `a` runs as nearly as possible along world axis `a`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub size: [usize; 3],
    pub steps: [Point; 3],
    /// The world position of the box's first voxel.
    pub corner: Point,
    /// In box indices.
    pub centroid: Point,
    /// The axis along which the ROI is one voxel thick, if any is.
    pub flat_axis: Option<usize>,
    pub origin: Vitals,
}

pub(crate) struct Roi<'a> {
    pub shape: Shape,
    /// The whole scan, with the mask that this ROI was found in.
    pub scan: Scan<'a>,
    /// The scan, cropped to the box and turned.
    cropped: Scan<'a>,
    /// For each box axis, the scan's axis, the index there of box index 0, and the direction.
    source: [(usize, usize, isize); 3],
}

struct Span {
    first: [usize; 3],
    last: [usize; 3],
    usable: usize,
    left_out: usize,
}

impl<'a> Roi<'a> {
    /// Takes all parts of the mask, and does not count them; see [`Self::examine`].
    pub fn find(scan: &Scan<'a>) -> Result<Self> {
        Self::find_visiting(scan, |_| ())
    }

    /// Also visits, in order, the voxels of the box that the mask selects.
    pub(super) fn find_visiting(
        scan: &Scan<'a>,
        mut visit: impl FnMut([usize; 3]),
    ) -> Result<Self> {
        scan.cleaning.check()?;
        let span = span(scan);
        require(
            span.usable + span.left_out > 0,
            Cause::Data("the mask selects no voxel"),
        )?;
        require(
            span.usable > 0,
            Cause::Data(match scan.cleaning.intensity_range {
                None => "every voxel of the ROI is NaN or infinite",
                Some(_) => "no voxel of the ROI has an intensity within `intensity_range`",
            }),
        )?;
        let axes = world_order(scan.steps);
        let source: [_; 3] = from_fn(|a| match axes[a] {
            axis if scan.steps[axis][a] < 0.0 => (axis, span.last[axis], -1),
            axis => (axis, span.first[axis], 1),
        });
        let size = axes.map(|axis| span.last[axis] - span.first[axis] + 1);
        let mut start = [0; 3];
        source
            .iter()
            .for_each(|&(axis, index, _)| start[axis] = index);
        let crop = |volume: Volume<'a>| Volume {
            first: volume.offset(start),
            shape: size,
            strides: source.map(|(axis, _, direction)| volume.strides[axis] * direction),
            ..volume
        };
        let shape = Shape {
            size,
            steps: source
                .map(|(axis, _, direction)| scan.steps[axis].map(|x| x * direction as f64)),
            corner: combine(scan.corner, &scan.steps, start.map(|i| i as f64)),
            centroid: [0.0; 3],
            flat_axis: (0..3)
                .filter(|&a| size[a] == 1)
                .max_by_key(|&a| scan.shape()[axes[a]] == 1),
            origin: Vitals::default(),
        };
        let mut roi = Self {
            shape,
            scan: *scan,
            cropped: Scan {
                image: crop(scan.image),
                mask: crop(scan.mask),
                ..*scan
            },
            source,
        };
        let (mut sums, mut hash, mut tally) = ([0.0; 3], 0u64, Tally::new());
        roi.each_masked(|index, value| {
            visit(index);
            if !value.is_finite() {
                return;
            }
            let position = index.map(|i| i as f64);
            (0..3).for_each(|a| sums[a] += position[a]);
            hash = hash.wrapping_add(hash_sample(position, value));
            tally.add(value);
        });
        tally.range().into_iter().try_for_each(check_intensity)?;
        roi.shape.centroid = sums.map(|sum| sum / span.usable as f64);
        roi.shape.origin = roi.placed(Vitals::of_intensities(&tally, span.left_out, hash));
        Ok(roi)
    }

    /// Adds what the geometry and the mask say.
    fn placed(&self, vitals: Vitals) -> Vitals {
        let (shape, scan, sizes) = (&self.shape, &self.scan, self.scan.shape());
        let (mut voxel_size, mut cell) = (shape.steps.map(length), determinant(shape.steps).abs());
        if let Some(across) = shape.flat_axis.filter(|_| sizes.contains(&1)) {
            cell /= core::mem::take(&mut voxel_size[across]);
        }
        let corner = |corner: usize| from_fn(|a| (corner >> a & 1) * (sizes[a] - 1));
        let share = (vitals.voxels + vitals.left_out) as f64
            / sizes.map(|it| it as f64).iter().product::<f64>();
        Vitals {
            centroid: combine(shape.corner, &shape.steps, shape.centroid),
            volume: cell * vitals.voxels as f64,
            voxel_size,
            thickness: match shape.flat_axis {
                Some(_) if sizes.contains(&1) => 1.0,
                Some(across) => voxel_size[across],
                None => 0.0,
            },
            is_inverted: (0.4..1.0).contains(&share)
                && (0..8).all(|at| scan.selects(scan.mask.offset(corner(at)))),
            cleaning: scan.cleaning,
            ..vitals
        }
    }

    /// Visits the ROI's voxels by box index, the first running fastest.
    pub fn each_voxel(&self, mut visit: impl FnMut([usize; 3], f64)) {
        self.each_masked(|index, value| {
            if value.is_finite() {
                visit(index, value);
            }
        });
    }

    /// As [`Self::each_voxel`], and also those in the box whose intensity is missing.
    #[inline(always)]
    fn each_masked(&self, mut visit: impl FnMut([usize; 3], f64)) {
        let (size, mut line) = (self.shape.size, [0.0; LINE]);
        for k in 0..size[2] {
            for j in 0..size[1] {
                each_selected(&self.cropped, [0, j, k], 0, &mut line, |i, value| {
                    visit([i, j, k], value);
                });
            }
        }
    }

    /// The scan's axis along a box axis, and whether its index rises (1) or falls (-1) along it.
    pub fn source(&self, axis: usize) -> (usize, isize) {
        (self.source[axis].0, self.source[axis].2)
    }

    pub fn scan_index(&self, index: [usize; 3]) -> [usize; 3] {
        let mut found = [0; 3];
        for (i, (axis, start, direction)) in index.into_iter().zip(self.source) {
            found[axis] = start.wrapping_add_signed(i as isize * direction);
        }
        found
    }
}

/// Visits the voxels that the mask selects in a whole line along `axis`, with their index on it.
#[inline(always)]
fn each_selected(
    scan: &Scan<'_>,
    mut start: [usize; 3],
    axis: usize,
    line: &mut [f64; LINE],
    mut visit: impl FnMut(usize, f64),
) {
    let size = scan.shape()[axis];
    for first in (0..size).step_by(LINE) {
        start[axis] = first;
        for step in scan.line(start, axis, &mut line[..LINE.min(size - first)]) {
            if !line[step].is_nan() {
                visit(first + step, line[step]);
            }
        }
    }
}

/// One pass over the mask in memory order.
fn span(scan: &Scan<'_>) -> Span {
    let (shape, strides) = (scan.mask.shape, scan.mask.strides);
    let mut order = [0, 1, 2];
    order.sort_unstable_by_key(|&a| (shape[a] == 1, strides[a].unsigned_abs()));
    let [fast, middle, slow] = order;
    let can_skip = strides[fast].abs() == 1 && scan.label != Some(0.0);
    let mut span = Span {
        first: [usize::MAX; 3],
        last: [0; 3],
        usable: 0,
        left_out: 0,
    };
    let (mut index, mut line) = ([0; 3], [0.0; LINE]);
    for k in 0..shape[slow] {
        for j in 0..shape[middle] {
            (index[slow], index[middle]) = (k, j);
            index[fast] = if strides[fast] < 0 {
                shape[fast] - 1
            } else {
                0
            };
            if can_skip
                && scan
                    .mask
                    .voxels
                    .is_blank(scan.mask.offset(index) as usize, shape[fast])
            {
                continue;
            }
            index[fast] = 0;
            let mut found: Option<(usize, usize)> = None;
            each_selected(scan, index, fast, &mut line, |i, value| {
                if value.is_finite() {
                    span.usable += 1;
                    found = Some((found.map_or(i, |(first, _)| first), i));
                } else {
                    span.left_out += 1;
                }
            });
            for end in found.into_iter().flat_map(<[usize; 2]>::from) {
                index[fast] = end;
                span.first = from_fn(|a| span.first[a].min(index[a]));
                span.last = from_fn(|a| span.last[a].max(index[a]));
            }
        }
    }
    span
}

/// The image axis that lies nearest to each world axis.
fn world_order(steps: [Point; 3]) -> [usize; 3] {
    let directions = steps.map(unit);
    let fit = |axes: &[usize; 3]| (0..3).map(|a| directions[axes[a]][a].abs()).sum::<f64>();
    let orders = [[0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    orders.into_iter().fold(
        [0, 1, 2],
        |best, axes| if fit(&axes) > fit(&best) { axes } else { best },
    )
}
