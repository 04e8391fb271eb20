//! What a folder holds: its DICOM files, grouped into series.

use super::References;
use super::file::{Extent, Header, Kind, missing, named};
use super::limits::FOLDER_ENTRIES;
use super::privacy::{Patient, Privacy};
use crate::error::{Fault, Result, bail};
use dicom_dictionary_std::tags;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Depth {
    OwnFiles,
    Subfolders,
}

#[derive(Debug)]
pub struct Member {
    /// Below the index's folder.
    pub path: PathBuf,
    pub instance: Box<str>,
}

/// The files of one series that are of one kind.
#[derive(Debug)]
pub struct Series {
    pub kind: Kind,
    pub uid: String,
    class: String,
    pub patient: Patient,
    pub modality: String,
    pub number: Option<usize>,
    /// Only for putting series in order.
    pub date_and_time: String,
    pub frame_of_reference: String,
    /// Whether each file is a picture of its own, with no place in the patient.
    pub is_unplaced: bool,
    /// Whether each file has several frames.
    pub has_volumes: bool,
    pub files: Vec<Member>,
}

#[derive(Debug, Default)]
pub struct Index {
    pub series: Vec<Series>,
    /// Files and folders that could not be read far enough to tell where they belong.
    pub unreadable: Vec<(PathBuf, String)>,
    pub privacy: Privacy,
}

impl Series {
    pub fn of(header: &Header) -> Self {
        let code = |tag| header.data.code(tag);
        let frames = header.data.count(tags::NUMBER_OF_FRAMES).unwrap_or(None);
        // Such a file has its positions further on.
        let is_enhanced = frames > Some(1)
            || (frames.is_some() && matches!(code(tags::MODALITY), "CT" | "MR" | "PT"));
        Self {
            kind: header.kind(),
            uid: code(tags::SERIES_INSTANCE_UID).into(),
            class: header.class().into(),
            patient: Patient::of(&header.data),
            modality: header.modality(),
            number: header.data.count(tags::SERIES_NUMBER).unwrap_or(None),
            date_and_time: [tags::SERIES_DATE, tags::SERIES_TIME].map(code).concat(),
            frame_of_reference: code(tags::FRAME_OF_REFERENCE_UID).into(),
            is_unplaced: !header.data.has(tags::IMAGE_POSITION_PATIENT) && !is_enhanced,
            has_volumes: frames > Some(1),
            files: Vec::new(),
        }
    }

    /// What the files of a series have in common. Copies that are anonymised apart can share UIDs.
    pub fn key(&self) -> ([String; 3], Kind) {
        (
            [&self.uid, &self.class, &self.patient.id].map(String::clone),
            self.kind,
        )
    }

    /// Captures count only where there is nothing else.
    pub fn without_captures<'a>(all: &[&'a Self]) -> Vec<&'a Self> {
        let has_scans = all.iter().any(|series| series.kind != Kind::Capture);
        let kept = all
            .iter()
            .filter(|series| !has_scans || series.kind != Kind::Capture);
        kept.copied().collect()
    }

    /// All the files, or among separate pictures the one that the mask refers to.
    pub fn files_for(&self, references: &References, privacy: &Privacy) -> Result<Vec<&Member>> {
        let mut files: Vec<&Member> = self.files.iter().collect();
        if self.is_unplaced && files.len() > 1 {
            files.retain(|file| references.instances.contains(&*file.instance));
            if files.len() != 1 {
                bail!(
                    "the {} has separate pictures with no {}, and the mask does not single one out; \
                     name the file that you want as the image",
                    self.describe(privacy),
                    named(tags::IMAGE_POSITION_PATIENT)
                );
            }
        }
        Ok(files)
    }

    /// The series' description is free text, and is left out.
    pub fn describe(&self, privacy: &Privacy) -> String {
        let number = self.number.map(|number| format!(" {number}"));
        let first = privacy.path(&self.files[0].path, Path::new(""));
        let files = match self.files.len() {
            1 => first,
            count => format!("{count} files, such as {first}"),
        };
        let described = format!(
            "{} series{} ({files})",
            self.modality,
            number.unwrap_or_default()
        );
        described.trim_start().into()
    }
}

