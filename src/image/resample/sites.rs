//! Resampling of an image of any orientation, a few sites at a time.
//!
//! Each site gets a window of voxels that holds its tent. All windows have one size, so the sites
//! go through them in step, as the lanes of a vector, and no loop's length is a surprise.

use super::{Powers, Resampler, is_site, margin};
use crate::compute::simd::dispatch;
use crate::image::roi::Intensities;
use crate::image::volume::{Scan, Voxels};
use core::array::from_fn;
use core::ops::RangeInclusive;
use pulp::{Simd, WithSimd};

const LANES: usize = 8;

type Lanes = [f64; LANES];

impl<V: Intensities> Resampler<'_, V> {
    pub(super) fn by_sites<const N: usize>(&self, mut visit: impl FnMut([i32; 3], Powers<N>)) {
        let [first, last] = self.cells;
        let mut finish = |cells: &[[i32; 3]; LANES], len: usize| {
            let (sums, totals) = dispatch(Batch::<V, N>(self, cells));
            for lane in (0..len).filter(|&lane| is_site(sums[0][lane], totals[lane])) {
                visit(cells[lane], from_fn(|p| sums[p][lane]));
            }
        };
        let (mut cells, mut len) = ([first; LANES], 0);
        for (x, y) in (first[0]..=last[0]).flat_map(|x| (first[1]..=last[1]).map(move |y| (x, y))) {
            for z in self.heights_in_box(x, y) {
                (cells[len], len) = ([x, y, z], (len + 1) % LANES);
                if len == 0 {
                    finish(&cells, LANES);
                }
            }
        }
        finish(&cells, len);
    }

    /// The cells of a column that lie near enough to the ROI's box to be sites. Most of the cells
    /// around an oblique box do not.
    fn heights_in_box(&self, x: i32, y: i32) -> RangeInclusive<i32> {
        let [bottom, top] = self.cells.map(|cell| cell[2]);
        let (start, mut low, mut high) =
            (self.centre([x, y, bottom]), 0.0, f64::from(top - bottom));
        for (a, start) in start.into_iter().enumerate() {
            let (step, margin) = (
                self.to_index[a][2] * self.grid.spacing(),
                margin(self.half_widths[a]),
            );
            let ends =
                [-margin, (self.size[a] - 1) as f64 + margin].map(|end| (end - start) / step);
            (low, high) = (
                ends[0].min(ends[1]).max(low),
                ends[0].max(ends[1]).min(high),
            );
        }
        bottom.saturating_add(libm::ceil(low) as i32)
            ..=bottom.saturating_add(libm::floor(high) as i32)
    }

    /// For each cell its [`Powers`], and the whole weight of its tent.
    #[inline(always)]
    fn sum_windows<S: Simd, const N: usize>(
        &self,
        simd: S,
        cells: &[[i32; 3]; LANES],
    ) -> ([Lanes; N], Lanes) {
        let mut centres = [[0.0; LANES]; 3];
        for (lane, &cell) in cells.iter().enumerate() {
            [centres[0][lane], centres[1][lane], centres[2][lane]] = self.centre(cell);
        }
        let along = self.windows(0, centres[0]);
        let across = self.windows(1, centres[1]);
        let through = self.windows(2, centres[2]);
        let reader = Reader::new(self.voxels, [&along, &across, &through]);
        let mut sums = [[0.0; LANES]; N];
        for k in 0..through.len {
            for j in 0..across.len {
                let row = self.sum_row::<S, N>(simd, &reader, &along, j, k);
                let weights = times(through.weights(k), across.weights(j));
                for p in 0..N {
                    sums[p] = plus(sums[p], times(weights, row[p]));
                }
            }
        }
        (
            sums,
            times(times(along.totals, across.totals), through.totals),
        )
    }

    #[inline(always)]
    fn sum_row<S: Simd, const N: usize>(
        &self,
        simd: S,
        reader: &Reader<'_, V>,
        along: &Windows,
        j: usize,
        k: usize,
    ) -> [Lanes; N] {
        let (mut sums, range) = ([[0.0; LANES]; N], reader.range());
        for i in 0..along.len {
            let Some(values) = reader.read([i, j, k]) else {
                continue;
            };
            let mut term = where_within(simd, values, range, along.weights(i));
            let gaps = where_within(simd, values, range, plus(values, [-self.level; LANES]));
            for sum in &mut sums {
                (*sum, term) = (plus(*sum, term), times(term, gaps));
            }
        }
        sums
    }

    #[inline(always)]
    fn windows(&self, axis: usize, centres: Lanes) -> Windows {
        let mut windows = Windows {
            len: self.window_lens[axis],
            slope: self.slopes[axis],
            centres,
            starts: [0.0; LANES],
            totals: [0.0; LANES],
        };
        let latest = (self.size[axis] - windows.len) as f64;
        for (lane, centre) in centres.into_iter().enumerate() {
            let tent = self.tent(axis, centre);
            let start = if tent.start < latest {
                tent.start
            } else {
                latest
            };
            windows.starts[lane] = if start > 0.0 { start } else { 0.0 };
            windows.totals[lane] = tent.total;
        }
        windows
    }
}

