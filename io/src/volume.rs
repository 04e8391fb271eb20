//! What every format's header comes down to.

use crate::Image;
use crate::error::{Result, bail};
use crate::grid::Grid;
use crate::payload::Payload;
use crate::sample::{Sample, Sink};
use std::path::PathBuf;

pub enum Data {
    InFiles(Payload),
    /// Little-endian samples of a picture, which its library decodes in one go.
    Decoded(Vec<u8>),
}

/// A named region of a 3D Slicer segmentation.
#[derive(Debug, Clone, PartialEq)]
pub struct Segment {
    pub name: String,
    pub id: String,
    pub layer: usize,
    /// Old files give each segment a layer, and no value.
    pub value: Option<f64>,
}

/// Volumes, channels or segmentation layers that share a grid.
#[derive(Debug, Clone, Copy)]
pub struct Layers {
    pub count: usize,
    /// How many samples of one layer come in a row.
    pub run: usize,
}

impl Layers {
    pub const ONE: Self = Self { count: 1, run: 1 };
}

/// An opened file, whose voxels can be streamed any number of times.
pub struct Volume {
    pub grid: Grid,
    /// Whether the file says where it lies in the world.
    pub placed: bool,
    pub layers: Layers,
    pub sample: Sample,
    pub slope: f64,
    pub intercept: f64,
    pub segments: Vec<Segment>,
    pub data: Data,
    /// A header file other than the file that was asked for.
    pub header_file: Option<PathBuf>,
    pub warnings: Vec<String>,
}

impl Volume {
    /// One placed layer with no scaling.
    pub fn new(grid: Grid, sample: Sample, data: Data) -> Self {
        Self {
            grid,
            placed: true,
            layers: Layers::ONE,
            sample,
            slope: 1.0,
            intercept: 0.0,
            segments: Vec::new(),
            data,
            header_file: None,
            warnings: Vec::new(),
        }
    }

    /// A slope of zero or NaN means that the values are not scaled.
    pub fn set_scaling(&mut self, slope: f64, intercept: f64) {
        if slope.is_finite() && slope != 0.0 {
            self.slope = slope;
            self.intercept = if intercept.is_finite() {
                intercept
            } else {
                0.0
            };
        }
    }

    /// The files that belong to the one that was opened.
    pub fn companions(&self) -> impl Iterator<Item = &PathBuf> {
        let data = match &self.data {
            Data::InFiles(payload) => payload.files.as_slice(),
            Data::Decoded(_) => &[],
        };
        self.header_file.iter().chain(data)
    }

    pub fn require_one_layer(&self) -> Result<()> {
        match self.layers.count {
            1 => Ok(()),
            count => bail!(
                "it holds {count} volumes (time points, channels or layers) where one is needed; \
                 save the one you want as a file of its own"
            ),
        }
    }

    /// Hands the samples of one layer to `sink`.
    pub fn stream(&mut self, layer: usize, sink: &mut Sink) -> Result<()> {
        let Layers { count, run } = self.layers;
        let payload = match &self.data {
            Data::Decoded(bytes) => return sink(bytes),
            Data::InFiles(payload) => payload,
        };
        let run_bytes = run * self.sample.bytes();
        let (mut current, mut left) = (0, run_bytes);
        let mut kept = Vec::new();
        let total = self.grid.voxel_count() * count;
        let warnings = payload.stream(self.sample, total, &mut |mut bytes| {
            if count == 1 {
                return sink(bytes);
            }
            kept.clear();
            while !bytes.is_empty() {
                let (head, tail) = bytes.split_at(left.min(bytes.len()));
                if current == layer {
                    kept.extend_from_slice(head);
                }
                (bytes, left) = (tail, left - head.len());
                if left == 0 {
                    current = if current + 1 == count { 0 } else { current + 1 };
                    left = run_bytes;
                }
            }
            sink(&kept)
        })?;
        self.warnings.extend(warnings);
        self.warnings.dedup();
        Ok(())
    }

    pub fn read_layer(&mut self, layer: usize) -> Result<Image> {
        let count = self.grid.voxel_count();
        let sample = self.sample;
        Ok(Image {
            shape: self.grid.shape,
            voxels: sample.collect(count, |sink| self.stream(layer, sink))?,
            slope: self.slope,
            intercept: self.intercept,
            voxel_to_world: self.grid.to_world.rows(),
        })
    }
}
