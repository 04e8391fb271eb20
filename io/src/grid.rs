//! Where voxels lie in the world, and whether two files agree on it.

use crate::error::{Result, bail, short};
use std::array::from_fn;

pub type Vector = [f64; 3];

pub fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn cross(a: Vector, b: Vector) -> Vector {
    from_fn(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

pub fn norm(a: Vector) -> f64 {
    dot(a, a).sqrt()
}

pub fn scaled(a: Vector, factor: f64) -> Vector {
    a.map(|x| x * factor)
}

pub fn minus(a: Vector, b: Vector) -> Vector {
    from_fn(|i| a[i] - b[i])
}

fn largest(a: Vector) -> f64 {
    a.iter().fold(0.0, |most, x| x.abs().max(most))
}

/// `x -> origin + sum of x[i] * axes[i]`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Affine {
    pub axes: [Vector; 3],
    pub origin: Vector,
}

impl Affine {
    pub fn diagonal(steps: Vector) -> Self {
        Self {
            axes: from_fn(|axis| from_fn(|i| if i == axis { steps[axis] } else { 0.0 })),
            origin: [0.0; 3],
        }
    }

    pub fn from_rows(rows: [[f64; 4]; 3]) -> Self {
        Self {
            axes: from_fn(|axis| rows.map(|row| row[axis])),
            origin: rows.map(|row| row[3]),
        }
    }

    pub fn rows(&self) -> [[f64; 4]; 3] {
        let [a, b, c] = self.axes;
        // Adding zero turns -0 into 0.
        from_fn(|i| [a[i], b[i], c[i], self.origin[i]].map(|x| x + 0.0))
    }

    fn linear(&self, x: Vector) -> Vector {
        from_fn(|i| dot(self.axes.map(|axis| axis[i]), x))
    }

    pub fn apply(&self, x: Vector) -> Vector {
        let moved = self.linear(x);
        from_fn(|i| moved[i] + self.origin[i])
    }

    /// This map followed by `next`.
    pub fn then(&self, next: &Self) -> Self {
        Self {
            axes: self.axes.map(|axis| next.linear(axis)),
            origin: next.apply(self.origin),
        }
    }

    pub fn determinant(&self) -> f64 {
        dot(self.axes[0], cross(self.axes[1], self.axes[2]))
    }

    pub fn inverse(&self) -> Self {
        let factor = self.determinant().recip();
        Self::from_rows(from_fn(|i| {
            let row = cross(self.axes[(i + 1) % 3], self.axes[(i + 2) % 3]);
            let row = scaled(row, factor);
            [row[0], row[1], row[2], -dot(row, self.origin)]
        }))
    }
}

/// Turns RAS coordinates into LPS, and back.
pub const FLIP_RAS: Vector = [-1.0, -1.0, 1.0];

/// A shift, in voxels, that a rounded origin explains.
const ORIGIN_SLACK: f64 = 0.05;
/// A relative error of voxel size or direction that rounding explains. A 32-bit quaternion near a
/// half turn loses almost this much.
const AXIS_SLACK: f64 = 1e-3;
/// What both may add up to, in voxels. Below one half, each voxel keeps its nearest neighbour.
const TOTAL_SLACK: f64 = 0.45;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Grid {
    pub shape: [usize; 3],
    /// From voxel indices to LPS millimetres; invertible.
    pub to_world: Affine,
}

impl Grid {
    /// Checks the map. An axis of one voxel may lack its vector, and gets a unit normal.
    pub fn new(shape: [usize; 3], mut to_world: Affine) -> Result<Self> {
        let missing = |axis: Vector| !norm(axis).is_normal();
        for axis in (0..3).filter(|&axis| shape[axis] == 1) {
            if missing(to_world.axes[axis]) {
                let [next, last] = [1, 2].map(|step| to_world.axes[(axis + step) % 3]);
                let normal = match (missing(next), missing(last)) {
                    (false, false) => cross(next, last),
                    (true, false) => perpendicular(last),
                    (false, true) => perpendicular(next),
                    (true, true) => Affine::diagonal([1.0; 3]).axes[axis],
                };
                to_world.axes[axis] = scaled(normal, norm(normal).recip());
            }
        }
        let sizes = to_world.axes.map(norm);
        if !sizes.iter().all(|size| (1e-9..1e9).contains(size)) {
            let sizes = sizes.map(short).join(" x ");
            bail!("its header gives the impossible voxel size {sizes} mm");
        }
        if !to_world.origin.iter().all(|x| x.abs() < 1e12) {
            let origin = to_world.origin.map(short).join(", ");
            bail!("its header gives the impossible origin ({origin}) mm");
        }
        if to_world.determinant().abs() < 1e-4 * sizes.iter().product::<f64>() {
            bail!("its header gives axes that lie in one plane");
        }
        Ok(Self { shape, to_world })
    }

    pub fn voxel_count(&self) -> usize {
        self.shape.iter().product()
    }

    pub fn voxel_size(&self) -> Vector {
        self.to_world.axes.map(norm)
    }

    /// The centres of the eight corner voxels, as indices.
    pub fn corners(&self) -> [Vector; 8] {
        box_corners([0.0; 3], self.shape.map(|length| (length - 1) as f64))
    }

    /// The map from this grid's indices to those of `other`.
    pub fn indices_in(&self, other: &Self) -> Affine {
        self.to_world.then(&other.to_world.inverse())
    }

    /// The whole-number map to the indices of `other`, if the two differ only by storage order,
    /// cropping and rounding.
    pub fn same_lattice(&self, other: &Self) -> Option<Affine> {
        let exact = self.indices_in(other);
        let mut whole = Affine {
            axes: [[0.0; 3]; 3],
            origin: exact.origin.map(f64::round),
        };
        let sizes = other.voxel_size();
        let mut taken = [false; 3];
        for axis in (0..3).filter(|&axis| self.shape[axis] > 1) {
            let step = exact.axes[axis].map(f64::round);
            let target = (0..3).find(|&i| step[i] != 0.0)?;
            let error = other.to_world.linear(minus(exact.axes[axis], step));
            let slack = AXIS_SLACK.max(ORIGIN_SLACK / (self.shape[axis] - 1) as f64);
            if dot(step, step) != 1.0 || taken[target] || norm(error) > slack * sizes[target] {
                return None;
            }
            taken[target] = true;
            whole.axes[axis] = step;
        }
        let error_at = |index| largest(minus(exact.apply(index), whole.apply(index)));
        // Errors of voxel size grow from the origin of whichever file was rounded.
        let other_origin = whole.axes.map(|step| -dot(step, whole.origin));
        let anchored = error_at([0.0; 3]).min(error_at(other_origin)) <= ORIGIN_SLACK;
        let close = |&corner: &Vector| error_at(corner) <= TOTAL_SLACK;
        (anchored && self.corners().iter().all(close)).then_some(whole)
    }

    /// The largest distance in mm between the voxels of the same index here and under `other`.
    pub fn distance_to(&self, other: &Affine) -> f64 {
        let distance = |corner| norm(minus(self.to_world.apply(corner), other.apply(corner)));
        self.corners().map(distance).into_iter().fold(0.0, f64::max)
    }

    /// The box that the voxels from `first` to `last` fill, as their image under `map`.
    pub fn bounds(map: &Affine, first: [usize; 3], last: [usize; 3]) -> [[f64; 2]; 3] {
        let corners = box_corners(first.map(|i| i as f64 - 0.5), last.map(|i| i as f64 + 0.5));
        let corners = corners.map(|corner| map.apply(corner));
        from_fn(|i| {
            let values = corners.map(|corner| corner[i]);
            [f64::min, f64::max].map(|pick| values.into_iter().fold(values[0], pick))
        })
    }

    /// The world box that the voxels fill, for messages.
    pub fn describe_extent(&self) -> String {
        let bounds = Self::bounds(&self.to_world, [0; 3], self.shape.map(|length| length - 1));
        let [x, y, z] = bounds.map(|ends| ends.map(short).join(" to "));
        format!("x {x}, y {y}, z {z} mm")
    }

    /// The number and size of the voxels, for messages.
    pub fn describe_voxels(&self) -> String {
        let shape = self.shape.map(|length| length.to_string()).join(" x ");
        let size = self.voxel_size().map(short).join(" x ");
        format!("{shape} voxels of {size} mm")
    }
}

fn box_corners(low: Vector, high: Vector) -> [Vector; 8] {
    from_fn(|corner| from_fn(|i| [low, high][corner >> i & 1][i]))
}

fn perpendicular(a: Vector) -> Vector {
    if a[0] == 0.0 && a[1] == 0.0 {
        [1.0, 0.0, 0.0]
    } else {
        [-a[1], a[0], 0.0]
    }
}
