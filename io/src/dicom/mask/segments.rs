//! The frames of a SEG, each with a position and a segment of its own.

use super::Flaws;
use super::canvas::Canvas;
use super::regions::Region;
use crate::dicom::file::{Dataset, Header, missing};
use crate::dicom::image::picture;
use crate::dicom::limits::FRAMES;
use crate::dicom::pixels::{Buffers, Frames, Layout};
use crate::dicom::plane::Plane;
use crate::error::{Result, bail, listed, quoted};
use crate::grid::{Affine, Grid, Vector, dot, minus, norm, scaled};
use crate::limits;
use crate::volume::Volume;
use dicom_dictionary_std::tags;
use std::array::from_fn;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// How far a frame may lie off its lattice, in voxels.
const OFF_LATTICE: f64 = 0.1;
/// Frames that are closer than this, in mm, are at one height.
const SAME_HEIGHT: f64 = 0.02;

pub fn is_label_map(data: &Dataset) -> bool {
    data.code(tags::SEGMENTATION_TYPE) == "LABELMAP"
}

/// The segment of each frame, unless the file is a label map.
fn owners(data: &Dataset) -> Result<Option<Vec<usize>>> {
    let tag = tags::REFERENCED_SEGMENT_NUMBER;
    let only = match data.items(tags::SEGMENT_SEQUENCE) {
        [only] => only.count(tags::SEGMENT_NUMBER)?,
        _ => None,
    };
    let frames = data
        .count(tags::NUMBER_OF_FRAMES)?
        .unwrap_or(1)
        .clamp(1, FRAMES);
    let owner = |frame| {
        data.frame(frame)
            .holder(tag)
            .count(tag)?
            .or(only)
            .ok_or_else(|| missing(tag))
    };
    (!is_label_map(data))
        .then(|| (0..frames).map(owner).collect())
        .transpose()
}

pub fn flaws(data: &Dataset) -> Result<Flaws<'_>> {
    let owners: Option<HashSet<usize>> = owners(data)?.map(HashSet::from_iter);
    Ok(Box::new(move |number| {
        let is_absent = owners
            .as_ref()
            .is_some_and(|owners| !owners.contains(&number));
        is_absent.then_some("is empty, with no frames")
    }))
}

pub struct Segments {
    path: PathBuf,
    data: Dataset,
    layout: Layout,
    numbers: Vec<usize>,
    names: String,
}

impl Segments {
    pub fn new(path: &Path, header: Header, regions: &[&Region]) -> Result<Self> {
        Ok(Self {
            path: path.into(),
            layout: Layout::of(&header)?,
            data: header.data,
            numbers: regions.iter().map(|region| region.number).collect(),
            names: listed(regions.iter().map(|region| quoted(&region.shown))),
        })
    }

