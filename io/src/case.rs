//! An image with its mask, and the naming of files in errors and warnings.

use crate::dicom::{self, Privacy, References};
use crate::error::{Error, Fault, Result, bail, quoted};
use crate::format::{self, Role};
use crate::mask::{self, MaskChoice, Region};
use crate::{Image, Loaded, PetConversion, Reader, volume::Volume};
use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

/// An image and the region of interest in it.
#[derive(Debug, Clone, PartialEq)]
pub struct Case {
    /// The image, on the grid and in the order that its file has.
    pub image: Image,
    /// 1 inside the region and 0 outside, for each voxel of the image. Never all 0.
    pub mask: Vec<u8>,
    /// What was doubtful, each naming its file.
    pub warnings: Vec<String>,
    /// Every file that was read, detached headers and data too.
    pub files: Vec<PathBuf>,
}

/// Reads an image of one volume. Also returns warnings, each naming the file.
pub fn read_image(path: impl AsRef<Path>) -> std::result::Result<(Image, Vec<String>), Error> {
    let mut input = Input::new(Role::Image, path.as_ref());
    match input.image(&Reader::default(), &References::default()) {
        Ok(scan) => Ok((scan.image, input.named_warnings().collect())),
        Err(fault) => Err(error([input.problem(Some(fault))])),
    }
}

/// Reads an image and its mask, and brings the chosen region on to the image's grid.
pub fn read_case(
    image_path: impl AsRef<Path>,
    mask_path: impl AsRef<Path>,
    choice: &MaskChoice,
) -> std::result::Result<Case, Error> {
    let loaded = Reader::default().read(image_path.as_ref(), mask_path.as_ref(), choice)?;
    Ok(loaded.case)
}

pub fn load(
    reader: &Reader,
    image_path: &Path,
    mask_path: &Path,
    choice: &MaskChoice,
) -> std::result::Result<Loaded, Error> {
    let mut image_input = Input::new(Role::Image, image_path);
    let mut mask_input = Input::new(Role::Mask, mask_path);
    // The mask comes first, since it may tell which series of a folder is meant.
    let mut references = References::default();
    let mask = mask_input.mask(reader, choice, &mut references);
    let image = image_input.image(reader, &references);
    // Either file may tell a name that the other's path holds.
    mask_input.notes.privacy.include(&image_input.notes.privacy);
    image_input.notes.privacy.include(&mask_input.notes.privacy);
    let (scan, mask) = match (image, mask) {
        (Ok(scan), Ok(mask)) => (scan, mask),
        (image, mask) => {
            return Err(error([
                image_input.problem(image.err()),
                mask_input.problem(mask.err()),
            ]));
        }
    };
    let mask = guarded(|| mask_input.place(mask, &scan, &references, choice))
        .map_err(|fault| error([mask_input.problem(Some(fault))]))?;
    let inputs = [image_input, mask_input];
    let mut seen = HashSet::new();
    let files = inputs.iter().flat_map(|input| &input.notes.files);
    let case = Case {
        image: scan.image,
        mask,
        warnings: inputs.iter().flat_map(Input::named_warnings).collect(),
        files: files.filter(|&file| seen.insert(file)).cloned().collect(),
    };
    Ok(Loaded {
        case,
        pet: scan.pet,
    })
}

/// Runs `work`, which may call a decoder that panics on a damaged file.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied());
        let text = quoted(text.unwrap_or_default());
        bail!("the file is damaged (its decoder stopped with {text})")
    })
}

fn error<const N: usize>(problems: [Option<String>; N]) -> Error {
    let problems = problems.into_iter().flatten().collect();
    Error { problems }
}

/// An image, with what its mask needs to know.
pub struct Scan {
    pub image: Image,
    pub frame: mask::Frame,
    /// DICOM's UID for the patient's coordinates, or nothing.
    #[cfg_attr(not(feature = "dicom"), allow(dead_code))]
    pub frame_of_reference: String,
    pub pet: Option<PetConversion>,
}

enum Mask {
    Voxels(Region, mask::Frame),
    Dicom(dicom::Mask),
}

/// What reading an image or a mask brings to light.
#[derive(Default)]
pub struct Notes {
    pub files: Vec<PathBuf>,
    pub warnings: Vec<String>,
    pub privacy: Privacy,
}

struct Input<'a> {
    role: Role,
    path: &'a Path,
    notes: Notes,
}

impl<'a> Input<'a> {
    fn new(role: Role, path: &'a Path) -> Self {
        let mut notes = Notes::default();
        notes.files.extend((!path.is_dir()).then(|| path.into()));
        Self { role, path, notes }
    }

    fn image(&mut self, reader: &Reader, references: &References) -> Result<Scan> {
        guarded(|| {
            if format::is_for_dicom(self.path) {
                return dicom::read_image(reader, self.path, references, &mut self.notes);
            }
            let mut volume = format::open(self.path, self.role)?;
            volume.require_one_layer()?;
            Ok(Scan {
                image: volume.read_layer(0)?,
                frame: self.close(volume),
                frame_of_reference: String::new(),
                pet: None,
            })
        })
    }

    fn mask(
        &mut self,
        reader: &Reader,
        choice: &MaskChoice,
        references: &mut References,
    ) -> Result<Mask> {
        guarded(|| {
            if format::is_for_dicom(self.path) {
                return dicom::Mask::open(reader, self.path, choice, references, &mut self.notes)
                    .map(Mask::Dicom);
            }
            let mut volume = format::open(self.path, self.role)?;
            Ok(Mask::Voxels(
                Region::select(&mut volume, choice)?,
                self.close(volume),
            ))
        })
    }

    fn place(
        &mut self,
        mask: Mask,
        scan: &Scan,
        references: &References,
        choice: &MaskChoice,
    ) -> Result<Vec<u8>> {
        let (region, frame) = match mask {
            Mask::Voxels(region, frame) => (region, frame),
            Mask::Dicom(mask) => {
                let mut rest = choice.clone();
                let mut volume = mask.on(scan, references, &mut rest)?;
                (Region::select(&mut volume, &rest)?, self.close(volume))
            }
        };
        mask::place(
            &region,
            frame,
            scan.frame,
            choice.resample,
            &mut self.notes.warnings,
        )
    }

    fn close(&mut self, volume: Volume) -> mask::Frame {
        self.notes.files.extend(volume.companions().cloned());
        self.notes.warnings.extend(volume.warnings);
        let Volume { grid, placed, .. } = volume;
        mask::Frame { grid, placed }
    }

    fn named(&self, text: &str) -> String {
        let role = match self.role {
            Role::Image => "image",
            Role::Mask => "mask",
        };
        let path = self.notes.privacy.hide(&self.path.to_string_lossy());
        format!("{role} {path}: {text}")
    }

    fn problem(&self, fault: Option<Fault>) -> Option<String> {
        fault.map(|Fault(cause)| self.named(&cause))
    }

    fn named_warnings(&self) -> impl Iterator<Item = String> {
        self.notes
            .warnings
            .iter()
            .map(|warning| self.named(warning))
    }
}
