//! Numbers with a decimal point or a decimal comma.

use spadec::Decimal;

use super::shown;
use crate::error::{Result, bail};

/// How scripts and spreadsheets spell a missing value.
pub fn is_missing(cell: &str) -> bool {
    let spellings = ["", "na", "n/a", "#n/a", "nan", "null", "none"];
    spellings.iter().any(|it| cell.eq_ignore_ascii_case(it))
}

/// Where one of the two marks was met.
#[derive(Default)]
struct Sightings {
    first: Option<(usize, String)>,
    /// Some number has the mark where it cannot be grouping thousands.
    is_decimal: bool,
}

impl Sightings {
    #[inline]
    fn note(&mut self, cell: &str, mark: char, line: usize) {
        if !self.is_decimal && cell.contains(mark) {
            self.first.get_or_insert_with(|| (line, shown(cell)));
            self.is_decimal = !is_grouped(cell, mark);
        }
    }
}

/// Reads a table's numbers, and keeps what is needed to tell afterwards whether that reading was the only one.
pub struct Numbers {
    stated: Option<Decimal>,
    separator: u8,
    points: Sightings,
    commas: Sightings,
}

impl Numbers {
    pub fn new(stated: Option<Decimal>, separator: u8) -> Self {
        Self {
            stated,
            separator,
            points: Sightings::default(),
            commas: Sightings::default(),
        }
    }

    #[inline]
    pub fn read(&mut self, cell: &str, line: usize) -> Option<f64> {
        if let Some(decimal) = self.stated {
            return read_grouped(cell, decimal);
        }
        let number = cell.parse().ok().or_else(|| {
            let number = respelled(cell).parse().ok()?;
            self.commas.note(cell, ',', line);
            Some(number)
        })?;
        self.points.note(cell, '.', line);
        Some(number)
    }

    /// Whether every comma that was read is beyond doubt a decimal comma.
    pub fn has_decimal_commas(&self) -> bool {
        match self.stated {
            Some(decimal) => decimal == Decimal::Comma,
            None => {
                self.points.first.is_none() && (self.commas.is_decimal || self.separator == b';')
            }
        }
    }

    /// Fails if the numbers can be read in two ways. Gives a warning if one way is merely unlikely.
    pub fn verdict(&self) -> Result<Option<String>> {
        const FIX: &str =
            r#"name the decimal mark with `decimal = "point"` or `decimal = "comma"`"#;
        match (&self.points.first, &self.commas.first) {
            (Some((line, point)), Some((other, comma))) => bail!(
                "line {line} has {point} but line {other} has {comma}; if one mark groups thousands, {FIX}"
            ),
            (None, Some((line, cell))) if !self.has_decimal_commas() => {
                bail!("the comma of {cell} on line {line} may be decimal or group thousands; {FIX}")
            }
            (Some((line, cell)), None) if self.separator == b';' && !self.points.is_decimal => {
                Ok(Some(format!(
                    "the point of {cell} on line {line} was read as decimal; if it groups thousands, \
                     give `decimal = \"comma\"`"
                )))
            }
            _ => Ok(None),
        }
    }
}

/// With a decimal point and a plain minus sign.
pub fn respelled(cell: &str) -> String {
    let plain = |c| match c {
        ',' => '.',
        '\u{2212}' => '-',
        other => other,
    };
    cell.chars().map(plain).collect()
}

fn read_grouped(cell: &str, decimal: Decimal) -> Option<f64> {
    let (mark, other) = match decimal {
        Decimal::Comma => (',', '.'),
        _ => ('.', ','),
    };
    let whole = cell.split(mark).next()?;
    let groupers = [other, ' ', '\u{a0}', '\u{202f}', '\''];
    let fraction = &cell[whole.len()..];
    if fraction.contains(groupers) {
        return None;
    }
    if whole.contains(groupers) && !groupers.iter().any(|&it| is_grouped(whole, it)) {
        return None;
    }
    respelled(&cell.replace(groupers, "")).parse().ok()
}

/// Whether `number` is a whole number with `mark` between its thousands.
fn is_grouped(number: &str, mark: char) -> bool {
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = number
        .trim_start_matches(['-', '+', '\u{2212}'])
        .split(mark);
    let first = groups.next().unwrap_or_default();
    (1..=3).contains(&first.len())
        && digits(first)
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && digits(group))
}