    /// The chosen segments, joined: 0 and 1, or fractions between.
    pub fn fill(&self, image: &Grid) -> Result<Volume> {
        let (data, shape) = (&self.data, self.layout.shape);
        let owners = owners(data)?;
        let is_chosen = |&frame: &usize| {
            owners
                .as_ref()
                .is_none_or(|it| self.numbers.contains(&it[frame]))
        };
        let chosen: Vec<usize> = (0..self.layout.frames).filter(is_chosen).collect();
        limits::checked_sizes(
            &[shape.columns, shape.rows, chosen.len()].map(|it| it as i64),
            1,
        )?;
        let planes = (0..self.layout.frames).map(|frame| Plane::of(data.frame(frame)));
        let planes: Option<Vec<Plane>> = planes.collect::<Result<_>>()?;
        let (lattice, starts) = match &planes {
            Some(planes) => self.arrange(planes, &chosen, image)?,
            None if chosen.len() <= self.numbers.len() && image.shape[2] == 1 => (
                picture(data, &mut Vec::new())?,
                vec![[0.0; 3]; chosen.len()],
            ),
            None => return Err(missing(tags::IMAGE_POSITION_PATIENT)),
        };
        let ends = |pick: fn(f64, f64) -> f64| -> Vector {
            from_fn(|axis| {
                starts
                    .iter()
                    .map(|start| start[axis])
                    .fold(starts[0][axis], pick)
            })
        };
        let extent = [1.0 - shape.columns as f64, 1.0 - shape.rows as f64, 0.0];
        let mut canvas = Canvas::new(&lattice, ends(f64::min), minus(ends(f64::max), extent))?;

        let is_fractional = data.code(tags::SEGMENTATION_TYPE) == "FRACTIONAL";
        let mut levels = vec![0; 1 << 16];
        for (stored, level) in levels.iter_mut().enumerate() {
            *level = match owners {
                None => u8::from(self.numbers.contains(&stored)),
                Some(_) => stored.min(if is_fractional { 255 } else { 1 }) as u8,
            };
        }
        let (mut frames, mut buffers) =
            (Frames::open(&self.path, &self.layout)?, Buffers::default());
        for (&frame, &[i, j, k]) in chosen.iter().zip(&starts) {
            let rows = frames.read(frame, &mut buffers)?.chunks(shape.columns);
            for (row, stored) in rows.enumerate() {
                let voxels = canvas.run([i, j + row as f64, k], shape.columns);
                for (voxel, &value) in voxels.iter_mut().zip(stored) {
                    *voxel = levels[usize::from(value as u16)].max(*voxel);
                }
            }
        }
        let if_empty = format!(
            "the mask selects no voxel: the segment {} is empty",
            self.names
        );
        let mut volume = canvas.into_volume(Vec::new(), &if_empty)?;
        volume.placed = planes.is_some();
        if is_fractional {
            let tag = tags::MAXIMUM_FRACTIONAL_VALUE;
            let most = data
                .count(tag)?
                .filter(|&most| most > 0)
                .ok_or_else(|| missing(tag))?;
            volume.slope = (most as f64).recip();
        }
        Ok(volume)
    }

    /// The lattice of the frames, and where each chosen one starts on it.
    fn arrange(
        &self,
        planes: &[Plane],
        chosen: &[usize],
        image: &Grid,
    ) -> Result<(Affine, Vec<Vector>)> {
        let first = planes[chosen[0]];
        let lattice = first.stacked(self.step(planes, first.normal(), image)?);
        let to_index = lattice.inverse();
        let start = |&frame: &usize| {
            first.require_like(&planes[frame])?;
            let index = to_index.apply(planes[frame].position);
            if !index
                .iter()
                .all(|it| (it - it.round()).abs() <= OFF_LATTICE)
            {
                bail!(
                    "its frames are on another grid than the image, and not on an even grid of their own"
                );
            }
            Ok(index.map(f64::round))
        };
        Ok((lattice, chosen.iter().map(start).collect::<Result<_>>()?))
    }

    /// Empty frames are absent, so positions alone do not tell the step. The stated spacing is often
    /// copied from the slices' thickness, and counts only where the positions bear it out.
    fn step(&self, planes: &[Plane], normal: Vector, image: &Grid) -> Result<Vector> {
        let mut heights: Vec<f64> = planes
            .iter()
            .map(|plane| dot(normal, plane.position))
            .collect();
        heights.sort_by(f64::total_cmp);
        heights.dedup_by(|next, height| *next - *height < SAME_HEIGHT);
        let gaps: Vec<f64> = heights.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let fits = |step: &f64| {
            gaps.iter()
                .all(|gap| (gap / step - (gap / step).round().max(1.0)).abs() <= OFF_LATTICE)
        };
        let stated = self
            .data
            .frame(0)
            .number(tags::SPACING_BETWEEN_SLICES)?
            .map(f64::abs);
        let stated = stated.filter(|step| *step > SAME_HEIGHT && fits(step));

        let across = |axis: &Vector| dot(*axis, normal).abs() / norm(*axis);
        let axes = image.to_world.axes.into_iter();
        let axis = axes
            .max_by(|a, b| across(a).total_cmp(&across(b)))
            .unwrap_or(normal);
        let of_image = dot(axis, normal).abs();
        let is_coarser = !gaps.is_empty() && stated.is_some_and(|step| step > 1.5 * of_image);
        if gaps.is_empty() || (fits(&of_image) && !is_coarser) {
            return Ok(axis);
        }
        let step = stated.unwrap_or(gaps.iter().copied().fold(f64::INFINITY, f64::min));
        let count: f64 = gaps.iter().map(|gap| (gap / step).round()).sum();
        Ok(scaled(normal, gaps.iter().sum::<f64>() / count))
    }
}
