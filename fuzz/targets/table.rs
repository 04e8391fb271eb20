//! Cohort tables and point tables.
#![no_main]

use spadec_cli::table::{Dialect, Source, Table};
use std::collections::HashSet;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(table) = Table::parse(bytes, Dialect::default()) else {
        return;
    };
    let mut ids = HashSet::new();
    for patient in &table.patients {
        assert_eq!(patient.passed.len(), table.passed_columns.len());
        if let Ok(source) = &patient.source {
            assert!(ids.insert(&patient.id), "{} is repeated", patient.id);
            if let Source::Points(points) = source {
                let dimension = table.point_dimension.unwrap();
                assert_eq!(points.coordinates.len(), points.values.len() * dimension);
                assert!(points.coordinates.iter().all(|x| x.is_finite()));
            }
        }
    }
});
