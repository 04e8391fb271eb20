//! Cohort tables and point tables, as spreadsheets and scripts save them.
//!
//! Bytes become text (`text`), text becomes rows (`rows`) below a header (`header`), and rows become patients
//! (`cohort`, `points`). A fault in one patient's rows stays with that patient, so that the others can be served.

mod cohort;
mod header;
mod ids;
mod memory;
pub(crate) mod number;
mod paths;
mod points;
mod rows;
#[cfg(test)]
mod tests;
mod text;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use spadec::{ErrorKind, Reading};
use unicode_normalization::UnicodeNormalization;

use crate::{Failure, Lend};
use header::Header;
use rows::Row;

macro_rules! ensure {
    ($holds:expr, $($message:tt)*) => {
        if !$holds {
            $crate::error::bail!($($message)*);
        }
    };
}
use ensure;

/// The patients of a [`Job`](crate::Job), in the order in which they first appear.
#[derive(Debug, Default, PartialEq)]
pub struct Table {
    pub(crate) patients: Vec<Patient>,
    /// Headers of the passed-through columns.
    pub(crate) passed_columns: Vec<String>,
    pub(crate) point_dimension: Option<usize>,
    pub(crate) warnings: Vec<String>,
    /// The table's own file.
    pub(crate) path: Option<PathBuf>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Patient {
    pub id: String,
    /// What tells this row from others with its id.
    pub lesion: Option<String>,
    /// One cell for each passed-through column.
    pub passed: Vec<String>,
    /// The patient's data, or what is wrong with its rows.
    pub source: Result<Source, String>,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Source {
    Files(Files),
    Points(Points),
    Lent(Lent),
}

#[derive(Debug, PartialEq)]
pub(crate) struct Files {
    pub image: PathBuf,
    pub mask: PathBuf,
    pub label: Option<String>,
}

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Points {
    /// Point after point.
    pub coordinates: Vec<f64>,
    /// NaN where a value is missing.
    pub values: Vec<f64>,
}

pub(crate) struct Lent(pub Box<dyn Lend>);

impl std::fmt::Debug for Lent {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Lent")
    }
}

impl PartialEq for Lent {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Table {
    /// Reads a plain or gzipped table, whose paths are relative to its own folder.
    pub fn read(path: impl AsRef<Path>, reading: &Reading) -> Result<Self, Failure> {
        let path = path.as_ref();
        let read = || {
            if path.is_dir() {
                let advice = "this is a folder; give a table with the columns Image and Mask that \
                              lists its files (for DICOM, spadec scan writes one)";
                return Err(Failure::new(ErrorKind::InvalidData, advice));
            }
            Self::parse_as_typed(File::open(path)?, reading)
        };
        let mut table = read().map_err(|failure| failure.about(path.display()))?;
        paths::locate_files(&mut table, path.parent().unwrap_or(Path::new("")));
        // Warnings are saved with the results, which must not depend on where the input lies.
        let name = Path::new(path.file_name().unwrap_or(path.as_os_str()));
        for warning in &mut table.warnings {
            *warning = format!("{}: {warning}", name.display());
        }
        table.path = Some(path.to_owned());
        Ok(table)
    }

    /// As [`Self::read`], from a stream. Paths are relative to the working folder.
    pub fn parse(source: impl Read, reading: &Reading) -> Result<Self, Failure> {
        let mut table = Self::parse_as_typed(source, reading)?;
        paths::locate_files(&mut table, Path::new(""));
        Ok(table)
    }

    fn parse_as_typed(source: impl Read, reading: &Reading) -> Result<Self, Failure> {
        let encoding = reading.encoding.as_deref().map(text::encoding_named);
        let encoding = (encoding.transpose())
            .map_err(|advice| Failure::new(ErrorKind::InvalidArgument, advice))?;
        let mut warnings = Vec::new();
        let text = text::decode(text::read_bytes(source)?, encoding, &mut warnings)?;
        let (header, rows) = header::find(&text)?;
        let mut table = if header.is_cohort() {
            cohort::parse(&header, rows, reading.decimal)?
        } else {
            points::parse(&header, rows, reading.decimal)?
        };
        table.warnings.append(&mut warnings);
        table.unless_empty()
    }

