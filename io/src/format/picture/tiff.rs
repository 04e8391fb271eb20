//! TIFF and BigTIFF.

use super::tiff_notes::Notes;
use super::tiff_plain::Plain;
use super::{Picture, pixel_buffer};
use crate::compression::{self, Compression};
use crate::error::{Fault, Result, bail, fault};
use crate::format::{Role, fields};
use crate::limits::{self, HEADER_BYTES};
use crate::sample::{Sample, swap_byte_order};
use crate::volume::Volume;
use std::path::Path;
use tiff::decoder::{ChunkType, Limits, ifd::Value};
use tiff::tags::{SampleFormat, Tag};
use tiff::{ColorType, TiffError};

type Decoder = tiff::decoder::Decoder<Plain>;

const WHITE_IS_ZERO: u16 = 0;
const PALETTE: u16 = 3;
/// SGI's number of slices.
const IMAGE_DEPTH: Tag = Tag::Unknown(32997);
/// MetaMorph's tag, with one entry for each plane.
const STK_PLANES: Tag = Tag::Unknown(33629);

pub fn recognises(start: &[u8]) -> bool {
    matches!(
        start,
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..]
    )
}

impl From<TiffError> for Fault {
    fn from(error: TiffError) -> Self {
        let detail: String = error
            .to_string()
            .replace(char::is_control, "?")
            .chars()
            .take(200)
            .collect();
        match error {
            TiffError::IoError(error) => error.into(),
            TiffError::LimitsExceeded => {
                fault!("its header is damaged, or past the limit on its length")
            }
            TiffError::UnsupportedError(_) => fault!(
                "this kind of TIFF is not read ({detail}); save it grey, with no, LZW or deflate \
                 compression"
            ),
            _ => fault!("the TIFF is damaged ({detail})"),
        }
    }
}

pub fn open(path: &Path, role: Role) -> Result<Volume> {
    // The tiff crate asserts some things that a damaged file can make false.
    let outcome = std::panic::catch_unwind(|| decode(path));
    outcome
        .unwrap_or_else(|_| bail!("the TIFF is damaged"))?
        .into_volume(role)
}

fn decode(path: &Path) -> Result<Picture> {
    let (file, length) = compression::open(path)?;
    let plain = Plain::new(file)?;
    let photometric = plain.photometric;
    let mut bounds = Limits::default();
    bounds.ifd_value_size = HEADER_BYTES as usize;
    bounds.intermediate_buffer_size = usize::MAX;
    let mut decoder = Decoder::new(plain)?.with_limits(bounds);
    let notes = read_notes(&mut decoder);
    require_one_page(&mut decoder, &notes)?;

    let (width, height) = decoder.dimensions()?;
    let colour = decoder.colortype()?;
    let (bits, channels) = (usize::from(colour.bit_depth()), colour.num_samples());
    let extra: Vec<u16> = decoder
        .find_tag_unsigned_vec(Tag::ExtraSamples)?
        .unwrap_or_default();
    let alpha = match colour {
        ColorType::Gray(_) | ColorType::RGB(_) => false,
        ColorType::RGBA(_) => true,
        ColorType::Multiband {
            num_samples: 2..=4, ..
        } => matches!(extra[..], [.., 1 | 2]),
        _ => bail!(
            "it is a colour picture ({colour:?}); save the channel that you want as a grey picture"
        ),
    };
    let layout = decoder.image_buffer_layout()?;
    let sample = sample_of(layout.sample_format, bits)?;
    let stored_channels = decoder
        .find_tag_unsigned::<u16>(Tag::SamplesPerPixel)?
        .unwrap_or(1);
    let (tile_width, tile_height) = decoder.chunk_dimensions();
    let tile_row = [tile_width, stored_channels.into()].map(i64::from);
    limits::checked_sizes(&tile_row, sample.bytes())?;
    if stored_channels > 8
        || (tile_width > width && u64::from(tile_width) * u64::from(tile_height) > 1 << 28)
    {
        bail!("its header gives an impossible tile size or number of channels");
    }
    let capacity = match decoder.find_tag_unsigned(Tag::Compression)?.unwrap_or(1u16) {
        1 => length,
        8 | 32946 => Compression::Deflate.capacity(length),
        // Fax coding spends a bit on an unchanged row; LZW at best 12 bits on 4096 bytes.
        4 => length.saturating_mul(width.into()),
        _ => length.saturating_mul(4096),
    };
    let mut bytes = pixel_buffer(
        [width, height, channels.into()],
        sample,
        layout.complete_len,
        capacity,
    )?;
    let predicted = decoder.find_tag_unsigned(Tag::Predictor)?.unwrap_or(1u16) != 1;
    if predicted && layout.planes == 1 && stored_channels > channels {
        // The tiff crate drops the channel first, and then undoes the predictor wrongly.
        bail!("it has a predictor and a channel of no stated meaning; save it as a grey picture");
    }
    decoder.inner().reverse_bits = decoder.find_tag_unsigned(Tag::FillOrder)? == Some(2u16);
    match decoder.get_chunk_type() {
        ChunkType::Strip => decoder.read_image_bytes(&mut bytes)?,
        ChunkType::Tile => {
            let pixel_bits = bits * usize::from(channels) / layout.planes;
            read_tiles(&mut decoder, pixel_bits, capacity, &mut bytes)?
        }
    }
    decoder.inner().reverse_bits = false;
    if cfg!(target_endian = "big") {
        swap_byte_order(&mut bytes, sample.bytes());
    }

    let mut warnings = Vec::new();
    if photometric == Some(WHITE_IS_ZERO) {
        warnings.push(
            "it is displayed with 0 as white; its stored values are used, not inverted, so \
             check that high values mean the same as in the other pictures"
                .into(),
        );
    }
    if decoder
        .find_tag_unsigned(Tag::Orientation)?
        .is_some_and(|code: u16| code > 1)
    {
        warnings.push(
            "it is displayed turned or mirrored; its stored order is used, so \
             check that image and mask are stored the same way"
                .into(),
        );
    }
    // ImageJ calibrates these types alone, and then a palette is only for display.
    let calibrated = matches!(sample, Sample::U8 | Sample::U16);
    let scaling = calibrated.then(|| notes.scaling(&mut warnings)).flatten();
    let indexed =
        photometric == Some(PALETTE) && sample == Sample::U8 && channels == 1 && scaling.is_none();
    Ok(Picture {
        width: width as usize,
        height: height as usize,
        sample,
        bits,
        channels: channels.into(),
        alpha,
        planar: layout.planes > 1,
        palette: indexed.then(|| palette(&mut decoder)).transpose()?,
        pixel_size: (notes.ome_pixel_size(&mut warnings))
            .or_else(|| pixel_size(&mut decoder, &notes, &mut warnings)),
        scaling,
        bytes,
        warnings,
    })
}

