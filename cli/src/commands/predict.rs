//! `spadec predict`

use std::path::PathBuf;
use std::sync::OnceLock;

use anyhow::{Context, Result, anyhow, ensure};
use spadec::{Diagnostics, Features, ModelView, Prediction};
use spadec_io::Case;

use crate::console::{self, counted};
use crate::input::{Findings, Input, ModelArgs, scan};
use crate::output::{Csv, Outputs, file_stems};

/// Which images belong to which patient.
const INDEX: &str = "files.csv";
const POINTS: &str = "predictions.csv";
/// Points for one thread to predict at a time.
const CHUNK: usize = 3840;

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
    input: &'a Input,
    outputs: &'a Outputs,
}

/// The table to write, and the diagnostics of each patient that worked.
type Outcome = (Csv, Vec<Option<Diagnostics>>);

pub fn run(args: &Args) -> Result<()> {
    let (model, input) = args.subjects.open()?;
    let (table_name, images) = match input.table.point_dimension {
        Some(_) => (POINTS, Vec::new()),
        None => (INDEX, image_names(&input)),
    };
    let names = images.as_flattened().iter().map(String::as_str);
    let mut outputs = Outputs::open(&args.output, names.chain([table_name]), input.files())?;
    let mut findings = Findings::of(&input);
    let job = Job {
        model: model.view(),
        input: &input,
        outputs: &outputs,
    };
    let (table, diagnostics) = match input.table.point_dimension {
        Some(dimension) => job.points(dimension, &mut findings),
        None => job.images(&images, &mut findings)?,
    };
    for (patient, diagnostics) in diagnostics.iter().enumerate() {
        if let Some(diagnostics) = diagnostics {
            findings.add_cautions(&input, patient, diagnostics);
        }
    }
    findings.print(&input);
    let done = diagnostics.iter().flatten().count();
    if done == 0 {
        return findings.require_none(&input, "nothing was written");
    }
    outputs.write(table_name, table.as_bytes())?;
    outputs.protect(&findings.files);
    let (done, table) = (counted(done, "patient"), outputs.path(table_name));
    outputs.commit()?;
    console::say(format_args!("Predicted {done}; see {}", table.display()))?;
    findings.require_none(&input, "the others were written")
}

fn image_names(input: &Input) -> Vec<[String; 2]> {
    let names = |stem| ["predicted", "se"].map(|kind| format!("{stem}_{kind}.nii.gz"));
    file_stems(input.ids()).into_iter().map(names).collect()
}

impl Job<'_> {
    /// Points whose value is missing are predicted too.
    fn points(&self, dimension: usize, findings: &mut Findings) -> Outcome {
        let results = self.input.each_patient("Predicting", findings, |loaded| {
            let patient = &self.input.table.patients[loaded.index];
            let points = patient.points().context("the patient has no points")?;
            let features = self.model.extract(loaded.patient)?;
            let [values, errors] = self.predict(&features, &points.coordinates)?;
            let mut rows = Csv::default();
            for (at, point) in points.coordinates.chunks(dimension).enumerate() {
                let numbers = [points.values[at], values[at], errors[at]];
                (rows.text(&patient.id).numbers(point).numbers(&numbers)).end_row();
            }
            Ok((rows, *features.diagnostics()))
        });
        let place = &["patient", "x", "y", "z"][..=dimension];
        let mut table = Csv::with_header(place.iter().chain(&["value", "predicted", "se"]));
        let gather = |result: Option<(Csv, Diagnostics)>| {
            let (rows, diagnostics) = result?;
            table.append(&rows);
            Some(diagnostics)
        };
        let diagnostics = results.into_iter().map(gather).collect();
        (table, diagnostics)
    }

    fn images(&self, names: &[[String; 2]], findings: &mut Findings) -> Result<Outcome> {
        // A file that cannot be written is not the patient's fault, and ends the whole run.
        let write_failure = OnceLock::new();
        let diagnostics = self.input.each_patient("Predicting", findings, |loaded| {
            ensure!(write_failure.get().is_none(), "the run has failed");
            let case = loaded.case.context("the patient has no image")?;
            let features = self.model.extract(loaded.patient)?;
            let files = self.encode(case, &features)?;
            for (name, bytes) in names[loaded.index].iter().zip(files) {
                if let Err(error) = self.outputs.write(name, &bytes) {
                    write_failure.get_or_init(|| error);
                }
            }
            Ok(*features.diagnostics())
        });
        if let Some(error) = write_failure.into_inner() {
            return Err(error);
        }
        let mut index = Csv::with_header(["patient", "predicted", "se"]);
        for ((id, names), diagnostics) in self.input.ids().zip(names).zip(&diagnostics) {
            if diagnostics.is_some() {
                index.text(id).texts(names).end_row();
            }
        }
        Ok((index, diagnostics))
    }

    /// The predicted image and its standard error, as files: 0 outside the ROI, and NaN where a voxel in it is missing.
    fn encode(&self, case: &Case, features: &Features) -> Result<[Vec<u8>; 2]> {
        let voxels = self.model.locate(&scan(case)?)?;
        let shape = case.image.shape;
        // Zeroed pages that are never written take no memory, and most of a scan lies outside the ROI.
        let mut volume: Vec<f32> = bytemuck::allocation::try_zeroed_vec(case.mask.len())
            .map_err(|()| anyhow!("there is not enough memory for the predicted image"))?;
        if features.diagnostics().left_out > 0 {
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
            Ok(spadec_io::encode_nifti(shape, to_world, &volume)?)
        });
        Ok([values?, errors?])
    }

    /// The values and their standard errors. Threads that have no patient of their own help with the points.
    fn predict(&self, features: &Features, coordinates: &[f64]) -> Result<[Vec<f64>; 2]> {
        let chunks: Vec<_> = coordinates.chunks(CHUNK * self.model.dimension()).collect();
        let work = |_, chunk: &&[f64]| self.model.predict(features, chunk);
        let parts = match self.input.table.patients.len() {
            1 => self.input.threads.map("Predicting", &chunks, work),
            patients => (self.input.threads.shared_by(patients)).map_quietly(&chunks, work),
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
