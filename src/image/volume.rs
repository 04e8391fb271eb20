//! Borrowed images, read where they lie.

use super::cleaning::{ANY_INTENSITY, Cleaning};
use crate::error::{Cause, Result, require};
use crate::geometry::{Point, cross, determinant, length};
use core::ops::Range;

const MOST_VOXELS: u64 = 1 << 34;

/// Voxel values in their stored type. Any slice of these types converts with `into()`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Voxels<'a> {
    U8(&'a [u8]),
    I16(&'a [i16]),
    U16(&'a [u16]),
    I32(&'a [i32]),
    F32(&'a [f32]),
    F64(&'a [f64]),
}

macro_rules! voxels_from {
    ($($variant:ident $type:ty),*) => {$(
        impl<'a> From<&'a [$type]> for Voxels<'a> {
            fn from(data: &'a [$type]) -> Self {
                Self::$variant(data)
            }
        }
    )*};
}
voxels_from!(U8 u8, I16 i16, U16 u16, I32 i32, F32 f32, F64 f64);

/// Evaluates `$body` with `$data` bound to the typed slice.
macro_rules! typed {
    ($voxels:expr, $data:ident => $body:expr) => {
        match $voxels {
            Voxels::U8($data) => $body,
            Voxels::I16($data) => $body,
            Voxels::U16($data) => $body,
            Voxels::I32($data) => $body,
            Voxels::F32($data) => $body,
            Voxels::F64($data) => $body,
        }
    };
}

impl Voxels<'_> {
    #[inline(always)]
    #[allow(clippy::useless_conversion)]
    pub(super) fn get(self, index: isize) -> f64 {
        typed!(self, data => f64::from(data[index as usize]))
    }

    /// Whether a run of voxels is all zero bits: most of a mask is, and this is fast.
    pub(super) fn is_blank(self, start: usize, len: usize) -> bool {
        let bytes: &[u8] = typed!(self, data => bytemuck::cast_slice(&data[start..start + len]));
        bytes.iter().fold(0, |seen, byte| seen | byte) == 0
    }
}

/// A 3-D array of voxels. A 2-D image has a third size of 1.
#[derive(Clone, Copy, Debug)]
pub struct Volume<'a> {
    pub(super) voxels: Voxels<'a>,
    pub(super) shape: [usize; 3],
    pub(super) strides: [isize; 3],
    pub(super) first: isize,
    pub(super) slope: f64,
    pub(super) intercept: f64,
}

impl<'a> Volume<'a> {
    /// A volume without gaps whose first index runs fastest, as in NIfTI, R and MATLAB.
    pub fn new(voxels: impl Into<Voxels<'a>>, shape: [usize; 3]) -> Result<Self> {
        let voxels = voxels.into();
        let count = shape
            .iter()
            .fold(1usize, |count, &size| count.saturating_mul(size));
        require(
            count == typed!(voxels, data => data.len()),
            Cause::Argument("the number of voxels does not match the shape"),
        )?;
        let strides = [1, shape[0], shape[0].saturating_mul(shape[1])];
        Self::strided(voxels, shape, strides.map(|stride| stride as isize), 0)
    }

    /// A volume whose voxel `(i, j, k)` is element `first + i strides[0] + j strides[1] +
    /// k strides[2]`. Strides count elements and may be negative.
    pub fn strided(
        voxels: impl Into<Voxels<'a>>,
        shape: [usize; 3],
        strides: [isize; 3],
        first: usize,
    ) -> Result<Self> {
        let voxels = voxels.into();
        let count = shape
            .iter()
            .fold(1u64, |count, &size| count.saturating_mul(size as u64));
        require(count > 0, Cause::Argument("a volume has a size of 0"))?;
        require(
            count <= MOST_VOXELS,
            Cause::Argument("a volume has more than 2^34 voxels"),
        )?;
        let reach = |side: fn(i128, i128) -> i128| {
            first as i128
                + (0..3)
                    .map(|a| side(strides[a] as i128 * (shape[a] as i128 - 1), 0))
                    .sum::<i128>()
        };
        let within =
            reach(i128::min) >= 0 && reach(i128::max) < typed!(voxels, data => data.len()) as i128;
        require(
            within,
            Cause::Argument("the shape and strides reach outside the voxel buffer"),
        )?;
        let strides = core::array::from_fn(|a| if shape[a] == 1 { 0 } else { strides[a] });
        Ok(Self {
            voxels,
            shape,
            strides,
            first: first as isize,
            slope: 1.0,
            intercept: 0.0,
        })
    }

    /// Intensities are `slope * stored + intercept`.
    pub fn rescaled(self, slope: f64, intercept: f64) -> Result<Self> {
        let usable = slope.is_finite() && slope != 0.0 && intercept.is_finite();
        require(
            usable,
            Cause::Argument("the slope must be finite and not 0, and the intercept finite"),
        )?;
        Ok(Self {
            slope,
            intercept,
            ..self
        })
    }

    /// The number of voxels along each axis.
    pub fn shape(&self) -> [usize; 3] {
        self.shape
    }

    #[inline(always)]
    pub(crate) fn offset(&self, index: [usize; 3]) -> isize {
        self.first
            + (0..3)
                .map(|a| index[a] as isize * self.strides[a])
                .sum::<isize>()
    }
}

/// An image, a mask on the same grid, and their place in the world.
///
/// The ROI is where the mask's stored value is neither 0 nor NaN. Voxels in it whose intensity is
/// NaN or infinite are left out and counted.
#[derive(Clone, Copy, Debug)]
pub struct Scan<'a> {
    pub(crate) image: Volume<'a>,
    pub(crate) mask: Volume<'a>,
    pub(super) label: Option<f64>,
    pub(crate) cleaning: Cleaning,
    /// The world vector of one step along each index.
    pub(super) steps: [Point; 3],
    pub(super) corner: Point,
}

impl<'a> Scan<'a> {
    /// Row `r` of `voxel_to_world` times `(i, j, k, 1)` is world coordinate `r` of that voxel's
    /// centre, in LPS millimetres, with indices from 0. A 2-D image may leave the third column 0.
    pub fn new(image: Volume<'a>, mask: Volume<'a>, voxel_to_world: [[f64; 4]; 3]) -> Result<Self> {
        require(
            image.shape == mask.shape,
            Cause::Data("the image and the mask differ in shape"),
        )?;
        let column = |c: usize| voxel_to_world.map(|row| row[c]);
        let mut steps = [column(0), column(1), column(2)];
        if image.shape[2] == 1 && steps[2] == [0.0; 3] {
            let normal = cross(steps[0], steps[1]);
            steps[2] = normal.map(|x| x / libm::sqrt(length(normal)));
        }
        let usable = voxel_to_world.as_flattened().iter().all(|x| x.abs() < 1e30)
            && steps.iter().all(|&step| length(step) > 1e-30)
            && determinant(steps).abs() > 1e-3 * steps.map(length).iter().product::<f64>();
        require(
            usable,
            Cause::Data("the voxel-to-world matrix is singular or not finite"),
        )?;
        Ok(Self {
            image,
            mask,
            label: None,
            cleaning: Cleaning::default(),
            steps,
            corner: column(3),
        })
    }

    /// The ROI is only where the mask's stored value equals `label`.
    pub fn with_label(self, label: f64) -> Self {
        Self {
            label: Some(label),
            ..self
        }
    }

    /// With these settings for voxels. Those that are given override a model's own.
    #[must_use]
    pub fn with_cleaning(self, cleaning: Cleaning) -> Self {
        Self { cleaning, ..self }
    }

    /// The number of voxels along each axis.
    pub fn shape(&self) -> [usize; 3] {
        self.image.shape
    }

    #[inline(always)]
    pub(crate) fn selects(&self, mask_offset: isize) -> bool {
        self.is_label(self.mask.voxels.get(mask_offset))
    }

    #[inline(always)]
    fn is_label(&self, stored: f64) -> bool {
        self.label
            .map_or(stored.abs() > 0.0, |label| stored == label)
    }

    /// Reads the voxels from `start` on along an axis, and returns the part of `out` that holds all
    /// that the mask selects. There, the others are NaN, and a missing intensity is infinite.
    #[allow(clippy::useless_conversion)]
    pub(super) fn line(&self, start: [usize; 3], axis: usize, out: &mut [f64]) -> Range<usize> {
        let walk = |volume: &Volume<'_>| {
            let (first, stride) = (volume.offset(start), volume.strides[axis]);
            move |step: usize| (first + step as isize * stride) as usize
        };
        let (in_mask, in_image) = (walk(&self.mask), walk(&self.image));
        let part = match (self.mask.voxels, self.label) {
            (Voxels::U8(data), None) => mark(out, |step| data[in_mask(step)] != 0),
            (voxels, _) => {
                typed!(voxels, data => mark(out, |step| self.is_label(f64::from(data[in_mask(step)]))))
            }
        };
        let Volume {
            slope, intercept, ..
        } = self.image;
        let [low, high] = self.cleaning.range();
        typed!(self.image.voxels, data => {
            for (step, slot) in part.clone().zip(&mut out[part.clone()]) {
                let value = f64::from(data[in_image(step)]) * slope + intercept;
                *slot += if (value >= low) & (value <= high) { value } else { f64::INFINITY };
            }
        });
        part
    }

    #[inline(always)]
    pub(crate) fn intensity(&self, image_offset: isize) -> f64 {
        let value = self.image.voxels.get(image_offset) * self.image.slope + self.image.intercept;
        match self.cleaning.intensity_range {
            Some([low, high]) if value < low || value > high => f64::NAN,
            _ => value,
        }
    }

    /// As [`Self::intensity`] for the first `width` places of each row. `strides` are the steps in
    /// the image along a row and between rows.
    #[inline(always)]
    #[allow(clippy::useless_conversion)]
    pub(crate) fn intensities<const N: usize>(
        &self,
        first: isize,
        strides: [isize; 2],
        width: usize,
        rows: &mut [[f64; N]],
    ) {
        let Volume {
            slope, intercept, ..
        } = self.image;
        typed!(self.image.voxels, data => {
            each_in_rows(data, first, strides, width, rows, |slot, stored| *slot = f64::from(stored) * slope + intercept);
        });
        let [low, high] = self.cleaning.range();
        if [low, high] != ANY_INTENSITY {
            let read = rows.iter_mut().flat_map(|row| &mut row[..width]);
            read.filter(|value| **value < low || **value > high)
                .for_each(|value| *value = f64::NAN);
        }
    }

    /// Writes NaN where [`Self::selects`] is false, in rows of the mask as for [`Self::intensities`].
    #[inline(always)]
    #[allow(clippy::useless_conversion)]
    pub(crate) fn blank_unselected<const N: usize>(
        &self,
        first: isize,
        strides: [isize; 2],
        width: usize,
        rows: &mut [[f64; N]],
    ) {
        typed!(self.mask.voxels, data => {
            each_in_rows(data, first, strides, width, rows, |slot, stored| {
                *slot = if self.is_label(f64::from(stored)) { *slot } else { f64::NAN };
            });
        });
    }
}

