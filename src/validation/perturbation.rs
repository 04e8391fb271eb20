//! Changes to a patient that a repeatable feature should survive.

use super::draw::Draw;
use super::patch::Patch;
use crate::compute::matrix::reserve;
use crate::compute::vector::mean;
use crate::error::{Cause, Error, require};
use crate::geometry::{Point, combine, cross, inner, inverse, length, plus, unit};
use crate::image::{Roi, Scan};
use crate::lesion::{Moments, Window, check_dimension};
use crate::model::ModelView;
use crate::samples::{Patient, Points, Ready, Samples, Source};
use alloc::vec::Vec;
use core::f64::consts::SQRT_2;

/// A change to a patient. In a 2-D model, every change stays in the slice.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Perturbation {
    /// The mask gains every voxel that shares a face with it.
    Grow,
    /// The mask loses every voxel that shares a face with the outside.
    Shrink,
    /// The mask moves over the image by one voxel, along an axis and in a direction that are drawn.
    Shift,
    /// Each voxel or point that the model sees gains independent normal noise, whose standard deviation is this
    /// multiple of that of the ROI's intensities.
    Noise(f64),
    /// Image and mask are mirrored about the ROI's centroid along the first axis, which in a 3-D
    /// scan swaps left and right.
    Mirror,
    /// Image and mask are turned about the ROI's centroid by so many degrees, round an axis (in
    /// 2-D, in a sense) that is drawn.
    Rotate(f64),
}

/// A patient after a [`Perturbation`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Perturbed {
    /// The patient, for a model of the world frame. It is empty in the lesion frame.
    pub samples: Samples,
    /// Whether the new mask reached beyond the image, and was cut off there.
    pub clipped: bool,
    moments: Option<Moments>,
}

impl Perturbed {
    /// Ready for [`ModelView::extract`], in either frame.
    pub fn patient(&self) -> Patient<'_> {
        self.moments
            .as_ref()
            .map_or(Patient::Samples(&self.samples), Patient::Moments)
    }
}

impl Perturbation {
    /// Whether it changes the mask alone, and so needs a scan: points have no surroundings.
    pub fn needs_scan(self) -> bool {
        matches!(self, Self::Grow | Self::Shrink | Self::Shift)
    }

