//! The lists of settings and of columns.

use crate::common::*;
use spadec::{Cell, Options, Role, Selection, Setting, SettingKind, Value};

#[test]
fn every_setting_takes_its_own_text_and_returns_to_its_default() {
    for setting in Setting::all() {
        let text = match setting.kind() {
            SettingKind::Flag => "true",
            SettingKind::Choice(words) => words[words.len() - 1],
            SettingKind::Counts | SettingKind::Numbers | SettingKind::Range => "17,19",
            _ => "4097",
        };
        let mut options = Options::default();
        options.set(setting.name(), text).unwrap();
        assert_eq!(setting.get(&options).to_string(), text);
        let changed: Vec<_> = options.changed().map(Setting::name).collect();
        assert_eq!(changed, [setting.name()]);
        setting.set(&mut options, Value::Unset).unwrap();
        assert_eq!(options, Options::default());
        assert!(!setting.help().is_empty());
    }
}

#[test]
fn names_may_be_spelled_as_any_route_does() {
    let mut options = Options::default();
    options.set("MaxBasisSize", 30.0).unwrap();
    options.set("--select", "CV").unwrap();
    options.set("memory_budget", "1.5 GiB").unwrap();
    options.set("label", 2.0).unwrap();
    assert_eq!(options.max_basis_size, Some(30));
    assert_eq!(options.selection, Selection::CrossValidation);
    assert_eq!(options.memory_budget, Some(3 << 29));
    assert_eq!(options.reading.label.as_deref(), Some("2"));
}

#[test]
fn a_wrong_name_or_value_says_what_is_right_and_changes_nothing() {
    let mut options = Options::default();
    for (name, value, said) in [
        ("spaceing", "8", "did you mean `spacing`?"),
        ("max_comp", "8", "did you mean `max_components`?"),
        ("solver", "fast", "\"accelerated\" or \"em\""),
        ("basis_size", "4,4.5", "whole numbers"),
        ("threads", "-1", "whole number"),
        ("spacing", "nan", "a number"),
        ("scale_profile", "2", "true or false"),
        ("memory_limit", "4", "such as 4G"),
        ("memory_limit", "4 lots", "such as 4G"),
    ] {
        let error = options.set(name, value).unwrap_err().to_string();
        assert!(error.contains(said), "{error}");
    }
    let far = options.set("colour", "red").unwrap_err().to_string();
    assert!(!far.contains("did you mean"), "{far}");
    assert_eq!(options, Options::default());
}

#[test]
fn columns_name_and_read_the_features() {
    let fit = fit(&patients(&lattice(&[9, 11]), 6, 0.8, 1), |options| {
        options.scale_profile = true;
    });
    let (model, features) = (fit.model.view(), &fit.features[2]);
    let cell = |name: &str| {
        let column = model.columns().find(|column| column.to_string() == name);
        column.unwrap().cell(features)
    };
    let of_role = |role| -> Vec<f64> {
        let columns = model.columns().filter(|column| column.role() == role);
        columns
            .map(|it| it.cell(features).number().unwrap())
            .collect()
    };
    let profile = features.scale_profile().unwrap();
    assert_eq!(
        of_role(Role::Feature),
        [&[features.mean()], features.theta(), &profile].concat()
    );
    assert_eq!(of_role(Role::StandardError), features.standard_errors());
    assert_eq!(cell("theta_1"), Cell::Number(features.theta()[0]));
    assert_eq!(cell("scale_16"), Cell::Number(profile[2]));
    assert_eq!(cell("diagnostics_model_hash"), Cell::Hash(model.hash()));
    assert!(model.columns().all(|column| !column.meaning().is_empty()));
}
