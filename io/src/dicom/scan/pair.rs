//! Finds each mask's region and series.

use super::{Export, ExportChoice, paths, pattern};
use crate::dicom::References;
use crate::dicom::file::{Extent, Header};
use crate::dicom::index::{Index, Member, Series};
use crate::dicom::mask::{Region, Regions};
use crate::error::{Fault, Result, bail, listed, quoted};
use crate::table::number::is_missing;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

/// Paths are below the export.
pub struct Pair<'a> {
    pub series: &'a Series,
    pub image: PathBuf,
    pub mask: &'a Path,
    pub label: String,
    /// Whether the mask was drawn on this very series.
    is_direct: bool,
    warnings: Vec<String>,
}

pub struct Pairing<'a> {
    root: &'a Path,
    index: &'a Index,
    choice: &'a ExportChoice,
    images_by_patient: BTreeMap<&'a str, Vec<&'a Series>>,
    pub names: BTreeMap<String, usize>,
    pub export: Export,
}

impl<'a> Pairing<'a> {
    pub fn new(root: &'a Path, index: &'a Index, choice: &'a ExportChoice) -> Self {
        let mut images_by_patient: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for series in index.images() {
            images_by_patient
                .entry(series.patient.id.as_str())
                .or_default()
                .push(series);
        }
        let (names, export) = Default::default();
        Self {
            root,
            index,
            choice,
            images_by_patient,
            names,
            export,
        }
    }

    fn shown(&self, path: &Path) -> String {
        self.index.privacy.path(path, Path::new(""))
    }

