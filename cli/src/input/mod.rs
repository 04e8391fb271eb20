//! From a table to patients that the core can use.

mod args;
mod cohort;
mod findings;
mod model;

use std::path::{Path, PathBuf};

use anyhow::Result;
use spadec::{Points, Scan, Volume};
use spadec_io::{Case, Voxels};

pub use args::{Align, InputArgs, LatticeArgs, PatientsArgs, ReadingArgs};
pub use findings::Findings;
pub use model::{ModelArgs, read_model};

use crate::parallel::Threads;
use crate::table::{Files, Patient, Source, Table};

/// An open table, and how to read the files that it names.
pub struct Input {
    pub table: Table,
    pub threads: Threads,
    /// The table's own file.
    path: Option<PathBuf>,
    model_file: Option<PathBuf>,
    reading: ReadingArgs,
}

/// One patient in memory.
pub struct Loaded<'a> {
    /// The patient's place in the table.
    pub index: usize,
    pub patient: spadec::Patient<'a>,
    /// The image and the mask, unless the table holds points.
    pub case: Option<&'a Case>,
}

impl Input {
    pub fn open(path: &Path, reading: &ReadingArgs) -> Result<Self> {
        let mut table = Table::read(path, reading.dialect)?;
        if table.point_dimension.is_some() && reading.has_mask_flags() {
            let warning = "the flags for masks have no effect on a point table";
            table.warnings.push(warning.into());
        }
        Ok(Self::of(table, Some(path.to_owned()), reading))
    }

    fn of(table: Table, path: Option<PathBuf>, reading: &ReadingArgs) -> Self {
        Self {
            table,
            threads: reading.threads,
            path,
            model_file: None,
            reading: reading.clone(),
        }
    }

    pub fn ids(&self) -> impl Iterator<Item = &str> {
        self.table.patients.iter().map(|it| it.id.as_str())
    }

    /// The table, the files that it names and the model, which no output may overwrite.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let own = self.path.iter().chain(&self.model_file);
        own.map(PathBuf::as_path).chain(self.table.files())
    }

    /// Loads each patient, calls `work` on it and lets it go, in parallel. A patient that cannot be loaded, or
    /// whose work fails, gives `None` and a problem in `findings`.
    pub fn each_patient<R: Send>(
        &self,
        label: &str,
        findings: &mut Findings,
        work: impl Fn(&Loaded) -> Result<R> + Sync,
    ) -> Vec<Option<R>> {
        let visit = |index, patient: &Patient| {
            let mut found = Findings::default();
            let result = match &patient.source {
                Ok(Source::Files(files)) => self.visit_files(index, files, &mut found, &work),
                Ok(Source::Points(it)) => {
                    let dimension = self.table.point_dimension.unwrap_or_default();
                    let points = Points::new(dimension, &it.coordinates, &it.values);
                    points.map_err(Into::into).and_then(|points| {
                        work(&Loaded {
                            index,
                            patient: (&points).into(),
                            case: None,
                        })
                    })
                }
                Err(fault) => Err(anyhow::Error::msg(fault.clone())),
            };
            let result = result.map_err(|error| found.add_problem(index, &error));
            (result.ok(), found)
        };
        let visits = self.threads.map(label, &self.table.patients, visit);
        let (results, found): (Vec<_>, Vec<_>) = visits.into_iter().unzip();
        found.into_iter().for_each(|found| findings.merge(found));
        results
    }

    fn visit_files<R>(
        &self,
        index: usize,
        files: &Files,
        found: &mut Findings,
        work: impl Fn(&Loaded) -> Result<R>,
    ) -> Result<R> {
        let choice = self.reading.mask_choice(files.label.as_deref());
        let case = spadec_io::read_case(&files.image, &files.mask, &choice)?;
        found.add_case(index, &case);
        work(&Loaded {
            index,
            patient: (&scan(&case)?).into(),
            case: Some(&case),
        })
    }
}

/// The core's view of an image and its mask.
pub fn scan(case: &Case) -> Result<Scan<'_>, spadec::Error> {
    let image = &case.image;
    let voxels: spadec::Voxels = match &image.voxels {
        Voxels::U8(values) => values.as_slice().into(),
        Voxels::I16(values) => values.as_slice().into(),
        Voxels::U16(values) => values.as_slice().into(),
        Voxels::I32(values) => values.as_slice().into(),
        Voxels::F32(values) => values.as_slice().into(),
        Voxels::F64(values) => values.as_slice().into(),
    };
    Scan::new(
        Volume::new(voxels, image.shape)?.rescaled(image.slope, image.intercept)?,
        Volume::new(case.mask.as_slice(), image.shape)?,
        image.voxel_to_world,
    )
}
