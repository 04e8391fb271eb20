//! Finds the header, which also settles the separator and the kind of table.

use super::rows::{MAX_COLUMNS, Row, Rows, after_line_end};
use super::{composed, ensure, shown};
use crate::error::{Result, bail};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// Titles and export notes may fill the lines above the header.
const MAX_LINES: usize = 100;
const COHORT_COLUMNS: [&str; 2] = ["image", "mask"];
const POINT_COLUMNS: [&str; 3] = ["patient", "x", "value"];

pub struct Header {
    /// As typed, without empty ones at the end.
    pub names: Vec<String>,
    keys: Vec<String>,
    /// What messages call a row: a file has lines.
    noun: &'static str,
}

impl Header {
    pub fn new(row: &Row, noun: &'static str) -> Self {
        let cells = &row.cells[..row.width()];
        Self {
            names: cells.iter().map(|name| composed(name)).collect(),
            keys: cells.iter().map(|name| key(name)).collect(),
            noun,
        }
    }

    pub fn place(&self, row: &Row) -> String {
        format!("{} {}", self.noun, row.line)
    }

    pub fn is_cohort(&self) -> bool {
        self.lacking(&COHORT_COLUMNS).is_empty()
    }

    /// Where the column called `key` (in lower case) is.
    pub fn column(&self, key: &str) -> Result<Option<usize>> {
        let mut found = (0..self.keys.len()).filter(|&column| self.keys[column] == key);
        let first = found.next();
        ensure!(
            found.next().is_none(),
            "the header has two columns called {key}"
        );
        Ok(first)
    }

    /// Tables that were joined end to end repeat their header.
    pub fn is_repeated_by(&self, row: &Row) -> bool {
        row.width() == self.names.len()
            && (self.names.iter().zip(&row.cells)).all(|(name, cell)| name == cell)
    }

    /// Cells beyond the header mean that the others may have slipped into the wrong columns.
    pub fn check_width(&self, row: &Row) -> std::result::Result<(), String> {
        if row.width() <= self.names.len() {
            return Ok(());
        }
        Err(format!(
            "line {} has {} cells under a header of {}; a cell that holds the separator \
             (a decimal comma, say) must be in quotes",
            row.line,
            row.width(),
            self.names.len()
        ))
    }

    fn lacking(&self, wanted: &[&'static str]) -> Vec<&'static str> {
        let absent = |wanted: &&str| !self.keys.iter().any(|key| key == wanted);
        wanted.iter().copied().filter(absent).collect()
    }
}

/// Letter case does not matter, nor a unit after a coordinate or a value, as in `x (mm)`.
fn key(name: &str) -> String {
    let name = name.to_lowercase();
    match name.split_once(['(', '[']).map(|(start, _)| start.trim()) {
        Some(start @ ("x" | "y" | "z" | "value")) if name.ends_with([')', ']']) => start.into(),
        _ => name,
    }
}

/// The header and the rows below it.
pub fn find(text: &str) -> Result<(Header, Rows<'_>)> {
    let mut rest = text;
    let mut nearest: Option<(usize, String)> = None;
    for line in 1..=MAX_LINES {
        let (first_line, tail) = rest.split_at(rest.find(['\r', '\n']).unwrap_or(rest.len()));
        let separators = SEPARATORS.into_iter();
        for separator in separators.filter(|separator| first_line.as_bytes().contains(separator)) {
            let (mut rows, mut row) = (Rows::new(rest, separator, line), Row::default());
            match rows.next_into(&mut row) {
                Ok(true) => {}
                Err(fault) if row.cells.len() == MAX_COLUMNS => return Err(fault),
                _ => continue,
            }
            let header = Header::new(&row, "line");
            for wanted in [&COHORT_COLUMNS[..], &POINT_COLUMNS] {
                let lacking = header.lacking(wanted);
                if lacking.is_empty() {
                    return Ok((header, rows));
                }
                let found = wanted.len() - lacking.len();
                if found > nearest.as_ref().map_or(0, |(most, _)| *most) {
                    let (text, lacking) = (shown(first_line), lacking.join(" or "));
                    let fault = format!("line {} ({text}) has no column {lacking}", row.line);
                    nearest = Some((found, fault));
                }
            }
        }
        rest = after_line_end(tail);
    }
    let fault = match (nearest, text.trim_start().split(['\r', '\n']).next()) {
        (Some((_, fault)), _) => fault,
        (None, None | Some("")) => bail!("the file is empty"),
        (None, Some(start)) => format!("no header was found (the file starts {})", shown(start)),
    };
    bail!(
        "{fault}; a cohort table has the columns Image and Mask, a point table has patient, x[, y[, z]] and \
         value, with commas, semicolons or tabs between them"
    )
}
