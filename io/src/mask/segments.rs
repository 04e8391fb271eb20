//! Finds a segment of a 3D Slicer segmentation.

use super::HOW_TO_LABEL;
use super::choose::parse_label;
use crate::error::{Result, bail, listed, quoted};
use crate::volume::{Segment, Volume};

/// Whether `label` is a segment's name or id.
pub fn is_name(segments: &[Segment], label: &str) -> bool {
    let lower_case = label.to_lowercase();
    (segments.iter()).any(|one| one.id == label || one.name.to_lowercase() == lower_case)
}

/// The segment that `label` means: by name, by id, by name in any letter case, then by value.
/// `None` leaves the choice to the values of the file's only layer.
pub fn find(volume: &mut Volume, label: Option<&str>) -> Result<Option<Segment>> {
    let segments = &volume.segments;
    let names = || listed(segments.iter().map(|segment| quoted(&segment.name)));
    let label = match (label, segments.as_slice()) {
        (_, []) => return volume.require_one_layer().map(|()| None),
        (None, _) if volume.layers.count == 1 => return Ok(None),
        (None, [only]) => return Ok(Some(only.clone())),
        (None, _) => bail!("the mask has several segments: {}; {HOW_TO_LABEL}", names()),
        (Some(label), _) => label,
    };
    let (lower_case, number) = (label.to_lowercase(), parse_label(label));
    let has_value = |segment: &Segment| number == Some(segment.value.unwrap_or(1.0));
    let tests: [&dyn Fn(&Segment) -> bool; 4] = [
        &|segment| segment.name == label,
        &|segment| segment.id == label,
        &|segment| segment.name.to_lowercase() == lower_case,
        &has_value,
    ];
    for test in tests {
        let found: Vec<&Segment> = segments.iter().filter(|segment| test(segment)).collect();
        match found[..] {
            [] => {}
            [segment] => {
                if !has_value(segment) && segments.iter().any(has_value) {
                    volume.warnings.push(format!(
                        "{} is one segment's name and another's value; the name is used, so if \
                         you mean the other segment, give its name",
                        quoted(label)
                    ));
                }
                return Ok(Some(segment.clone()));
            }
            _ => {
                let both =
                    |one: &&Segment| format!("{} (id {})", quoted(&one.name), quoted(&one.id));
                bail!(
                    "the label {} fits several segments: {}; choose one by its name or its id",
                    quoted(label),
                    listed(found.iter().map(both))
                )
            }
        }
    }
    bail!(
        "the mask has no segment {}; its segments are {}",
        quoted(label),
        names()
    )
}
