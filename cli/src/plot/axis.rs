//! From data to a position along an axis, and where its ticks go.

use super::text;

/// Longer tick labels give their common part to the axis's title.
const LONGEST_LABEL: usize = 7;
/// The least room for a line of text.
const LINE: f64 = 12.0;

/// It runs from `from` at the left or the bottom to `to`, which may be the smaller.
#[derive(Clone, Debug)]
pub struct Axis {
    title: String,
    from: f64,
    to: f64,
    kind: Kind,
}

#[derive(Clone, Debug)]
enum Kind {
    Linear { least_step: f64 },
    Log,
    Categories(Vec<String>),
}

pub(super) struct Ticks {
    pub title: String,
    pub marks: Vec<(f64, String)>,
}

/// The least and the greatest finite value, or zeros if there is none.
pub fn range(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let finite = values.into_iter().filter(|it| it.is_finite());
    let ends = finite
        .map(|it| [it, it])
        .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
    ends.unwrap_or_default()
}

/// Ends that can be told apart.
pub(super) fn spread([from, to]: [f64; 2]) -> [f64; 2] {
    if (to - from).abs() > (1e-13 * from.abs()).max(1e-290) {
        return [from, to];
    }
    let half = if from.abs() > 1e-280 {
        0.1 * from.abs()
    } else {
        1.0
    };
    [from - half, from + half]
}

impl Axis {
    pub fn linear(title: &str, ends: [f64; 2]) -> Self {
        let [from, to] = spread(ends);
        Self {
            title: title.into(),
            from,
            to,
            kind: Kind::Linear { least_step: 0.0 },
        }
    }

    /// Has ticks at whole numbers only.
    pub fn whole(title: &str, ends: [f64; 2]) -> Self {
        Self {
            kind: Kind::Linear { least_step: 1.0 },
            ..Self::linear(title, ends)
        }
    }

    /// Both ends must be above 0.
    pub fn log(title: &str, ends: [f64; 2]) -> Self {
        Self {
            kind: Kind::Log,
            ..Self::linear(title, ends)
        }
    }

    /// For counts from 1 on: logarithmic if they span more than a factor of ten.
    pub fn sizes(title: &str, ends: [f64; 2]) -> Self {
        if ends[1] > 10.0 * ends[0] {
            Self::log(title, ends)
        } else {
            Self::whole(title, ends)
        }
    }

    /// Name `i` lies at `i`. Where not all names fit, some are left out.
    pub fn categories(title: &str, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let names: Vec<_> = names.into_iter().map(Into::into).collect();
        let ends = [-0.5, names.len() as f64 - 0.5];
        Self {
            kind: Kind::Categories(names),
            ..Self::linear(title, ends)
        }
    }

    pub fn reversed(self) -> Self {
        Self {
            from: self.to,
            to: self.from,
            ..self
        }
    }

    /// Leaves room at both ends, so that no point lies on the frame.
    pub fn padded(self) -> Self {
        let beyond = |near: f64, far: f64| match self.kind {
            Kind::Log => near * (near / far).powf(0.05),
            _ => near + 0.05 * (near - far),
        };
        Self {
            from: beyond(self.from, self.to),
            to: beyond(self.to, self.from),
            ..self
        }
    }

    /// 0 at `from` and 1 at `to`.
    pub(super) fn share(&self, value: f64) -> f64 {
        match self.kind {
            Kind::Log => (value / self.from).ln() / (self.to / self.from).ln(),
            _ => (value - self.from) / (self.to - self.from),
        }
    }

    /// For an axis `length` pixels long, with numbers about `gap` pixels apart or more.
    pub(super) fn ticks(&self, length: f64, gap: f64) -> Ticks {
        let (ends, most) = (range([self.from, self.to]), (length / gap).max(2.0));
        let (marks, note) = match &self.kind {
            Kind::Linear { least_step } => linear_marks(ends, most, *least_step),
            Kind::Log => match log_marks(ends, most) {
                marks if marks.len() > 2 => (marks, String::new()),
                _ => linear_marks(ends, most, 0.0),
            },
            Kind::Categories(names) => {
                let every = (LINE * names.len() as f64 / length - 1e-9).ceil().max(1.0) as usize;
                let shown = names.iter().enumerate().step_by(every);
                (
                    shown.map(|(at, name)| (at as f64, name.clone())).collect(),
                    String::new(),
                )
            }
        };
        Ticks {
            title: format!("{}{note}", self.title),
            marks,
        }
    }
}

