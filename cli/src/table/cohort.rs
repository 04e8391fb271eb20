//! Cohort tables: `Image`, `Mask`, optional `Label` and `patient`, and columns to pass through.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use unicode_normalization::UnicodeNormalization;

use super::header::Header;
use super::number::{Decimal, Numbers, is_missing, respelled};
use super::rows::{Row, Rows};
use super::{Files, Patient, Source, Table, composed};

pub const MAX_PATIENTS: usize = 1_000_000;
/// Rows times columns, which bounds the memory that a small file can claim.
const MAX_CELLS: usize = 10_000_000;

pub fn parse(header: &Header, rows: Rows, decimal: Option<Decimal>) -> Result<Table> {
    let image = header.column("image")?.context("no column Image")?;
    let mask = header.column("mask")?.context("no column Mask")?;
    let (label, patient) = (header.column("label")?, header.column("patient")?);
    let separator = rows.separator();
    let rows = collect(header, rows)?;
    let cells = |column: usize| column_cells(&rows, column, Numbers::new(decimal, separator));

    let own = [Some(image), Some(mask), label, patient];
    let mut passed: Vec<_> = (0..header.names.len())
        .filter(|&column| !own.contains(&Some(column)))
        .map(|column| (column, cells(column)))
        .collect();
    passed.retain(|(column, cells)| {
        !header.names[*column].is_empty() || cells.iter().any(|cell| !cell.is_empty())
    });
    let labels = label.map(cells);
    let ids = match patient {
        Some(column) => rows.iter().map(|row| composed(row.cell(column))).collect(),
        None => made_up_ids(&rows, image),
    };
    let lines = lines_by_id(&ids, &rows);

    let patients = rows.iter().zip(&ids).enumerate().map(|(index, (row, id))| {
        let path = |column: usize| match row.cell(column) {
            "" => Err(format!(
                "line {}: {} is empty",
                row.line, header.names[column]
            )),
            path => Ok(PathBuf::from(path)),
        };
        let files = || {
            header.check_width(row)?;
            let (image, mask) = (path(image)?, path(mask)?);
            check_id(id, row.line, &lines[id.as_str()])?;
            let label = labels.as_ref().map(|labels| labels[index].clone());
            Ok(Source::Files(Files {
                image,
                mask,
                label: label.filter(|label| !is_missing(label)),
            }))
        };
        Patient {
            id: id.clone(),
            passed: passed.iter().map(|(_, it)| it[index].clone()).collect(),
            source: files(),
        }
    });
    let name = |column: usize| match header.names[column].as_str() {
        "" => format!("column_{}", column + 1),
        name => name.to_owned(),
    };
    Ok(Table {
        patients: patients.collect(),
        passed_columns: passed.iter().map(|(column, _)| name(*column)).collect(),
        ..Table::default()
    })
}

fn collect<'a>(header: &Header, mut rows: Rows<'a>) -> Result<Vec<Row<'a>>> {
    let (mut all, mut row, mut cells) = (Vec::new(), Row::default(), 0);
    while rows.next_into(&mut row)? {
        cells += row.width().max(header.names.len());
        ensure!(
            all.len() < MAX_PATIENTS && cells <= MAX_CELLS,
            "the table is past the limit of {MAX_PATIENTS} patients or of {MAX_CELLS} cells"
        );
        if !header.is_repeated_by(&row) {
            all.push(Row {
                line: row.line,
                cells: row.cells[..row.width()].to_vec(),
            });
        }
    }
    Ok(all)
}

/// A column as typed, except that a column of numbers trades its decimal commas for the points of our output.
fn column_cells(rows: &[Row], column: usize, mut numbers: Numbers) -> Vec<String> {
    let cells = rows.iter().map(|row| row.cell(column));
    let is_numeric = cells
        .clone()
        .all(|cell| is_missing(cell) || (!cell.contains('.') && numbers.read(cell, 0).is_some()));
    if is_numeric && numbers.has_decimal_commas() {
        cells.map(respelled).collect()
    } else {
        cells.map(composed).collect()
    }
}

/// An image's file name without its extension, `.nii.gz` counting as one.
pub fn image_stem(path: &str) -> &str {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
    match name.rsplit_once('.') {
        Some((stem, extension)) if extension.eq_ignore_ascii_case("gz") => {
            stem.rsplit_once('.').map_or(stem, |(stem, _)| stem)
        }
        Some((stem, _)) if !stem.is_empty() => stem,
        _ => name,
    }
}

/// The images' names if they tell the rows apart, else their paths, else the rows' numbers.
fn made_up_ids(rows: &[Row], image: usize) -> Vec<String> {
    let paths = || rows.iter().map(|row| row.cell(image));
    let stems: Vec<_> = paths().map(|path| composed(image_stem(path))).collect();
    let paths = paths().map(|path| composed(path).replace('\\', "/"));
    let distinct = |ids: &Vec<String>| {
        let mut seen = HashSet::new();
        ids.iter().all(|id| id.is_empty() || seen.insert(id))
    };
    let named = [stems, paths.collect()].into_iter().find(distinct);
    named.unwrap_or_else(|| (1..=rows.len()).map(|row| row.to_string()).collect())
}

fn lines_by_id<'a>(ids: &'a [String], rows: &[Row]) -> HashMap<&'a str, Vec<usize>> {
    let mut lines: HashMap<_, Vec<_>> = HashMap::new();
    for (id, row) in ids.iter().zip(rows) {
        lines.entry(id.as_str()).or_default().push(row.line);
    }
    lines
}

/// Every row of a repeated id is refused, as nothing says which one is meant.
fn check_id(id: &str, line: usize, lines: &[usize]) -> Result<(), String> {
    if id.is_empty() {
        return Err(format!("line {line} names no patient"));
    }
    match lines.iter().find(|&&other| other != line) {
        Some(other) => Err(format!(
            "the id on line {line} is repeated on line {other}; give each row its own id"
        )),
        None => Ok(()),
    }
}

/// Turns paths as typed into paths that can be opened.
pub fn locate_files(table: &mut Table, folder: &Path) {
    for patient in &mut table.patients {
        if let Ok(Source::Files(Files { image, mask, .. })) = &mut patient.source {
            for path in [image, mask] {
                *path = locate(folder, &path.to_string_lossy());
            }
        }
    }
}

/// A table from another system may have backslashes, and may spell accents the other way than this disk does.
fn locate(folder: &Path, typed: &str) -> PathBuf {
    let portable = typed.replace('\\', "/");
    let respellings = [composed(&portable), portable.nfd().collect()];
    [typed, &portable, &respellings[0], &respellings[1]]
        .into_iter()
        .map(|path| folder.join(path))
        .find(|path| path.exists())
        .unwrap_or_else(|| folder.join(&portable))
}
