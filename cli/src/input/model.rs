//! A saved model, and the patients that it is applied to.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use spadec::{Model, ModelView};

use super::{Input, PatientsArgs};

#[derive(clap::Args, Clone, Debug)]
pub struct ModelArgs {
    /// A model.spadec from `spadec fit`, or the folder that holds it
    pub model: PathBuf,
    #[command(flatten)]
    patients: PatientsArgs,
}

impl ModelArgs {
    pub fn has_patients(&self) -> bool {
        !self.patients.is_empty()
    }

    /// The model's file counts among the input's [files](Input::files).
    pub fn open(&self) -> Result<(Model, Input)> {
        let (model, path) = read_model(&self.model)?;
        let mut input = self.patients.open()?;
        check_suits(&model.view(), &input).with_context(|| path.display().to_string())?;
        input.model_file = Some(path);
        Ok((model, input))
    }
}

/// Reads a model file or, given the folder of a fit, the model in it. Also returns the file's path.
pub fn read_model(path: &Path) -> Result<(Model, PathBuf)> {
    let in_folder = path
        .is_dir()
        .then(|| path.join(crate::commands::fit::MODEL));
    let path = in_folder.unwrap_or_else(|| path.to_owned());
    let read = || anyhow::Ok(Model::from_vec(fs::read(&path)?)?);
    let model = read().with_context(|| path.display().to_string())?;
    Ok((model, path))
}

/// What would be wrong with every patient is said once.
fn check_suits(model: &ModelView, input: &Input) -> Result<()> {
    match input.table.point_dimension {
        None if model.grid().is_none() => {
            bail!("the model was fitted to a point table, so it takes point tables and no images")
        }
        Some(dimension) if dimension != model.dimension() => {
            bail!(
                "the model is {}-D, but the table's points are {dimension}-D",
                model.dimension()
            )
        }
        _ => Ok(()),
    }
}
