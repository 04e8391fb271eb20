//! JPEG 2000, by rust-j2k.

use super::Shape;
use super::bits::{damaged, word};
use crate::error::{Result, bail, quoted};

pub const CODESTREAM: [u8; 4] = [0xff, 0x4f, 0xff, 0x51];
/// A generous bound on the decoder's memory for each sample. It would abort if it ran out.
const WORKING_BYTES: usize = 24;

/// Tells the precision of the samples, and whether they are signed.
pub fn decode(data: &[u8], shape: Shape, samples: &mut [i32]) -> Result<(u32, bool)> {
    // Some writers wrap the codestream in JP2 boxes, and DICOM pads it to an even length.
    let start = data.windows(4).position(|it| it == CODESTREAM);
    let data = &data[start.ok_or_else(damaged)?..];
    let end = data.windows(2).rposition(|it| it == [0xff, 0xd9]);
    let data = &data[..end.ok_or_else(damaged)? + 2];

    let long = |at: usize| Result::Ok(word(data, at)? << 16 | word(data, at + 2)?);
    let [columns, rows] = [8, 12].map(|at| Result::Ok(long(at)?.saturating_sub(long(at + 8)?)));
    shape.require(columns?, rows?, word(data, 40)?)?;
    std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(WORKING_BYTES * samples.len())?;

    let image = match rust_j2k::decode(&without_part_counts(data)?) {
        Ok(image) => image,
        Err(error) => bail!(
            "its JPEG 2000 pixels cannot be decoded: {}",
            quoted(&error.to_string())
        ),
    };
    for (channel, component) in image.components.iter().enumerate() {
        shape.require(
            component.width as usize,
            component.height as usize,
            image.components.len(),
        )?;
        let places = samples[channel..].iter_mut().step_by(shape.channels);
        places
            .zip(&component.samples)
            .for_each(|(place, &sample)| *place = sample);
    }
    let first = image.components.first().ok_or_else(damaged)?;
    Ok((u32::from(first.bit_depth).clamp(1, 32), first.signed))
}

/// Some encoders state one part too few for each tile. A count of 0 means unknown.
fn without_part_counts(data: &[u8]) -> Result<Vec<u8>> {
    const START_OF_TILE: usize = 0xff90;
    let mut mended = Vec::new();
    mended.try_reserve_exact(data.len())?;
    mended.extend_from_slice(data);
    let mut at = 2;
    while at + 12 <= data.len() {
        let length = match word(data, at)? {
            START_OF_TILE => {
                mended[at + 11] = 0;
                word(data, at + 6)? << 16 | word(data, at + 8)?
            }
            _ => 2 + word(data, at + 2)?,
        };
        // The last part may leave its length open.
        at = if length == 0 {
            data.len()
        } else {
            at + length.min(data.len())
        };
    }
    Ok(mended)
}
