//! What can be wrong with the words of a sweep.

use flo_spec::Excerpt;

use super::MOST_POINTS;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{mistake}")]
    Words { mistake: Mistake, excerpt: Option<Box<Excerpt>> },
    #[error(transparent)]
    Sheet(#[from] flo_spec::Error),
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Mistake {
    #[error("this bracket is not closed")]
    UnclosedBracket,
    #[error("this quote is not closed at the end of its value")]
    UnclosedQuote,
    #[error("a value is missing here")]
    EmptyItem,
    #[error("there is no such kind of range")]
    UnknownFunction { closest: &'static str },
    #[error("these bounds need a kind of range before them")]
    NoFunction,
    #[error("expected `{0}`")]
    Arguments(&'static str),
    #[error("this is not a number")]
    NoNumber,
    #[error("this number has more digits than a range can count with")]
    TooManyDigits,
    #[error("the first number must be less than the second")]
    EmptyInterval,
    #[error("`loguniform` takes only numbers above 0")]
    NotPositive,
    #[error("the param is an int, and there is none between these numbers")]
    NoWholeNumber,
    #[error("this step never leads from the first number to the second")]
    WrongStep,

    #[error("the file has no trials")]
    NoRows,
    #[error("the mark in `{0}` could be for decimals or thousands")]
    DoubtfulMark(String),
    #[error("`{0}` could be meant as a share of 1 or of 100")]
    Percentage(String),
    #[error("`{0}` is what a spreadsheet shows for a formula that has failed")]
    FailedFormula(String),
    #[error("`{0}` is swept twice")]
    SweptTwice(String),
    #[error("the sweep has more trials than the limit of {MOST_POINTS}")]
    TooManyPoints,
    #[error("`{0}` is for a sweep, and no param is swept")]
    NoSweep(&'static str),
    #[error("`--optimizer tpe` needs a value to minimize or maximize")]
    NoObjective,
    #[error("`--restart` goes on with one run, and takes no sweep")]
    Restart,
    #[error("`--watch` repeats one run, and takes no sweep")]
    Watch,
    #[error("staged trials run each by itself, so they take no value to minimize or maximize")]
    StagedObjective,
}

impl Mistake {
    pub(super) fn at(self, excerpt: Option<Excerpt>) -> Error {
        Error::Words { mistake: self, excerpt: excerpt.map(Box::new) }
    }
}

impl From<Mistake> for Error {
    fn from(mistake: Mistake) -> Self {
        mistake.at(None)
    }
}
