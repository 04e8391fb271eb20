//! A scan's voxels along the axes of its ROI's box, so that the order in which they are stored
//! changes no bit of a sum.

use crate::image::{Roi, Scan};
use core::array::from_fn;

/// The voxels of a row that are read side by side.
pub(super) const LANES: usize = 8;

pub(super) type Lanes = [f64; LANES];

/// A voxel, counted from the corner of the ROI's box. It may lie outside the box.
pub(super) type Index = [isize; 3];

pub(super) struct Reader<'a> {
    /// The box's axis for each of the reader's.
    pub axes: [usize; 3],
    scan: &'a Scan<'a>,
    /// The scan's own index of voxel 0, and the scan's axis and direction for each axis.
    corner: [usize; 3],
    source: [(usize, isize); 3],
    image: Offsets,
    mask: Offsets,
}

struct Offsets {
    first: isize,
    strides: Index,
}

impl Offsets {
    #[inline(always)]
    fn of(&self, [i, j, k]: Index) -> isize {
        self.first + i * self.strides[0] + j * self.strides[1] + k * self.strides[2]
    }

    #[inline(always)]
    fn in_plane(&self) -> [isize; 2] {
        [self.strides[0], self.strides[1]]
    }
}

impl<'a> Reader<'a> {
    /// In 2-D, the axis across the slice comes last.
    pub fn new(scan: &'a Scan<'a>, roi: &Roi<'_>, dimension: usize) -> Self {
        let axes = match roi.shape.flat_axis {
            Some(0) if dimension == 2 => [1, 2, 0],
            Some(1) if dimension == 2 => [0, 2, 1],
            _ => [0, 1, 2],
        };
        let (corner, source) = (roi.scan_index([0; 3]), axes.map(|axis| roi.source(axis)));
        let [image, mask] = [&scan.image, &scan.mask].map(|volume| Offsets {
            first: volume.offset(corner),
            strides: source.map(|(axis, direction)| {
                direction
                    * (volume.offset(from_fn(|a| usize::from(a == axis))) - volume.offset([0; 3]))
            }),
        });
        Self {
            axes,
            scan,
            corner,
            source,
            image,
            mask,
        }
    }

    /// The indices along an axis that lie in the image.
    pub fn extent(&self, axis: usize) -> core::ops::Range<isize> {
        let (axis, direction) = self.source[axis];
        let (before, size) = (self.corner[axis] as isize, self.scan.shape()[axis] as isize);
        if direction > 0 {
            -before..size - before
        } else {
            before + 1 - size..before + 1
        }
    }

    pub fn scan_index(&self, index: Index) -> [usize; 3] {
        let mut found = self.corner;
        for (step, (axis, direction)) in index.into_iter().zip(self.source) {
            found[axis] = found[axis].wrapping_add_signed(step * direction);
        }
        found
    }

    pub fn intensity(&self, index: Index) -> f64 {
        self.scan.intensity(self.image.of(index))
    }

    pub fn is_masked(&self, index: Index) -> bool {
        self.scan.selects(self.mask.of(index))
    }

    /// Fills rows, which follow each other along the second axis, with the voxels from `start` on.
    /// Missing voxels are not finite, nor with `masked` are those outside the mask. Lanes beyond the
    /// image keep what they held.
    #[inline(always)]
    pub fn read(&self, start: Index, masked: bool, rows: &mut [Lanes]) {
        let width = LANES.min((self.extent(0).end - start[0]) as usize);
        self.scan
            .intensities(self.image.of(start), self.image.in_plane(), width, rows);
        if masked {
            self.scan
                .blank_unselected(self.mask.of(start), self.mask.in_plane(), width, rows);
        }
    }
}