/// Pairs places in rows with voxels. Whole rows of neighbours are read as vectors.
#[inline(always)]
fn each_in_rows<T: Copy, const N: usize>(
    data: &[T],
    first: isize,
    [along, between]: [isize; 2],
    width: usize,
    rows: &mut [[f64; N]],
    visit: impl Fn(&mut f64, T),
) {
    let rows = rows
        .iter_mut()
        .enumerate()
        .map(|(row, slots)| (first + row as isize * between, slots));
    if width == N && along == 1 {
        for (start, slots) in rows {
            let (run, mut row) = (&data[start as usize..][..N], *slots);
            (0..N).for_each(|place| visit(&mut row[place], run[place]));
            *slots = row;
        }
    } else if width == N && along == -1 {
        for (start, slots) in rows {
            let (run, mut row) = (&data[start as usize + 1 - N..][..N], *slots);
            (0..N).for_each(|place| visit(&mut row[place], run[N - 1 - place]));
            *slots = row;
        }
    } else {
        for (start, slots) in rows {
            for (place, slot) in slots[..width].iter_mut().enumerate() {
                visit(slot, data[(start + place as isize * along) as usize]);
            }
        }
    }
}

/// Finds the first and the last place that is selected, and between them writes 0 if one is, else NaN.
#[inline(always)]
fn mark(out: &mut [f64], selects: impl Fn(usize) -> bool) -> Range<usize> {
    let mut steps = 0..out.len();
    let Some(first) = steps.find(|&step| selects(step)) else {
        return 0..0;
    };
    let part = first..steps.rfind(|&step| selects(step)).unwrap_or(first) + 1;
    for (step, slot) in part.clone().zip(&mut out[part.clone()]) {
        *slot = [f64::NAN, 0.0][usize::from(selects(step))];
    }
    part
}
