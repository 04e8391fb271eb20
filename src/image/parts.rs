//! The connected parts of a mask, found by joining its runs of voxels.

use super::cleaning::Parts;
use super::roi::Roi;
use super::volume::{Scan, Volume};
use crate::compute::matrix::{push, zeros};
use crate::error::{Cause, Result, require};
use crate::geometry::{Point, combine, determinant, length};
use alloc::vec::Vec;
use core::f64::consts::PI;

/// Other parts matter if they hold this share of the voxels, or reach so many of the largest
/// part's radii from its centre. Readers' outlines often have a stray voxel or two just beside.
const STRAY_SHARE: f64 = 0.01;
const STRAY_RADII: f64 = 2.5;

/// Voxels `FIRST..END` of row `ROW` in plane `PLANE` of the ROI's box. A run whose `PARENT` is
/// itself stands for a part, and has the `SIZE` of it.
type Run = [u32; 6];
const FIRST: usize = 0;
const END: usize = 1;
const ROW: usize = 2;
const PLANE: usize = 3;
const PARENT: usize = 4;
const SIZE: usize = 5;

impl<'a> Roi<'a> {
    /// Finds the ROI and counts its parts. If only the largest is to stay, `mask` comes to hold it.
    pub fn examine(scan: &Scan<'a>, mask: &'a mut Vec<u8>) -> Result<Self> {
        let (mut runs, mut room) = (Vec::new(), Ok(()));
        let mut roi = Self::with_runs(scan, |run| room = room.and_then(|()| push(&mut runs, run)))?;
        room?;
        let largest = roi.count_parts(&mut runs);
        if !roi.must_drop_parts() {
            return Ok(roi);
        }
        // Zeroed pages that are never written take no memory.
        let shape = scan.shape();
        *mask = zeros(shape.iter().product())?;
        for run in runs.iter().filter(|run| run[PARENT] == largest) {
            for along in run[FIRST]..run[END] {
                let [i, j, k] = roi.scan_index([along, run[ROW], run[PLANE]].map(|it| it as usize));
                mask[i + shape[0] * (j + shape[1] * k)] = 1;
            }
        }
        let mut kept = Self::find(&Scan {
            mask: Volume::new(&mask[..], shape)?,
            label: None,
            ..*scan
        })?;
        let (given, own) = (&roi.shape.origin, &mut kept.shape.origin);
        (own.parts, own.part_sizes) = (given.parts, given.part_sizes);
        Ok(kept)
    }

    /// As [`Self::examine`] without the heap, so it can drop no part.
    #[inline(never)] // Its stack is then free for the extraction.
    pub fn examine_in(scan: &Scan<'a>, workspace: &mut [f64]) -> Result<Self> {
        let runs: &mut [Run] = bytemuck::cast_slice_mut::<_, u32>(workspace)
            .as_chunks_mut()
            .0;
        let mut count = 0;
        let mut roi = Self::with_runs(scan, |run| {
            runs.get_mut(count).into_iter().for_each(|slot| *slot = run);
            count += 1;
        })?;
        if let Some(runs) = runs.get_mut(..count) {
            roi.count_parts(runs);
        } else if scan.cleaning.parts == Some(Parts::Largest) {
            let (given, needed) = (workspace.len(), 3 * count + 8);
            return Err(Cause::Workspace { given, needed }.into());
        }
        require(
            !roi.must_drop_parts(),
            Cause::Data(
                "the mask has several parts, and keeping only the largest (`parts = \"largest\"`) needs the heap; give a mask of one part, or extract with the heap",
            ),
        )?;
        Ok(roi)
    }

    fn must_drop_parts(&self) -> bool {
        self.shape.origin.parts > 1 && self.scan.cleaning.parts == Some(Parts::Largest)
    }

    /// Also visits the runs of the mask, in order. A voxel with no intensity joins its neighbours.
    fn with_runs(scan: &Scan<'a>, mut visit: impl FnMut(Run)) -> Result<Self> {
        let mut run: Run = [0; 6];
        let roi = Self::find_visiting(scan, |index| {
            let [i, j, k] = index.map(|it| it as u32);
            if (run[END], run[ROW], run[PLANE]) != (i, j, k) {
                if run[END] > 0 {
                    visit(run);
                }
                run = [i, i, j, k, 0, 0];
            }
            run[END] += 1;
        })?;
        visit(run);
        Ok(roi)
    }

