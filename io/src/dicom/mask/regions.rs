//! The ROIs of an RTSTRUCT or the segments of a SEG, and which of them a label means.

use super::{contours, segments};
use crate::dicom::Privacy;
use crate::dicom::file::{Dataset, Header, Kind, missing};
use crate::dicom::limits::REGIONS;
use crate::error::{Result, bail, listed, quoted};
use crate::mask::{HOW_TO_LABEL, parse_label, split_union};
use dicom_dictionary_std::tags;

#[derive(Clone, PartialEq)]
pub struct Region {
    pub number: usize,
    pub name: String,
    /// The name without any of the patient's.
    pub shown: String,
    /// Why the region can hold no voxel, if the header tells.
    pub flaw: Option<&'static str>,
}

pub struct Regions {
    pub all: Vec<Region>,
    /// "ROI" or "segment".
    pub noun: &'static str,
}

impl Region {
    pub fn describe(&self) -> String {
        format!("{} {}", self.number, quoted(&self.shown))
    }
}

/// A spreadsheet would run "-5mm" as a formula, so tables have it as "'-5mm".
fn without_guard(label: &str) -> &str {
    label.strip_prefix('\'').unwrap_or(label)
}

impl Regions {
    pub fn of(header: &Header) -> Result<Self> {
        let data = &header.data;
        let (noun, list, number, name, flaws) = match header.kind() {
            Kind::Contours => (
                "ROI",
                tags::STRUCTURE_SET_ROI_SEQUENCE,
                tags::ROI_NUMBER,
                tags::ROI_NAME,
                contours::flaws(data)?,
            ),
            _ => (
                "segment",
                tags::SEGMENT_SEQUENCE,
                tags::SEGMENT_NUMBER,
                tags::SEGMENT_LABEL,
                segments::flaws(data)?,
            ),
        };
        let items = data.items(list);
        if items.len() > REGIONS {
            bail!("it is past the limit of {REGIONS} {noun}s");
        }
        let privacy = Privacy::of(data);
        let region = |item: &Dataset| {
            let number = item.count(number)?.ok_or_else(|| missing(number))?;
            let name = item.text(name, data);
            Ok(Region {
                number,
                shown: privacy.hide(&name),
                name,
                flaw: flaws(number),
            })
        };
        let mut all = items.iter().map(region).collect::<Result<Vec<_>>>()?;
        if segments::is_label_map(data) {
            let background = data.count(tags::PIXEL_PADDING_VALUE)?.unwrap_or(0);
            all.retain(|region| region.number != background);
        }
        let mut numbers: Vec<usize> = all.iter().map(|region| region.number).collect();
        numbers.sort_unstable();
        if let Some(pair) = numbers.windows(2).find(|pair| pair[0] == pair[1]) {
            bail!("two of its {noun}s have the number {}", pair[0]);
        } else if all.is_empty() {
            bail!("it has no {noun}s");
        }
        Ok(Self { all, noun })
    }

    pub fn describe(&self) -> String {
        listed(self.all.iter().map(Region::describe))
    }

    /// By name, then by name in any letter case, then by number.
    pub fn fitting(&self, label: &str) -> Vec<&Region> {
        let (lower_case, number) = (label.to_lowercase(), parse_label(label));
        let tests: [&dyn Fn(&Region) -> bool; 4] = [
            &|region| region.name == label,
            &|region| region.name == without_guard(label),
            &|region| region.name.to_lowercase() == lower_case,
            &|region| Some(region.number as f64) == number,
        ];
        let mut found = tests
            .iter()
            .map(|test| self.all.iter().filter(|it| test(it)).collect());
        found
            .find(|regions: &Vec<_>| !regions.is_empty())
            .unwrap_or_default()
    }

    /// The regions that a label joins. None of them has a flaw.
    pub fn choose(
        &self,
        label: Option<&str>,
        privacy: &Privacy,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<&Region>> {
        let noun = self.noun;
        let mut chosen: Vec<&Region> = Vec::new();
        match label.map(str::trim).filter(|label| !label.is_empty()) {
            Some(label) => {
                for part in split_union(label, |text| !self.fitting(text).is_empty())? {
                    chosen.push(self.find(part, &quoted(&privacy.hide(part)), warnings)?);
                }
            }
            None if self.all.len() == 1 => chosen.push(&self.all[0]),
            None => bail!(
                "the mask has several {noun}s: {}; {HOW_TO_LABEL}",
                self.describe()
            ),
        }
        let flaws = chosen.iter().filter_map(|region| {
            Some(format!(
                "the {noun} {} {}",
                quoted(&region.shown),
                region.flaw?
            ))
        });
        let flaws = listed(flaws);
        chosen.retain(|region| region.flaw.is_none());
        if chosen.is_empty() {
            bail!("the mask selects no voxel: {flaws}");
        } else if !flaws.is_empty() {
            warnings.push(format!(
                "{flaws}, so the region is the rest of the union; check that this is meant"
            ));
        }
        Ok(chosen)
    }

    fn find(&self, label: &str, shown: &str, warnings: &mut Vec<String>) -> Result<&Region> {
        let noun = self.noun;
        match self.fitting(label)[..] {
            [] => bail!(
                "the mask has no {noun} {shown}; its {noun}s are {}",
                self.describe()
            ),
            [region] => {
                let has_number = |it: &Region| parse_label(label) == Some(it.number as f64);
                if !has_number(region) && self.all.iter().any(has_number) {
                    warnings.push(format!(
                        "{shown} is one {noun}'s name and another's number, and the name is used; to choose the other, give its name"
                    ));
                }
                Ok(region)
            }
            ref several => bail!(
                "{} {noun}s have the name {shown}: {}; choose one by its number",
                several.len(),
                listed(several.iter().map(|region| region.describe()))
            ),
        }
    }
}
