//! Point tables: `patient,x[,y[,z]],value`.

use std::collections::HashMap;

use spadec::Decimal;

use super::header::Header;
use super::number::{Numbers, is_missing};
use super::rows::{Row, Rows};
use super::text::TOO_LARGE;
use super::{Patient, Points, Source, Table, cohort::MAX_PATIENTS, composed, ensure, shown};
use crate::error::{Result, bail, fault};

struct Columns {
    patient: usize,
    axes: Vec<usize>,
    value: usize,
}

/// One patient's rows so far.
#[derive(Default)]
struct Gathered {
    id: String,
    points: Points,
    first_fault: Option<String>,
    faults: usize,
}

pub fn parse(header: &Header, mut rows: Rows, decimal: Option<Decimal>) -> Result<Table> {
    let columns = Columns::of(header)?;
    let mut numbers = Numbers::new(decimal, rows.separator());
    let mut patients = Patients::default();
    let mut row = Row::default();
    while rows.next_into(&mut row)? {
        if header.is_repeated_by(&row) {
            continue;
        }
        let patient = patients.named(row.cell(columns.patient), row.line)?;
        match columns.read(header, &row, &mut numbers) {
            Ok((point, value)) => patient.push(&point[..columns.axes.len()], value)?,
            Err(fault) => {
                patient.first_fault.get_or_insert(fault);
                patient.faults += 1;
            }
        }
    }
    let warnings = [numbers.verdict()?, columns.unused(header)];
    Ok(Table {
        patients: patients.all.into_iter().map(Gathered::finish).collect(),
        point_dimension: Some(columns.axes.len()),
        warnings: warnings.into_iter().flatten().collect(),
        ..Table::default()
    })
}

impl Columns {
    fn of(header: &Header) -> Result<Self> {
        let needed = |key| {
            let column = header.column(key)?;
            column.ok_or_else(|| fault!("the header has no column {key}"))
        };
        let mut axes = vec![needed("x")?];
        match (header.column("y")?, header.column("z")?) {
            (None, Some(_)) => bail!("the header has the columns x and z, but no y"),
            (y, z) => axes.extend(y.into_iter().chain(z)),
        }
        Ok(Self {
            patient: needed("patient")?,
            axes,
            value: needed("value")?,
        })
    }

    fn unused(&self, header: &Header) -> Option<String> {
        let used = |it| it == self.patient || it == self.value || self.axes.contains(&it);
        let names: Vec<_> = (header.names.iter().enumerate())
            .filter(|(column, name)| !used(*column) && !name.is_empty())
            .map(|(_, name)| shown(name))
            .collect();
        (!names.is_empty()).then(|| {
            format!(
                "these columns are not used: {}; check that none is a misspelt coordinate",
                names.join(", ")
            )
        })
    }

    #[inline]
    fn read(
        &self,
        header: &Header,
        row: &Row,
        numbers: &mut Numbers,
    ) -> std::result::Result<([f64; 3], f64), String> {
        header.check_width(row)?;
        let fault = |column: usize| cell_fault(header, row, column);
        let mut point = [0.0; 3];
        for (coordinate, &column) in point.iter_mut().zip(&self.axes) {
            let number = numbers.read(row.cell(column), row.line);
            *coordinate = number
                .filter(|number| number.is_finite())
                .ok_or_else(|| fault(column))?;
        }
        let cell = row.cells.get(self.value).ok_or_else(|| fault(self.value))?;
        let value = numbers.read(cell, row.line);
        let value = value.or_else(|| is_missing(cell).then_some(f64::NAN));
        Ok((point, value.ok_or_else(|| fault(self.value))?))
    }
}

#[cold]
fn cell_fault(header: &Header, row: &Row, column: usize) -> String {
    let (line, name) = (row.line, &header.names[column]);
    let Some(cell) = row.cells.get(column) else {
        return format!("line {line} ends before the column {name}");
    };
    if cell.is_empty() {
        return format!("line {line}: {name} is empty");
    }
    let is_mark = |c: char| ",.'".contains(c) || c.is_whitespace();
    let is_numeric = |c: char| c.is_ascii_digit() || c == '-' || is_mark(c);
    let hint = if cell.chars().all(is_numeric) && cell.contains(is_mark) {
        "; if thousands are grouped, name the decimal mark with `decimal = \"point\"` or `decimal = \"comma\"`"
    } else {
        ""
    };
    format!(
        "line {line}: {name} is {}, which is not a finite number{hint}",
        shown(cell)
    )
}

#[derive(Default)]
struct Patients {
    all: Vec<Gathered>,
    places: HashMap<String, usize>,
    current: usize,
}

impl Patients {
    #[inline]
    fn named(&mut self, id: &str, line: usize) -> Result<&mut Gathered> {
        // A patient's rows mostly follow each other, which spares the look-up.
        if self.all.get(self.current).is_none_or(|it| it.id != id) {
            self.current = match self.places.get(id) {
                Some(&place) => place,
                None => self.add(composed(id), line)?,
            };
        }
        Ok(&mut self.all[self.current])
    }

    fn add(&mut self, id: String, line: usize) -> Result<usize> {
        // Such a row could be anyone's, so no patient can be trusted to be whole.
        ensure!(!id.is_empty(), "line {line} names no patient");
        ensure!(
            self.all.len() < MAX_PATIENTS,
            "the table is past the limit of {MAX_PATIENTS} patients"
        );
        Ok(*self.places.entry(id).or_insert_with_key(|id| {
            self.all.push(Gathered {
                id: id.clone(),
                ..Gathered::default()
            });
            self.all.len() - 1
        }))
    }
}

impl Gathered {
    #[inline]
    fn push(&mut self, point: &[f64], value: f64) -> Result<()> {
        let Points {
            coordinates,
            values,
        } = &mut self.points;
        ensure!(
            coordinates.try_reserve(point.len()).is_ok() && values.try_reserve(1).is_ok(),
            "{TOO_LARGE}"
        );
        coordinates.extend_from_slice(point);
        values.push(value);
        Ok(())
    }

    fn finish(self) -> Patient {
        let totals = ["total", "totals", "grand total", "sum", "average", "mean"];
        let is_total = self.points.values.len() == 1
            && (totals.iter()).any(|word| self.id.eq_ignore_ascii_case(word));
        let source = match (self.first_fault, self.faults) {
            (Some(fault), 1) => Err(fault),
            (Some(fault), faults) => Err(format!("{fault} (the first of {faults} bad rows)")),
            (None, _) if is_total => Err("this looks like a row of totals; remove it".into()),
            (None, _) => Ok(Source::Points(self.points)),
        };
        Patient {
            id: self.id,
            lesion: None,
            passed: Vec::new(),
            source,
        }
    }
}
