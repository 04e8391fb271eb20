//! Where a ROI's voxels lie in the model's coordinates.

use super::grid::Alignment;
use super::roi::Shape;
use crate::error::{Cause, Result};
use crate::geometry::{Point, apply, combine, cross, inner, plus, unit};

#[derive(Clone, Copy)]
pub(crate) struct Placement {
    pub steps: [Point; 3],
    /// The position of box index 0.
    pub(super) corner: Point,
}

impl Placement {
    pub fn new(shape: &Shape, dimension: usize, alignment: Alignment) -> Result<Self> {
        let (mut steps, mut corner) = (shape.steps, shape.corner);
        if dimension == 2 {
            let flat = shape.flat_axis.ok_or(Cause::Dimension {
                found: 3,
                expected: 2,
            })?;
            let plane = plane_axes(cross(steps[(flat + 1) % 3], steps[(flat + 2) % 3]));
            (steps, corner) = (steps.map(|step| apply(&plane, step)), apply(&plane, corner));
            steps[flat] = [0.0, 0.0, 1.0];
        }
        if alignment == Alignment::Centroid {
            corner = combine([0.0; 3], &steps, shape.centroid.map(|index| -index));
        }
        Ok(Self { steps, corner })
    }

    pub fn position(&self, index: Point) -> Point {
        combine(self.corner, &self.steps, index)
    }
}

/// Coordinates in a slice: the two world axes that lie most nearly in it, projected on to it.
fn plane_axes(normal: Point) -> [Point; 3] {
    let normal = unit(normal);
    let across = (0..3).fold(0, |best, a| {
        if normal[a].abs() >= normal[best].abs() {
            a
        } else {
            best
        }
    });
    let world = |a: usize| core::array::from_fn(|b| f64::from(a == b));
    let without = |x: Point, direction: Point| plus(x, -inner(x, direction), direction);
    let (first, second) = [(1, 2), (0, 2), (0, 1)][across];
    let first = unit(without(world(first), normal));
    [
        first,
        unit(without(without(world(second), normal), first)),
        [0.0; 3],
    ]
}
