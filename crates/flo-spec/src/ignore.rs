//! The patterns under `ignore:`.

use std::path::Path;

use globset::{Glob, GlobBuilder, GlobSet};

use crate::problem::Problem;

/// Longer patterns, or more braces, could exceed what a glob can be compiled to.
const LONGEST_PATTERN: usize = 4096;
const MOST_BRACES: usize = 64;

/// Compiled patterns, which match as those of `.gitignore` do.
#[derive(Debug, Default)]
pub struct Ignore {
    /// One set, unless the patterns are too many to be compiled together.
    sets: Vec<GlobSet>,
}

impl Ignore {
    /// Leaves out invalid patterns, of which a parsed workflow has none.
    pub fn new(patterns: &[String]) -> Self {
        let globs: Vec<Glob> = patterns.iter().filter_map(|pattern| glob(pattern).ok()).collect();
        if globs.is_empty() {
            return Self::default();
        }
        let sets = match GlobSet::new(&globs) {
            Ok(set) => vec![set],
            Err(_) => globs.iter().filter_map(|glob| GlobSet::new([glob]).ok()).collect(),
        };
        Self { sets }
    }

    /// Whether a pattern matches `project_path` or a directory above it.
    pub fn matches(&self, project_path: &Path) -> bool {
        let is_named = |path: &&Path| path.file_name().is_some();
        self.sets
            .iter()
            .any(|set| project_path.ancestors().take_while(is_named).any(|path| set.is_match(path)))
    }

    /// What a name in a declared `directory` is joined to before it meets the patterns. To declare
    /// a directory beats a pattern that would leave nothing of it.
    pub fn base<'a>(&self, directory: &'a Path) -> &'a Path {
        if directory == "." || self.matches(directory) { Path::new("") } else { directory }
    }
}

pub(crate) fn check(pattern: &str) -> Result<(), Problem> {
    glob(pattern)
        .map(drop)
        .map_err(|reason| Problem::BadPattern { pattern: pattern.into(), reason })
}

fn glob(pattern: &str) -> Result<Glob, String> {
    if pattern.starts_with('!') {
        return Err("`!` cannot take a pattern back; write `\\!` for the character".into());
    }
    if pattern.len() > LONGEST_PATTERN || pattern.matches('{').count() > MOST_BRACES {
        return Err("it is too long".into());
    }
    let names: Vec<_> = pattern.split('/').filter(|name| !matches!(*name, "" | ".")).collect();
    if names.is_empty() {
        return Err("it names no file".into());
    }
    let from_root = pattern.trim_end_matches('/').contains('/');
    let glob = format!("{}{}", if from_root { "" } else { "**/" }, names.join("/"));
    let glob = GlobBuilder::new(&glob).literal_separator(true).empty_alternates(true).build();
    glob.map_err(|error| error.kind().to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matches(pattern: &str, path: &str) -> bool {
        Ignore::new(&[pattern.to_owned()]).matches(Path::new(path))
    }

    #[test]
    fn a_name_matches_at_any_depth() {
        for path in ["a.log", "d/e/a.log", "d/old.log/inside", "../d/a.log", "/d/a.log"] {
            assert!(matches("*.log", path), "{path}");
        }
        assert!(matches("tmp/", "d/tmp/x"));
        assert!(!matches("*.log", "a.log.gz"));
        assert!(!matches(".*", "."));
        assert!(!matches(".*", "../x"));
    }

    #[test]
    fn a_slash_ties_a_pattern_to_the_root() {
        for pattern in ["./d", "/d", "d/*.csv", "d/**", "**/x.{csv,tsv}"] {
            assert!(matches(pattern, "d/x.csv"), "{pattern}");
        }
        assert!(!matches("./d", "e/d"));
        assert!(!matches("d/*.csv", "d/e/x.csv"));
    }
}
