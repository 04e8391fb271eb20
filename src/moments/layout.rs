//! Which patients' `A_j` are stored, and which are reached through the sites.
//!
//! A stored patient costs as much as `K / 2` sites. A few large ROIs usually make up most of the
//! domain, so storing theirs leaves far fewer sites for all the others.

use super::Observed;
use crate::compute::matrix::zeros;
use crate::error::Result;
use alloc::vec::Vec;

/// The E-steps over which the work of storing is spread.
const STEPS: f64 = 300.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    /// The last so many patients are stored at every size.
    pub large: usize,
    /// The others are stored up to this size.
    pub stored: usize,
}

/// The most numbers to store: what the eigensolver has given back holds them in both precisions.
pub(crate) fn room(sites: usize, size: usize) -> f64 {
    (1.4 * sites as f64 * size as f64).clamp(4e6, 7e7)
}

/// The operations of an E-step's products with stored `A_j`. Those in single precision count half.
pub(crate) fn stored_work(patients: usize, rank: usize, size: usize) -> f64 {
    let [patients, r, k] = [patients, rank, size].map(|count| count as f64);
    patients * k * r * (k + 4.0 * r)
}

/// The same through the sites, for patients with so many points in all.
pub(crate) fn site_work(sites: usize, points: usize, rank: usize, size: usize) -> f64 {
    let [sites, points, r, k] = [sites, points, rank, size].map(|count| count as f64);
    2.0 * r * (sites * k + points * r)
}

/// The rest of an E-step, whose small factorisations count for more than their operations.
pub(crate) fn solving_work(patients: usize, rank: usize) -> f64 {
    let [patients, r] = [patients, rank].map(|count| count as f64);
    6.0 * patients * r * r * (r + 32.0)
}

impl Layout {
    /// The fastest layout for patients in order of size, and for ascending basis sizes whose
    /// factors have at most `rank` rows.
    pub fn choose(
        patients: &[&Observed],
        sites: usize,
        sizes: &[usize],
        rank: usize,
    ) -> Result<Self> {
        let (size, count) = (sizes[sizes.len() - 1], patients.len());
        let all_points: usize = patients.iter().map(|patient| patient.rows.len()).sum();
        let square = size as f64 * size as f64;
        let mut seen: Vec<bool> = zeros(sites)?;
        // Of the first `small` patients: their sites and their points.
        let (mut union, mut points) = (0, 0);
        let (mut best, mut least) = ((0, 0, 0, 0.0), f64::INFINITY);
        for small in 0..=count {
            let large = count - small;
            // With some stored, the others need a copy of the basis on their sites.
            let numbers = large as f64 * square + (large.min(1) * union) as f64 * size as f64;
            let work = stored_work(large, rank, size)
                + (all_points - points) as f64 * square / (2.0 * STEPS)
                + site_work(union, points, rank, size);
            if numbers <= room(sites, size) && work < least {
                (best, least) = ((small, union, points, room(sites, size) - numbers), work);
            }
            for &site in patients.get(small).map_or(&[][..], |next| &next.rows) {
                union += usize::from(!core::mem::replace(&mut seen[site as usize], true));
                points += 1;
            }
        }
        let (small, union, points, room) = best;
        let pays = |&size: &usize| {
            let rank = rank.min(size);
            small as f64 * size as f64 * size as f64 <= room
                && stored_work(small, rank, size) <= site_work(union, points, rank, size)
        };
        Ok(Self {
            large: count - small,
            stored: sizes.iter().copied().rfind(pays).unwrap_or(0),
        })
    }
}