/// Reads tile by tile. Asked for the whole picture, the tiff crate takes the padding below the
/// last tiles for pixels in every plane but the first, and writes past the plane's end.
fn read_tiles(
    decoder: &mut Decoder,
    pixel_bits: usize,
    capacity: u64,
    bytes: &mut [u8],
) -> Result<()> {
    let lengths = |(width, height): (u32, u32)| (width as usize, height as usize);
    let (width, height) = lengths(decoder.dimensions()?);
    let (tile_width, tile_height) = lengths(decoder.chunk_dimensions());
    let row_bytes = |pixels: usize| (pixels * pixel_bits).div_ceil(8);
    let across = width.div_ceil(tile_width);
    if across > 1 && !(tile_width * pixel_bits).is_multiple_of(8) {
        bail!("the TIFF is damaged (its tiles do not start on a byte)");
    }
    let (columns, rows) = (tile_width.min(width) as u32, tile_height as u32);
    let length = row_bytes(columns as usize).saturating_mul(tile_height);
    let mut tile = pixel_buffer([columns, rows, 1], Sample::U8, length, capacity)?;
    let planes = bytes.chunks_exact_mut(row_bytes(width) * height);
    let bands = planes.flat_map(|plane| plane.chunks_mut(row_bytes(width) * tile_height));
    for (band_index, band) in bands.enumerate() {
        for column in 0..across {
            decoder.read_chunk_bytes((band_index * across + column) as u32, &mut tile)?;
            let left = column * tile_width;
            let used = row_bytes(tile_width.min(width - left));
            for (row, part) in band.chunks_mut(row_bytes(width)).zip(tile.chunks(used)) {
                row[row_bytes(left)..][..used].copy_from_slice(part);
            }
        }
    }
    Ok(())
}

