//! One stretch of time: a day, a minute, last week, the last two hours.

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, TimeZone, Utc};

use super::Period;
use super::calendar::{Unit, first_instant, instants};
use super::spelling::{self, Clock};
use super::words::Words;
use crate::query::{Flaw, SyntaxError};

#[derive(Clone, Copy, Debug)]
pub(in crate::query) struct When {
    pub(super) start: DateTime<Utc>,
    /// `None` if it reaches to the present.
    end: Option<DateTime<Utc>>,
    /// Where `before` ends, and where `after` begins.
    edges: [DateTime<Utc>; 2],
    pub(super) is_time_alone: bool,
}

impl When {
    pub(in crate::query) fn parse(
        text: &str,
        now: &DateTime<impl TimeZone>,
    ) -> Result<Self, SyntaxError> {
        let mut words = Words::of(text)?;
        let when = Self::read(&mut words, now, now.date_naive())?;
        words.end().map(|()| when)
    }

    /// A time without a date is on `day`.
    pub(super) fn read(
        words: &mut Words,
        now: &DateTime<impl TimeZone>,
        day: NaiveDate,
    ) -> Result<Self, SyntaxError> {
        let place = words.place();
        let when = match Self::relative(words, now)? {
            Some(when) => when,
            None => Self::absolute(words, now, day)?,
        };
        when.map_err(|flaw| words.error_since(place, flaw))
    }

    pub(in crate::query) fn during(self) -> Period {
        Period { start: Some(self.start), end: self.end }
    }

    pub(in crate::query) fn since(self) -> Period {
        Period { start: Some(self.edges[0]), end: None }
    }

    pub(in crate::query) fn after(self) -> Period {
        Period { start: Some(self.edges[1]), end: None }
    }

    pub(in crate::query) fn before(self) -> Period {
        Period { start: None, end: Some(self.edges[0]) }
    }

    pub(in crate::query) fn until(self) -> Period {
        Period { start: None, end: self.end }
    }

    /// `now`, `this week`, `last month`, `last 2 hours`, `3 days ago`
    fn relative(
        words: &mut Words,
        now: &DateTime<impl TimeZone>,
    ) -> Result<Option<Result<Self, Flaw>>, SyntaxError> {
        let unit =
            |words: &mut Words| words.take(Unit::named).ok_or_else(|| words.error(Flaw::NoUnit));
        let is_weekday = words.peek(1).parse::<chrono::Weekday>().is_ok();
        let when = if words.eat("now") {
            Self::ago(0, Unit::Second, now)
        } else if words.eat("this") {
            Self::around(now.to_utc(), unit(words)?, &now.timezone()).map(Self::whole)
        } else if matches!(words.peek(0), "last" | "past") && !is_weekday {
            let is_last = words.peek(0) == "last";
            words.skip(1);
            match (words.take(count), unit(words)?) {
                (None, unit) if is_last && unit > Unit::Day => {
                    Self::ago(1, unit, now).map(Self::whole)
                }
                (count, unit) => back(count.unwrap_or(1), unit, now).map(|it| Self::new(it, None)),
            }
        } else if let (Some(count), Some(unit)) = (count(words.peek(0)), Unit::named(words.peek(1)))
        {
            words.skip(2);
            words.expect("ago")?;
            Self::ago(count, unit, now)
        } else {
            return Ok(None);
        };
        Ok(Some(when.ok_or(Flaw::ImpossibleTime)))
    }

