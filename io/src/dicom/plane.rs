//! Where one frame lies in the patient.

use super::file::{FrameHeader, missing, named};
use crate::error::{Result, bail, short};
use crate::grid::{Affine, Vector, cross, dot, minus, norm, scaled};
use dicom_dictionary_std::tags;

/// A relative difference of pixel size or direction that rounding explains.
const SLACK: f64 = 1e-3;

#[derive(Clone, Copy)]
pub struct Plane {
    /// The centre of the first pixel.
    pub position: Vector,
    /// From one column to the next, and from one row to the next.
    steps: [Vector; 2],
}

impl Plane {
    /// `None` if the frame has no position.
    pub fn of(frame: FrameHeader) -> Result<Option<Self>> {
        let Some(position) = frame.numbers(tags::IMAGE_POSITION_PATIENT)? else {
            return Ok(None);
        };
        let (orientation, spacing) = (tags::IMAGE_ORIENTATION_PATIENT, tags::PIXEL_SPACING);
        let [a, b, c, d, e, f] = frame
            .numbers(orientation)?
            .ok_or_else(|| missing(orientation))?;
        let (along_row, down) = ([a, b, c], [d, e, f]);
        let errors = [
            norm(along_row) - 1.0,
            norm(down) - 1.0,
            dot(along_row, down),
        ];
        if !errors.iter().all(|error| error.abs() < 0.02) {
            bail!(
                "its {} is not two perpendicular directions",
                named(orientation)
            );
        }
        let [between_rows, between_columns] =
            frame.numbers(spacing)?.ok_or_else(|| missing(spacing))?;
        if ![between_rows, between_columns]
            .iter()
            .all(|it| (1e-9..1e9).contains(it))
        {
            bail!("its {} is impossible", named(spacing));
        } else if norm(position) > 1e9 {
            bail!("its {} is impossible", named(tags::IMAGE_POSITION_PATIENT));
        }
        let steps = [
            scaled(along_row, between_columns),
            scaled(down, between_rows),
        ];
        Ok(Some(Self { position, steps }))
    }

    pub fn normal(&self) -> Vector {
        let normal = cross(self.steps[0], self.steps[1]);
        scaled(normal, norm(normal).recip())
    }

    /// The map of a stack that starts with this plane.
    pub fn stacked(&self, step: Vector) -> Affine {
        Affine {
            axes: [self.steps[0], self.steps[1], step],
            origin: self.position,
        }
    }

    /// Fails if the two differ in more than their position.
    pub fn require_like(&self, other: &Self) -> Result<()> {
        let sizes = [self, other].map(|plane| plane.steps.map(norm));
        if (0..2).any(|axis| (sizes[0][axis] / sizes[1][axis] - 1.0).abs() > SLACK) {
            let [one, other] = sizes.map(|size| size.map(short).join(" x "));
            bail!(
                "its slices differ in pixel spacing ({one} and {other} mm), so they are not on one grid"
            );
        }
        let turn = |axis: usize| norm(minus(self.steps[axis], other.steps[axis])) / sizes[0][axis];
        if turn(0).max(turn(1)) > 2.0 * SLACK {
            bail!("its slices differ in orientation, so they are not on one grid");
        }
        Ok(())
    }
}
