//! The component functions as files. Both ways of writing them return lines that say what was written.

use std::array::from_fn;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use spadec::ModelView;
use spadec_io::{Case, encode_nifti};

use super::describe::is_centred;
use crate::console::{self, counted};
use crate::input::Input;
use crate::output::{Csv, Outputs, file_stems};
use crate::parallel::Threads;
use crate::report::{Lattice, points};

const TABLE: &str = "components.csv";
const DOMAIN: &str = "domain.nii.gz";
/// Which images belong to which patient.
const INDEX: &str = "components_by_patient.csv";
/// Sites that lie in a larger box than this, or than NIfTI-1 allows, go into the table.
const MOST_VOXELS: f64 = (1 << 28) as f64;
const LONGEST_AXIS: usize = 32_767;
const POINTS_AT_ONCE: usize = 3840;
/// Voxels from the centre of the lesion frame's window to its edge.
const WINDOW_STEPS: i32 = 16;

/// Some voxels of an image.
struct Region {
    shape: [usize; 3],
    voxel_to_world: [[f64; 4]; 3],
    voxels: Vec<[usize; 3]>,
    /// Of the whole image. Those outside the region stay as they are.
    values: Vec<f32>,
}

impl Region {
    fn new(
        shape: [usize; 3],
        voxel_to_world: [[f64; 4]; 3],
        voxels: Vec<[usize; 3]>,
    ) -> Result<Self> {
        let values = bytemuck::allocation::try_zeroed_vec(shape.iter().product());
        let values =
            values.map_err(|()| anyhow!("there is not enough memory for a component's image"))?;
        Ok(Self {
            shape,
            voxel_to_world,
            voxels,
            values,
        })
    }

    fn encode(&mut self, values: impl Iterator<Item = f32>) -> Result<Vec<u8>> {
        let [columns, rows, _] = self.shape;
        for ([i, j, k], value) in self.voxels.iter().zip(values) {
            self.values[i + columns * (j + rows * k)] = value;
        }
        Ok(encode_nifti(self.shape, self.voxel_to_world, &self.values)?)
    }

    /// One file for each component, whose values come from [`evaluate`].
    fn write(&mut self, outputs: &Outputs, names: &[String], values: &[Vec<f32>]) -> Result<()> {
        names.iter().enumerate().try_for_each(|(component, name)| {
            let points = values
                .iter()
                .flat_map(|chunk| chunk.chunks_exact(names.len()));
            outputs.write(name, &self.encode(points.map(|point| point[component]))?)
        })
    }
}

/// Every component at each point, in chunks of points.
fn evaluate(model: &ModelView, coordinates: &[f64], threads: Threads) -> Result<Vec<Vec<f32>>> {
    let chunks: Vec<_> = coordinates
        .chunks(POINTS_AT_ONCE * model.dimension())
        .collect();
    let narrowed = |_, chunk: &&[f64]| {
        let values: Vec<_> = model
            .components_at(chunk)?
            .iter()
            .map(|&value| value as f32)
            .collect();
        ensure!(
            values.iter().all(|it| it.is_finite()),
            "the ROI is too far from the model's domain"
        );
        Ok(values)
    };
    threads.map_quietly(&chunks, narrowed).into_iter().collect()
}

fn component_names(model: &ModelView) -> impl Iterator<Item = String> + use<> {
    (1..=model.components()).map(|number| format!("component_{number}"))
}

fn image_names(model: &ModelView, prefix: &str) -> Vec<String> {
    component_names(model)
        .map(|name| format!("{prefix}{name}.nii.gz"))
        .collect()
}

/// Images if the sites lie on a lattice, and a table if they do not or were given as points.
pub fn on_sites(model: &ModelView, model_file: &Path, folder: &Path) -> Result<Vec<String>> {
    let coordinates = model
        .window()
        .map_or_else(|| model.sites(), |_| window_sites(model.dimension()));
    let grid = model.grid();
    let sites = points(&coordinates, model.dimension());
    let lattice = Lattice::find(&sites, grid.map(|grid| grid.spacing()));
    let lattice = lattice.filter(|lattice| model.dimension() > 1 && suits_nifti(lattice));
    let outputs = Outputs::open(folder, None::<&str>, [model_file])?;
    let mut lines = Vec::new();
    if let Some(lattice) = lattice {
        let cells = sites.iter().map(|&site| lattice.cell(site)).collect();
        let mut region = Region::new(lattice.shape, voxel_to_world(&lattice), cells)?;
        outputs.write(DOMAIN, &region.encode(std::iter::repeat(1.0))?)?;
        let values = evaluate(model, &coordinates, Threads { threads: Some(1) })?;
        region.write(&outputs, &image_names(model, ""), &values)?;
        let components = counted(model.components(), "component");
        lines.push(format!(
            "Wrote {components} and {DOMAIN} in {}",
            folder.display()
        ));
        lines.push(image_space(model).into());
        let surplus = outputs.path(format!("component_{}.nii.gz", model.components() + 1));
        if surplus.exists() {
            console::warn(format_args!(
                "{} and any later components there are not this model's",
                surplus.display()
            ));
        }
    }
    if lattice.is_none() || !model.takes_images() {
        outputs.write(TABLE, table(model, &coordinates)?.as_bytes())?;
        lines.push(format!(
            "Wrote the components at each site in {}",
            outputs.path(TABLE).display()
        ));
    }
    outputs.commit()?;
    Ok(lines)
}

