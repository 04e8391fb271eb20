//! Functions on the lattice just outside the domain. A new patient's ROI often reaches there, and a
//! table spares each such site a sum over all the knots.

use super::convolution::Convolution;
use super::functions::{Functions, Numbers};
use crate::compute::context::Context;
use crate::compute::matrix::{Matrix, collect, reserve, zeros};
use crate::domain::{Domain, Lattice};
use crate::error::{Cause, Result};
use crate::geometry::Point;
use alloc::vec::Vec;
use core::array::from_fn;

/// The margin grows by whole layers, up to so many, or so many sites for each of the domain's.
const LAYERS: usize = 12;
const SHARE: usize = 2;

pub(crate) struct Margin {
    /// In lexicographic order.
    pub sites: Vec<Point>,
    /// Functions x sites.
    pub values: Matrix,
}

fn lattice_of(domain: &Domain) -> Option<&Lattice> {
    Convolution::suited(domain).filter(|_| domain.frame.rank > 1)
}

fn widened(lattice: &Lattice, layers: usize) -> [usize; 3] {
    lattice
        .shape
        .map(|len| if len > 1 { len + 2 * layers } else { 1 })
}

impl Margin {
    /// The most that a margin of `count` functions holds: while it is made, and afterwards.
    pub fn bytes(domain: &Domain, count: usize, threads: usize) -> (f64, f64) {
        lattice_of(domain).map_or((0.0, 0.0), |lattice| {
            let (shape, sites) = (widened(lattice, LAYERS), domain.sites.len());
            let cells = shape
                .iter()
                .fold(1usize, |cells, &len| cells.saturating_mul(len));
            let own = (SHARE * sites).min(cells - sites);
            let finished = 8.0 * (count + 3) as f64 * own as f64;
            let work = cells as f64 + 330.0 * (sites + own) as f64;
            (
                finished + work + Convolution::bytes(shape, sites + own, threads),
                finished,
            )
        })
    }

    /// Empty unless the domain is a well-filled lattice of 2 or 3 dimensions.
    pub fn new(
        context: &Context<'_>,
        domain: &Domain,
        functions: &Functions<&[f64]>,
    ) -> Result<Self> {
        let Some(own) = lattice_of(domain).filter(|_| functions.count() > 0) else {
            return Ok(Self {
                sites: Vec::new(),
                values: Matrix::zeros(0, 0)?,
            });
        };
        let (lattice, in_domain) = grown(own)?;
        let places = |inside: bool| -> Result<Vec<u32>> {
            let mut places = collect(0..in_domain.len() as u32)?;
            places.retain(|&place| in_domain[place as usize] == inside);
            Ok(places)
        };
        let (inner, outer) = (places(true)?, places(false)?);
        let mut knots = zeros(functions.knots.len() / 3)?;
        for (knot, place) in knots.iter_mut().enumerate() {
            let site = functions.find(functions.knots.point(knot), knot);
            *place = inner[site.ok_or(Cause::Numerical("a control point is no site"))?];
        }
        let anchor = lattice.cells[inner[0] as usize];
        let sites = collect(outer.iter().map(|&place| {
            let steps =
                |a: usize| f64::from(lattice.cells[place as usize][a]) - f64::from(anchor[a]);
            from_fn(|a| domain.sites[0][a] + steps(a) * lattice.steps[a] * domain.frame.unit)
        }))?;
        let targets = outer
            .iter()
            .zip(&sites)
            .map(|(&place, &site)| (place as usize, domain.frame.local(site)));
        let values = functions.on_lattice(context, &lattice, &knots, targets)?;
        Ok(Self { sites, values })
    }

    /// The values in single precision, two to a number. Each site starts a new one.
    pub fn packed(self) -> Result<Matrix> {
        let rows = self.values.rows().div_ceil(2);
        Matrix::from_fn(rows, self.sites.len(), |pair, site| {
            let values = self.values.col(site);
            let bits = |k| values.get(k).map_or(0, |&value| (value as f32).to_bits());
            f64::from_bits(u64::from(bits(2 * pair)) | u64::from(bits(2 * pair + 1)) << 32)
        })
    }
}

/// The lattice with its margin, and for each of its cells whether the domain has it.
fn grown(own: &Lattice) -> Result<(Lattice, Vec<bool>)> {
    let shape = widened(own, LAYERS);
    let strides = [shape[1] * shape[2], shape[2], 1];
    let axes = || (0..3).filter(|&a| shape[a] > 1);
    // 1 in the domain, 2 in the margin.
    let mut marks: Vec<u8> = zeros(shape[0].saturating_mul(strides[0]))?;
    let place = |cell: &[u32; 3]| {
        axes()
            .map(|a| (cell[a] as usize + LAYERS) * strides[a])
            .sum::<usize>()
    };
    let mut reached = collect(own.cells.iter().map(place))?;
    reached.iter().for_each(|&at| marks[at] = 1);
    let (mut front, mut layers) = (0..reached.len(), 0);
    while layers < LAYERS {
        for at in front.clone() {
            let at = reached[at];
            reserve(&mut reached, 6)?;
            for next in axes().flat_map(|a| [at - strides[a], at + strides[a]]) {
                if marks[next] == 0 {
                    marks[next] = 2;
                    reached.push(next);
                }
            }
        }
        if reached.len() > (1 + SHARE) * own.cells.len() {
            reached.truncate(front.end);
            break;
        }
        (front, layers) = (front.end..reached.len(), layers + 1);
    }
    reached.sort_unstable();
    let cell = |&at: &usize| {
        from_fn(|a| (at / strides[a] % shape[a]).saturating_sub(LAYERS - layers) as u32)
    };
    let lattice = Lattice {
        shape: widened(own, layers),
        steps: own.steps,
        cells: collect(reached.iter().map(cell))?,
    };
    Ok((lattice, collect(reached.iter().map(|&at| marks[at] == 1))?))
}
