//! From contours to voxels: a voxel is inside if its centre is, by the even-odd rule.

use super::canvas::Canvas;
use super::contours::Contour;
use crate::dicom::limits::CROSSINGS;
use crate::error::{Result, bail, short};
use crate::grid::{Affine, Grid, Vector, cross, dot, minus, norm, scaled};
use crate::volume::Volume;

/// How far a contour may lie off its slice, in slices. Real ones do by 0.02.
const OFF_PLANE: f64 = 0.1;
/// Contours that are closer than this, in slices, share a plane.
const SAME_PLANE: f64 = 0.05;
const NO_CENTRE: &str = "the mask selects no voxel: its contours enclose no voxel's centre";

/// The contours at one height, in the indices of a lattice.
struct Plane {
    height: f64,
    contours: Vec<Contour>,
}

/// `regions` are filled one by one and joined. The result may reach beyond the image.
pub fn fill(regions: &[Vec<Contour>], image: &Grid, resample: bool) -> Result<Volume> {
    let contours = || regions.iter().flatten();
    if contours().next().is_none() {
        bail!("{NO_CENTRE}");
    }
    let on_image = lattice_of_image(contours(), image);
    let lattice = match on_image {
        Some(lattice) => lattice,
        None if resample => lattice_of_contours(contours(), image)?,
        None => bail!(
            "its contours are on another grid than the image: they do not lie in the planes of its slices; \
             if the two are registered, `resample_mask` fills them in their own planes and resamples that"
        ),
    };
    let to_index = lattice.inverse();
    let regions: Vec<Vec<Plane>> = regions.iter().map(|it| planes(it, &to_index)).collect();
    let mut warnings = Vec::new();
    let step = norm(lattice.axes[2]);
    let are_on_slices = regions.iter().all(|planes| are_on_slices(planes));
    if !are_on_slices && on_image.is_some() {
        let offsets = regions
            .iter()
            .flatten()
            .map(|it| (it.height - it.height.round()).abs());
        let difference = format!(
            "its contours lie between the image's slices, up to {} mm off slices that are {} mm apart",
            short(step * offsets.fold(0.0, f64::max)),
            short(step)
        );
        if !resample {
            bail!(
                "it is on another grid than the image: {difference}; if the two are registered, \
                 `resample_mask` gives each slice the nearest plane of contours"
            );
        }
        warnings.push(format!(
            "{difference}, and each slice took the nearest plane of contours; check the region on the image"
        ));
    }

    let reaches: Vec<Vec<[f64; 2]>> = regions
        .iter()
        .map(|it| slices_reached(it, are_on_slices))
        .collect();
    let (mut low, mut high) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]);
    for (plane, reach) in regions.iter().flatten().zip(reaches.iter().flatten()) {
        for [x, y, _] in plane.contours.iter().flatten() {
            low = [
                low[0].min(x.floor()),
                low[1].min(y.floor()),
                low[2].min(reach[0]),
            ];
            high = [
                high[0].max(x.ceil()),
                high[1].max(y.ceil()),
                high[2].max(reach[1]).max(low[2]),
            ];
        }
    }
    let mut canvas = Canvas::new(&lattice, low, high)?;
    let mut room = CROSSINGS;
    for (plane, &[first, last]) in regions.iter().flatten().zip(reaches.iter().flatten()) {
        for slice in first as i64..=last as i64 {
            for [(row, from), (_, to)] in crossings(plane, &mut room)?.as_chunks().0 {
                canvas
                    .run(
                        [*from as f64, *row as f64, slice as f64],
                        (to - from) as usize,
                    )
                    .fill(1);
            }
        }
    }
    let skipped =
        |reach: &Vec<[f64; 2]>| reach.windows(2).any(|pair| pair[1][0] > pair[0][1] + 1.0);
    if are_on_slices && reaches.iter().any(skipped) {
        let warning = "some slices between its contours have none, and are left empty; \
                       if the region is one piece, interpolate the contours where they were drawn";
        warnings.push(warning.into());
    }
    canvas.into_volume(warnings, NO_CENTRE)
}

fn spread(contour: &Contour, map: &Affine) -> f64 {
    let heights = || contour.iter().map(|&point| map.apply(point)[2]);
    heights().fold(f64::NEG_INFINITY, f64::max) - heights().fold(f64::INFINITY, f64::min)
}

fn thickness<'a>(contours: impl Iterator<Item = &'a Contour>, lattice: &Affine) -> f64 {
    let to_index = lattice.inverse();
    contours
        .map(|contour| spread(contour, &to_index))
        .fold(0.0, f64::max)
}

/// The image's lattice with the axis across the contours last, if there is such an axis.
fn lattice_of_image<'a>(
    contours: impl Iterator<Item = &'a Contour> + Clone,
    image: &Grid,
) -> Option<Affine> {
    let turned = [[0, 1, 2], [0, 2, 1], [1, 2, 0]].map(|order| {
        let axes = order.map(|axis| image.to_world.axes[axis]);
        let lattice = Affine {
            axes,
            ..image.to_world
        };
        (thickness(contours.clone(), &lattice), lattice)
    });
    let flattest = turned.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
    flattest
        .filter(|(thickness, _)| *thickness <= 2.0 * OFF_PLANE)
        .map(|it| it.1)
}

