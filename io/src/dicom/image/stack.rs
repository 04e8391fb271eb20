//! The grid of a stack of slices, or of a single picture.

use crate::dicom::file::Dataset;
use crate::dicom::plane::Plane;
use crate::error::{Fault, Result, fault, short};
use crate::grid::{Affine, dot, minus, norm, scaled};
use dicom_dictionary_std::tags;

/// How far a slice may lie off the even grid, in steps. Where PET beds meet, real ones do by 0.024.
const OFF_GRID: f64 = 0.05;
/// Slices that are closer than this, in mm, are at one position.
pub const SAME_POSITION: f64 = 1e-3;

/// The even grid from the first plane to the last. There are two or more, sorted and apart.
pub fn even_grid(planes: &[Plane]) -> Result<Affine> {
    let (first, last) = (planes[0], planes[planes.len() - 1]);
    let step = scaled(
        minus(last.position, first.position),
        1.0 / (planes.len() - 1) as f64,
    );
    let map = first.stacked(step);
    let offset =
        |(k, plane): (usize, &Plane)| norm(minus(plane.position, map.apply([0.0, 0.0, k as f64])));
    let worst = planes.iter().enumerate().map(offset).fold(0.0, f64::max);
    match worst <= OFF_GRID * norm(step) {
        true => Ok(map),
        false => Err(explain_uneven(planes, worst)),
    }
}

fn explain_uneven(planes: &[Plane], worst: f64) -> Fault {
    let normal = planes[0].normal();
    let gap = |pair: &[Plane]| dot(normal, minus(pair[1].position, pair[0].position));
    let gaps: Vec<f64> = planes.windows(2).map(gap).collect();
    let mut sorted = gaps.clone();
    sorted.sort_by(f64::total_cmp);
    let (least, usual, most) = (
        sorted[0],
        sorted[(gaps.len() - 1) / 2],
        sorted[gaps.len() - 1],
    );
    let is_whole =
        |gap: &f64| *gap > usual / 2.0 && (gap / usual - (gap / usual).round()).abs() < 0.1;
    let wide = gaps.iter().position(|gap| *gap > 1.5 * usual);
    match wide.filter(|_| gaps.iter().all(is_whole)) {
        Some(place) => {
            let count: f64 = gaps.iter().map(|gap| (gap / usual).round() - 1.0).sum();
            let what = if count == 1.0 {
                "a slice is".into()
            } else {
                format!("{count} slices are")
            };
            fault!(
                "{what} missing: the step is {} mm, but there is a gap of {} mm after the slice at ({}) mm; \
                 export the whole series again",
                short(usual),
                short(gaps[place]),
                planes[place].position.map(short).join(", ")
            )
        }
        None => fault!(
            "its slice spacing is uneven: steps run from {} to {} mm, and a slice lies {} mm off an even grid; \
             resample the series with another tool first",
            short(least),
            short(most),
            short(worst)
        ),
    }
}

/// The grid of a series of one slice.
pub fn single_slice(plane: &Plane, data: &Dataset) -> Affine {
    let thickness = data.frame(0).number(tags::SLICE_THICKNESS).unwrap_or(None);
    plane.stacked(scaled(
        plane.normal(),
        thickness.filter(|&it| it > 0.0).unwrap_or(1.0),
    ))
}

/// The grid of an ultrasound or X-ray frame, which has a pixel size at most.
pub fn picture(data: &Dataset, warnings: &mut Vec<String>) -> Result<Affine> {
    let stated = |tag| {
        let sizes = data
            .frame(0)
            .numbers(tag)?
            .filter(|sizes| sizes.iter().all(|&it| it > 0.0));
        Result::Ok(sizes.map(|[between_rows, between_columns]| [between_columns, between_rows]))
    };
    let size = match stated(tags::PIXEL_SPACING)? {
        None => ultrasound_pixel(data)?,
        size => size,
    };
    let [x, y] = match (size, stated(tags::IMAGER_PIXEL_SPACING)?) {
        (Some(size), _) => size,
        (None, Some(size)) => {
            let warning = "its pixel size is that on the detector, where the patient appears magnified; \
                           check that all patients were imaged at like distances";
            warnings.push(warning.into());
            size
        }
        (None, None) => {
            let warning = "it states no single pixel size, so 1 mm is taken; check that all images have the same scale";
            warnings.push(warning.into());
            [1.0; 2]
        }
    };
    Ok(Affine::diagonal([x, y, 1.0]))
}

/// In mm, if all regions that show space agree on it.
fn ultrasound_pixel(data: &Dataset) -> Result<Option<[f64; 2]>> {
    const CENTIMETRES: Option<usize> = Some(3);
    let mut sizes = Vec::new();
    for region in data.items(tags::SEQUENCE_OF_ULTRASOUND_REGIONS) {
        if region.count(tags::PHYSICAL_UNITS_X_DIRECTION)? == CENTIMETRES
            && region.count(tags::PHYSICAL_UNITS_Y_DIRECTION)? == CENTIMETRES
            && let Some(x) = region.number(tags::PHYSICAL_DELTA_X)?
            && let Some(y) = region.number(tags::PHYSICAL_DELTA_Y)?
        {
            sizes.push([10.0 * x.abs(), 10.0 * y.abs()]);
        }
    }
    let agree =
        |a: &[f64; 2], b: &[f64; 2]| (0..2).all(|axis| (a[axis] / b[axis] - 1.0).abs() < 1e-3);
    Ok(sizes
        .first()
        .copied()
        .filter(|first| sizes.iter().all(|size| agree(size, first))))
}
