//! Streams the voxels of a file, or of a series of files, in small pieces.

use crate::compression::{self, Compression};
use crate::error::{Fault, Result, bail, fault, quoted};
use crate::limits::{self, HEADER_BYTES};
use crate::sample::{Sample, Sink, swap_byte_order};
use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

/// A multiple of every sample size that fits in the processor's cache.
const PIECE_BYTES: u64 = 256 << 10;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Binary(Compression),
    /// Two digits a byte.
    Hex,
    /// Decimal numbers, handed on as `Sample::F32` or `Sample::F64`.
    Text,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Skip {
    /// Counted after decompression.
    Bytes(u64),
    /// The voxels are the last bytes of the file.
    ToTail,
}

/// Where the voxels are and how they are written.
#[derive(Debug)]
pub struct Payload {
    /// Each holds an equal share of the voxels.
    pub files: Vec<PathBuf>,
    /// Whether these are other files than the header's.
    pub detached: bool,
    /// In each file: go to `start`, pass `skip_lines`, begin to decompress, pass `skip`.
    pub start: u64,
    pub skip_lines: u64,
    pub skip: Skip,
    pub encoding: Encoding,
    pub big_endian: bool,
}

impl Payload {
    /// Hands `count` samples to `sink`, and returns warnings.
    pub fn stream(&self, sample: Sample, count: usize, sink: &mut Sink) -> Result<Vec<String>> {
        if !count.is_multiple_of(self.files.len()) {
            let files = self.files.len();
            bail!("its {count} voxels cannot be shared among the {files} data files that it names");
        }
        let bytes = (count / self.files.len() * sample.bytes()) as u64;
        let mut surplus = false;
        for path in &self.files {
            surplus |= match self.stream_file(path, sample, bytes, sink) {
                Err(Fault(cause)) if self.detached => {
                    bail!("its data file {}: {cause}", shown(path))
                }
                outcome => outcome?,
            };
        }
        let warning = "it holds more data than its header describes; the rest is ignored";
        Ok(surplus.then(|| warning.into()).into_iter().collect())
    }

    /// Tells whether data is left over.
    fn stream_file(
        &self,
        path: &Path,
        sample: Sample,
        bytes: u64,
        sink: &mut Sink,
    ) -> Result<bool> {
        let mut reader = self.open_at_voxels(path, sample, bytes)?;
        let mut buffer = vec![0; bytes.min(PIECE_BYTES) as usize];
        let mut left = bytes;
        while left > 0 {
            let piece = &mut buffer[..left.min(PIECE_BYTES) as usize];
            reader
                .read_exact(piece)
                .map_err(|error| match error.kind() {
                    io::ErrorKind::UnexpectedEof => ends_early(bytes / sample.bytes() as u64),
                    _ => error.into(),
                })?;
            if self.big_endian && self.encoding != Encoding::Text {
                swap_byte_order(piece, sample.bytes());
            }
            sink(piece)?;
            left -= piece.len() as u64;
        }
        // A compressed stream verifies its checksum only at its end.
        let rest = io::copy(&mut reader.take(HEADER_BYTES), &mut io::sink())?;
        // Twice the data means a wrong type or size; a final line break means nothing.
        if rest == HEADER_BYTES || (rest > 2 && rest >= bytes) {
            bail!("it holds far more data than its header describes: its size or type is wrong");
        }
        Ok(rest > 2)
    }

    fn open_at_voxels(&self, path: &Path, sample: Sample, bytes: u64) -> Result<Box<dyn Read>> {
        let (mut file, length) = compression::open(path)?;
        file.seek(SeekFrom::Start(self.start))?;
        let mut lines = file.by_ref().take(HEADER_BYTES + 1);
        for _ in 0..self.skip_lines {
            if lines.skip_until(b'\n')? == 0 {
                break;
            }
        }
        limits::check_header_length(HEADER_BYTES + 1 - lines.limit())?;
        let stored = length.saturating_sub(file.stream_position()?);
        let count = bytes / sample.bytes() as u64;
        let (compression, needed) = match self.encoding {
            Encoding::Binary(compression) => (compression, bytes),
            Encoding::Hex => (Compression::None, 2 * bytes),
            Encoding::Text => (Compression::None, 2 * count - 1),
        };
        let skip = match self.skip {
            Skip::Bytes(skip) => skip,
            Skip::ToTail if self.encoding == Encoding::Binary(Compression::None) => {
                stored.saturating_sub(bytes)
            }
            Skip::ToTail => bail!("its header counts from the end of data that is not raw"),
        };
        if compression.capacity(stored) < needed.saturating_add(skip) {
            return Err(ends_early(count));
        }
        if compression != Compression::None {
            limits::check_header_length(skip)?;
            let mut reader = compression.decoder(file)?;
            io::copy(&mut reader.by_ref().take(skip), &mut io::sink())?;
            return Ok(reader);
        }
        file.seek_relative(skip as i64)?;
        Ok(match self.encoding {
            Encoding::Binary(_) => Box::new(file),
            Encoding::Hex => Box::new(Spelled::new(file, None)),
            Encoding::Text => Box::new(Spelled::new(file, Some(sample))),
        })
    }
}

fn ends_early(count: u64) -> Fault {
    fault!("the file ends early, before the {count} voxels that the header promises")
}

/// A path that came out of a header, safe to show.
fn shown(path: &Path) -> String {
    path.to_string_lossy().replace(char::is_control, "?")
}

/// Turns decimal numbers into little-endian samples, or hexadecimal digits into bytes.
struct Spelled<R> {
    input: io::Bytes<R>,
    decimal: Option<Sample>,
    word: Vec<u8>,
}

impl<R: BufRead> Spelled<R> {
    const LONGEST_WORD: usize = 400;

    fn new(input: R, decimal: Option<Sample>) -> Self {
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
