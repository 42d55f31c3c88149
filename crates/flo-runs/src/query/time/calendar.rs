//! Units of time, and what the clocks of a time zone show.

use chrono::{
    DateTime, Datelike, Months, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, TimeZone, Timelike,
    Utc, Weekday,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Unit {
    Second,
    Minute,
    Hour,
    Day,
    Week,
    Month,
    Year,
}

impl Unit {
    pub(super) fn named(word: &str) -> Option<Self> {
        Some(match word.strip_suffix('s').filter(|it| it.len() > 1).unwrap_or(word) {
            "s" | "sec" | "second" => Self::Second,
            "m" | "min" | "minute" => Self::Minute,
            "h" | "hr" | "hour" => Self::Hour,
            "d" | "day" => Self::Day,
            "w" | "week" => Self::Week,
            "month" => Self::Month,
            "y" | "year" => Self::Year,
            _ => return None,
        })
    }

    /// Whether it always takes the same time. A day does not, when the clocks change.
    pub(super) fn is_fixed(self) -> bool {
        self < Self::Day
    }

    /// The start of the unit that `time` lies in. A week starts on Monday.
    pub(super) fn floor(self, time: NaiveDateTime) -> Option<NaiveDateTime> {
        let date = time.date();
        let midnight = |date: NaiveDate| date.and_time(NaiveTime::MIN);
        match self {
            Self::Second => time.with_nanosecond(0),
            Self::Minute => date.and_hms_opt(time.hour(), time.minute(), 0),
            Self::Hour => date.and_hms_opt(time.hour(), 0, 0),
            Self::Day => Some(midnight(date)),
            Self::Week => date.week(Weekday::Mon).checked_first_day().map(midnight),
            Self::Month => date.with_day(1).map(midnight),
            Self::Year => date.with_ordinal(1).map(midnight),
        }
    }

    /// `None` beyond the years that have four digits.
    pub(super) fn add(self, count: i64, time: NaiveDateTime) -> Option<NaiveDateTime> {
        let seconds =
            |each: i64| time.checked_add_signed(TimeDelta::try_seconds(count.checked_mul(each)?)?);
        let months = |each: u32| {
            let months = Months::new(u32::try_from(count.unsigned_abs()).ok()?.checked_mul(each)?);
            if count < 0 {
                time.checked_sub_months(months)
            } else {
                time.checked_add_months(months)
            }
        };
        let sum = match self {
            Self::Second => seconds(1),
            Self::Minute => seconds(60),
            Self::Hour => seconds(3600),
            Self::Day => seconds(86_400),
            Self::Week => seconds(7 * 86_400),
            Self::Month => months(1),
            Self::Year => months(12),
        };
        sum.filter(|time| (0..=10_000).contains(&time.year()))
    }
}

/// When the clocks first show `time`, or else when they skip it.
pub(super) fn first_instant(zone: &impl TimeZone, time: NaiveDateTime) -> Option<DateTime<Utc>> {
    // A zone that crosses the date line skips a whole day.
    (0..=24 * 60)
        .find_map(|minutes| instants(zone, Unit::Minute.add(minutes, time)?).first().copied())
}

/// When the clocks show `time`: never, once or twice.
pub(super) fn instants(zone: &impl TimeZone, time: NaiveDateTime) -> Vec<DateTime<Utc>> {
    let mapped = zone.from_local_datetime(&time).map(|it| it.to_utc());
    let mut instants: Vec<_> = mapped.earliest().into_iter().chain(mapped.latest()).collect();
    // chrono orders the two by their offsets, and counts the edge of a change to both sides.
    instants.retain(|it| it.with_timezone(zone).naive_local() == time);
    instants.sort();
    instants.dedup();
    instants
}
