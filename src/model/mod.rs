//! A fitted model. It is its saved bytes: a fresh model and a loaded one cannot differ.

pub(crate) mod container;
pub(crate) mod format;
mod habits;

pub(crate) use habits::Habits;

use crate::basis::Numbers;
use crate::compute::matrix::{Matrix, collect, view, view_mut, zeros};
use crate::compute::multiply::multiply_large;
use crate::error::{Error, require};
use crate::fit::Frame;
use crate::image::Grid;
use crate::lesion::{Saved, Window};
use alloc::vec::Vec;
use container::{INCONSISTENT, LESION, MARGIN, Sections, WORLD};
use core::fmt;
use faer::Accum;
use format::{Contents, Words};

/// A fitted model that owns its bytes. It is immutable, and many threads may use it at once.
///
/// Everything that a model does is on its [`view`](Self::view).
#[derive(Clone, PartialEq, Eq)]
pub struct Model {
    bytes: Vec<u8>,
}

impl Model {
    /// Loads a copy of a saved model.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        ModelView::new(bytes)?;
        let bytes = collect(bytes.iter().copied())?;
        Ok(Self { bytes })
    }

    /// Loads a saved model without copying it.
    pub fn from_vec(bytes: Vec<u8>) -> Result<Self, Error> {
        ModelView::new(&bytes)?;
        Ok(Self { bytes })
    }

    /// The saved form. It holds no patient's samples or name.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The model, ready for use. This costs next to nothing.
    pub fn view(&self) -> ModelView<'_> {
        ModelView::lay_out(&self.bytes, Sections::trust(&self.bytes))
            .expect("the bytes were checked on loading")
    }
}

/// A model in someone else's bytes, such as read-only memory. Making one needs no heap.
///
/// A model of the lesion frame has no sites, grid, control points, outside weight or scale profile.
/// Its coordinates are those of the window, which is the ball of radius 1 about 0.
#[derive(Clone, Copy)]
pub struct ModelView<'a> {
    bytes: &'a [u8],
    sections: Sections<'a>,
    pub(crate) contents: Contents<Words<'a>>,
    pub(crate) lesion: Option<Saved<'a>>,
    pub(crate) habits: Habits,
}

impl<'a> ModelView<'a> {
    /// Checks every byte of a saved model, which may lie at any address.
    pub fn new(bytes: &'a [u8]) -> Result<Self, Error> {
        let model = Self::lay_out(bytes, Sections::check(bytes)?).ok_or(INCONSISTENT)?;
        let is_sound = match (model.sections.find(WORLD), model.lesion) {
            (Some(world), None) => format::is_sound(&model.contents, world),
            (None, Some(lesion)) => lesion.is_sound(),
            _ => false,
        };
        require(is_sound, INCONSISTENT)?;
        Ok(model)
    }

    fn lay_out(bytes: &'a [u8], sections: Sections<'a>) -> Option<Self> {
        let (contents, lesion) = match sections.find(LESION) {
            Some(section) => Saved::layout(section)
                .map(|lesion| (format::without_sites(&lesion), Some(lesion)))?,
            None => (
                format::layout(sections.find(WORLD)?, sections.find(MARGIN))?,
                None,
            ),
        };
        Some(Self {
            bytes,
            sections,
            contents,
            lesion,
            habits: Habits::read(&sections)?,
        })
    }

    /// The saved form.
    pub fn as_bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The format version of the saved form.
    pub fn format_version(&self) -> u64 {
        self.sections.version
    }

    /// The checksum, which identifies the model.
    pub fn hash(&self) -> u64 {
        self.sections.checksum
    }

    /// The frame that it was fitted in.
    pub fn frame(&self) -> Frame {
        self.lesion.map_or(Frame::World, |_| Frame::Lesion)
    }

    /// The window, in the lesion frame.
    pub fn window(&self) -> Option<Window> {
        self.lesion.map(|lesion| lesion.window)
    }

    /// Whether it extracts from scans, as all do but those that were fitted to points.
    pub fn takes_images(&self) -> bool {
        self.lesion.is_some() || self.grid().is_some()
    }

