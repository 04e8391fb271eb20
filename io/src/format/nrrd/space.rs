//! Which axes of a NRRD array are in space, and where they lie.

use crate::error::{CHECK_SIDES, Result, bail, quoted};
use crate::format::fields::{Fields, millimetres, normalised, words};
use crate::grid::{Affine, FLIP_RAS, Grid, Vector};
use crate::volume::Layers;
use std::array::from_fn;

pub struct Space {
    pub grid: Grid,
    pub placed: bool,
    pub layers: Layers,
    pub warnings: Vec<String>,
}

pub fn read(fields: &Fields, sizes: &[usize]) -> Result<Space> {
    let rank = sizes.len();
    let directions = fields.list("space directions", rank, parse_vector)?;
    let directions = directions.filter(|all| all.iter().any(Option::is_some));
    let kinds = fields.list("kinds", rank, |kind| Some(normalised(kind)))?;
    let in_space = |&axis: &usize| {
        let kind = kinds.as_ref().map_or("domain", |kinds| &kinds[axis]);
        match &directions {
            // In a space with time, the time axis has a direction too, but none in space.
            Some(directions) => directions[axis]
                .is_some_and(|vector| kind != "time" && (vector != [0.0; 3] || axis < 3)),
            None => matches!(kind, "domain" | "space" | "none" | "???"),
        }
    };
    let axes: Vec<usize> = (0..rank).filter(in_space).take(3).collect();
    let shape = from_fn(|i| axes.get(i).map_or(1, |&axis| sizes[axis]));
    let mut others = (0..rank).filter(|axis| !axes.contains(axis) && sizes[*axis] > 1);
    let layers = match (others.next(), others.next()) {
        (None, _) => Layers::ONE,
        (Some(axis), None) => Layers {
            count: sizes[axis],
            run: sizes[..axis].iter().product(),
        },
        _ => {
            let count = sizes.iter().product::<usize>() / shape.iter().product::<usize>();
            bail!("it holds {count} volumes, along several axes, where one is needed")
        }
    };

    let mut warnings = Vec::new();
    let origin = fields
        .list("space origin", 1, parse_vector)?
        .and_then(|one| one[0]);
    let mut local = match &directions {
        Some(directions) => Affine {
            axes: from_fn(|i| {
                axes.get(i)
                    .and_then(|&axis| directions[axis])
                    .unwrap_or_default()
            }),
            origin: [0.0; 3],
        },
        None => along_axes(fields, sizes, &axes, &mut warnings)?,
    };
    local.origin = origin.unwrap_or(local.origin);
    let to_lps = Affine::diagonal(to_lps_millimetres(fields, &mut warnings)?);
    Ok(Space {
        grid: Grid::new(shape, local.then(&to_lps))?,
        placed: directions.is_some() || origin.is_some() || local.origin != [0.0; 3],
        layers,
        warnings,
    })
}

/// `(x,y,z)` with fewer components padded and a fourth, time, dropped; or `none`.
fn parse_vector(word: &str) -> Option<Option<Vector>> {
    if word.eq_ignore_ascii_case("none") {
        return Some(None);
    }
    let components = word
        .strip_prefix('(')?
        .strip_suffix(')')?
        .split(',')
        .take(5);
    let components: Vec<f64> = components
        .map(|x| x.trim().parse().ok())
        .collect::<Option<_>>()?;
    let absent = components.iter().all(|x| x.is_nan());
    let vector = from_fn(|i| components.get(i).copied().unwrap_or(0.0));
    (components.len() <= 4).then_some((!absent).then_some(vector))
}

/// The older way to place an array: a spacing, or two ends, for each axis.
fn along_axes(
    fields: &Fields,
    sizes: &[usize],
    axes: &[usize],
    warnings: &mut Vec<String>,
) -> Result<Affine> {
    let rank = sizes.len();
    let numbers = |name| Result::Ok(fields.numbers(name, rank)?.unwrap_or(vec![f64::NAN; rank]));
    let (spacings, lows, highs) = (
        numbers("spacings")?,
        numbers("axis mins")?,
        numbers("axis maxs")?,
    );
    let centers = fields.any_of(&["centers", "centerings"]);
    let on_nodes = fields.list(centers, rank, |word| {
        Some(word.eq_ignore_ascii_case("node"))
    })?;
    let units = fields.list("units", rank, |unit| Some(millimetres(unit)))?;
    let mut map = Affine::diagonal([1.0; 3]);
    let mut stated = true;
    for (i, &axis) in axes.iter().enumerate() {
        let Some(unit) = units.as_ref().map_or(Some(1.0), |units| units[axis]) else {
            bail!(
                "its \"units\" are not lengths: {}",
                quoted(fields.require("units")?)
            );
        };
        // Cells reach half a step past the first and last centres.
        let margin = if on_nodes.as_ref().is_some_and(|nodes| nodes[axis]) {
            0.0
        } else {
            0.5
        };
        let between_ends = (highs[axis] - lows[axis]) / (sizes[axis] as f64 - 1.0 + 2.0 * margin);
        let step = [spacings[axis], between_ends]
            .into_iter()
            .find(|step| step.is_finite());
        stated &= step.is_some() || sizes[axis] == 1;
        let step = step.unwrap_or(1.0);
        map.axes[i][i] = step * unit;
        if lows[axis].is_finite() {
            map.origin[i] = (lows[axis] + margin * step) * unit;
        }
    }
    if !stated {
        warnings.push("it gives no voxel size; 1 mm is assumed, so if that is wrong, save it again with its voxel size".into());
    } else if axes.len() == 3 {
        warnings.push(format!(
            "it has no \"space directions\"; its axes are taken as LPS, so {CHECK_SIDES}"
        ));
    }
    Ok(map)
}

/// The factor for each coordinate of the header's space.
fn to_lps_millimetres(fields: &Fields, warnings: &mut Vec<String>) -> Result<Vector> {
    let space = fields.get("space").unwrap_or_default();
    let name = normalised(space).replace(['-', '_'], "");
    let signs = match name.strip_suffix("time").unwrap_or(&name) {
        "rightanteriorsuperior" | "ras" | "rast" => FLIP_RAS,
        "leftanteriorsuperior" | "las" | "last" => [1.0, -1.0, 1.0],
        "leftposteriorsuperior" | "lps" | "lpst" | "" | "rightdown" => [1.0; 3],
        "scannerxyz" | "scannerxyzt" | "3drighthanded" | "3dlefthanded" | "rightup" => {
            let space = quoted(space);
            warnings.push(format!(
                "its space {space} is not tied to the patient; it is taken as LPS, so {CHECK_SIDES}"
            ));
            [1.0; 3]
        }
        _ => bail!("its header gives the unknown space {}", quoted(space)),
    };
    let text = fields.get("space units").unwrap_or_default();
    let mut units = words(text).map(millimetres);
    let mut factors = signs;
    for factor in &mut factors {
        let Some(unit) = units.next().unwrap_or(Some(1.0)) else {
            bail!("its \"space units\" are not lengths: {}", quoted(text));
        };
        *factor *= unit;
    }
    Ok(factors)
}
