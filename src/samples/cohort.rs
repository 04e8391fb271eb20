//! The patients of a fit.

use super::patient::{NEEDS_IMAGES, NEEDS_VOXELS, Points, Samples};
use crate::compute::context::{Context, Stage};
use crate::compute::matrix::{push, reserve, with_room, zeros};
use crate::error::{Cause, Error, ErrorKind, require};
use crate::fit::{Frame, Options};
use crate::geometry::determinant;
use crate::image::{Alignment, Cleaning, Grid, Outline, Roi, Scan};
use crate::lesion::{Moments, Window};
use alloc::{borrow::Cow, vec::Vec};

const MIXED: Cause =
    Cause::Data("a cohort holds either points or images on one lattice, not a mixture");
const OTHER_WINDOW: Cause =
    Cause::Data("the patients' moments and the fit must all have the same `window`");

/// Patients to fit a model to: all points, all scans, or all moments. It copies what it needs.
///
/// A patient that is refused is not added, and the cohort stays usable.
#[derive(Clone, Debug, Default)]
pub struct Cohort {
    grid: Option<Grid>,
    samples: Vec<Samples>,
    /// Scans that wait for the lattice to be chosen, and their ROI voxels.
    outlines: Vec<Outline>,
    voxels: Vec<Vec<f64>>,
    keeps: Keeps,
    moments: Vec<Moments>,
    /// For scans that wait for the frame too: their moments in each window, or why they have none.
    spare: Vec<[Result<Moments, Error>; Window::ALL.len()]>,
    /// Whether some patient's moments do not suit 2-D, and whether some do not suit 3-D.
    unsuited: [bool; 2],
    cleaning: Cleaning,
    /// For the first patients, the place of an earlier one that is the same person, or their own.
    people: Vec<usize>,
}

/// The frame that a cohort keeps its scans for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Keeps {
    #[default]
    Either,
    World,
    Lesion(Window),
}

impl Cohort {
    /// An empty cohort for any settings. Scans added to it keep their ROI voxels until a fit
    /// chooses the lattice, and 18 kB of moments in case it is in the lesion frame.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty cohort that keeps of a scan only what the frame and the window of these options
    /// need, and so also refuses at once a scan that they cannot use. It applies their settings
    /// for voxels.
    pub fn for_options(options: &Options) -> Self {
        let keeps = match options.frame {
            Frame::World => Keeps::World,
            Frame::Lesion => Keeps::Lesion(options.window),
        };
        Self {
            keeps,
            cleaning: options.cleaning,
            ..Self::default()
        }
    }

    /// An empty cohort that resamples each scan at once, on `grid`. The spacing and alignment of
    /// the fit's options then play no part.
    pub fn on_grid(grid: Grid) -> Self {
        Self {
            grid: Some(grid),
            ..Self::default()
        }
    }

    /// Adds a patient as points.
    pub fn add_points(&mut self, points: &Points<'_>) -> Result<(), Error> {
        let samples = self.named(Samples::from_points(points))?;
        self.add_samples(samples)
    }

    /// Adds a patient as an image with a mask.
    pub fn add_scan(&mut self, scan: &Scan<'_>) -> Result<(), Error> {
        let scan = &scan.with_cleaning(scan.cleaning.or(self.cleaning));
        if let Keeps::Lesion(window) = self.keeps {
            let moments = self.named(Moments::from_scan(scan, window))?;
            return self.add_moments(moments);
        }
        if let Some(grid) = self.grid {
            let samples = self.named(Samples::from_scan(scan, &grid))?;
            return self.add_samples(samples);
        }
        self.named(require(self.samples.is_empty(), MIXED))?;
        let mut mask = Vec::new();
        let roi = self.named(Roi::examine(scan, &mut mask))?;
        let (outline, mut voxels) = (Outline::of(&roi)?, with_room(roi.shape.origin.voxels)?);
        roi.each_voxel(|_, value| voxels.push(value));
        reserve(&mut self.outlines, 1).and(reserve(&mut self.voxels, 1))?;
        if self.keeps == Keeps::Either {
            let spare = Window::ALL.map(|window| Moments::from_roi(&roi, window));
            let mut errors = spare.iter().filter_map(|moments| moments.as_ref().err());
            errors
                .find(|error| error.kind() == ErrorKind::OutOfMemory)
                .map_or(Ok(()), |error| Err(*error))?;
            reserve(&mut self.spare, 1)?;
            self.spare.push(spare);
        }
        self.outlines.push(outline);
        self.voxels.push(voxels);
        Ok(())
    }

    /// Adds a patient that was resampled or copied beforehand, perhaps on another thread.
    pub fn add_samples(&mut self, samples: Samples) -> Result<(), Error> {
        self.named(require(
            !matches!(self.keeps, Keeps::Lesion(_)),
            NEEDS_IMAGES,
        ))?;
        let undecided = self.is_empty() && self.grid.is_none();
        self.named(require(
            undecided || (self.outlines.is_empty() && samples.grid == self.grid),
            MIXED,
        ))?;
        let found = samples.dimension();
        let expected = self.samples.first().map_or(found, Samples::dimension);
        self.named(require(
            found == expected,
            Cause::Dimension { found, expected },
        ))?;
        reserve(&mut self.samples, 1)?;
        self.grid = samples.grid;
        self.samples.push(samples);
        Ok(())
    }