    /// A date, a time or both.
    fn absolute(
        words: &mut Words,
        now: &DateTime<impl TimeZone>,
        day: NaiveDate,
    ) -> Result<Result<Self, Flaw>, SyntaxError> {
        let (place, zone, today) = (words.place(), now.timezone(), now.date_naive());
        let early_clock = spelling::clock(words);
        let named = words.take(|word| match word {
            "today" => Some(today),
            "yesterday" => today.pred_opt(),
            _ => None,
        });
        let date = named.map(|it| Ok((it, Unit::Day))).or_else(|| spelling::date(words, today));
        let date = date.transpose().map_err(|flaw| words.error_since(place, flaw))?;
        let has_day = date.is_some_and(|(_, unit)| unit == Unit::Day);
        let wants_clock = has_day && early_clock.is_none() && words.eat("at");
        let clock = early_clock.or_else(|| has_day.then(|| spelling::clock(words)).flatten());
        Ok(match (date, clock) {
            (Some((date, _)), Some(clock)) if has_day => {
                clock.and_then(|it| Self::at(date, it, &zone))
            }
            (None, Some(clock)) => clock
                .and_then(|clock| Self::at(day, clock, &zone))
                .map(|when| Self { is_time_alone: true, ..when }),
            (Some((date, unit)), None) if !wants_clock => {
                let when = Self::on_calendar(date.and_time(NaiveTime::MIN), unit, &zone);
                when.map(|it| if named.is_some() { it.whole() } else { it })
                    .ok_or(Flaw::ImpossibleTime)
            }
            _ => return Err(words.error(Flaw::NoTime)),
        })
    }

    fn at(date: NaiveDate, clock: Clock, zone: &impl TimeZone) -> Result<Self, Flaw> {
        let time = date.and_time(clock.time);
        let found = clock.offset.map_or_else(|| instants(zone, time), |it| instants(&it, time));
        let start = match found[..] {
            [one, other] => {
                let spell = |it: DateTime<Utc>| it.with_timezone(zone).fixed_offset().to_rfc3339();
                return Err(Flaw::AmbiguousTime([one, other].map(spell)));
            }
            [only] => Some(only),
            _ => first_instant(zone, time),
        };
        start.and_then(|start| Self::lasting(start, clock.unit)).ok_or(Flaw::ImpossibleTime)
    }

    /// The unit around that moment. `after 2 hours ago` means the moment itself.
    fn ago(count: u32, unit: Unit, now: &DateTime<impl TimeZone>) -> Option<Self> {
        let moment = back(count, unit, now)?;
        let when = Self::around(moment, unit, &now.timezone())?;
        Some(if unit.is_fixed() { Self { edges: [moment; 2], ..when } } else { when })
    }

    fn around(moment: DateTime<Utc>, unit: Unit, zone: &impl TimeZone) -> Option<Self> {
        let local = moment.with_timezone(zone).naive_local();
        let floor = unit.floor(local)?;
        match unit.is_fixed() {
            true => Self::lasting(moment - (local - floor), unit),
            false => Self::on_calendar(floor, unit, zone),
        }
    }

    fn lasting(start: DateTime<Utc>, unit: Unit) -> Option<Self> {
        Some(Self::new(start, Some(unit.add(1, start.naive_utc())?.and_utc())))
    }

    fn on_calendar(start: NaiveDateTime, unit: Unit, zone: &impl TimeZone) -> Option<Self> {
        let end = first_instant(zone, unit.add(1, start)?)?;
        Some(Self::new(first_instant(zone, start)?, Some(end)))
    }

    fn new(start: DateTime<Utc>, end: Option<DateTime<Utc>>) -> Self {
        Self { start, end, edges: [start; 2], is_time_alone: false }
    }

    /// A date stands for its first moment, but `after yesterday` is today.
    fn whole(self) -> Self {
        Self { edges: [self.start, self.end.unwrap_or(self.start)], ..self }
    }
}

fn back(count: u32, unit: Unit, now: &DateTime<impl TimeZone>) -> Option<DateTime<Utc>> {
    let count = -i64::from(count);
    match unit.is_fixed() {
        true => Some(unit.add(count, now.naive_utc())?.and_utc()),
        false => first_instant(&now.timezone(), unit.add(count, now.naive_local())?),
    }
}

fn count(word: &str) -> Option<u32> {
    if matches!(word, "a" | "an") { Some(1) } else { word.parse().ok() }
}