/// A lattice in the planes of the contours, twice as fine as the image.
fn lattice_of_contours<'a>(
    contours: impl Iterator<Item = &'a Contour> + Clone,
    image: &Grid,
) -> Result<Affine> {
    let area = |contour: &Contour| {
        let corner =
            |pair: &[Vector]| cross(minus(pair[0], contour[0]), minus(pair[1], contour[0]));
        contour.windows(2).map(corner).fold([0.0; 3], minus)
    };
    let areas = contours.clone().map(|contour| (area(contour), contour[0]));
    let (normal, origin) = areas
        .max_by(|a, b| norm(a.0).total_cmp(&norm(b.0)))
        .unwrap_or_default();
    let across = |axis: &Vector| dot(*axis, normal).abs() / norm(*axis);
    let axes = image.to_world.axes.into_iter();
    let along = cross(
        normal,
        axes.min_by(|a, b| across(a).total_cmp(&across(b)))
            .unwrap_or_default(),
    );
    let size = image.voxel_size().into_iter().fold(f64::INFINITY, f64::min) / 2.0;
    let axes = [along, cross(normal, along), normal].map(|axis| scaled(axis, size / norm(axis)));
    let lattice = Affine { axes, origin };
    if !lattice.determinant().is_normal() || thickness(contours, &lattice) > 1.0 {
        bail!("its contours do not lie in parallel planes");
    }
    Ok(lattice)
}

/// From the lowest up.
fn planes(contours: &[Contour], to_index: &Affine) -> Vec<Plane> {
    let alone = contours.iter().map(|contour| {
        let contour: Contour = contour.iter().map(|&point| to_index.apply(point)).collect();
        let height = contour.iter().map(|point| point[2]).sum::<f64>() / contour.len() as f64;
        Plane {
            height,
            contours: vec![contour],
        }
    });
    let mut planes: Vec<Plane> = alone.collect();
    planes.sort_by(|a, b| a.height.total_cmp(&b.height));
    planes.dedup_by(|next, plane| {
        let is_same = next.height - plane.height < SAME_PLANE;
        if is_same {
            plane.contours.append(&mut next.contours);
        }
        is_same
    });
    planes
}

fn are_on_slices(planes: &[Plane]) -> bool {
    planes
        .iter()
        .all(|it| (it.height - it.height.round()).abs() <= OFF_PLANE)
        && planes.is_sorted_by(|a, b| a.height.round() < b.height.round())
}

/// For each plane, the first and the last slice that it is nearest to. There may be none.
fn slices_reached(planes: &[Plane], are_on_slices: bool) -> Vec<[f64; 2]> {
    if are_on_slices {
        return planes
            .iter()
            .map(|plane| [plane.height.round(); 2])
            .collect();
    }
    let mut gaps: Vec<f64> = planes
        .windows(2)
        .map(|pair| pair[1].height - pair[0].height)
        .collect();
    gaps.sort_by(f64::total_cmp);
    let usual = gaps
        .get(gaps.len().saturating_sub(1) / 2)
        .copied()
        .unwrap_or(1.0);
    let reach = |(place, plane): (usize, &Plane)| {
        let border = |neighbour: usize, side: f64| match planes.get(neighbour) {
            Some(other) if (other.height - plane.height).abs() < 1.5 * usual => {
                (other.height + plane.height) / 2.0
            }
            _ => plane.height + side * usual / 2.0,
        };
        [
            border(place.wrapping_sub(1), -1.0).ceil(),
            border(place + 1, 1.0).ceil() - 1.0,
        ]
    };
    planes.iter().enumerate().map(reach).collect()
}

/// Each row that an edge crosses, with the first column at or after the crossing. In order, so that
/// each pair bounds a run of voxels inside.
fn crossings(plane: &Plane, room: &mut usize) -> Result<Vec<(i64, i64)>> {
    let mut crossings = Vec::new();
    for contour in &plane.contours {
        for (a, b) in contour.iter().zip(contour.iter().cycle().skip(1)) {
            // Always upwards, so that an edge and its way back cross at the very same place.
            let (a, b) = if a[1] <= b[1] { (a, b) } else { (b, a) };
            let rows = a[1].ceil() as i64..b[1].ceil() as i64;
            let count = (rows.end - rows.start) as usize;
            let Some(left) = room.checked_sub(count.max(1)) else {
                bail!(
                    "its contours cross rows of voxels more often than the limit of {CROSSINGS} times"
                );
            };
            *room = left;
            crossings.try_reserve(count)?;
            crossings.extend(rows.map(|row| {
                let x = a[0] + (row as f64 - a[1]) / (b[1] - a[1]) * (b[0] - a[0]);
                (row, x.clamp(a[0].min(b[0]), a[0].max(b[0])).ceil() as i64)
            }));
        }
    }
    crossings.sort_unstable();
    Ok(crossings)
}
