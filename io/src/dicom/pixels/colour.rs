//! Ultrasound is grey, but is often stored in colour for the sake of its annotations.

use crate::dicom::file::Dataset;
use crate::error::{Result, bail, quoted};
use dicom_dictionary_std::tags;

/// Stands for a pixel that is not grey.
pub const COLOURED: i32 = i32::MIN;

#[derive(Clone, PartialEq)]
pub enum Colour {
    Grey,
    Rgb,
    LumaAndChroma,
    /// The first index that is mapped, and the grey of each.
    Palette(i32, Vec<i32>),
}

/// Compression and conversion leave greys a little tinted: up to 8 of 256 levels are allowed.
fn grey([red, green, blue]: [i32; 3], bits: u32) -> i32 {
    let spread = red.max(green).max(blue) - red.min(green).min(blue);
    match spread <= (1 << bits) / 32 {
        true => (299 * red + 587 * green + 114 * blue + 500) / 1000,
        false => COLOURED,
    }
}

impl Colour {
    pub fn of(data: &Dataset, channels: usize) -> Result<Self> {
        Ok(
            match (data.code(tags::PHOTOMETRIC_INTERPRETATION), channels) {
                ("" | "MONOCHROME1" | "MONOCHROME2", 1) => Self::Grey,
                // The JPEG 2000 decoder undoes its own transforms.
                ("RGB" | "YBR_RCT" | "YBR_ICT", 3) => Self::Rgb,
                ("YBR_FULL" | "YBR_FULL_422", 3) => Self::LumaAndChroma,
                ("PALETTE COLOR", 1) => Self::palette(data)?,
                (other, _) => bail!(
                    "its pixels are {} with {channels} samples each, which is not read",
                    quoted(other)
                ),
            },
        )
    }

    fn palette(data: &Dataset) -> Result<Self> {
        let descriptor = data.numbers(tags::RED_PALETTE_COLOR_LOOKUP_TABLE_DESCRIPTOR)?;
        let [count, first, _bits] = descriptor
            .unwrap_or_default()
            .map(|it| usize::from(it as u16));
        let count = if count == 0 { 1 << 16 } else { count };
        let tables = [
            tags::RED_PALETTE_COLOR_LOOKUP_TABLE_DATA,
            tags::GREEN_PALETTE_COLOR_LOOKUP_TABLE_DATA,
            tags::BLUE_PALETTE_COLOR_LOOKUP_TABLE_DATA,
        ];
        let tables = tables.map(|tag| data.bytes(tag));
        let size = tables[0].len() / count;
        if !(1..=2).contains(&size) || tables.iter().any(|table| table.len() < size * count) {
            bail!("its palette is segmented or incomplete, which is not read");
        }
        // Levels become 8 bits, which are the high ones of a word unless all of those are zero.
        let has_high_bytes = size == 2 && tables[0].chunks_exact(2).any(|word| word[1] != 0);
        let level = |table: &[u8], i: usize| table[size * i + usize::from(has_high_bytes)].into();
        let greys = (0..count).map(|i| grey(tables.map(|table| level(table, i)), 8));
        Ok(Self::Palette(first as i32, greys.collect()))
    }

    /// Leaves one value for each pixel. Samples have at most 16 bits.
    pub fn to_grey(&self, samples: &mut Vec<i32>, bits: u32) {
        match self {
            Self::Grey => {}
            Self::Palette(first, greys) => {
                for sample in samples {
                    *sample = greys[(*sample - first).clamp(0, greys.len() as i32 - 1) as usize];
                }
            }
            Self::Rgb | Self::LumaAndChroma => {
                let count = samples.len() / 3;
                let is_neutral = |chroma: i32| (chroma - (1 << bits) / 2).abs() <= (1 << bits) / 64;
                for pixel in 0..count {
                    let [a, b, c] = [0, 1, 2].map(|channel| samples[3 * pixel + channel] & 0xffff);
                    samples[pixel] = match self {
                        Self::Rgb => grey([a, b, c], bits),
                        _ if is_neutral(b) && is_neutral(c) => a,
                        _ => COLOURED,
                    };
                }
                samples.truncate(count);
            }
        }
    }
}
