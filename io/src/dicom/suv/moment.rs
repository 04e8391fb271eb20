//! Dates and times of day, as headers state them.

use dicom_core::chrono::{Datelike, NaiveDate};

pub const DAY: f64 = 86_400.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Moment {
    /// Counted from the year 1. Anonymisers often remove it.
    pub day: Option<i32>,
    /// After the start of that day.
    pub seconds: f64,
}

fn day(date: &str) -> Option<i32> {
    let date = date.replace(['.', '-'], "");
    let part = |range| {
        date.get(range)
            .and_then(|digits: &str| digits.parse::<u16>().ok())
    };
    let date = NaiveDate::from_ymd_opt(part(0..4)?.into(), part(4..6)?.into(), part(6..8)?.into());
    date.map(|date| date.num_days_from_ce())
}

/// HHMM[SS[.F]], with colons in old files. An hour by itself is too coarse for a decay.
fn seconds(time: &str) -> Option<f64> {
    let time = time.replace(':', "");
    let part = |digits: &str, limit| digits.parse().ok().filter(|it| (0.0..limit).contains(it));
    let seconds = match time.get(4..)? {
        "" => 0.0,
        rest => part(rest, 61.0)?,
    };
    Some(3600.0 * part(time.get(..2)?, 24.0)? + 60.0 * part(time.get(2..4)?, 60.0)? + seconds)
}

/// +HHMM or -HHMM, in seconds.
fn zone(offset: &str) -> Option<f64> {
    let sign = if offset.starts_with('-') { -1.0 } else { 1.0 };
    Some(sign * seconds(offset.trim_start_matches(['+', '-']))?)
}

impl Moment {
    pub fn of(date: &str, time: &str) -> Option<Self> {
        Some(Self {
            day: day(date),
            seconds: seconds(time)?,
        })
    }

    /// A date and time in one. If it and the file both state a zone, it is brought into the file's.
    pub fn of_joined(text: &str, file_zone: &str) -> Option<Self> {
        let (date, rest) = text.split_at_checked(8)?;
        let (time, own_zone) = rest.split_at(rest.find(['+', '-']).unwrap_or(rest.len()));
        let shift = zone(file_zone)
            .zip(zone(own_zone))
            .map(|(file, own)| file - own);
        Some(Self::of(date, time)?.plus(shift.unwrap_or(0.0)))
    }

    pub fn plus(mut self, seconds: f64) -> Self {
        self.seconds += seconds;
        self
    }

    /// The seconds since `earlier`, if both have a date.
    pub fn since(self, earlier: Self) -> Option<f64> {
        Some(f64::from(self.day? - earlier.day?) * DAY + self.seconds - earlier.seconds)
    }

    /// The same, or else by the clock, the shorter way round.
    pub fn roughly_since(self, earlier: Self) -> f64 {
        let by_clock = (self.seconds - earlier.seconds + DAY / 2.0).rem_euclid(DAY) - DAY / 2.0;
        self.since(earlier).unwrap_or(by_clock)
    }
}