    /// The patient as `model` would see them after this change. What is drawn depends on `seed`
    /// and the patient's own data, and not on storage order.
    ///
    /// A ROI that vanishes, or becomes too small for the model's lattice, gives
    /// [`ErrorKind::InvalidData`](crate::ErrorKind).
    ///
    /// ```
    /// # fn main() {}
    /// # fn check(model: &spadec::ModelView, scan: &spadec::Scan) -> Result<(), spadec::Error> {
    /// use spadec::validation::Perturbation;
    ///
    /// let grown = Perturbation::Grow.apply(model, scan, 1)?;
    /// let change = model.extract(grown.patient())?.mean() - model.extract(scan)?.mean();
    /// # Ok(()) }
    /// ```
    pub fn apply<'p>(
        self,
        model: &ModelView<'_>,
        patient: impl Into<Patient<'p>>,
        seed: u64,
    ) -> Result<Perturbed, Error> {
        self.check(model.dimension())?;
        let mut mask = Vec::new();
        let given = patient.into();
        // What is changed is the ROI that the model would use.
        let ready = model.ready(given, &mut mask)?;
        let patient = match &ready {
            Ready::Roi(roi) => Patient::Scan(&roi.scan),
            _ => given,
        };
        if let Some(window) = model.window() {
            return self.in_window(model, window, patient, seed);
        }
        let source = Source::new(patient, model.dimension(), model.grid())?;
        let mut draw = Draw::keyed(&[seed, source.origin().hash]);
        match (patient, &source) {
            (Patient::Scan(scan), Source::Roi(roi, grid)) => {
                let fixed = roi.shape.flat_axis.filter(|_| grid.dimension() == 2);
                let (found, expected) = (3 - usize::from(fixed.is_some()), grid.dimension());
                require(found == expected, Cause::Dimension { found, expected })?;
                let mut patch =
                    Patch::new(scan, roi, [0, 1, 2].map(|a| usize::from(fixed != Some(a))))?;
                self.on_patch(&mut patch, roi, fixed, false, &mut draw)?;
                Ok(Perturbed {
                    samples: Samples::from_scan(&patch.scan()?, grid)?,
                    clipped: patch.is_clipped(),
                    moments: None,
                })
            }
            _ => self.on_points(&source, model.dimension(), &mut draw),
        }
    }

    /// Finds what no patient of this dimension could make right. [`Self::apply`] does this first.
    pub fn check(self, dimension: usize) -> Result<(), Error> {
        let check = |holds, text| require(holds, Cause::Argument(text));
        match self {
            Self::Noise(share) => check(
                (0.0..=1e6).contains(&share),
                "the noise must be from 0 to a million",
            ),
            Self::Rotate(degrees) => {
                check(degrees.is_finite(), "the angle must be finite")?;
                check(dimension > 1, "points on a line cannot be rotated")
            }
            _ => Ok(()),
        }
    }

    fn in_window(
        self,
        model: &ModelView<'_>,
        window: Window,
        patient: Patient<'_>,
        seed: u64,
    ) -> Result<Perturbed, Error> {
        let Patient::Scan(scan) = patient else {
            return Err(Cause::Data(
                "only an image with a mask can be perturbed in the lesion frame",
            )
            .into());
        };
        let (roi, dimension) = (Roi::find(scan)?, model.dimension());
        check_dimension(scan, &roi, dimension)?;
        let slice = roi.shape.flat_axis.filter(|_| dimension == 2);
        let mut patch = Patch::new(scan, &roi, margins(scan, &roi, slice, window))?;
        let mut draw = Draw::keyed(&[seed, roi.shape.origin.hash]);
        self.on_patch(&mut patch, &roi, slice, window == Window::Around, &mut draw)?;
        Ok(Perturbed {
            samples: Samples::empty(dimension, None, roi.shape.origin),
            clipped: patch.is_clipped(),
            moments: Some(Moments::from_scan(&patch.scan()?, window)?),
        })
    }

    /// `slice` is the axis across a 2-D patient, and `around` says that the surroundings count too.
    fn on_patch(
        self,
        patch: &mut Patch,
        roi: &Roi<'_>,
        slice: Option<usize>,
        around: bool,
        draw: &mut Draw,
    ) -> Result<(), Error> {
        let (shape, neighbours) = (&roi.shape, patch.neighbours());
        match self {
            Self::Grow => patch.spread(&[&neighbours[..], &[0]].concat())?,
            Self::Shrink => patch.erode()?,
            Self::Shift => patch.spread(&[neighbours[draw.below(neighbours.len())]])?,
            Self::Noise(share) => {
                let mut values = Vec::new();
                reserve(&mut values, shape.origin.voxels)?;
                values.extend(patch.usable().map(|value| *value));
                let size = share * standard_deviation(&values);
                let add = |value: &mut f64| *value += size * draw.normal();
                if around {
                    patch.known().for_each(add)
                } else {
                    patch.usable().for_each(add)
                }
            }
            Self::Mirror | Self::Rotate(_) => {
                let normal = slice.map(|flat| {
                    unit(cross(
                        shape.steps[(flat + 1) % 3],
                        shape.steps[(flat + 2) % 3],
                    ))
                });
                let turn = self.turn(normal, draw);
                let centroid = combine(shape.corner, &shape.steps, shape.centroid);
                patch.corner = combine(centroid, &turn, plus(patch.corner, -1.0, centroid));
                patch.steps = patch.steps.map(|step| combine([0.0; 3], &turn, step));
            }
        }
        require(
            patch.usable().next().is_some(),
            Cause::Data("nothing is left of the ROI"),
        )
    }

    fn on_points(
        self,
        source: &Source<'_>,
        dimension: usize,
        draw: &mut Draw,
    ) -> Result<Perturbed, Error> {
        require(
            !self.needs_scan(),
            Cause::Argument("only an image with a mask can be grown, shrunk or shifted"),
        )?;
        let (mut samples, mut room) = (Vec::<[f64; 4]>::new(), Ok(()));
        source.each(&mut |[x, y, z], value| {
            room = room.and_then(|()| reserve(&mut samples, 1));
            samples.extend(room.is_ok().then_some([x, y, z, value]));
        })?;
        room?;
        // The order of a table's rows must not decide which point gets which draw.
        samples.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap_or(core::cmp::Ordering::Equal));
        let mut values: Vec<f64> = samples.iter().map(|sample| sample[3]).collect();
        let mut points: Vec<Point> = samples.iter().map(|&[x, y, z, _]| [x, y, z]).collect();
        if let Self::Noise(share) = self {
            let size = share * standard_deviation(&values);
            values
                .iter_mut()
                .for_each(|value| *value += size * draw.normal());
        } else {
            let turn = self.turn((dimension < 3).then_some([0.0, 0.0, 1.0]), draw);
            let share = 1.0 / points.len() as f64;
            let centroid = points
                .iter()
                .fold([0.0; 3], |sum, &point| plus(sum, share, point));
            for point in &mut points {
                *point = combine(centroid, &turn, plus(*point, -1.0, centroid));
            }
        }
        let coordinates: Vec<f64> = points
            .iter()
            .flat_map(|point| &point[..dimension])
            .copied()
            .collect();
        let samples = Samples::from_points(&Points::new(dimension, &coordinates, &values)?)?;
        Ok(Perturbed {
            samples,
            clipped: false,
            moments: None,
        })
    }

    /// The columns of the rotation, or else of the mirroring. It keeps a slice with this `normal`.
    fn turn(self, normal: Option<Point>, draw: &mut Draw) -> [Point; 3] {
        let axes = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        if let Self::Rotate(degrees) = self {
            let drawn = [(); 3].map(|()| draw.normal());
            let pivot = unit(normal.map_or(drawn, |normal| normal.map(|x| x * drawn[0].signum())));
            let (sin, cos) = libm::sincos((degrees % 360.0).to_radians());
            return axes.map(|axis| {
                let turned = plus(axis.map(|x| cos * x), sin, cross(pivot, axis));
                plus(turned, (1.0 - cos) * inner(pivot, axis), pivot)
            });
        }
        // A sagittal slice has no left and right; its first axis runs from front to back.
        let normal = normal.unwrap_or(axes[2]);
        let sagittal = normal[0].abs() > normal[1].abs().max(normal[2].abs());
        let first = axes[usize::from(sagittal)];
        let across = unit(plus(first, -inner(first, normal), normal));
        axes.map(|axis| plus(axis, -2.0 * inner(across, axis), across))
    }
}

