//! The time from the injection to the moment that a slice's values refer to.

use super::acquisition::{Acquisition, GE_SCAN_TIME};
use super::moment::{DAY, Moment};
use super::{Conversion, lacks, positive};
use crate::dicom::file::named;
use crate::error::{Result, bail, quoted, short};
use dicom_dictionary_std::tags;
use std::f64::consts::LN_2;

/// After this many, a thousandth of the dose is left, and a time is taken to be wrong.
const HALF_LIVES: f64 = 10.0;

impl Conversion<'_> {
    /// The decay time in seconds, and the share of the dose that is left after it.
    pub fn decay(&mut self, slice: &Acquisition) -> Result<(f64, f64)> {
        let half_life = || positive(slice.half_life, tags::RADIONUCLIDE_HALF_LIFE);
        let reference = match slice.decay_correction.as_str() {
            "ADMIN" => return Ok((0.0, 1.0)),
            "START" => self.scan_start(slice, half_life()?)?,
            "NONE" => {
                let start = slice.start.ok_or_else(|| lacks(tags::ACQUISITION_TIME))?;
                start.plus(time_of_mean_activity(slice, half_life()?)?)
            }
            "" => return Err(lacks(tags::DECAY_CORRECTION)),
            other => bail!(
                "its {} is the unknown {}",
                named(tags::DECAY_CORRECTION),
                quoted(other)
            ),
        };
        let time = self.since_injection(slice, reference, half_life()?)?;
        Ok((time, (-LN_2 * time / half_life()?).exp()))
    }

    /// Workstations overwrite the series' time with that of their own processing.
    fn scan_start(&mut self, slice: &Acquisition, half_life: f64) -> Result<Moment> {
        // A second is allowed, as only one of the two may have its fraction.
        let is_in_time = |series: &Moment| {
            self.earliest
                .is_none_or(|it| series.roughly_since(it) < 1.0)
        };
        if let Some(stated) = slice.corrected_to.or(slice.series_start.filter(is_in_time)) {
            return Ok(stated);
        }
        let (start, source) = match (slice.ge_scan_start, slice.start) {
            (Some(start), _) => (start, format!("GE's {GE_SCAN_TIME}")),
            (None, None) => return Err(lacks(tags::SERIES_TIME)),
            (None, Some(start)) => {
                let offset = slice
                    .frame_reference
                    .ok_or_else(|| lacks(tags::FRAME_REFERENCE_TIME))?;
                // GE counts to the frame's start, and others to the moment of its mean activity.
                let within = if slice.is_ge {
                    0.0
                } else {
                    time_of_mean_activity(slice, half_life)?
                };
                (
                    start.plus(within - offset),
                    named(tags::FRAME_REFERENCE_TIME),
                )
            }
        };
        self.warn(format!(
            "its {} is missing or later than its acquisition, so the scan's start is taken from {source}",
            named(tags::SERIES_TIME)
        ));
        Ok(start)
    }

    fn since_injection(
        &mut self,
        slice: &Acquisition,
        reference: Moment,
        half_life: f64,
    ) -> Result<f64> {
        let (clock_tag, dated_tag) = (
            tags::RADIOPHARMACEUTICAL_START_TIME,
            tags::RADIOPHARMACEUTICAL_START_DATE_TIME,
        );
        let by_date = slice
            .injection
            .and_then(|injection| reference.since(injection));
        let plausible = 0.0..=HALF_LIVES * half_life;
        if let Some(time) = by_date.filter(|time| plausible.contains(time)) {
            return Ok(time);
        }
        let Some(injection) = slice.injection_clock.or(slice.injection) else {
            bail!(
                "SUV needs the injection time, and its header has no readable {} or {}",
                named(clock_tag),
                named(dated_tag)
            );
        };
        let by_clock = reference.seconds - injection.seconds;
        let time = by_clock.rem_euclid(DAY);
        if !plausible.contains(&time) {
            bail!(
                "its injection time, {}, is after the scan or more than {HALF_LIVES} half-lives before it \
                 ({} s by the clock), so SUV cannot be computed",
                named(if slice.injection_clock.is_some() {
                    clock_tag
                } else {
                    dated_tag
                }),
                short(by_clock)
            );
        }
        if by_date.is_some() {
            self.warn(format!(
                "the date in its {} does not fit the scan, so only times of day are used",
                named(dated_tag)
            ));
        } else if by_clock < 0.0 {
            self.warn("its injection is later in the day than its scan, and is taken to be on the day before".into());
        }
        if plausible.contains(&(time + DAY)) {
            self.warn("its nuclide lasts for days, but with no usable date the injection is taken to be within a day of the scan".into());
        }
        Ok(time)
    }
}

/// How long after a frame's start the activity equals its mean over the frame.
fn time_of_mean_activity(slice: &Acquisition, half_life: f64) -> Result<f64> {
    let rate = LN_2 / half_life;
    let decay = rate * positive(slice.duration, tags::ACTUAL_FRAME_DURATION)?;
    Ok((decay / -(-decay).exp_m1()).ln() / rate)
}
