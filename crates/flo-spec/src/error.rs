//! A [`Problem`] with its place: a `Fault` inside the crate, an [`Error`] outside.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::Excerpt;
use crate::limits::Limit;
use crate::problem::{Problem, Snippet, on_one_line};
use crate::yaml::NodePlace;

/// What is wrong with a workflow. It displays as a headline of one line.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Error(Box<Report>);

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Report {
    headline: String,
    excerpt: Option<Excerpt>,
    help: Option<String>,
}

impl Error {
    fn new(headline: &str, excerpt: Option<Excerpt>, problem: &Problem) -> Self {
        let headline = on_one_line(headline.chars());
        Self(Box::new(Report { headline, excerpt, help: problem.help() }))
    }

    pub fn excerpt(&self) -> Option<&Excerpt> {
        self.0.excerpt.as_ref()
    }

    /// For an error that has come up without the file at hand.
    pub fn at(mut self, excerpt: Option<Excerpt>) -> Self {
        self.0.excerpt = excerpt;
        self
    }

    pub(crate) fn with_help(mut self, help: &str) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// What to do about it.
    pub fn help(&self) -> Option<String> {
        self.0.help.clone()
    }
}

impl From<Problem> for Error {
    fn from(problem: Problem) -> Self {
        Self::new(&problem.to_string(), None, &problem)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.headline)
    }
}

impl std::error::Error for Error {}

/// A problem in a file's content, whose line has not been looked up yet.
#[derive(Clone, Debug)]
pub(crate) struct Fault(Box<Cause>);

#[derive(Clone, Debug)]
struct Cause {
    problem: Problem,
    file: u16,
    place: Option<Place>,
    /// That of the instance which has the problem.
    item: Option<Snippet>,
}

impl Fault {
    pub(crate) fn new(problem: impl Into<Problem>, place: impl Into<Place>) -> Self {
        let place = place.into();
        let file = if let Place::Node(node) = &place { node.file() } else { 0 };
        Self(Box::new(Cause { problem: problem.into(), file, place: Some(place), item: None }))
    }

    pub(crate) fn problem(&self) -> &Problem {
        &self.0.problem
    }

    /// The number of the workflow file that it is in.
    pub(crate) fn file(&self) -> u16 {
        self.0.file
    }

    pub(crate) fn in_file(mut self, file: u16) -> Self {
        self.0.file = file;
        self
    }

    pub(crate) fn for_item(mut self, item: Option<&str>) -> Self {
        self.0.item = item.map(Snippet::from);
        self
    }

    /// Spares the search for its line.
    pub(crate) fn without_place(mut self) -> Self {
        self.0.place = None;
        self
    }

    /// Looks its line up now, in a file that is no workflow file.
    pub(crate) fn located_in(mut self, shown: &Path, text: &str) -> Self {
        self.0.place = self.0.place.and_then(|place| place.excerpt(shown, text)).map(Place::Found);
        self
    }

    /// Gives it a place, if it has none.
    pub(crate) fn or_at(self, place: NodePlace) -> Self {
        if self.0.place.is_some() { self } else { Self::new(self.0.problem, place) }
    }

    pub(crate) fn into_error(self, shown: &Path, text: &str) -> Error {
        let Cause { problem, place, item, .. } = *self.0;
        let excerpt = place.and_then(|place| place.excerpt(shown, text));
        let file = excerpt.is_none().then(|| format!("`{}`: ", shown.display()));
        let item = item.map(|item| format!(", for the item {item}"));
        let headline = format!("{}{problem}{}", file.unwrap_or_default(), item.unwrap_or_default());
        Error::new(&headline, excerpt, &problem)
    }
}

impl From<Problem> for Fault {
    fn from(problem: Problem) -> Self {
        Self(Box::new(Cause { problem, file: 0, place: None, item: None }))
    }
}

impl From<Limit> for Fault {
    fn from(limit: Limit) -> Self {
        Problem::from(limit).into()
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Place {
    /// Bytes of the decoded text.
    Span(Range<usize>),
    Node(NodePlace),
    Found(Excerpt),
}

impl Place {
    pub(crate) fn excerpt(self, shown: &Path, text: &str) -> Option<Excerpt> {
        let span = match self {
            Self::Span(span) => span,
            Self::Node(place) => place.span_in(text)?,
            Self::Found(excerpt) => return Some(excerpt),
        };
        Some(Excerpt::new(shown, text, span))
    }
}

impl From<Range<usize>> for Place {
    fn from(span: Range<usize>) -> Self {
        Self::Span(span)
    }
}

impl From<NodePlace> for Place {
    fn from(place: NodePlace) -> Self {
        Self::Node(place)
    }
}
