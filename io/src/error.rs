//! What went wrong, in words for the person who has to mend the file.

use std::{fmt, io};

/// One or more problems, each naming its file and its cause.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    pub(crate) problems: Vec<String>,
}

impl Error {
    /// The problems one by one: two if both the image and the mask are bad.
    pub fn problems(&self) -> &[String] {
        &self.problems
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.problems.join("; "))
    }
}

impl std::error::Error for Error {}

/// A cause that is not yet tied to a file.
#[derive(Debug)]
pub(crate) struct Fault(pub String);

pub(crate) type Result<T> = std::result::Result<T, Fault>;

/// What to do about a file whose orientation is in doubt.
pub(crate) const CHECK_SIDES: &str =
    "check that it lies as the other scans do, with left and right the same way round";

macro_rules! fault {
    ($($message:tt)*) => { $crate::error::Fault(format!($($message)*)) };
}

macro_rules! bail {
    ($($message:tt)*) => { return Err($crate::error::fault!($($message)*)) };
}

pub(crate) use {bail, fault};

impl Fault {
    pub fn out_of_memory() -> Self {
        fault!("there is not enough memory to hold its voxels")
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => fault!("there is no such file"),
            io::ErrorKind::UnexpectedEof => fault!("the file ends early"),
            io::ErrorKind::OutOfMemory => Self::out_of_memory(),
            io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput
                if error.raw_os_error().is_none() =>
            {
                fault!("the file is damaged ({error})")
            }
            _ => fault!("the file cannot be read ({error})"),
        }
    }
}

impl From<std::collections::TryReserveError> for Fault {
    fn from(_: std::collections::TryReserveError) -> Self {
        Self::out_of_memory()
    }
}

/// Text from a file, made short and safe to show on a terminal. In a message, backticks mark
/// the name of a setting, so the file's own become apostrophes.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 80;
    let printable = |c: char| match c {
        '`' => '\'',
        _ if c.is_control() => '?',
        _ => c,
    };
    let start: String = text.chars().take(SHOWN).map(printable).collect();
    let more = text.chars().nth(SHOWN).map_or("", |_| "...");
    format!("\"{start}{more}\"")
}

/// A number to five significant digits.
pub(crate) fn short(value: f64) -> String {
    let rounded: f64 = format!("{value:.4e}").parse().unwrap_or(value);
    if value == 0.0 || (1e-6..1e15).contains(&value.abs()) {
        let whole = value.fract() == 0.0;
        format!("{}", if whole { value + 0.0 } else { rounded })
    } else {
        format!("{rounded:e}")
    }
}

/// The first items of a list that may be long.
pub(crate) fn listed(items: impl IntoIterator<Item = String>) -> String {
    const SHOWN: usize = 40;
    let mut items: Vec<String> = items.into_iter().take(SHOWN + 1).collect();
    if let Some(extra) = items.get_mut(SHOWN) {
        *extra = "...".into();
    }
    items.join(", ")
}
