//! The table of features.

use std::collections::HashSet;

use spadec::{Features, ModelView, SCALE_PROFILE_SIZES};

use super::Csv;
use crate::table::Table;

const DIAGNOSTICS: [&str; 7] = [
    "sites",
    "voxels",
    "left_out",
    "outside_share",
    "r_squared",
    "roi_hash",
    "model_hash",
];

#[derive(clap::Args, Clone, Copy, Debug, Default)]
pub struct FeaturesArgs {
    /// Add each theta's standard error, as the columns diagnostics_se_theta_1...
    #[arg(long)]
    standard_errors: bool,
}

impl FeaturesArgs {
    /// `rows` pairs a patient's place in `input` with its features.
    pub fn table<'a>(
        self,
        input: &Table,
        model: &ModelView,
        rows: impl IntoIterator<Item = (usize, &'a Features)>,
    ) -> Csv {
        let mut csv = Csv::with_header(self.header(input, model));
        for (patient, features) in rows {
            let (patient, trace) = (&input.patients[patient], features.diagnostics());
            csv.text(&patient.id).texts(&patient.passed);
            csv.number(features.mean()).numbers(features.theta());
            if let Some(profile) = features.scale_profile() {
                csv.numbers(&profile);
            }
            csv.count(trace.sites).count(trace.voxels);
            csv.count(trace.left_out).number(trace.outside_share);
            csv.number(trace.r_squared);
            csv.texts([trace.data_hash, trace.model_hash].map(hash_text));
            if self.standard_errors {
                csv.numbers(features.standard_errors());
            }
            csv.end_row();
        }
        csv
    }

    fn header(self, input: &Table, model: &ModelView) -> Vec<String> {
        let mut header = vec!["patient".to_owned()];
        header.extend(passed_names(&input.passed_columns));
        header.extend(feature_names(model));
        header.extend(DIAGNOSTICS.map(|name| format!("diagnostics_{name}")));
        if self.standard_errors {
            header.extend((1..=model.components()).map(|h| format!("diagnostics_se_theta_{h}")));
        }
        header
    }
}

/// `mean`, the thetas, and the scale profile if the model has one.
pub fn feature_names(model: &ModelView) -> Vec<String> {
    let mut names = vec!["mean".to_owned()];
    names.extend((1..=model.components()).map(|h| format!("theta_{h}")));
    if model.has_scale_profile() {
        names.extend(SCALE_PROFILE_SIZES.map(|size| format!("scale_{size}")));
    }
    names
}

/// The letter keeps a spreadsheet from rounding a hash that happens to look like a number.
pub fn hash_text(hash: u64) -> String {
    format!("h{hash:016x}")
}

/// A name that is ours, or could be under another model, or is used twice, gets `input_` in front.
fn passed_names(names: &[String]) -> Vec<String> {
    let is_ours = |key: &str| {
        let prefixes = ["theta_", "scale_", "diagnostics_"];
        key == "mean" || prefixes.iter().any(|prefix| key.starts_with(prefix))
    };
    let mut taken: HashSet<_> = names.iter().map(|name| name.to_lowercase()).collect();
    let mut kept = HashSet::new();
    let rename = |(column, name): (usize, &String)| {
        let key = name.to_lowercase();
        if !is_ours(&key) && kept.insert(key) {
            return name.clone();
        }
        let mut renamed = format!("input_{name}");
        while !taken.insert(renamed.to_lowercase()) {
            renamed += &format!("_{}", column + 1);
        }
        renamed
    };
    names.iter().enumerate().map(rename).collect()
}
