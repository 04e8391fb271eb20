//! Who is held out together.

use super::cross_validation::FOLDS;
use crate::compute::matrix::{collect, zeros};
use crate::error::{Cause, Result, require};
use crate::moments::Observed;
use alloc::vec::Vec;

/// The number of folds, and each ROI's fold. The lesions of one person share theirs. ROIs come in
/// order of size, so every fold gets small and large ones.
pub(crate) fn deal(rois: &[&Observed]) -> Result<(usize, Vec<usize>)> {
    let most = rois.iter().map(|roi| roi.person + 1).max().unwrap_or(0);
    let (mut turns, mut people): (Vec<usize>, _) = (zeros(most)?, 0);
    for roi in rois {
        if turns[roi.person] == 0 {
            people += 1;
            turns[roi.person] = people;
        }
    }
    require(
        people >= 2,
        Cause::Data("cross-validation needs at least two patients whose intensities vary"),
    )?;
    let folds = FOLDS.min(people);
    Ok((
        folds,
        collect(rois.iter().map(|roi| (turns[roi.person] - 1) % folds))?,
    ))
}
