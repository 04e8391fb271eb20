//! Which of a scan's voxels count.

use crate::error::{Cause, Result, require};

/// What becomes of a mask in several parts. Voxels that touch at a face, an edge or a corner belong
/// to one part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parts {
    /// All parts together are the ROI.
    #[default]
    All,
    /// The part with the most voxels is the ROI.
    Largest,
}

/// The settings for voxels. Where one is `None`, a model's own holds, or else the default.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Cleaning {
    /// What becomes of a mask in several parts.
    pub parts: Option<Parts>,
    /// The lowest and the highest intensity that count. Voxels outside are missing.
    pub intensity_range: Option<[f64; 2]>,
}

/// The range of all finite numbers.
pub(crate) const ANY_INTENSITY: [f64; 2] = [f64::MIN, f64::MAX];

impl Cleaning {
    /// These settings, and `other`'s where they have none.
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        Self {
            parts: self.parts.or(other.parts),
            intensity_range: self.intensity_range.or(other.intensity_range),
        }
    }

    pub(crate) fn check(self) -> Result<()> {
        require(
            self.intensity_range.is_none_or(|[low, high]| low < high),
            Cause::Argument("the first number of `intensity_range` must be below the second"),
        )
    }

    /// Both ends are finite.
    #[inline(always)]
    pub(crate) fn range(self) -> [f64; 2] {
        (self.intensity_range).map_or(ANY_INTENSITY, |[low, high]| {
            [low.max(f64::MIN), high.min(f64::MAX)]
        })
    }

    /// Its effect, as finite numbers for a file.
    pub(crate) fn numbers(self) -> [f64; 3] {
        let [low, high] = self.range();
        [f64::from(self.parts == Some(Parts::Largest)), low, high]
    }

    pub(crate) fn from_numbers([largest, low, high]: [f64; 3]) -> Option<Self> {
        let open = |end: f64| {
            if end.abs() == f64::MAX {
                end * 2.0
            } else {
                end
            }
        };
        ((largest == 0.0 || largest == 1.0) && low < high).then(|| Self {
            parts: (largest == 1.0).then_some(Parts::Largest),
            intensity_range: ([low, high] != ANY_INTENSITY).then(|| [low, high].map(open)),
        })
    }
}
