//! The basis sizes to try.

use crate::basis::Basis;
use crate::compute::matrix::collect;
use crate::error::Result;
use alloc::vec::Vec;
use core::iter::successors;

/// Which basis sizes are tried when none are given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Search {
    /// A geometric grid, which AIC then refines around its best point to within 3%.
    #[default]
    Grid,
    /// Every size.
    All,
}

/// `min(1000, 10 sqrt(n), n - 1)`
pub(crate) fn default_largest(sites: usize) -> usize {
    1000.min((100 * sites).isqrt()).min(sites - 1)
}

/// The largest size up to `size` that cuts through no tie.
fn whole(basis: &Basis, size: usize) -> usize {
    (0..=size)
        .rev()
        .find(|&size| !basis.cuts_tie(size))
        .unwrap_or(size)
}

/// Ascending, from the linear functions alone to `largest`.
pub(crate) fn first(basis: &Basis, largest: usize, search: Search) -> Result<Vec<usize>> {
    let smallest = basis.domain.frame.rank + 1;
    let smaller = |&size: &usize| match search {
        Search::Grid => (size > smallest).then(|| smallest.max(size * 2 / 3)),
        Search::All => (size > smallest).then(|| size - 1),
    };
    let mut sizes = collect(successors(Some(largest), smaller).map(|size| whole(basis, size)))?;
    sizes.dedup();
    sizes.reverse();
    Ok(sizes)
}

/// A size to try in each gap beside the `best` of those tried, while the gaps are wide.
pub(crate) fn beside(basis: &Basis, tried: &[usize], best: usize) -> Result<Vec<usize>> {
    let gaps = tried
        .windows(2)
        .filter(|gap| gap.contains(&best) && (gap[1] - gap[0]) * 100 > 3 * best);
    let middle = |gap: &[usize]| {
        (gap[0] + 1..gap[1])
            .filter(|&size| !basis.cuts_tie(size))
            .min_by_key(|size| (2 * size).abs_diff(gap[0] + gap[1]))
    };
    collect(gaps.filter_map(middle))
}
