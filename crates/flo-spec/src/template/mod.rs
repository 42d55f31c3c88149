//! Jinja templates, in which scalars print as typed and data stays data.
//!
//! minijinja has no operator overloading, and its filters know nothing of either idea. So it parses
//! a template and runs its loops, macros and variables, but `rewrite` turns every operation on a
//! value into a call of `operators`, and `filters` and `methods` stand in for its own. These see
//! two special kinds of value: a `Typed` scalar, which has both a spelling and a meaning, and a
//! [marked](crate::marked) string, which has data in it.

mod arguments;
mod datum;
mod environment;
mod filters;
mod format;
mod frozen;
mod json;
mod methods;
mod nesting;
mod operators;
mod paths;
mod predicates;
mod print;
mod renderer;
mod rewrite;
mod scope;
mod strings;
mod subscript;
mod typed;
mod upstream;
mod value;

pub(crate) use datum::{Columns, Datum};
pub(crate) use frozen::Frozen;
pub(crate) use renderer::{Renderer, has_tags};
pub(crate) use scope::{Scope, Variables};
pub(crate) use typed::{FALSE, TRUE, boolean};
pub(crate) use upstream::Upstream;
pub use upstream::{Reading, Source};

use crate::limits::Limit;
use crate::problem::Problem;

type Result<T, E = minijinja::Error> = std::result::Result<T, E>;

/// A problem, with the bytes of the template that it is about.
#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) problem: Problem,
    pub(crate) span: std::ops::Range<usize>,
}

/// A problem passes through minijinja as the source of one of its errors.
impl From<Problem> for minijinja::Error {
    fn from(problem: Problem) -> Self {
        Self::from(minijinja::ErrorKind::InvalidOperation).with_source(problem)
    }
}

impl From<Limit> for minijinja::Error {
    fn from(limit: Limit) -> Self {
        Problem::from(limit).into()
    }
}

fn invalid(reason: impl Into<String>) -> minijinja::Error {
    Problem::Render(reason.into()).into()
}
