//! The values that a mask holds, to tell labels from probabilities and from intensities.

/// A value this close to a whole number is that number. Well below 1/255, a common "one".
pub const SNAP: f64 = 1e-3;
/// More distinct values than this are not told apart.
const MOST_VALUES: usize = 256;

pub fn snapped(value: f64) -> f64 {
    let whole = value.round();
    if (value - whole).abs() <= SNAP {
        whole
    } else {
        value
    }
}

#[derive(Debug, Default)]
pub struct Census {
    /// The distinct non-zero values after snapping, in order; the first `MOST_VALUES` found.
    pub labels: Vec<f64>,
    /// The least and the greatest finite value.
    pub range: Option<[f64; 2]>,
    /// The same, of the values that are not zero but snap to it.
    pub faint: Option<[f64; 2]>,
    pub fractional: bool,
    pub not_finite: usize,
    /// Runs of one non-zero label, and those of them that are longer than a voxel.
    runs: usize,
    long_runs: usize,
    last_label: f64,
    last_was_long: bool,
}

fn widen(range: &mut Option<[f64; 2]>, value: f64) {
    let [low, high] = range.unwrap_or([value; 2]);
    *range = Some([low.min(value), high.max(value)]);
}

impl Census {
    /// Notes a run of `length` equal voxels.
    pub fn add(&mut self, value: f64, length: usize) {
        if !value.is_finite() {
            self.not_finite += length;
            return;
        }
        widen(&mut self.range, value);
        let label = snapped(value);
        if label == 0.0 {
            if value != 0.0 {
                widen(&mut self.faint, value);
            }
            return;
        }
        if label == self.last_label {
            self.long_runs += usize::from(!self.last_was_long);
            self.last_was_long = true;
            return;
        }
        (self.last_label, self.last_was_long) = (label, length > 1);
        self.runs += 1;
        self.long_runs += usize::from(length > 1);
        self.fractional = self.fractional || label.fract() != 0.0;
        if self.labels.len() < MOST_VALUES
            && let Err(place) = self
                .labels
                .binary_search_by(|known| known.total_cmp(&label))
        {
            self.labels.insert(place, label);
        }
    }

    pub fn has_many_values(&self) -> bool {
        self.labels.len() > 32
    }

    /// Whether the values are amounts rather than labels. An atlas has many values too, but they
    /// are positive and come in runs.
    pub fn is_continuous(&self) -> bool {
        let negative = self.range.is_some_and(|[low, _]| low < -SNAP);
        let unlike_an_atlas = negative || self.long_runs < self.runs / 2;
        (self.has_many_values() && unlike_an_atlas) || (self.fractional && self.labels.len() > 1)
    }
}
