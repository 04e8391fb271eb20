//! A mask's outline on slices of its image.

use std::array::from_fn;

use anyhow::Result;
use spadec_io::Case;

/// A panel's side, and the gap between panels, in pixels.
const SIDE: usize = 320;
const GAP: usize = 4;
/// A panel is this many times as wide as the ROI, so that a mask beside its lesion shows as such.
const VIEW: f64 = 2.2;
const FEWEST_VOXELS_IN_VIEW: f64 = 16.0;
const OUTLINE: [u8; 3] = [255, 48, 48];
const MISSING: [u8; 3] = [40, 80, 200];
const BEYOND: [u8; 3] = [24, 24, 32];

/// Each panel's world axes, and their signs, to the right and downwards: axial, coronal, sagittal.
const PANELS: [[(usize, f64); 2]; 3] = [
    [(0, 1.0), (1, 1.0)],
    [(0, 1.0), (2, -1.0)],
    [(1, 1.0), (2, -1.0)],
];

/// A pixel's intensity, which is NaN if it is missing, and whether it is in the ROI. `None` lies
/// beyond the image.
type Pixel = Option<(f64, bool)>;

struct Layout<'a> {
    case: &'a Case,
    range: [f64; 2],
    /// For each world axis, the nearest image axis, and the millimetres of a step, with their sign.
    axes: [(usize, f64); 3],
    /// For each image axis, the middle of the ROI, and the slice in which it is largest.
    middle: [f64; 3],
    fullest: [usize; 3],
    millimetres_per_pixel: f64,
}

pub fn png(case: &Case, range: Option<[f64; 2]>) -> Result<Vec<u8>> {
    let layout = Layout::of(case, range.unwrap_or([f64::MIN, f64::MAX]));
    let has_extent = |(world, _): &(usize, f64)| case.image.shape[layout.axes[*world].0] > 1;
    let mut shown: Vec<_> = PANELS
        .iter()
        .filter(|it| it.iter().all(has_extent))
        .collect();
    shown.extend(shown.is_empty().then_some(&PANELS[0]));
    let panels: Vec<_> = shown.iter().map(|panel| layout.panel(panel)).collect();
    let [dark, light] = grey_range(&panels);

    let width = panels.len() * (SIDE + GAP) - GAP;
    let mut colours = vec![[255; 3]; width * SIDE];
    for (place, pixels) in panels.iter().enumerate() {
        for (at, pixel) in pixels.iter().enumerate() {
            let (x, y) = (at % SIDE, at / SIDE);
            colours[y * width + place * (SIDE + GAP) + x] = match pixel {
                None => BEYOND,
                Some((_, true)) if is_on_edge(pixels, x, y) => OUTLINE,
                Some((value, _)) if value.is_nan() => MISSING,
                Some((value, _)) => [(255.0 * (value - dark) / (light - dark)) as u8; 3],
            };
        }
    }
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width as u32, SIDE as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_deflate_compression(png::DeflateCompression::Level(3));
    encoder
        .write_header()?
        .write_image_data(colours.as_flattened())?;
    Ok(file)
}

impl<'a> Layout<'a> {
    fn of(case: &'a Case, range: [f64; 2]) -> Self {
        let (shape, axes) = (case.image.shape, nearest_axes(case));
        let mut counts = shape.map(|size| vec![0usize; size]);
        for (at, _) in case.mask.iter().enumerate().filter(|(_, it)| **it != 0) {
            let index = [
                at % shape[0],
                at / shape[0] % shape[1],
                at / (shape[0] * shape[1]),
            ];
            (0..3).for_each(|axis| counts[axis][index[axis]] += 1);
        }
        let ends = counts.each_ref().map(|counts| {
            let is_held = |count: &usize| *count > 0;
            [
                counts.iter().position(is_held),
                counts.iter().rposition(is_held),
            ]
            .map(|it| it.unwrap_or(0) as f64)
        });
        let across = |&(axis, step): &(usize, f64)| {
            let wanted = (VIEW * (ends[axis][1] - ends[axis][0] + 1.0)).max(FEWEST_VOXELS_IN_VIEW);
            step.abs() * wanted.min(1.1 * shape[axis] as f64)
        };
        Self {
            case,
            range,
            axes,
            middle: ends.map(|[first, last]| (first + last) / 2.0),
            fullest: counts
                .map(|counts| (0..counts.len()).max_by_key(|&it| counts[it]).unwrap_or(0)),
            millimetres_per_pixel: axes.iter().map(across).fold(0.0, f64::max) / SIDE as f64,
        }
    }

