//! report.html: a fit in words and figures, as one file that needs no network and no script.

mod charts;
mod curves;
mod domain;
mod features;
mod lattice;
mod lesion;
mod maps;
mod overview;
mod page;
mod patients;
mod slices;
mod space;

use anyhow::Result;
use serde_json::Value;
use spadec::{Fit, Samples};
use spadec_io::Job;

pub use lattice::{Lattice, bounds, points};
use page::Page;
use space::Space;

/// Of every figure, in pixels.
const WIDTH: f64 = 860.0;

pub struct Report<'a> {
    pub fit: &'a Fit,
    /// In the cohort's order, as are `ids`. The lesion frame has none.
    pub samples: &'a [Samples],
    pub ids: &'a [&'a str],
    pub warnings: &'a [String],
    /// As in summary.json.
    pub settings: &'a Value,
}

impl Report<'_> {
    /// It holds no time and no path, so the same fit always gives the same bytes.
    pub fn html(&self) -> Result<String> {
        self.page(None)
    }

    /// The lesion frame keeps no images, so those of the patients that are shown are read again.
    pub fn html_with_scans(&self, job: &Job) -> Result<String> {
        self.page(Some(job))
    }

    fn page(&self, job: Option<&Job>) -> Result<String> {
        let page = &mut Page::default();
        if let Some(window) = self.fit.model.view().window() {
            lesion::describe(page, self, window, job)?;
        } else {
            let space = &Space::of(self.fit);
            overview::result(page, self);
            charts::basis_size(page, self.fit);
            charts::variance(page, self.fit);
            domain::coverage_and_components(page, self.fit, space)?;
            patients::examples(page, self, space)?;
        }
        features::heat_maps(page, self);
        overview::tables(page, self);
        Ok(page.html(&overview::title(self.fit)))
    }
}
