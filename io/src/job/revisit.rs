//! A second look at a few patients' images.

use super::Job;
use super::visit::mask_choice;
use crate::table::Source;
use crate::{Case, in_parallel};
use std::ops::ControlFlow;

impl Job<'_> {
    /// Reads the files of these patients again, in parallel, and calls `work` on each with its place
    /// in the table. One that has no files, or can no longer be read, gives `None` and no finding.
    pub fn revisit<R: Send>(
        &self,
        patients: &[usize],
        work: impl Fn(usize, &Case) -> Option<R> + Sync,
    ) -> Vec<Option<R>> {
        let (table, reader, reading) = (&*self.table, &self.reader, &self.options.reading);
        let visit = |at: usize| {
            let Ok(Source::Files(files)) = &table.patients.get(patients[at])?.source else {
                return None;
            };
            let loaded = reader.read(
                &files.image,
                &files.mask,
                &mask_choice(reading, files.label.as_ref()),
            );
            work(patients[at], &loaded.ok()?.case)
        };
        in_parallel(self.options.threads, patients.len(), visit, |_| {
            ControlFlow::Continue(())
        })
        .unwrap_or_default()
    }
}
