//! Imaging biomarkers by spatial process decomposition.
//!
//! A [`Cohort`] of patients, each with a region of interest (ROI) of its own shape, is [`fit`]ted
//! with smooth spatial patterns that all share. A patient's [`Features`] are their weights on
//! those patterns. The [`Model`] can be saved and applied to new patients.
//!
//! ```
//! use spadec::{Cohort, ModelView, Options, Scan, Volume};
//!
//! let shape = [12, 12, 8];
//! let voxel_to_world = [[2.0, 0.0, 0.0, 0.0], [0.0, 2.0, 0.0, 0.0], [0.0, 0.0, 2.0, 0.0]];
//! let mask = vec![1u8; 12 * 12 * 8];
//! // A gradient of a given strength under a rough texture.
//! let image = |slope: f32| -> Vec<f32> {
//!     (0..12 * 12 * 8).map(|i| slope * (i % 12) as f32 + (slope + (i * i) as f32).sin()).collect()
//! };
//!
//! let mut cohort = Cohort::new();
//! for slope in [-1.0, 0.5, 1.5, 2.0] {
//!     let image = image(slope);
//!     let (image, mask) = (Volume::new(&image[..], shape)?, Volume::new(&mask[..], shape)?);
//!     cohort.add_scan(&Scan::new(image, mask, voxel_to_world)?)?;
//! }
//! let mut options = Options::default();
//! options.max_basis_size = Some(20);
//! let fit = spadec::fit(&cohort, &options)?;
//! let saved: &[u8] = fit.model.as_bytes();
//!
//! let new = image(3.0);
//! let scan = Scan::new(Volume::new(&new[..], shape)?, Volume::new(&mask[..], shape)?, voxel_to_world)?;
//! let features = ModelView::new(saved)?.extract(&scan)?;
//! let ratio = features.theta()[0] / fit.features[2].theta()[0];
//! assert!((ratio - 2.0).abs() < 0.05);
//! # Ok::<(), spadec::Error>(())
//! ```
//!
//! That is the world frame, in which patterns are tied to millimetres and directions. With
//! [`Frame::Lesion`] every lesion is scaled to one ball instead, and a patient is kept as [`Moments`].
//!
//! The crate needs only `alloc`; the default feature `std` adds threads. It opens no file and
//! prints nothing. [`ModelView::extract_in`] needs no heap at all.
//!
//! This is research software and no medical device.

#![no_std]
#![deny(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations)]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

// Shared by all stages.
mod compute;
mod error;
mod geometry;

// image -> samples -> domain -> basis -> moments -> estimate -> selection -> model -> features
mod basis;
mod columns;
mod domain;
mod estimate;
mod features;
mod fit;
mod image;
mod model;
mod moments;
mod samples;
mod selection;
mod settings;

// image -> window -> moments -> prior -> model -> features
mod lesion;

pub mod validation;

pub use basis::Basis;
pub use columns::{Cell, Column, Role};
pub use compute::context::{Progress, Stage};
#[doc(hidden)]
pub use domain::lattice_step;
pub use error::{Error, ErrorKind};
pub use estimate::Solver;
pub use features::{
    Caution, Diagnostics, Features, LesionPlace, Prediction, RoiVoxels, SCALE_PROFILE_SIZES,
};
pub use fit::{Decimal, Fit, Fitter, Frame, Options, Reading, Warning, fit};
pub use image::{Alignment, Cleaning, Grid, Outline, Parts, Scan, Vitals, Volume, Voxels};
pub use lesion::{LesionFeatures, Moments, Window};
pub use model::{Model, ModelView};
pub use samples::{Cohort, Norms, Patient, Points, Samples};
pub use selection::{Candidate, Search, Selection, Validation};
pub use settings::{Setting, SettingError, SettingGroup, SettingKind, Value};

/// The library's version.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
