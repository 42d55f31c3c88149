//! The one spelling by which flo knows a file.

use std::fmt;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

/// A path without `.`, repeated or trailing slashes, or `..` after a name.
///
/// Inside the project it is relative to the root, which is `.` itself. Outside, it stays absolute
/// or starts with `..`, as it was written, so that it means the same after the project has moved.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ProjectPath(String);

impl ProjectPath {
    /// Normalises `spelling`, which is absolute or relative to the absolute path `root`.
    pub fn new(root: &Path, spelling: &str) -> Self {
        if spelling.split('/').all(|name| !matches!(name, "" | "." | "..")) {
            return Self(spelling.to_owned());
        }
        let absolute = without_dots(&root.join(spelling));
        let path = if spelling.starts_with('/') && !absolute.starts_with(root) {
            absolute
        } else {
            relative_to(root, &absolute)
        };
        Self(path.to_string_lossy().into_owned())
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn is_in_project(&self) -> bool {
        !matches!(self.0.split('/').next(), Some("" | ".."))
    }
}

impl fmt::Display for ProjectPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// The directory that holds a normalised path, as far as its spelling tells.
pub(crate) fn parent(path: &str) -> Option<&str> {
    match path.rsplit_once('/') {
        None if matches!(path, "." | "..") => None,
        None => Some("."),
        Some((_, "" | "..")) => None,
        Some(("", _)) => Some("/"),
        Some((parent, _)) => Some(parent),
    }
}

pub(crate) fn without_dots(absolute: &Path) -> PathBuf {
    let mut path = PathBuf::new();
    for component in absolute.components() {
        match component {
            Component::ParentDir => drop(path.pop()),
            other => path.push(other),
        }
    }
    path
}

pub(crate) fn relative_to(base: &Path, target: &Path) -> PathBuf {
    let shared = base.components().zip(target.components()).take_while(|(a, b)| a == b).count();
    let up = base.components().skip(shared).map(|_| Component::ParentDir);
    let path: PathBuf = up.chain(target.components().skip(shared)).collect();
    if path.as_os_str().is_empty() { ".".into() } else { path }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn normal(spelling: &str) -> ProjectPath {
        ProjectPath::new(Path::new("/home/study"), spelling)
    }

    #[test]
    fn spellings_of_one_file_agree() {
        for spelling in ["./d/x", "d//x", "d/x/", "d/y/../x", "/home/study/d/x", "../study/d/x"] {
            assert_eq!(normal(spelling).as_str(), "d/x", "{spelling}");
        }
        assert_eq!(normal("/home/study/").as_str(), ".");
    }

    #[test]
    fn paths_outside_stay_relative_or_absolute() {
        for (spelling, expected) in [("./../data/", "../data"), ("/home//data", "/home/data")] {
            assert_eq!(normal(spelling).as_str(), expected);
            assert!(!normal(spelling).is_in_project());
        }
        assert!(normal("..data").is_in_project());
    }

    #[test]
    fn parents_end_where_the_spelling_does() {
        let ancestors = |path| std::iter::successors(parent(path), |path| parent(path));
        assert!(ancestors("a/b").eq(["a", "."]));
        assert!(ancestors("/a/b").eq(["/a", "/"]));
        assert!(ancestors("../../a").eq(["../.."]));
    }
}
