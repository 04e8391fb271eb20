//! One pass over a patient's samples, a batch at a time, that keeps only their cross-products.

use crate::basis::{BATCH, Functions};
use crate::compute::matrix::{take, view, view_mut};
use crate::compute::multiply::add_gram;
use crate::compute::vector::vectorised;
use crate::error::Result;
use crate::geometry::Point;
use crate::model::format::Words;
use crate::samples::Source;

pub(super) struct Sums<'w> {
    /// The lower triangle of `sum x x'`, where `x = (functions, 1, value - level)`.
    gram: &'w mut [f64],
    stride: usize,
    functions: usize,
    /// The first value. Taking it off keeps a large mean from swamping the squares.
    level: f64,
    pub sites: usize,
    pub outside: usize,
}

/// Where the model keeps the functions' values at a point.
#[derive(Clone, Copy)]
enum Known {
    Site(u32),
    Margin(u32),
}

fn stride(functions: &Functions<Words<'_>>) -> usize {
    (functions.count() + 2).next_multiple_of(8)
}

pub(super) fn workspace_len(functions: &Functions<Words<'_>>) -> usize {
    let stride = stride(functions);
    stride * (stride + 2 * BATCH) + 3 * BATCH + functions.scratch_len()
}

impl<'w> Sums<'w> {
    pub fn of(
        source: &Source<'_>,
        functions: &Functions<Words<'_>>,
        mut workspace: &'w mut [f64],
    ) -> Result<Self> {
        let (count, stride) = (functions.count(), stride(functions));
        workspace[..stride * (stride + 2 * BATCH)].fill(0.0);
        let gram = take(&mut workspace, stride * stride);
        // Points beyond the margin wait in a batch of their own: each such batch reads all the knots.
        let (inside, outside) = (
            take(&mut workspace, stride * BATCH),
            take(&mut workspace, stride * BATCH),
        );
        let waiting: &mut [Point] = take(&mut workspace, 3 * BATCH).as_chunks_mut().0;
        let mut add = |batch: &[f64], len: usize| {
            add_gram(
                view_mut(gram, stride, stride),
                1.0,
                view(batch, stride, len).subrows(0, (count + 2).max(8)),
            )
        };
        // Values are fetched a batch at a time, so that the waits for memory overlap.
        let fetch = |known: &[Known], batch: &mut [f64]| {
            vectorised(
                #[inline(always)]
                || {
                    for (known, column) in known.iter().zip(batch.chunks_exact_mut(stride)) {
                        match *known {
                            Known::Site(site) => functions.at_site(site as usize, column),
                            Known::Margin(place) => functions.in_margin(place as usize, column),
                        }
                    }
                },
            )
        };
        let mut known = [Known::Site(0); BATCH];
        let (mut on, mut off, mut marginal, mut guesses, mut level) = (0, 0, 0, [0; 2], None);
        source.each(&mut |point, value| {
            let tail = [1.0, value - *level.get_or_insert(value)];
            let found = if let Some(site) = functions.find(point, guesses[0]) {
                guesses[0] = site + 1;
                Some(Known::Site(site as u32))
            } else if let Some(place) = functions.find_in_margin(point, guesses[1]) {
                (marginal, guesses[1]) = (marginal + 1, place + 1);
                Some(Known::Margin(place as u32))
            } else {
                None
            };
            if let Some(found) = found {
                known[on % BATCH] = found;
                inside[on % BATCH * stride + count..][..2].copy_from_slice(&tail);
                on += 1;
                if on % BATCH == 0 {
                    fetch(&known, inside);
                    add(inside, BATCH);
                }
            } else {
                waiting[off % BATCH] = functions.frame.local(point);
                outside[off % BATCH * stride + count..][..2].copy_from_slice(&tail);
                off += 1;
                if off % BATCH == 0 {
                    functions.extend(waiting, outside, stride, workspace);
                    add(outside, BATCH);
                }
            }
        })?;
        functions.extend(&waiting[..off % BATCH], outside, stride, workspace);
        add(outside, off % BATCH);
        fetch(&known[..on % BATCH], inside);
        add(inside, on % BATCH);
        Ok(Self {
            gram,
            stride,
            functions: count,
            level: level.unwrap_or(0.0),
            sites: on + off,
            outside: marginal + off,
        })
    }

    /// An entry of `G' G`.
    pub fn gram(&self, i: usize, j: usize) -> f64 {
        self.gram[i.min(j) * self.stride + i.max(j)]
    }

    fn offset(&self) -> f64 {
        self.gram(self.functions, self.functions + 1) / self.sites as f64
    }

    pub fn mean(&self) -> f64 {
        self.level + self.offset()
    }

    /// An entry of `G' z`, for centred `z`.
    pub fn cross(&self, i: usize) -> f64 {
        self.gram(i, self.functions + 1) - self.offset() * self.gram(i, self.functions)
    }

    /// The mean of `(z - G weights)^2`, for centred `z` and as many functions as there are weights.
    pub fn mean_square(&self, weights: &[f64]) -> f64 {
        let fitted = |i: usize| {
            weights
                .iter()
                .enumerate()
                .map(|(j, weight)| self.gram(i, j) * weight)
                .sum::<f64>()
        };
        let explained: f64 = weights
            .iter()
            .enumerate()
            .map(|(i, weight)| weight * (2.0 * self.cross(i) - fitted(i)))
            .sum();
        (self.cross(self.functions + 1) - explained).max(0.0) / self.sites as f64
    }
}
