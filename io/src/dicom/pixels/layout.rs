//! How a file stores its pixels.

use super::colour::Colour;
use super::syntax::{self, Codec};
use crate::dicom::file::{Header, PixelSpan, missing};
use crate::dicom::limits::{FRAME_SAMPLES, FRAMES};
use crate::error::{Result, bail};
use dicom_dictionary_std::tags;

#[derive(Clone, Copy, PartialEq)]
pub struct Shape {
    pub columns: usize,
    pub rows: usize,
    pub channels: usize,
}

impl Shape {
    pub fn samples(self) -> usize {
        self.columns * self.rows * self.channels
    }

    /// Checks the size that compressed data state.
    pub fn require(self, columns: usize, rows: usize, channels: usize) -> Result<()> {
        if self
            != (Self {
                columns,
                rows,
                channels,
            })
        {
            bail!(
                "its compressed pixels are {columns} x {rows} x {channels}, but its header says {} x {} x {}",
                self.columns,
                self.rows,
                self.channels
            );
        }
        Ok(())
    }
}

/// What the 32 bits of a decoded sample mean.
#[derive(Clone, Copy, PartialEq)]
pub enum Number {
    Signed,
    Unsigned,
    Float,
}

pub struct Layout {
    pub shape: Shape,
    pub frames: usize,
    pub number: Number,
    pub bits_allocated: u32,
    pub bits_stored: u32,
    /// Unused bits below the stored ones.
    pub(super) low_bits: u32,
    pub colour: Colour,
    /// Whether each channel is stored whole, rather than each pixel.
    pub(super) is_planar: bool,
    /// Whether two pixels share their chroma.
    pub(super) is_subsampled: bool,
    pub is_lossy: bool,
    pub(super) codec: Codec,
    pub(super) span: PixelSpan,
    pub(super) deflated_from: Option<u64>,
}

impl Layout {
    pub fn of(header: &Header) -> Result<Self> {
        let data = &header.data;
        let uid = data.code(tags::TRANSFER_SYNTAX_UID);
        let is_whole = header.pixels.is_some_and(|span| span.length.is_some());
        let codec = match syntax::is_uncompressed(uid) {
            true if is_whole || header.pixels.is_none() => Codec::Plain,
            _ => Codec::of_fragments(uid)?,
        };
        let Some(span) = header.pixels else {
            bail!("the file ends early, before its pixels");
        };
        if is_whole && codec != Codec::Plain {
            bail!(
                "the file is damaged (its transfer syntax is compressed, and its pixels are not in fragments)"
            );
        }
        let required = |tag| data.count(tag)?.ok_or_else(|| missing(tag));
        let shape = Shape {
            columns: required(tags::COLUMNS)?,
            rows: required(tags::ROWS)?,
            channels: data.count(tags::SAMPLES_PER_PIXEL)?.unwrap_or(1),
        };
        let Shape {
            columns,
            rows,
            channels,
        } = shape;
        let frames = data.count(tags::NUMBER_OF_FRAMES)?.unwrap_or(1).max(1);
        let colour = Colour::of(data, channels)?;
        if !(1..=FRAME_SAMPLES).contains(&columns.saturating_mul(rows).saturating_mul(channels)) {
            bail!(
                "its frames of {columns} x {rows} pixels are empty or past the limit of {FRAME_SAMPLES} samples"
            );
        } else if frames > FRAMES {
            bail!("its header promises {frames} frames, past the limit of {FRAMES}");
        }
        let allocated = required(tags::BITS_ALLOCATED)?;
        let stored = data.count(tags::BITS_STORED)?.unwrap_or(allocated);
        let number = match data.count(tags::PIXEL_REPRESENTATION)? {
            _ if span.is_float => Number::Float,
            Some(1) if colour == Colour::Grey && allocated > 1 => Number::Signed,
            _ => Number::Unsigned,
        };
        let is_known = match number {
            Number::Float => allocated == 32 && stored == 32 && colour == Colour::Grey,
            _ if colour != Colour::Grey => matches!(allocated, 8 | 16),
            _ => matches!(allocated, 1 | 8 | 16 | 32),
        };
        if !is_known || !(1..=allocated).contains(&stored) {
            bail!("its samples have {stored} bits stored in {allocated}, which is not read");
        }
        let high_bit = data.count(tags::HIGH_BIT)?.filter(|&bit| bit < allocated);
        let layout = Self {
            shape,
            frames,
            number,
            bits_allocated: allocated as u32,
            bits_stored: stored as u32,
            low_bits: high_bit.map_or(0, |bit| (bit + 1).saturating_sub(stored)) as u32,
            is_planar: channels > 1 && data.count(tags::PLANAR_CONFIGURATION)? == Some(1),
            is_subsampled: data.code(tags::PHOTOMETRIC_INTERPRETATION) == "YBR_FULL_422",
            colour,
            is_lossy: syntax::is_always_lossy(uid)
                || data.code(tags::LOSSY_IMAGE_COMPRESSION) == "01",
            codec,
            span,
            deflated_from: header.deflated_from,
        };
        let needed = (layout.frame_bits() * frames as u64).div_ceil(8);
        if let Some(length) = span.length.filter(|&length| length < needed) {
            bail!(
                "its pixels end early: it has {length} of the {needed} bytes that its header promises"
            );
        }
        Ok(layout)
    }

    /// The size of an uncompressed frame.
    pub(super) fn frame_bits(&self) -> u64 {
        let samples = match self.is_subsampled {
            true => 4 * (self.shape.samples() / 3).div_ceil(2),
            false => self.shape.samples(),
        };
        samples as u64 * u64::from(self.bits_allocated)
    }
}
