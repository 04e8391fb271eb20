//! Cohort tables and point tables, as spreadsheets and scripts save them.
//!
//! Bytes become text (`text`), text becomes rows (`rows`) below a header (`header`), and rows become patients
//! (`cohort`, `points`). A fault in one patient's rows stays with that patient, so that the others can be served.

mod cohort;
mod header;
mod number;
mod points;
mod rows;
mod text;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use encoding_rs::Encoding;
use unicode_normalization::UnicodeNormalization;

pub use cohort::image_stem;
pub use number::Decimal;

/// What the user says about a table that does not speak for itself.
#[derive(clap::Args, Clone, Copy, Debug, Default)]
pub struct Dialect {
    /// Code page of a table that is not Unicode, such as windows-1250 or shift_jis
    #[arg(long, value_name = "NAME", value_parser = text::encoding_named, help_heading = "Tables")]
    pub encoding: Option<&'static Encoding>,
    /// Decimal mark of the table; the other mark may then group thousands [default: detected]
    #[arg(long, value_name = "MARK", help_heading = "Tables")]
    pub decimal: Option<Decimal>,
}

/// The patients of a table, in the order in which they first appear.
#[derive(Debug, Default, PartialEq)]
pub struct Table {
    pub patients: Vec<Patient>,
    /// Headers of the passed-through columns.
    pub passed_columns: Vec<String>,
    /// The number of coordinates of a point table; `None` for a cohort table.
    pub point_dimension: Option<usize>,
    pub warnings: Vec<String>,
}

#[derive(Debug, PartialEq)]
pub struct Patient {
    pub id: String,
    /// One cell for each passed-through column.
    pub passed: Vec<String>,
    /// The patient's data, or what is wrong with its rows.
    pub source: Result<Source, String>,
}

#[derive(Debug, PartialEq)]
pub enum Source {
    Files(Files),
    Points(Points),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Files {
    pub image: PathBuf,
    pub mask: PathBuf,
    pub label: Option<String>,
}

#[derive(Debug, Default, PartialEq)]
pub struct Points {
    /// Point after point.
    pub coordinates: Vec<f64>,
    /// NaN where a value is missing.
    pub values: Vec<f64>,
}

impl Patient {
    pub fn points(&self) -> Option<&Points> {
        match &self.source {
            Ok(Source::Points(points)) => Some(points),
            _ => None,
        }
    }
}

impl Table {
    /// Reads a plain or gzipped table; `-` is standard input.
    pub fn read(path: &Path, dialect: Dialect) -> Result<Self> {
        let read = || {
            if path == Path::new("-") {
                return Self::parse(io::stdin().lock(), dialect);
            }
            if path.is_dir() {
                bail!(
                    "this is a folder; give a table with the columns Image and Mask that lists its files \
                     (convert DICOM to NIfTI first, for example with dcm2niix)"
                );
            }
            Self::parse(File::open(path)?, dialect)
        };
        let mut table = read().with_context(|| path.display().to_string())?;
        cohort::locate_files(&mut table, path.parent().unwrap_or(Path::new("")));
        for warning in &mut table.warnings {
            *warning = format!("{}: {warning}", file_name(path));
        }
        Ok(table)
    }

    /// Parses a plain or gzipped table. It opens no file, and leaves paths as they were typed.
    pub fn parse(source: impl Read, dialect: Dialect) -> Result<Self> {
        let mut warnings = Vec::new();
        let text = text::decode(text::read_bytes(source)?, dialect.encoding, &mut warnings)?;
        let (header, rows) = header::find(&text)?;
        let mut table = if header.is_cohort() {
            cohort::parse(&header, rows, dialect.decimal)?
        } else {
            points::parse(&header, rows, dialect.decimal)?
        };
        ensure!(
            !table.patients.is_empty(),
            "the table has a header but no rows"
        );
        table.warnings.append(&mut warnings);
        Ok(table)
    }

    /// Frees a point table's numbers once a cohort has its own copy.
    pub fn release_points(&mut self) {
        for patient in &mut self.patients {
            if let Ok(Source::Points(points)) = &mut patient.source {
                *points = Points::default();
            }
        }
    }

    /// The images and masks that the table names.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let files = self
            .patients
            .iter()
            .filter_map(|patient| match &patient.source {
                Ok(Source::Files(files)) => Some([files.image.as_path(), files.mask.as_path()]),
                _ => None,
            });
        files.flatten()
    }
}

/// Warnings are saved with the results, which must not depend on where the input lies.
fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or(path.as_os_str());
    name.to_string_lossy().into_owned()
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
