//! Finds the paths that a glob matches, on the disk and among those that tasks will create.

use std::path::Path;

use super::syntax::{self, Part, Symbol};
use crate::limits::Limit;
use crate::lookups::Lookups;
use crate::problem::Problem;
use crate::{LITTER, ProjectPath};

#[derive(Debug, Default)]
pub(crate) struct Glob {
    pub(super) branches: Vec<Branch>,
}

/// A glob without braces.
#[derive(Debug)]
pub(super) struct Branch {
    /// The names before the first wildcard as they are written, with a slash after them.
    spelled: String,
    /// The same, normalised.
    base: String,
    /// At least one.
    pub(super) parts: Vec<Part>,
    wants_directories: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Match {
    /// Normalised.
    pub(crate) path: String,
    pub(crate) spelled: String,
}

/// Whether matches could lie within a path, if that is a directory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reach {
    No,
    /// Through a `**`, which reaches into nearly all.
    Perhaps,
    /// Through another wildcard.
    Likely,
    /// The glob spells the path out.
    Surely,
}

impl Glob {
    /// `None` if the text is a plain path after all.
    pub(crate) fn new(root: &Path, marked: &str) -> Result<Option<Self>, Limit> {
        let choices = syntax::without_braces(syntax::symbols(marked))?;
        let branches: Vec<_> = choices.iter().filter_map(|it| Branch::new(root, it)).collect();
        let is_plain = choices.len() == 1
            && branches.iter().flat_map(|it| &it.parts).all(|part| matches!(part, Part::Name(_)));
        Ok((!is_plain).then_some(Self { branches }))
    }

    /// What the normalised paths that it matches start with.
    pub(crate) fn prefixes(&self) -> impl Iterator<Item = String> {
        self.branches.iter().map(Branch::prefix)
    }

    pub(crate) fn wants_directories(&self) -> bool {
        self.branches.iter().any(|branch| branch.wants_directories)
    }

    /// The directories that it spells out.
    pub(crate) fn bases(&self) -> impl Iterator<Item = &str> {
        self.branches.iter().map(|branch| branch.base.strip_suffix('/').unwrap_or("."))
    }

    /// In any order, and perhaps with repeats.
    pub(crate) fn on_disk(&self, lookups: &mut Lookups<'_>) -> Result<Vec<Match>, Problem> {
        let mut matches = Vec::new();
        for branch in &self.branches {
            branch.walk(lookups, &mut matches)?;
        }
        Ok(matches)
    }

    /// For an output, which need not exist. A glob for directories also matches one above it.
    pub(crate) fn among(&self, path: &str, may_be_directory: bool) -> impl Iterator<Item = Match> {
        self.branches.iter().flat_map(move |branch| {
            let rest = branch.below_base(path).unwrap_or_default();
            let above = rest.match_indices('/').filter(|_| branch.wants_directories);
            let itself = (may_be_directory || !branch.wants_directories).then_some(rest);
            let rests = above.map(|(slash, _)| &rest[..slash]).chain(itself);
            let fits = |rest: &&str| branch.states_after(rest).contains(&branch.parts.len());
            rests.filter(|rest| !rest.is_empty()).filter(fits).map(|rest| branch.found(rest))
        })
    }

    pub(crate) fn reach(&self, path: &str) -> Reach {
        let reach = |branch: &Branch| match branch.below_base(path) {
            _ if branch.base.strip_prefix(path).is_some_and(|it| it.starts_with('/')) => {
                Reach::Surely
            }
            Some(rest) if branch.states_after(rest).iter().any(|&it| it < branch.parts.len()) => {
                if branch.is_deep() {
                    Reach::Perhaps
                } else {
                    Reach::Likely
                }
            }
            _ => Reach::No,
        };
        self.branches.iter().map(reach).max().unwrap_or(Reach::No)
    }
}

impl Branch {
    fn new(root: &Path, symbols: &[Symbol]) -> Option<Self> {
        let names = symbols.split_inclusive(|&(character, _)| character == '/');
        let bare = |name: &'_ [Symbol]| -> Part {
            Part::of(&name[..name.len() - usize::from(name.last().is_some_and(|it| it.0 == '/'))])
        };
        let names: Vec<_> = names.map(|name| (bare(name), name.len())).collect();
        let first_wild = names.iter().position(|(part, _)| !matches!(part, Part::Name(_)));
        let literal = first_wild.unwrap_or(names.len().checked_sub(1)?);

