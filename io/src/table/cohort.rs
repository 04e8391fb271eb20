//! Cohort tables: `Image`, `Mask`, optional `Label` and `patient`, and columns to pass through.

use std::path::PathBuf;

use spadec::Decimal;

use super::header::Header;
use super::ids::{self, Standing};
use super::number::{Numbers, is_missing, respelled};
use super::rows::{Row, Rows};
use super::text::TOO_LARGE;
use super::{Files, Patient, Source, Table, composed, ensure};
use crate::error::{Result, fault};

pub const MAX_PATIENTS: usize = 1_000_000;
/// Rows times columns, which bounds the memory that a small file can claim.
const MAX_CELLS: usize = 10_000_000;

/// What a cell and a row take while a table is parsed, apart from their text.
const CELL_BYTES: usize = 120;
const ROW_BYTES: usize = 1000;

pub fn parse(header: &Header, rows: Rows, decimal: Option<Decimal>) -> Result<Table> {
    check_size(header, rows.clone())?;
    let separator = rows.separator();
    of_rows(header, &collect(header, rows)?, decimal, separator)
}

pub fn of_rows(
    header: &Header,
    rows: &[Row],
    decimal: Option<Decimal>,
    separator: u8,
) -> Result<Table> {
    let image = header.column("image")?.ok_or(fault!("no column Image"))?;
    let mask = header.column("mask")?.ok_or(fault!("no column Mask"))?;
    let (label, patient) = (header.column("label")?, header.column("patient")?);
    let cells = |column: usize| column_cells(rows, column, Numbers::new(decimal, separator));

    let own = [Some(image), Some(mask), label, patient];
    let mut passed: Vec<_> = (0..header.names.len())
        .filter(|&column| !own.contains(&Some(column)))
        .map(|column| (column, cells(column)))
        .collect();
    passed.retain(|(column, cells)| {
        !header.names[*column].is_empty() || cells.iter().any(|cell| !cell.is_empty())
    });
    let labels = label.map(cells);
    let label = |index: usize| match &labels {
        Some(labels) if !is_missing(&labels[index]) => labels[index].as_str(),
        _ => "",
    };
    let ids = match patient {
        Some(column) => rows.iter().map(|row| composed(row.cell(column))).collect(),
        None => ids::made_up(rows, image),
    };
    let key = |index: usize| (ids[index].as_str(), rows[index].cell(mask), label(index));
    let standings = ids::standings(&(0..rows.len()).map(key).collect::<Vec<_>>());

    let patients = standings.into_iter().enumerate().map(|(index, standing)| {
        let (row, id) = (&rows[index], &ids[index]);
        let path = |column: usize| match row.cell(column) {
            "" => Err(format!(
                "{}: {} is empty",
                header.place(row),
                header.names[column]
            )),
            path => Ok(PathBuf::from(path)),
        };
        let files = || {
            header.check_width(row)?;
            let (image, mask) = (path(image)?, path(mask)?);
            if id.is_empty() {
                return Err(format!("{} names no patient", header.place(row)));
            }
            if let Standing::Repeat(other) = standing {
                return Err(format!(
                    "the id, mask and label on {} are repeated on {}; remove one row, or give it \
                     its own id, Mask or Label",
                    header.place(row),
                    header.place(&rows[other])
                ));
            }
            let label = Some(label(index).to_owned()).filter(|label| !label.is_empty());
            Ok(Source::Files(Files { image, mask, label }))
        };
        Patient {
            id: id.clone(),
            passed: passed.iter().map(|(_, it)| it[index].clone()).collect(),
            source: files(),
            lesion: match standing {
                Standing::Lesion(name) => Some(name),
                _ => None,
            },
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

/// A pass that keeps nothing, so that a refusal needs no memory.
fn check_size(header: &Header, mut rows: Rows) -> Result<()> {
    let (mut row, mut count, mut cells) = (Row::default(), 0, 0);
    let text_bytes = rows.remaining_bytes();
    while rows.next_into(&mut row)? {
        (count, cells) = (count + 1, cells + row.width().max(header.names.len()));
        ensure!(
            count <= MAX_PATIENTS,
            "the table is past the limit of {MAX_PATIENTS} patients"
        );
        ensure!(
            cells <= MAX_CELLS,
            "the table is past the limit of {MAX_CELLS} cells; remove columns that are not needed"
        );
    }
    // The many small allocations that follow would abort, where one large one can be refused.
    let bytes = (2 * text_bytes).saturating_add(cells * CELL_BYTES + count * ROW_BYTES);
    let mut room = Vec::<u8>::new();
    ensure!(room.try_reserve_exact(bytes).is_ok(), "{TOO_LARGE}");
    std::hint::black_box(room);
    Ok(())
}

fn collect<'a>(header: &Header, mut rows: Rows<'a>) -> Result<Vec<Row<'a>>> {
    let (mut all, mut row) = (Vec::new(), Row::default());
    while rows.next_into(&mut row)? {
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
