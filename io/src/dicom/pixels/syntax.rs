//! Transfer syntaxes: how pixels that come in fragments are compressed.

use crate::error::{Result, bail};

#[derive(Clone, Copy, PartialEq)]
pub enum Codec {
    Plain,
    Deflate,
    Rle,
    Jpeg,
    JpegLs,
    Jpeg2000,
}

impl Codec {
    pub fn of_fragments(uid: &str) -> Result<Self> {
        let ending = uid.strip_prefix("1.2.840.10008.1.2.").unwrap_or_default();
        let mut parts = ending.split('.').map(|part| part.parse::<u32>().ok());
        let name = match (parts.next().flatten(), parts.next().flatten()) {
            (Some(1), Some(98)) => return Ok(Self::Plain),
            (Some(8), Some(1)) => return Ok(Self::Deflate),
            (Some(5), None) => return Ok(Self::Rle),
            (Some(4), Some(50 | 51 | 53 | 55 | 57 | 70)) => return Ok(Self::Jpeg),
            (Some(4), Some(80 | 81)) => return Ok(Self::JpegLs),
            (Some(4), Some(90 | 91)) => return Ok(Self::Jpeg2000),
            (Some(4), Some(52..=66)) => "arithmetic or hierarchical JPEG",
            (Some(4), Some(92 | 93)) => "JPEG 2000 Part 2",
            (Some(4), Some(94 | 95 | 204 | 205)) => "JPIP",
            (Some(4), Some(100 | 101)) => "MPEG-2",
            (Some(4), Some(102..=106)) => "MPEG-4 (H.264)",
            (Some(4), Some(107 | 108)) => "HEVC (H.265)",
            (Some(4), Some(110..=112)) => "JPEG XL",
            (Some(4), Some(201..=203)) => "High-Throughput JPEG 2000 (HTJ2K)",
            _ => "an unknown compression",
        };
        let uid: String = uid
            .matches(|c: char| c.is_ascii_digit() || c == '.')
            .take(64)
            .collect();
        bail!(
            "its pixels are in {name}, the transfer syntax {uid}, which cannot be decoded; \
             export the series uncompressed"
        )
    }
}

/// Whether the syntax itself is one of the standard's that store pixels as they are.
pub fn is_uncompressed(uid: &str) -> bool {
    let ending = uid.strip_prefix("1.2.840.10008.1.2");
    uid.is_empty() || matches!(ending, Some("" | ".1" | ".1.99" | ".2"))
}

pub fn is_always_lossy(uid: &str) -> bool {
    matches!(
        uid.strip_prefix("1.2.840.10008.1.2.4."),
        Some("50" | "51" | "53" | "55")
    )
}
