//! Masks that lie in a caller's memory, under the rules for files.

use super::{Frame, MaskChoice, Region, place};
use crate::error::{Error, Fault, Result, bail};
use crate::grid::{Affine, Grid};
use crate::sample::Sample;
use crate::volume::{Data, Volume};
use crate::{Image, Voxels};

impl MaskChoice {
    /// Chooses the region of a mask in memory, and brings it on to the grid of an image of this
    /// shape and place, as reading their files would.
    ///
    /// Gives 1 or 0 for each voxel of the image, first axis fastest, and what was doubtful.
    pub fn apply(
        &self,
        mask: Image,
        shape: [usize; 3],
        voxel_to_world: [[f64; 4]; 3],
    ) -> std::result::Result<(Vec<u8>, Vec<String>), Error> {
        let error = |role: &str, Fault(cause)| Error {
            problems: vec![format!("{role}: {cause}")],
        };
        let image = frame(shape, voxel_to_world).map_err(|fault| error("image", fault))?;
        let (inside, warnings) = (self.select(mask, image)).map_err(|it| error("mask", it))?;
        let named = warnings.iter().map(|warning| format!("mask: {warning}"));
        Ok((inside, named.collect()))
    }

    fn select(&self, mask: Image, image: Frame) -> Result<(Vec<u8>, Vec<String>)> {
        let own = frame(mask.shape, mask.voxel_to_world)?;
        if mask.voxels.len() != own.grid.voxel_count() {
            bail!("the number of its voxels does not match its shape");
        }
        let (sample, bytes) = match mask.voxels {
            Voxels::U8(values) => (Sample::U8, values),
            Voxels::I16(values) => (Sample::I16, encoded(&values, i16::to_le_bytes)?),
            Voxels::U16(values) => (Sample::U16, encoded(&values, u16::to_le_bytes)?),
            Voxels::I32(values) => (Sample::I32, encoded(&values, i32::to_le_bytes)?),
            Voxels::F32(values) => (Sample::F32, encoded(&values, f32::to_le_bytes)?),
            Voxels::F64(values) => (Sample::F64, encoded(&values, f64::to_le_bytes)?),
        };
        let mut volume = Volume::new(own.grid, sample, Data::Decoded(bytes));
        volume.set_scaling(mask.slope, mask.intercept);
        let region = Region::select(&mut volume, self)?;
        let inside = place(&region, own, image, self.resample, &mut volume.warnings)?;
        Ok((inside, volume.warnings))
    }
}

fn frame(shape: [usize; 3], voxel_to_world: [[f64; 4]; 3]) -> Result<Frame> {
    let sizes = shape.map(|length| i64::try_from(length).unwrap_or(i64::MAX));
    crate::limits::checked_sizes(&sizes, 1)?;
    let grid = Grid::new(shape, Affine::from_rows(voxel_to_world))?;
    Ok(Frame { grid, placed: true })
}

fn encoded<T: Copy, const N: usize>(values: &[T], encode: fn(T) -> [u8; N]) -> Result<Vec<u8>> {
    let mut samples = Vec::new();
    samples.try_reserve_exact(values.len())?;
    samples.extend(values.iter().map(|&value| encode(value)));
    Ok(samples.into_flattened())
}

#[cfg(test)]
mod tests {
    use super::*;

    const PLACE: [[f64; 4]; 3] = [
        [2.0, 0.0, 0.0, 0.0],
        [0.0, 2.0, 0.0, 0.0],
        [0.0, 0.0, 2.0, 0.0],
    ];

    fn apply(label: Option<&str>, voxel_to_world: [[f64; 4]; 3]) -> String {
        let mask = Image {
            shape: [4, 1, 1],
            voxels: Voxels::I16(vec![0, 1, 2, 2]),
            slope: 1.0,
            intercept: 0.0,
            voxel_to_world,
        };
        let choice = MaskChoice {
            label: label.map(Into::into),
            ..MaskChoice::default()
        };
        match choice.apply(mask, [4, 1, 1], PLACE) {
            Ok((inside, _)) => format!("{inside:?}"),
            Err(error) => error.to_string(),
        }
    }

    #[test]
    fn labels_and_geometry_count_as_in_files() {
        assert!(apply(None, PLACE).starts_with("mask: the mask has several labels: 1, 2;"));
        assert_eq!(apply(Some("2"), PLACE), "[0, 0, 1, 1]");
        assert_eq!(apply(Some("1+2"), PLACE), "[0, 1, 1, 1]");
        let mirrored = [[-2.0, 0.0, 0.0, 6.0], PLACE[1], PLACE[2]];
        assert_eq!(apply(Some("2"), mirrored), "[1, 1, 0, 0]");
    }
}
