//! A saved model, and the patients that it is applied to.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use spadec::Model;

use super::{Input, PatientsArgs};
use crate::settings::{Choice, Flags, ForModel};

#[derive(clap::Args, Clone, Debug)]
pub struct ModelArgs<C: Choice = ForModel> {
    /// A model.spadec from `spadec fit`, or the folder that holds it
    pub model: PathBuf,
    #[command(flatten)]
    patients: PatientsArgs,
    #[command(flatten)]
    flags: Flags<C>,
}

impl<C: Choice> ModelArgs<C> {
    pub fn has_patients(&self) -> bool {
        !self.patients.is_empty()
    }

    /// The model's file counts among the input's [files](Input::files).
    pub fn open(&self) -> Result<(Model, Input)> {
        let (model, path) = read_model(&self.model)?;
        let mut input = self.patients.open(&self.flags.options)?;
        (input.prepare_for(&model.view())).with_context(|| path.display().to_string())?;
        input.model_file = Some(path);
        Ok((model, input))
    }
}

/// Reads a model file or, given the folder of a fit, the model in it. Also returns the file's path.
pub fn read_model(path: &Path) -> Result<(Model, PathBuf)> {
    Ok((spadec_io::read_model(path)?, spadec_io::model_file(path)))
}
