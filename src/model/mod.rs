//! A fitted model. It is its saved bytes: a fresh model and a loaded one cannot differ.

pub(crate) mod container;
pub(crate) mod format;

use crate::basis::Numbers;
use crate::compute::matrix::{Matrix, collect, view, view_mut, zeros};
use crate::compute::multiply::multiply_large;
use crate::error::{Error, require};
use crate::image::Grid;
use alloc::vec::Vec;
use container::{INCONSISTENT, Sections, WORLD};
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
#[derive(Clone, Copy)]
pub struct ModelView<'a> {
    bytes: &'a [u8],
    sections: Sections<'a>,
    pub(crate) contents: Contents<Words<'a>>,
}

impl<'a> ModelView<'a> {
    /// Checks every byte of a saved model, which may lie at any address.
    pub fn new(bytes: &'a [u8]) -> Result<Self, Error> {
        let model = Self::lay_out(bytes, Sections::check(bytes)?).ok_or(INCONSISTENT)?;
        let world = model.sections.find(WORLD).ok_or(INCONSISTENT)?;
        require(format::is_sound(&model.contents, world), INCONSISTENT)?;
        Ok(model)
    }

    fn lay_out(bytes: &'a [u8], sections: Sections<'a>) -> Option<Self> {
        Some(Self {
            bytes,
            sections,
            contents: format::layout(sections.find(WORLD)?)?,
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

    /// Coordinates per point.
    pub fn dimension(&self) -> usize {
        self.contents.components.dimension
    }

    /// The lattice that images are resampled on, if the model was fitted to images.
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

    /// `H*`, which may be 0.
    pub fn components(&self) -> usize {
        self.contents.components.count()
    }

    /// `sigma^2`
    pub fn noise_variance(&self) -> f64 {
        self.contents.header.noise
    }

    /// The outside weight of the fit.
    pub fn outside_weight(&self) -> f64 {
        self.contents.header.outside_weight
    }

    /// The variance `lambda_h` of each component's weight, largest first.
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
    pub fn components_at(&self, coordinates: &[f64]) -> Result<Vec<f64>, Error> {
        self.contents.components.evaluate(coordinates)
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
            .field("sites", &self.site_count())
            .field("basis_size", &self.basis_size())
            .field("components", &self.components())
            .field("noise_variance", &self.noise_variance())
            .finish_non_exhaustive()
    }
}
