//! The language of `--started`.
//!
//! ```text
//! period  ("after" | "since" | "before" | "until") when | "between" when "and" when | when
//! ```

mod calendar;
mod spelling;
mod when;
mod words;

use chrono::{DateTime, Local, TimeZone, Utc};

pub(super) use when::When;

use self::words::Words;
use super::{Condition, SyntaxError};

type Shape = fn(When) -> Period;

const SHAPES: [(&str, Shape); 4] = [
    ("after", When::after),
    ("since", When::since),
    ("before", When::before),
    ("until", When::until),
];

/// From `start` to just before `end`. Either may be open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Period {
    pub start: Option<DateTime<Utc>>,
    pub end: Option<DateTime<Utc>>,
}

impl Period {
    /// In the local time zone, and counted from now.
    pub fn parse(text: &str) -> Result<Self, SyntaxError> {
        Self::parse_at(text, &Local::now())
    }

    pub fn parse_at(text: &str, now: &DateTime<impl TimeZone>) -> Result<Self, SyntaxError> {
        let mut words = Words::of(text)?;
        let period = if words.eat("between") {
            between(&mut words, now)?
        } else {
            let shape = SHAPES.into_iter().find(|(word, _)| words.eat(word));
            let when = When::read(&mut words, now, now.date_naive())?;
            shape.map_or(when.during(), |(_, shape)| shape(when))
        };
        words.end().map(|()| period)
    }

    pub(super) fn condition(&self) -> Condition {
        let bound = |sql, time: Option<DateTime<Utc>>| {
            time.map(|time| Condition::new(sql, [time.timestamp_micros()]))
        };
        let bounds = [bound("started >= ?", self.start), bound("started < ?", self.end)];
        Condition::all(bounds.into_iter().flatten())
    }
}

fn between(words: &mut Words, now: &DateTime<impl TimeZone>) -> Result<Period, SyntaxError> {
    let (mut again, today) = (words.clone(), now.date_naive());
    let mut first = When::read(words, now, today)?;
    words.expect("and")?;
    let day = first.start.with_timezone(&now.timezone()).date_naive();
    let mut last = When::read(words, now, if first.is_time_alone { today } else { day })?;
    if last.start < first.start {
        match today.pred_opt().filter(|_| first.is_time_alone && last.is_time_alone) {
            // `between 22:00 and 6:00` is last night.
            Some(yesterday) => first = When::read(&mut again, now, yesterday)?,
            None => std::mem::swap(&mut first, &mut last),
        }
    }
    Ok(Period { start: first.since().start, end: last.until().end })
}
