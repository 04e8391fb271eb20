//! CSV that a spreadsheet can open without running anything.

use std::fmt::Write;

/// A table being written, cell by cell: UTF-8, commas, decimal points and LF.
#[derive(Default)]
pub struct Csv {
    text: String,
    in_row: bool,
}

impl Csv {
    pub fn with_header(names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut csv = Self::default();
        csv.texts(names).end_row();
        csv
    }

    /// Text stays as it is, but for an apostrophe in front of what would be a formula.
    pub fn text(&mut self, text: &str) -> &mut Self {
        // Where the semicolon separates lists, a spreadsheet starts a new cell after each one.
        let mut guarded = String::new();
        for piece in text.split_inclusive([';', '\t', '\r', '\n']) {
            if is_formula(piece) {
                guarded.push('\'');
            }
            guarded.push_str(piece);
        }
        if guarded.contains([',', ';', '"', '\t', '\r', '\n']) {
            self.cell(format_args!("\"{}\"", guarded.replace('"', "\"\"")))
        } else {
            self.cell(format_args!("{guarded}"))
        }
    }

    pub fn texts(&mut self, texts: impl IntoIterator<Item = impl AsRef<str>>) -> &mut Self {
        texts
            .into_iter()
            .fold(self, |csv, text| csv.text(text.as_ref()))
    }

    /// The shortest digits that read back as the same number. What is not finite leaves the cell empty.
    pub fn number(&mut self, number: f64) -> &mut Self {
        if !number.is_finite() {
            self.text("")
        } else if number == 0.0 || (1e-5..1e15).contains(&number.abs()) {
            // Adding zero turns -0 into 0.
            self.cell(format_args!("{}", number + 0.0))
        } else {
            self.cell(format_args!("{number:e}"))
        }
    }

    pub fn numbers(&mut self, numbers: &[f64]) -> &mut Self {
        numbers.iter().fold(self, |csv, &number| csv.number(number))
    }

    pub fn count(&mut self, count: usize) -> &mut Self {
        self.cell(format_args!("{count}"))
    }

    pub fn end_row(&mut self) {
        self.text.push('\n');
        self.in_row = false;
    }

    /// Adds whole rows that were written elsewhere, such as on another thread.
    pub fn append(&mut self, rows: &Self) {
        self.text.push_str(&rows.text);
    }

    pub fn as_bytes(&self) -> &[u8] {
        self.text.as_bytes()
    }

    fn cell(&mut self, cell: std::fmt::Arguments) -> &mut Self {
        if std::mem::replace(&mut self.in_row, true) {
            self.text.push(',');
        }
        // Writing to a String cannot fail.
        let _ = self.text.write_fmt(cell);
        self
    }
}

/// A signed number, or a sign by itself, is harmless and must stay usable as data.
fn is_formula(text: &str) -> bool {
    let text = text.trim_start_matches(|c: char| c.is_whitespace() || c.is_control() || c == '"');
    if let Some(rest) = text.strip_prefix(['+', '-', '＋', '－']) {
        let rest = rest.trim_end_matches(|c: char| c.is_whitespace() || c == ';');
        let is_number = rest.replace(',', ".").parse().is_ok_and(f64::is_finite);
        return !(rest.is_empty() || is_number);
    }
    text.starts_with(['=', '@', '＝', '＠'])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_back(csv: &Csv) -> Vec<String> {
        let mut reader = ::csv::Reader::from_reader(csv.as_bytes());
        reader.headers().unwrap().iter().map(Into::into).collect()
    }

    #[test]
    fn text_stays_as_typed() {
        let texts = [
            "007", "1e5", "-1.5", "+3", "-", "a, b", "5\" nail", "a\nb", "x; -2", "Zoé", "",
        ];
        assert_eq!(read_back(&Csv::with_header(texts)), texts);
    }

    #[test]
    fn formulas_are_defused() {
        for formula in ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =A1", "-inf", "＝1"] {
            let cells = read_back(&Csv::with_header([formula]));
            assert_eq!(cells, [format!("'{formula}")]);
        }
        let cells = read_back(&Csv::with_header(["a;=1+1", "\t=1"]));
        assert_eq!(cells, ["a;'=1+1", "\t'=1"]);
    }

    #[test]
    fn numbers_round_trip() {
        let mut random = fastrand::Rng::with_seed(1);
        let numbers: Vec<_> = (0..2000)
            .flat_map(|_| [f64::from_bits(random.u64(..)), random.f64() - 0.5])
            .filter(|number| number.is_finite())
            .collect();
        let mut csv = Csv::default();
        csv.numbers(&numbers).end_row();
        let cells = read_back(&csv);
        assert!(cells.iter().all(|cell| cell.len() <= 25));
        let read: Vec<f64> = cells.iter().map(|cell| cell.parse().unwrap()).collect();
        assert_eq!(read, numbers);
    }
}