/// A lattice that fills the lesion frame's window.
fn window_sites(dimension: usize) -> Vec<f64> {
    let ticks = |axis: usize| {
        let last = if axis < dimension { WINDOW_STEPS } else { 0 };
        (-last..=last).map(|tick| f64::from(tick) / f64::from(WINDOW_STEPS))
    };
    let cube = ticks(0).flat_map(|x| ticks(1).flat_map(move |y| ticks(2).map(move |z| [x, y, z])));
    let ball = cube.filter(|[x, y, z]| x * x + y * y + z * z <= 1.0);
    ball.flat_map(|site| site.into_iter().take(dimension))
        .collect()
}

fn voxel_to_world(lattice: &Lattice) -> [[f64; 4]; 3] {
    from_fn(|a| {
        let mut row = [0.0, 0.0, 0.0, lattice.origin[a]];
        row[a] = lattice.steps[a];
        row
    })
}

fn suits_nifti(lattice: &Lattice) -> bool {
    // The header holds the origin in 32 bits, which must not move the image by a hundredth of a voxel.
    let is_exact = |a: usize| {
        (f64::from(lattice.origin[a] as f32) - lattice.origin[a]).abs() < 0.01 * lattice.steps[a]
    };
    lattice.cells() <= MOST_VOXELS
        && (0..3).all(|a| lattice.shape[a] <= LONGEST_AXIS && is_exact(a))
        && encode_nifti([1; 3], voxel_to_world(lattice), &[0u8]).is_ok()
}

fn image_space(model: &ModelView) -> &'static str {
    match model.grid() {
        None if model.window().is_some() => {
            "The images show the window as a ball of radius 1 mm. To overlay one patient's scan, add --image and --mask."
        }
        None => "The images take the table's coordinates as LPS millimetres.",
        Some(grid) if is_centred(grid) => {
            "The ROI's centroid is at the images' origin. To overlay one patient's scan, add --image and --mask."
        }
        Some(grid) if grid.dimension() == 2 => {
            "The images lie in the plane z = 0. To overlay a slice elsewhere, add --image and --mask."
        }
        Some(_) => "The images lie in the scans' own world coordinates.",
    }
}

fn table(model: &ModelView, coordinates: &[f64]) -> Result<Csv> {
    let (dimension, count) = (model.dimension(), model.components());
    let place = "xyz".chars().take(dimension).map(String::from);
    let (mut csv, values) = (
        Csv::with_header(place.chain(component_names(model))),
        model.components_at(coordinates)?,
    );
    for (index, site) in coordinates.chunks(dimension).enumerate() {
        csv.numbers(site)
            .numbers(&values[index * count..][..count])
            .end_row();
    }
    Ok(csv)
}

/// Images that overlay each patient's scan.
pub fn on_patients(model: &ModelView, input: &mut Input, folder: &Path) -> Result<Vec<String>> {
    ensure!(
        input.table().point_dimension().is_none(),
        "a point table has no grid to write on; leave it out to get the components at the model's sites"
    );
    ensure!(
        model.components() > 0,
        "the model has no components to write"
    );
    let stems = file_stems(input.table().ids());
    let names: Vec<_> = stems
        .iter()
        .map(|stem| image_names(model, &format!("{stem}_")))
        .collect();
    let all_names = names.iter().flatten().map(String::as_str).chain([INDEX]);
    let mut outputs = Outputs::open(folder, all_names, input.files())?;
    let threads = input.threads().shared_by(names.len());
    let results = input.each_patient("writing components", |visit| {
        let diagnostics = *model.extract(visit.patient)?.diagnostics();
        let (mut region, coordinates) =
            roi(model, visit.case.context("the patient has no image")?)?;
        let values = evaluate(model, &coordinates, threads)?;
        // A file that cannot be written is not the patient's fault, and ends the whole run.
        Ok(region
            .write(&outputs, &names[visit.index], &values)
            .map(|()| diagnostics))
    })?;

    let mut index = Csv::with_header(
        ["patient".to_owned()]
            .into_iter()
            .chain(component_names(model)),
    );
    let ids: Vec<_> = input.table().ids().map(str::to_owned).collect();
    for (patient, (id, result)) in ids.iter().zip(results).enumerate() {
        if let Some(diagnostics) = result.transpose()? {
            input.note_cautions(patient, &diagnostics);
            index.text(id).texts(&names[patient]).end_row();
        }
    }
    input.print_findings();
    if input.failed() == names.len() {
        input.require_all("nothing was written")?;
    }
    outputs.write(INDEX, index.as_bytes())?;
    outputs.protect(input.files());
    let (components, index) = (
        counted(model.components(), "component"),
        outputs.path(INDEX),
    );
    outputs.commit()?;
    input.require_all("the others were written")?;
    Ok(vec![format!(
        "Wrote {components} on each patient's own grid; see {}",
        index.display()
    )])
}

/// The voxels that the model uses, and their places in it. The ROI's other voxels are NaN.
fn roi(model: &ModelView, case: &Case) -> Result<(Region, Vec<f64>)> {
    let located = model.locate(&case.scan()?)?;
    let mut region = Region::new(case.image.shape, case.image.voxel_to_world, located.indices)?;
    for (value, _) in region
        .values
        .iter_mut()
        .zip(&case.mask)
        .filter(|(_, inside)| **inside != 0)
    {
        *value = f32::NAN;
    }
    Ok((region, located.coordinates))
}
