//! Patterns for paths: a [`Glob`] as users write it, and the [`Wildcard`] that stands for the
//! outputs of a `foreach` until its items are known.

mod glob;
mod syntax;
mod wildcard;

pub(crate) use self::glob::{Glob, Match, Reach};
pub(crate) use syntax::may_be_pattern;
pub use wildcard::Wildcard;

#[cfg(test)]
mod tests;