struct Batch<'a, V, const N: usize>(&'a Resampler<'a, V>, &'a [[i32; 3]; LANES]);

impl<V: Intensities, const N: usize> WithSimd for Batch<'_, V, N> {
    type Output = ([Lanes; N], Lanes);

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        self.0.sum_windows(simd, self.1)
    }
}

/// The lanes' windows along one axis. They are shifted to lie within the box.
struct Windows {
    len: usize,
    slope: f64,
    centres: Lanes,
    starts: Lanes,
    totals: Lanes,
}

impl Windows {
    #[inline(always)]
    fn weights(&self, step: usize) -> Lanes {
        let mut weights = plus(self.starts, [step as i64 as f64; LANES]);
        for (weight, centre) in weights.iter_mut().zip(self.centres) {
            let height = 1.0 - self.slope * (*weight - centre).abs();
            *weight = if height > 0.0 { height } else { 0.0 };
        }
        weights
    }
}

/// Reads the same place of every lane's window.
#[allow(clippy::large_enum_variant)] // A box would need the heap.
enum Reader<'a, V> {
    /// With the offsets of the windows' corners in the mask and in the image.
    Scan(&'a Scan<'a>, [[isize; LANES]; 2]),
    Other(&'a V, [[usize; 3]; LANES]),
}

impl<'a, V: Intensities> Reader<'a, V> {
    #[inline(always)]
    fn new(voxels: &'a V, [along, across, through]: [&Windows; 3]) -> Self {
        let mut corners = [[0; 3]; LANES];
        for (lane, corner) in corners.iter_mut().enumerate() {
            let start = |windows: &Windows| whole(windows.starts[lane]);
            *corner = [start(along), start(across), start(through)];
        }
        let Some(scan) = voxels.as_scan() else {
            return Self::Other(voxels, corners);
        };
        let mut offsets = [[0; LANES]; 2];
        for (lane, corner) in corners.into_iter().enumerate() {
            offsets[0][lane] = scan.mask.offset(corner) - scan.mask.first;
            offsets[1][lane] = scan.image.offset(corner) - scan.image.first;
        }
        Self::Scan(scan, offsets)
    }

    /// The intensities that count.
    #[inline(always)]
    fn range(&self) -> [f64; 2] {
        match self {
            Self::Scan(scan, _) => scan.cleaning.range(),
            Self::Other(..) => [f64::MIN, f64::MAX],
        }
    }

