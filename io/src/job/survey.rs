//! The columns of a check.

use super::Job;
use super::check::Seen;
use crate::{Cells, Sheet};
use spadec::Role;

enum Read {
    Count(fn(&Seen) -> usize),
    Number(fn(&Seen) -> f64),
}
use Read::{Count, Number};

type Entry = (&'static str, &'static str, Read);

#[rustfmt::skip]
const OF_INTENSITIES: &[Entry] = &[
    ("voxels", "The ROI's voxels, or the points, that have an intensity", Count(|it| it.vitals.voxels)),
    ("left_out", "Those whose intensity is missing", Count(|it| it.vitals.left_out)),
    ("mean", "The mean intensity of the ROI's voxels", Number(|it| it.vitals.mean)),
    ("sd", "Their standard deviation", Number(|it| it.vitals.standard_deviation)),
    ("minimum", "The lowest of them", Number(|it| it.vitals.minimum)),
    ("maximum", "The highest of them", Number(|it| it.vitals.maximum)),
];

#[rustfmt::skip]
const OF_GEOMETRY: &[Entry] = &[
    ("centroid_x", "The ROI's centre, in millimetres to the patient's left", Number(|it| it.vitals.centroid[0])),
    ("centroid_y", "The ROI's centre, in millimetres to the back", Number(|it| it.vitals.centroid[1])),
    ("centroid_z", "The ROI's centre, in millimetres to the head", Number(|it| it.vitals.centroid[2])),
    ("volume", "The ROI's volume in mm^3, or in a 2-D image its area in mm^2", Number(|it| it.vitals.volume)),
    ("voxel_x", "A voxel's edge nearest to x, in millimetres", Number(|it| it.vitals.voxel_size[0])),
    ("voxel_y", "A voxel's edge nearest to y, in millimetres", Number(|it| it.vitals.voxel_size[1])),
    ("voxel_z", "A voxel's edge nearest to z, in millimetres", Number(|it| it.vitals.voxel_size[2])),
    ("parts", "The separate parts of the mask", Count(|it| it.vitals.parts)),
];

#[rustfmt::skip]
const OF_LATTICE: &[Entry] = &[
    ("sites", "The ROI's sites on the cohort's lattice", Number(|it| it.on_lattice.map_or(f64::NAN, |it| it.0 as f64))),
    ("lost_share", "The share of the ROI that falls between the sites", Number(|it| it.on_lattice.map_or(f64::NAN, |it| it.1))),
];

pub(super) fn sheet(job: &Job, seen: &[Option<Seen>]) -> Sheet {
    let rows = seen
        .iter()
        .enumerate()
        .filter_map(|(row, it)| Some((row, it.as_ref()?)));
    let (rows, seen): (_, Vec<&Seen>) = rows.unzip();
    let mut sheet = Sheet::naming(&job.table, rows);
    let has_images = seen.iter().any(|it| it.vitals.volume > 0.0);
    let has_lattice = has_images && seen.iter().all(|it| it.moments.is_none());
    let groups = [
        (OF_INTENSITIES, true),
        (OF_GEOMETRY, has_images),
        (OF_LATTICE, has_lattice),
    ];
    for (name, meaning, read) in groups.iter().filter(|it| it.1).flat_map(|it| it.0) {
        let cells = match read {
            Count(read) => Cells::Counts(seen.iter().map(|it| read(it)).collect()),
            Number(read) => Cells::Numbers(seen.iter().map(|it| read(it)).collect()),
        };
        sheet.push(name, meaning, Role::Diagnostic, cells);
    }
    job.add_pet_columns(&mut sheet);
    let codes = |&row: &usize| job.findings.codes_of(row).collect::<Vec<_>>().join(" ");
    let codes = Cells::Texts(sheet.rows.iter().map(codes).collect());
    sheet.push(
        "warnings",
        "The names of the patient's warnings",
        Role::Diagnostic,
        codes,
    );
    sheet.pass_through(&job.table);
    sheet
}
