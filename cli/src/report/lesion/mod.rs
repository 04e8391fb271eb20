//! The parts of the report that the lesion frame has.

mod gallery;
mod patterns;
mod plane;
mod portrait;
mod words;

use anyhow::Result;
use spadec::Window;
use spadec_io::Job;

use super::Report;
use super::page::Page;

pub fn describe(page: &mut Page, report: &Report, window: Window, job: Option<&Job>) -> Result<()> {
    let model = report.fit.model.view();
    words::result(page, report, window);
    words::features(page, &model);
    patterns::mean_profile(page, &model, window);
    patterns::thetas(page, &model, window)?;
    gallery::patients(page, report, window, job)
}
