//! The settings by name, so that every route passes them through and none lists them again.

mod field;
mod list;
mod names;

use crate::fit::{Frame, Options};
use alloc::{format, string::String, vec::Vec};
use core::fmt;
use field::Access;

/// One setting of [`Options`].
///
/// ```
/// use spadec::{Options, Setting, Value};
///
/// let mut options = Options::default();
/// options.set("basis_size", "20,40")?;
/// options.set("spacing", 8.0)?;
/// assert_eq!(options.basis_sizes, [20, 40]);
/// assert_eq!(Setting::named("MaxComponents")?.get(&options), Value::from(64.0));
/// assert!(options.set("spaceing", 8.0).unwrap_err().to_string().contains("`spacing`"));
/// # Ok::<(), spadec::SettingError>(())
/// ```
#[derive(Clone, Copy)]
pub struct Setting {
    name: &'static str,
    alias: Option<&'static str>,
    group: SettingGroup,
    placeholder: &'static str,
    help: &'static str,
    unset: Option<&'static str>,
    /// The one frame in which it has a meaning, if it lacks one in the other.
    frame: Option<Frame>,
    access: Access,
}

/// What a setting is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SettingGroup {
    /// How the model is estimated and chosen.
    Model,
    /// How scans are laid over each other.
    Images,
    /// Which voxels count. A model remembers these, and an extraction may override them.
    Voxels,
    /// How image and mask files are read.
    Files,
    /// How tables are read.
    Tables,
    /// Which columns are given.
    Output,
    /// Threads and memory, which change no result.
    Resources,
}

impl SettingGroup {
    /// A heading for the group.
    pub fn name(self) -> &'static str {
        match self {
            Self::Model => "Model",
            Self::Images => "Images",
            Self::Voxels => "Voxels",
            Self::Files => "Files",
            Self::Tables => "Tables",
            Self::Output => "Output",
            Self::Resources => "Resources",
        }
    }

    /// Whether a model fixes these settings, so that they cannot be given with new patients.
    pub fn is_fixed_by_model(self) -> bool {
        matches!(self, Self::Model | Self::Images)
    }
}

/// The values that a setting takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SettingKind {
    /// True or false.
    Flag,
    /// A whole number.
    Count,
    /// A list of whole numbers.
    Counts,
    /// A number.
    Number,
    /// A list of numbers.
    Numbers,
    /// Two numbers.
    Range,
    /// One of these words.
    Choice(&'static [&'static str]),
    /// Any text.
    Text,
    /// A number of bytes, or text such as `4G`.
    Bytes,
}

impl SettingKind {
    /// The variant's name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Flag => "flag",
            Self::Count => "count",
            Self::Counts => "counts",
            Self::Number => "number",
            Self::Numbers => "numbers",
            Self::Range => "range",
            Self::Choice(_) => "choice",
            Self::Text => "text",
            Self::Bytes => "bytes",
        }
    }
}

/// A setting's value. Every setting also takes its value as text, as `Display` writes it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// No value. Setting it restores the default.
    Unset,
    /// True or false.
    Flag(bool),
    /// One number or several.
    Numbers(Vec<f64>),
    /// A word or other text.
    Text(String),
}

impl From<bool> for Value {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Numbers([number].into())
    }
}

impl From<&[f64]> for Value {
    fn from(numbers: &[f64]) -> Self {
        match numbers {
            [] => Self::Unset,
            numbers => Self::Numbers(numbers.into()),
        }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unset => Ok(()),
            Self::Flag(flag) => flag.fmt(f),
            Self::Text(text) => f.write_str(text),
            Self::Numbers(numbers) => numbers.iter().enumerate().try_for_each(|(place, number)| {
                write!(f, "{}{number}", if place == 0 { "" } else { "," })
            }),
        }
    }
}

/// A wrong name or value. Like every message of the library, it puts settings in backticks, so
/// that a route can spell them in its own way.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SettingError(String);

impl fmt::Display for SettingError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl core::error::Error for SettingError {}

impl Setting {
    /// Every setting. Later releases may add some anywhere in the list.
    pub fn all() -> &'static [Self] {
        list::SETTINGS
    }

    /// Letter case, `_` and `-` do not matter. For a wrong name, the error suggests a near one.
    pub fn named(name: &str) -> Result<&'static Self, SettingError> {
        let is_it = |setting: &&Self| setting.names().any(|known| names::alike(known, name));
        Self::all().iter().find(is_it).ok_or_else(|| {
            let hint = match names::nearest(name, Self::all().iter().map(Self::name)) {
                Some(near) => format!("; did you mean `{near}`?"),
                None => String::new(),
            };
            SettingError(format!("there is no setting \"{name}\"{hint}"))
        })
    }

    fn names(&self) -> impl Iterator<Item = &'static str> {
        [self.name].into_iter().chain(self.alias)
    }

    /// In lower case, with `_` between words.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Another name that it answers to.
    pub fn alias(&self) -> Option<&'static str> {
        self.alias
    }

    /// What it is about.
    pub fn group(&self) -> SettingGroup {
        self.group
    }

    /// Whether it has a meaning in this frame. If not, [`Options::check`] refuses a change to it.
    pub fn applies_to(&self, frame: Frame) -> bool {
        self.frame.is_none_or(|own| own == frame)
    }

    /// The values that it takes.
    pub fn kind(&self) -> SettingKind {
        self.access.kind
    }

    /// What stands for the value in a line of usage, such as `MM`.
    pub fn placeholder(&self) -> &'static str {
        self.placeholder
    }

    /// What it does, with no closing full stop.
    pub fn help(&self) -> &'static str {
        self.help
    }

    /// The default.
    pub fn default_value(&self) -> Value {
        self.get(&Options::default())
    }

    /// The default for people to read: its value, or what happens without one. It may be empty.
    pub fn default_text(&self) -> String {
        match self.unset {
            Some(meaning) => meaning.into(),
            None => format!("{}", self.default_value()),
        }
    }

    /// Its value in `options`.
    pub fn get(&self, options: &Options) -> Value {
        (self.access.get)(options)
    }

    /// Changes `options`, unless the value is of the wrong kind. [`Options::check`] tests ranges
    /// and combinations.
    pub fn set(&self, options: &mut Options, value: Value) -> Result<(), SettingError> {
        let value = match value {
            Value::Unset => self.default_value(),
            value => value,
        };
        (self.access.set)(options, &value).ok_or_else(|| {
            let wanted = field::wanted(self.kind());
            SettingError(format!("`{}` must be {wanted}, not \"{value}\"", self.name))
        })
    }
}

impl fmt::Debug for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Setting").field(&self.name).finish()
    }
}

impl Options {
    /// Changes the [setting of this name](Setting::named).
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Result<(), SettingError> {
        Setting::named(name)?.set(self, value.into())
    }

    /// The settings that are not at their defaults.
    pub fn changed(&self) -> impl Iterator<Item = &'static Setting> {
        let is_changed = |setting: &&Setting| (setting.access.differs)(self, &Self::default());
        Setting::all().iter().filter(is_changed)
    }
}
