//! Reads one series as an image.

mod select;
mod slice;
mod stack;
mod values;

pub use select::one_series;
pub use stack::picture;

use super::file::{Dataset, Extent, Header, missing};
use super::limits::FRAMES;
use super::pixels::{Buffers, COLOURED, Colour, Frames, Layout};
use super::plane::Plane;
use super::{Privacy, References, suv};
use crate::case::{Notes, Scan};
use crate::error::{Fault, Result, bail, fault, short};
use crate::grid::{Grid, dot};
use crate::mask::Frame;
use crate::{Image, Reader, limits};
use dicom_dictionary_std::tags;
use select::Selection;
use slice::Slice;
use std::path::Path;
use values::Values;

pub fn read(
    reader: &Reader,
    path: &Path,
    references: &References,
    notes: &mut Notes,
) -> Result<Scan> {
    let selection = select::select(reader, path, references, notes)?;
    notes.files.extend_from_slice(&selection.files);
    let warnings = &mut notes.warnings;
    let mut series = Series::read(selection, path, &notes.privacy)?;
    let frame = series.arrange(warnings)?;
    series.require_slopes(reader.stored_values)?;
    let acquisitions: Option<Vec<_>> = series.slices.iter().map(|it| it.pet.as_ref()).collect();
    let mut scales: Vec<_> = series.slices.iter().map(|slice| slice.scale).collect();
    let pet =
        acquisitions.map(|all| suv::convert(&all, &mut scales, reader.stored_values, warnings));
    let pet = pet.transpose()?;
    let Values {
        voxels,
        scale: [slope, intercept],
        ..
    } = series.values(&frame.grid, &scales, warnings)?;
    if series.layouts.iter().any(|layout| layout.is_lossy) {
        let warning = "it has been through lossy compression, which alters values; use the original if there is one";
        warnings.push(warning.into());
    }
    if series.first.code(tags::PHOTOMETRIC_INTERPRETATION) == "MONOCHROME1" {
        let warning = "it is meant to be shown inverted (MONOCHROME1), and its values are read as stored; \
                       check that the other images are too";
        warnings.push(warning.into());
    }
    Ok(Scan {
        image: Image {
            shape: frame.grid.shape,
            voxels,
            slope,
            intercept,
            voxel_to_world: frame.grid.to_world.rows(),
        },
        frame,
        frame_of_reference: series.first.code(tags::FRAME_OF_REFERENCE_UID).into(),
        pet,
    })
}

struct Series<'a> {
    selection: Selection,
    /// The path that was asked for, which every message names already.
    path: &'a Path,
    privacy: &'a Privacy,
    /// The header of the first file.
    first: Dataset,
    /// For each file.
    layouts: Vec<Layout>,
    instances: Vec<String>,
    slices: Vec<Slice>,
}

impl<'a> Series<'a> {
    fn read(selection: Selection, path: &'a Path, privacy: &'a Privacy) -> Result<Self> {
        let mut series = Self {
            selection,
            path,
            privacy,
            first: Dataset::default(),
            layouts: Vec::new(),
            instances: Vec::new(),
            slices: Vec::new(),
        };
        for file in 0..series.selection.files.len() {
            series
                .add(file)
                .map_err(|fault| series.blame(file, fault))?;
        }
        Ok(series)
    }

    fn add(&mut self, file: usize) -> Result<()> {
        let header = Header::read(&self.selection.files[file], Extent::Whole)?;
        let (layout, data) = (Layout::of(&header)?, header.data);
        if self.slices.len() + layout.frames > FRAMES {
            bail!("the series is past the limit of {FRAMES} slices");
        } else if data.lists(tags::IMAGE_TYPE, "MOSAIC") {
            bail!(
                "it is a mosaic of slices, which is not read; convert it to NIfTI, as with dcm2niix"
            );
        }
        for frame in 0..layout.frames {
            self.slices.push(Slice::of(&data, &layout, file, frame)?);
        }
        self.layouts.push(layout);
        self.instances
            .push(data.code(tags::SOP_INSTANCE_UID).into());
        let frame_of_reference = tags::FRAME_OF_REFERENCE_UID;
        if file == 0 {
            self.first = data;
        } else if data.code(frame_of_reference) != self.first.code(frame_of_reference) {
            bail!("it has another frame of reference than the rest of the series");
        }
        Ok(())
    }

    fn name(&self, file: usize) -> String {
        self.privacy
            .path(&self.selection.files[file], &self.selection.root)
    }

    fn blame(&self, file: usize, Fault(cause): Fault) -> Fault {
        match self.selection.files[file] == self.path {
            true => Fault(cause),
            false => fault!("in {}, {cause}", self.name(file)),
        }
    }

    /// A slope of 1 is assumed only where none is to be expected.
    fn require_slopes(&self, keeps_stored_values: bool) -> Result<()> {
        let expects = |it: &Slice| it.scale[0] != 1.0 || (it.pet.is_some() && !keeps_stored_values);
        match self.slices.iter().find(|slice| slice.lacks_slope) {
            Some(slice) if self.slices.iter().any(expects) => {
                Err(self.blame(slice.file, missing(tags::RESCALE_SLOPE)))
            }
            _ => Ok(()),
        }
    }

