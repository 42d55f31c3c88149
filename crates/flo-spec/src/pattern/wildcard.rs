//! A `creates` with `*` for each template that the item decides.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Glob;
use super::syntax::Part;
use crate::ProjectPath;

/// The normalised text between the `*`s, each of which may stand for anything, slashes too.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Wildcard(Vec<String>);

impl Wildcard {
    /// Stands for the item in a path that is to become a wildcard. No path can hold it.
    pub(crate) const HOLE: char = '\0';

    pub(crate) fn new(path: &ProjectPath) -> Self {
        Self(path.as_str().split(Self::HOLE).map(str::to_owned).collect())
    }

    /// Whether the normalised `path` could be such an output, or lie in one.
    pub fn covers(&self, path: &str) -> bool {
        let above = path.match_indices('/').map(|(slash, _)| &path[..slash]);
        above.chain([path]).any(|path| self.matches(path))
    }

    /// Whether every such output lies in the normalised `directory`.
    pub(crate) fn lies_in(&self, directory: &str) -> bool {
        directory == "."
            || self.prefix().strip_prefix(directory).is_some_and(|it| it.starts_with('/'))
    }

    /// Whether an output could be or hold a match. It errs on the side of yes.
    pub(crate) fn overlaps(&self, glob: &Glob) -> bool {
        let (prefix, suffix) = (self.prefix(), self.0.last().map_or("", |it| it));
        let suffix = suffix.rsplit('/').next().unwrap_or(suffix);
        let depth: usize = self.0.iter().map(|piece| piece.matches('/').count()).sum();
        let may_end = |part: &Part| match part {
            Part::Name(name) => name.ends_with(suffix),
            Part::Wild { suffix: other, .. } => other.ends_with(suffix) || suffix.ends_with(other),
            Part::AnyDepth => !suffix.contains('.'),
        };
        glob.branches.iter().any(|branch| {
            let other = branch.prefix();
            let above =
                if branch.is_deep() { 0 } else { depth.saturating_sub(branch.depth_of_base()) };
            let may_start = other.starts_with(prefix) || prefix.starts_with(&other);
            self.covers(&other) || may_start && branch.parts.iter().skip(above).any(may_end)
        })
    }

    /// The directory that the author has spelled out, with its slash. No item may lead out of it.
    pub(crate) fn directory(&self) -> &str {
        &self.prefix()[..self.prefix().rfind('/').map_or(0, |slash| slash + 1)]
    }

    pub(crate) fn has_holes(&self) -> bool {
        self.0.len() > 1
    }

    /// How much of it is spelled out.
    pub(crate) fn precision(&self) -> usize {
        self.0.iter().map(String::len).sum()
    }

    fn prefix(&self) -> &str {
        self.0.first().map_or("", |it| it)
    }

    fn matches(&self, path: &str) -> bool {
        let [first, between @ .., last] = &self.0[..] else { return self.prefix() == path };
        let middle = path.strip_prefix(first).and_then(|rest| rest.strip_suffix(last));
        let skip = |rest: &'_ str, piece: &String| rest.find(piece).map(|at| at + piece.len());
        middle
            .and_then(|middle| {
                between.iter().try_fold(middle, |rest, piece| Some(&rest[skip(rest, piece)?..]))
            })
            .is_some()
    }
}

impl fmt::Display for Wildcard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.join("*"))
    }
}