/// Margins that hold the window of the ROI after any change, as far as the image goes.
fn margins(scan: &Scan<'_>, roi: &Roi<'_>, slice: Option<usize>, window: Window) -> [usize; 3] {
    let (shape, corner) = (&roi.shape, roi.scan_index([0; 3]));
    // The changed ROI lies in the box grown by a voxel, and so within half its diagonal of the middle.
    // Its radius is at most sqrt((d + 2) / d) times that.
    let [x, y, z] = [0, 1, 2].map(|a| {
        shape.steps[a].map(|x| {
            if slice == Some(a) {
                0.0
            } else {
                x * (shape.size[a] + 2) as f64 / 2.0
            }
        })
    });
    let corners = [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]]
        .map(|[p, q]| length(plus(plus(x, p, y), q, z)));
    let reach = window.reach() * SQRT_2 * corners.into_iter().fold(0.0, f64::max);
    core::array::from_fn(|a| {
        let axis = roi.source(a).0;
        let in_image = (corner[axis] + 1).max(scan.shape()[axis] - corner[axis]);
        match window {
            _ if slice == Some(a) => 0,
            Window::Roi => 1,
            Window::Around => in_image.min(2 + (reach * length(inverse(shape.steps)[a])) as usize),
        }
    })
}

fn standard_deviation(values: &[f64]) -> f64 {
    let mean = mean(values);
    let squares: f64 = values
        .iter()
        .map(|value| (value - mean) * (value - mean))
        .sum();
    libm::sqrt(squares / values.len() as f64)
}
