//! `spadec predict`

use std::path::PathBuf;
use std::sync::OnceLock;

use anyhow::{Context, Result, anyhow, ensure};
use spadec::{Diagnostics, Features, ModelView, Prediction};
use spadec_io::{Case, encode_nifti, encode_nrrd, is_sheared};

use crate::console::{self, counted};
use crate::input::{Input, ModelArgs};
use crate::output::{Csv, Outputs, file_stems};
use crate::parallel::Threads;

/// Which images belong to which patient.
const INDEX: &str = "files.csv";
const POINTS: &str = "predictions.csv";
const NIFTI: &str = ".nii.gz";
/// Points for one thread to predict at a time.
const CHUNK: usize = 1 << 16;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    subjects: ModelArgs,
    /// Folder for ID_predicted.nii.gz and ID_se.nii.gz, or for a point table's predictions.csv
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
}

struct Job<'a> {
    model: ModelView<'a>,
    threads: Threads,
    patients: usize,
    outputs: &'a Outputs,
}

/// One image as files, each with its extension. The last is the one to use.
type Encoded = Vec<(&'static str, Vec<u8>)>;

/// The table to write, and the diagnostics of each patient that worked.
type Outcome = (Csv, Vec<Option<Diagnostics>>);

pub fn run(args: &Args) -> Result<()> {
    let (model, mut input) = args.subjects.open()?;
    let (table_name, images) = match input.table().point_dimension() {
        Some(_) => (POINTS, Vec::new()),
        None => (INDEX, image_names(&input)),
    };
    let names = images.as_flattened().iter().map(String::as_str);
    let mut outputs = Outputs::open(&args.output, names.chain([table_name]), input.files())?;
    let job = Job {
        model: model.view(),
        threads: input.threads(),
        patients: input.table().len(),
        outputs: &outputs,
    };
    let (table, diagnostics) = match input.table().point_dimension() {
        Some(dimension) => job.points(dimension, &mut input)?,
        None => job.images(&images, &mut input)?,
    };
    for (patient, diagnostics) in diagnostics.iter().enumerate() {
        if let Some(diagnostics) = diagnostics {
            input.note_cautions(patient, diagnostics);
        }
    }
    input.print_findings();
    let done = diagnostics.iter().flatten().count();
    if done == 0 {
        return input.require_all("nothing was written");
    }
    outputs.write(table_name, table.as_bytes())?;
    outputs.protect(input.files());
    let (done, table) = (counted(done, "patient"), outputs.path(table_name));
    outputs.commit()?;
    console::say(format_args!("Predicted {done}; see {}", table.display()))?;
    input.require_all("the others were written")
}

fn image_names(input: &Input) -> Vec<[String; 2]> {
    let names = |stem| ["predicted", "se"].map(|kind| format!("{stem}_{kind}{NIFTI}"));
    file_stems(input.table().ids())
        .into_iter()
        .map(names)
        .collect()
}

impl Job<'_> {
    /// Points whose value is missing are predicted too.
    fn points(&self, dimension: usize, input: &mut Input) -> Result<Outcome> {
        let results = input.each_patient("predicting", |visit| {
            let (coordinates, given) = visit
                .table
                .points(visit.index)
                .context("the patient has no points")?;
            let id = visit.table.name(visit.index);
            let features = self.model.extract(visit.patient)?;
            let [values, errors] = self.predict(&features, coordinates)?;
            let mut rows = Csv::default();
            for (at, point) in coordinates.chunks(dimension).enumerate() {
                let numbers = [given[at], values[at], errors[at]];
                (rows.text(&id).numbers(point).numbers(&numbers)).end_row();
            }
            Ok((rows, *features.diagnostics()))
        })?;
        let place = &["patient", "x", "y", "z"][..=dimension];
        let mut table = Csv::with_header(place.iter().chain(&["value", "predicted", "se"]));
        let gather = |result: Option<(Csv, Diagnostics)>| {
            let (rows, diagnostics) = result?;
            table.append(&rows);
            Some(diagnostics)
        };
        let diagnostics = results.into_iter().map(gather).collect();
        Ok((table, diagnostics))
    }

    fn images(&self, names: &[[String; 2]], input: &mut Input) -> Result<Outcome> {
        // A file that cannot be written is not the patient's fault, and ends the whole run.
        let write_failure = OnceLock::new();
        let written = input.each_patient("predicting", |visit| {
            ensure!(write_failure.get().is_none(), "the run has failed");
            let case = visit.case.context("the patient has no image")?;
            let features = self.model.extract(visit.patient)?;
            let mut written = names[visit.index].clone();
            for (name, files) in written.iter_mut().zip(self.encode(case, &features)?) {
                let stem = name.trim_end_matches(NIFTI).to_owned();
                for (extension, bytes) in files {
                    *name = format!("{stem}{extension}");
                    if let Err(error) = self.outputs.write(name.as_str(), &bytes) {
                        write_failure.get_or_init(|| error);
                    }
                }
            }
            Ok((written, *features.diagnostics()))
        })?;
        if let Some(error) = write_failure.into_inner() {
            return Err(error);
        }
        let mut index = Csv::with_header(["patient", "predicted", "se"]);
        for (id, written) in input.table().ids().zip(&written) {
            if let Some((names, _)) = written {
                index.text(id).texts(names).end_row();
            }
        }
        for (patient, written) in written.iter().enumerate() {
            if written
                .as_ref()
                .is_some_and(|(names, _)| !names[0].ends_with(NIFTI))
            {
                let warning = "its axes are sheared, so ITK and SimpleITK cannot open its .nii.gz; \
                               use the .nrrd beside it";
                input.warn(Some(patient), "sheared", warning);
            }
        }
        Ok((index, written.into_iter().map(|it| Some(it?.1)).collect()))
    }

    /// The predicted image and its standard error, as files: NaN where a voxel of the ROI is missing or lies
    /// beyond the window, and 0 where nothing else is predicted.
    fn encode(&self, case: &Case, features: &Features) -> Result<[Encoded; 2]> {
        let voxels = self.model.locate(&case.scan()?)?;
        let shape = case.image.shape;
        // Zeroed pages that are never written take no memory, and most of a scan lies outside the ROI.
        let mut volume: Vec<f32> = bytemuck::allocation::try_zeroed_vec(case.mask.len())
            .map_err(|()| anyhow!("there is not enough memory for the predicted image"))?;
        if features.diagnostics().left_out > 0 || self.model.window().is_some() {
            let inside = volume.iter_mut().zip(&case.mask).filter(|it| *it.1 != 0);
            inside.for_each(|(voxel, _)| *voxel = f32::NAN);
        }
        let [values, errors] = self.predict(features, &voxels.coordinates)?.map(|numbers| {
            for (&[i, j, k], number) in voxels.indices.iter().zip(numbers) {
                ensure!(
                    (number as f32).is_finite(),
                    "the intensities are too large for 32-bit voxels"
                );
                volume[i + shape[0] * (j + shape[1] * k)] = number as f32;
            }
            let to_world = case.image.voxel_to_world;
            let mut files = vec![(NIFTI, encode_nifti(shape, to_world, &volume)?)];
            if is_sheared(shape, to_world) {
                files.push((".nrrd", encode_nrrd(shape, to_world, &volume)?));
            }
            Ok(files)
        });
        Ok([values?, errors?])
    }

    /// The values and their standard errors. Threads that have no patient of their own help with the points.
    fn predict(&self, features: &Features, coordinates: &[f64]) -> Result<[Vec<f64>; 2]> {
        let chunks: Vec<_> = coordinates.chunks(CHUNK * self.model.dimension()).collect();
        let work = |_, chunk: &&[f64]| self.model.predict(features, chunk);
        let parts = match self.patients {
            1 => self.threads.map("Predicting", &chunks, work),
            patients => self.threads.shared_by(patients).map_quietly(&chunks, work),
        };
        let parts: Vec<Prediction> = parts.into_iter().collect::<Result<_, _>>()?;
        let values = parts.iter().flat_map(|part| &part.values);
        let variances = parts.iter().flat_map(|part| &part.variances);
        Ok([
            values.copied().collect(),
            variances.map(|it| it.sqrt()).collect(),
        ])
    }
}
