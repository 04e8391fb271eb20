//! The contours of an RTSTRUCT.

use super::Flaws;
use super::regions::Region;
use crate::dicom::file::{Dataset, named};
use crate::dicom::limits::POINTS;
use crate::error::{Result, bail, quoted};
use crate::grid::Vector;
use dicom_dictionary_std::tags;
use std::collections::HashMap;

/// A closed polygon, in LPS millimetres.
pub type Contour = Vec<Vector>;

fn is_closed(contour: &Dataset) -> bool {
    matches!(
        contour.code(tags::CONTOUR_GEOMETRIC_TYPE),
        "CLOSED_PLANAR" | "CLOSEDPLANAR_XOR"
    )
}

fn by_number(data: &Dataset) -> Result<HashMap<usize, Vec<&Dataset>>> {
    let mut contours: HashMap<_, Vec<_>> = HashMap::new();
    for item in data.items(tags::ROI_CONTOUR_SEQUENCE) {
        if let Some(number) = item.count(tags::REFERENCED_ROI_NUMBER)? {
            contours
                .entry(number)
                .or_default()
                .extend(item.items(tags::CONTOUR_SEQUENCE));
        }
    }
    Ok(contours)
}

pub fn flaws(data: &Dataset) -> Result<Flaws<'_>> {
    let contours = by_number(data)?;
    let is_point = |contour: &&Dataset| contour.code(tags::CONTOUR_GEOMETRIC_TYPE) == "POINT";
    Ok(Box::new(move |number| {
        match contours.get(&number).map_or(&[][..], Vec::as_slice) {
            [] => Some("is empty, with no contours"),
            all if all.iter().any(|contour| is_closed(contour)) => None,
            all if all.iter().all(is_point) => Some("is a point, with no closed contours"),
            _ => Some("is an open line, with no closed contours"),
        }
    }))
}

/// For each region, its polygons.
pub fn read(
    data: &Dataset,
    regions: &[&Region],
    warnings: &mut Vec<String>,
) -> Result<Vec<Vec<Contour>>> {
    let (mut stated, mut room) = (by_number(data)?, POINTS);
    let mut all = Vec::new();
    for region in regions {
        let (name, mut polygons) = (quoted(&region.shown), Vec::new());
        let contours = stated.remove(&region.number).unwrap_or_default();
        for contour in contours.iter().filter(|contour| is_closed(contour)) {
            let numbers = contour.number_list(tags::CONTOUR_DATA, 3 * room + 3)?;
            let (points, rest) = numbers.as_chunks();
            let Some(left) = room.checked_sub(points.len()) else {
                bail!("the ROI {name} is past the limit of {POINTS} points");
            };
            room = left;
            let promised = contour.count(tags::NUMBER_OF_CONTOUR_POINTS)?.unwrap_or(0);
            // Some writers count the closing point and do not repeat it.
            if !rest.is_empty()
                || points.len() + 1 < promised
                || numbers.iter().any(|x| x.abs() > 1e9)
            {
                bail!(
                    "the ROI {name} has an incomplete or impossible {}",
                    named(tags::CONTOUR_DATA)
                );
            }
            if points.len() >= 3 {
                polygons.push(points.to_vec());
            }
        }
        let open = contours
            .iter()
            .filter(|contour| !is_closed(contour))
            .count();
        if open > 0 {
            warnings.push(format!(
                "{open} contours of the ROI {name} are points or open lines, and are left out; close them if they belong to the region"
            ));
        }
        all.push(polygons);
    }
    Ok(all)
}
