//! Pictures: one plane of grey values, with a pixel size at most and no place in the world.

pub mod png;
pub mod tiff;
mod tiff_notes;
mod tiff_plain;

use super::Role;
use crate::error::{Fault, Result, bail};
use crate::grid::{Affine, Grid};
use crate::limits;
use crate::sample::{Sample, zeroed};
use crate::volume::{Data, Volume};

/// Decoded pixels, little-endian.
struct Picture {
    width: usize,
    height: usize,
    /// `U8` where there are fewer than 8 bits.
    sample: Sample,
    bits: usize,
    /// Alpha included, which comes last.
    channels: usize,
    alpha: bool,
    /// Whether each channel is stored whole, rather than each pixel.
    planar: bool,
    palette: Option<Vec<[u8; 3]>>,
    pixel_size: Option<[f64; 2]>,
    /// Slope and intercept.
    scaling: Option<[f64; 2]>,
    bytes: Vec<u8>,
    warnings: Vec<String>,
}

/// A zeroed buffer for the pixels, if they are within the limits and a file can hold them.
fn pixel_buffer(sizes: [u32; 3], sample: Sample, length: usize, capacity: u64) -> Result<Vec<u8>> {
    limits::checked_sizes(&sizes.map(i64::from), sample.bytes())?;
    if length as u64 > capacity {
        let [width, height, _] = sizes;
        bail!("the file ends early, before the {width} x {height} pixels that the header promises");
    }
    zeroed(length)
}

impl Picture {
    fn into_volume(mut self, role: Role) -> Result<Volume> {
        if self.bits < 8 {
            self.unpack()?;
        }
        if self.channels > 1 {
            self.merge_channels(role)?;
        }
        if let Some(palette) = self.palette.take() {
            self.resolve_palette(&palette, role)?;
        }
        let [x, y] = self.pixel_size.unwrap_or([1.0; 2]);
        let grid = Grid::new([self.width, self.height, 1], Affine::diagonal([x, y, 1.0]))?;
        let mut volume = Volume {
            placed: false,
            warnings: self.warnings,
            ..Volume::new(grid, self.sample, Data::Decoded(self.bytes))
        };
        if let Some([slope, intercept]) = self.scaling {
            volume.set_scaling(slope, intercept);
        }
        Ok(volume)
    }

    /// Gives each sample of 1, 2 or 4 bits a byte. Packed rows start on a byte, high bits first.
    fn unpack(&mut self) -> Result<()> {
        let row_samples = self.width * if self.planar { 1 } else { self.channels };
        let mut unpacked = zeroed(self.width * self.height * self.channels)?;
        let packed_rows = self
            .bytes
            .chunks_exact((row_samples * self.bits).div_ceil(8));
        for (row, packed) in unpacked.chunks_exact_mut(row_samples).zip(packed_rows) {
            for (index, sample) in row.iter_mut().enumerate() {
                let bit = index * self.bits;
                *sample = packed[bit / 8] << (bit % 8) >> (8 - self.bits);
            }
        }
        self.bytes = unpacked;
        Ok(())
    }

    /// Keeps the first channel, in place, provided that the other colours equal it.
    fn merge_channels(&mut self, role: Role) -> Result<()> {
        let (size, count) = (self.sample.bytes(), self.width * self.height);
        let (pixel_step, channel_step) = if self.planar {
            (1, count)
        } else {
            (self.channels, 1)
        };
        let colours = self.channels - usize::from(self.alpha);
        let mut hidden = 0;
        for pixel in 0..count {
            let start = |channel| (pixel * pixel_step + channel * channel_step) * size;
            let sample = |channel| &self.bytes[start(channel)..][..size];
            let transparent = self.alpha && sample(colours).iter().all(|&byte| byte == 0);
            hidden += usize::from(transparent);
            if transparent && role == Role::Mask {
                self.bytes[pixel * size..][..size].fill(0);
            } else if (1..colours).all(|channel| sample(channel) == sample(0)) {
                self.bytes
                    .copy_within(start(0)..start(0) + size, pixel * size);
            } else {
                return Err(self.in_colour(pixel, role));
            }
        }
        if hidden > 0 && role == Role::Image {
            self.warnings.push(format!(
                "{hidden} of its pixels are transparent, and are read like the others; \
                 check that the region holds none of them"
            ));
        }
        self.bytes.truncate(count * size);
        Ok(())
    }

    /// A mask keeps its indices, which are its labels. An image takes their grey levels.
    fn resolve_palette(&mut self, palette: &[[u8; 3]], role: Role) -> Result<()> {
        if role == Role::Mask {
            let black = |index: &u8| palette.get(usize::from(*index)) == Some(&[0; 3]);
            if !black(&0) && self.bytes.iter().any(black) {
                let warning = "its palette's index 0 is the background, though another index is \
                    the black one; if black is the background, save the mask as a grey picture";
                self.warnings.push(warning.into());
            }
            return Ok(());
        }
        for pixel in 0..self.bytes.len() {
            self.bytes[pixel] = match palette.get(usize::from(self.bytes[pixel])) {
                Some(&[red, green, blue]) if red == green && green == blue => red,
                Some(_) => return Err(self.in_colour(pixel, role)),
                None => bail!("the file is damaged (a pixel is not in its palette)"),
            };
        }
        Ok(())
    }

    fn in_colour(&self, pixel: usize, role: Role) -> Fault {
        let (column, row) = (pixel % self.width, pixel / self.width);
        let remedy = match role {
            Role::Image => "save the channel or stain that you want as a grey picture",
            Role::Mask => "save it as a grey or palette picture, with 0 as the background",
        };
        Fault(format!(
            "it is a colour picture (its channels differ at column {column}, row {row}); {remedy}"
        ))
    }
}