/// Also gives what the title must add to the labels.
fn linear_marks([low, high]: [f64; 2], most: f64, least_step: f64) -> (Vec<(f64, String)>, String) {
    let wanted = ((high - low) / most).max(least_step);
    let decade = 10f64.powf(wanted.log10().floor());
    let multiples =
        |step: f64| (low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64;
    let steps = [1.0, 2.0, 5.0, 10.0].map(|it| it * decade);
    let mut choice = steps
        .iter()
        .position(|&step| step >= 0.999 * wanted)
        .unwrap_or(3);
    while choice > 0 && multiples(steps[choice]).count() < 2 {
        choice -= 1;
    }
    let step = steps[choice];
    let values: Vec<f64> = multiples(step).map(|it| it as f64 * step).collect();
    let decimals = |step: f64| (-step.log10() - 1e-9).ceil().max(0.0) as usize;
    let marks = |offset: f64, unit: f64| -> Vec<_> {
        let label = |value| text::fixed((value - offset) / unit, decimals(step / unit));
        values.iter().map(|&value| (value, label(value))).collect()
    };
    let fit =
        |marks: &[(f64, String)]| marks.iter().all(|it| it.1.chars().count() <= LONGEST_LABEL);
    if fit(&marks(0.0, 1.0)) {
        return (marks(0.0, 1.0), String::new());
    }
    let (mut offset, mut note) = (0.0, String::new());
    if low.abs() > 100.0 * (high - low) {
        offset = values[0];
        let digits = (offset.abs() / step).log10().ceil() as usize;
        let shortest: f64 = format!("{offset:.digits$e}").parse().unwrap_or(offset);
        note = format!(", from {shortest:e}");
    }
    let mut exponent = 0.0;
    if !fit(&marks(offset, 1.0)) {
        exponent = (low - offset)
            .abs()
            .max((high - offset).abs())
            .log10()
            .floor();
        note = format!(" ×1e{exponent}{note}");
    }
    (marks(offset, 10f64.powf(exponent)), note.replace('-', "−"))
}

fn log_marks([low, high]: [f64; 2], most: f64) -> Vec<(f64, String)> {
    let decades = (high / low).log10();
    let factors: &[f64] = if 3.0 * decades <= 1.3 * most {
        &[1.0, 2.0, 5.0]
    } else {
        &[1.0]
    };
    let powers = low.log10().floor() as i32..=high.log10().ceil() as i32;
    let marks = powers
        .step_by((decades / most).ceil().max(1.0) as usize)
        .flat_map(|power| {
            factors.iter().map(move |factor| {
                let value = factor * 10f64.powi(power);
                let label = match power {
                    -4..=5 => text::fixed(value, (-power).max(0) as usize),
                    _ => format!("{value:.0e}").replace('-', "−"),
                };
                (value, label)
            })
        });
    marks
        .filter(|it| (low * 0.999..=high * 1.001).contains(&it.0))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: &Axis) -> Vec<String> {
        axis.ticks(300.0, 50.0)
            .marks
            .into_iter()
            .map(|it| it.1)
            .collect()
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(
            labels(&Axis::linear("", [0.33, -0.25])),
            ["−0.2", "−0.1", "0.0", "0.1", "0.2", "0.3"]
        );
        assert_eq!(labels(&Axis::whole("", [0.5, 2.5])), ["1", "2"]);
        assert_eq!(
            labels(&Axis::log("", [4.0, 120.0])),
            ["5", "10", "20", "50", "100"]
        );
    }

    /// Reads each label as a person would, with the title's factor and offset.
    #[test]
    fn labels_are_short_and_true_at_any_scale() {
        let mut random = fastrand::Rng::with_seed(1);
        let read = |text: &str| {
            text.replace('−', "-")
                .replace(',', "")
                .parse::<f64>()
                .unwrap()
        };
        for _ in 0..3000 {
            let span = 10f64.powf((random.f64() - 0.5) * [12.0, 200.0][random.usize(..2)]);
            let low = span * (random.f64() - 0.5) * 10f64.powi(random.i32(0..10));
            let Ticks { title, marks } = Axis::linear("", [low, low + span]).ticks(200.0, 45.0);
            let (factor, offset) = title.split_once(", from ").unwrap_or((&title, "0"));
            let factor = factor.strip_prefix(" ×").map_or(1.0, read);
            assert!((2..=6).contains(&marks.len()), "{low} {span}");
            for (value, label) in marks {
                assert!(label.chars().count() <= LONGEST_LABEL, "{label}");
                assert!((read(offset) + factor * read(&label) - value).abs() < 1e-4 * span);
            }
        }
    }
}
