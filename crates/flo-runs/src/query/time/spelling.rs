//! The ways to write a date and a time of day.

use chrono::{Datelike, Days, FixedOffset, Month, NaiveDate, NaiveTime, Weekday};

use super::calendar::Unit;
use super::words::Words;
use crate::query::Flaw;

/// `None` if the next words are something else.
type Reading<T> = Option<Result<T, Flaw>>;

#[derive(Clone, Copy, Debug)]
pub(super) struct Clock {
    pub(super) time: NaiveTime,
    /// The smallest that was written.
    pub(super) unit: Unit,
    pub(super) offset: Option<FixedOffset>,
}

/// A day, a month or a year, by its first day. Without a year it is the latest that has begun.
pub(super) fn date(words: &mut Words, today: NaiveDate) -> Reading<(NaiveDate, Unit)> {
    let is_last = words.peek(0) == "last";
    if let Ok(weekday) = words.peek(is_last.into()).parse::<Weekday>() {
        words.skip(1 + usize::from(is_last));
        let back = match today.weekday().days_since(weekday) {
            0 if is_last => 7,
            days => days,
        };
        return Some(Ok((today.checked_sub_days(Days::new(back.into()))?, Unit::Day)));
    }
    with_named_month(words, today).or_else(|| words.take(in_digits))
}

/// `1 March 2026`, `Mar 1st`, `March 2026`
fn with_named_month(words: &mut Words, today: NaiveDate) -> Reading<(NaiveDate, Unit)> {
    let (month, day) = match (day_of_month(words.peek(0)), month(words.peek(1))) {
        (Some(day), Some(month)) => {
            words.skip(2);
            (month, Some(day))
        }
        _ => (words.take(month)?, words.take(day_of_month)),
    };
    let in_year = |year| NaiveDate::from_ymd_opt(year, month, day.unwrap_or(1));
    let date = match words.take(year) {
        Some(year) => in_year(year),
        // Leap days are up to eight years apart.
        None => (0..=8).filter_map(|back| in_year(today.year() - back)).find(|it| *it <= today),
    };
    let unit = if day.is_some() { Unit::Day } else { Unit::Month };
    Some(date.map(|date| (date, unit)).ok_or(Flaw::ImpossibleTime))
}

/// `2026-03-01`, `20260301`, `1.3.2026`, `3/31/2026`, `1-Mar-2026`, `2026-03`, `2026`
fn in_digits(word: &str) -> Reading<(NaiveDate, Unit)> {
    let on = |year, month, day| NaiveDate::from_ymd_opt(year, month, day);
    let parts: Vec<_> = match digits(word, 8..=8) {
        Some(_) => vec![&word[..4], &word[4..6], &word[6..]],
        None => word.split(['-', '/', '.']).collect(),
    };
    let small = |part| digits(part, 1..=2);
    let (date, unit) = match parts[..] {
        [only] => (on(year(only)?, 1, 1), Unit::Year),
        [first, second] => (on(year(first)?, small(second)?, 1), Unit::Month),
        [first, second, third] => {
            let middle = small(second).or_else(|| month(second))?;
            if let Some(year) = year(first) {
                (on(year, middle, small(third)?), Unit::Day)
            } else {
                let (year, first) = (year(third)?, small(first)?);
                // Whoever writes dots puts the day first.
                let may_be_day = small(second).is_some() && !word.contains('.');
                match (on(year, middle, first), on(year, first, middle).filter(|_| may_be_day)) {
                    (Some(one), Some(other)) if one != other => {
                        return Some(Err(Flaw::AmbiguousTime(
                            [one, other].map(|it| it.to_string()),
                        )));
                    }
                    (one, other) => (one.or(other), Unit::Day),
                }
            }
        }
        _ => return None,
    };
    Some(date.map(|date| (date, unit)).ok_or(Flaw::ImpossibleTime))
}

/// `9:30`, `09:30:15.5`, `9pm`, `9:30 pm`, `noon`, each with `Z`, `UTC` or `+02:00` if need be
pub(super) fn clock(words: &mut Words) -> Reading<Clock> {
    let word = match words.peek(0) {
        "noon" => "12:00",
        "midnight" => "0:00",
        word => word,
    };
    let is_of_time = |c: char| c.is_ascii_digit() || matches!(c, ':' | '.');
    let (time, suffix) = word.split_at(word.find(|c| !is_of_time(c)).unwrap_or(word.len()));
    let (mut suffix, mut length) = (suffix.to_owned(), 1);
    while matches!(words.peek(length), "am" | "pm") || offset(words.peek(length)).is_some() {
        suffix += words.peek(length);
        length += 1;
    }
    let half = [("am", 0), ("pm", 12)].into_iter().find(|(it, _)| suffix.starts_with(it));
    let zone = &suffix[half.map_or(0, |(it, _)| it.len())..];
    let offset = if zone.is_empty() { None } else { Some(offset(zone)?) };

    let (time, fraction) = time.split_once('.').unwrap_or((time, "0"));
    let parts: Vec<_> = time.split(':').map(|part| digits(part, 1..=2)).collect::<Option<_>>()?;
    let nanoseconds = digits(fraction, 1..=9)? * 10u32.pow(9 - fraction.len() as u32);
    let (hour, minute, second, unit) = match parts[..] {
        [hour] if half.is_some() && nanoseconds == 0 => (hour, 0, 0, Unit::Minute),
        [hour, minute] if nanoseconds == 0 => (hour, minute, 0, Unit::Minute),
        [hour, minute, second] => (hour, minute, second, Unit::Second),
        _ => return None,
    };
    words.skip(length);
    let hour =
        half.map_or(Some(hour), |(_, add)| (1..=12).contains(&hour).then_some(hour % 12 + add));
    let time =
        hour.and_then(|hour| NaiveTime::from_hms_nano_opt(hour, minute, second, nanoseconds));
    Some(time.map(|time| Clock { time, unit, offset }).ok_or(Flaw::ImpossibleTime))
}

fn offset(word: &str) -> Option<FixedOffset> {
    if matches!(word, "z" | "utc" | "gmt") {
        return FixedOffset::east_opt(0);
    }
    let amount = word.strip_prefix(['+', '-'])?.replacen(':', "", 1);
    let amount = digits(&amount, 4..=4).or_else(|| Some(digits(&amount, 2..=2)? * 100))?;
    let seconds = i32::try_from(amount / 100 * 3600 + amount % 100 * 60).ok()?;
    FixedOffset::east_opt(if word.starts_with('-') { -seconds } else { seconds })
}

fn month(word: &str) -> Option<u32> {
    let word = word.strip_suffix('.').unwrap_or(word);
    let month = if word == "sept" { Month::September } else { word.parse().ok()? };
    Some(month.number_from_month())
}

fn day_of_month(word: &str) -> Option<u32> {
    let bare = ["st", "nd", "rd", "th", "."].iter().find_map(|suffix| word.strip_suffix(suffix));
    digits(bare.unwrap_or(word), 1..=2)
}

fn year(word: &str) -> Option<i32> {
    digits(word, 4..=4)?.try_into().ok()
}

fn digits(word: &str, lengths: std::ops::RangeInclusive<usize>) -> Option<u32> {
    let is_fit = lengths.contains(&word.len()) && word.bytes().all(|it| it.is_ascii_digit());
    word.parse().ok().filter(|_| is_fit)
}
