//! The settings by name.

use crate::buffer::{Output, input, text_in, text_out};
use crate::failure::{Failure, Result};
use crate::guard::guard;
use crate::handle;
use crate::options::spadec_options;
use crate::status::{spadec_error, spadec_status};
use crate::table::decode;
use core::ffi::c_char;
use spadec::{Setting, SettingKind, Value};
use std::string::{String, ToString};

/// The facts of spadec_setting_describe. The name, in lower case with `_` between words.
pub const SPADEC_SETTING_NAME: i32 = 0;
/// "flag", "count", "counts", "number", "numbers", "range", "choice", "text" or "bytes".
pub const SPADEC_SETTING_KIND: i32 = 1;
/// The default for people to read: its value, or what happens without one. It may be empty.
pub const SPADEC_SETTING_DEFAULT: i32 = 2;
/// What the setting does.
pub const SPADEC_SETTING_HELP: i32 = 3;
/// The words of a choice, with commas between them.
pub const SPADEC_SETTING_CHOICES: i32 = 4;
/// A heading, such as "Model" or "Files".
pub const SPADEC_SETTING_GROUP: i32 = 5;

const FACTS: [fn(&Setting) -> String; 6] = [
    |setting| setting.name().into(),
    |setting| setting.kind().name().into(),
    Setting::default_text,
    |setting| setting.help().into(),
    |setting| match setting.kind() {
        SettingKind::Choice(words) => words.join(","),
        _ => String::new(),
    },
    |setting| setting.group().name().into(),
];

/// The number of settings. A later version may have more, and at other indices.
#[unsafe(no_mangle)]
pub extern "C" fn spadec_setting_count() -> usize {
    Setting::all().len()
}

/// Writes the index of the setting called `name`. Wherever a setting is named, letter case, `_` and
/// `-` do not matter, and the error for a wrong name suggests a near one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_setting_find(
    name: *const c_char,
    index: *mut usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let name = named(name)?.name();
        let before = Setting::all().iter().take_while(|it| it.name() != name);
        Output::single(index, "index")?.set(0, before.count());
        Ok(())
    })
}

/// Writes one of SPADEC_SETTING_* about the setting at `index`. SPADEC_TEXT_CAPACITY is enough.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_setting_describe(
    index: usize,
    fact: i32,
    text: *mut c_char,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let setting = Setting::all().get(index).ok_or(Failure::past_the_end())?;
        text_out(&decode(&FACTS, fact, "fact")?(setting), text, capacity)
    })
}

/// 1 if a model fixes the setting at `index`, so that only a fit takes it; else 0.
#[unsafe(no_mangle)]
pub extern "C" fn spadec_setting_is_fixed_by_model(index: usize) -> i32 {
    (Setting::all().get(index)).map_or(0, |it| it.group().is_fixed_by_model().into())
}

unsafe fn named(name: *const c_char) -> Result<&'static Setting> {
    Ok(Setting::named(text_in(name, "name")?)?)
}

unsafe fn set(options: *mut spadec_options, name: *const c_char, value: Value) -> Result {
    Ok(named(name)?.set(&mut handle::get_mut(options)?.settings, value)?)
}

unsafe fn get(options: *const spadec_options, name: *const c_char) -> Result<Value> {
    Ok(named(name)?.get(&spadec_options::or_default(options)?.settings))
}

/// Sets any setting from text, as the program's flags take it: "lesion", "8", "20,40", "true" or
/// "4G". NULL restores the default. spadec_options_check and the fit test ranges and combinations.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_options_set_text(
    options: *mut spadec_options,
    name: *const c_char,
    text: *const c_char,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let text = (!text.is_null())
            .then(|| text_in(text, "text"))
            .transpose()?;
        set(options, name, text.map_or(Value::Unset, Value::from))
    })
}

/// As spadec_options_set_text, from numbers. A flag takes 0 or 1, and none restores the default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_options_set_numbers(
    options: *mut spadec_options,
    name: *const c_char,
    values: *const f64,
    values_len: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        set(options, name, input(values, values_len, "values")?.into())
    })
}

/// Writes a setting's value as text, which is empty if it has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_options_get_text(
    options: *const spadec_options,
    name: *const c_char,
    text: *mut c_char,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let value = get(options, name)?.to_string();
        let bytes = value.bytes().chain([0]).map(|byte| byte as c_char);
        Output::new(text, capacity, value.len() + 1, "text")?.fill(bytes);
        Ok(())
    })
}

/// Writes how many numbers a setting holds to `count`, and the numbers to `values`, which may be
/// NULL. A flag holds 0 or 1, and a word or text none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_options_get_numbers(
    options: *const spadec_options,
    name: *const c_char,
    values: *mut f64,
    capacity: usize,
    count: *mut usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let numbers = match get(options, name)? {
            Value::Numbers(numbers) => numbers,
            Value::Flag(flag) => [f64::from(flag)].into(),
            _ => [].into(),
        };
        let count = Output::single(count, "count")?;
        Output::optional(values, capacity, numbers.len(), "values")?.fill(numbers.iter().copied());
        count.set(0, numbers.len());
        Ok(())
    })
}
