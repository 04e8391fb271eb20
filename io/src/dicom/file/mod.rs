//! One DICOM file: its header, and where its pixels are.

mod dataset;
mod source;
mod walk;

pub use dataset::{Dataset, FrameHeader, missing, named};
pub use source::Source;

use crate::error::{Result, bail};
use crate::format::is_dicom;
use dicom_dictionary_std::tags;
use std::io::Read;
use std::path::Path;
use walk::{Encoding, Walker};

const BIG_ENDIAN: &str = "1.2.840.10008.1.2.2";
const DEFLATED: &str = "1.2.840.10008.1.2.1.99";

/// How much of a header is read.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    /// Enough to tell what the file is, and to which series it belongs.
    Identity,
    WithoutContourPoints,
    Whole,
}

#[derive(Clone, Copy)]
pub struct PixelSpan {
    pub start: u64,
    /// `None` if the pixels come in fragments.
    pub length: Option<u64>,
    pub is_float: bool,
    pub big_endian: bool,
    /// Whether the element holds 16-bit words, whatever the size of a sample.
    pub in_words: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    Image,
    /// A secondary capture, such as a dose report.
    Capture,
    Localizer,
    Contours,
    Segmentation,
    Directory,
    Other,
}

#[derive(Default)]
pub struct Header {
    pub data: Dataset,
    pub pixels: Option<PixelSpan>,
    /// Where the deflated part of the file starts.
    pub deflated_from: Option<u64>,
}

impl Header {
    pub fn read(path: &Path, extent: Extent) -> Result<Self> {
        let mut header = Self::default();
        if !header.fill(path, extent)? {
            bail!("it is not a DICOM file");
        }
        Ok(header)
    }

    /// Tells whether the file is DICOM. After an error the header has what came before it.
    pub fn fill(&mut self, path: &Path, extent: Extent) -> Result<bool> {
        let mut source = Source::open(path)?;
        let mut start = Vec::with_capacity(132);
        source.by_ref().take(132).read_to_end(&mut start)?;
        let is_blank = start.len() < 132 && start.iter().take(128).all(|&byte| byte == 0);
        if is_blank {
            // What a failed transfer leaves of a slice.
            bail!("the file is empty, or ends within its preamble");
        } else if !is_dicom(&start) {
            return Ok(false);
        }
        let after_magic = [132, 4]
            .into_iter()
            .find(|&end| start.get(end - 4..end) == Some(b"DICM"));
        source.go_to(after_magic.unwrap_or(0) as u64)?;
        let walked = self.walk(Walker::new(source, extent));
        self.data.finish();
        walked.map(|()| true)
    }

    fn walk(&mut self, mut walker: Walker) -> Result<()> {
        let first_group = walker.meta_group(&mut self.data)?;
        self.data.finish();
        let encoding = match (self.data.code(tags::TRANSFER_SYNTAX_UID), first_group) {
            (BIG_ENDIAN, _) | ("", [0, 8]) => Encoding::BigEndian,
            (DEFLATED, _) => {
                self.deflated_from = Some(walker.source.position());
                walker.source = walker.source.inflated();
                Encoding::Undecided
            }
            _ => Encoding::Undecided,
        };
        self.pixels = walker.top(encoding, &mut self.data)?;
        Ok(())
    }

    pub fn class(&self) -> &str {
        match self.data.code(tags::SOP_CLASS_UID) {
            "" => self.data.code(tags::MEDIA_STORAGE_SOP_CLASS_UID),
            class => class,
        }
    }

    /// Only letters and digits, so that it is safe to show.
    pub fn modality(&self) -> String {
        let code = self.data.code(tags::MODALITY).chars();
        code.filter(char::is_ascii_alphanumeric).take(16).collect()
    }

    pub fn kind(&self) -> Kind {
        let storage = self.class().strip_prefix("1.2.840.10008.5.1.4.1.1.");
        match (storage.unwrap_or(""), self.data.code(tags::MODALITY)) {
            _ if self.class() == "1.2.840.10008.1.3.10" => Kind::Directory,
            ("481.3", _) | ("", "RTSTRUCT") => Kind::Contours,
            ("66.4" | "66.7", _) | ("", "SEG") => Kind::Segmentation,
            // Spectra and doses have rows too.
            ("4.2" | "481.2", _) => Kind::Other,
            _ if !self.data.has(tags::ROWS) => Kind::Other,
            _ if self.data.lists(tags::IMAGE_TYPE, "LOCALIZER") => Kind::Localizer,
            ("7" | "7.1" | "7.2" | "7.3" | "7.4", _) => Kind::Capture,
            _ => Kind::Image,
        }
    }
}
