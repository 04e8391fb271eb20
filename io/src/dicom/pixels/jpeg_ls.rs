//! JPEG-LS (ITU-T T.87), for which dicom-rs has only a C++ decoder. Names follow the standard:
//! a, b, c and d are the samples to the left, above, above left and above right.

use super::Shape;
use super::bits::{Bits, FrameStart, RESTART_INTERVAL, START_OF_SCAN, ScanStart};
use super::bits::{damaged, next_segment, word};
use crate::error::{Result, bail};
use std::array::from_fn;

const START_OF_FRAME: u8 = 0xf7;
const PRESETS: u8 = 0xf8;
/// The number of bits of a run's remainder, by the run index.
const RUN_ORDER: [u32; 32] = [
    0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 9, 10, 11, 12, 13,
    14, 15,
];

/// Tells the precision of the samples.
pub fn decode(mut rest: &[u8], shape: Shape, samples: &mut [i32]) -> Result<u32> {
    let (mut frame, mut presets) = (None, [0; 5]);
    let mut pending: Vec<usize> = (0..shape.channels).collect();
    loop {
        match next_segment(&mut rest)? {
            (START_OF_FRAME, content) => frame = Some(FrameStart::parse(content, shape)?),
            (PRESETS, [1, content @ ..]) => {
                for (place, preset) in presets.iter_mut().enumerate() {
                    *preset = word(content, 2 * place)? as i32;
                }
            }
            (PRESETS, _) | (0xe8, [b'm', b'r', b'f', b'x', 1..=255]) => {
                bail!(
                    "its pixels are JPEG-LS with mapped or transformed values, which cannot be decoded"
                )
            }
            (RESTART_INTERVAL, content) if content.iter().any(|&byte| byte != 0) => {
                bail!("its pixels are JPEG-LS with restart markers, which cannot be decoded")
            }
            (START_OF_SCAN, content) => {
                let frame = frame.as_ref().ok_or_else(damaged)?;
                let scan = ScanStart::parse(content, frame, &mut pending)?;
                let [near, interleaving @ 0..=2, 0] = scan.parameters else {
                    return Err(damaged());
                };
                let channels: Vec<usize> = scan.components.iter().map(|it| it.0).collect();
                let together = if interleaving == 2 { channels.len() } else { 1 };
                let mut coder = Coder::new(unstuffed(&mut rest)?, frame.precision, near, presets);
                coder.scan(&channels, together, shape, samples)?;
                if pending.is_empty() {
                    return Ok(frame.precision);
                }
            }
            _ => {}
        }
    }
}

/// A byte after 0xff has 7 bits, or else is a marker.
fn unstuffed(rest: &mut &[u8]) -> Result<Bits> {
    let end = rest
        .windows(2)
        .position(|it| it[0] == 0xff && it[1] >= 0x80);
    let (coded, after) = rest.split_at(end.unwrap_or(rest.len()));
    *rest = after;
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(coded.len() + 1)?;
    let (mut held, mut count, mut width) = (0_u32, 0, 8);
    for &byte in coded {
        (held, count) = (held << width | u32::from(byte), count + width);
        if count >= 8 {
            count -= 8;
            bytes.push((held >> count) as u8);
        }
        width = if byte == 0xff { 7 } else { 8 };
    }
    bytes.push((held << (8 - count)) as u8);
    Ok(Bits::new(bytes))
}

#[derive(Clone, Copy)]
struct Context {
    magnitudes: i64,
    /// The sum of the errors; after a run, the number of negative ones.
    bias: i64,
    correction: i32,
    count: i64,
}

impl Context {
    fn golomb_order(&self, magnitudes: i64) -> u32 {
        (0..24)
            .find(|k| self.count << k >= magnitudes)
            .unwrap_or(24)
    }

    fn advance(&mut self, reset: i64) {
        if self.count >= reset {
            self.magnitudes >>= 1;
            self.bias >>= 1;
            self.count >>= 1;
        }
        self.count += 1;
    }
}

