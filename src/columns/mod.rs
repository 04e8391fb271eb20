//! The columns of a table of features, so that every route passes them through and none lists
//! them again.

mod list;

use crate::features::Features;
use crate::model::ModelView;
use core::fmt;
use list::{FAMILIES, Family, Members};

/// One column of a table of features. `Display` gives its name. None of this needs the heap.
///
/// ```
/// # fn print(model: spadec::ModelView, features: &spadec::Features) {
/// for column in model.columns() {
///     println!("{column} = {}", column.cell(features));
/// }
/// # }
/// ```
#[derive(Clone, Copy)]
pub struct Column {
    family: &'static Family,
    member: usize,
}

/// What a column is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Says who a row is. Only the tables of `spadec-io` have such columns.
    Id,
    /// Passed through from the input, likewise.
    Input,
    /// A biomarker.
    Feature,
    /// A trace of the extraction, which is not for modelling.
    Diagnostic,
    /// The standard error of a feature. Tables have it only when asked to.
    StandardError,
}

/// One patient's entry in a column. `Display` gives it as text.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// A measurement.
    Number(f64),
    /// A count.
    Count(usize),
    /// A hash. Its text is `h` and 16 hexadecimal digits; the letter keeps a spreadsheet from
    /// rounding one that happens to look like a number.
    Hash(u64),
}

impl Cell {
    /// The measurement or the count.
    pub fn number(self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(number),
            Self::Count(count) => Some(count as f64),
            Self::Hash(_) => None,
        }
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Count(count) => count.fmt(f),
            Self::Hash(hash) => write!(f, "h{hash:016x}"),
        }
    }
}

impl Column {
    /// What it holds, with no closing full stop.
    pub fn meaning(&self) -> &'static str {
        self.family.meaning
    }

    /// What it is for.
    pub fn role(&self) -> Role {
        self.family.role
    }

    /// Its entry for one patient. Features of a model that lacks this column give NaN.
    pub fn cell(&self, features: &Features<impl AsRef<[f64]>>) -> Cell {
        (self.family.cell)(&features.borrowed(), self.member).unwrap_or(Cell::Number(f64::NAN))
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.family.stem)?;
        match self.family.members {
            Members::One => Ok(()),
            Members::Numbered(_) => write!(f, "{}", self.member + 1),
            Members::Labelled(labels) => write!(f, "{}", labels[self.member]),
        }
    }
}

impl fmt::Debug for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Column({self})")
    }
}

impl<'a> ModelView<'a> {
    /// The columns that this model gives, in the order of a table: features first.
    pub fn columns(&self) -> impl Iterator<Item = Column> + Clone + use<'a> {
        let model = *self;
        let given = FAMILIES.iter().filter(move |family| (family.given)(&model));
        given.flat_map(move |family| {
            let count = match family.members {
                Members::One => 1,
                Members::Numbered(count) => count(&model),
                Members::Labelled(labels) => labels.len(),
            };
            (0..count).map(move |member| Column { family, member })
        })
    }
}
