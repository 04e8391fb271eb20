//! Streams the voxels of a file, or of a series of files, in small pieces.

use crate::compression::{self, Compression};
use crate::error::{Fault, Result, bail, fault};
use crate::limits::{self, HEADER_BYTES};
use crate::sample::{Sample, Sink, swap_byte_order};
use crate::spelled::Spelled;
use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

/// A multiple of every sample size that fits in the processor's cache.
const PIECE_BYTES: u64 = 256 << 10;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Binary(Compression),
    /// Two digits a byte.
    Hex,
    /// Decimal numbers.
    Text,
}

impl Encoding {
    /// The type in which samples of the `declared` type are handed on.
    pub fn delivered(self, declared: Sample) -> Sample {
        match self {
            Self::Text if declared != Sample::F32 => Sample::F64,
            _ => declared,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Skip {
    /// Counted after decompression.
    Bytes(u64),
    /// The voxels are the last bytes of the file.
    ToTail,
}

impl Skip {
    pub fn from_header(bytes: Option<i64>) -> Result<Self> {
        match bytes.unwrap_or(0) {
            -1 => Ok(Self::ToTail),
            bytes @ 0.. => Ok(Self::Bytes(bytes as u64)),
            bytes => bail!("its header gives the impossible data offset {bytes}"),
        }
    }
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
        let warning = "it holds more data than its header describes; the rest is ignored, so \
            check in a viewer that the image is whole";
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
        file.seek(SeekFrom::Start(self.start.min(length)))?;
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
            Skip::ToTail if compression != Compression::None => {
                let mut all = compression
                    .decoder(&mut file)?
                    .take(bytes + HEADER_BYTES + 1);
                let expanded = io::copy(&mut all, &mut io::sink())?;
                drop(all);
                file.seek(SeekFrom::Start(length - stored))?;
                expanded.saturating_sub(bytes)
            }
            Skip::ToTail if matches!(self.encoding, Encoding::Binary(_)) => {
                stored.saturating_sub(bytes)
            }
            Skip::ToTail => bail!("its header counts bytes from the end of data that is text"),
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
