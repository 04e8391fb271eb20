//! The entry point for reading the images and masks of a cohort.

use crate::dicom::Folders;
use crate::{Case, Error, MaskChoice, case};
use std::path::Path;

/// Reads images with their masks. Share one between all rows and threads of a cohort.
///
/// It indexes each folder of DICOM files once, and so does not see files that are added later.
#[derive(Debug, Default)]
#[cfg_attr(not(feature = "dicom"), allow(dead_code))]
pub struct Reader {
    pub(crate) stored_values: bool,
    pub(crate) folders: Folders,
}

/// What [`Reader::read`] gives.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Loaded {
    /// The image and its region.
    pub case: Case,
    /// How the values became SUV, if the image is PET in DICOM.
    pub pet: Option<PetConversion>,
}

/// The figures behind a conversion to SUVbw, for a physicist to check.
///
/// A figure that the conversion did not use is `None`. Where slices differ, the figures are those
/// of the middle slice.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct PetConversion {
    /// The units that the files state, such as `BQML`.
    pub units: Option<String>,
    /// The patient's weight.
    pub weight_kg: Option<f64>,
    /// The injected activity.
    pub dose_bq: Option<f64>,
    /// The time from the injection to the moment that the values refer to.
    pub decay_time_s: Option<f64>,
    /// SUVbw is this times the rescaled value. `None` if the stored values were kept.
    pub factor: Option<f64>,
}

impl Reader {
    /// Whether PET in DICOM keeps the units of its files, rather than becoming SUVbw.
    #[must_use]
    pub fn keeping_stored_values(mut self, keep: bool) -> Self {
        self.stored_values = keep;
        self
    }

    /// Reads an image and its mask, and brings the chosen region on to the image's grid.
    ///
    /// A decoder that panics gives an error for its file.
    pub fn read(&self, image: &Path, mask: &Path, choice: &MaskChoice) -> Result<Loaded, Error> {
        case::load(self, image, mask, choice)
    }
}
