//! MetaImage: .mha, and .mhd with its data files.

use super::fields::{Fields, Lines, millimetres, normalised};
use super::itk::scaling_warning;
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
    "ImagePosition",
    "Origin",
    "Offset",
    "Position",
    "TransformMatrix",
    "Rotation",
    "Orientation",
    "ElementToIntensityFunctionSlope",
    "ElementToIntensityFunctionOffset",
];

// Names for one thing, in ITK's order of precedence.
const SPACING: &[&str] = &["ElementSpacing", "ElementSize"];
const ORIGIN: &[&str] = &["ImagePosition", "Origin", "Offset", "Position"];
const MATRIX: &[&str] = &["TransformMatrix", "Rotation", "Orientation"];
const BYTE_ORDER: &[&str] = &["BinaryDataByteOrderMSB", "ElementByteOrderMSB"];

/// The format has no signature, but its lines are `Name = value`.
pub fn recognises(start: &[u8]) -> bool {
    let text = String::from_utf8_lossy(start);
    let lines = text.trim_start_matches('\u{feff}').lines();
    let mut names = lines.filter_map(|line| Some(normalised(line.split_once('=')?.0)));
    names.any(|name| matches!(name.as_str(), "objecttype" | "ndims"))
}

pub fn open(path: &Path) -> Result<Volume> {
    let mut lines = Lines::open(path)?;
    let mut warnings = Vec::new();
    let (fields, data_file) = read_header(&mut lines, &mut warnings)?;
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

    let (grid, placed) = read_grid(&fields, &sizes, &mut warnings)?;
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
    warnings.extend(scaling_warning(&volume));
    volume.warnings = warnings;
    Ok(volume)
}

/// The fields, and the value of the last one, which says where the voxels are.
fn read_header(lines: &mut Lines, warnings: &mut Vec<String>) -> Result<(Fields, String)> {
    let mut pairs = Vec::new();
    let data_file = loop {
        let Some(line) = lines.read()? else {
            bail!("the file ends early, before its header's \"ElementDataFile\"");
        };
        if let Some((name, value)) = line.split_once('=').or_else(|| line.split_once(':')) {
            if normalised(name) == "elementdatafile" {
                break value.trim().to_owned();
            }
            pairs.push((name.trim().to_owned(), value.to_owned()));
        }
    };
    // To ITK, a name in another letter case is a user's key. That cannot hold for a header which
    // misspells a field that ITK needs.
    let spelled = |wanted: &&str| pairs.iter().any(|(name, _)| name == wanted);
    let exact = ["NDims", "DimSize", "ElementType"].iter().all(spelled);
    let (mut fields, mut lookalikes) = (Fields::default(), Vec::new());
    for (name, value) in &pairs {
        if !exact || FIELDS.contains(&name.as_str()) {
            fields.insert(name, value, FIELDS)?;
        } else if is_setting(value) {
            lookalikes.push((normalised(name), name));
        }
    }
    for field in FIELDS {
        let key = normalised(field);
        let mut groups = [SPACING, ORIGIN, MATRIX, BYTE_ORDER].into_iter();
        let synonyms = groups.find(|group| group.contains(field));
        let stated = fields.get(synonyms.map_or(field, |names| fields.any_of(names)));
        if let (None, Some((_, name))) = (stated, lookalikes.iter().find(|one| one.0 == key)) {
            warnings.push(format!(
                "its key {} is ignored, as in ITK; if it means the field \"{field}\", spell it so",
                quoted(name)
            ));
        }
    }
    Ok((fields, data_file))
}

/// Whether a value opens with a number or a truth value, as a note in words does not.
fn is_setting(value: &str) -> bool {
    let first = normalised(value.split_whitespace().next().unwrap_or_default());
    first.parse::<f64>().is_ok() || first == "true" || first == "false"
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
        big_endian: flag(fields.any_of(BYTE_ORDER), false)?,
    })
}

/// Also tells whether the header places the grid in the world.
fn read_grid(fields: &Fields, sizes: &[usize], warnings: &mut Vec<String>) -> Result<(Grid, bool)> {
    let rank = sizes.len();
    let numbers = |names: &[&str], count| {
        // Beside an offset, "Position = HFS" is somebody's note.
        let numeric = |name: &&str| fields.get(name).is_some_and(is_setting);
        let name = names.iter().copied().find(numeric);
        fields.numbers::<f64>(name.unwrap_or_else(|| fields.any_of(names)), count)
    };
    let spacing = numbers(SPACING, rank)?;
    let origin = numbers(ORIGIN, rank)?;
    let matrix = numbers(MATRIX, rank * rank)?;
    let unit_name = fields.get("DistanceUnits").unwrap_or_default();
    let Some(unit) = millimetres(unit_name) else {
        bail!(
            "its \"DistanceUnits\" are not a length: {}",
            quoted(unit_name)
        );
    };
    if unit != 1.0 {
        warnings.push(format!(
            "its lengths are converted from {} to millimetres, which ITK does not do; \
             check that the voxel size is right",
            quoted(unit_name)
        ));
    }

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
