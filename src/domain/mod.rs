//! The distinct sites of a cohort, and the geometry that they have.

mod axis;
mod frame;

pub use axis::lattice_step;
pub(crate) use frame::Frame;

use crate::compute::context::Context;
use crate::compute::matrix::{collect, reserve, with_room};
use crate::error::{Cause, Result, require};
use crate::geometry::{Point, bounds, padded, plus};
use alloc::vec::Vec;
use axis::Axis;

pub(crate) struct Domain {
    /// Coordinates per point, as given.
    pub dimension: usize,
    /// In lexicographic order.
    pub sites: Vec<Point>,
    /// A point within this of a site, along every axis, is that site.
    pub tolerance: Point,
    pub frame: Frame,
    pub lattice: Option<Lattice>,
}

/// The sites as cells of a regular grid.
pub(crate) struct Lattice {
    pub shape: [usize; 3],
    /// In the frame's unit of length.
    pub steps: Point,
    pub cells: Vec<[u32; 3]>,
}

impl Domain {
    /// The union of several lists of points, and for each list the site of each point.
    pub fn of(
        context: &Context<'_>,
        dimension: usize,
        lists: &[&[f64]],
    ) -> Result<(Self, Vec<Vec<u32>>)> {
        let count: usize = lists.iter().map(|list| list.len() / dimension).sum();
        require(
            count <= u32::MAX as usize,
            Cause::Data("there are more than 2^32 points"),
        )?;
        require(
            count > 0,
            Cause::TinyDomain {
                sites: 0,
                needed: 3,
            },
        )?;
        context.afford(Self::bytes(count))?;
        let (low, high) = bounds(
            lists
                .iter()
                .flat_map(|list| list.chunks_exact(dimension))
                .map(padded),
        );
        let extent = plus(high, -1.0, low).into_iter().fold(0.0, f64::max);
        let axis = |a: usize| {
            Axis::of(
                extent,
                lists.iter().map(move |list| {
                    list.chunks_exact(dimension)
                        .map(move |point| point.get(a).copied().unwrap_or(0.0))
                }),
            )
        };
        let mut axes = [axis(0)?, axis(1)?, axis(2)?];
        let key = |point: &[f64]| -> [u32; 3] {
            core::array::from_fn(|a| point.get(a).map_or(0, |&x| axes[a].rank(x)))
        };

        let (mut keys, mut distinct) = (Vec::new(), 0);
        for (done, list) in lists.iter().enumerate() {
            context.poll()?;
            reserve(&mut keys, list.len() / dimension)?;
            keys.extend(list.chunks_exact(dimension).map(key));
            if keys.len() > 4 * distinct || done + 1 == lists.len() {
                keys.sort_unstable();
                keys.dedup();
                distinct = keys.len();
            }
        }
        let mut rows = with_room(lists.len())?;
        for list in lists {
            context.poll()?;
            let site = |point| {
                let key = key(point);
                keys.partition_point(|other| *other < key) as u32
            };
            rows.push(collect(list.chunks_exact(dimension).map(site))?);
        }

        let regular = match [axes[0].regular()?, axes[1].regular()?, axes[2].regular()?] {
            [Some(x), Some(y), Some(z)] => Some([x, y, z]),
            _ => None,
        };
        for (axis, steps) in axes.iter_mut().zip(regular.iter().flatten()) {
            axis.snap(steps);
        }
        let sites: Vec<Point> = collect(
            keys.iter()
                .map(|key| core::array::from_fn(|a| axes[a].levels[key[a] as usize])),
        )?;
        let (frame, upright) = Frame::of(&sites)?;
        let needed = frame.rank.max(1) + 2;
        require(
            sites.len() >= needed,
            Cause::TinyDomain {
                sites: sites.len(),
                needed,
            },
        )?;
        let lattice = match regular.filter(|_| upright) {
            Some(regular) => Some(Lattice {
                shape: regular
                    .each_ref()
                    .map(|steps| steps.cells.last().map_or(1, |&last| last as usize + 1)),
                steps: regular.each_ref().map(|steps| steps.step / frame.unit),
                cells: collect(
                    keys.iter()
                        .map(|key| core::array::from_fn(|a| regular[a].cells[key[a] as usize])),
                )?,
            }),
            None => None,
        };
        Ok((
            Self {
                dimension,
                sites,
                tolerance: axes.map(|axis| axis.tolerance),
                frame,
                lattice,
            },
            rows,
        ))
    }

    /// The most that building a domain from so many points holds at once.
    pub fn bytes(points: usize) -> f64 {
        64.0 * points as f64
    }

    /// Some of the sites, in order, as a domain in the same frame.
    pub fn subset(&self, chosen: &[u32]) -> Result<Self> {
        let sites = collect(chosen.iter().map(|&site| self.sites[site as usize]))?;
        Ok(Self {
            sites,
            lattice: None,
            ..*self
        })
    }
}
