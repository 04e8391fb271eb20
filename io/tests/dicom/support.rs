//! A small series, and masks for it: 7 columns 2 mm apart, 5 rows 3 mm apart, 4 slices 5 mm apart.

pub use crate::writer::*;
use spadec_io::{Case, Error, Image, MaskChoice, read_image};
use std::fmt::Debug;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::PathBuf;

pub const CLASS: u32 = 0x0008_0016;
pub const INSTANCE: u32 = 0x0008_0018;
pub const MODALITY: u32 = 0x0008_0060;
pub const NAME: u32 = 0x0010_0010;
pub const PATIENT: u32 = 0x0010_0020;
pub const SERIES: u32 = 0x0020_000e;
pub const POSITION: u32 = 0x0020_0032;
pub const ORIENTATION: u32 = 0x0020_0037;
pub const FRAME_OF_REFERENCE: u32 = 0x0020_0052;
pub const CHANNELS: u32 = 0x0028_0002;
pub const PHOTOMETRIC: u32 = 0x0028_0004;
pub const FRAMES: u32 = 0x0028_0008;
pub const ROWS: u32 = 0x0028_0010;
pub const COLUMNS: u32 = 0x0028_0011;
pub const SPACING: u32 = 0x0028_0030;
pub const SIGNED: u32 = 0x0028_0103;
pub const INTERCEPT: u32 = 0x0028_1052;
pub const SLOPE: u32 = 0x0028_1053;
pub const SHARED: u32 = 0x5200_9229;
pub const PER_FRAME: u32 = 0x5200_9230;

pub const TO_WORLD: [[f64; 4]; 3] = [[2., 0., 0., 10.], [0., 3., 0., -20.], [0., 0., 5., 30.]];

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn put(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, &bytes).unwrap();
        if let Some(seeds) = std::env::var_os("SPADEC_FUZZ_SEEDS") {
            let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(bytes.as_ref());
            std::fs::copy(&path, PathBuf::from(seeds).join(hash.to_string())).unwrap();
        }
        path
    }

    /// The four slices, each as `edit` leaves it, under names that are out of order.
    pub fn series(&self, name: &str, edit: impl Fn(Set, usize) -> Set) -> PathBuf {
        for (k, file) in ["c", "a", "d", "b"].iter().enumerate() {
            self.put(&format!("{name}/{file}"), edit(slice(k), k).file(EXPLICIT));
        }
        self.path(name)
    }
}

pub fn world([i, j, k]: [f64; 3]) -> [f64; 3] {
    TO_WORLD.map(|[a, b, c, d]| a * i + b * j + c * k + d)
}

pub fn stored(k: usize) -> impl Iterator<Item = i32> {
    (0..35).map(move |pixel| 100 * k as i32 + pixel - 50)
}

pub fn all_stored() -> Vec<f64> {
    (0..4).flat_map(stored).map(f64::from).collect()
}

pub fn bits(set: Set, allocated: u16, stored: u16) -> Set {
    set.short(0x0028_0100, allocated)
        .short(0x0028_0101, stored)
        .short(0x0028_0102, stored - 1)
}

pub fn slice(k: usize) -> Set {
    bits(set(), 16, 16)
        .text(CLASS, "UI", "1.2.840.10008.5.1.4.1.1.2")
        .text(INSTANCE, "UI", format!("1.2.3.{k}"))
        .text(MODALITY, "CS", "CT")
        .text(PATIENT, "LO", "P1")
        .text(0x0018_0050, "DS", 9)
        .text(SERIES, "UI", "1.2.3")
        .text(0x0020_0013, "IS", k * 3 % 4)
        .decimals(POSITION, &world([0., 0., k as f64]))
        .decimals(ORIENTATION, &[1., 0., 0., 0., 1., 0.])
        .text(FRAME_OF_REFERENCE, "UI", "1.9")
        .text(PHOTOMETRIC, "CS", "MONOCHROME2")
        .short(ROWS, 5)
        .short(COLUMNS, 7)
        .decimals(SPACING, &[3., 2.])
        .short(SIGNED, 1)
        .words(stored(k))
}

/// One file with a frame at each of `heights`, in slices. The pixels are still to be set.
pub fn multiframe(heights: &[f64], edit: impl Fn(Set, usize) -> Set) -> Set {
    let frames = heights.iter().enumerate().map(|(frame, &k)| {
        edit(
            set().items(0x0020_9113, [set().decimals(POSITION, &world([0., 0., k]))]),
            frame,
        )
    });
    let shared = set()
        .items(
            0x0020_9116,
            [set().decimals(ORIENTATION, &[1., 0., 0., 0., 1., 0.])],
        )
        .items(0x0028_9110, [set().decimals(SPACING, &[3., 2.])]);
    let top = slice(0)
        .without(POSITION)
        .without(ORIENTATION)
        .without(SPACING);
    top.text(FRAMES, "IS", heights.len())
        .items(SHARED, [shared])
        .items(PER_FRAME, frames)
}

