//! The bits and the marker segments that JPEG and JPEG-LS are made of.

use super::Shape;
use crate::error::{Fault, Result, fault};

pub const START_OF_SCAN: u8 = 0xda;
pub const RESTART_INTERVAL: u8 = 0xdd;

pub fn damaged() -> Fault {
    fault!("the file is damaged (its compressed pixels cannot be decoded)")
}

pub fn word(bytes: &[u8], at: usize) -> Result<usize> {
    let pair = bytes.get(at..).and_then(<[u8]>::first_chunk);
    Ok(u16::from_be_bytes(*pair.ok_or_else(damaged)?).into())
}

/// Takes the next marker and its content off `rest`.
pub fn next_segment<'a>(rest: &mut &'a [u8]) -> Result<(u8, &'a [u8])> {
    loop {
        match **rest {
            [0xff, 0xd9, ..] | [] => return Err(damaged()),
            [0xff, marker @ (0xc0..=0xcf | 0xda..=0xfe), ..] => {
                let end = 2 + word(rest, 2)?;
                let content = rest.get(4..end).ok_or_else(damaged)?;
                *rest = &rest[end..];
                return Ok((marker, content));
            }
            _ => *rest = &rest[1..],
        }
    }
}

/// The start of a frame.
pub struct FrameStart<'a> {
    pub precision: u32,
    /// For each: its id, its sampling, and its quantisation table.
    pub components: &'a [[u8; 3]],
}

impl<'a> FrameStart<'a> {
    pub fn parse(content: &'a [u8], shape: Shape) -> Result<Self> {
        let components = content.get(6..).ok_or_else(damaged)?.as_chunks().0;
        shape.require(word(content, 3)?, word(content, 1)?, components.len())?;
        let precision = content[0].into();
        let is_sound = (2..=16).contains(&precision);
        is_sound
            .then_some(Self {
                precision,
                components,
            })
            .ok_or_else(damaged)
    }
}

/// The start of a scan.
pub struct ScanStart {
    /// For each component of the scan: its place in a pixel, and its choice of tables.
    pub components: Vec<(usize, u8)>,
    pub parameters: [u8; 3],
}

impl ScanStart {
    /// `pending` has the channels that no scan has filled yet, and loses those of this one.
    pub fn parse(content: &[u8], frame: &FrameStart, pending: &mut Vec<usize>) -> Result<Self> {
        let (listed, &parameters) = content.split_last_chunk().ok_or_else(damaged)?;
        let mut components = Vec::new();
        for &[id, tables] in listed.get(1..).ok_or_else(damaged)?.as_chunks().0 {
            let is_it = |&channel: &usize| frame.components[channel][0] == id;
            let place = pending.iter().position(is_it).ok_or_else(damaged)?;
            components.push((pending.remove(place), tables));
        }
        let is_sound = !components.is_empty();
        is_sound
            .then_some(Self {
                components,
                parameters,
            })
            .ok_or_else(damaged)
    }
}

/// Bits without their stuffing, highest first. Past the end they are zero.
pub struct Bits {
    bytes: Vec<u8>,
    position: usize,
}

impl Bits {
    pub fn new(bytes: Vec<u8>) -> Self {
        Self { bytes, position: 0 }
    }

    /// The next 57 bits or more, from the top down.
    #[inline]
    pub fn peek(&self) -> u64 {
        let rest = self.bytes.get(self.position / 8..).unwrap_or_default();
        let bytes = rest.first_chunk().copied().unwrap_or_else(|| {
            let mut padded = [0; 8];
            padded[..rest.len()].copy_from_slice(rest);
            padded
        });
        u64::from_be_bytes(bytes) << (self.position % 8)
    }

    #[inline]
    pub fn skip(&mut self, count: u32) {
        self.position += count as usize;
    }

    /// At most 31 bits.
    #[inline]
    pub fn take(&mut self, count: u32) -> i32 {
        let bits = self.peek() >> 1 >> (63 - count);
        self.skip(count);
        bits as i32
    }

    /// Fails if more bits were taken than there are.
    pub fn check(&self) -> Result<()> {
        (self.position <= 8 * self.bytes.len())
            .then_some(())
            .ok_or_else(damaged)
    }
}
