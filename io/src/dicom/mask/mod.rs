//! Masks in DICOM: an RTSTRUCT, a SEG, or a series of images whose values are labels.

mod canvas;
mod contours;
mod raster;
mod regions;
mod segments;

pub use regions::{Region, Regions};

use super::file::{Extent, Kind};
use super::index::Depth;
use super::{References, read_image};
use crate::case::{Notes, Scan};
use crate::error::{Result, bail, listed};
use crate::sample::Sample;
use crate::volume::{Data, Volume};
use crate::{MaskChoice, Reader};
use std::path::{Path, PathBuf};

/// Tells, for a region's number, why it can hold no voxel.
type Flaws<'a> = Box<dyn Fn(usize) -> Option<&'static str> + 'a>;

/// What the label chose. Its voxels depend on the image.
pub struct Mask(Content);

enum Content {
    Contours(Vec<Vec<contours::Contour>>),
    Segments(Box<segments::Segments>),
    Labels(Box<Volume>),
}

impl Mask {
    /// Fills `references` even if the label fails, so that the image can still be checked.
    pub fn open(
        reader: &Reader,
        path: &Path,
        choice: &MaskChoice,
        references: &mut References,
        notes: &mut Notes,
    ) -> Result<Self> {
        let Some(file) = locate(reader, path, notes)? else {
            return labels(reader, path, references, notes);
        };
        let header = notes.header(&file, Extent::Whole)?;
        notes.files.push(file.clone());
        *references = References::of(&header.data);
        let regions = Regions::of(&header)?;
        let chosen =
            regions.choose(choice.label.as_deref(), &notes.privacy, &mut notes.warnings)?;
        Ok(Self(match header.kind() {
            Kind::Contours => {
                Content::Contours(contours::read(&header.data, &chosen, &mut notes.warnings)?)
            }
            _ => Content::Segments(Box::new(segments::Segments::new(&file, header, &chosen)?)),
        }))
    }

    /// The mask as voxels. What has been applied of `choice` is taken out of it.
    pub fn on(
        self,
        image: &Scan,
        references: &References,
        choice: &mut MaskChoice,
    ) -> Result<Volume> {
        if !references.allow(&image.frame_of_reference) {
            bail!(
                "it has another frame of reference than the image, so it was drawn on a scan whose coordinates \
                 are not the image's; pair it with its own series, or register the two first"
            );
        }
        let volume = match self.0 {
            Content::Labels(volume) => return Ok(*volume),
            Content::Contours(_) if !image.frame.placed => {
                bail!(
                    "its contours are in the patient's coordinates, and the image does not say where it lies"
                )
            }
            Content::Contours(regions) => {
                raster::fill(&regions, &image.frame.grid, choice.resample)?
            }
            Content::Segments(segments) => segments.fill(&image.frame.grid)?,
        };
        choice.label = None;
        choice.threshold = choice.threshold.filter(|_| volume.slope != 1.0);
        Ok(volume)
    }
}

/// The RTSTRUCT or SEG that a path is or holds.
fn locate(reader: &Reader, path: &Path, notes: &mut Notes) -> Result<Option<PathBuf>> {
    let folder = match path.is_dir() {
        true => path,
        false => match notes.header(path, Extent::Identity)?.kind() {
            Kind::Contours | Kind::Segmentation => return Ok(Some(path.into())),
            Kind::Directory => path.parent().unwrap_or(path),
            Kind::Other => bail!("it is a DICOM file, but not an RTSTRUCT, a SEG or an image"),
            _ => return Ok(None),
        },
    };
    let index = reader.folders.index(folder, Depth::Subfolders)?;
    notes.privacy.include(&index.privacy);
    match index
        .mask_series()
        .flat_map(|series| &series.files)
        .collect::<Vec<_>>()[..]
    {
        [] => Ok(None),
        [only] => Ok(Some(folder.join(&only.path))),
        ref several => bail!(
            "it holds {} RTSTRUCT or SEG files: {}; name one of them as the mask",
            several.len(),
            listed(
                several
                    .iter()
                    .map(|it| index.privacy.path(&it.path, Path::new("")))
            )
        ),
    }
}

fn labels(
    reader: &Reader,
    path: &Path,
    references: &mut References,
    notes: &mut Notes,
) -> Result<Mask> {
    let Scan {
        image,
        frame,
        frame_of_reference,
        ..
    } = read_image(reader, path, references, notes)?;
    references
        .frames_of_reference
        .extend(Some(frame_of_reference).filter(|uid| !uid.is_empty()));
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(4 * image.voxels.len())?;
    let values = (0..).map_while(|index| image.voxels.get(index));
    bytes.extend(values.flat_map(|value| (value as f32).to_le_bytes()));
    let mut volume = Volume::new(frame.grid, Sample::F32, Data::Decoded(bytes));
    volume.placed = frame.placed;
    volume.set_scaling(image.slope, image.intercept);
    Ok(Mask(Content::Labels(Box::new(volume))))
}
