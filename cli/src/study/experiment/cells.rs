//! The trials, summarised for each cell of the design.

use std::collections::BTreeMap;

use spadec::validation::Design;

use super::log::{CELL_COLUMNS, cell, write_cell};
use super::trial::{MEASURES, Trial};
use crate::output::Csv;
use crate::study::median;

pub struct CellSummary {
    pub design: Design,
    pub repeats: usize,
    pub medians: [f64; MEASURES.len()],
}

pub fn summarise(trials: &[Trial]) -> Vec<CellSummary> {
    let mut cells: BTreeMap<_, Vec<&Trial>> = BTreeMap::new();
    for trial in trials {
        cells.entry(cell(&trial.design)).or_default().push(trial);
    }
    let summary = |trials: Vec<&Trial>| CellSummary {
        design: trials[0].design,
        repeats: trials.len(),
        medians: std::array::from_fn(|at| median(trials.iter().map(|trial| trial.measures[at]))),
    };
    cells.into_values().map(summary).collect()
}

pub fn table(cells: &[CellSummary]) -> Csv {
    let mut csv = Csv::default();
    csv.texts(CELL_COLUMNS).text("repeats");
    csv.texts(MEASURES.map(|name| format!("median_{name}")))
        .end_row();
    for cell in cells {
        write_cell(&mut csv, &cell.design);
        csv.count(cell.repeats).numbers(&cell.medians).end_row();
    }
    csv
}
