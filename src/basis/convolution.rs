//! The kernel product on a lattice, as a zero-padded convolution.
//!
//! The last axis is transformed first, on the lines that hold sites. Each of its frequencies is
//! then a 2-D problem of its own that fits in cache. The kernel is real and even, so its spectrum
//! is too: 16 real functions pass as 8 complex ones, and the inverse transform is the forward one.

use super::kernel::{Knots, TILE, tile};
use crate::compute::context::Context;
use crate::compute::fft::{Fft, LANES};
use crate::compute::matrix::{Matrix, collect, reserve, take, zeros};
use crate::compute::vector::{scale, vectorised};
use crate::domain::{Domain, Lattice};
use crate::error::Result;
use alloc::vec::Vec;
use core::array::from_fn;
use core::ops::Range;
use faer::reborrow::ReborrowMut;

const LINES_PER_TASK: usize = 16;

type Entry = [f64; LANES];

/// The sites that share their first two cell indices.
struct Line {
    cell: [usize; 2],
    sites: Range<usize>,
}

struct Plan {
    shape: [usize; 3],
    transforms: [Fft; 3],
    lines: Vec<Line>,
    /// Each site's last cell index.
    offsets: Vec<u32>,
    /// Frequencies up to half the padded length, the first axis fastest.
    spectrum: Vec<f64>,
}

struct Scratch {
    pair: Matrix,
    plane: Matrix,
}

pub(super) struct Convolution {
    plan: Plan,
    /// A column per frequency of the last axis, and in it an entry per line.
    stage: Matrix,
    scratch: Vec<Scratch>,
}

/// The lattice's axes with those of length 1 first, which keeps the sites in order.
fn axis_order(shape: [usize; 3]) -> [usize; 3] {
    let mut order = [0, 1, 2];
    order.sort_unstable_by_key(|&a| (shape[a] > 1, a));
    order
}

/// An even kernel needs only `2 m - 2` places for `m` cells.
fn padded_len(cells: usize) -> usize {
    Fft::fast_len(2 * cells - 2)
}

fn entries(data: &[f64]) -> &[Entry] {
    data.as_chunks().0
}

fn entries_mut(data: &mut [f64]) -> &mut [Entry] {
    data.as_chunks_mut().0
}

/// Where position `i` is after two transforms.
fn reversed(i: usize, len: usize) -> usize {
    if i == 0 { 0 } else { len - i }
}

/// Zeros `fft.len()` entries, lets `fill` set some, and transforms them. Also gives a spare line.
fn transformed<'a>(
    fft: &Fft,
    pair: &'a mut Matrix,
    fill: impl FnOnce(&mut [Entry]),
) -> (&'a mut [f64], &'a mut [f64]) {
    let mut rest = pair.data_mut();
    let (mut line, mut spare) = (
        take(&mut rest, fft.len() * LANES),
        take(&mut rest, fft.len() * LANES),
    );
    line.fill(0.0);
    fill(entries_mut(line));
    fft.transform(&mut line, &mut spare);
    (line, spare)
}

impl Convolution {
    /// The domain's lattice, unless it is so sparsely filled that direct sums are better.
    pub fn suited(domain: &Domain) -> Option<&Lattice> {
        let sites = domain.sites.len() as f64;
        domain.lattice.as_ref().filter(|lattice| {
            let cells: f64 = lattice.shape.iter().map(|&len| len as f64).product();
            cells <= 64.0 * sites && 200.0 * cells <= sites * sites
        })
    }

    pub fn bytes(shape: [usize; 3], sites: usize, threads: usize) -> f64 {
        let shape = axis_order(shape).map(|a| shape[a]);
        let [a, b, c] = shape.map(|len| padded_len(len) as f64);
        let lines = (shape[0] * shape[1]).min(sites) as f64;
        128.0 * (lines * c + threads as f64 * (2.0 * a.max(b).max(c) + shape[0] as f64 * b))
            + 8.0 * a * b * c
            + 32.0 * c
    }

