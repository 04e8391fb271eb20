//! From a file's pixel data to the stored values of one frame.

mod bits;
mod colour;
mod fragments;
mod jpeg;
mod jpeg_2000;
mod jpeg_ls;
mod layout;
mod rle;
mod syntax;

pub use colour::{COLOURED, Colour};
pub use layout::{Layout, Number, Shape};

use super::file::Source;
use crate::error::Result;
use crate::sample::swap_byte_order;
use flate2::bufread::DeflateDecoder;
use fragments::Fragments;
use std::io::Read;
use std::path::Path;
use syntax::Codec;

/// Memory that serves one frame after another.
#[derive(Default)]
pub struct Buffers {
    bytes: Vec<u8>,
    samples: Vec<i32>,
}

/// The frames of one file, to be asked for in their order.
pub struct Frames<'a> {
    layout: &'a Layout,
    source: Source,
    fragments: Option<Fragments>,
}

impl<'a> Frames<'a> {
    pub fn open(path: &Path, layout: &'a Layout) -> Result<Self> {
        let mut source = Source::open(path)?;
        if let Some(start) = layout.deflated_from {
            source.go_to(start)?;
            source = source.inflated();
        }
        source.go_to(layout.span.start)?;
        let fragments = match layout.span.length {
            Some(_) => None,
            None => Some(Fragments::read(&mut source, layout.frames)?),
        };
        Ok(Self {
            layout,
            source,
            fragments,
        })
    }

    /// One value for each pixel, row after row.
    pub fn read<'b>(&mut self, frame: usize, buffers: &'b mut Buffers) -> Result<&'b [i32]> {
        let (layout, shape) = (self.layout, self.layout.shape);
        let Buffers { bytes, samples } = buffers;
        bytes.clear();
        samples.try_reserve_exact(shape.samples().saturating_sub(samples.len()))?;
        samples.resize(shape.samples(), 0);
        let first_bit = self.load(frame, bytes)?;
        let (stored, is_signed) = (layout.bits_stored, layout.number == Number::Signed);
        let (low_bits, bits) = match layout.codec {
            Codec::Plain | Codec::Deflate => {
                unpack(layout, bytes, first_bit, samples)?;
                (layout.low_bits, stored)
            }
            Codec::Rle => {
                rle::decode(
                    bytes,
                    shape,
                    layout.bits_allocated.div_ceil(8) as usize,
                    samples,
                )?;
                (layout.low_bits, stored)
            }
            Codec::Jpeg => jpeg::decode(bytes, shape, samples).map(|()| (0, stored))?,
            Codec::JpegLs => (0, jpeg_ls::decode(bytes, shape, samples)?.min(stored)),
            Codec::Jpeg2000 => match jpeg_2000::decode(bytes, shape, samples)? {
                // Lossy coding may overshoot the stored bits, which must not wrap around.
                (_, signed) if signed == is_signed => (0, layout.bits_allocated),
                (precision, _) => (0, precision.min(stored)),
            },
        };
        keep_bits(samples, low_bits, bits, is_signed);
        layout.colour.to_grey(samples, stored);
        Ok(samples)
    }

    /// Reads a frame's bytes, and tells at which of their bits it starts.
    fn load(&mut self, frame: usize, bytes: &mut Vec<u8>) -> Result<usize> {
        let (layout, span) = (self.layout, self.layout.span);
        let Some(fragments) = &self.fragments else {
            let swapped = match span.big_endian {
                true => (layout.bits_allocated / 8).max(1 + u32::from(span.in_words)),
                false => 1,
            };
            let (unit, first) = (u64::from(swapped), frame as u64 * layout.frame_bits());
            let start = first / (8 * unit) * unit;
            let end = (first + layout.frame_bits()).div_ceil(8 * unit) * unit;
            self.source.append(span.start + start, end - start, bytes)?;
            swap_byte_order(bytes, swapped as usize);
            return Ok((first - 8 * start) as usize);
        };
        fragments.append(frame, &mut self.source, bytes)?;
        if layout.codec == Codec::Deflate {
            let mut inflated = crate::sample::zeroed(layout.frame_bits().div_ceil(8) as usize)?;
            DeflateDecoder::new(bytes.as_slice()).read_exact(&mut inflated)?;
            *bytes = inflated;
        }
        Ok(0)
    }
}

fn unpack(layout: &Layout, bytes: &[u8], first_bit: usize, samples: &mut [i32]) -> Result<()> {
    fn widen<const N: usize>(bytes: &[u8], samples: &mut [i32], read: impl Fn([u8; N]) -> i32) {
        for (sample, &stored) in samples.iter_mut().zip(bytes.as_chunks().0) {
            *sample = read(stored);
        }
    }
    if 8 * (bytes.len() as u64) < first_bit as u64 + layout.frame_bits() {
        return Err(bits::damaged());
    }
    let whole = &bytes[first_bit / 8..];
    match layout.bits_allocated {
        1 => {
            for (bit, sample) in (first_bit..).zip(&mut *samples) {
                *sample = i32::from(bytes[bit / 8] >> (bit % 8) & 1);
            }
        }
        8 => widen(whole, samples, |[byte]| byte.into()),
        16 => widen(whole, samples, |word| u16::from_le_bytes(word).into()),
        _ => widen(whole, samples, i32::from_le_bytes),
    }
    if layout.is_subsampled || layout.is_planar {
        let mut stored = Vec::new();
        stored.try_reserve_exact(samples.len() + 1)?;
        stored.extend(samples.iter().copied().chain([0]));
        let count = samples.len() / 3;
        for (pixel, channels) in samples.as_chunks_mut().0.iter_mut().enumerate() {
            let places = match layout.is_subsampled {
                true => [pixel % 2, 2, 3].map(|place| pixel / 2 * 4 + place),
                false => [0, 1, 2].map(|channel| channel * count + pixel),
            };
            *channels = places.map(|place| stored[place]);
        }
    }
    Ok(())
}

/// Drops what is above and below the stored bits, and extends the sign.
fn keep_bits(samples: &mut [i32], low_bits: u32, bits: u32, is_signed: bool) {
    let (up, down) = (32 - bits - low_bits, 32 - bits);
    if is_signed {
        samples.iter_mut().for_each(|it| *it = *it << up >> down);
    } else {
        samples
            .iter_mut()
            .for_each(|it| *it = ((*it as u32) << up >> down) as i32);
    }
}