        let spelled = syntax::text(&symbols[..names[..literal].iter().map(|it| it.1).sum()]);
        let base = match ProjectPath::new(root, &spelled).as_str() {
            "." => String::new(),
            base => format!("{}/", base.trim_end_matches('/')),
        };
        let mut parts: Vec<_> = names.into_iter().skip(literal).map(|(part, _)| part).collect();
        parts.retain(|part| !matches!(part, Part::Name(name) if matches!(&**name, "" | ".")));
        parts.dedup_by(|a, b| matches!((a, b), (Part::AnyDepth, Part::AnyDepth)));
        if matches!(parts.last()?, Part::AnyDepth) {
            parts.push(Part::of(&[('*', true)]));
        }
        Some(Self { spelled, base, parts, wants_directories: symbols.last()?.0 == '/' })
    }

    pub(super) fn prefix(&self) -> String {
        format!("{}{}", self.base, self.parts[0].prefix())
    }

    pub(super) fn is_deep(&self) -> bool {
        self.parts.iter().any(|part| matches!(part, Part::AnyDepth))
    }

    pub(super) fn depth_of_base(&self) -> usize {
        self.base.matches('/').count()
    }

    fn below_base<'p>(&self, path: &'p str) -> Option<&'p str> {
        path.strip_prefix(&self.base).filter(|rest| !rest.starts_with('/'))
    }

    fn found(&self, rest: &str) -> Match {
        // A command would take `-n` for an option.
        let lead =
            if self.spelled.is_empty() && rest.starts_with('-') { "./" } else { &self.spelled };
        Match { path: format!("{}{rest}", self.base), spelled: format!("{lead}{rest}") }
    }

    /// A state is the number of parts that are matched so far.
    fn states_after(&self, path: &str) -> Vec<usize> {
        path.split('/').fold(self.start(), |states, name| self.step(&states, name, true))
    }

    fn start(&self) -> Vec<usize> {
        self.with_skip(0).collect()
    }

    /// `**` may match no name at all.
    fn with_skip(&self, state: usize) -> impl Iterator<Item = usize> {
        state..=state + usize::from(matches!(self.parts.get(state), Some(Part::AnyDepth)))
    }

    fn step(&self, states: &[usize], name: &str, may_recurse: bool) -> Vec<usize> {
        let next = |&state: &usize| match self.parts.get(state).filter(|part| part.matches(name))? {
            Part::AnyDepth => may_recurse.then_some(state),
            _ => Some(state + 1),
        };
        let mut states: Vec<_> =
            states.iter().filter_map(next).flat_map(|it| self.with_skip(it)).collect();
        states.sort_unstable();
        states.dedup();
        states
    }

    /// `**` follows no link, so loops are harmless.
    fn walk(&self, lookups: &mut Lookups<'_>, matches: &mut Vec<Match>) -> Result<(), Problem> {
        let mut open = vec![(String::new(), self.start())];
        while let Some((directory, states)) = open.pop() {
            let path = format!("{}{directory}", self.base);
            let entries = lookups.list(if path.is_empty() { "." } else { &path })?;
            let prefix = if let [only] = states[..] { self.parts[only].prefix() } else { "" };
            let entries = entries[entries.partition_point(|it| *it.name < *prefix)..].iter();
            for entry in entries.take_while(|entry| entry.name.starts_with(prefix)) {
                if LITTER.contains(&&*entry.name) || matches!(&*entry.name, ".flo" | ".flo-shelf") {
                    continue;
                }
                let mut states = self.step(&states, &entry.name, !entry.is_link);
                let is_match = states.pop_if(|last| *last == self.parts.len()).is_some();
                if is_match && entry.is_directory == self.wants_directories {
                    matches.push(self.found(&format!("{directory}{}", entry.name)));
                }
                if entry.is_directory && !states.is_empty() {
                    open.push((format!("{directory}{}/", entry.name), states));
                }
            }
        }
        Ok(())
    }
}
