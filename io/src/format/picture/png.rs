//! PNG.

use super::{Picture, pixel_buffer};
use crate::compression::{self, Compression};
use crate::error::{Fault, Result, bail, fault};
use crate::format::Role;
use crate::limits::HEADER_BYTES;
use crate::sample::{Sample, swap_byte_order};
use crate::volume::Volume;
use png::{ColorType, Decoder, DecodingError, Limits};
use std::io::{Read, Seek};
use std::path::Path;

const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";

pub fn recognises(start: &[u8]) -> bool {
    start.starts_with(SIGNATURE)
}

impl From<DecodingError> for Fault {
    fn from(error: DecodingError) -> Self {
        match error {
            DecodingError::IoError(error) => error.into(),
            DecodingError::LimitsExceeded => {
                fault!(
                    "its header or its rows are past the limit of {} MiB",
                    HEADER_BYTES >> 20
                )
            }
            _ => fault!("the PNG is damaged ({error})"),
        }
    }
}

pub fn open(path: &Path, role: Role) -> Result<Volume> {
    let (mut file, length) = compression::open(path)?;
    let pixel_size = stated_scale(&mut file);
    file.rewind()?;
    let mut decoder = Decoder::new_with_limits(
        file,
        Limits {
            bytes: HEADER_BYTES as usize,
        },
    );
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let mut reader = decoder.read_info()?;
    let info = reader.info();
    if let Some(animation) = info.animation_control {
        bail!(
            "it is an animation of {} frames, where one picture is needed",
            animation.num_frames
        );
    }
    let (colour, bits) = (info.color_type, info.bit_depth as usize);
    let sample = if bits == 16 { Sample::U16 } else { Sample::U8 };
    let sizes = [info.width, info.height, colour.samples() as u32];
    let palette = info
        .palette
        .as_deref()
        .unwrap_or_default()
        .as_chunks()
        .0
        .to_vec();
    let needed = reader.output_buffer_size().unwrap_or(usize::MAX);
    let mut bytes = pixel_buffer(sizes, sample, needed, Compression::Deflate.capacity(length))?;
    reader.next_frame(&mut bytes)?;
    reader.finish()?;
    swap_byte_order(&mut bytes, sample.bytes());
    let picture = Picture {
        width: sizes[0] as usize,
        height: sizes[1] as usize,
        sample,
        bits,
        channels: colour.samples(),
        alpha: matches!(colour, ColorType::GrayscaleAlpha | ColorType::Rgba),
        planar: false,
        palette: (colour == ColorType::Indexed).then_some(palette),
        pixel_size,
        scaling: None,
        bytes,
        warnings: Vec::new(),
    };
    picture.into_volume(role)
}

/// The pixel size in the sCAL chunk, which the png crate skips. PNG means metres there, but ITK,
/// the chunk's main writer, stores millimetres.
fn stated_scale(file: &mut (impl Read + Seek)) -> Option<[f64; 2]> {
    file.seek_relative(SIGNATURE.len() as i64).ok()?;
    loop {
        let mut head = [[0; 4]; 2];
        file.read_exact(head.as_flattened_mut()).ok()?;
        let length = u32::from_be_bytes(head[0]);
        match &head[1] {
            b"sCAL" => {
                let mut text = String::new();
                file.take(length.min(256).into())
                    .read_to_string(&mut text)
                    .ok()?;
                let (x, y) = text.strip_prefix('\u{1}')?.split_once('\0')?;
                return Some([x.parse().ok()?, y.parse().ok()?]);
            }
            b"IDAT" | [0, ..] => return None,
            _ => file.seek_relative(i64::from(length) + 4).ok()?,
        }
    }
}