    /// Row after row, from the top.
    fn panel(&self, directions: &[(usize, f64); 2]) -> Vec<Pixel> {
        let (image, [low, high]) = (&self.case.image, self.range);
        let pixel = |at: usize| {
            let mut index = self.fullest;
            for (&(world, sign), place) in directions.iter().zip([at % SIDE, at / SIDE]) {
                let (axis, step) = self.axes[world];
                let away = (place as f64 + 0.5 - SIDE as f64 / 2.0) * self.millimetres_per_pixel;
                let voxel = self.middle[axis] + sign * away / step + 0.5;
                index[axis] = (0.0..image.shape[axis] as f64)
                    .contains(&voxel)
                    .then_some(voxel as usize)?;
            }
            let at = index[0] + image.shape[0] * (index[1] + image.shape[1] * index[2]);
            let value = image.voxels.get(at)? * image.slope + image.intercept;
            let is_known = value.is_finite() && (low..=high).contains(&value);
            Some((
                if is_known { value } else { f64::NAN },
                self.case.mask[at] != 0,
            ))
        };
        (0..SIDE * SIDE).map(pixel).collect()
    }
}

fn nearest_axes(case: &Case) -> [(usize, f64); 3] {
    let matrix = case.image.voxel_to_world;
    let lengths: [f64; 3] = from_fn(|axis| {
        matrix
            .iter()
            .map(|row| row[axis].powi(2))
            .sum::<f64>()
            .sqrt()
    });
    let fit = |order: &[usize; 3]| -> f64 {
        (0..3)
            .map(|world| (matrix[world][order[world]] / lengths[order[world]]).abs())
            .sum()
    };
    let orders = [
        [2, 1, 0],
        [2, 0, 1],
        [1, 2, 0],
        [1, 0, 2],
        [0, 2, 1],
        [0, 1, 2],
    ];
    let order = orders
        .into_iter()
        .max_by(|a, b| fit(a).total_cmp(&fit(b)))
        .unwrap_or([0, 1, 2]);
    from_fn(|world| {
        (
            order[world],
            lengths[order[world]].copysign(matrix[world][order[world]]),
        )
    })
}

/// From the 1st to the 99.5th percentile of what is shown.
fn grey_range(panels: &[Vec<Pixel>]) -> [f64; 2] {
    let values = panels
        .iter()
        .flatten()
        .step_by(7)
        .flatten()
        .map(|(value, _)| *value);
    let mut values: Vec<_> = values.filter(|value| !value.is_nan()).collect();
    values.sort_unstable_by(f64::total_cmp);
    let at = |share: f64| {
        values
            .get((share * values.len() as f64) as usize)
            .copied()
            .unwrap_or(0.0)
    };
    [at(0.01), at(0.995)]
}

fn is_on_edge(pixels: &[Pixel], x: usize, y: usize) -> bool {
    let is_inside = |(dx, dy): (isize, isize)| {
        let (x, y) = (x.wrapping_add_signed(dx), y.wrapping_add_signed(dy));
        x < SIDE && y < SIDE && matches!(pixels[y * SIDE + x], Some((_, true)))
    };
    ![(-2, 0), (2, 0), (0, -2), (0, 2)]
        .into_iter()
        .all(is_inside)
}
