//! Aligned ROIs overlap heavily, so a sum over one patient's sites is cheapest as the sum of a
//! similar patient, plus and minus the sites in which they differ.

use super::observed::Observed;
use crate::compute::context::Context;
use crate::compute::matrix::{Matrix, reserve, view, zeros};
use crate::compute::multiply::add_gram;
use crate::compute::vector::{add_scaled, vectorised};
use crate::error::Result;
use alloc::vec::Vec;
use faer::MatMut;
use faer::reborrow::ReborrowMut;

/// Earlier patients that are tried as the parent.
const CANDIDATES: usize = 256;

pub(super) struct Change {
    /// An earlier patient.
    parent: Option<usize>,
    added: Vec<u32>,
    removed: Vec<u32>,
}

impl Change {
    /// Ascending sites, each list with its sign.
    pub fn signed(&self) -> [(f64, &[u32]); 2] {
        [(1.0, &self.added), (-1.0, &self.removed)]
    }

    /// Adds the change in `sum_s x_s x_s'` to a lower triangle, where `x_s` is the start of column
    /// `s` of `columns`. `gathered` has as many rows as `out`.
    pub fn add_gram(&self, columns: &Matrix, gathered: &mut Matrix, mut out: MatMut<'_, f64>) {
        let rows = gathered.rows();
        for (sign, sites) in self.signed() {
            for sites in sites.chunks(gathered.cols()) {
                gather(columns, sites, gathered);
                add_gram(out.rb_mut(), sign, view(gathered.data(), rows, sites.len()));
            }
        }
    }
}

pub(super) fn gather(columns: &Matrix, sites: &[u32], out: &mut Matrix) {
    for (&site, to) in sites.iter().zip(out.columns_mut()) {
        to.copy_from_slice(&columns.col(site as usize)[..to.len()]);
    }
}

pub(super) struct Lineage {
    pub changes: Vec<Change>,
}

impl Lineage {
    pub fn new(context: &Context<'_>, patients: &[&Observed], sites: usize) -> Result<Self> {
        let words = sites.div_ceil(64);
        let mut bits: Vec<u64> = zeros(words.saturating_mul(patients.len()))?;
        for (patient, bits) in patients.iter().zip(bits.chunks_mut(words)) {
            patient
                .rows
                .iter()
                .for_each(|&site| bits[site as usize / 64] |= 1 << (site % 64));
        }
        let distance = |a: usize, b: usize| {
            let pairs = bits[a * words..][..words].iter().zip(&bits[b * words..]);
            vectorised(
                #[inline(always)]
                || {
                    pairs
                        .map(|(a, b)| (a ^ b).count_ones() as usize)
                        .sum::<usize>()
                },
            )
        };
        let changes = context.map(0..patients.len(), |j| {
            let nearest = (j.saturating_sub(CANDIDATES)..j)
                .map(|other| (distance(j, other), other))
                .min();
            let parent = nearest
                .filter(|&(distance, _)| distance < patients[j].rows.len())
                .map(|(_, parent)| parent);
            let (own, inherited) = (
                &patients[j].rows[..],
                parent.map_or(&[][..], |parent| &patients[parent].rows),
            );
            Ok(Change {
                parent,
                added: surplus(own, inherited)?,
                removed: surplus(inherited, own)?,
            })
        })?;
        Ok(Self { changes })
    }

    /// Replaces each site by its place, which must keep their order.
    pub fn renumber(&mut self, places: &[u32]) {
        for Change { added, removed, .. } in &mut self.changes {
            (added.iter_mut().chain(removed)).for_each(|site| *site = places[*site as usize]);
        }
    }

    /// Pairs of a patient and its parent, parents before their children.
    pub fn links(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        self.changes
            .iter()
            .enumerate()
            .filter_map(|(child, change)| Some((child, change.parent?)))
    }

    /// Turns a column of changes for each patient into one of totals.
    pub fn pass_down(&self, columns: &mut [f64]) {
        self.links()
            .for_each(|(child, parent)| self.add_column(columns, child, parent));
    }

    /// The transpose of [`Self::pass_down`]: adds to each column those of its descendants.
    pub fn pass_up(&self, columns: &mut [f64]) {
        self.links()
            .rev()
            .for_each(|(child, parent)| self.add_column(columns, parent, child));
    }

    fn add_column(&self, columns: &mut [f64], to: usize, from: usize) {
        let rows = columns.len() / self.changes.len();
        if let Ok([to, from]) =
            columns.get_disjoint_mut([to, from].map(|col| col * rows..(col + 1) * rows))
        {
            add_scaled(to, 1.0, from);
        }
    }
}

/// What is left of one ascending list after the other is taken from it, repeats counted.
fn surplus(list: &[u32], taken: &[u32]) -> Result<Vec<u32>> {
    let (mut left, mut taken) = (Vec::new(), taken.iter().peekable());
    for site in list {
        while taken.next_if(|other| *other < site).is_some() {}
        if taken.next_if_eq(&site).is_none() {
            reserve(&mut left, 1)?;
            left.push(*site);
        }
    }
    Ok(left)
}
