//! Files from other projects, against what nibabel and pynrrd read in them. This test is inside the
//! crate because it reads every volume of 4-D files, which the public functions refuse.

use super::{Role, open};
use serde_json::Value;
use std::path::PathBuf;

fn numbers(value: &Value) -> Vec<f64> {
    match value.as_array() {
        Some(items) => items.iter().flat_map(numbers).collect(),
        None => vec![value.as_f64().unwrap()],
    }
}

#[test]
#[ignore = "needs the formats folder under SPADEC_TEST_DATA"]
fn files_read_as_their_own_projects_read_them() {
    let folder = PathBuf::from(std::env::var_os("SPADEC_TEST_DATA").unwrap()).join("formats");
    let text = std::fs::read_to_string(folder.join("expected.json")).unwrap();
    let files: serde_json::Map<String, Value> = serde_json::from_str(&text).unwrap();
    assert!(!files.is_empty());
    for (name, expected) in files {
        let mut volume = open(&folder.join(&name), Role::Image).unwrap();
        let mut values = Vec::new();
        for layer in 0..volume.layers.count {
            let image = volume.read_layer(layer).unwrap();
            let stored = (0..).map_while(|index| image.voxels.get(index));
            values.extend(stored.map(|value| image.slope * value + image.intercept));
        }

        let mut shape = volume.grid.shape.to_vec();
        shape.insert(
            if volume.layers.run == 1 { 0 } else { 3 },
            volume.layers.count,
        );
        let shape: Vec<f64> = shape
            .iter()
            .filter(|&&n| n > 1)
            .map(|&n| n as f64)
            .collect();
        assert_eq!(shape, numbers(&expected["shape"]), "{name}");

        let count = values.len();
        values.retain(|value| !value.is_nan());
        assert_eq!(count - values.len(), expected["nan_voxels"], "{name}");
        let max = values.iter().copied().fold(f64::MIN, f64::max);
        for (key, found) in [("sum", values.iter().sum()), ("max", max)] {
            let error = found / numbers(&expected[key])[0] - 1.0;
            assert!(error.abs() < 1e-12, "{name}: {key} is {found}");
        }

        let lps = volume.grid.to_world.rows();
        let wanted = expected.get("voxel_to_ras").map_or(Vec::new(), numbers);
        for (index, ras) in wanted.into_iter().enumerate() {
            let found = lps[index / 4][index % 4] * if index < 8 { -1.0 } else { 1.0 };
            // The expected values have five decimals.
            assert!((found - ras).abs() < 1e-5, "{name}: {lps:?}");
        }
    }
}
