//! Brings a region on to the image's grid.

use super::Region;
use crate::error::{Result, bail, fault, short};
use crate::grid::{Affine, Grid, Vector, minus, norm, scaled};
use crate::sample::zeroed;
use std::array::from_fn;

/// A file's grid, and whether the file says where that lies in the world.
#[derive(Debug, Clone, Copy)]
pub struct Frame {
    pub grid: Grid,
    pub placed: bool,
}

/// One byte for each voxel of the image: 1 inside the region.
pub fn place(
    region: &Region,
    mask: Frame,
    image: Frame,
    resample: bool,
    warnings: &mut Vec<String>,
) -> Result<Vec<u8>> {
    let whole = lattice_map(mask, image, warnings)?;
    let (mask, image) = (&mask.grid, &image.grid);
    let to_image = whole.unwrap_or_else(|| mask.indices_in(image));
    let mut inside = zeroed(image.voxel_count())?;
    let mut beyond = 0;
    let (mut first, mut last) = ([usize::MAX; 3], [0; 3]);
    region.for_each(|index| {
        first = from_fn(|i| first[i].min(index[i]));
        last = from_fn(|i| last[i].max(index[i]));
        match nearest_voxel(image, to_image.apply(index.map(|i| i as f64))) {
            None => beyond += 1,
            Some(position) if whole.is_some() => inside[position] = 1,
            Some(_) => {}
        }
    });

    let extents = || {
        let (mask, image) = (mask.describe_extent(), image.describe_extent());
        format!("in LPS the mask spans {mask}, and the image {image}")
    };
    let bare = mask.shape == image.shape
        && mask.voxel_size() == [1.0; 3]
        && mask.to_world.origin == [0.0; 3];
    let hint = if bare {
        "; it seems to have been saved without the image's origin and voxel size"
    } else {
        ""
    };
    if beyond == region.count {
        bail!(
            "its region lies wholly outside the image: {}{hint}",
            extents()
        );
    }
    if whole.is_none() {
        let difference = describe_difference(mask, image);
        if !resample {
            bail!(
                "it is on another grid than the image ({difference}){hint}; if the two are registered, \
                 `resample_mask` takes the nearest mask voxel for each image voxel"
            );
        }
        sample_nearest(
            region,
            mask,
            image,
            Grid::bounds(&to_image, first, last),
            &mut inside,
        )?;
        warnings.push(format!(
            "it was resampled on to the image's grid ({difference}); \
             check in a viewer that the outline lies on the lesion"
        ));
    }
    if beyond > 0 {
        let share = format!(
            "{beyond} of its region's {} voxels lie outside the image",
            region.count
        );
        if !resample {
            bail!(
                "{share}: {}; `resample_mask` keeps the part inside",
                extents()
            );
        }
        warnings.push(format!(
            "{share}, and are left out; check that the image covers the whole lesion"
        ));
    }
    Ok(inside)
}

/// The whole-number map from mask to image indices, if there is one.
fn lattice_map(mask: Frame, image: Frame, warnings: &mut Vec<String>) -> Result<Option<Affine>> {
    if mask.placed && image.placed {
        return Ok(mask.grid.same_lattice(&image.grid));
    }
    let unplaced = match (mask.placed, image.placed) {
        (false, false) => "neither file says where it lies",
        (false, _) => "the mask does not say where it lies",
        _ => "the image does not say where it lies",
    };
    let [mask_size, image_size] = [mask, image].map(|frame| frame.grid.voxel_size());
    let unstated = |frame: Frame| !frame.placed && frame.grid.voxel_size() == [1.0; 3];
    let same_size = |axis: usize| {
        mask.grid.shape[axis] == 1 || (mask_size[axis] / image_size[axis] - 1.0).abs() < 1e-2
    };
    if mask.grid.shape != image.grid.shape
        || !(unstated(mask) || unstated(image) || (0..3).all(same_size))
    {
        bail!(
            "{unplaced} in the world, so the two must match voxel for voxel, but the mask has {} \
             and the image {}",
            mask.grid.describe_voxels(),
            image.grid.describe_voxels()
        );
    }
    if mask.placed || image.placed {
        warnings.push(format!(
            "{unplaced} in the world, so voxels are paired in the order they are stored; \
             check in a viewer that the outline lies on the lesion"
        ));
    }
    Ok(Some(Affine::diagonal([1.0; 3])))
}

/// The position in storage of the voxel that holds a point given in indices.
fn nearest_voxel(grid: &Grid, index: Vector) -> Option<usize> {
    (0..3).rev().try_fold(0, |position, axis| {
        let (from_edge, length) = (index[axis] + 0.5, grid.shape[axis]);
        let within = (0.0..length as f64).contains(&from_edge);
        within.then(|| position * length + from_edge as usize)
    })
}

/// Gives each image voxel within `bounds` the value of the mask voxel at its centre.
fn sample_nearest(
    region: &Region,
    mask: &Grid,
    image: &Grid,
    bounds: [[f64; 2]; 3],
    inside: &mut [u8],
) -> Result<()> {
    // A centre on the face between two mask voxels goes the same way in the world whatever the
    // storage order, thanks to a nudge that is larger than the rounding in headers.
    let smallest = mask.voxel_size().into_iter().fold(f64::INFINITY, f64::min);
    let mut nudged = *image;
    nudged.to_world.origin = minus(
        image.to_world.origin,
        scaled([1.0, 0.83, 0.71], -1e-3 * smallest),
    );
    let to_mask = nudged.indices_in(mask);
    let [columns, rows, slices] = from_fn(|axis| {
        let [low, high] = bounds[axis];
        low as usize..((high + 2.0) as usize).min(image.shape[axis])
    });
    let mut any = false;
    for k in slices {
        for j in rows.clone() {
            let row = &mut inside[(k * image.shape[1] + j) * image.shape[0]..];
            for i in columns.clone() {
                let centre = to_mask.apply([i, j, k].map(|index| index as f64));
                if nearest_voxel(mask, centre).is_some_and(|position| region.contains(position)) {
                    (row[i], any) = (1, true);
                }
            }
        }
    }
    any.then_some(()).ok_or_else(|| {
        fault!("the mask selects no voxel after resampling: its region falls between the image's voxel centres")
    })
}

fn describe_difference(mask: &Grid, image: &Grid) -> String {
    let to_image = mask.indices_in(image);
    // Corners can meet the image's lattice by chance when the voxel sizes differ; their
    // neighbours then do not.
    let neighbours = (0..3).filter(|&axis| mask.shape[axis] > 1);
    let neighbours = neighbours.map(|axis| Affine::diagonal([1.0; 3]).axes[axis]);
    let off_lattice = mask.corners().into_iter().chain(neighbours).map(|index| {
        let nearest = to_image.apply(index).map(f64::round);
        norm(minus(
            mask.to_world.apply(index),
            image.to_world.apply(nearest),
        ))
    });
    format!(
        "its voxel centres are offset from the image's by up to {} mm; the mask has {}, \
         the image {}",
        short(off_lattice.fold(0.0, f64::max)),
        mask.describe_voxels(),
        image.describe_voxels()
    )
}
