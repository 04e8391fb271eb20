//! Stands in for the `dicom` module in a build without that feature.

use crate::case::{Notes, Scan};
use crate::error::{Result, bail};
use crate::volume::Volume;
use crate::{MaskChoice, Reader};
use std::path::Path;

#[derive(Debug, Default)]
pub struct Folders {}

#[derive(Default)]
pub struct References {}

#[derive(Default)]
pub struct Privacy {}

pub enum Mask {}

impl Privacy {
    pub fn include(&mut self, _: &Self) {}

    pub fn hide(&self, text: &str) -> String {
        text.into()
    }
}

fn left_out<T>(path: &Path) -> Result<T> {
    let what = if path.is_dir() {
        "a folder"
    } else {
        "a DICOM file"
    };
    bail!(
        "it is {what}, and DICOM was left out of this build; build spadec-io with its feature \
         \"dicom\", or convert the files to NIfTI"
    )
}

pub fn read_image(_: &Reader, path: &Path, _: &References, _: &mut Notes) -> Result<Scan> {
    left_out(path)
}

impl Mask {
    pub fn open(
        _: &Reader,
        path: &Path,
        _: &MaskChoice,
        _: &mut References,
        _: &mut Notes,
    ) -> Result<Self> {
        left_out(path)
    }

    pub fn on(self, _: &Scan, _: &References, _: &mut MaskChoice) -> Result<Volume> {
        match self {}
    }
}