fn sample_of(format: SampleFormat, bits: usize) -> Result<Sample> {
    Ok(match (format, bits) {
        (SampleFormat::Uint, 1 | 2 | 4 | 8) => Sample::U8,
        (SampleFormat::Uint, 16) => Sample::U16,
        (SampleFormat::Uint, 32) => Sample::U32,
        (SampleFormat::Uint, 64) => Sample::U64,
        (SampleFormat::Int, 8) => Sample::I8,
        (SampleFormat::Int, 16) => Sample::I16,
        (SampleFormat::Int, 32) => Sample::I32,
        (SampleFormat::Int, 64) => Sample::I64,
        (SampleFormat::IEEEFP, 32) => Sample::F32,
        (SampleFormat::IEEEFP, 64) => Sample::F64,
        _ => bail!(
            "its {bits}-bit samples are not read; save it with 16-bit integers or 32-bit floats"
        ),
    })
}

/// Read as bytes, because the tiff crate refuses a description with a Latin-1 "µm".
fn read_notes(decoder: &mut Decoder) -> Notes {
    let entry = decoder.image_ifd().find_entry(Tag::ImageDescription);
    let mut bytes = vec![0; entry.map_or(0, |entry| entry.count().min(HEADER_BYTES)) as usize];
    let read = decoder
        .image_ifd()
        .find_tag_bytes(Tag::ImageDescription, &mut bytes, 0);
    let end = bytes.iter().position(|&byte| byte == 0);
    bytes.truncate(read.map_or(0, |_| end.unwrap_or(bytes.len())));
    Notes(fields::text(bytes))
}

/// Further pages must be marked as reduced copies of the first, as thumbnails and pyramids are.
fn require_one_page(decoder: &mut Decoder, notes: &Notes) -> Result<()> {
    const MOST_PAGES: usize = 10_000;
    let is_copy = |kind: Option<u32>| kind.is_some_and(|kind| kind & 1 == 1);
    if is_copy(decoder.find_tag_unsigned(Tag::NewSubfileType)?) {
        bail!("its first page is only a thumbnail; save the full picture as a file of its own");
    }
    let mut pages = 1;
    let mut next = decoder.image_ifd().directory().next();
    for _ in 1..MOST_PAGES {
        let Some(pointer) = next else { break };
        let directory = decoder.read_directory(pointer)?;
        let kind = decoder
            .read_directory_tags(&directory)
            .find_tag_unsigned(Tag::NewSubfileType)?;
        pages += u64::from(!is_copy(kind));
        next = directory.next().filter(|next| next.0 != pointer.0);
    }
    // Several programs describe a whole stack in its first page.
    let (width, height) = decoder.dimensions()?;
    let channels = decoder.find_tag_unsigned(Tag::SamplesPerPixel)?;
    let samples = (u64::from(width) * u64::from(height)).saturating_mul(channels.unwrap_or(1));
    let depth = decoder.find_tag_unsigned(IMAGE_DEPTH)?.unwrap_or(1);
    let stacked = decoder.image_ifd().find_entry(STK_PLANES);
    let stacked = stacked.map_or(1, |entry| entry.count());
    match pages.max(notes.planes(samples)).max(depth).max(stacked) {
        1 => Ok(()),
        pages => bail!(
            "it holds {pages} pages, and TIFF is read for 2-D only; save a stack as NIfTI or NRRD"
        ),
    }
}

/// All reds come first, then greens, then blues, each of 16 bits.
fn palette(decoder: &mut Decoder) -> Result<Vec<[u8; 3]>> {
    let levels = decoder.get_tag_u16_vec(Tag::ColorMap)?;
    // Some writers store 8-bit levels as they are.
    let shift = if levels.iter().any(|&level| level > 255) {
        8
    } else {
        0
    };
    let count = levels.len() / 3;
    let colour = |index: usize| [0, 1, 2].map(|part| (levels[part * count + index] >> shift) as u8);
    Ok((0..count).map(colour).collect())
}

fn pixel_size(
    decoder: &mut Decoder,
    notes: &Notes,
    warnings: &mut Vec<String>,
) -> Option<[f64; 2]> {
    let [x, y] = [Tag::XResolution, Tag::YResolution].map(|tag| match decoder.get_tag(tag) {
        Ok(Value::Rational(pixels @ 1.., length @ 1..)) => {
            Some(f64::from(pixels) / f64::from(length))
        }
        _ => None,
    });
    let resolution = [x?, y?];
    let units = match decoder
        .find_tag_unsigned(Tag::ResolutionUnit)
        .ok()?
        .unwrap_or(2u16)
    {
        1 => notes.imagej_units(warnings)?,
        // What programs write when they know no better.
        2 if [[1.0; 2], [72.0; 2], [96.0; 2]].contains(&resolution) => return None,
        2 => [25.4; 2],
        3 => [10.0; 2],
        _ => return None,
    };
    Some([0, 1].map(|axis| units[axis] / resolution[axis]))
}
