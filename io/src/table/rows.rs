//! Splits text into rows of trimmed cells.
//!
//! The `csv` crate is not used here: it takes `a, "b, c"` for three cells, and it lets a quote that is never
//! closed swallow the rest of the file without a word.

use std::borrow::Cow;

use super::ensure;
use crate::error::{Result, bail};

/// As many as a spreadsheet has.
pub const MAX_COLUMNS: usize = 16_384;
const MAX_CELL_BYTES: usize = 1 << 20;

#[derive(Clone)]
pub struct Rows<'a> {
    rest: &'a str,
    separator: u8,
    line: usize,
}

#[derive(Default)]
pub struct Row<'a> {
    /// The line on which the row starts, from 1.
    pub line: usize,
    pub cells: Vec<Cow<'a, str>>,
}

impl Row<'_> {
    /// Empty where the row is too short.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// The number of cells up to the last one that holds something.
    pub fn width(&self) -> usize {
        let last = self.cells.iter().rposition(|cell| !cell.is_empty());
        last.map_or(0, |last| last + 1)
    }
}

impl<'a> Rows<'a> {
    /// `separator` is ASCII, and `text` starts on line `line`.
    pub fn new(text: &'a str, separator: u8, line: usize) -> Self {
        Self {
            rest: text,
            separator,
            line,
        }
    }

    pub fn separator(&self) -> u8 {
        self.separator
    }

    pub fn remaining_bytes(&self) -> usize {
        self.rest.len()
    }

    /// Reads the next row that is not empty; false at the end of the text.
    pub fn next_into(&mut self, row: &mut Row<'a>) -> Result<bool> {
        while !self.rest.is_empty() {
            self.read_row(row)?;
            if row.width() > 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn read_row(&mut self, row: &mut Row<'a>) -> Result<()> {
        row.line = self.line;
        row.cells.clear();
        loop {
            let cell = self.read_cell()?;
            ensure!(
                row.cells.len() < MAX_COLUMNS,
                "line {} is past the limit of {MAX_COLUMNS} columns; remove those that are not needed",
                row.line
            );
            ensure!(
                cell.len() <= MAX_CELL_BYTES,
                "line {} is past the limit of 1 MiB in a cell",
                row.line
            );
            row.cells.push(cell);
            if self.rest.as_bytes().first() != Some(&self.separator) {
                self.rest = after_line_end(self.rest);
                self.line += 1;
                return Ok(());
            }
            self.rest = &self.rest[1..];
        }
    }

    fn read_cell(&mut self) -> Result<Cow<'a, str>> {
        let start = self.rest;
        let cell = self.read_plain();
        if !cell.starts_with('"') {
            return Ok(Cow::Borrowed(cell));
        }
        let inside = start.split_once('"').map_or("", |(_, inside)| inside);
        let opened = self.line;
        let Some(end) = closing_quote(inside) else {
            bail!("line {opened} opens a quote that is never closed");
        };
        let cell = &inside[..end];
        self.line += cell.matches('\n').count();
        self.rest = &inside[end + 1..];
        ensure!(
            self.read_plain().is_empty(),
            "line {opened} has a quoted cell with text after its closing quote; is a quote missing?"
        );
        Ok(if cell.contains(['"', '\r']) {
            Cow::Owned(trim(cell).replace("\"\"", "\"").replace("\r\n", "\n"))
        } else {
            Cow::Borrowed(trim(cell))
        })
    }

    /// Reads up to the next separator or line end.
    #[inline]
    fn read_plain(&mut self) -> &'a str {
        let ends_cell = |byte| byte == self.separator || byte == b'\n' || byte == b'\r';
        let end = self.rest.bytes().position(ends_cell);
        let (cell, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        trim(cell)
    }
}

fn closing_quote(inside: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let quote = from + inside[from..].find('"')?;
        if !inside[quote + 1..].starts_with('"') {
            return Some(quote);
        }
        from = quote + 2;
    }
}

/// Skips the line end that `text` starts with, of any system.
pub fn after_line_end(text: &str) -> &str {
    let text = text.strip_prefix('\r').unwrap_or(text);
    text.strip_prefix('\n').unwrap_or(text)
}

/// Drops what cannot be seen around a cell: spaces, byte-order marks, padding and the old end-of-file mark.
#[inline]
pub fn trim(cell: &str) -> &str {
    let visible = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
    if visible(cell.as_bytes().first()) && visible(cell.as_bytes().last()) {
        return cell;
    }
    cell.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\0' | '\u{1a}' | '\u{200b}' | '\u{feff}')
    })
}
