//! The fields of NIfTI-1 and NIfTI-2 headers.

use crate::error::{Result, bail};
use crate::sample::Sample::{self, F32, F64, I16, I32, I64, U8};
use std::array::from_fn;

/// A byte offset and a type.
pub type Field = (usize, Sample);

pub struct Layout {
    pub length: usize,
    pub magic: usize,
    pub datatype: Field,
    pub dim: Field,
    pub pixdim: Field,
    pub vox_offset: Field,
    /// Slope and intercept.
    pub scaling: Field,
    pub units: Field,
    /// Of the qform and of the sform.
    pub codes: Field,
    /// Three numbers of the quaternion, then the origin.
    pub qform: Field,
    pub sform: Field,
}

pub const VERSION_1: Layout = Layout {
    length: 348,
    magic: 344,
    datatype: (70, I16),
    dim: (40, I16),
    pixdim: (76, F32),
    vox_offset: (108, F32),
    scaling: (112, F32),
    units: (123, U8),
    codes: (252, I16),
    qform: (256, F32),
    sform: (280, F32),
};

const VERSION_2: Layout = Layout {
    length: 540,
    magic: 4,
    datatype: (12, I16),
    dim: (16, I64),
    pixdim: (104, F64),
    vox_offset: (168, I64),
    scaling: (176, F64),
    units: (500, I32),
    codes: (344, I32),
    qform: (352, F64),
    sform: (400, F64),
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Single,
    Pair,
    /// NIfTI's forerunner: a pair with no units and no orientation.
    Analyze,
}

pub struct Header<'a> {
    bytes: &'a [u8],
    pub layout: &'static Layout,
    pub big_endian: bool,
    pub kind: Kind,
}

/// A header opens with its own length, which gives away the version and the byte order.
pub fn identify(start: &[u8]) -> Option<(&'static Layout, bool)> {
    let first = start.first_chunk()?;
    [&VERSION_1, &VERSION_2].into_iter().find_map(|layout| {
        let length = layout.length as u32;
        let big_endian = *first == length.to_be_bytes();
        (big_endian || *first == length.to_le_bytes()).then_some((layout, big_endian))
    })
}

impl<'a> Header<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        let Some((layout, big_endian)) = identify(bytes) else {
            bail!("its header is not a NIfTI header");
        };
        if bytes.len() < layout.length {
            bail!("the file ends early, inside its header");
        }
        let kind = match (layout.length, &bytes[layout.magic..]) {
            (348, [b'n', b'+', b'1', 0, ..]) => Kind::Single,
            (348, [b'n', b'i', b'1', 0, ..]) => Kind::Pair,
            (348, _) => Kind::Analyze,
            // Some writers leave out the last four bytes, which detect changed line endings.
            (
                _,
                [
                    b'n',
                    mark @ (b'+' | b'i'),
                    b'2',
                    0,
                    b'\r',
                    b'\n',
                    0x1a,
                    b'\n',
                    ..,
                ],
            )
            | (_, [b'n', mark @ (b'+' | b'i'), b'2', 0, 0, 0, 0, 0, ..]) => match mark {
                b'+' => Kind::Single,
                _ => Kind::Pair,
            },
            _ => bail!("its NIfTI-2 signature is damaged, as by a transfer in text mode"),
        };
        Ok(Self {
            bytes,
            layout,
            big_endian,
            kind,
        })
    }

    /// The first `N` numbers of a field.
    pub fn get<const N: usize>(&self, (offset, sample): Field) -> [f64; N] {
        let size = sample.bytes();
        from_fn(|i| {
            let number = &mut [0; 8][..size];
            number.copy_from_slice(&self.bytes[offset + i * size..][..size]);
            if self.big_endian {
                number.reverse();
            }
            sample.value(number)
        })
    }
}
