//! Decides which values of a mask are the region of interest.

use super::census::{Census, SNAP, snapped};
use super::{HOW_TO_LABEL, MaskChoice, Region, segments, split_union};
use crate::error::{Fault, Result, bail, fault, listed, quoted, short};
use crate::volume::{Segment, Volume};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Rule {
    NotZero,
    Label(f64),
    Exactly(f64),
    AtLeast(f64),
}

impl Rule {
    pub fn accepts(self, value: f64) -> bool {
        value.is_finite()
            && match self {
                Self::NotZero => value.abs() > SNAP,
                Self::Label(label) => (value - label).abs() <= SNAP,
                Self::Exactly(wanted) => value == wanted,
                // In single precision, so that a stored 0.7 reaches the threshold 0.7.
                Self::AtLeast(threshold) => value as f32 >= threshold as f32,
            }
    }
}

impl Region {
    /// Reads the region that `choice` asks for. It is never empty.
    pub fn select(volume: &mut Volume, choice: &MaskChoice) -> Result<Self> {
        if choice.threshold.is_some_and(|value| !value.is_finite()) {
            bail!("`mask_threshold` must be a finite number");
        }
        let label = choice.label.as_deref().map(str::trim);
        let Some(label) = label.filter(|label| !label.is_empty()) else {
            return Part::read(volume, None, choice.threshold)?.into_region();
        };
        let is_name =
            |text: &str| parse_label(text).is_some() || segments::is_name(&volume.segments, text);
        match split_union(label, is_name)?[..] {
            [only] => Part::read(volume, Some(only), choice.threshold)?.into_region(),
            ref parts => Self::union(volume, parts, choice.threshold)
                .map_err(|Fault(cause)| fault!("in the union {}, {cause}", quoted(label))),
        }
    }

    /// Not every patient has every kind of tissue, so some of the labels may be absent.
    fn union(volume: &mut Volume, labels: &[&str], threshold: Option<f64>) -> Result<Self> {
        let (mut union, mut absent, mut held) = (None::<Self>, Vec::new(), String::new());
        for label in labels {
            let Part {
                region,
                census,
                segment,
                ..
            } = Part::read(volume, Some(label), threshold)?;
            if region.count == 0 {
                absent.push(segment.map_or_else(|| label.to_string(), |one| quoted(&one.name)));
                held = contents(&census, &[]);
            } else {
                union = Some(match union {
                    Some(union) => union.join(region),
                    None => region,
                });
            }
        }
        let union = union.ok_or_else(|| fault!("the mask selects no voxel: {held}"))?;
        if !absent.is_empty() {
            let absent = listed(absent);
            let warning = format!(
                "no voxel has the label {absent}, so the region is the rest of the union; \
                 check that the label is meant to be absent"
            );
            warn_once(volume, warning);
        }
        Ok(union)
    }
}

/// What one label, or none, selects. It may be nothing.
struct Part {
    region: Region,
    rule: Rule,
    census: Census,
    segment: Option<Segment>,
}

impl Part {
    fn read(volume: &mut Volume, label: Option<&str>, threshold: Option<f64>) -> Result<Self> {
        let segment = segments::find(volume, label)?;
        let number = match (&segment, label) {
            (Some(segment), _) => segment.value,
            (None, label) => label.and_then(parse_label),
        };
        let layer = segment.as_ref().map_or(0, |segment| segment.layer);

        // What the file holds is known only after reading it. The guess is nearly always right.
        let guess = (number.map(Rule::Label))
            .or(threshold.map(Rule::AtLeast))
            .unwrap_or(Rule::NotZero);
        let (mut region, mut census) = Region::scan(volume, layer, guess, false)?;
        let round = needs_rounding(volume, guess, &census);
        if round {
            (region, census) = Region::scan(volume, layer, guess, round)?;
        }
        if let (None, None, Some(label)) = (&segment, number, label) {
            let (label, held) = (quoted(label), contents(&census, &[]));
            bail!("the label {label} is not a number, and the mask has no named segments; {held}");
        }
        let rule = decide(guess, threshold, &census, &volume.segments)?;
        if rule != guess {
            (region, _) = Region::scan(volume, layer, rule, round)?;
        }
        if census.not_finite > 0 {
            let warning = format!(
                "{} of its voxels are NaN or infinite, and count as background; \
                 if they belong to the region, save the mask again with its label there",
                census.not_finite
            );
            warn_once(volume, warning);
        }
        if let Some(warning) = explain_dropped(rule, &census) {
            warn_once(volume, warning);
        }
        Ok(Self {
            region,
            rule,
            census,
            segment,
        })
    }

    fn into_region(self) -> Result<Region> {
        match self.segment {
            _ if self.region.count > 0 => Ok(self.region),
            Some(segment) => bail!(
                "the mask selects no voxel: the segment {} is empty",
                quoted(&segment.name)
            ),
            None => Err(explain_empty(self.rule, &self.census)),
        }
    }
}

