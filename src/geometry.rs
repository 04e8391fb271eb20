//! Points and 3 x 3 matrices. Unused coordinates of 1-D and 2-D points are 0.

pub(crate) type Point = [f64; 3];

#[inline(always)]
pub(crate) fn inner(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(crate) fn length(a: Point) -> f64 {
    libm::sqrt(inner(a, a))
}

/// `a + c b`
#[inline(always)]
pub(crate) fn plus(a: Point, c: f64, b: Point) -> Point {
    [a[0] + c * b[0], a[1] + c * b[1], a[2] + c * b[2]]
}

pub(crate) fn unit(a: Point) -> Point {
    plus([0.0; 3], 1.0 / length(a), a)
}

pub(crate) fn cross(a: Point, b: Point) -> Point {
    [
        a[1] * b[2] - a[2] * b[1],
        a[2] * b[0] - a[0] * b[2],
        a[0] * b[1] - a[1] * b[0],
    ]
}

pub(crate) fn determinant([a, b, c]: [Point; 3]) -> f64 {
    inner(a, cross(b, c))
}

/// The rows of the inverse of the matrix with these columns.
pub(crate) fn inverse([a, b, c]: [Point; 3]) -> [Point; 3] {
    let volume = determinant([a, b, c]);
    [cross(b, c), cross(c, a), cross(a, b)].map(|row| row.map(|x| x / volume))
}

/// The matrix with these rows, times `x`.
#[inline(always)]
pub(crate) fn apply(rows: &[Point; 3], x: Point) -> Point {
    [inner(rows[0], x), inner(rows[1], x), inner(rows[2], x)]
}

/// `start` plus the matrix with these columns times `x`.
pub(crate) fn combine(start: Point, columns: &[Point; 3], x: Point) -> Point {
    (0..3).fold(start, |sum, a| plus(sum, x[a], columns[a]))
}

/// The point whose first coordinates are given.
#[inline]
pub(crate) fn padded(coordinates: &[f64]) -> Point {
    core::array::from_fn(|a| coordinates.get(a).copied().unwrap_or(0.0))
}

/// The smallest and the largest value of each coordinate.
pub(crate) fn bounds(points: impl Iterator<Item = Point>) -> (Point, Point) {
    points.fold(
        ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]),
        |(low, high), point| {
            (
                core::array::from_fn(|a| low[a].min(point[a])),
                core::array::from_fn(|a| high[a].max(point[a])),
            )
        },
    )
}
