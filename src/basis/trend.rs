//! The constant and linear functions, made orthonormal over the sites.

use super::product::BLOCK;
use crate::compute::matrix::Matrix;
use crate::compute::vector::{add_scaled, dot, scale};
use crate::domain::Domain;
use crate::error::Result;

/// The terms `1, x, y, z` of a linear function in the frame's coordinates.
pub(crate) const TERMS: usize = 4;

pub(super) struct Trend {
    pub size: usize,
    pub coefficients: [[f64; TERMS]; TERMS],
    /// The functions at the sites, in the first rows of a block.
    pub block: Matrix,
}

impl Trend {
    pub fn new(domain: &Domain) -> Result<Self> {
        let size = domain.frame.rank + 1;
        let terms = |site: usize| {
            let [x, y, z] = domain.frame.local(domain.sites[site]);
            [1.0, x, y, z]
        };
        let inner = |a: &[f64; TERMS], b: &[f64; TERMS]| {
            (0..domain.sites.len())
                .map(terms)
                .map(|t| dot(a, &t) * dot(b, &t))
                .sum::<f64>()
        };
        let mut coefficients = [[0.0; TERMS]; TERMS];
        for k in 0..size {
            let mut function = [0.0; TERMS];
            function[k] = 1.0;
            for earlier in coefficients[..k].iter().cycle().take(2 * k) {
                let overlap = inner(&function, earlier);
                add_scaled(&mut function, -overlap, earlier);
            }
            let length = libm::sqrt(inner(&function, &function));
            scale(&mut function, 1.0 / length);
            coefficients[k] = function;
        }
        let block = Matrix::from_fn(BLOCK, domain.sites.len(), |k, site| {
            if k < size {
                dot(&coefficients[k], &terms(site))
            } else {
                0.0
            }
        })?;
        Ok(Self {
            size,
            coefficients,
            block,
        })
    }
}
