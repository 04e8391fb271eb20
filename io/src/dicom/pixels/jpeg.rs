//! JPEG (ITU-T T.81). zune-jpeg decodes the lossy 8-bit kind. The lossless and the 12-bit kind are
//! decoded here: the decoder of dicom-rs refuses the one, and mispredicts after restarts in the other.

use super::Shape;
use super::bits::{Bits, FrameStart, RESTART_INTERVAL, START_OF_SCAN, ScanStart};
use super::bits::{damaged, next_segment, word};
use crate::error::{Result, bail};
use std::array::from_fn;
use std::f64::consts::PI;
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::{bytestream::ZCursor, options::DecoderOptions};

const LOSSLESS: u8 = 0xc3;
const HUFFMAN_TABLES: u8 = 0xc4;
const QUANTISATION_TABLES: u8 = 0xdb;

#[derive(Default)]
struct Tables<'a> {
    /// Four for differences, then four for the other coefficients: counts by length, then symbols.
    huffman: [&'a [u8]; 8],
    quantisation: [Vec<i32>; 4],
    restart_interval: usize,
}

pub fn decode(data: &[u8], shape: Shape, samples: &mut [i32]) -> Result<()> {
    let (mut rest, mut tables, mut frame) = (data, Tables::default(), None);
    let mut pending: Vec<usize> = (0..shape.channels).collect();
    while !pending.is_empty() {
        match next_segment(&mut rest)? {
            (HUFFMAN_TABLES, content) => tables.read_huffman(content)?,
            (QUANTISATION_TABLES, content) => tables.read_quantisation(content)?,
            (RESTART_INTERVAL, content) => tables.restart_interval = word(content, 0)?,
            (process @ 0xc0..=0xcf, content) => {
                let start = FrameStart::parse(content, shape)?;
                let is_whole = |component: &[u8; 3]| shape.channels == 1 || component[1] == 0x11;
                match (process, start.precision, shape.channels) {
                    (0xc0..=0xc2, 8, _) => return eight_bits(&without_notes(data)?, samples),
                    (0xc0 | 0xc1, _, 1) => {}
                    (LOSSLESS, ..) if start.components.iter().all(is_whole) => {}
                    _ => bail!(
                        "its pixels are a kind of JPEG that cannot be decoded (SOF{} with {} bits)",
                        process - 0xc0,
                        start.precision
                    ),
                }
                frame = Some((process, start));
            }
            (START_OF_SCAN, content) => {
                let (process, frame) = frame.as_ref().ok_or_else(damaged)?;
                let scan = ScanStart::parse(content, frame, &mut pending)?;
                let decode = if *process == LOSSLESS {
                    lossless
                } else {
                    cosine
                };
                decode(&mut rest, &tables, frame, &scan, shape, samples)?;
            }
            _ => {}
        }
    }
    Ok(())
}

/// The stream with only the segments that decoding needs. Being strict about damaged pixels,
/// zune-jpeg is strict about sloppy notes too.
fn without_notes(mut rest: &[u8]) -> Result<Vec<u8>> {
    let mut kept = vec![0xff, 0xd8];
    kept.try_reserve_exact(rest.len())?;
    loop {
        let (marker, content) = next_segment(&mut rest)?;
        if marker < 0xe0 {
            kept.extend([0xff, marker]);
            kept.extend((content.len() as u16 + 2).to_be_bytes());
            kept.extend_from_slice(content);
        }
        if marker == START_OF_SCAN {
            kept.extend_from_slice(rest);
            return Ok(kept);
        }
    }
}

fn eight_bits(data: &[u8], samples: &mut [i32]) -> Result<()> {
    let options = DecoderOptions::default().set_strict_mode(true);
    let options = options.set_max_width(1 << 16).set_max_height(1 << 16);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(data), options);
    decoder.decode_headers().map_err(|_| damaged())?;
    // The DICOM header says what the channels mean, so they are not converted.
    let colours = decoder.input_colorspace().ok_or_else(damaged)?;
    let options = options.jpeg_set_out_colorspace(colours);
    if decoder.info().is_none_or(|it| {
        usize::from(it.width) * usize::from(it.height) * colours.num_components() != samples.len()
    }) {
        return Err(damaged());
    }
    let mut bytes = crate::sample::zeroed(samples.len())?;
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(data), options);
    decoder.decode_into(&mut bytes).map_err(|_| damaged())?;
    for (sample, byte) in samples.iter_mut().zip(bytes) {
        *sample = byte.into();
    }
    Ok(())
}