    pub fn new(context: &Context<'_>, lattice: &Lattice, rank: usize) -> Result<Self> {
        let order = axis_order(lattice.shape);
        let shape = order.map(|a| lattice.shape[a]);
        let padded = shape.map(padded_len);
        let mut lines: Vec<Line> = Vec::new();
        for (site, cell) in lattice.cells.iter().enumerate() {
            let cell = [cell[order[0]] as usize, cell[order[1]] as usize];
            reserve(&mut lines, 1)?;
            match lines.last_mut() {
                Some(line) if line.cell == cell => line.sites.end += 1,
                _ => lines.push(Line {
                    cell,
                    sites: site..site + 1,
                }),
            }
        }
        let longest = padded.into_iter().fold(1, usize::max);
        let mut scratch = context.per_thread(|| {
            Ok(Scratch {
                pair: Matrix::zeros(LANES, 2 * longest)?,
                plane: Matrix::zeros(LANES, shape[0] * padded[1])?,
            })
        })?;
        let transforms = [
            Fft::new(padded[0])?,
            Fft::new(padded[1])?,
            Fft::new(padded[2])?,
        ];
        let spectrum = spectrum(
            &transforms,
            order.map(|a| lattice.steps[a]),
            rank,
            &mut scratch[0].pair,
        )?;
        let offsets = collect(lattice.cells.iter().map(|cell| cell[order[2]]))?;
        let stage = Matrix::zeros(LANES * lines.len(), padded[2])?;
        Ok(Self {
            plan: Plan {
                shape,
                transforms,
                lines,
                offsets,
                spectrum,
            },
            stage,
            scratch,
        })
    }

    pub fn apply(&mut self, context: &Context<'_>, block: &Matrix, out: &mut Matrix) {
        let (plan, last) = (&self.plan, &self.plan.transforms[2]);
        let mut rest = Some(self.stage.view_mut());
        let tasks = plan.lines.chunks(LINES_PER_TASK).map_while(|lines| {
            let (rows, after) = rest.take()?.split_at_row_mut(lines.len() * LANES);
            rest = Some(after);
            Some((lines, rows.try_as_col_major_mut()?))
        });
        context.each_with(&mut self.scratch, tasks, |scratch, (lines, mut rows)| {
            for (slot, line) in lines.iter().enumerate() {
                let (frequencies, _) = transformed(last, &mut scratch.pair, |input| {
                    line.sites.clone().for_each(|site| {
                        input[plan.offsets[site] as usize] = entries(block.data())[site]
                    });
                });
                for (frequency, entry) in entries(frequencies).iter().enumerate() {
                    entries_mut(rows.rb_mut().col_mut(frequency).as_slice_mut())[slot] = *entry;
                }
            }
        });

        context.each_with(
            &mut self.scratch,
            self.stage.columns_mut().enumerate(),
            |scratch, (frequency, column)| {
                plan.convolve_plane(frequency, entries_mut(column), scratch);
            },
        );

        let (stage, mut rest) = (entries(self.stage.data()), out.data_mut());
        let tasks = plan.lines.chunks(LINES_PER_TASK).map(|lines| {
            (
                lines,
                take(
                    &mut rest,
                    LANES * (lines[lines.len() - 1].sites.end - lines[0].sites.start),
                ),
            )
        });
        context.each_with(
            &mut self.scratch,
            tasks.enumerate(),
            |scratch, (task, (lines, out))| {
                let mut out = entries_mut(out).iter_mut();
                for (index, line) in (task * LINES_PER_TASK..).zip(lines) {
                    let (result, _) = transformed(last, &mut scratch.pair, |input| {
                        input
                            .iter_mut()
                            .zip(stage[index..].iter().step_by(plan.lines.len()))
                            .for_each(|(to, from)| *to = *from);
                    });
                    for (&offset, entry) in plan.offsets[line.sites.clone()].iter().zip(&mut out) {
                        *entry = entries(result)[reversed(offset as usize, last.len())];
                    }
                }
            },
        );
    }
}