impl Index {
    /// Reads the start of each file. `progress` is told how many are done, and of how many.
    pub fn build(
        root: &Path,
        depth: Depth,
        progress: &mut dyn FnMut(usize, usize),
    ) -> Result<Self> {
        let mut index = Self::default();
        let files = index.list(root, depth)?;
        let total = files.len();
        let mut places = HashMap::new();
        for (done, path) in files.into_iter().enumerate() {
            progress(done, total);
            let mut header = Header::default();
            let outcome = header.fill(&root.join(&path), Extent::Identity);
            index.privacy.include(&Privacy::of(&header.data));
            let has_series = header.data.has(tags::SERIES_INSTANCE_UID);
            let is_hidden = path
                .file_name()
                .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
            let cause = match outcome {
                Ok(false) => continue,
                // A damaged file stays in its series, which then fails rather than lose a slice.
                _ if has_series => None,
                _ if is_hidden => continue,
                Err(Fault(cause)) => Some(cause),
                Ok(true) if header.kind() == Kind::Other => {
                    Some(missing(tags::SERIES_INSTANCE_UID).0)
                }
                Ok(true) => None,
            };
            if let Some(cause) = cause {
                index.unreadable.push((path, cause));
                continue;
            }
            let series = Series::of(&header);
            let is_unplaced = series.is_unplaced;
            let place = *places.entry(series.key()).or_insert_with(|| {
                index.series.push(series);
                index.series.len() - 1
            });
            index.series[place].is_unplaced &= is_unplaced;
            let instance = header.data.code(tags::SOP_INSTANCE_UID).into();
            index.series[place].files.push(Member { path, instance });
        }
        // A slice that is cut off before its rows did not look like an image.
        for ((identity, kind), &place) in &places {
            let image = places.get(&(identity.clone(), Kind::Image));
            if let (Kind::Other, Some(&image)) = (kind, image) {
                let files = std::mem::take(&mut index.series[place].files);
                index.series[image].files.extend(files);
            }
        }
        index.series.retain(|series| !series.files.is_empty());
        progress(total, total);
        Ok(index)
    }

    /// The regular files, in order. Links are followed, each folder once.
    fn list(&mut self, root: &Path, depth: Depth) -> Result<Vec<PathBuf>> {
        let (mut files, mut folders) = (Vec::new(), vec![PathBuf::new()]);
        let (mut visited, mut count) = (HashSet::new(), 0);
        while let Some(folder) = folders.pop() {
            let opened = Path::new(".").join(root).join(&folder).canonicalize();
            let entries = match opened.and_then(|real| Ok((real.read_dir()?, real))) {
                Ok((_, real)) if visited.contains(&real) => continue,
                Ok((entries, real)) => {
                    visited.insert(real);
                    entries
                }
                Err(error) if visited.is_empty() => bail!("its folder cannot be read ({error})"),
                Err(error) => {
                    let cause = format!("the folder cannot be read ({error})");
                    self.unreadable.push((folder, cause));
                    continue;
                }
            };
            let known = folders.len();
            for entry in entries {
                let entry = entry?;
                count += 1;
                if count > FOLDER_ENTRIES {
                    bail!("its folder is past the limit of {FOLDER_ENTRIES} files");
                }
                let path = folder.join(entry.file_name());
                let kind = entry.file_type().and_then(|kind| match kind.is_symlink() {
                    true => Ok(entry.path().metadata()?.file_type()),
                    false => Ok(kind),
                });
                match kind {
                    Ok(kind) if kind.is_file() => files.push(path),
                    Ok(kind) if kind.is_dir() && depth == Depth::Subfolders => folders.push(path),
                    Ok(_) => {}
                    Err(error) => self.unreadable.push((path, Fault::from(error).0)),
                }
            }
            folders[known..].sort_by(|a, b| b.cmp(a));
        }
        files.sort();
        Ok(files)
    }

    pub fn file_count(&self) -> usize {
        let members = self.series.iter().map(|series| series.files.len());
        members.sum::<usize>() + self.unreadable.len()
    }

    fn of_kinds(&self, kinds: [Kind; 2]) -> impl Iterator<Item = &Series> {
        self.series
            .iter()
            .filter(move |series| kinds.contains(&series.kind))
    }

    pub fn images(&self) -> impl Iterator<Item = &Series> {
        self.of_kinds([Kind::Image, Kind::Capture])
    }

    pub fn mask_series(&self) -> impl Iterator<Item = &Series> {
        self.of_kinds([Kind::Contours, Kind::Segmentation])
    }
}