struct Coder {
    bits: Bits,
    top: i32,
    near: i32,
    range: i32,
    range_bits: u32,
    limit: u32,
    thresholds: [i32; 3],
    reset: i64,
    /// 365 for gradients, then two for the samples that end runs.
    contexts: [Context; 367],
}

impl Coder {
    fn new(bits: Bits, precision: u32, near: u8, presets: [i32; 5]) -> Self {
        let preset = |place: usize, default| {
            if presets[place] == 0 {
                default
            } else {
                presets[place]
            }
        };
        let (top, near) = (preset(0, (1 << precision) - 1), i32::from(near));
        let range = (top + 2 * near) / (2 * near + 1) + 1;
        let bit_count = |largest: i32| 32 - largest.leading_zeros();
        let sample_bits = bit_count(top).max(2);
        let mut least = near + 1;
        let thresholds = from_fn(|i| {
            let (basic, floor, slack) = ([3, 7, 21][i], [2, 3, 4][i], [3, 5, 7][i] * near);
            let default = match top {
                128.. => (top.min(4095) + 128) / 256 * (basic - floor) + floor + slack,
                _ => (basic / (256 / (top + 1)) + slack).max(floor),
            };
            least = preset(
                i + 1,
                if (least..=top).contains(&default) {
                    default
                } else {
                    least
                },
            );
            least
        });
        let context = Context {
            magnitudes: ((range + 32) / 64).max(2).into(),
            bias: 0,
            correction: 0,
            count: 1,
        };
        Self {
            bits,
            top,
            near,
            range,
            range_bits: bit_count(range - 1),
            limit: 2 * (sample_bits + sample_bits.max(8)),
            thresholds,
            reset: preset(4, 64).into(),
            contexts: [context; 367],
        }
    }

    /// Groups of `together` channels take turns by the row.
    fn scan(
        &mut self,
        channels: &[usize],
        together: usize,
        shape: Shape,
        samples: &mut [i32],
    ) -> Result<()> {
        // Each row has a pixel of margin at both ends.
        let blank = vec![0; (shape.columns + 2) * together];
        let mut groups = vec![(blank.clone(), blank, 0); channels.len() / together];
        for out in samples.chunks_mut(shape.columns * shape.channels) {
            for ((above, row, run_index), channels) in
                groups.iter_mut().zip(channels.chunks(together))
            {
                std::mem::swap(above, row);
                let last = shape.columns * together;
                above.copy_within(last..last + together, last + together);
                row[..together].copy_from_slice(&above[together..2 * together]);
                self.row(above, row, together, run_index)?;
                self.bits.check()?;
                for (pixel, values) in out
                    .chunks_mut(shape.channels)
                    .zip(row[together..].chunks(together))
                {
                    for (&channel, &value) in channels.iter().zip(values) {
                        pixel[channel] = value;
                    }
                }
            }
        }
        Ok(())
    }

    fn row(
        &mut self,
        above: &[i32],
        row: &mut [i32],
        n: usize,
        run_index: &mut usize,
    ) -> Result<()> {
        let (mut at, end) = (n, row.len() - n);
        while at < end {
            let mut contexts = [0; 3];
            for (i, context) in (at..at + n).zip(&mut contexts) {
                let [a, b, c, d] = [row[i - n], above[i], above[i - n], above[i + n]];
                *context =
                    81 * self.quantised(d - b) + 9 * self.quantised(b - c) + self.quantised(c - a);
            }
            if contexts != [0; 3] {
                for (i, context) in (at..at + n).zip(contexts) {
                    row[i] = self.regular(context, row[i - n], above[i], above[i - n])?;
                }
            } else {
                let run_end = at + n * self.run_length((end - at) / n, run_index)?;
                (at..run_end).for_each(|i| row[i] = row[i - n]);
                at = run_end;
                if at < end {
                    for i in at..at + n {
                        row[i] = self.after_run(row[i - n], above[i], n == 1, *run_index)?;
                    }
                    *run_index = run_index.saturating_sub(1);
                }
            }
            at += n;
        }
        Ok(())
    }

