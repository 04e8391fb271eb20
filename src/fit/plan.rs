//! The sizes of a fit and the memory that they take, known before the long work starts.

use super::Options;
use crate::basis::{Basis, Margin};
use crate::domain::Domain;
use crate::error::Result;
use crate::estimate::{Estimator, Solver};
use crate::features::SCALE_PROFILE_SIZES;
use crate::moments::stored_size;
use crate::selection::sizes::default_largest;

pub(super) struct Plan {
    patients: usize,
    points: usize,
    sites: usize,
    /// The largest basis size that was asked for.
    pub largest: usize,
    /// The functions for the scale profile, or 0.
    pub profile: usize,
}

impl Plan {
    pub fn new(options: &Options, domain: &Domain, patients: usize, points: usize) -> Result<Self> {
        let sites = domain.sites.len();
        options
            .basis_sizes
            .iter()
            .try_for_each(|&size| Basis::check_size(domain, size))?;
        let largest = options
            .basis_sizes
            .iter()
            .copied()
            .max()
            .or(options.max_basis_size)
            .unwrap_or(default_largest(sites));
        Basis::check_size(domain, largest.min(sites - 1))?;
        let profile = if options.scale_profile {
            SCALE_PROFILE_SIZES[4]
        } else {
            0
        };
        Ok(Self {
            patients,
            points,
            sites,
            largest,
            profile,
        })
    }

    pub fn basis_size(&self) -> usize {
        self.largest.max(self.profile).min(self.sites - 1)
    }

    /// The rows of the solver's factor at this size.
    fn factor_rows(&self, options: &Options, size: usize) -> usize {
        match options.solver {
            Solver::Accelerated => size.min(self.patients).min(options.max_components),
            Solver::Em => size,
        }
    }

    /// Up to which size the `A_j` are stored, if none above `size` is needed.
    pub fn stored(&self, options: &Options, size: usize) -> usize {
        stored_size(
            self.patients,
            self.sites,
            self.points,
            size,
            self.factor_rows(options, size),
        )
    }

    /// The most that the fit holds at once, beside the cohort.
    pub fn bytes(&self, options: &Options, domain: &Domain, threads: usize) -> f64 {
        let (building, basis) =
            Basis::bytes(domain, self.basis_size(), options.control_points, threads);
        let size = self.largest.min(self.sites - 1);
        let (rank, stored) = (self.factor_rows(options, size), self.stored(options, size));
        let [patients, sites, k, r, profile] =
            [self.patients, self.sites, size, rank, self.profile].map(|count| count as f64);
        let moments = 8.0 * patients * ((stored * stored) as f64 + k + sites / 64.0)
            + threads as f64 * 8.0 * 192.0 * k;
        let estimating = moments + Estimator::bytes(self.patients, self.sites, rank, size, stored);
        let (making_margin, margin) = Margin::bytes(domain, rank, threads);
        let assembling = making_margin.max(2.0 * margin)
            + 8.0
                * (sites * (4.0 * r + 3.0 * profile + 8.0)
                    + patients * r * (r + 2.0)
                    + threads as f64 * 4.0 * (r + profile + 128.0) * (r + profile + 128.0));
        // The samples, once resampled and once on the domain, and what is small or fixed.
        let throughout = 60.0 * self.points as f64 + 64.0 * sites + 3e6;
        throughout + building.max(basis + estimating.max(assembling))
    }
}
