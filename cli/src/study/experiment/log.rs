//! The table of trials, which grows as they finish so that a study can stop and go on.

use std::collections::HashSet;
use std::fs::{File, TryLockError};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use spadec::validation::Design;

use super::trial::{MEASURES, Trial};
use crate::output::Csv;

pub const CELL_COLUMNS: [&str; 4] = ["resolution", "patients", "complexity", "tau"];
const TRIAL_COLUMNS: [&str; 5] = [
    "seed",
    "outside_weight",
    "max_basis_size",
    "converged",
    "at_limit",
];

/// A design as something to sort and look up by. Positive numbers sort as their bits do.
pub type Cell = (usize, usize, usize, u64);

pub fn cell(design: &Design) -> Cell {
    (
        design.resolution,
        design.patients,
        design.complexity,
        design.tau.to_bits(),
    )
}

pub fn write_cell(csv: &mut Csv, design: &Design) {
    csv.count(design.resolution)
        .count(design.patients)
        .count(design.complexity)
        .number(design.tau);
}

/// What all trials of one table share.
#[derive(Clone, Copy, PartialEq)]
pub struct Method {
    pub outside_weight: f64,
    pub max_basis_size: usize,
}

pub struct Log {
    path: PathBuf,
    file: File,
    method: Method,
    done: HashSet<(Cell, u32)>,
    pub trials: Vec<Trial>,
}

impl Log {
    /// Reads the trials of earlier runs, and keeps other runs out.
    pub fn open(path: &Path, method: Method) -> Result<Self> {
        let open = || {
            let file = File::options()
                .read(true)
                .append(true)
                .create(true)
                .open(path)?;
            // Not every file system can lock.
            if let Err(TryLockError::WouldBlock) = file.try_lock() {
                bail!("another study is writing to it");
            }
            let (done, trials) = Default::default();
            let mut log = Self {
                path: path.to_owned(),
                file,
                method,
                done,
                trials,
            };
            log.resume().map(|()| log)
        };
        open().with_context(|| path.display().to_string())
    }

    fn resume(&mut self) -> Result<()> {
        let header = Csv::with_header(CELL_COLUMNS.iter().chain(&TRIAL_COLUMNS).chain(&MEASURES));
        let mut bytes = Vec::new();
        self.file.read_to_end(&mut bytes)?;
        if bytes.is_empty() {
            return Ok(self.file.write_all(header.as_bytes())?);
        }
        let rows = bytes.strip_prefix(header.as_bytes());
        let rows = rows.context("it is not a table from `spadec study`; choose another folder")?;
        // A run that was killed may have left part of a row.
        let whole = rows
            .iter()
            .rposition(|&byte| byte == b'\n')
            .map_or(0, |end| end + 1);
        for (index, row) in String::from_utf8_lossy(&rows[..whole]).lines().enumerate() {
            let (trial, method) =
                parse(row).with_context(|| format!("line {} is damaged", index + 2))?;
            ensure!(
                method == self.method,
                "its trials have --outside-weight {} and --max-basis-size {}; give those, or choose another folder",
                method.outside_weight,
                method.max_basis_size
            );
            self.remember(trial);
        }
        if whole < rows.len() {
            let length = (header.as_bytes().len() + whole) as u64;
            File::options()
                .write(true)
                .open(&self.path)?
                .set_len(length)?;
        }
        Ok(())
    }

    fn remember(&mut self, trial: Trial) {
        if self.done.insert((cell(&trial.design), trial.seed)) {
            self.trials.push(trial);
        }
    }

    pub fn has(&self, design: &Design, seed: u32) -> bool {
        self.done.contains(&(cell(design), seed))
    }

    pub fn add(&mut self, trial: Trial) -> Result<()> {
        let mut row = Csv::default();
        write_cell(&mut row, &trial.design);
        row.number(trial.seed.into());
        row.number(self.method.outside_weight)
            .count(self.method.max_basis_size);
        row.count(trial.converged.into())
            .count(trial.at_limit.into());
        row.numbers(&trial.measures).end_row();
        self.remember(trial);
        let written = self.file.write_all(row.as_bytes());
        written.with_context(|| format!("cannot write {}", self.path.display()))
    }
}

fn parse(row: &str) -> Option<(Trial, Method)> {
    let cells: Vec<_> = row.split(',').collect();
    let (&[resolution, patients, complexity, tau], cells) = cells.split_first_chunk()?;
    let (&[seed, weight, largest, converged, at_limit], cells) = cells.split_first_chunk()?;
    let count = |cell: &str| cell.parse::<usize>().ok();
    let measure = |cell: &&str| {
        if cell.is_empty() {
            Some(f64::NAN)
        } else {
            cell.parse().ok()
        }
    };
    let design = Design::new(
        count(resolution)?,
        count(patients)?,
        count(complexity)?,
        tau.parse().ok()?,
    );
    let trial = Trial {
        design: design.ok()?,
        seed: seed.parse().ok()?,
        converged: count(converged)? == 1,
        at_limit: count(at_limit)? == 1,
        measures: cells
            .iter()
            .map(measure)
            .collect::<Option<Vec<_>>>()?
            .try_into()
            .ok()?,
    };
    Some((
        trial,
        Method {
            outside_weight: weight.parse().ok()?,
            max_basis_size: count(largest)?,
        },
    ))
}
