//! The bytes of a file, which may be deflated from some point on.

use crate::error::{Result, bail};
use crate::limits::DEFLATE_RATIO;
use flate2::bufread::DeflateDecoder;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

enum Input {
    Plain(BufReader<File>),
    Deflated(Box<BufReader<DeflateDecoder<BufReader<File>>>>),
}

pub struct Source {
    input: Input,
    /// Counted as if the file were stored inflated.
    position: u64,
    /// The file cannot go on past this position.
    bound: u64,
    /// Frames of single bits may share a byte, and deflated data cannot be read twice.
    last_byte: u8,
}

impl Source {
    pub fn open(path: &Path) -> Result<Self> {
        // Opening a pipe would block.
        let metadata = fs::metadata(path)?;
        if !metadata.is_file() {
            bail!("it is not a regular file");
        }
        Ok(Self {
            input: Input::Plain(BufReader::with_capacity(4096, File::open(path)?)),
            position: 0,
            bound: metadata.len(),
            last_byte: 0,
        })
    }

    /// Inflates all that follows.
    pub fn inflated(mut self) -> Self {
        if let Input::Plain(file) = self.input {
            let rest = self.bound.saturating_sub(self.position);
            self.bound = (self.position).saturating_add(rest.saturating_mul(DEFLATE_RATIO));
            self.input = Input::Deflated(Box::new(BufReader::new(DeflateDecoder::new(file))));
        }
        self
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    pub fn is_at_end(&mut self) -> Result<bool> {
        Ok(match &mut self.input {
            Input::Plain(file) => file.fill_buf()?.is_empty(),
            Input::Deflated(stream) => stream.fill_buf()?.is_empty(),
        })
    }

    /// Fails if the file cannot hold `length` more bytes.
    pub fn require(&self, length: u64) -> Result<()> {
        if self.position.saturating_add(length) > self.bound {
            bail!("the file ends early, before the {length} bytes that an element declares");
        }
        Ok(())
    }

    /// Deflated data can only be passed forwards.
    pub fn go_to(&mut self, position: u64) -> Result<()> {
        let ahead = position.saturating_sub(self.position);
        self.require(ahead)?;
        match &mut self.input {
            Input::Plain(file) => file.seek_relative(position as i64 - self.position as i64)?,
            Input::Deflated(stream) => {
                let passed = io::copy(&mut stream.take(ahead), &mut io::sink())?;
                if self.position + passed != position {
                    bail!("the file ends early");
                }
            }
        }
        self.position = position;
        Ok(())
    }

    /// Appends the `length` bytes at `position` to `bytes`.
    pub fn append(&mut self, position: u64, mut length: u64, bytes: &mut Vec<u8>) -> Result<()> {
        let is_deflated = matches!(self.input, Input::Deflated(_));
        if is_deflated && position + 1 == self.position && length > 0 {
            bytes.push(self.last_byte);
            length -= 1;
        } else {
            self.go_to(position)?;
        }
        self.require(length)?;
        bytes.try_reserve_exact(usize::try_from(length).unwrap_or(usize::MAX))?;
        let read = match &mut self.input {
            Input::Plain(file) => file.take(length).read_to_end(bytes)?,
            Input::Deflated(stream) => stream.take(length).read_to_end(bytes)?,
        };
        self.position += read as u64;
        if read as u64 != length {
            bail!("the file ends early");
        }
        self.last_byte = bytes.last().copied().unwrap_or(0);
        Ok(())
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.read_exact(&mut bytes)?;
        Ok(bytes)
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match &mut self.input {
            Input::Plain(file) => file.read(buffer)?,
            Input::Deflated(stream) => stream.read(buffer)?,
        };
        self.position += count as u64;
        Ok(count)
    }
}
