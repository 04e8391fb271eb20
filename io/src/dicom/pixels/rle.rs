//! DICOM's run-length coding (PS3.5 annex G). The decoder of dicom-rs panics on short segments.

use super::Shape;
use super::bits::damaged;
use crate::error::Result;

/// A segment holds one byte of one channel, highest byte first.
pub fn decode(data: &[u8], shape: Shape, sample_bytes: usize, samples: &mut [i32]) -> Result<()> {
    let header = data.get(..64).ok_or_else(damaged)?.as_chunks().0;
    let field = |place: usize| u32::from_le_bytes(header[place]) as usize;
    let count = shape.channels * sample_bytes;
    if field(0) != count {
        return Err(damaged());
    }
    samples.fill(0);
    let pixels = shape.columns * shape.rows;
    let mut plane = Vec::new();
    plane.try_reserve_exact(pixels + 128)?;
    for segment in 0..count {
        let end = if segment + 1 < count {
            field(segment + 2)
        } else {
            data.len()
        };
        let mut rest = data.get(field(segment + 1)..end).ok_or_else(damaged)?;
        plane.clear();
        while plane.len() < pixels {
            rest = match *rest {
                [128, ..] => &rest[1..],
                [length @ 0..128, _, ..] => {
                    let (literal, after) = rest.split_at(rest.len().min(usize::from(length) + 2));
                    plane.extend_from_slice(&literal[1..]);
                    after
                }
                [length, byte, ..] => {
                    plane.resize(plane.len() + 257 - usize::from(length), byte);
                    &rest[2..]
                }
                _ => return Err(damaged()),
            };
        }
        let places = samples[segment / sample_bytes..].iter_mut();
        for (sample, &byte) in places.step_by(shape.channels).zip(&plane) {
            *sample = *sample << 8 | i32::from(byte);
        }
    }
    Ok(())
}