    /// Leaves each run with its part as its parent, and gives the largest part.
    fn count_parts(&mut self, runs: &mut [Run]) -> u32 {
        join(runs);
        let (mut parts, mut leaders) = (0, [(0, 0); 4]);
        for (index, run) in (0..)
            .zip(&*runs)
            .filter(|(index, run)| run[PARENT] == *index)
        {
            parts += 1;
            leaders[3] = (run[SIZE], index);
            // Of equal parts the first wins, and the box's order is that of no file.
            leaders.sort_unstable_by_key(|&(size, index)| (core::cmp::Reverse(size), index));
        }
        let (size, largest) = leaders[0];
        let has_strays = parts > 1 && self.strays_matter(runs, largest, f64::from(size));
        let vitals = &mut self.shape.origin;
        (vitals.parts, vitals.has_strays) = (parts, has_strays);
        vitals.part_sizes = [0, 1, 2].map(|rank| leaders[rank].0 as usize);
        largest
    }

    fn strays_matter(&self, runs: &[Run], largest: u32, size: f64) -> bool {
        let (shape, mut centre, mut all) = (&self.shape, [0.0; 3], 0.0);
        let voxels = |run: &Run| f64::from(run[END] - run[FIRST]);
        let middle = |run: &Run| -> Point {
            let along = f64::from(run[FIRST]) + (voxels(run) - 1.0) / 2.0;
            [along, f64::from(run[ROW]), f64::from(run[PLANE])]
        };
        for run in runs {
            all += voxels(run);
            if run[PARENT] == largest {
                (0..3).for_each(|a| centre[a] += middle(run)[a] * voxels(run) / size);
            }
        }
        let volume = size * determinant(shape.steps).abs();
        let radius = match shape.flat_axis {
            Some(across) => libm::sqrt(volume / length(shape.steps[across]) / PI),
            None => libm::cbrt(0.75 * volume / PI),
        };
        let is_far = |run: &Run| {
            let apart = core::array::from_fn(|a| middle(run)[a] - centre[a]);
            length(combine([0.0; 3], &shape.steps, apart)) > STRAY_RADII * radius
        };
        all - size >= STRAY_SHARE * all
            || runs.iter().any(|run| run[PARENT] != largest && is_far(run))
    }
}

/// Joins each run to those that it touches in the row before, and in three rows of the plane before.
fn join(runs: &mut [Run]) {
    const BEFORE: [(i64, i64); 4] = [(0, -1), (-1, -1), (-1, 0), (-1, 1)];
    let row = |run: &Run| (i64::from(run[PLANE]), i64::from(run[ROW]));
    let mut cursors = [0; 4];
    for at in 0..runs.len() {
        runs[at][PARENT] = at as u32;
        let run = runs[at];
        for (cursor, (planes, rows)) in cursors.iter_mut().zip(BEFORE) {
            let wanted = (row(&run).0 + planes, row(&run).1 + rows);
            while (row(&runs[*cursor]), runs[*cursor][END]) < (wanted, run[FIRST]) {
                *cursor += 1;
            }
            for other in *cursor..at {
                if row(&runs[other]) != wanted || runs[other][FIRST] > run[END] {
                    break;
                }
                let (first, second) = (root(runs, other), root(runs, at));
                runs[first.max(second)][PARENT] = first.min(second) as u32;
            }
        }
    }
    for at in 0..runs.len() {
        let (part, voxels) = (root(runs, at), runs[at][END] - runs[at][FIRST]);
        runs[at][PARENT] = part as u32;
        runs[part][SIZE] = runs[part][SIZE].saturating_add(voxels);
    }
}

fn root(runs: &mut [Run], mut at: usize) -> usize {
    while runs[at][PARENT] as usize != at {
        let parent = runs[at][PARENT] as usize;
        runs[at][PARENT] = runs[parent][PARENT];
        at = parent;
    }
    at
}