    /// Adds a patient for the lesion frame, whose moments were made beforehand, perhaps on another
    /// thread or machine. The cohort then keeps only moments, with this window.
    pub fn add_moments(&mut self, moments: Moments) -> Result<(), Error> {
        self.named(match self.keeps {
            Keeps::Lesion(window) => require(window == moments.window(), OTHER_WINDOW),
            Keeps::Either if self.is_empty() && self.grid.is_none() => Ok(()),
            _ => Err(Cause::Data("moments cannot join a cohort that keeps points or voxels; make the cohort for `frame = \"lesion\"`, or add the moments first").into()),
        })?;
        let unsuited =
            [2, 3].map(|dimension| self.unsuited[dimension - 2] || !moments.suits(dimension));
        if unsuited == [true; 2] {
            self.named(moments.record(if self.unsuited[0] { 3 } else { 2 }))?;
        }
        reserve(&mut self.moments, 1)?;
        (self.keeps, self.unsuited) = (Keeps::Lesion(moments.window()), unsuited);
        self.moments.push(moments);
        Ok(())
    }

    /// Says that two patients are lesions of one person, which cross-validation keeps together.
    pub fn join(&mut self, first: usize, second: usize) -> Result<(), Error> {
        require(
            first.max(second) < self.len(),
            Cause::Argument("the cohort has no such patient"),
        )?;
        (self.people.len()..=first.max(second)).try_for_each(|own| push(&mut self.people, own))?;
        let (first, second) = (self.person(first), self.person(second));
        self.people[first.max(second)] = first.min(second);
        Ok(())
    }

    pub(crate) fn person(&self, mut patient: usize) -> usize {
        while let Some(&earlier) = self.people.get(patient).filter(|&&it| it < patient) {
            patient = earlier;
        }
        patient
    }

    fn named<T>(&self, result: Result<T, Error>) -> Result<T, Error> {
        result.map_err(|error| error.of_patient(self.len()))
    }

    /// The number of patients.
    pub fn len(&self) -> usize {
        self.samples.len() + self.outlines.len() + self.moments.len()
    }

    /// Whether there is no patient.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Each patient's samples. Empty while scans wait for a fit to choose their lattice, and in
    /// the lesion frame.
    pub fn samples(&self) -> &[Samples] {
        &self.samples
    }

    /// Every patient as moments.
    pub(crate) fn moments(&self, window: Window) -> Result<Vec<&Moments>, Error> {
        require(!self.is_empty(), Cause::Data("the cohort has no patients"))?;
        require(self.samples.is_empty(), NEEDS_IMAGES)?;
        match self.keeps {
            Keeps::Lesion(kept) => require(kept == window, OTHER_WINDOW)?,
            Keeps::World => {
                return Err(Cause::Argument(
                    "the cohort was made for the world frame; make it with `frame = \"lesion\"`",
                )
                .into());
            }
            Keeps::Either => (),
        }
        let mut all = with_room(self.len())?;
        all.extend(&self.moments);
        for (patient, spare) in self.spare.iter().enumerate() {
            all.push(
                spare[window.code()]
                    .as_ref()
                    .map_err(|error| error.of_patient(patient))?,
            );
        }
        Ok(all)
    }

    /// Every patient as samples, choosing the lattice if that is still open.
    pub(crate) fn resolve(
        &self,
        context: &Context<'_>,
        spacing: Option<f64>,
        alignment: Alignment,
    ) -> Result<Cow<'_, [Samples]>, Error> {
        require(!self.is_empty(), Cause::Data("the cohort has no patients"))?;
        require(self.moments.is_empty(), NEEDS_VOXELS)?;
        if self.outlines.is_empty() {
            return Ok(Cow::Borrowed(&self.samples));
        }
        let grid = Grid::choose_polled(&self.outlines, spacing, alignment, &|| context.poll())?;
        context.afford(self.resampling_bytes(&grid, context.threads()))?;
        context.report(Stage::Domain, 0.3)?;
        let patients = self.outlines.iter().zip(&self.voxels).enumerate();
        let resampled = context.map(patients, |(patient, (outline, voxels))| {
            resample(outline, voxels, &grid).map_err(|error| error.of_patient(patient))
        });
        resampled.map(Cow::Owned)
    }

    fn resampling_bytes(&self, grid: &Grid, threads: usize) -> f64 {
        let shapes = || self.outlines.iter().map(|outline| &outline.shape);
        let sites: f64 = shapes()
            .map(|shape| {
                let cells_along = libm::cbrt(determinant(shape.steps).abs()) / grid.spacing();
                shape.origin.voxels as f64 * libm::pow(cells_along, grid.dimension() as f64)
            })
            .sum();
        let largest_box = shapes()
            .map(|shape| shape.size.iter().product::<usize>())
            .max()
            .unwrap_or(0);
        32.0 * sites + 8.0 * (largest_box * threads) as f64
    }
}

fn resample(outline: &Outline, voxels: &[f64], grid: &Grid) -> Result<Samples, Error> {
    let mut dense: Vec<f64> = zeros(outline.shape.size.iter().product())?;
    let inside = dense
        .iter_mut()
        .enumerate()
        .filter(|(position, _)| outline.holds(*position));
    inside
        .zip(voxels)
        .for_each(|((_, slot), value)| *slot = *value);
    let voxel = |index| {
        Some(outline.position(index))
            .filter(|&at| outline.holds(at))
            .map(|at| dense[at])
    };
    Samples::from_voxels(&outline.shape, &voxel, grid)
}
