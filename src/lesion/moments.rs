//! A patient as the lesion frame keeps them.

use super::record::Record;
use super::shape::{TOO_SMALL, has_shape};
use super::spread::Spread;
use super::sums;
use super::window::{Placed, Window};
use crate::compute::matrix::{Matrix, zeros};
use crate::error::{Cause, Error, require};
use crate::image::{Roi, Scan, Vitals};
use alloc::vec::Vec;
use core::fmt;

/// All that the lesion frame needs of a patient, to fit a model or to extract features: 9 kB in 3-D
/// and 2 kB in 2-D, whatever the size of the scan. They depend on no model and no other patient,
/// so they can be made on any thread or machine, and [saved](Self::to_bytes).
///
/// They hold a blurred picture of the lesion and its place, so treat them as patient data.
///
/// ```
/// # fn fit(scans: &[spadec::Scan]) -> Result<(), spadec::Error> {
/// use spadec::{Cohort, Frame, Moments, Options};
///
/// let mut options = Options::default();
/// options.frame = Frame::Lesion;
/// let mut cohort = Cohort::for_options(&options);
/// for scan in scans {
///     let saved = Moments::from_scan(scan, options.window)?.to_bytes()?;
///     cohort.add_moments(Moments::from_bytes(&saved)?)?;
/// }
/// let fit = spadec::fit(&cohort, &options)?;
/// # Ok(()) }
/// ```
#[derive(Clone, PartialEq)]
pub struct Moments {
    pub(super) window: Window,
    pub(crate) origin: Vitals,
    /// The record in 2-D and the one in 3-D. One of them may be empty.
    pub(super) records: [Vec<f64>; 2],
}

impl Moments {
    /// Fails if the ROI is empty, has one intensity, or is too small to have a shape.
    pub fn from_scan(scan: &Scan<'_>, window: Window) -> Result<Self, Error> {
        Self::from_roi(&Roi::examine(scan, &mut Vec::new())?, window)
    }

    pub(crate) fn from_roi(roi: &Roi<'_>, window: Window) -> Result<Self, Error> {
        let scan = &roi.scan;
        let suits = [2, 3].map(|dimension| check_dimension(scan, roi, dimension).is_ok());
        require(suits != [false; 2], TOO_SMALL)?;
        let (spread, mut records) = (Spread::of(scan, roi)?, [Vec::new(), Vec::new()]);
        for dimension in (2..=3).filter(|dimension| suits[dimension - 2]) {
            let (mut numbers, mut workspace) = (
                zeros(Record::len(dimension))?,
                Matrix::zeros(sums::workspace_len(dimension), 1)?,
            );
            let placed = Placed::new(scan, roi, &spread, window, dimension)?;
            Record::measure(&placed, roi, &spread, &mut numbers, workspace.data_mut())?;
            records[dimension - 2] = numbers;
        }
        Ok(Self {
            window,
            origin: roi.shape.origin,
            records,
        })
    }

    /// The window that they were summed over.
    pub fn window(&self) -> Window {
        self.window
    }

    /// Whether they suit a model of this dimension. A ROI in one slice of a volume suits both 2 and
    /// 3, and a fit is 2-D if all its patients suit that.
    pub fn suits(&self, dimension: usize) -> bool {
        (2..=3).contains(&dimension) && !self.records[dimension - 2].is_empty()
    }

    /// The ROI's plain facts.
    pub fn vitals(&self) -> &Vitals {
        &self.origin
    }

    pub(crate) fn record(&self, dimension: usize) -> Result<Record<'_>, Error> {
        require(has_shape(self.origin.voxels, dimension), TOO_SMALL)?;
        require(self.suits(dimension), other_dimension(dimension))?;
        Ok(Record {
            dimension,
            numbers: &self.records[dimension - 2],
        })
    }
}

/// 2-D needs a ROI in one slice, and 3-D an image of several.
pub(crate) fn check_dimension(
    scan: &Scan<'_>,
    roi: &Roi<'_>,
    dimension: usize,
) -> Result<(), Error> {
    let suits = match dimension {
        2 => roi.shape.flat_axis.is_some(),
        _ => !scan.shape().contains(&1),
    };
    require(has_shape(roi.shape.origin.voxels, dimension), TOO_SMALL)?;
    require(suits, other_dimension(dimension))
}

fn other_dimension(expected: usize) -> Cause {
    Cause::Dimension {
        found: 5 - expected,
        expected,
    }
}

impl fmt::Debug for Moments {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Moments")
            .field("window", &self.window)
            .field("voxels", &self.origin.voxels)
            .finish_non_exhaustive()
    }
}
