//! MetaImage: .mha, and .mhd with its data files.

use super::fields::{Fields, Lines, millimetres, normalised};
use super::series;
use crate::compression::Compression;
use crate::error::{Result, bail, quoted};
use crate::grid::{Affine, Grid};
use crate::limits;
use crate::payload::{Encoding, Payload, Skip};
use crate::sample::Sample;
use crate::volume::{Data, Layers, Volume};
use std::array::from_fn;
use std::path::Path;

const FIELDS: &[&str] = &[
    "ObjectType",
    "NDims",
    "DimSize",
    "ElementType",
    "ElementNumberOfChannels",
    "BinaryData",
    "CompressedData",
    "BinaryDataByteOrderMSB",
    "ElementByteOrderMSB",
    "HeaderSize",
    "ElementSpacing",
    "ElementSize",
    "DistanceUnits",
    "Origin",
    "Offset",
    "Position",
    "TransformMatrix",
    "Rotation",
    "Orientation",
    "ElementToIntensityFunctionSlope",
    "ElementToIntensityFunctionOffset",
];

/// The format has no signature, but its lines are `Name = value`.
pub fn recognises(start: &[u8]) -> bool {
    let text = String::from_utf8_lossy(start);
    let lines = text.trim_start_matches('\u{feff}').lines();
    let mut names = lines.filter_map(|line| Some(normalised(line.split_once('=')?.0)));
    names.any(|name| matches!(name.as_str(), "objecttype" | "ndims"))
}

pub fn open(path: &Path) -> Result<Volume> {
    let mut lines = Lines::open(path)?;
    let mut fields = Fields::default();
    let data_file = loop {
        let Some(line) = lines.read()? else {
            bail!("the file ends early, before its header's \"ElementDataFile\"");
        };
        match line.split_once('=') {
            Some((name, value)) if normalised(name) == "elementdatafile" => {
                break value.trim().to_owned();
            }
            Some((name, value)) => fields.insert(name, value, FIELDS)?,
            None => {}
        }
    };
    if let Some(kind) = fields
        .get("ObjectType")
        .filter(|kind| normalised(kind) != "image")
    {
        bail!("it holds a {}, not an image", quoted(kind));
    }

    let payload = locate_voxels(&fields, path, &data_file, &mut lines)?;
    let sample = (payload.encoding).delivered(sample_of(fields.require("ElementType")?)?);
    let sizes = fields.sizes("NDims", "DimSize", sample.bytes())?;
    let channels: i64 = fields.number("ElementNumberOfChannels")?.unwrap_or(1);
    let with_channels: Vec<i64> = sizes
        .iter()
        .map(|&size| size as i64)
        .chain([channels])
        .collect();
    limits::checked_sizes(&with_channels, sample.bytes())?;

    let (grid, placed) = read_grid(&fields, &sizes)?;
    let mut volume = Volume::new(grid, sample, Data::InFiles(payload));
    volume.placed = placed;
    volume.layers = Layers {
        count: channels as usize * sizes.iter().skip(3).product::<usize>(),
        run: if channels > 1 { 1 } else { grid.voxel_count() },
    };
    volume.set_scaling(
        fields
            .number("ElementToIntensityFunctionSlope")?
            .unwrap_or(1.0),
        fields
            .number("ElementToIntensityFunctionOffset")?
            .unwrap_or(0.0),
    );
    Ok(volume)
}

fn locate_voxels(
    fields: &Fields,
    path: &Path,
    data_file: &str,
    lines: &mut Lines,
) -> Result<Payload> {
    let flag = |name, default| {
        let values = fields.list(name, 1, |word| match normalised(word).as_str() {
            "true" | "t" | "1" => Some(true),
            "false" | "f" | "0" => Some(false),
            _ => None,
        });
        Result::Ok(values?.map_or(default, |one| one[0]))
    };
    let encoding = match (flag("BinaryData", true)?, flag("CompressedData", false)?) {
        (_, true) => Encoding::Binary(Compression::Deflate),
        (true, false) => Encoding::Binary(Compression::None),
        (false, false) => Encoding::Text,
    };
    let detached = !data_file.eq_ignore_ascii_case("local");
    let header_end = if detached { 0 } else { lines.position };
    // HeaderSize counts stored bytes from the start of the data's file.
    let (start, skip) = match Skip::from_header(fields.number("HeaderSize")?)? {
        Skip::Bytes(bytes) => (bytes.max(header_end), Skip::Bytes(0)),
        Skip::ToTail => (header_end, Skip::ToTail),
    };
    Ok(Payload {
        files: match detached {
            true => series::data_files(path, data_file, lines)?,
            false => vec![path.into()],
        },
        detached,
        start,
        skip_lines: 0,
        skip,
        encoding,
        big_endian: flag(
            fields.any_of(&["BinaryDataByteOrderMSB", "ElementByteOrderMSB"]),
            false,
        )?,
    })
}

/// Also tells whether the header places the grid in the world.
fn read_grid(fields: &Fields, sizes: &[usize]) -> Result<(Grid, bool)> {
    let rank = sizes.len();
    let numbers = |names: &[&str], count| fields.numbers::<f64>(fields.any_of(names), count);
    let spacing = numbers(&["ElementSpacing", "ElementSize"], rank)?;
    let origin = numbers(&["Origin", "Offset", "Position"], rank)?;
    let matrix = numbers(&["TransformMatrix", "Rotation", "Orientation"], rank * rank)?;
    let unit_name = fields.get("DistanceUnits").unwrap_or_default();
    let Some(unit) = millimetres(unit_name) else {
        bail!(
            "its \"DistanceUnits\" are not a length: {}",
            quoted(unit_name)
        );
    };

    let mut map = Affine::diagonal([0.0; 3]);
    for axis in 0..rank.min(3) {
        let step = unit * spacing.as_ref().map_or(1.0, |spacing| spacing[axis]);
        map.origin[axis] = unit * origin.as_ref().map_or(0.0, |origin| origin[axis]);
        // The matrix lists the direction of one axis after another.
        map.axes[axis] = from_fn(|i| match &matrix {
            Some(matrix) if i < rank => step * matrix[axis * rank + i],
            None if i == axis => step,
            _ => 0.0,
        });
    }
    let shape = from_fn(|axis| sizes.get(axis).copied().unwrap_or(1));
    Ok((Grid::new(shape, map)?, origin.is_some() || matrix.is_some()))
}

fn sample_of(name: &str) -> Result<Sample> {
    Ok(match normalised(name).trim_end_matches("_array") {
        "met_char" => Sample::I8,
        "met_uchar" => Sample::U8,
        "met_short" => Sample::I16,
        "met_ushort" => Sample::U16,
        // A MetaImage long has four bytes on every system.
        "met_int" | "met_long" => Sample::I32,
        "met_uint" | "met_ulong" => Sample::U32,
        "met_long_long" => Sample::I64,
        "met_ulong_long" => Sample::U64,
        "met_float" => Sample::F32,
        "met_double" => Sample::F64,
        _ => bail!("its type {} is not a MetaImage number type", quoted(name)),
    })
}