    /// The intensities, which are NaN outside the mask, or perhaps `None` if all are.
    #[inline(always)]
    fn read(&self, [i, j, k]: [usize; 3]) -> Option<Lanes> {
        match self {
            Self::Scan(scan, [in_mask, in_image]) => {
                let (first, image) = (scan.mask.offset([i, j, k]), &scan.image);
                let blanks = match (scan.mask.voxels, scan.label) {
                    (Voxels::U8(data), None) => {
                        blanks(in_mask, |at| data[(first + at) as usize] != 0)
                    }
                    _ => blanks(in_mask, |at| scan.selects(first + at)),
                }?;
                let stored = gather(image.voxels, image.offset([i, j, k]), in_image);
                let values = plus(
                    times(stored, [image.slope; LANES]),
                    [image.intercept; LANES],
                );
                Some(plus(values, blanks))
            }
            Self::Other(voxels, corners) => {
                let mut values = [0.0; LANES];
                for (value, [x, y, z]) in values.iter_mut().zip(corners) {
                    *value = voxels.value([x + i, y + j, z + k]).unwrap_or(f64::NAN);
                }
                Some(values)
            }
        }
    }
}

/// 0 where the mask selects a lane's voxel and else NaN, if it selects any.
#[inline(always)]
fn blanks(offsets: &[isize; LANES], selects: impl Fn(isize) -> bool) -> Option<Lanes> {
    // From a table, since eight choices in a row do not vectorise.
    const HALVES: [[f64; 4]; 16] = {
        let (mut halves, mut at) = ([[0.0; 4]; 16], 0);
        while at < 64 {
            halves[at / 4][at % 4] = [f64::NAN, 0.0][(at / 4) >> (at % 4) & 1];
            at += 1;
        }
        halves
    };
    let mut bits = 0;
    for (lane, &offset) in offsets.iter().enumerate() {
        bits |= usize::from(selects(offset)) << lane;
    }
    (bits != 0).then(|| bytemuck::cast([HALVES[bits & 15], HALVES[bits >> 4 & 15]]))
}

/// `kept` in the lanes whose value is in the range, and 0 in the others.
#[inline(always)]
fn where_within<S: Simd>(simd: S, values: Lanes, [low, high]: [f64; 2], mut kept: Lanes) -> Lanes {
    let (low, high, zero) = (
        simd.splat_f64s(low),
        simd.splat_f64s(high),
        simd.splat_f64s(0.0),
    );
    for (kept, &value) in S::as_mut_simd_f64s(&mut kept)
        .0
        .iter_mut()
        .zip(S::as_simd_f64s(&values).0)
    {
        *kept = simd.select_f64s(simd.less_than_or_equal_f64s(low, value), *kept, zero);
        *kept = simd.select_f64s(simd.less_than_or_equal_f64s(value, high), *kept, zero);
    }
    kept
}

#[inline(always)]
fn gather(voxels: Voxels<'_>, first: isize, offsets: &[isize; LANES]) -> Lanes {
    #[inline(always)]
    fn typed<T: Copy + Into<f64>>(data: &[T], first: isize, offsets: &[isize; LANES]) -> Lanes {
        let (mut stored, mut values) = ([data[0]; LANES], [0.0; LANES]);
        for (stored, offset) in stored.iter_mut().zip(offsets) {
            *stored = data[(first + offset) as usize];
        }
        (0..LANES).for_each(|lane| values[lane] = stored[lane].into());
        values
    }
    match voxels {
        Voxels::U8(data) => typed(data, first, offsets),
        Voxels::I16(data) => typed(data, first, offsets),
        Voxels::U16(data) => typed(data, first, offsets),
        Voxels::I32(data) => typed(data, first, offsets),
        Voxels::F32(data) => typed(data, first, offsets),
        Voxels::F64(data) => typed(data, first, offsets),
    }
}

/// A whole number from 0 to 2^52, without the checks of a cast, which do not vectorise.
#[inline(always)]
fn whole(x: f64) -> usize {
    const TWO_52: f64 = (1u64 << 52) as f64;
    ((x + TWO_52).to_bits() - TWO_52.to_bits()) as usize
}

#[inline(always)]
fn plus(mut a: Lanes, b: Lanes) -> Lanes {
    (0..LANES).for_each(|lane| a[lane] += b[lane]);
    a
}

#[inline(always)]
fn times(mut a: Lanes, b: Lanes) -> Lanes {
    (0..LANES).for_each(|lane| a[lane] *= b[lane]);
    a
}
