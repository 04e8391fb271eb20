//! Opening files, and undoing their compression.

use crate::error::{Result, bail};
use crate::limits::DEFLATE_RATIO;
use flate2::bufread::{GzDecoder, ZlibDecoder};
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

/// Opens a regular file and tells its length. A pipe or a device could block or never end.
pub fn open(path: &Path) -> Result<(BufReader<File>, u64)> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        bail!("it is not a regular file");
    }
    let reader = BufReader::with_capacity(64 << 10, File::open(path)?);
    Ok((reader, metadata.len()))
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Compression {
    None,
    /// In a gzip or a zlib wrapper; writers mix them up.
    Deflate,
    Bzip2,
}

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

impl Compression {
    /// The compression of a whole file that starts with these bytes.
    pub fn of_file(start: &[u8]) -> Self {
        match start {
            [0x1f, 0x8b, 8, ..] => Self::Deflate,
            [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => Self::Bzip2,
            _ => Self::None,
        }
    }

    /// The most that `stored` bytes can expand to.
    pub fn capacity(self, stored: u64) -> u64 {
        match self {
            Self::None => stored,
            Self::Deflate => stored.saturating_mul(DEFLATE_RATIO),
            Self::Bzip2 => u64::MAX,
        }
    }

    pub fn decoder<'a>(self, mut input: impl BufRead + 'a) -> Result<Box<dyn Read + 'a>> {
        Ok(match self {
            Self::None => Box::new(input),
            Self::Deflate if at_gzip(&mut input)? => {
                Box::new(GzipMembers(Some(GzDecoder::new(input))))
            }
            Self::Deflate => Box::new(ZlibDecoder::new(input)),
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(input)),
        })
    }
}

/// Looks at one byte only, which is all that a buffer is sure to hold.
fn at_gzip(input: &mut impl BufRead) -> io::Result<bool> {
    Ok(input.fill_buf()?.first() == GZIP_MAGIC.first())
}

/// Concatenated gzip members. Like gzip itself, and unlike `MultiGzDecoder`, it allows padding.
struct GzipMembers<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for GzipMembers<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let another = at_gzip(member.get_mut())?;
            let finished = self.0.take().filter(|_| another);
            self.0 = finished.map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}
