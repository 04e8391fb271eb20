//! A second look at a few patients' images.

use super::Job;
use super::visit::mask_choice;
use crate::table::Source;
use crate::{Case, in_parallel};
use std::ops::ControlFlow;

impl Job<'_> {
    /// Reads these patients again, in parallel, and calls `work` on each with its place
    /// in the table. One that has no image, or can no longer be read, gives `None` and no finding.
    pub fn revisit<R: Send>(
        &self,
        patients: &[usize],
        work: impl Fn(usize, &Case) -> Option<R> + Sync,
    ) -> Vec<Option<R>> {
        let (table, reader, reading) = (&*self.table, &self.reader, &self.options.reading);
        let visit = |at: usize| {
            let case = match &table.patients.get(patients[at])?.source {
                Ok(Source::Files(files)) => {
                    let choice = mask_choice(reading, files.label.as_ref());
                    reader.read(&files.image, &files.mask, &choice).ok()?.case
                }
                Ok(Source::Lent(lent)) => lent.0.case()?,
                _ => return None,
            };
            work(patients[at], &case)
        };
        in_parallel(self.options.threads, patients.len(), visit, |_| {
            ControlFlow::Continue(())
        })
        .unwrap_or_default()
    }
}