impl<'a> Tables<'a> {
    fn read_huffman(&mut self, mut content: &'a [u8]) -> Result<()> {
        while let [slot, rest @ ..] = content {
            let counts = rest.get(..16).ok_or_else(damaged)?.iter();
            let length = 16 + counts.map(|&count| usize::from(count)).sum::<usize>();
            let slot = usize::from((slot >> 4 & 1) * 4 + (slot & 3));
            (self.huffman[slot], content) = rest.split_at_checked(length).ok_or_else(damaged)?;
        }
        Ok(())
    }

    fn read_quantisation(&mut self, mut content: &[u8]) -> Result<()> {
        while let [slot, rest @ ..] = content {
            let size = if slot >> 4 == 0 { 1 } else { 2 };
            let (table, rest) = rest.split_at_checked(64 * size).ok_or_else(damaged)?;
            let step = |bytes: &[u8]| bytes.iter().fold(0, |sum, &it| sum << 8 | i32::from(it));
            self.quantisation[usize::from(slot & 3)] = table.chunks(size).map(step).collect();
            content = rest;
        }
        Ok(())
    }
}

/// For each value of the next `longest` bits: the length of the code, and its symbol.
struct Huffman {
    longest: u32,
    entries: Vec<[u8; 2]>,
}

impl Huffman {
    fn new(table: &[u8]) -> Result<Self> {
        let (counts, symbols) = table.split_at_checked(16).ok_or_else(damaged)?;
        let longest = 1 + counts.iter().rposition(|&it| it > 0).ok_or_else(damaged)?;
        let lengths = (1..).zip(counts);
        let lengths = lengths.flat_map(|(length, &count)| vec![length; count.into()]);
        let mut entries = Vec::with_capacity(1 << longest);
        for (length, &symbol) in lengths.zip(symbols) {
            let end = entries.len() + (1 << (longest - usize::from(length)));
            if end > 1 << longest {
                return Err(damaged());
            }
            entries.resize(end, [length, symbol]);
        }
        let longest = longest as u32;
        Ok(Self { longest, entries })
    }

    #[inline]
    fn symbol(&self, bits: &mut Bits) -> Result<u32> {
        let entry = self
            .entries
            .get((bits.peek() >> (64 - self.longest)) as usize);
        let &[length, symbol] = entry.ok_or_else(damaged)?;
        bits.skip(length.into());
        Ok(symbol.into())
    }

    #[inline]
    fn difference(&self, bits: &mut Bits) -> Result<i32> {
        match self.symbol(bits)? {
            size @ 0..16 => Ok(signed(bits, size)),
            16 => Ok(32768),
            _ => Err(damaged()),
        }
    }
}

#[inline]
fn signed(bits: &mut Bits, size: u32) -> i32 {
    let value = bits.take(size);
    if value < (1 << size) >> 1 {
        value + 1 - (1 << size)
    } else {
        value
    }
}

/// Takes the bits up to the next marker off `rest`, and that marker too if it is a restart.
fn interval(rest: &mut &[u8]) -> Result<Bits> {
    let mut bytes = Vec::new();
    loop {
        let plain = rest.iter().position(|&byte| byte == 0xff);
        let (plain, marked) = rest.split_at(plain.unwrap_or(rest.len()));
        bytes.try_reserve(plain.len() + 1)?;
        bytes.extend_from_slice(plain);
        *rest = marked;
        match marked {
            [0xff, 0, after @ ..] => {
                bytes.push(0xff);
                *rest = after;
            }
            [0xff, 0xff, ..] => *rest = &marked[1..],
            [0xff, 0xd0..=0xd7, after @ ..] => {
                *rest = after;
                return Ok(Bits::new(bytes));
            }
            _ => return Ok(Bits::new(bytes)),
        }
    }
}

