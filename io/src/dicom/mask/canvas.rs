//! A box of voxels that contours or frames are drawn into.

use crate::dicom::limits::REGION_VOXELS;
use crate::error::{Result, bail, short};
use crate::grid::{Affine, Grid, Vector, minus};
use crate::sample::{Sample, zeroed};
use crate::volume::{Data, Volume};

pub struct Canvas {
    grid: Grid,
    low: Vector,
    values: Vec<u8>,
}

impl Canvas {
    /// The voxels of a lattice from the whole indices `low` to `high`.
    pub fn new(lattice: &Affine, low: Vector, high: Vector) -> Result<Self> {
        let lengths = minus(high, low).map(|length| length + 1.0);
        let is_near = low.iter().all(|index| index.abs() < 1e12);
        if !(is_near && (1.0..=REGION_VOXELS as f64).contains(&lengths.iter().product())) {
            let lengths = lengths.map(short).join(" x ");
            bail!(
                "its region spans {lengths} voxels or lies far away, past the limit of {REGION_VOXELS}"
            );
        }
        let to_world = Affine {
            origin: lattice.apply(low),
            ..*lattice
        };
        let grid = Grid::new(lengths.map(|length| length as usize), to_world)?;
        Ok(Self {
            grid,
            low,
            values: zeroed(grid.voxel_count())?,
        })
    }

    /// `length` voxels along the first axis, from an index of the lattice.
    pub fn run(&mut self, start: Vector, length: usize) -> &mut [u8] {
        let [i, j, k] = minus(start, self.low).map(|index| index as usize);
        let [columns, rows, _] = self.grid.shape;
        &mut self.values[(k * rows + j) * columns + i..][..length]
    }

    pub fn into_volume(self, warnings: Vec<String>, if_empty: &str) -> Result<Volume> {
        if self
            .values
            .chunks(4096)
            .all(|chunk| chunk == &[0; 4096][..chunk.len()])
        {
            bail!("{if_empty}");
        }
        Ok(Volume {
            warnings,
            ..Volume::new(self.grid, Sample::U8, Data::Decoded(self.values))
        })
    }
}
