//! What can be wrong with a filter, a period or a RUN.

use std::ops::Range;

use crate::RunId;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{flaw}")]
pub struct SyntaxError {
    pub flaw: Flaw,
    /// The bytes of the text that are at fault. It is empty where something is missing at the end.
    pub span: Range<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Flaw {
    #[error("it is longer than {0} bytes")]
    TooLong(usize),
    #[error("it is nested more than {0} deep")]
    TooDeep(usize),
    #[error("it has more than {0} comparisons")]
    TooManyComparisons(usize),
    #[error("this `{0}` is never closed")]
    Unclosed(char),
    #[error("expected a name")]
    NoName,
    #[error("expected a comparison")]
    NoOperator,
    #[error("expected a value")]
    NoValue,
    #[error("expected a list")]
    NoList,
    #[error("expected `,` or the end of the list")]
    NoComma,
    #[error("expected `undefined` or `not undefined`")]
    NoUndefined,
    #[error("expected `and` or `or`")]
    NoConnective,
    #[error("there is no such kind of name")]
    UnknownKind,
    #[error("a run has no such attribute")]
    UnknownAttribute { closest: Option<&'static str> },
    #[error("there is no such status")]
    UnknownStatus,
    #[error("expected `true` or `false`")]
    NoTruth,
    #[error("expected a number")]
    NoNumber,
    #[error("a time is not text")]
    TimeAsText,
    #[error("expected a date, a time or a period")]
    NoTime,
    #[error("expected a unit of time")]
    NoUnit,
    #[error("expected `{0}`")]
    NoWord(&'static str),
    #[error("there is no such date or time")]
    ImpossibleTime,
    /// With its two meanings, each spelled so that it has only one.
    #[error("this can be read in two ways")]
    AmbiguousTime([String; 2]),
}

#[derive(Debug, thiserror::Error)]
pub enum PickError {
    #[error(transparent)]
    History(#[from] crate::Error),
    #[error("`{0}` is no id, place or range")]
    Malformed(String),
    #[error("{}", if *is_narrowed { "no run matches" } else { "there are no runs" })]
    Empty { is_narrowed: bool },
    #[error("there are no deleted runs")]
    NoneDeleted,
    #[error("the list has no run at place {0}")]
    NoPlace(usize),
    #[error("no run has an id that starts with `{0}`")]
    UnknownId(String),
    #[error("several runs have an id that starts with `{prefix}`")]
    AmbiguousId { prefix: String, some: Vec<RunId> },
    #[error("`{word}` is a place in the list, and also the start of an id")]
    PlaceOrId { word: String, id: RunId },
    #[error("run {0:.8} is deleted")]
    Deleted(RunId),
    #[error("run {0:.8} is not deleted")]
    NotDeleted(RunId),
    #[error("run {0:.8} does not match")]
    Unmatched(RunId),
    #[error("`{0}` is several runs, where one is needed")]
    Several(String),
}

impl Flaw {
    pub(super) fn at(self, span: Range<usize>) -> SyntaxError {
        SyntaxError { flaw: self, span }
    }
}
