//! NRRD, with an attached or a detached header.

mod slicer;
mod space;

use super::fields::{Fields, Lines, normalised};
use super::series;
use crate::compression::Compression;
use crate::error::{Result, bail, quoted};
use crate::payload::{Encoding, Payload, Skip};
use crate::sample::Sample;
use crate::volume::{Data, Volume};
use std::path::Path;

const FIELDS: &[&str] = &[
    "type",
    "dimension",
    "sizes",
    "encoding",
    "endian",
    "line skip",
    "byte skip",
    "kinds",
    "space",
    "space directions",
    "space origin",
    "space units",
    "spacings",
    "units",
    "axis mins",
    "axis maxs",
    "centers",
    "centerings",
];

pub fn recognises(start: &[u8]) -> bool {
    start.starts_with(b"NRRD00")
}

pub fn open(path: &Path) -> Result<Volume> {
    let mut lines = Lines::open(path)?;
    lines.read()?;
    let mut fields = Fields::default();
    let mut segments = slicer::Segments::default();
    let mut data_file = None;
    while let Some(line) = lines.read()?.filter(|line| !line.is_empty()) {
        if line.starts_with('#') || line.trim().is_empty() {
            continue;
        }
        let Some((name, value)) = line.split_once(':') else {
            bail!(
                "its header has the line {}, which is not a field",
                quoted(&line)
            );
        };
        if let Some(value) = value.strip_prefix('=') {
            segments.note(name, value)?;
        } else if normalised(name) != "datafile" {
            fields.insert(name, value, FIELDS)?;
        } else if data_file.is_none() {
            data_file = Some(series::data_files(path, value.trim(), &mut lines)?);
        } else {
            bail!("its header gives \"data file\" twice");
        }
    }

    let encoding = encoding_of(fields.require("encoding")?)?;
    let declared = sample_of(fields.require("type")?)?;
    let sample = encoding.delivered(declared);
    let sizes = fields.sizes("dimension", "sizes", sample.bytes())?;
    let payload = Payload {
        detached: data_file.is_some(),
        start: if data_file.is_some() {
            0
        } else {
            lines.position
        },
        files: data_file.unwrap_or_else(|| vec![path.into()]),
        skip_lines: fields.number("line skip")?.unwrap_or(0),
        skip: Skip::from_header(fields.number("byte skip")?)?,
        encoding,
        big_endian: encoding != Encoding::Text && sample.bytes() > 1 && is_big_endian(&fields)?,
    };
    let space = space::read(&fields, &sizes)?;
    Ok(Volume {
        placed: space.placed,
        layers: space.layers,
        segments: segments.finish(space.layers.count)?,
        warnings: space.warnings,
        ..Volume::new(space.grid, sample, Data::InFiles(payload))
    })
}

fn is_big_endian(fields: &Fields) -> Result<bool> {
    let endian = fields.require("endian")?;
    match normalised(endian).as_str() {
        "big" => Ok(true),
        "little" => Ok(false),
        _ => bail!("its header gives the unknown byte order {}", quoted(endian)),
    }
}

fn encoding_of(name: &str) -> Result<Encoding> {
    Ok(match normalised(name).as_str() {
        "raw" => Encoding::Binary(Compression::None),
        "gz" | "gzip" => Encoding::Binary(Compression::Deflate),
        "bz2" | "bzip2" => Encoding::Binary(Compression::Bzip2),
        "txt" | "text" | "ascii" => Encoding::Text,
        "hex" => Encoding::Hex,
        _ => bail!(
            "its encoding {} is not raw, gzip, bzip2, text or hex",
            quoted(name)
        ),
    })
}

fn sample_of(name: &str) -> Result<Sample> {
    Ok(match normalised(name).trim_end_matches("_t") {
        "signedchar" | "int8" => Sample::I8,
        "uchar" | "unsignedchar" | "uint8" => Sample::U8,
        "short" | "shortint" | "signedshort" | "signedshortint" | "int16" => Sample::I16,
        "ushort" | "unsignedshort" | "unsignedshortint" | "uint16" => Sample::U16,
        "int" | "signedint" | "int32" => Sample::I32,
        "uint" | "unsignedint" | "uint32" => Sample::U32,
        "longlong" | "longlongint" | "signedlonglong" | "signedlonglongint" | "int64" => {
            Sample::I64
        }
        "ulonglong" | "unsignedlonglong" | "unsignedlonglongint" | "uint64" => Sample::U64,
        "float" => Sample::F32,
        "double" => Sample::F64,
        _ => bail!("its type {} is not a NRRD number type", quoted(name)),
    })
}