    #[inline]
    fn quantised(&self, gradient: i32) -> i32 {
        let (size, [low, middle, high]) = (gradient.abs(), self.thresholds);
        let level = i32::from(size > self.near) + i32::from(size >= low);
        gradient.signum() * (level + i32::from(size >= middle) + i32::from(size >= high))
    }

    #[inline]
    fn golomb(&mut self, order: u32, limit: u32) -> Result<i32> {
        let zeros = self.bits.peek().leading_zeros();
        self.bits.skip(zeros + 1);
        let value = match (zeros + self.range_bits + 1).cmp(&limit) {
            std::cmp::Ordering::Less => (zeros << order) as i32 | self.bits.take(order),
            std::cmp::Ordering::Equal => self.bits.take(self.range_bits) + 1,
            std::cmp::Ordering::Greater => return Err(damaged()),
        };
        (value <= 2 * self.range)
            .then_some(value)
            .ok_or_else(damaged)
    }

    #[inline]
    fn reconstructed(&self, prediction: i32, error: i32) -> i32 {
        let step = 2 * self.near + 1;
        let value = prediction + error * step;
        let turns = i32::from(value < -self.near) - i32::from(value > self.top + self.near);
        (value + turns * self.range * step).clamp(0, self.top)
    }

    #[inline]
    fn regular(&mut self, gradients: i32, a: i32, b: i32, c: i32) -> Result<i32> {
        let (sign, place) = (
            if gradients < 0 { -1 } else { 1 },
            gradients.unsigned_abs() as usize,
        );
        let mut context = self.contexts[place];
        let median = (a + b - c).clamp(a.min(b), a.max(b));
        let prediction = (median + sign * context.correction).clamp(0, self.top);
        let order = context.golomb_order(context.magnitudes);
        let mapped = self.golomb(order, self.limit)?;
        let mut error = (mapped >> 1) ^ -(mapped & 1);
        if self.near == 0 && order == 0 && 2 * context.bias <= -context.count {
            error = -error - 1;
        }
        context.bias += i64::from(error * (2 * self.near + 1));
        context.magnitudes += i64::from(error.abs());
        context.advance(self.reset);
        if context.bias <= -context.count {
            context.bias = (context.bias + context.count).max(1 - context.count);
            context.correction = (context.correction - 1).max(-128);
        } else if context.bias > 0 {
            context.bias = (context.bias - context.count).min(0);
            context.correction = (context.correction + 1).min(127);
        }
        self.contexts[place] = context;
        Ok(self.reconstructed(prediction, sign * error))
    }

    fn run_length(&mut self, room: usize, run_index: &mut usize) -> Result<usize> {
        let mut length = 0;
        while self.bits.take(1) == 1 {
            length += 1 << RUN_ORDER[*run_index];
            if length <= room {
                *run_index = (*run_index + 1).min(31);
            }
            if length >= room {
                return Ok(room);
            }
        }
        length += self.bits.take(RUN_ORDER[*run_index]) as usize;
        (length < room).then_some(length).ok_or_else(damaged)
    }

    fn after_run(&mut self, a: i32, b: i32, is_alone: bool, run_index: usize) -> Result<i32> {
        let is_level = is_alone && (a - b).abs() <= self.near;
        let (place, level) = (365 + usize::from(is_level), i32::from(is_level));
        let mut context = self.contexts[place];
        let order = context.golomb_order(context.magnitudes + context.count / 2 * i64::from(level));
        let mapped = self.golomb(order, self.limit - RUN_ORDER[run_index] - 1)?;
        let (size, is_odd) = ((mapped + level + 1) / 2, (mapped + level) % 2 == 1);
        let odd_is_negative = order != 0 || 2 * context.bias >= context.count;
        let error = if is_odd == odd_is_negative {
            -size
        } else {
            size
        };
        context.bias += i64::from(error < 0);
        context.magnitudes += i64::from((mapped + 1 - level) >> 1);
        context.advance(self.reset);
        self.contexts[place] = context;
        Ok(match is_level {
            true => self.reconstructed(a, error),
            false => self.reconstructed(b, if b < a { -error } else { error }),
        })
    }
}
