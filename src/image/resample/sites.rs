//! Resampling one site at a time, which suits an image of any orientation.

use super::{Powers, Resampler, is_site};
use crate::compute::vector::add_scaled;
use crate::image::roi::Intensities;
use crate::image::tent::Tent;

impl<V: Intensities> Resampler<'_, V> {
    pub(super) fn by_sites<const N: usize>(&self, mut visit: impl FnMut([i32; 3], Powers<N>)) {
        let [first, last] = self.cells;
        for x in first[0]..=last[0] {
            for y in first[1]..=last[1] {
                for z in first[2]..=last[2] {
                    if let Some(powers) = self.site(&self.tents([x, y, z])) {
                        visit([x, y, z], powers);
                    }
                }
            }
        }
    }

    #[inline(always)]
    pub(super) fn tents(&self, cell: [i32; 3]) -> [Tent; 3] {
        let [i, j, k] = self.centre(cell);
        [self.tent(0, i), self.tent(1, j), self.tent(2, k)]
    }

    /// The sums under a cell's tents, if it is in the ROI.
    #[inline(always)]
    pub(super) fn site<const N: usize>(&self, tents: &[Tent; 3]) -> Option<Powers<N>> {
        let ([along, across, through], mut sums) = (tents, [0.0; N]);
        for k in through.voxels() {
            for j in across.voxels() {
                let row = self.row::<N>(along, j, k);
                add_scaled(&mut sums, through.weight(k) * across.weight(j), &row);
            }
        }
        is_site(sums[0], tents.each_ref()).then_some(sums)
    }

    #[inline(always)]
    fn row<const N: usize>(&self, along: &Tent, j: usize, k: usize) -> Powers<N> {
        let mut sums = [0.0; N];
        for i in along.voxels() {
            if let Some(value) = self.voxels.value([i, j, k]) {
                add_scaled(&mut sums, 1.0, &self.powers::<N>(along.weight(i), value));
            }
        }
        sums
    }
}
