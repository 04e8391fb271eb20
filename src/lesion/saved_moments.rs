//! A patient's moments as bytes, as docs/model-format.md lays them out.

use super::moments::Moments;
use super::record::Record;
use super::window::Window;
use crate::compute::matrix::{collect, with_room};
use crate::error::{Cause, Error, require};
use crate::image::Vitals;
use alloc::vec::Vec;
use twox_hash::XxHash64;

const MAGIC: u64 = u64::from_le_bytes(*b"\x89SPADEM\n");
const VERSION: u64 = 1;
const INTEGERS: usize = 6;
const DAMAGED: Cause = Cause::Data("the saved moments are damaged, or are no spadec moments");

impl Moments {
    /// The saved form, with a version and a checksum. It is the same on every machine.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let ([flat, solid], vitals) = (&self.records, self.origin.numbers());
        let counts = [self.window.code(), flat.len(), solid.len()].map(|count| count as u64);
        let mut bytes = with_room(8 * (INTEGERS + vitals.len() + flat.len() + solid.len() + 1))?;
        let reals = vitals
            .iter()
            .chain(flat)
            .chain(solid)
            .map(|real| real.to_bits());
        for word in [MAGIC, VERSION, self.origin.hash]
            .into_iter()
            .chain(counts)
            .chain(reals)
        {
            bytes.extend(word.to_le_bytes());
        }
        bytes.extend(XxHash64::oneshot(0, &bytes).to_le_bytes());
        Ok(bytes)
    }

    /// Checks every byte of saved moments, which may lie at any address.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let (body, checksum) = bytes.split_last_chunk().ok_or(DAMAGED)?;
        let (words, odd) = body.as_chunks::<8>();
        let (integers, reals) = words.split_first_chunk::<INTEGERS>().ok_or(DAMAGED)?;
        let (vitals, reals) = reals.split_first_chunk().ok_or(DAMAGED)?;
        let [magic, version, hash, counts @ ..] = integers.map(u64::from_le_bytes);
        require(
            magic == MAGIC
                && odd.is_empty()
                && XxHash64::oneshot(0, body) == u64::from_le_bytes(*checksum),
            DAMAGED,
        )?;
        require(
            version <= VERSION,
            Cause::Data("the moments were saved by a later version; use a newer spadec"),
        )?;
        let [window, flat, solid] =
            counts.map(|count| usize::try_from(count).unwrap_or(usize::MAX));
        let whole = [(flat, 2), (solid, 3)]
            .iter()
            .all(|&(len, dimension)| len == 0 || len == Record::len(dimension));
        require(
            version > 0 && whole && flat + solid == reals.len() && !reals.is_empty(),
            DAMAGED,
        )?;
        let read = |words: &[[u8; 8]]| collect(words.iter().map(|word| f64::from_le_bytes(*word)));
        let moments = Self {
            window: Window::from_code(window).ok_or(DAMAGED)?,
            origin: Vitals::from_numbers(vitals.map(f64::from_le_bytes), hash).ok_or(DAMAGED)?,
            records: [read(&reals[..flat])?, read(&reals[flat..])?],
        };
        let is_sound = |dimension| {
            !moments.suits(dimension)
                || moments
                    .record(dimension)
                    .is_ok_and(|record| record.is_sound())
        };
        require(is_sound(2) && is_sound(3), DAMAGED)?;
        Ok(moments)
    }
}
