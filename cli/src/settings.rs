//! The core's settings as flags.

use std::marker::PhantomData;

use clap::builder::{PossibleValuesParser, StringValueParser, TypedValueParser, ValueParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Command};
use spadec::{Options, Setting, SettingGroup, SettingKind};

/// Which settings a command takes.
pub trait Choice {
    fn takes(setting: &Setting) -> bool;
}

/// A fit takes all.
#[derive(Clone, Debug, Default)]
pub struct ForFit;
/// A check takes what decides the patients' voxels and sites.
#[derive(Clone, Debug, Default)]
pub struct ForCheck;
/// Writing features takes what the model has not fixed.
#[derive(Clone, Debug, Default)]
pub struct ForFeatures;
/// Any other use of a model takes no settings for columns either.
#[derive(Clone, Debug, Default)]
pub struct ForModel;

impl Choice for ForFit {
    fn takes(_: &Setting) -> bool {
        true
    }
}

impl Choice for ForCheck {
    fn takes(setting: &Setting) -> bool {
        ForModel::takes(setting) || setting.group() == SettingGroup::Images
    }
}

impl Choice for ForFeatures {
    fn takes(setting: &Setting) -> bool {
        !setting.group().is_fixed_by_model() && setting.kind() != SettingKind::Bytes
    }
}

impl Choice for ForModel {
    fn takes(setting: &Setting) -> bool {
        ForFeatures::takes(setting) && setting.group() != SettingGroup::Output
    }
}

/// The flags of the settings that `C` takes.
#[derive(Clone, Debug, Default)]
pub struct Flags<C> {
    pub options: Options,
    /// Those on the command line, even at their defaults.
    given: Vec<&'static Setting>,
    choice: PhantomData<C>,
}

impl<C> Flags<C> {
    /// The options, unless a flag means nothing in their frame, even at its default.
    pub fn for_new_model(&self) -> anyhow::Result<&Options> {
        let frame = self.options.frame;
        if let Some(idle) = self.given.iter().find(|it| !it.applies_to(frame)) {
            let (name, frame) = (idle.name(), frame.name());
            anyhow::bail!("`{name}` means nothing with `frame = \"{frame}\"`; leave it out");
        }
        Ok(&self.options)
    }
}

fn chosen<C: Choice>() -> impl Iterator<Item = &'static Setting> {
    Setting::all().iter().filter(|setting| C::takes(setting))
}

fn long(name: &str) -> String {
    name.replace('_', "-")
}

fn flag(setting: &'static Setting) -> Arg {
    let default = setting.default_text();
    let help = match (setting.kind(), default.as_str()) {
        (SettingKind::Flag, _) | (_, "") => setting.help().to_owned(),
        _ => format!("{} [default: {default}]", setting.help()),
    };
    let arg = Arg::new(setting.name())
        .long(long(setting.name()))
        .aliases(setting.alias().map(long))
        .help(respelled(&help))
        .help_heading(setting.group().name());
    let check = move |text: String| {
        let set = setting.set(&mut Options::default(), text.as_str().into());
        set.map(|()| text).map_err(|it| respelled(&it.to_string()))
    };
    let parser: ValueParser = match setting.kind() {
        SettingKind::Flag => return arg.action(ArgAction::SetTrue),
        SettingKind::Choice(words) => PossibleValuesParser::new(words).into(),
        _ => StringValueParser::new().try_map(check).into(),
    };
    let arg = arg.value_name(setting.placeholder()).value_parser(parser);
    match setting.kind() {
        SettingKind::Counts => arg.action(ArgAction::Append),
        SettingKind::Numbers => arg.action(ArgAction::Append).allow_hyphen_values(true),
        SettingKind::Range => arg.allow_hyphen_values(true),
        _ => arg.allow_negative_numbers(true),
    }
}

impl<C: Choice> clap::Args for Flags<C> {
    fn augment_args(command: Command) -> Command {
        command.args(chosen::<C>().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<C: Choice> clap::FromArgMatches for Flags<C> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self {
            options: Options::default(),
            given: Vec::new(),
            choice: PhantomData,
        };
        flags.update_from_arg_matches(matches).map(|()| flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for setting in chosen::<C>() {
            let text = if setting.kind() == SettingKind::Flag {
                matches.get_flag(setting.name()).then(|| "true".to_owned())
            } else {
                let texts = matches.get_many::<String>(setting.name());
                texts.map(|texts| texts.cloned().collect::<Vec<_>>().join(","))
            };
            if let Some(text) = text {
                let set = setting.set(&mut self.options, text.as_str().into());
                set.map_err(|it| clap::Error::raw(ErrorKind::InvalidValue, it))?;
                self.given.push(setting);
            }
        }
        Ok(())
    }
}

/// A message of the library in the program's terms: `` `window = "roi"` `` becomes `--window roi`.
pub fn respelled(message: &str) -> String {
    let (mut done, mut rest) = (String::new(), message);
    while let Some((before, after)) = rest.split_once('`') {
        let inside = after.split_once('`');
        let flag = inside.and_then(|(inside, after)| Some((as_flag(inside)?, after)));
        let (piece, after) = flag.unwrap_or(("`".into(), after));
        done.extend([before, &piece]);
        rest = after;
    }
    done + rest
}

fn as_flag(mention: &str) -> Option<String> {
    let (name, value) = mention.split_once(" = ").unwrap_or((mention, ""));
    Setting::all().iter().find(|it| it.name() == name)?;
    let value = value.trim_matches('"');
    let between = match value.chars().next() {
        None => "",
        Some('-') => "=",
        Some(_) => " ",
    };
    Some(format!("--{}{between}{value}", long(name)))
}

#[cfg(test)]
mod tests {
    use super::respelled;

    #[test]
    fn only_settings_are_respelled() {
        let message = "a`b.nii: give `mask_threshold = 0.5`, `select = \"cv\"` or `label`, not `x`";
        let expected = "a`b.nii: give --mask-threshold 0.5, --select cv or --label, not `x`";
        assert_eq!(respelled(message), expected);
    }
}
