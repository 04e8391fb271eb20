//! The arguments that commands share for their input.

use std::path::PathBuf;

use anyhow::{Result, bail};
use spadec::Options;
use spadec_io::Table;

use super::{Input, read_table};

pub const INPUT_HELP: &str = "Cohort table (Image, Mask[, Label][, patient]) or point table (patient, x[, y[, z]], value), \
                          plain or gzipped; - is standard input";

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
}

impl PatientsArgs {
    pub(super) fn is_empty(&self) -> bool {
        self.input.is_none() && self.image.is_none()
    }

    pub fn open(&self, options: &Options) -> Result<Input> {
        let table = match (&self.input, &self.image, &self.mask) {
            (Some(table), ..) => read_table(table, options)?,
            (None, Some(image), Some(mask)) => {
                let mut table = Table::default();
                table.push_files(self.patient.as_deref(), image, mask, None);
                table
            }
            _ => bail!("give a table, or --image and --mask"),
        };
        Input::new(table, options)
    }
}
