//! Between the typed fields of [`Options`] and [`Value`]s.

use super::{SettingKind, Value};
use crate::fit::Options;
use alloc::{format, string::String, vec::Vec};

/// How a setting reaches its field. `set` gives `None` for a value of the wrong kind.
#[derive(Clone, Copy)]
pub(super) struct Access {
    pub kind: SettingKind,
    pub get: fn(&Options) -> Value,
    pub set: fn(&mut Options, &Value) -> Option<()>,
    /// Unlike `get`, it allocates nothing, so a fit can use it.
    pub differs: fn(&Options, &Options) -> bool,
}

pub(super) trait Field: Sized {
    const KIND: SettingKind;
    fn value(&self) -> Value;
    fn parse(value: &Value) -> Option<Self>;
}

/// The [`Access`] of a field of [`Options`].
macro_rules! field {
    ($($path:ident).+: $type:ty) => {
        Access {
            kind: <$type>::KIND,
            get: |options| options.$($path).+.value(),
            set: |options, value| <$type>::parse(value).map(|new| options.$($path).+ = new),
            differs: |first, second| first.$($path).+ != second.$($path).+,
        }
    };
}

/// Gives each variant of an enum its word.
macro_rules! choices {
    ($type:ty { $($variant:ident => $word:literal),+ $(,)? }) => {
        impl $type {
            /// Its word, as the value of a setting.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $word),+
                }
            }
        }

        impl Field for $type {
            const KIND: SettingKind = SettingKind::Choice(&[$($word),+]);

            fn value(&self) -> Value {
                self.name().into()
            }

            fn parse(value: &Value) -> Option<Self> {
                let Value::Text(text) = value else { return None };
                let is_named = |choice: &Self| choice.name().eq_ignore_ascii_case(text.trim());
                [$(Self::$variant),+].into_iter().find(is_named)
            }
        }
    };
}

pub(super) use {choices, field};

pub(super) fn wanted(kind: SettingKind) -> String {
    match kind {
        SettingKind::Flag => "true or false".into(),
        SettingKind::Count => "a whole number".into(),
        SettingKind::Counts => "one or more whole numbers".into(),
        SettingKind::Number => "a number".into(),
        SettingKind::Numbers => "one or more numbers".into(),
        SettingKind::Range => "two numbers, the low end and the high one".into(),
        SettingKind::Choice(words) => format!("\"{}\"", words.join("\" or \"")),
        SettingKind::Text => "text".into(),
        SettingKind::Bytes => "a number of bytes, or a size with its unit, such as 4G".into(),
    }
}

impl<T: Field> Field for Option<T> {
    const KIND: SettingKind = T::KIND;

    fn value(&self) -> Value {
        self.as_ref().map_or(Value::Unset, T::value)
    }

    fn parse(value: &Value) -> Option<Self> {
        match value {
            Value::Unset => Some(None),
            value => T::parse(value).map(Some),
        }
    }
}

impl Field for bool {
    const KIND: SettingKind = SettingKind::Flag;

    fn value(&self) -> Value {
        Value::Flag(*self)
    }

    fn parse(value: &Value) -> Option<Self> {
        match format!("{value}").to_ascii_lowercase().as_str() {
            "true" | "1" => Some(true),
            "false" | "0" => Some(false),
            _ => None,
        }
    }
}

impl Field for Vec<f64> {
    const KIND: SettingKind = SettingKind::Numbers;

    fn value(&self) -> Value {
        self.as_slice().into()
    }

    fn parse(value: &Value) -> Option<Self> {
        let numbers: Self = match value {
            Value::Unset => Self::new(),
            Value::Flag(_) => return None,
            Value::Numbers(numbers) => numbers.clone(),
            // A list that is pasted from a file may have spaces or a line end.
            Value::Text(text) => (text.split(','))
                .map(|number| number.trim().parse().ok())
                .collect::<Option<_>>()?,
        };
        (!numbers.iter().any(|number| number.is_nan())).then_some(numbers)
    }
}

impl Field for [f64; 2] {
    const KIND: SettingKind = SettingKind::Range;

    fn value(&self) -> Value {
        self[..].into()
    }

    fn parse(value: &Value) -> Option<Self> {
        Vec::<f64>::parse(value)?.try_into().ok()
    }
}

impl Field for f64 {
    const KIND: SettingKind = SettingKind::Number;

    fn value(&self) -> Value {
        (*self).into()
    }

    fn parse(value: &Value) -> Option<Self> {
        match Vec::<Self>::parse(value)?[..] {
            [number] if number.is_finite() => Some(number),
            _ => None,
        }
    }
}

fn whole(number: f64) -> Option<usize> {
    (number.is_finite() && number >= 0.0 && libm::trunc(number) == number)
        .then_some(number as usize)
}

impl Field for usize {
    const KIND: SettingKind = SettingKind::Count;

    fn value(&self) -> Value {
        (*self as f64).into()
    }

    fn parse(value: &Value) -> Option<Self> {
        whole(f64::parse(value)?)
    }
}

impl Field for Vec<usize> {
    const KIND: SettingKind = SettingKind::Counts;

    fn value(&self) -> Value {
        let numbers: Vec<f64> = self.iter().map(|&count| count as f64).collect();
        numbers.value()
    }

    fn parse(value: &Value) -> Option<Self> {
        Vec::<f64>::parse(value)?.into_iter().map(whole).collect()
    }
}

impl Field for String {
    const KIND: SettingKind = SettingKind::Text;

    fn value(&self) -> Value {
        self.as_str().into()
    }

    fn parse(value: &Value) -> Option<Self> {
        match value {
            Value::Text(text) => Some(text.clone()),
            // A label is often a number.
            value => f64::parse(value).map(|number| format!("{number}")),
        }
    }
}

/// A number of bytes, or none for no limit. In text, each unit is 1024 of the one before.
pub(super) fn bytes(value: &Value) -> Option<Option<usize>> {
    let Value::Text(text) = value else {
        return match Vec::<f64>::parse(value)?[..] {
            [] | [f64::INFINITY] => Some(None),
            [bytes] if bytes >= 1.0 => Some(Some(bytes as usize)),
            _ => None,
        };
    };
    let lower = text.trim().to_ascii_lowercase();
    let (number, unit) = lower.split_at(lower.find(char::is_alphabetic).unwrap_or(lower.len()));
    let power = match unit {
        "" | "b" => 0,
        "k" | "kb" | "kib" => 1,
        "m" | "mb" | "mib" => 2,
        "g" | "gb" | "gib" => 3,
        "t" | "tb" | "tib" => 4,
        _ => return None,
    };
    // A bare 4 is a forgotten unit.
    let bytes = number.trim().parse::<f64>().ok()? * (1u64 << (10 * power)) as f64;
    (bytes >= 1024.0).then_some(Some(bytes as usize))
}
