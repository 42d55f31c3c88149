//! Gathers a task's values from what it prints, and from the file `$FLO_VALUES`.

mod file;
mod lines;
mod series;

use std::io::{self, Read};
use std::ops::ControlFlow;

use flo_spec::{Capture, Matcher, Value, Values, key_and_number, length_without_key};

pub(crate) use file::ValuesFile;
pub(crate) use series::Series;

use self::lines::Lines;

/// Output such as a word count is all `key: number` lines, and must not flood the record.
pub const MOST_VALUES: usize = 1000;
/// Of each kind of source, since a record is one line of `state.csv`.
pub const MOST_BYTES: usize = 1 << 20;

/// Why a task lacks values that it seems to have given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shortfall {
    /// Names past the first [`MOST_VALUES`] were passed over.
    TooMany,
    /// The value with this name is past [`MOST_BYTES`], and was dropped.
    TooLong(String),
    /// What is wrong with `$FLO_VALUES`.
    BadFile(String),
}

#[derive(Debug)]
pub struct Harvest<'a> {
    lines: Lines,
    reaper: Reaper<'a>,
    written: Result<Values, Shortfall>,
}

#[derive(Debug)]
struct Reaper<'a> {
    capture: &'a Capture,
    /// Each with whether it has matched.
    matchers: Vec<(Matcher<'a>, bool)>,
    plain: Crop,
    matched: Crop,
    series: Option<Series<'a>>,
    /// Whether a pattern has asked to end the command.
    is_done: bool,
}

/// The values from one kind of source.
#[derive(Debug, Default)]
struct Crop {
    /// Each with its size, and `None` once that is too much.
    values: foldhash::HashMap<String, (usize, Option<Value>)>,
    bytes: usize,
    has_too_many: bool,
}

impl<'a> Harvest<'a> {
    pub fn new(capture: &'a Capture) -> Self {
        let reaper = Reaper {
            capture,
            matchers: capture
                .rules
                .iter()
                .filter_map(|it| Some((Matcher::new(it)?, false)))
                .collect(),
            plain: Crop::default(),
            matched: Crop::default(),
            series: None,
            is_done: false,
        };
        Self { lines: Lines::default(), reaper, written: Ok(Values::new()) }
    }

    pub(crate) fn keep_series(&mut self, series: Series<'a>) {
        self.reaper.series = Some(series);
    }

    /// Takes output in pieces of any size. It breaks once a pattern with `stop` has matched.
    pub(crate) fn push(&mut self, bytes: &[u8]) -> ControlFlow<()> {
        let Self { lines, reaper, .. } = self;
        if reaper.capture.takes_plain_lines || !reaper.matchers.is_empty() {
            let dull_length = reaper.matchers.is_empty().then_some(length_without_key as _);
            lines.push(bytes, dull_length, |line, is_redrawn| reaper.take(line, is_redrawn));
        }
        if reaper.is_done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// Takes output that was saved, as that of one command.
    pub fn read(&mut self, mut output: impl Read) -> io::Result<()> {
        let mut chunk = vec![0; 64 << 10];
        while let length @ 1.. = output.read(&mut chunk)?
            && self.push(&chunk[..length]).is_continue()
        {}
        self.end_command();
        Ok(())
    }

    /// Those that have matched no line.
    pub fn idle_patterns(&self) -> impl Iterator<Item = &str> {
        let idle = self.reaper.matchers.iter().filter(|(_, has_matched)| !has_matched);
        idle.map(|(matcher, _)| &*matcher.rule.pattern)
    }

    /// The last line of a command may lack its end.
    pub(crate) fn end_command(&mut self) {
        std::mem::take(&mut self.lines)
            .finish(|line, is_redrawn| self.reaper.take(line, is_redrawn));
        self.reaper.is_done = false;
    }

    pub(crate) fn add_written(&mut self, values: Result<Values, Shortfall>) {
        self.written = values;
    }

    pub(crate) fn take_series(&mut self) -> Option<Series<'a>> {
        self.reaper.series.take()
    }

    /// `$FLO_VALUES` beats a pattern, and a pattern beats a plain line.
    pub fn finish(self) -> (Values, Vec<Shortfall>) {
        let Reaper { plain, matched, capture, .. } = self.reaper;
        let has_too_many = plain.has_too_many || matched.has_too_many;
        let (mut values, mut shortfalls) =
            (Values::new(), Vec::from_iter(has_too_many.then_some(Shortfall::TooMany)));
        let plain = plain.values.into_iter().filter(|(name, _)| !capture.has_pattern_for(name));
        for (name, (_, value)) in plain.chain(matched.values) {
            values.remove(&name);
            match value {
                Some(value) => drop(values.insert(name, value)),
                None => shortfalls.push(Shortfall::TooLong(name)),
            }
        }
        values.extend(self.written.map_err(|it| shortfalls.push(it)).unwrap_or_default());
        (values, shortfalls)
    }
}

impl Reaper<'_> {
    fn take(&mut self, line: &[u8], is_redrawn: bool) {
        if self.is_done {
            return;
        }
        let mut is_matched = false;
        if !self.matchers.is_empty() {
            let line = String::from_utf8_lossy(line);
            for (matcher, has_matched) in &mut self.matchers {
                let has_match = matcher.search(&line, |name, value| {
                    if let Value::Text(text) = &value {
                        self.series.iter_mut().for_each(|series| series.add(name, text));
                    }
                    self.matched.add(name, value, matcher.rule.takes_all);
                });
                *has_matched |= has_match;
                is_matched |= has_match;
                self.is_done |= has_match && matcher.rule.stops;
            }
        }
        let line = if is_redrawn { behind_bar(line) } else { line };
        if let Some((name, number)) =
            self.capture.takes_plain_lines.then(|| key_and_number(line)).flatten()
        {
            let is_in_series = is_matched && self.matched.values.contains_key(name);
            if self.plain.add(name, Value::text(number), false) && !is_in_series {
                self.series.iter_mut().for_each(|series| series.add(name, number));
            }
        }
    }
}

/// A bar on stderr leaves its line open, so the next line of stdout comes right behind it.
fn behind_bar(line: &[u8]) -> &[u8] {
    line.rsplit(|byte| matches!(byte, b']' | b'|' | b'%' | b')')).next().unwrap_or(line)
}

impl Crop {
    /// Tells whether there is room for the name.
    fn add(&mut self, name: &str, value: Value, takes_all: bool) -> bool {
        if !self.values.contains_key(name) && self.values.len() < MOST_VALUES {
            self.values.insert(name.to_owned(), (0, Some(Value::List(Vec::new()))));
        }
        let Some((size, kept)) = self.values.get_mut(name) else {
            self.has_too_many = true;
            return false;
        };
        self.bytes -= *size;
        *size = value.bytes() + if takes_all { *size } else { 0 };
        match kept {
            _ if self.bytes + *size > MOST_BYTES => *kept = None,
            Some(Value::List(items)) if takes_all => items.push(value),
            None if takes_all => {}
            _ => *kept = Some(value),
        }
        *size = if kept.is_some() { *size } else { 0 };
        self.bytes += *size;
        true
    }
}

#[cfg(test)]
mod tests;
