//! Shows a palette or white-is-zero TIFF to the tiff crate as plain grey.
//!
//! The crate refuses the first kind and inverts the second, and we want the stored values of both.
//! It also ignores the order of the bits in a byte, which is put right here.

use crate::error::Result;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

const PHOTOMETRIC_TAG: u64 = 262;
const BLACK_IS_ZERO: u8 = 1;

pub struct Plain {
    file: BufReader<File>,
    position: u64,
    /// What the first page really states.
    pub photometric: Option<u16>,
    /// The offset of the one byte that is replaced.
    patch: Option<u64>,
    /// Set while pixels are read whose bytes are filled from the lowest bit, before any decompression.
    pub reverse_bits: bool,
}

impl Plain {
    pub fn new(mut file: BufReader<File>) -> Result<Self> {
        let found = find_photometric(&mut file)?;
        file.rewind()?;
        Ok(Self {
            file,
            position: 0,
            reverse_bits: false,
            photometric: found.map(|(value, _)| value),
            patch: found.and_then(|(value, offset)| matches!(value, 0 | 3).then_some(offset)),
        })
    }
}

/// The first page's photometric interpretation, and the offset of its low byte.
fn find_photometric(file: &mut BufReader<File>) -> io::Result<Option<(u16, u64)>> {
    let mut signature = [0; 4];
    file.read_exact(&mut signature)?;
    let big_endian = signature[0] == b'M';
    let number = |file: &mut BufReader<File>, size: usize| {
        let bytes = &mut [0; 8][..size];
        file.read_exact(bytes)?;
        if !big_endian {
            bytes.reverse();
        }
        io::Result::Ok(
            bytes
                .iter()
                .fold(0, |sum, &byte| sum << 8 | u64::from(byte)),
        )
    };
    let big_tiff = signature.contains(&43);
    let (offset_size, count_size) = if big_tiff { (8, 8) } else { (4, 2) };
    file.seek(SeekFrom::Start(offset_size as u64))?;
    let first_page = number(file, offset_size)?;
    file.seek(SeekFrom::Start(first_page.min(i64::MAX as u64)))?;
    // An entry is a tag, a type, a count and a value.
    for _ in 0..number(file, count_size)?.min(u16::MAX.into()) {
        let (tag, kind) = (number(file, 2)?, number(file, 2)?);
        if tag == PHOTOMETRIC_TAG {
            number(file, offset_size)?;
            let size = if kind == 4 { 4 } else { 2 };
            let value = number(file, size)?;
            let low_byte = file.stream_position()? - if big_endian { 1 } else { size as u64 };
            return Ok(u16::try_from(value).ok().map(|value| (value, low_byte)));
        }
        file.seek_relative(2 * offset_size as i64)?;
    }
    Ok(None)
}

impl Read for Plain {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        let span = self.position..self.position + count as u64;
        if let Some(offset) = self.patch.filter(|offset| span.contains(offset)) {
            buffer[(offset - span.start) as usize] = BLACK_IS_ZERO;
        }
        if self.reverse_bits {
            for byte in &mut buffer[..count] {
                *byte = byte.reverse_bits();
            }
        }
        self.position = span.end;
        Ok(count)
    }
}

impl Seek for Plain {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = self.file.seek(to)?;
        Ok(self.position)
    }
}
