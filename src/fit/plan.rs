//! The sizes of a fit and the memory that they take, known before the long work starts.

use super::Options;
use crate::basis::{Basis, Margin};
use crate::compute::context::Stage;
use crate::domain::Domain;
use crate::error::Result;
use crate::estimate::{Estimator, Solver};
use crate::features::SCALE_PROFILE_SIZES;
use crate::moments::layout;
use crate::selection::{Search, Selection, cross_validation::FOLDS, sizes::default_largest};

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
    pub fn factor_rows(&self, options: &Options, size: usize) -> usize {
        match options.solver {
            Solver::Accelerated => size.min(self.patients).min(options.max_components),
            Solver::Em => size,
        }
    }

    /// The operations that each stage is expected to take.
    pub fn work(&self, options: &Options, domain: &Domain) -> [(Stage, f64); 6] {
        let size = self.largest.min(self.sites - 1);
        let step = |size: usize| {
            let rank = self.factor_rows(options, size);
            // Storing the largest patients saves about a third of the work through the sites.
            let products = layout::stored_work(self.patients, rank, size)
                .min(0.7 * layout::site_work(self.sites, self.points, rank, size));
            products + layout::solving_work(self.patients, rank)
        };
        let run = |size: usize| Estimator::usual_steps(size) * step(size);
        let every_run = match (&options.basis_sizes[..], options.search) {
            ([], Search::All) => (2..=size).map(run).sum(),
            ([], _) => 2.0 * run(size),
            (listed, _) => listed.iter().copied().map(run).sum(),
        };
        let fits = match options.selection {
            Selection::CrossValidation => FOLDS * options.outside_weight_candidates.len().max(1),
            _ => 0,
        };
        let [points, sites, k, r] = [
            self.points,
            self.sites,
            size,
            self.factor_rows(options, size),
        ]
        .map(|count| count as f64);
        let stored = (layout::room(self.sites, size) / (k * k * self.patients as f64)).min(1.0);
        let functions = r + self.profile as f64;
        [
            (
                Stage::Basis,
                Basis::work(domain, self.basis_size(), options.control_points),
            ),
            (Stage::CrossValidation, 0.8 * fits as f64 * every_run),
            (
                Stage::Moments,
                points * k * (20.0 + 0.5 * libm::sqrt(stored) * k),
            ),
            (Stage::Selection, every_run),
            (Stage::Refinement, 0.5 * run(size)),
            (
                Stage::Features,
                1e4 * sites * functions + 2.0 * points * functions * functions,
            ),
        ]
    }

    /// The most that the fit holds at once, beside the cohort.
    pub fn bytes(&self, options: &Options, domain: &Domain, threads: usize) -> f64 {
        let (building, basis) =
            Basis::bytes(domain, self.basis_size(), options.control_points, threads);
        let size = self.largest.min(self.sites - 1);
        let rank = self.factor_rows(options, size);
        let [patients, sites, k, r, profile] =
            [self.patients, self.sites, size, rank, self.profile].map(|count| count as f64);
        let stored = layout::room(self.sites, size).min(patients * k * k + sites * k);
        let moments =
            8.0 * (stored + patients * (k + sites / 64.0)) + threads as f64 * 8.0 * 192.0 * k;
        // Stored rows are filled up to whole panels, and each stored column gets a product.
        let columns = libm::sqrt(stored * patients).min(patients * k);
        let rounded = match Estimator::gains_by_rounding(options.solver, size) {
            true => 4.0 * (stored + 64.0 * columns + sites * k),
            false => 0.0,
        };
        // The default search keeps an estimate of each size, and their sizes sum to under 12 K.
        let starts = if options.basis_sizes.is_empty() {
            96.0 * r * k
        } else {
            0.0
        };
        let estimating = moments
            + rounded
            + starts
            + 8.0 * r * columns
            + Estimator::bytes(self.patients, self.sites, rank, size, threads);
        let (making_margin, margin) = Margin::bytes(domain, rank, threads);
        // The scale profile's is made in double precision and kept in single, and the file grows for it.
        let profile_margin = Margin::bytes(domain, self.profile, threads).1;
        let assembling = making_margin.max(2.0 * margin)
            + if self.profile > 0 {
                1.5 * profile_margin + margin
            } else {
                0.0
            }
            + 8.0
                * (sites * (4.0 * r + 3.0 * profile + 8.0)
                    + patients * r * (r + 2.0)
                    + threads as f64 * 4.0 * (r + profile + 128.0) * (r + profile + 128.0));
        // The samples, once resampled and once on the domain, and what is small or fixed.
        let throughout = 60.0 * self.points as f64 + 64.0 * sites + 3e6;
        throughout + building.max(basis + estimating.max(assembling))
    }
}
