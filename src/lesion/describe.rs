//! From a patient to the lesion frame's features, inside one workspace.

use super::basis::{Basis, MOST_FUNCTIONS};
use super::moments::{Moments, check_dimension};
use super::patterns::MOST_THETAS;
use super::posterior::{self, Posterior, UNSOUND};
use super::prior::Prior;
use super::record::{Head, Record};
use super::saved_model::Saved;
use super::spread::Spread;
use super::sums;
use super::window::Placed;
use crate::basis::Numbers;
use crate::compute::matrix::take;
use crate::error::{Cause, Result, require};
use crate::image::{Roi, Scan, Vitals};
use core::array::from_fn;

/// The angular feature that the functions of each degree, from 1 on, belong to.
const BANDS: [usize; 8] = [0, 1, 1, 2, 2, 3, 3, 3];

/// The lesion frame's features other than the mean and the thetas. Turning or mirroring a scan
/// changes none of them, and they mean the same in every model.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LesionFeatures {
    /// The log of the standard deviation of the ROI's intensities.
    pub log_sd: f64,
    /// The log of the ROI's volume in mm^3, or of its area in mm^2.
    pub log_volume: f64,
    /// The log of the longest axis over the shortest, of the ellipsoid with the ROI's spread.
    pub elongation: f64,
    /// The log of the ROI's volume over that ellipsoid's.
    pub compactness: f64,
    /// The weights of the core against its surroundings, and of two finer patterns of rings.
    pub radial: [f64; 3],
    /// The strength of what varies with direction, from one-sided (degree 1) to fine (6 to 8).
    pub angular: [f64; 4],
    /// The strength of what is too fine for the basis.
    pub fine: f64,
}

pub(crate) enum Subject<'a> {
    Roi(&'a Roi<'a>),
    Moments(&'a Moments),
}

pub(crate) struct Description<'a> {
    pub features: LesionFeatures,
    pub head: Head,
    pub origin: Vitals,
    /// The share of the window's variance that the fitted image leaves.
    pub misfit: f64,
    /// The thetas, and then the patient's record, from which their image can be predicted.
    pub numbers: &'a [f64],
}

fn numbers_len(basis: Basis) -> usize {
    (MOST_THETAS + Record::len(basis.dimension)).next_multiple_of(8)
}

pub(super) fn workspace_len(basis: Basis) -> usize {
    let solving = Prior::prepared_len(basis) + posterior::workspace_len(basis);
    numbers_len(basis) + solving.max(sums::workspace_len(basis.dimension))
}

impl Saved<'_> {
    pub fn workspace_len(&self) -> usize {
        workspace_len(self.basis())
    }

    pub fn describe<'w>(
        &self,
        subject: Subject<'_>,
        mut workspace: &'w mut [f64],
    ) -> Result<Description<'w>> {
        let (basis, dimension, count) = (self.basis(), self.dimension, self.variances.len());
        let numbers =
            &mut take(&mut workspace, numbers_len(basis))[..count + Record::len(dimension)];
        let (thetas, kept) = numbers.split_at_mut(count);
        let origin = self.measure(subject, kept, workspace)?;
        let (record, prior) = (
            Record {
                dimension,
                numbers: kept,
            },
            self.prior(),
        );
        let prepared = prior.prepare(basis, take(&mut workspace, Prior::prepared_len(basis)));
        let posterior = Posterior::new(&prepared, record, workspace)?;

        let (mut energies, mut centred) = ([0.0; 4], [0.0; MOST_FUNCTIONS]);
        for (index, (function, w)) in basis.functions.iter().zip(posterior.weights).enumerate() {
            centred[index] = w - self.centre.at(index);
            if function.order > 0 {
                energies[BANDS[function.degree - 1]] += w * w + posterior.variance(index);
            }
        }
        thetas
            .iter_mut()
            .zip(self.scores(&centred[..basis.size()]))
            .for_each(|(theta, score)| *theta = score);
        let head = record.head();
        let features = LesionFeatures {
            log_sd: libm::log(head.deviation),
            log_volume: head.log_volume,
            elongation: head.elongation,
            compactness: head.compactness,
            radial: from_fn(|rank| posterior.weights[basis.radial().start + rank]),
            angular: energies.map(libm::sqrt),
            fine: libm::sqrt(posterior.expected_misfit()),
        };
        let fitted = [
            &*thetas,
            &features.radial,
            &features.angular,
            &[features.fine],
        ];
        require(
            fitted
                .iter()
                .copied()
                .flatten()
                .all(|number| number.is_finite()),
            UNSOUND,
        )?;
        Ok(Description {
            features,
            head,
            origin,
            misfit: posterior.misfit,
            numbers,
        })
    }

    /// Writes the patient's record.
    fn measure(
        &self,
        subject: Subject<'_>,
        numbers: &mut [f64],
        workspace: &mut [f64],
    ) -> Result<Vitals> {
        match subject {
            Subject::Moments(moments) => {
                require(
                    moments.window() == self.window,
                    Cause::Data("the moments were made with another `window` than the model's"),
                )?;
                numbers.copy_from_slice(moments.record(self.dimension)?.numbers);
                Ok(moments.origin)
            }
            Subject::Roi(roi) => {
                let (placed, spread) = self.place(&roi.scan, roi)?;
                Record::measure(&placed, roi, &spread, numbers, workspace)?;
                Ok(roi.shape.origin)
            }
        }
    }

    pub(super) fn place<'s>(
        &self,
        scan: &'s Scan<'s>,
        roi: &Roi<'_>,
    ) -> Result<(Placed<'s>, Spread)> {
        check_dimension(scan, roi, self.dimension)?;
        let spread = Spread::of(scan, roi)?;
        Ok((
            Placed::new(scan, roi, &spread, self.window, self.dimension)?,
            spread,
        ))
    }
}
