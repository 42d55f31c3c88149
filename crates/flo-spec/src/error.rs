//! A [`Problem`] with its place: a `Fault` inside the crate, an [`Error`] outside.

use std::fmt;
use std::ops::Range;

use crate::limits::Limit;
use crate::problem::Problem;
use crate::yaml::NodePlace;
use crate::{Excerpt, Location};

/// Why a workflow could not be found, read or parsed. It displays as a headline of one line.
#[derive(Debug)]
pub struct Error(Box<Report>);

#[derive(Debug)]
struct Report {
    problem: Problem,
    excerpt: Option<Excerpt>,
    /// For the headline, if neither the problem nor an excerpt names the file.
    file: Option<String>,
}

impl Error {
    pub fn excerpt(&self) -> Option<&Excerpt> {
        self.0.excerpt.as_ref()
    }

    /// What to do about it.
    pub fn help(&self) -> Option<String> {
        self.0.problem.help()
    }
}

impl From<Problem> for Error {
    fn from(problem: Problem) -> Self {
        Self(Box::new(Report { problem, excerpt: None, file: None }))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.file {
            Some(file) => write!(f, "`{file}`: {}", self.0.problem),
            None => self.0.problem.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

/// A problem in the file's content, whose line has not been looked up yet.
#[derive(Debug)]
pub(crate) struct Fault(Box<(Problem, Option<Place>)>);

impl Fault {
    pub(crate) fn new(problem: impl Into<Problem>, place: impl Into<Place>) -> Self {
        Self(Box::new((problem.into(), Some(place.into()))))
    }

    pub(crate) fn into_error(self, location: &Location, text: &str) -> Error {
        let (problem, place) = *self.0;
        let span = place.and_then(|place| place.span_in(text));
        let excerpt = span.map(|span| Excerpt::new(location, text, span));
        let file = excerpt.is_none().then(|| location.shown.display().to_string());
        Error(Box::new(Report { problem, excerpt, file }))
    }
}

impl From<Problem> for Fault {
    fn from(problem: Problem) -> Self {
        Self(Box::new((problem, None)))
    }
}

impl From<Limit> for Fault {
    fn from(limit: Limit) -> Self {
        Problem::from(limit).into()
    }
}

#[derive(Debug)]
pub(crate) enum Place {
    /// Bytes of the decoded text.
    Span(Range<usize>),
    Node(NodePlace),
}

impl Place {
    pub(crate) fn span_in(self, text: &str) -> Option<Range<usize>> {
        match self {
            Self::Span(span) => Some(span),
            Self::Node(place) => place.span_in(text),
        }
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
