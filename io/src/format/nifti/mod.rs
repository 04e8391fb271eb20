//! NIfTI-1, NIfTI-2 and Analyze 7.5.

pub mod header;
pub mod quaternion;

use super::itk::scaling_warning;
use super::paths;
use crate::compression::{self, Compression};
use crate::error::{CHECK_SIDES, Result, bail, fault, short};
use crate::grid::{Affine, FLIP_RAS, Grid, Vector, scaled};
use crate::limits;
use crate::payload::{Encoding, Payload, Skip};
use crate::sample::Sample;
use crate::volume::{Data, Layers, Volume};
use header::{Header, Kind};
use std::array::from_fn;
use std::io::BufRead;
use std::path::Path;

pub fn recognises(start: &[u8]) -> bool {
    header::identify(start).is_some()
}

/// Opens the file whose first bytes are `start`. The data file of a pair is looked for unless given.
pub fn open(
    path: &Path,
    start: &[u8],
    compression: Compression,
    data_file: Option<&Path>,
) -> Result<Volume> {
    let header = Header::parse(start)?;
    let [datatype] = header.get(header.layout.datatype);
    let sample = sample_of(datatype as i32)?;
    let [rank, mut lengths @ ..] = header.get::<8>(header.layout.dim).map(|x| x as i64);
    if !(1..=7).contains(&rank) {
        bail!("its header gives the impossible number of dimensions {rank}");
    }
    // Writers leave the length of an axis that they do not use at 0.
    for (axis, length) in lengths.iter_mut().enumerate() {
        if (axis == 2 && *length == 0) || (axis > 2 && *length < 1) {
            *length = 1;
        }
    }
    let sizes = limits::checked_sizes(&lengths[..rank as usize], sample.bytes())?;
    let shape = from_fn(|axis| sizes.get(axis).copied().unwrap_or(1));

    let mut warnings = Vec::new();
    let (grid, placed) = choose_grid(&header, shape, &mut warnings)?;
    let payload = locate_voxels(&header, path, compression, data_file)?;
    let mut volume = Volume {
        placed,
        layers: Layers {
            count: sizes.iter().skip(3).product(),
            run: grid.voxel_count(),
        },
        warnings,
        ..Volume::new(grid, sample, Data::InFiles(payload))
    };
    let [slope, intercept] = header.get(header.layout.scaling);
    volume.set_scaling(slope, intercept);
    if header.kind == Kind::Analyze {
        volume.warnings.extend(scaling_warning(&volume));
    }
    Ok(volume)
}

fn sample_of(datatype: i32) -> Result<Sample> {
    Ok(match datatype {
        2 => Sample::U8,
        4 => Sample::I16,
        8 => Sample::I32,
        16 => Sample::F32,
        64 => Sample::F64,
        256 => Sample::I8,
        512 => Sample::U16,
        768 => Sample::U32,
        1024 => Sample::I64,
        1280 => Sample::U64,
        32 | 1792 | 2048 => bail!("its voxels are complex numbers; save their magnitude"),
        128 | 2304 => bail!("its voxels are colours; save one channel as a grey image"),
        1 | 1536 => bail!(
            "its voxels are single bits or 128-bit floats, whose layout NIfTI leaves open; \
             save it with another type"
        ),
        _ => bail!("its header gives the unknown data type {datatype}"),
    })
}

fn locate_voxels(
    header: &Header,
    path: &Path,
    mut compression: Compression,
    data_file: Option<&Path>,
) -> Result<Payload> {
    let [offset] = header.get(header.layout.vox_offset);
    if offset.is_nan() || offset < 0.0 {
        bail!("its header gives the impossible data offset {offset}");
    }
    let mut skip = offset as u64;
    limits::check_header_length(skip)?;
    let mut file = path.to_owned();
    if header.kind == Kind::Single {
        // Writers that leave the offset at zero mean the earliest place.
        skip = skip.max(header.layout.length as u64 + 4);
    } else {
        file = (data_file.map(Path::to_owned))
            .or_else(|| paths::sibling(path, "hdr", "img"))
            .ok_or_else(|| {
                fault!("its header is damaged, or is half of a pair but not named .hdr")
            })?;
        // A failure to open comes up again, with the file's name, when the voxels are read.
        if let Ok((mut data, _)) = compression::open(&file) {
            compression = Compression::of_file(data.fill_buf()?);
        }
    }
    Ok(Payload {
        detached: file != path,
        files: vec![file],
        start: 0,
        skip_lines: 0,
        skip: Skip::Bytes(skip),
        encoding: Encoding::Binary(compression),
        big_endian: header.big_endian,
    })
}

/// The sform, else the qform, else the voxel size alone. Also tells whether it was one of the forms.
fn choose_grid(
    header: &Header,
    shape: [usize; 3],
    warnings: &mut Vec<String>,
) -> Result<(Grid, bool)> {
    let layout = header.layout;
    let ([units], [qform_code, sform_code]) = match header.kind {
        Kind::Analyze => ([0.0], [0.0; 2]),
        _ => (header.get(layout.units), header.get(layout.codes)),
    };
    let millimetres = match units as i64 & 7 {
        1 => 1e3,
        3 => 1e-3,
        _ => 1.0,
    };
    let [handedness, size @ ..] = header.get::<4>(layout.pixdim);
    let size = size.map(f64::abs);
    let to_lps = Affine::diagonal(scaled(FLIP_RAS, millimetres));
    let grid_of = |to_ras: Affine| Grid::new(shape, to_ras.then(&to_lps));

    let sform = (sform_code > 0.0).then(|| {
        let numbers = header.get::<12>(layout.sform);
        grid_of(Affine::from_rows(from_fn(|row| {
            from_fn(|i| numbers[4 * row + i])
        })))
    });
    let qform = (qform_code > 0.0).then(|| grid_of(qform(header, size, handedness)?));
    let grid = match (sform, qform) {
        (Some(Ok(sform)), Some(Ok(qform))) => {
            if qform.same_lattice(&sform) != sform.same_lattice(&sform) {
                let distance = short(sform.distance_to(&qform.to_world));
                warnings.push(format!(
                    "its sform and qform disagree by up to {distance} mm; the sform is used, so \
                     if the qform is the right one, copy it to the sform"
                ));
            }
            sform
        }
        (Some(Err(fault)), Some(Ok(qform))) => {
            warnings.push(format!(
                "the qform is used, because in the sform {}; {CHECK_SIDES}",
                fault.0
            ));
            qform
        }
        (Some(grid), _) | (None, Some(grid)) => grid?,
        (None, None) => {
            warnings.push(format!(
                "it has no sform or qform; its axes are taken as LPS, so {CHECK_SIDES}"
            ));
            let grid = Grid::new(shape, Affine::diagonal(scaled(size, millimetres)))?;
            return Ok((grid, false));
        }
    };
    Ok((grid, true))
}

fn qform(header: &Header, mut size: Vector, handedness: f64) -> Result<Affine> {
    let [b, c, d, origin @ ..] = header.get::<6>(header.layout.qform);
    let Some(axes) = quaternion::to_axes([b, c, d]) else {
        bail!("its qform is not a rotation");
    };
    if handedness < 0.0 {
        size[2] = -size[2];
    }
    let axes = from_fn(|axis| scaled(axes[axis], size[axis]));
    Ok(Affine { axes, origin })
}