impl Plan {
    fn convolve_plane(&self, frequency: usize, column: &mut [Entry], scratch: &mut Scratch) {
        let [first, second, _] = &self.transforms;
        let (plane, width) = (entries_mut(scratch.plane.data_mut()), second.len());
        let rows = || self.lines.chunk_by(|a, b| a.cell[0] == b.cell[0]);
        let row = |lines: &[Line]| lines[0].cell[0] * width..(lines[0].cell[0] + 1) * width;
        if rows().count() < self.shape[0] {
            plane.fill([0.0; LANES]);
        }
        let mut inputs = column.iter();
        for lines in rows() {
            let (result, _) = transformed(second, &mut scratch.pair, |input| {
                lines
                    .iter()
                    .zip(&mut inputs)
                    .for_each(|(line, entry)| input[line.cell[1]] = *entry);
            });
            plane[row(lines)].copy_from_slice(entries(result));
        }
        let folded = |a: usize, k: usize| k.min(self.transforms[a].len() - k);
        let halves = self.transforms.each_ref().map(|fft| fft.len() / 2 + 1);
        for k in 0..width {
            let (mut line, mut spare) = transformed(first, &mut scratch.pair, |input| {
                (0..self.shape[0]).for_each(|i| input[i] = plane[i * width + k]);
            });
            let gains =
                &self.spectrum[(folded(2, frequency) * halves[1] + folded(1, k)) * halves[0]..];
            vectorised(
                #[inline(always)]
                || {
                    for (i, entry) in entries_mut(line).iter_mut().enumerate() {
                        scale(entry, gains[folded(0, i)]);
                    }
                },
            );
            first.transform(&mut line, &mut spare);
            (0..self.shape[0])
                .for_each(|i| plane[i * width + k] = entries(line)[reversed(i, first.len())]);
        }
        let mut outputs = column.iter_mut();
        for lines in rows() {
            let (result, _) = transformed(second, &mut scratch.pair, |input| {
                input.copy_from_slice(&plane[row(lines)])
            });
            lines
                .iter()
                .zip(&mut outputs)
                .for_each(|(line, entry)| *entry = entries(result)[reversed(line.cell[1], width)]);
        }
    }
}

/// The kernel's transform, divided by the padded volume.
fn spectrum(
    transforms: &[Fft; 3],
    steps: [f64; 3],
    rank: usize,
    pair: &mut Matrix,
) -> Result<Vec<f64>> {
    let halves = transforms.each_ref().map(|fft| fft.len() / 2 + 1);
    let strides = [1, halves[0], halves[0] * halves[1]];
    let mut data: Vec<f64> = zeros(strides[2] * halves[2])?;
    let mut values = [0.0; TILE];
    for (start, part) in (0..).step_by(TILE).zip(data.chunks_mut(TILE)) {
        let lags = (start..start + part.len())
            .map(|at| from_fn(|a| (at / strides[a] % halves[a]) as f64 * steps[a]));
        tile(rank, &Knots::new(lags), &[[0.0; 3]], &mut values);
        part.copy_from_slice(&values[..part.len()]);
    }
    for ((fft, stride), half) in transforms.iter().zip(strides).zip(halves) {
        let count = data.len() / half;
        let at = |line: usize, i: usize| line % stride + (line / stride * half + i) * stride;
        // Real, even lines stay real, so every lane carries one of its own.
        for batch in (0..count).step_by(LANES) {
            let lanes = || (batch..count).take(LANES).enumerate();
            let (result, _) = transformed(fft, pair, |input| {
                for (i, entry) in input.iter_mut().enumerate() {
                    lanes().for_each(|(lane, line)| {
                        entry[lane] = data[at(line, i.min(fft.len() - i))]
                    });
                }
            });
            for (i, entry) in entries(result)[..half].iter().enumerate() {
                lanes().for_each(|(lane, line)| data[at(line, i)] = entry[lane] / fft.len() as f64);
            }
        }
    }
    Ok(data)
}
