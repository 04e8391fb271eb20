//! Cohort tables and point tables.
#![no_main]

use spadec_io::Table;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(table) = Table::parse(bytes, &Default::default()) else {
        return;
    };
    for row in 0..table.len() {
        if let Some((coordinates, values)) = table.points(row) {
            let dimension = table.point_dimension().unwrap();
            assert_eq!(coordinates.len(), values.len() * dimension);
            assert!(coordinates.iter().all(|x| x.is_finite()));
        }
    }
});
