//! Tables of results.

use spadec::{Cell, Features, ModelView, Role};
use spadec_io::{Cells, Sheet};

use super::Csv;

impl From<&Sheet> for Csv {
    fn from(sheet: &Sheet) -> Self {
        let mut csv = Self::with_header(sheet.columns.iter().map(|column| &column.name));
        for row in 0..sheet.rows.len() {
            for column in &sheet.columns {
                match &column.cells {
                    Cells::Numbers(numbers) => csv.number(numbers[row]),
                    Cells::Counts(counts) => csv.count(counts[row]),
                    Cells::Texts(texts) => csv.text(&texts[row]),
                };
            }
            csv.end_row();
        }
        csv
    }
}

fn feature_columns<'a>(model: &ModelView<'a>) -> impl Iterator<Item = spadec::Column> + use<'a> {
    (model.columns()).filter(|column| column.role() == Role::Feature)
}

pub fn feature_names(model: &ModelView) -> Vec<String> {
    feature_columns(model).map(|it| it.to_string()).collect()
}

/// In the order of [`feature_names`].
pub fn feature_values(model: &ModelView, features: &Features) -> Vec<f64> {
    let cells = feature_columns(model).map(|column| column.cell(features));
    cells.filter_map(Cell::number).collect()
}

pub fn hash_text(hash: u64) -> String {
    Cell::Hash(hash).to_string()
}
