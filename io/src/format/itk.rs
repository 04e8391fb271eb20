//! Where ITK, and so most radiomics software, reads a file otherwise.

use crate::error::short;
use crate::volume::Volume;

/// For MetaImage and Analyze, whose scaling ITK ignores.
pub fn scaling_warning(volume: &Volume) -> Option<String> {
    ((volume.slope, volume.intercept) != (1.0, 0.0)).then(|| {
        format!(
            "its slope {} and offset {} are applied, but ITK and the programs built on it ignore \
             them, so their intensities differ from these; check which are meant",
            short(volume.slope),
            short(volume.intercept)
        )
    })
}
