//! A table of features that `spadec fit` or `spadec extract` wrote, read back.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use spadec::ModelView;

use crate::output::{feature_names, hash_text};

/// Each patient's features by id, in the order of the model's feature names.
pub type FeatureTable = BTreeMap<String, Vec<f64>>;

pub fn read(path: &Path, model: &ModelView) -> Result<FeatureTable> {
    parse(path, model).with_context(|| path.display().to_string())
}

fn parse(path: &Path, model: &ModelView) -> Result<FeatureTable> {
    let mut reader = csv::Reader::from_path(path)?;
    let header = reader.headers()?.clone();
    let column = |name: &str| {
        header.iter().position(|it| it == name).with_context(|| {
            format!(
                "there is no column {name}; give the features that spadec wrote with this model"
            )
        })
    };
    let (patient, hash) = (column("patient")?, column("diagnostics_model_hash").ok());
    let lesion = column("lesion")
        .ok()
        .filter(|&lesion| lesion == patient + 1);
    let columns = feature_names(model)
        .iter()
        .map(|name| column(name))
        .collect::<Result<Vec<_>>>()?;
    let (mut table, own_hash) = (FeatureTable::new(), hash_text(model.hash()));
    for row in reader.records() {
        let row = row?;
        let id = match lesion.map(|lesion| &row[lesion]) {
            None | Some("") => row[patient].to_owned(),
            Some(lesion) => format!("{} ({lesion})", &row[patient]),
        };
        ensure!(
            hash.is_none_or(|hash| row[hash] == own_hash),
            "patient {id}: the features come from another model"
        );
        let number = |&column: &usize| {
            let number = row[column]
                .trim()
                .parse()
                .ok()
                .filter(|it: &f64| it.is_finite());
            number.with_context(|| format!("patient {id}: {} is not a number", &header[column]))
        };
        let values = columns.iter().map(number).collect::<Result<_>>()?;
        ensure!(
            table.insert(id.clone(), values).is_none(),
            "patient {id} has more than one row"
        );
    }
    Ok(table)
}