/// A closed contour through points that are given as indices.
pub fn polygon(points: &[[f64; 3]]) -> Set {
    let numbers: Vec<f64> = points.iter().flat_map(|&point| world(point)).collect();
    set()
        .text(0x3006_0042, "CS", "CLOSED_PLANAR")
        .decimals(0x3006_0050, &numbers)
}

/// Encloses the centres from the first column and row to the second, on slice `k`.
pub fn rectangle([i, j]: [i32; 2], [last_i, last_j]: [i32; 2], k: f64) -> Set {
    let ([a, b], [c, d]) = (
        [i, j].map(|it| f64::from(it) - 0.3),
        [last_i, last_j].map(|it| f64::from(it) + 0.3),
    );
    polygon(&[[a, b, k], [c, b, k], [c, d, k], [a, d, k]])
}

/// ROIs are numbered from 11, and their contours come in the opposite order.
pub fn rtstruct(rois: Vec<(&str, Vec<Set>)>) -> Set {
    let named = rois.iter().enumerate().map(|(place, (name, _))| {
        set()
            .text(0x3006_0022, "IS", 11 + place)
            .text(0x3006_0026, "LO", name)
    });
    let drawn = rois.iter().enumerate().rev().map(|(place, (_, contours))| {
        set()
            .items(0x3006_0040, contours.clone())
            .text(0x3006_0084, "IS", 11 + place)
    });
    let top = set()
        .text(CLASS, "UI", "1.2.840.10008.5.1.4.1.1.481.3")
        .text(MODALITY, "CS", "RTSTRUCT")
        .text(PATIENT, "LO", "P1")
        .text(SERIES, "UI", "1.7");
    drawn_on(top, "1.9", "1.2.3")
        .items(0x3006_0020, named)
        .items(0x3006_0039, drawn)
}

/// An RTSTRUCT whose ROIs each hold voxels 1 to 2, 1 to 2 of slice 1.
pub fn squares(names: &[&str]) -> Set {
    rtstruct(
        names
            .iter()
            .map(|&name| (name, vec![rectangle([1, 1], [2, 2], 1.)]))
            .collect(),
    )
}

pub fn drawn_on(rtstruct: Set, frame_of_reference: &str, series: &str) -> Set {
    let study = set().items(0x3006_0014, [set().text(SERIES, "UI", series)]);
    let frame = set().text(FRAME_OF_REFERENCE, "UI", frame_of_reference);
    rtstruct.items(0x3006_0010, [frame.items(0x3006_0012, [study])])
}

pub fn read(bytes: impl AsRef<[u8]>) -> Result<(Image, Vec<String>), Error> {
    read_image(Folder::new().put("scan", bytes))
}

pub fn label(text: &str) -> MaskChoice {
    MaskChoice {
        label: Some(text.into()),
        ..Default::default()
    }
}

pub fn resampling() -> MaskChoice {
    MaskChoice {
        resample: true,
        ..Default::default()
    }
}

pub fn values(image: &Image) -> Vec<f64> {
    let stored = (0..).map_while(|index| image.voxels.get(index));
    stored
        .map(|value| image.slope * value + image.intercept)
        .collect()
}

pub fn inside(case: &Case) -> Vec<[usize; 3]> {
    let [columns, rows, _] = case.image.shape;
    let places = (0..case.mask.len()).filter(|&place| case.mask[place] == 1);
    places
        .map(|it| [it % columns, it / columns % rows, it / columns / rows])
        .collect()
}

/// The voxels of the series for which `test` holds.
pub fn voxels(test: impl Fn([usize; 3]) -> bool) -> Vec<[usize; 3]> {
    let all = (0..140).map(|place| [place % 7, place / 7 % 5, place / 35]);
    all.filter(|&index| test(index)).collect()
}

#[track_caller]
pub fn assert_refused<T: Debug>(outcome: Result<T, Error>, words: &[&str]) {
    let message = outcome.unwrap_err().to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

#[track_caller]
pub fn assert_says(messages: &[String], words: &[&str]) {
    assert_eq!(messages.len(), words.len(), "{messages:#?}");
    assert!(
        words
            .iter()
            .all(|word| messages.iter().any(|it| it.contains(word))),
        "{messages:#?}"
    );
}
