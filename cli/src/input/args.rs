//! The arguments that commands share for their input.

use std::path::PathBuf;

use anyhow::{Result, bail};
use spadec::Alignment;
use spadec_io::MaskChoice;

use super::Input;
use crate::parallel::Threads;
use crate::table::{Dialect, Files, Patient, Source, Table, image_stem};

const INPUT_HELP: &str = "Cohort table (Image, Mask[, Label][, patient]) or point table (patient, x[, y[, z]], value), \
                          plain or gzipped; - is standard input";

/// A table.
#[derive(clap::Args, Clone, Debug)]
pub struct InputArgs {
    #[arg(help = INPUT_HELP)]
    pub input: PathBuf,
    #[command(flatten)]
    pub reading: ReadingArgs,
}

impl InputArgs {
    pub fn open(&self) -> Result<Input> {
        Input::open(&self.input, &self.reading)
    }
}

/// A table, or one patient without a table.
#[derive(clap::Args, Clone, Debug)]
pub struct PatientsArgs {
    #[arg(
        help = INPUT_HELP,
        required_unless_present_any = ["image", "mask"],
        conflicts_with_all = ["image", "mask", "patient"]
    )]
    input: Option<PathBuf>,
    /// One patient's image, in place of a table
    #[arg(long, value_name = "FILE", requires = "mask")]
    image: Option<PathBuf>,
    /// That patient's mask
    #[arg(long, value_name = "FILE", requires = "image")]
    mask: Option<PathBuf>,
    /// That patient's id [default: the image's name]
    #[arg(long, value_name = "ID", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    patient: Option<String>,
    #[command(flatten)]
    reading: ReadingArgs,
}

impl PatientsArgs {
    pub(super) fn is_empty(&self) -> bool {
        self.input.is_none() && self.image.is_none()
    }

    pub fn open(&self) -> Result<Input> {
        let (image, mask) = match (&self.input, self.image.clone(), self.mask.clone()) {
            (Some(table), ..) => return Input::open(table, &self.reading),
            (None, Some(image), Some(mask)) => (image, mask),
            _ => bail!("give a table, or --image and --mask"),
        };
        let stem = || image_stem(&image.to_string_lossy()).to_owned();
        let patient = Patient {
            id: self.patient.clone().unwrap_or_else(stem),
            passed: Vec::new(),
            source: Ok(Source::Files(Files {
                image,
                mask,
                label: None,
            })),
        };
        let table = Table {
            patients: vec![patient],
            ..Table::default()
        };
        Ok(Input::of(table, None, &self.reading))
    }
}

#[derive(clap::Args, Clone, Debug, Default)]
pub struct ReadingArgs {
    #[command(flatten)]
    pub threads: Threads,
    /// Label value or segment name of the ROI, for rows that have no Label
    #[arg(long, allow_negative_numbers = true, help_heading = "Masks")]
    pub label: Option<String>,
    /// Take a probability map's voxels at or above this value as the ROI
    #[arg(long, value_name = "VALUE", value_parser = finite, allow_negative_numbers = true, help_heading = "Masks")]
    pub mask_threshold: Option<f64>,
    /// Resample a mask that lies on another grid than its image
    #[arg(long, help_heading = "Masks")]
    pub resample_mask: bool,
    #[command(flatten)]
    pub dialect: Dialect,
}

impl ReadingArgs {
    pub(super) fn has_mask_flags(&self) -> bool {
        self.mask_choice(None) != MaskChoice::default()
    }

    pub(super) fn mask_choice(&self, own_label: Option<&str>) -> MaskChoice {
        MaskChoice {
            label: own_label.or(self.label.as_deref()).map(str::to_owned),
            threshold: self.mask_threshold,
            resample: self.resample_mask,
        }
    }
}

/// How images are laid on one lattice.
#[derive(clap::Args, Clone, Copy, Debug, Default)]
pub struct LatticeArgs {
    /// Spacing of the shared lattice [default: the median voxel, coarsened to at most 30,000 sites]
    #[arg(long, value_name = "MM", value_parser = positive, allow_negative_numbers = true, help_heading = "Images")]
    pub spacing: Option<f64>,
    /// How the ROIs are laid over each other [default: centroid]
    #[arg(long, value_name = "HOW", help_heading = "Images")]
    pub align: Option<Align>,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug)]
pub enum Align {
    Centroid,
    None,
}

impl LatticeArgs {
    pub fn alignment(&self) -> Alignment {
        match self.align {
            Some(Align::None) => Alignment::None,
            Some(Align::Centroid) | None => Alignment::Centroid,
        }
    }
}

fn finite(text: &str) -> Result<f64, &'static str> {
    let number = text.parse::<f64>().ok();
    number.filter(|it| it.is_finite()).ok_or("give a number")
}

fn positive(text: &str) -> Result<f64, &'static str> {
    let number = finite(text).ok();
    number.filter(|&it| it > 0.0).ok_or("give a number above 0")
}
