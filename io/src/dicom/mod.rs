//! DICOM images and masks. Data moves one way:
//!
//! ```text
//! file (one header) -> index (a folder's series) -> image (slices, pixels, SUV) -> mask
//! ```

mod file;
mod folders;
mod image;
mod index;
mod limits;
mod mask;
mod pixels;
mod plane;
mod privacy;
mod references;
pub mod scan;
mod suv;

pub use folders::Folders;
pub use image::read as read_image;
pub use mask::Mask;
pub use privacy::Privacy;
pub use references::References;

use crate::case::Notes;
use crate::error::Result;
use file::{Extent, Header};
use std::path::Path;

impl Notes {
    /// Reads a header, and notes what to hide even if that fails.
    fn header(&mut self, path: &Path, extent: Extent) -> Result<Header> {
        let mut header = Header::default();
        let outcome = header.fill(path, extent);
        self.privacy.include(&Privacy::of(&header.data));
        outcome.map(|_| header)
    }
}
