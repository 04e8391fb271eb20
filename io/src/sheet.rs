//! Tables of results, which every route turns into its own kind of table.

use crate::Table;
use spadec::{Cell, Features, ModelView, Role};
use std::collections::HashSet;

/// A table of results, with a row for each patient that worked.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Sheet {
    /// Each row's place in the input table, from 0.
    pub rows: Vec<usize>,
    /// In the order of the program's files.
    pub columns: Vec<SheetColumn>,
}

/// One column of a [`Sheet`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SheetColumn {
    /// Its header.
    pub name: String,
    /// What it holds, with no closing full stop.
    pub meaning: &'static str,
    /// What it is for.
    pub role: Role,
    /// An entry for each row.
    pub cells: Cells,
}

/// The entries of a [`SheetColumn`]. Every route must handle all kinds, so there will be no more.
#[derive(Debug, Clone, PartialEq)]
pub enum Cells {
    /// Measurements. NaN is an empty cell, which a feature never is.
    Numbers(Vec<f64>),
    /// Counts.
    Counts(Vec<usize>),
    /// Text.
    Texts(Vec<String>),
}

impl Sheet {
    /// The columns that say who each row is.
    pub(crate) fn naming(table: &Table, rows: Vec<usize>) -> Self {
        let mut sheet = Self {
            rows,
            columns: Vec::new(),
        };
        let of_rows = |text: &dyn Fn(usize) -> String, rows: &[usize]| {
            Cells::Texts(rows.iter().map(|&row| text(row)).collect())
        };
        let ids = of_rows(&|row| table.patients[row].id.clone(), &sheet.rows);
        sheet.push("patient", "The patient's id", Role::Id, ids);
        if table.has_lesions() {
            let lesion = |row: usize| table.patients[row].lesion.clone().unwrap_or_default();
            let meaning = "The mask or label that tells a patient's rows apart";
            sheet.push("lesion", meaning, Role::Id, of_rows(&lesion, &sheet.rows));
        }
        sheet
    }

    pub(crate) fn push(&mut self, name: &str, meaning: &'static str, role: Role, cells: Cells) {
        self.columns.push(SheetColumn {
            name: name.into(),
            meaning,
            role,
            cells,
        });
    }

    /// `features` has an entry for each row.
    pub(crate) fn add_features(&mut self, model: &ModelView, features: &[&Features], errors: bool) {
        let wanted = |column: &spadec::Column| errors || column.role() != Role::StandardError;
        for column in model.columns().filter(wanted) {
            let cells = || features.iter().map(|features| column.cell(features));
            let numbers = || cells().map(|cell| cell.number().unwrap_or(f64::NAN));
            let cells = match cells().next() {
                None | Some(Cell::Number(_)) => Cells::Numbers(numbers().collect()),
                Some(Cell::Count(_)) => Cells::Counts(numbers().map(|it| it as usize).collect()),
                Some(_) => Cells::Texts(cells().map(|cell| cell.to_string()).collect()),
            };
            self.push(&column.to_string(), column.meaning(), column.role(), cells);
        }
    }

    /// Puts the table's other columns behind those that name the rows. Call it last.
    pub(crate) fn pass_through(&mut self, table: &Table) {
        let names = self.free_names(&table.passed_columns);
        let passed = names.into_iter().enumerate().map(|(column, name)| {
            let cell = |&row: &usize| table.patients[row].passed[column].clone();
            SheetColumn {
                name,
                meaning: "Passed through from the input",
                role: Role::Input,
                cells: Cells::Texts(self.rows.iter().map(cell).collect()),
            }
        });
        let at = self.columns.partition_point(|it| it.role == Role::Id);
        self.columns.splice(at..at, passed);
    }

    /// A name that is ours, or could be under another model, or is used twice, gets `input_` in front.
    fn free_names(&self, names: &[String]) -> Vec<String> {
        let is_ours = |key: &str| {
            let prefixes = ["theta_", "scale_", "diagnostics_"];
            prefixes.iter().any(|prefix| key.starts_with(prefix))
                || self.columns.iter().any(|column| column.name == key)
        };
        let mut taken: HashSet<_> = names.iter().map(|name| name.to_lowercase()).collect();
        let mut kept = HashSet::new();
        let rename = |(column, name): (usize, &String)| {
            let key = name.to_lowercase();
            if !is_ours(&key) && kept.insert(key) {
                return name.clone();
            }
            let mut renamed = format!("input_{name}");
            while !taken.insert(renamed.to_lowercase()) {
                renamed += &format!("_{}", column + 1);
            }
            renamed
        };
        names.iter().enumerate().map(rename).collect()
    }
}
