//! From a patient to features, inside one workspace.

use super::sums::{self, Sums};
use super::{Diagnostics, Features, caution, lesion, profile};
use crate::basis::Numbers;
use crate::compute::cholesky;
use crate::compute::matrix::{take, zeros};
use crate::compute::random::mix;
use crate::error::{Cause, Error, require};
use crate::image::Roi;
use crate::model::ModelView;
use crate::samples::{Patient, Ready, Source};
use alloc::vec::Vec;

pub(super) const TOO_FAR: Cause = Cause::Data(
    "the points lie too far outside the model's domain to give features; check their unit and alignment",
);
/// Numbers that may be skipped to start on a cache line.
const SLACK: usize = 8;
/// The factor beyond the cohort's magnitudes at which intensities seem to have another unit.
const OTHER_SCALE: f64 = 10.0;

impl ModelView<'_> {
    /// A patient's features. A patient of the fitted cohort gets exactly those of the fit.
    pub fn extract<'p>(&self, patient: impl Into<Patient<'p>>) -> Result<Features, Error> {
        let mut mask = Vec::new();
        let patient = self.ready(patient.into(), &mut mask)?;
        self.extract_ready(patient, &mut zeros(self.workspace_len())?)?
            .into_owned()
    }

    /// Finds a scan's ROI as the model would. `mask` holds what is kept of a mask in several parts.
    pub(crate) fn ready<'p>(
        &self,
        patient: Patient<'p>,
        mask: &'p mut Vec<u8>,
    ) -> Result<Ready<'p>, Error> {
        Ready::new(patient, |scan| Roi::examine(&self.prepare(scan), mask))
    }

    /// The numbers that [`Self::extract_in`] needs. It does not depend on the patient.
    pub fn workspace_len(&self) -> usize {
        if let Some(lesion) = &self.lesion {
            return SLACK + lesion.workspace_len();
        }
        let count = self.components();
        let profile = if self.has_scale_profile() {
            profile::workspace_len(&self.contents.profile)
        } else {
            0
        };
        SLACK
            + profile.max(sums::workspace_len(&self.contents.components) + 2 * count * (count + 1))
    }

    /// As [`Self::extract`], without the heap. The workspace may hold anything beforehand.
    ///
    /// A mask's parts are counted only if the workspace has three numbers for each run of its voxels
    /// along x. None can be dropped, so [`Parts::Largest`](crate::Parts) refuses a mask of several.
    ///
    /// ```
    /// # fn scanner(saved: &[u8], scan: &spadec::Scan, memory: &mut [f64]) -> Result<(), spadec::Error> {
    /// let model = spadec::ModelView::new(saved)?;
    /// let features = model.extract_in(scan.into(), &mut memory[..model.workspace_len()])?;
    /// let theta: &[f64] = features.theta();
    /// # Ok(()) }
    /// ```
    pub fn extract_in<'w>(
        &self,
        patient: Patient<'_>,
        workspace: &'w mut [f64],
    ) -> Result<Features<&'w [f64]>, Error> {
        let (given, needed) = (workspace.len(), self.workspace_len());
        require(given >= needed, Cause::Workspace { given, needed })?;
        let find = |scan: &_| Roi::examine_in(&self.prepare(scan), workspace);
        self.extract_ready(Ready::new(patient, find)?, workspace)
    }

    fn extract_ready<'w>(
        &self,
        patient: Ready<'_>,
        workspace: &'w mut [f64],
    ) -> Result<Features<&'w [f64]>, Error> {
        let skip = workspace.as_ptr().align_offset(8 * SLACK).min(SLACK);
        match &self.lesion {
            Some(saved) => lesion::extract(self, saved, patient, &mut workspace[skip..]),
            None => self.extract_in_world(patient, &mut workspace[skip..]),
        }
    }

    #[inline(never)] // Each frame then takes only its own stack.
    fn extract_in_world<'w>(
        &self,
        patient: Ready<'_>,
        mut workspace: &'w mut [f64],
    ) -> Result<Features<&'w [f64]>, Error> {
        let (count, noise, components) = (
            self.components(),
            self.noise_variance(),
            &self.contents.components,
        );
        let source = Source::of(patient, self.dimension(), self.grid())?;
        let scale_profile = self
            .has_scale_profile()
            .then(|| {
                // Models of format 1 keep the profile that they gave.
                let smoothed = if self.format_version() > 1 {
                    source.tent_variance()?
                } else {
                    0.0
                };
                profile::of(&source, &self.contents.profile, noise, smoothed, workspace)
            })
            .transpose()?;
        let sums = Sums::of(
            &source,
            components,
            take(&mut workspace, sums::workspace_len(components)),
        )?;

        // C = sigma^2 (G'G + diag(sigma^2 / lambda))^-1 and theta = C G'z / sigma^2.
        let numbers = take(&mut workspace, count * (count + 2));
        let (theta, rest) = numbers.split_at_mut(count);
        let (errors, covariance) = rest.split_at_mut(count);
        for j in 0..count {
            (0..count).for_each(|i| covariance[j * count + i] = sums.gram(i, j));
            covariance[j * count + j] += noise / self.contents.eigenvalues.at(j);
            theta[j] = sums.cross(j);
        }
        cholesky::factor(covariance, count).ok_or(TOO_FAR)?;
        cholesky::solve(covariance, count, theta);
        cholesky::invert(covariance, count, workspace);
        covariance.iter_mut().for_each(|entry| *entry *= noise);
        (0..count).for_each(|h| errors[h] = libm::sqrt(covariance[h * count + h]));

        let (mean, variance, residual, origin) = (
            sums.mean(),
            sums.mean_square(&[]),
            sums.mean_square(theta),
            source.origin(),
        );
        require(
            numbers
                .iter()
                .chain(&[mean, variance, residual])
                .all(|number| number.is_finite()),
            TOO_FAR,
        )?;
        let (outside_share, loss) = (
            sums.outside as f64 / sums.sites as f64,
            source.loss(sums.sites)?,
        );
        let unfamiliar_scale = self.is_unfamiliar(libm::sqrt(mean * mean + variance));
        let [a, b, c, d] = caution::of_vitals(&origin, &self.habits.norms, unfamiliar_scale);
        let diagnostics = Diagnostics {
            sites: sums.sites,
            voxels: origin.voxels,
            left_out: origin.left_out,
            outside_share,
            cut_share: 0.0,
            blank_surroundings: false,
            standard_deviation: libm::sqrt(variance),
            residual: libm::sqrt(residual),
            r_squared: if variance > 0.0 {
                1.0 - residual / variance
            } else {
                0.0
            },
            unfamiliar_scale,
            data_hash: mix(origin.hash),
            model_hash: self.hash(),
            voxel_mean: origin.mean,
            lost_share: loss.share,
            parts: origin.parts,
            cautions: [
                caution::of_domain(outside_share),
                a,
                b,
                c,
                d,
                caution::of_loss(loss),
            ],
        };
        Ok(Features {
            mean,
            count,
            numbers,
            scale_profile,
            lesion: None,
            diagnostics,
        })
    }

    /// Whether a ROI with this root-mean-square intensity seems to have another unit.
    pub(super) fn is_unfamiliar(&self, magnitude: f64) -> bool {
        let [low, high] = self.contents.header.magnitudes;
        magnitude * OTHER_SCALE < low || magnitude > OTHER_SCALE * high
    }
}
