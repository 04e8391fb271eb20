//! Pairs the masks of an export with their series, reading headers only.

mod pair;
mod paths;
mod pattern;

use super::index::{Depth, Index};
use crate::Error;
use crate::error::{Fault, listed};
use pair::{Pair, Pairing};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// What [`scan_export`] looks for.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ExportChoice {
    /// Names of ROIs or segments, in any letter case, where `*` stands for any text and `?` for one
    /// character. If there are none, only a mask with a single region gives a row.
    pub labels: Vec<String>,
    /// Takes the series of this modality, such as `PT`, in the mask's frame of reference, even if
    /// the mask was drawn on another.
    pub modality: Option<String>,
}

/// What an export holds. Only its paths can show a patient's name or birth date.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Export {
    /// The rows of a cohort table, in the order of their patients.
    pub rows: Vec<ExportRow>,
    /// The names of the regions, each with the number of masks that have it, most frequent first.
    pub names: Vec<(String, usize)>,
    /// What gave no row, each with its cause.
    pub left_out: Vec<String>,
    /// What is doubtful about the rows.
    pub warnings: Vec<String>,
    /// Every DICOM file that was found.
    pub files: Vec<PathBuf>,
}

/// One region with its image.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ExportRow {
    /// The PatientID, or a made-up id if that is empty or holds a name or a birth date. A patient's
    /// several rows end in `_1`, `_2` and so on, in the order of their series' dates.
    pub patient: String,
    /// An absolute path: one file of the series, or a folder.
    pub image: PathBuf,
    /// An absolute path.
    pub mask: PathBuf,
    /// The region's name, or its number where the name would not do.
    pub label: String,
}

impl ExportRow {
    /// The header of a cohort table.
    pub const COLUMNS: [&str; 4] = ["patient", "Image", "Mask", "Label"];

    /// The cells for a table that is saved in `folder`, with paths relative to it.
    pub fn cells(&self, folder: &Path) -> std::io::Result<[String; 4]> {
        let folder = Path::new(".").join(folder).canonicalize()?;
        let [image, mask] = [&self.image, &self.mask].map(|path| paths::relative(path, &folder));
        Ok([self.patient.clone(), image, mask, self.label.clone()])
    }
}

/// Walks a folder of DICOM files, and pairs each RTSTRUCT and SEG with its series. It never
/// guesses between two matches. `progress` is told how many files are done, and of how many.
pub fn scan_export(
    folder: &Path,
    choice: &ExportChoice,
    progress: &mut dyn FnMut(usize, usize),
) -> Result<Export, Error> {
    let failed = |Fault(cause)| Error {
        problems: vec![format!("export {}: {cause}", folder.display())],
    };
    let mut root = folder
        .canonicalize()
        .map_err(|error| failed(error.into()))?;
    if root.is_file()
        && root
            .file_name()
            .is_some_and(|name| name.eq_ignore_ascii_case("DICOMDIR"))
    {
        root.pop();
    }
    let index = Index::build(&root, Depth::Subfolders, progress).map_err(failed)?;
    if index.file_count() == 0 {
        return Err(failed(Fault(
            "it holds no DICOM files; if they are in an archive, unpack it first".into(),
        )));
    }
    let mut pairing = Pairing::new(&root, &index, choice);
    let pairs = pairing.pairs();
    let mut export = pairing.export;
    export.names = pairing.names.into_iter().collect();
    export
        .names
        .sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    let members = index.series.iter().flat_map(|series| &series.files);
    export.files = members.map(|member| root.join(&member.path)).collect();
    export.add_rows(&pairs, &root, &index);
    Ok(export)
}

impl Export {
    fn add_rows(&mut self, pairs: &[Pair], root: &Path, index: &Index) {
        let mut by_patient: BTreeMap<&str, Vec<&Pair>> = BTreeMap::new();
        for pair in pairs {
            by_patient
                .entry(&pair.series.patient.shown)
                .or_default()
                .push(pair);
        }
        let mut taken: BTreeSet<String> = by_patient.keys().map(|&id| id.into()).collect();
        for (id, mut own) in by_patient {
            own.sort_by_key(|pair| (&pair.series.date_and_time, pair.series.number));
            let mut numbered = (1..).map(|number| format!("{id}_{number}"));
            for pair in &own {
                let free = (own.len() > 1).then(|| numbered.find(|id| taken.insert(id.clone())));
                self.rows.push(ExportRow {
                    patient: free.flatten().unwrap_or_else(|| id.into()),
                    image: root.join(&pair.image),
                    mask: root.join(pair.mask),
                    label: pair.label.clone(),
                });
            }
            if own.len() > 1 {
                self.warnings.push(format!(
                    "patient {id} has {} rows, one for each series with a mask; a fit takes each row for a \
                     patient, so delete those that you do not want",
                    own.len()
                ));
            }
        }
        let modalities: BTreeSet<_> = pairs
            .iter()
            .map(|pair| pair.series.modality.clone())
            .collect();
        if modalities.len() > 1 {
            let modalities = listed(modalities);
            self.warnings.push(format!(
                "the rows mix the modalities {modalities}; choose one with `modality`"
            ));
        }
        let made_up = pairs
            .iter()
            .filter(|pair| pair.series.patient.is_made_up)
            .count();
        if made_up > 0 {
            self.warnings.push(format!(
"in {made_up} of the rows, the PatientID is empty or holds a name or a birth date, and is replaced \
                 by a made-up id; put your study's own ids in the patient column"
));
        }
        let shows = |path: &Path| index.privacy.objects_to(&path.to_string_lossy());
        let telling = pairs
            .iter()
            .filter(|pair| shows(&pair.image) || shows(pair.mask))
            .count();
        if telling > 0 {
            self.warnings.push(format!(
                "in {telling} of the rows, the name of a file or folder holds a patient's name or birth date; \
                 rename those before you share the table"
            ));
        }
    }
}