    /// Sorts the slices, and checks that they make one even grid.
    fn arrange(&mut self, warnings: &mut Vec<String>) -> Result<Frame> {
        let size = |layout: &Layout| [layout.shape.columns, layout.shape.rows];
        let [columns, rows] = size(&self.layouts[0]);
        if let Some([x, y]) = self
            .layouts
            .iter()
            .map(size)
            .find(|&it| it != [columns, rows])
        {
            bail!(
                "its slices differ in size ({columns} x {rows} and {x} x {y} pixels), so they are not on one grid"
            );
        }
        let unplaced = self.slices.iter().find(|slice| slice.plane.is_none());
        let placed = unplaced.is_none();
        let map = match (unplaced, self.slices.len()) {
            (Some(_), 1) => picture(&self.first, warnings)?,
            (Some(_), frames) if self.layouts.len() == 1 => bail!(
                "it holds {frames} frames with no position each, as a cine loop does; export the one frame that you want"
            ),
            (Some(slice), _) => {
                return Err(self.blame(slice.file, missing(tags::IMAGE_POSITION_PATIENT)));
            }
            (None, _) => match &self.sorted_planes()?[..] {
                [only] => stack::single_slice(only, &self.first),
                planes => stack::even_grid(planes)?,
            },
        };
        let shape = [columns, rows, self.slices.len()];
        limits::checked_sizes(&shape.map(|length| length as i64), size_of::<f32>())?;
        Ok(Frame {
            grid: Grid::new(shape, map)?,
            placed,
        })
    }

    /// Drops the copies of a file that an export holds twice.
    fn sorted_planes(&mut self) -> Result<Vec<Plane>> {
        let slices = std::mem::take(&mut self.slices).into_iter();
        let mut slices: Vec<(Plane, Slice)> =
            slices.filter_map(|it| Some((it.plane?, it))).collect();
        let first = slices[0].0;
        slices
            .iter()
            .try_for_each(|(plane, _)| first.require_like(plane))?;
        let normal = first.normal();
        let height = |plane: &Plane| dot(normal, plane.position);
        slices.sort_by(|(a, _), (b, _)| height(a).total_cmp(&height(b)));
        let mut planes: Vec<Plane> = Vec::new();
        for (plane, slice) in slices {
            match planes.last().zip(self.slices.last()) {
                Some((below, other)) if height(&plane) - height(below) < stack::SAME_POSITION => {
                    if !self.is_copy(other, &slice)? {
                        return Err(self.explain_repeat([other, &slice], &plane));
                    }
                }
                _ => {
                    planes.push(plane);
                    self.slices.push(slice);
                }
            }
        }
        Ok(planes)
    }

    fn is_copy(&self, a: &Slice, b: &Slice) -> Result<bool> {
        let identity = |it: &Slice| (&self.instances[it.file], it.frame, it.scale);
        if identity(a) != identity(b) {
            return Ok(false);
        }
        let mut buffers: [Buffers; 2] = Default::default();
        let [one, other] = &mut buffers;
        let stored = |slice: &Slice, buffers| {
            let frames = Frames::open(&self.selection.files[slice.file], &self.layouts[slice.file]);
            let stored = frames.and_then(|mut frames| frames.read(slice.frame, buffers));
            stored.map_err(|fault| self.blame(slice.file, fault))
        };
        Ok(stored(a, one)? == stored(b, other)?)
    }

    fn explain_repeat(&self, slices: [&Slice; 2], plane: &Plane) -> Fault {
        let [a, b] = slices.map(|slice| match self.layouts[slice.file].frames {
            1 => self.name(slice.file),
            _ if self.layouts.len() == 1 => format!("frame {}", slice.frame + 1),
            _ => format!("frame {} of {}", slice.frame + 1, self.name(slice.file)),
        });
        fault!(
            "two different slices have the same position, {a} and {b} at ({}) mm, as when a series holds two \
             volumes (time points, echoes or phases); export the one volume that you want",
            plane.position.map(short).join(", ")
        )
    }

    fn values(
        &self,
        grid: &Grid,
        scales: &[[f64; 2]],
        warnings: &mut Vec<String>,
    ) -> Result<Values> {
        let mut values = Values::new(grid.voxel_count(), self.layouts.iter(), scales)?;
        let mut order: Vec<(usize, &Slice)> = self.slices.iter().enumerate().collect();
        order.sort_by_key(|(_, slice)| (slice.file, slice.frame));
        let (mut buffers, mut coloured, mut lit) = (Buffers::default(), 0, 0);
        for of_file in order.chunk_by(|(_, a), (_, b)| a.file == b.file) {
            let file = of_file[0].1.file;
            let layout = &self.layouts[file];
            let blame = |fault| self.blame(file, fault);
            let mut frames = Frames::open(&self.selection.files[file], layout).map_err(blame)?;
            for &(place, slice) in of_file {
                let stored = frames.read(slice.frame, &mut buffers).map_err(blame)?;
                values.put(place, stored, layout.number, scales[place], slice.missing)?;
                if layout.colour != Colour::Grey {
                    coloured += stored.iter().filter(|&&value| value == COLOURED).count();
                    lit += stored.iter().filter(|&&value| value != 0).count();
                }
            }
        }
        if 2 * coloured > lit {
            bail!("it is a colour picture; export it in grey");
        } else if coloured > 0 {
            warnings.push(format!(
                "{coloured} of its pixels are in colour, and count as missing; check that no annotation or \
                 Doppler signal covers the region"
            ));
        }
        Ok(values)
    }
}
