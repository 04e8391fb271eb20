//! Correlations between pairs of components or of features, and their bands.

use spadec::validation::{BAND_EDGES, band_shares, correlation};

use crate::output::Csv;

/// Named columns of numbers.
pub type Columns = Vec<(String, Vec<f64>)>;

/// The names of two things, and their correlation, which is NaN if one of them is constant.
#[derive(Default)]
pub struct Pairs(pub Vec<(String, String, f64)>);

impl Pairs {
    /// How well the features that mean the same in all models of the lesion frame agree.
    pub fn weakest_shared(&self) -> Option<String> {
        let shared = self
            .0
            .iter()
            .filter(|(a, b, r)| a == b && !a.starts_with("theta_") && r.is_finite());
        let (name, _, r) = shared.min_by(|a, b| a.2.total_cmp(&b.2))?;
        Some(format!(
            "  Of the features that mean the same in both models, {name} agrees least, with r = {r:.3}"
        ))
    }

    pub fn between(a: &Columns, b: &Columns) -> Self {
        Self::of(a.iter().flat_map(|a| b.iter().map(move |b| [a, b])))
    }

    pub fn within(all: &Columns) -> Self {
        Self::of((0..all.len()).flat_map(|at| all[at + 1..].iter().map(move |b| [&all[at], b])))
    }

    fn of<'a>(pairs: impl Iterator<Item = [&'a (String, Vec<f64>); 2]>) -> Self {
        let pair = |[a, b]: [&(String, Vec<f64>); 2]| {
            (
                a.0.clone(),
                b.0.clone(),
                correlation(&a.1, &b.1).unwrap_or(f64::NAN),
            )
        };
        Self(pairs.map(pair).collect())
    }

    pub fn table(&self) -> Csv {
        let mut csv = Csv::with_header(["a", "b", "correlation"]);
        for (a, b, correlation) in &self.0 {
            csv.texts([a, b]).number(*correlation).end_row();
        }
        csv
    }

    pub fn bands(&self, of: &'static str, observations: usize) -> Bands {
        let correlations = || self.0.iter().map(|pair| pair.2).filter(|it| !it.is_nan());
        let (pairs, shares) = (Some(correlations().count()), band_shares(correlations()));
        Bands {
            of,
            observations,
            pairs,
            shares,
        }
    }
}

pub struct Bands {
    pub of: &'static str,
    /// Sites or patients.
    pub observations: usize,
    pub pairs: Option<usize>,
    pub shares: Option<[f64; 6]>,
}

pub fn bands_table(rows: &[Bands]) -> Csv {
    let mut csv = Csv::default();
    csv.texts(["kind", "observations", "pairs"]);
    csv.texts(
        BAND_EDGES
            .windows(2)
            .map(|it| format!("share_{}_to_{}", it[0], it[1])),
    )
    .end_row();
    for row in rows {
        csv.text(row.of)
            .count(row.observations)
            .number(row.pairs.map_or(f64::NAN, |it| it as f64));
        csv.numbers(&row.shares.unwrap_or([f64::NAN; 6])).end_row();
    }
    csv
}

pub fn bands_lines(rows: &[Bands]) -> Vec<String> {
    let line = |name: &str, pairs: &str, cells: &mut dyn Iterator<Item = String>| {
        cells.fold(format!("{name:20}{pairs:>6}"), |line, cell| {
            format!("{line}{cell:>9}")
        })
    };
    let mut edges = BAND_EDGES
        .windows(2)
        .map(|it| format!("{}-{}", it[0], it[1]));
    let mut lines = vec![line("|correlation|", "pairs", &mut edges)];
    for row in rows {
        let mut shares = row
            .shares
            .iter()
            .flatten()
            .map(|it| format!("{:.1}%", 100.0 * it));
        let pairs = row.pairs.map(|pairs| pairs.to_string()).unwrap_or_default();
        lines.push(line(
            &format!("  {}", row.of.replace('_', " ")),
            &pairs,
            &mut shares,
        ));
    }
    lines
}