    /// Coordinates per point.
    pub fn dimension(&self) -> usize {
        self.contents.components.dimension
    }

    /// The lattice that images are resampled on, if the model was fitted to images in the world frame.
    pub fn grid(&self) -> Option<Grid> {
        self.contents.header.grid
    }

    /// `N`, the size of the cohort.
    pub fn patients(&self) -> usize {
        self.contents.header.patients
    }

    /// `K*`
    pub fn basis_size(&self) -> usize {
        self.contents.header.basis_size
    }

    /// `H*`, the number of thetas, which may be 0.
    pub fn components(&self) -> usize {
        self.contents.eigenvalues.len()
    }

    /// `sigma^2`. In the lesion frame it is a share of the variance in a window.
    pub fn noise_variance(&self) -> f64 {
        self.contents.header.noise
    }

    /// The outside weight of the fit.
    pub fn outside_weight(&self) -> f64 {
        self.contents.header.outside_weight
    }

    /// The variance `lambda_h` of each component's weight, largest first. In the world frame it is
    /// the prior's, and in the lesion frame that of the cohort's thetas.
    pub fn eigenvalues(&self) -> impl ExactSizeIterator<Item = f64> + use<'a> {
        self.contents
            .eigenvalues
            .iter()
            .map(|word| f64::from_le_bytes(*word))
    }

    /// `n`, the number of sites in the domain.
    pub fn site_count(&self) -> usize {
        self.contents.components.sites.len() / 3
    }

    /// The domain's sites, one after another, in lexicographic order.
    pub fn sites(&self) -> Vec<f64> {
        let sites = self.contents.components.sites;
        (0..self.site_count())
            .flat_map(|site| sites.point(site).into_iter().take(self.dimension()))
            .collect()
    }

    /// The number of control points, if some stood in for the sites.
    pub fn control_points(&self) -> Option<usize> {
        self.contents
            .has_controls
            .then_some(self.contents.components.knots.len() / 3)
    }

    /// Whether features come with a scale profile.
    pub fn has_scale_profile(&self) -> bool {
        self.contents.profile.count() > 0
    }

    /// Every component function at each of these points: [`Self::components`] numbers for the
    /// first point, then for the second, and so on.
    ///
    /// In the lesion frame these are the patterns behind the thetas, in standard deviations of a
    /// window's intensities for each unit of theta. They are 0 outside the window.
    pub fn components_at(&self, coordinates: &[f64]) -> Result<Vec<f64>, Error> {
        match &self.lesion {
            Some(lesion) => lesion.patterns_at(coordinates),
            None => self.contents.components.evaluate(coordinates),
        }
    }

    /// The cohort's mean intensity at a distance from the lesion's centre, in standard deviations
    /// from the mean of a window. The window's edge is at 1, and that of a round lesion at 1 over
    /// [`Window::reach`]. There is none beyond 1, or in the world frame.
    pub fn mean_profile(&self, radius: f64) -> Option<f64> {
        self.lesion?.mean_profile(radius)
    }

    /// The covariance of the noise-free image, `sum_h lambda_h g_h(s) g_h(t)`, between two lists
    /// of points. The index into `first` runs fastest.
    pub fn covariance(&self, first: &[f64], second: &[f64]) -> Result<Vec<f64>, Error> {
        let (left, right) = (self.components_at(first)?, self.components_at(second)?);
        let (count, rows, cols) = (
            self.components(),
            first.len() / self.dimension(),
            second.len() / self.dimension(),
        );
        let weighted = Matrix::from_fn(rows, count, |point, h| {
            left[point * count + h] * self.contents.eigenvalues.at(h)
        })?;
        let mut out = zeros(rows.saturating_mul(cols))?;
        multiply_large(
            view_mut(&mut out, rows, cols),
            Accum::Replace,
            1.0,
            weighted.view(),
            view(&right, count, cols),
        );
        Ok(out)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.view().fmt(f)
    }
}

impl fmt::Debug for ModelView<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("frame", &self.frame())
            .field("sites", &self.site_count())
            .field("basis_size", &self.basis_size())
            .field("components", &self.components())
            .field("noise_variance", &self.noise_variance())
            .finish_non_exhaustive()
    }
}
