//! What a mask says of the image that it was drawn on, and which series that is.

use super::file::Dataset;
use super::index::Series;
use dicom_core::Tag;
use dicom_dictionary_std::tags;
use std::collections::HashSet;

#[derive(Debug, Default)]
pub struct References {
    pub frames_of_reference: HashSet<String>,
    series: HashSet<String>,
    pub instances: HashSet<String>,
}

/// The series that a mask may belong to.
pub struct Matches<'a> {
    pub series: Vec<&'a Series>,
    /// Whether the mask names them, rather than only sharing their frame of reference.
    pub are_named: bool,
}

impl References {
    pub fn of(data: &Dataset) -> Self {
        let uids = |paths: &[&[Tag]], tag| -> HashSet<String> {
            let items = paths.iter().flat_map(|path| data.items_below(path));
            let uids = items.map(|item| item.code(tag));
            uids.filter(|uid| !uid.is_empty()).map(Into::into).collect()
        };
        let of_contours = [
            tags::REFERENCED_FRAME_OF_REFERENCE_SEQUENCE,
            tags::RT_REFERENCED_STUDY_SEQUENCE,
            tags::RT_REFERENCED_SERIES_SEQUENCE,
            tags::CONTOUR_IMAGE_SEQUENCE,
        ];
        let of_segments = [
            tags::REFERENCED_SERIES_SEQUENCE,
            tags::REFERENCED_INSTANCE_SEQUENCE,
        ];
        let of_each_contour = [
            tags::ROI_CONTOUR_SEQUENCE,
            tags::CONTOUR_SEQUENCE,
            tags::CONTOUR_IMAGE_SEQUENCE,
        ];
        let mut frames_of_reference = uids(&[&of_contours[..1]], tags::FRAME_OF_REFERENCE_UID);
        frames_of_reference.extend(uids(
            &[&[tags::STRUCTURE_SET_ROI_SEQUENCE]],
            tags::REFERENCED_FRAME_OF_REFERENCE_UID,
        ));
        if frames_of_reference.is_empty() {
            frames_of_reference = uids(&[&[]], tags::FRAME_OF_REFERENCE_UID);
        }
        Self {
            frames_of_reference,
            series: uids(
                &[&of_contours[..3], &of_segments[..1]],
                tags::SERIES_INSTANCE_UID,
            ),
            instances: uids(
                &[&of_contours, &of_segments, &of_each_contour],
                tags::REFERENCED_SOP_INSTANCE_UID,
            ),
        }
    }

    /// Whether nothing speaks against an image in this frame of reference.
    pub fn allow(&self, frame_of_reference: &str) -> bool {
        let stated = &self.frames_of_reference;
        frame_of_reference.is_empty() || stated.is_empty() || stated.contains(frame_of_reference)
    }

    /// By the series' UID, else by its files' UIDs, else by the frame of reference.
    pub fn matches<'a>(&self, candidates: &[&'a Series]) -> Matches<'a> {
        let having = |test: &dyn Fn(&Series) -> bool| -> Vec<&'a Series> {
            candidates.iter().copied().filter(|it| test(it)).collect()
        };
        let in_frame = |it: &Series| self.frames_of_reference.contains(&it.frame_of_reference);
        let mut series = having(&|it| self.series.contains(&it.uid));
        if series.is_empty() {
            series = having(&|it| {
                it.files
                    .iter()
                    .any(|file| self.instances.contains(&*file.instance))
            });
        }
        let are_named = !series.is_empty();
        if !are_named {
            series = Series::without_captures(&having(&in_frame));
        }
        Matches { series, are_named }
    }
}
