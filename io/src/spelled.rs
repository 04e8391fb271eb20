//! Voxels written as text.

use crate::error::quoted;
use crate::sample::Sample;
use std::io::{self, BufRead, Read};

/// Turns decimal numbers into little-endian samples, or hexadecimal digits into bytes.
pub struct Spelled<R> {
    input: io::Bytes<R>,
    decimal: Option<Sample>,
    word: Vec<u8>,
}

impl<R: BufRead> Spelled<R> {
    const LONGEST_WORD: usize = 400;

    pub fn new(input: R, decimal: Option<Sample>) -> Self {
        Self {
            input: input.bytes(),
            decimal,
            word: Vec::new(),
        }
    }

    fn next_word(&mut self) -> io::Result<()> {
        self.word.clear();
        for byte in &mut self.input {
            let byte = byte?;
            let separator = byte.is_ascii_whitespace() || byte == 0x0b || byte == b',';
            if !separator {
                self.word.push(byte);
            }
            let complete = match self.decimal {
                Some(_) => separator && !self.word.is_empty(),
                None => self.word.len() == 2,
            };
            if complete {
                break;
            } else if self.word.len() > Self::LONGEST_WORD {
                return Err(self.not_a_number());
            }
        }
        Ok(())
    }

    fn not_a_number(&self) -> io::Error {
        let word = quoted(&String::from_utf8_lossy(&self.word));
        io::Error::new(
            io::ErrorKind::InvalidData,
            format!("{word} is not a number"),
        )
    }

    fn parse(&self, out: &mut [u8]) -> Option<()> {
        let word = str::from_utf8(&self.word).ok()?;
        match self.decimal {
            None if word.len() == 2 => out[0] = u8::from_str_radix(word, 16).ok()?,
            None => return None,
            Some(Sample::F32) => out.copy_from_slice(&word.parse::<f32>().ok()?.to_le_bytes()),
            Some(_) => out.copy_from_slice(&word.parse::<f64>().ok()?.to_le_bytes()),
        }
        Some(())
    }
}

impl<R: BufRead> Read for Spelled<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        for out in buffer.chunks_exact_mut(self.decimal.map_or(1, Sample::bytes)) {
            self.next_word()?;
            if self.word.is_empty() {
                break;
            }
            self.parse(out).ok_or_else(|| self.not_a_number())?;
            filled += out.len();
        }
        Ok(filled)
    }
}
