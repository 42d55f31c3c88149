//! Takes the words of a sweep out of a command line.

use std::ops::Range;
use std::path::Path;

use flo_spec::{Assignment, Excerpt, Sheet, Workflow};

use super::Space;
use super::axis::{Axis, Choice};
use super::cells::Mender;
use super::declared::Declared;
use super::syntax::{self, Form};
use crate::sweep::{Error, MOST_POINTS, Mistake};

/// What it takes to read them.
#[derive(Clone, Copy)]
pub struct Words<'a> {
    /// The user's.
    pub directory: &'a Path,
    /// As it is with nothing set, if it can be read so.
    pub workflow: Option<&'a Workflow>,
    pub is_task: &'a dyn Fn(&str) -> bool,
}

struct Reader<'a> {
    directory: &'a Path,
    declared: Declared<'a>,
    space: Space,
    /// The plain assignments so far.
    plain: Vec<Assignment>,
}

impl Words<'_> {
    /// Whether it is worth opening the workflow to [`take`](Self::take) the word.
    pub fn may_sweep(word: &str) -> bool {
        word.starts_with('@')
            || word.contains('[')
                && Assignment::parse(word).is_some_and(|it| syntax::may_be_swept(&it.value))
    }

    /// Leaves the ids of tasks, and the assignments that hold for all points. Of two words for one
    /// param the later counts, as ever.
    pub fn take(self, words: &mut Vec<String>) -> Result<Space, Error> {
        let declared = self.workflow.map(Declared::in_workflow).unwrap_or_default();
        let (directory, space, plain) = (self.directory, Space::default(), Vec::new());
        let (mut reader, mut left) = (Reader { directory, declared, space, plain }, Vec::new());
        for word in words.drain(..) {
            let is_task = (self.is_task)(&word);
            if is_task || !reader.read(&word)? {
                left.push((word, is_task));
            } else {
                reader.space.words.push(word);
            }
        }
        let Reader { mut space, plain, .. } = reader;
        for axis in &mut space.axes {
            for assignment in plain.iter().rev() {
                if axis.keys().contains(&&*assignment.key) {
                    axis.fall_back_on(assignment);
                }
            }
            axis.drop_repeats();
        }
        let keys = space.keys();
        let is_swept =
            |word: &str| Assignment::parse(word).is_some_and(|it| keys.contains(&*it.key));
        left.retain(|(word, is_task)| *is_task || !is_swept(word));
        words.extend(left.into_iter().map(|(word, _)| word));
        Ok(space)
    }
}

impl Space {
    /// A list of one value is no sweep, and so is the way to pass a value that looks like one.
    pub(in crate::sweep) fn only_point(&self) -> Option<super::Point> {
        (self.sheets.is_empty() && self.size() == Some(1)).then(|| self.point(&self.nth(0)))
    }
}

impl Reader<'_> {
    /// Returns whether the word is one of a sweep.
    fn read(&mut self, word: &str) -> Result<bool, Error> {
        if let Some(file) = word.strip_prefix('@').filter(|file| !file.is_empty()) {
            return self.add_file(word, file).map(|()| true);
        }
        let Some(assignment) = Assignment::parse(word) else { return Ok(false) };
        let (key, value) = (&*assignment.key, &word[assignment.key.len() + 1..]);
        let at = |(mistake, piece): syntax::Located<'_>| {
            mistake.at(excerpt(word, syntax::span_of(piece, word)))
        };
        let axis = match syntax::parse(value).map_err(at)? {
            Some(Form::List(values)) => Axis::of_list(key, values),
            Some(Form::Steps(steps)) => Axis::of_steps(key, steps),
            Some(Form::Interval(interval)) if self.declared.is_int(key) => {
                let whole = interval.of_whole_numbers();
                Axis::of_interval(key, whole.ok_or_else(|| at((Mistake::NoWholeNumber, value)))?)
            }
            Some(Form::Interval(interval)) => Axis::of_interval(key, interval),
            None => {
                self.space.axes.retain_mut(|axis| !axis.keys().contains(&key) || axis.give_up(key));
                self.plain.push(assignment);
                return Ok(false);
            }
        };
        self.check_is_new(&axis, word)?;
        self.space.axes.push(axis);
        Ok(true)
    }

    /// The rows of all files make one axis.
    fn add_file(&mut self, word: &str, file: &str) -> Result<(), Error> {
        let mut sheet = Sheet::read(self.directory, Path::new(file), &self.declared.names())?;
        if sheet.rows.is_empty() {
            return Err(Mistake::NoRows.at(excerpt(word, 0..word.len())));
        }
        if sheet.rows.len() > MOST_POINTS {
            return Err(Mistake::TooManyPoints.at(sheet.excerpt(MOST_POINTS)));
        }
        let is_of_files = |axis: &Axis| axis.choice(0).is_some_and(|it| it.source.is_some());
        let axes = &mut self.space.axes;
        let place = axes.iter().position(is_of_files).unwrap_or(axes.len());
        let mut choices = match (place < axes.len()).then(|| axes.remove(place)) {
            Some(Axis::Choices(earlier)) => earlier,
            _ => Vec::new(),
        };
        let mut rows = std::mem::take(&mut sheet.rows);
        rows.iter_mut().flatten().for_each(|cell| self.declared.mend_key(&mut cell.key));
        let mender = Mender::new(&self.declared, &rows, sheet.is_of_spreadsheet());
        for (row, mut assignments) in rows.into_iter().enumerate() {
            mender.mend(&mut assignments).map_err(|mistake| mistake.at(sheet.excerpt(row)))?;
            choices.push(Choice { assignments, source: Some((self.space.sheets.len(), row)) });
        }
        let axis = Axis::Choices(choices);
        self.check_is_new(&axis, word)?;
        self.space.axes.insert(place, axis);
        self.space.sheets.push(sheet);
        Ok(())
    }

    fn check_is_new(&self, axis: &Axis, word: &str) -> Result<(), Error> {
        let known = self.space.keys();
        match axis.keys().into_iter().find(|key| known.contains(key)) {
            Some(key) => Err(Mistake::SweptTwice(key.into()).at(excerpt(word, 0..word.len()))),
            None => Ok(()),
        }
    }
}

fn excerpt(word: &str, span: Range<usize>) -> Option<Excerpt> {
    Some(Excerpt::new(Path::new("argument"), word, span))
}

impl std::fmt::Debug for Words<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Words").field("directory", &self.directory).finish_non_exhaustive()
    }
}