    /// At most one for each series.
    pub fn pairs(&mut self) -> Vec<Pair<'a>> {
        for (path, cause) in &self.index.unreadable {
            self.export
                .left_out
                .push(format!("{}: {cause}", self.shown(path)));
        }
        let mut by_image: BTreeMap<PathBuf, Vec<Pair>> = BTreeMap::new();
        let (mut with_masks, mut seen) = (BTreeSet::new(), HashMap::new());
        for of_masks in self.index.mask_series() {
            with_masks.insert(of_masks.patient.id.as_str());
            for mask in &of_masks.files {
                let first = *seen
                    .entry((&of_masks.patient.id, &mask.instance))
                    .or_insert(mask);
                let place = format!(
                    "patient {}, mask {}",
                    of_masks.patient.shown,
                    self.shown(&mask.path)
                );
                match self.pair(of_masks, mask, first) {
                    Ok(mut pair) => {
                        with_masks.insert(&pair.series.patient.id);
                        pair.warnings
                            .iter_mut()
                            .for_each(|it| *it = format!("{place}: {it}"));
                        by_image.entry(pair.image.clone()).or_default().push(pair);
                    }
                    Err(Fault(cause)) => self.export.left_out.push(format!("{place}: {cause}")),
                }
            }
        }
        for (id, series) in &self.images_by_patient {
            if !with_masks.contains(id) {
                let (patient, count) = (&series[0].patient.shown, series.len());
                self.export.left_out.push(format!(
                    "patient {patient}: there is no RTSTRUCT or SEG for the {count} series"
                ));
            }
        }
        by_image
            .into_values()
            .filter_map(|rivals| self.sole(rivals))
            .collect()
    }

    /// A mask that was drawn on the series comes before one that only shares its coordinates.
    fn sole(&mut self, rivals: Vec<Pair<'a>>) -> Option<Pair<'a>> {
        let series = rivals[0].series;
        let (patient, described) = (&series.patient.shown, series.describe(&self.index.privacy));
        let has_direct = rivals.iter().any(|pair| pair.is_direct);
        let (mut best, others): (Vec<_>, Vec<_>) = rivals
            .into_iter()
            .partition(|pair| pair.is_direct == has_direct);
        for other in others {
            let mask = self.shown(other.mask);
            self.export.left_out.push(format!(
                "patient {patient}, mask {mask}: another mask was drawn on the {described} itself"
            ));
        }
        if best.len() > 1 {
            let masks = listed(best.iter().map(|pair| self.shown(pair.mask)));
            self.export.left_out.push(format!(
                "patient {patient}: {} masks match on the {described}: {masks}; remove all but one, or add the row yourself",
                best.len()
            ));
            return None;
        }
        let mut pair = best.pop()?;
        self.export.warnings.append(&mut pair.warnings);
        Some(pair)
    }

    /// `first` is the patient's first file with the same UID.
    fn pair(&mut self, of_masks: &Series, mask: &'a Member, first: &Member) -> Result<Pair<'a>> {
        let length = |member: &Member| self.root.join(&member.path).metadata().map(|it| it.len());
        if first.path != mask.path && !mask.instance.is_empty() && length(first)? == length(mask)? {
            bail!("it is a copy of {}", self.shown(&first.path));
        }
        let header = Header::read(&self.root.join(&mask.path), Extent::WithoutContourPoints)?;
        let regions = Regions::of(&header)?;
        for name in regions
            .all
            .iter()
            .map(|region| &region.shown)
            .collect::<BTreeSet<_>>()
        {
            *self.names.entry(name.clone()).or_default() += 1;
        }
        let label = label_for(self.region(&regions)?, &regions)?;
        let references = References::of(&header.data);
        let mut warnings = Vec::new();
        let (series, is_direct) = self.series(of_masks, &references, &mut warnings)?;
        let image = paths::image_path(self.index, series, &references)?;
        if [&image, &mask.path]
            .iter()
            .any(|path| self.root.join(path).to_str().is_none())
        {
            bail!(
                "its path or its image's is not valid Unicode, and cannot go in a table; rename them"
            );
        }
        Ok(Pair {
            series,
            image,
            mask: &mask.path,
            label,
            is_direct,
            warnings,
        })
    }

    fn region<'r>(&self, regions: &'r Regions) -> Result<&'r Region> {
        let (labels, noun) = (&self.choice.labels, regions.noun);
        let is_wanted = |region: &&Region| {
            labels.is_empty() || labels.iter().any(|it| pattern::matches(it, &region.name))
        };
        let (sound, flawed): (Vec<_>, Vec<_>) = regions
            .all
            .iter()
            .filter(is_wanted)
            .partition(|it| it.flaw.is_none());
        match (&sound[..], flawed.first()) {
            ([only], _) => Ok(only),
            ([], Some(region)) => bail!(
                "the {noun} {} {}",
                quoted(&region.shown),
                region.flaw.unwrap_or_default()
            ),
            ([], None) => bail!("no {noun} matches `label`; it has {}", regions.describe()),
            (several, _) => bail!(
                "{} {noun}s match: {}; give a `label` that fits one, or add the row yourself",
                several.len(),
                listed(several.iter().map(|region| region.describe()))
            ),
        }
    }

    fn series(
        &self,
        of_masks: &Series,
        references: &References,
        warnings: &mut Vec<String>,
    ) -> Result<(&'a Series, bool)> {
        let own = self.images_by_patient.get(of_masks.patient.id.as_str());
        let mut candidates = own.cloned().unwrap_or_default();
        if candidates.is_empty() {
            // Images and masks are often anonymised apart.
            let named = references.matches(&self.index.images().collect::<Vec<_>>());
            if let (true, [series]) = (named.are_named, &named.series[..]) {
                candidates.clone_from(&self.images_by_patient[series.patient.id.as_str()]);
                warnings.push(
                    "its series has another PatientID; check that both are of one patient".into(),
                );
            }
        }
        let mut wanted = String::new();
        if let Some(modality) = &self.choice.modality {
            let modality = modality
                .trim()
                .to_uppercase()
                .replace("PET", "PT")
                .replace("MRI", "MR");
            candidates.retain(|series| series.modality == modality);
            wanted = format!(" of the modality {}", quoted(&modality));
        }
        let matches = references.matches(&candidates);
        let describe = |series: &&Series| series.describe(&self.index.privacy);
        match &matches.series[..] {
            [] => bail!(
                "the export has no series{wanted} that it refers to, and none in its frame of reference"
            ),
            [series] if !references.allow(&series.frame_of_reference) => {
                bail!(
                    "it has another frame of reference than the {} that it refers to",
                    describe(series)
                )
            }
            [series] => {
                if !matches.are_named && wanted.is_empty() {
                    warnings.push(format!(
                        "it refers to no series of the export, and is paired with the only one in its frame of \
                         reference, {}; check that this is the one you want",
                        describe(series)
                    ));
                }
                Ok((series, matches.are_named))
            }
            several => bail!(
                "it fits {} series: {}; remove all but one, or add the row yourself",
                several.len(),
                listed(several.iter().map(describe))
            ),
        }
    }
}

/// The name, if it comes back from a table as this very region and shows no patient's name.
fn label_for(region: &Region, regions: &Regions) -> Result<String> {
    let name = &region.name;
    let survives = *name == region.shown
        && name.contains(char::is_alphabetic)
        && !name.contains(|c: char| c == ';' || c.is_control())
        && !is_missing(name);
    let mut labels = survives
        .then(|| name.clone())
        .into_iter()
        .chain([region.number.to_string(), name.clone()]);
    match labels.find(|label| {
        regions.fitting(label) == [region] && (label != name || *name == region.shown)
    }) {
        Some(label) => Ok(label),
        None => bail!(
            "neither name nor number tells the {} {} from the others",
            regions.noun,
            region.describe()
        ),
    }
}
