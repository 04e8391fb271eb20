//! From a path to the files of one series.

use crate::Reader;
use crate::case::Notes;
use crate::dicom::file::{Extent, Kind};
use crate::dicom::index::{Depth, Index, Series};
use crate::dicom::{Privacy, References};
use crate::error::{Result, bail, listed, quoted};
use dicom_dictionary_std::tags;
use std::path::{Path, PathBuf};

pub struct Selection {
    /// Messages name files from here.
    pub root: PathBuf,
    pub files: Vec<PathBuf>,
}

pub fn select(
    reader: &Reader,
    path: &Path,
    references: &References,
    notes: &mut Notes,
) -> Result<Selection> {
    let parent = path.parent().unwrap_or(path);
    if path.is_dir() {
        return in_folder(reader, path, references, notes);
    }
    let header = notes.header(path, Extent::Identity)?;
    let own = Series::of(&header);
    match own.kind {
        Kind::Directory => return in_folder(reader, parent, references, notes),
        Kind::Contours | Kind::Segmentation => bail!(
            "it is {}, which is a mask and no image; check that image and mask are not swapped",
            if own.kind == Kind::Contours {
                "an RTSTRUCT"
            } else {
                "a SEG"
            }
        ),
        Kind::Other => bail!(
            "it is a DICOM file of modality {} that holds no image, or ends early",
            quoted(&own.modality)
        ),
        Kind::Image | Kind::Capture | Kind::Localizer => {}
    }
    let is_volume = header.data.count(tags::NUMBER_OF_FRAMES)? > Some(1)
        && !header.data.has(tags::CONCATENATION_UID);
    let mut files = vec![path.to_owned()];
    if !(is_volume || own.is_unplaced || own.kind == Kind::Localizer) {
        let index = indexed(reader, parent, Depth::OwnFiles, notes)?;
        if let Some(series) = index.series.iter().find(|it| it.key() == own.key()) {
            files = series
                .files
                .iter()
                .map(|it| parent.join(&it.path))
                .collect();
        }
    }
    Ok(Selection {
        root: parent.into(),
        files,
    })
}

fn indexed(
    reader: &Reader,
    folder: &Path,
    depth: Depth,
    notes: &mut Notes,
) -> Result<std::sync::Arc<Index>> {
    let index = reader.folders.index(folder, depth)?;
    notes.privacy.include(&index.privacy);
    if let [(path, cause), others @ ..] = &index.unreadable[..] {
        let others = if others.is_empty() {
            String::new()
        } else {
            format!(" and {} more", others.len())
        };
        let path = index.privacy.path(path, Path::new(""));
        if index.series.is_empty() {
            bail!("{path}{others} cannot be read: {cause}");
        }
        notes.warnings.push(format!(
            "{path}{others} in its folder could not be read ({cause}); check that no slice of the series is lost"
        ));
    }
    Ok(index)
}

fn in_folder(
    reader: &Reader,
    root: &Path,
    references: &References,
    notes: &mut Notes,
) -> Result<Selection> {
    let index = indexed(reader, root, Depth::Subfolders, notes)?;
    let candidates: Vec<&Series> = index.images().collect();
    if candidates.is_empty() {
        let but = match index.series.is_empty() {
            true => "",
            false => ", but for localizers, masks or other objects",
        };
        bail!(
            "it is a folder that holds no DICOM image{but}; name an image file, or the folder of a series"
        );
    }
    let series = one_series(&candidates, references, &index.privacy, &mut notes.warnings)?;
    let files = series.files_for(references, &index.privacy)?;
    Ok(Selection {
        root: root.into(),
        files: files.iter().map(|it| root.join(&it.path)).collect(),
    })
}

/// The series that the mask refers to, or else the only one.
pub fn one_series<'a>(
    candidates: &[&'a Series],
    references: &References,
    privacy: &Privacy,
    warnings: &mut Vec<String>,
) -> Result<&'a Series> {
    let matches = references.matches(candidates);
    let scans = Series::without_captures(candidates);
    match (&matches.series[..], &scans[..]) {
        ([named], _) if matches.are_named => Ok(named),
        (_, [only]) => Ok(only),
        ([related], _) => {
            warnings.push(format!(
                "the mask refers to none of its series, and {} was read as the only one in the mask's frame of \
                 reference; name one file of the series that you want to confirm this",
                related.describe(privacy)
            ));
            Ok(related)
        }
        _ => bail!(
            "it holds {} series, and the mask does not single one out: {}; choose one by naming any of its \
             files as the image",
            scans.len(),
            listed(scans.iter().map(|series| series.describe(privacy)))
        ),
    }
}