    /// A cohort table from the cells of a data frame, row after row. An empty cell is missing, and
    /// paths are relative to the working folder.
    pub fn from_cells(names: &[&str], cells: &[&str]) -> Result<Self, Failure> {
        fn row<'a>((index, cells): (usize, &[&'a str])) -> Row<'a> {
            Row {
                line: index + 1,
                cells: cells.iter().map(|cell| rows::trim(cell).into()).collect(),
            }
        }
        let header = Header::new(&row((0, names)), "row");
        if !header.is_cohort() || !cells.len().is_multiple_of(names.len()) {
            let advice = "a cohort table has whole rows, and the columns Image and Mask";
            return Err(Failure::new(ErrorKind::InvalidData, advice));
        }
        let rows: Vec<_> = cells.chunks(names.len()).enumerate().map(row).collect();
        let mut table = cohort::of_rows(&header, &rows, None, b',')?;
        paths::locate_files(&mut table, Path::new(""));
        table.unless_empty()
    }

    fn unless_empty(self) -> Result<Self, Failure> {
        if self.is_empty() {
            let message = "the table has a header but no rows";
            return Err(Failure::new(ErrorKind::InvalidData, message));
        }
        Ok(self)
    }

    /// Adds a patient from two files. Without an id, it has the image's name.
    pub fn push_files(&mut self, id: Option<&str>, image: &Path, mask: &Path, label: Option<&str>) {
        let stem = || paths::image_stem(&image.to_string_lossy()).to_owned();
        let files = Files {
            image: image.into(),
            mask: mask.into(),
            label: label.map(Into::into),
        };
        self.push(id.map_or_else(stem, Into::into), Source::Files(files));
    }

    /// Adds a patient that lies in the caller's memory.
    pub fn push_lent(&mut self, id: &str, patient: impl Lend + 'static) {
        self.push(id.into(), Source::Lent(Lent(Box::new(patient))));
    }

    fn push(&mut self, id: String, source: Source) {
        self.patients.push(Patient {
            id,
            lesion: None,
            passed: vec![String::new(); self.passed_columns.len()],
            source: Ok(source),
        });
    }

    /// The number of patients, in which each lesion counts.
    pub fn len(&self) -> usize {
        self.patients.len()
    }

    /// Whether there is no patient.
    pub fn is_empty(&self) -> bool {
        self.patients.is_empty()
    }

    /// Each row's id. Lesions of one patient share theirs.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = &str> {
        self.patients.iter().map(|it| it.id.as_str())
    }

    /// A row's id and, where other rows share that, its mask or label. Panics past the end.
    pub fn name(&self, row: usize) -> String {
        match &self.patients[row] {
            Patient {
                id,
                lesion: Some(lesion),
                ..
            } => format!("{id} ({lesion})"),
            Patient { id, .. } => id.clone(),
        }
    }

    /// The number of coordinates of a point table; `None` for a cohort table.
    pub fn point_dimension(&self) -> Option<usize> {
        self.point_dimension
    }

    /// A point table's coordinates, point after point, and values of one patient. NaN is missing.
    pub fn points(&self, patient: usize) -> Option<(&[f64], &[f64])> {
        match &self.patients.get(patient)?.source {
            Ok(Source::Points(points)) => Some((&points.coordinates, &points.values)),
            _ => None,
        }
    }

    /// A row's image, mask and own label, if it has files.
    pub fn files_of(&self, row: usize) -> Option<(&Path, &Path, Option<&str>)> {
        match &self.patients.get(row)?.source {
            Ok(Source::Files(it)) => Some((&it.image, &it.mask, it.label.as_deref())),
            _ => None,
        }
    }

    /// What is wrong with a patient's rows, if they name no usable files or points.
    pub fn fault(&self, patient: usize) -> Option<&str> {
        self.patients
            .get(patient)?
            .source
            .as_ref()
            .err()
            .map(String::as_str)
    }

    /// The table's own file, and the images and masks that it names.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        let named = (0..self.len()).filter_map(|row| self.files_of(row));
        let named = named.flat_map(|(image, mask, _)| [image, mask]);
        self.path.as_deref().into_iter().chain(named)
    }

    pub(crate) fn has_files(&self) -> bool {
        (0..self.len()).any(|row| self.files_of(row).is_some())
    }

    pub(crate) fn has_lesions(&self) -> bool {
        self.patients.iter().any(|it| it.lesion.is_some())
    }

    /// Frees a point table's numbers once a cohort has its own copy.
    pub(crate) fn release_points(&mut self) {
        for patient in &mut self.patients {
            if let Ok(Source::Points(_)) = patient.source {
                patient.source = Err("its points went into a fit; read the table again".into());
            }
        }
    }
}

/// macOS stores an accent apart from its letter; both spellings are the same text.
fn composed(text: &str) -> String {
    text.nfc().collect()
}

/// A cell as a message shows it: quoted, and short.
fn shown(cell: &str) -> String {
    match cell.char_indices().nth(60) {
        Some((end, _)) => format!("\"{}...\"", &cell[..end]),
        None => format!("\"{cell}\""),
    }
}