fn warn_once(volume: &mut Volume, warning: String) {
    if !volume.warnings.contains(&warning) {
        volume.warnings.push(warning);
    }
}

/// Whether the values are labels that `rule` would miss for not being quite whole.
fn needs_rounding(volume: &Volume, rule: Rule, census: &Census) -> bool {
    let matters = match rule {
        // Whoever asks for 1.004 means that very value.
        Rule::Label(label) if label.fract() != 0.0 => false,
        Rule::AtLeast(threshold) if threshold >= 1.0 && threshold.fract() == 0.0 => {
            census.off_whole > 0.0
        }
        _ => census.fractional,
    };
    let step = volume.sample.is_integer().then_some(volume.slope.abs());
    matters && census.is_blurred(step)
}

/// A threshold suits a map of many values. Among a few, each may be a structure of its own.
fn explain_dropped(rule: Rule, census: &Census) -> Option<String> {
    let Rule::AtLeast(threshold) = rule else {
        return None;
    };
    let values = || census.labels.iter().copied();
    let dropped = values().filter(|&value| value > 0.0 && !rule.accepts(value));
    let dropped = listed(dropped.map(short));
    (!dropped.is_empty() && !census.has_many_values()).then(|| {
        format!(
            "it holds only the values {}, and `mask_threshold = {}` drops {dropped}; \
             if these are labels, choose among them with `label` instead",
            listed(values().map(short)),
            short(threshold)
        )
    })
}

/// Spreadsheets write the label 2 as "2", "2.0" or "2,0".
pub fn parse_label(text: &str) -> Option<f64> {
    let text = match text.split_once(',') {
        Some((whole, zeros)) if zeros.bytes().all(|digit| digit == b'0') => whole,
        _ => text,
    };
    let number: f64 = text.parse().ok()?;
    number.is_finite().then(|| snapped(number))
}

fn decide(guess: Rule, threshold: Option<f64>, census: &Census, named: &[Segment]) -> Result<Rule> {
    let held = || contents(census, named);
    match (guess, threshold) {
        (Rule::AtLeast(_), _) => Ok(guess),
        (Rule::Label(0.0), _) => bail!("the label 0 is the background; {}", held()),
        (Rule::Label(label), _) if label.fract() != 0.0 && !census.has_many_values() => Ok(guess),
        (_, Some(threshold)) if census.is_continuous() => Ok(Rule::AtLeast(threshold)),
        _ if census.is_continuous() => Err(explain_continuous(census)),
        (Rule::NotZero, _) => match (census.labels.len(), census.faint) {
            (0, Some([low, high])) if low == high => Ok(Rule::Exactly(low)),
            (0 | 1, _) => Ok(guess),
            _ if census.has_many_values() => bail!(
                "the mask has many values: {}; {HOW_TO_LABEL}, or if they are amounts, cut them \
                 with `mask_threshold`",
                labels(census, named)
            ),
            _ => bail!(
                "the mask has several labels: {}; {HOW_TO_LABEL}",
                labels(census, named)
            ),
        },
        _ => Ok(guess),
    }
}

fn labels(census: &Census, named: &[Segment]) -> String {
    listed(census.labels.iter().map(|&label| {
        match named.iter().find(|segment| segment.value == Some(label)) {
            Some(segment) => format!("{} {}", short(label), quoted(&segment.name)),
            None => short(label),
        }
    }))
}

fn contents(census: &Census, named: &[Segment]) -> String {
    match census.range {
        None => "all its voxels are NaN".into(),
        Some([0.0, 0.0]) => "all its voxels are 0".into(),
        Some([low, high]) if census.is_continuous() || census.labels.is_empty() => {
            format!("its values run from {} to {}", short(low), short(high))
        }
        Some(_) => format!("the labels that it has are {}", labels(census, named)),
    }
}

fn explain_continuous(census: &Census) -> Fault {
    let held = contents(census, &[]);
    if census
        .range
        .is_some_and(|[low, high]| low >= -SNAP && high <= 1.0 + SNAP)
    {
        fault!(
            "the mask looks like a probability map: {held}; \
             say where to cut it, as in `mask_threshold = 0.5`"
        )
    } else {
        fault!(
            "the mask looks like an image, not like labels: {held}; check that image and mask \
             are not swapped, or cut it with `mask_threshold`"
        )
    }
}

fn explain_empty(rule: Rule, census: &Census) -> Fault {
    let reason = match rule {
        Rule::Label(label) => format!(" with the label {}", short(label)),
        Rule::AtLeast(threshold) => format!(" at `mask_threshold = {}`", short(threshold)),
        Rule::NotZero | Rule::Exactly(_) => String::new(),
    };
    fault!(
        "the mask selects no voxel{reason}: {}",
        contents(census, &[])
    )
}