/// Annex H.
fn lossless(
    rest: &mut &[u8],
    tables: &Tables,
    frame: &FrameStart,
    scan: &ScanStart,
    shape: Shape,
    samples: &mut [i32],
) -> Result<()> {
    let [predictor, _, shift] = scan.parameters.map(u32::from);
    let (step, line) = (shape.channels, shape.channels * shape.columns);
    let rows = match tables.restart_interval {
        0 => shape.rows,
        pixels if pixels.is_multiple_of(shape.columns) => pixels / shape.columns,
        _ => return Err(damaged()),
    };
    if !(1..=7).contains(&predictor) || shift >= frame.precision {
        return Err(damaged());
    }
    let coded = scan.components.iter().map(|&(channel, table)| {
        Ok((
            channel,
            Huffman::new(tables.huffman[usize::from(table >> 4 & 3)])?,
        ))
    });
    let coded = coded.collect::<Result<Vec<_>>>()?;
    for block in samples.chunks_mut(rows * line) {
        let mut bits = interval(rest)?;
        for row in 0..block.len() / line {
            for column in 0..shape.columns {
                for (channel, huffman) in &coded {
                    let at = row * line + column * step + channel;
                    let back = |distance: usize| block[at - distance] >> shift;
                    let prediction = match (row, column, predictor) {
                        (0, 0, _) => 1 << (frame.precision - shift - 1),
                        (0, ..) | (_, 1.., 1) => back(step),
                        (_, 0, _) | (.., 2) => back(line),
                        (.., 3) => back(line + step),
                        (.., 4) => back(step) + back(line) - back(line + step),
                        (.., 5) => back(step) + ((back(line) - back(line + step)) >> 1),
                        (.., 6) => back(line) + ((back(step) - back(line + step)) >> 1),
                        _ => (back(step) + back(line)) >> 1,
                    };
                    block[at] = ((prediction + huffman.difference(&mut bits)?) & 0xffff) << shift;
                }
            }
            bits.check()?;
        }
    }
    Ok(())
}

/// Annex F, for one channel.
fn cosine(
    rest: &mut &[u8],
    tables: &Tables,
    frame: &FrameStart,
    scan: &ScanStart,
    shape: Shape,
    samples: &mut [i32],
) -> Result<()> {
    let choice = usize::from(scan.components[0].1);
    let first = Huffman::new(tables.huffman[choice >> 4 & 3])?;
    let others = Huffman::new(tables.huffman[4 + (choice & 3)])?;
    let steps = &tables.quantisation[usize::from(frame.components[0][2] & 3)];
    let mut zigzag: [[usize; 2]; 64] = from_fn(|i| [i / 8, i % 8]);
    zigzag.sort_by_key(|&[v, u]| (v + u, if (v + u) % 2 == 1 { v } else { u }));
    let basis: [[f64; 8]; 8] = from_fn(|x| {
        let wave = |u: usize| (PI * ((2 * x + 1) * u) as f64 / 16.0).cos() / 2.0;
        from_fn(|u| if u == 0 { 0.125_f64.sqrt() } else { wave(u) })
    });
    let across = shape.columns.div_ceil(8);
    let top = f64::from((1 << frame.precision) - 1);
    let (mut bits, mut level) = (Bits::new(Vec::new()), 0_i32);
    for block in 0..across * shape.rows.div_ceil(8) {
        if block.is_multiple_of(tables.restart_interval) {
            (bits, level) = (interval(rest)?, 0);
        }
        // Each coefficient is spread along its row as it arrives.
        let mut rows = [[0.0; 8]; 8];
        let mut add = |place: usize, value: i32| {
            let amount = f64::from(value) * f64::from(*steps.get(place).ok_or_else(damaged)?);
            let [v, u] = zigzag[place];
            rows[v] = from_fn(|x| rows[v][x] + amount * basis[x][u]);
            Result::Ok(())
        };
        level = level.wrapping_add(first.difference(&mut bits)?);
        add(0, level)?;
        let mut place = 1;
        while place < 64 {
            let symbol = others.symbol(&mut bits)?;
            if symbol == 0 {
                break;
            }
            place += (symbol >> 4) as usize;
            add(place, signed(&mut bits, symbol & 15))?;
            place += 1;
        }
        bits.check()?;
        let (left, upper) = (block % across * 8, block / across * 8);
        for (y, weights) in (upper..shape.rows).zip(&basis) {
            for x in 0..8.min(shape.columns - left) {
                let value: f64 = weights.iter().zip(&rows).map(|(it, row)| it * row[x]).sum();
                samples[y * shape.columns + left + x] =
                    (value + top / 2.0 + 1.0).clamp(0.0, top) as i32;
            }
        }
    }
    Ok(())
}
