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
    has_zero: bool,
    /// The greatest distance of a value from a whole number.
    pub off_whole: f64,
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
        self.off_whole = self.off_whole.max((value - value.round()).abs());
        let label = snapped(value);
        if label == 0.0 {
            self.has_zero = true;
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

    /// Whether the values are whole labels that a slope has blurred, as 1.004, 1.992 and 4 are:
    /// each is as near to a whole number of its own as the file's `step` between values allows.
    /// A file with no step may be a copy of one that had 8 bits.
    pub fn is_blurred(&self, step: Option<f64>) -> bool {
        let [low, high] = self.range.unwrap_or_default();
        let step = step.unwrap_or((high - low) / 255.0);
        // Writers that truncate are off by up to a whole step, which only a fine step can tell.
        let slack = step.min((step / 2.0).max(0.05)) + SNAP;
        let wholes = || self.labels.iter().map(|label| label.round());
        step < 1.0
            && self.off_whole <= slack
            && wholes().zip(wholes().skip(1)).all(|(a, b)| a != b)
            && wholes().any(|whole| whole != 0.0)
            && !(self.has_zero && wholes().any(|whole| whole == 0.0))
    }

    /// Whether the values are amounts rather than labels. An atlas has many values too, but they
    /// are positive and come in runs.
    pub fn is_continuous(&self) -> bool {
        let negative = self.range.is_some_and(|[low, _]| low < -SNAP);
        let unlike_an_atlas = negative || self.long_runs < self.runs / 2;
        (self.has_many_values() && unlike_an_atlas) || (self.fractional && self.labels.len() > 1)
    }
}
