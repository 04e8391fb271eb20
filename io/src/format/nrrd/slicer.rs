//! The segments that 3D Slicer describes in the key/value pairs of a .seg.nrrd.

use crate::error::{Result, bail, fault, quoted};
use crate::volume::Segment;
use std::collections::BTreeMap;

#[derive(Default)]
struct Entry {
    name: Option<String>,
    id: Option<String>,
    layer: Option<usize>,
    value: Option<i32>,
}

#[derive(Default)]
pub struct Segments(BTreeMap<usize, Entry>);

impl Segments {
    /// Takes in a pair such as `Segment3_Name:=Tumour`, and ignores all others.
    pub fn note(&mut self, key: &str, text: &str) -> Result<()> {
        let parts = key
            .strip_prefix("Segment")
            .and_then(|rest| rest.split_once('_'));
        let Some((Ok(index), property @ ("Name" | "ID" | "Layer" | "LabelValue"))) =
            parts.map(|(index, property)| (index.parse(), property))
        else {
            return Ok(());
        };
        let (entry, text) = (self.0.entry(index).or_default(), text.trim());
        let invalid = |_| {
            fault!(
                "its header's {} is {}, not a whole number",
                quoted(key),
                quoted(text)
            )
        };
        match property {
            "Name" => entry.name = Some(text.replace("\\\\", "\\")),
            "ID" => entry.id = Some(text.into()),
            "Layer" => entry.layer = Some(text.parse().map_err(invalid)?),
            _ => entry.value = Some(text.parse().map_err(invalid)?),
        }
        Ok(())
    }

    pub fn finish(self, layer_count: usize) -> Result<Vec<Segment>> {
        let segment = |(index, entry): (usize, Entry)| {
            let id = entry.id.unwrap_or_else(|| format!("Segment{index}"));
            let name = entry.name.unwrap_or_else(|| id.clone());
            // Before segments could share a layer, each had its own, and no value.
            let layer = (entry.layer).unwrap_or(if entry.value.is_some() { 0 } else { index });
            if layer >= layer_count {
                let name = quoted(&name);
                bail!(
                    "its segment {name} is in layer {layer}, but its last layer is {}",
                    layer_count - 1
                );
            }
            let value = entry.value.map(f64::from);
            Ok(Segment {
                name,
                id,
                layer,
                value,
            })
        };
        self.0.into_iter().map(segment).collect()
    }
}
