//! An image with its mask, and the naming of files in errors and warnings.

use crate::error::{Error, Fault, Result, bail, quoted};
use crate::format::{self, Role};
use crate::mask::{self, MaskChoice, Region};
use crate::{Image, Loaded, Reader, volume::Volume};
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
    match input.read(whole_image) {
        Ok((image, _)) => Ok((image, input.named_warnings().collect())),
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
    _reader: &Reader,
    image_path: &Path,
    mask_path: &Path,
    choice: &MaskChoice,
) -> std::result::Result<Loaded, Error> {
    let mut image_input = Input::new(Role::Image, image_path);
    let mut mask_input = Input::new(Role::Mask, mask_path);
    let region = mask_input.read(|volume| Region::select(volume, choice));
    let ((image, image_frame), (region, mask_frame)) = match (image_input.read(whole_image), region)
    {
        (Ok(image), Ok(region)) => (image, region),
        (image, region) => {
            return Err(error([
                image_input.problem(image.err()),
                mask_input.problem(region.err()),
            ]));
        }
    };
    let warnings = &mut mask_input.warnings;
    let mask = mask::place(&region, mask_frame, image_frame, choice.resample, warnings)
        .map_err(|fault| error([mask_input.problem(Some(fault))]))?;
    let inputs = [image_input, mask_input];
    let mut seen = HashSet::new();
    let files = inputs.iter().flat_map(|input| &input.files);
    let case = Case {
        image,
        mask,
        warnings: inputs.iter().flat_map(Input::named_warnings).collect(),
        files: files.filter(|&file| seen.insert(file)).cloned().collect(),
    };
    Ok(Loaded { case, pet: None })
}

/// Runs `work`, which may call a decoder that panics on a damaged file.
pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied());
        let text = quoted(text.unwrap_or_default());
        bail!("the file is damaged (its decoder stopped with {text})")
    })
}

fn whole_image(volume: &mut Volume) -> Result<Image> {
    volume.require_one_layer()?;
    volume.read_layer(0)
}

fn error<const N: usize>(problems: [Option<String>; N]) -> Error {
    let problems = problems.into_iter().flatten().collect();
    Error { problems }
}

struct Input<'a> {
    role: Role,
    path: &'a Path,
    files: Vec<PathBuf>,
    warnings: Vec<String>,
}

impl<'a> Input<'a> {
    fn new(role: Role, path: &'a Path) -> Self {
        Self {
            role,
            path,
            files: vec![path.into()],
            warnings: Vec::new(),
        }
    }

    fn read<T>(&mut self, take: impl FnOnce(&mut Volume) -> Result<T>) -> Result<(T, mask::Frame)> {
        let mut volume = guarded(|| format::open(self.path, self.role))?;
        let content = guarded(|| take(&mut volume))?;
        self.files.extend(volume.companions().cloned());
        self.warnings = volume.warnings;
        let Volume { grid, placed, .. } = volume;
        Ok((content, mask::Frame { grid, placed }))
    }

    fn named(&self, text: &str) -> String {
        let role = match self.role {
            Role::Image => "image",
            Role::Mask => "mask",
        };
        format!("{role} {}: {text}", self.path.display())
    }

    fn problem(&self, fault: Option<Fault>) -> Option<String> {
        fault.map(|Fault(cause)| self.named(&cause))
    }

    fn named_warnings(&self) -> impl Iterator<Item = String> {
        self.warnings.iter().map(|warning| self.named(warning))
    }
}
