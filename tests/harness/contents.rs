//! Assertions on what is in a project's files.

use std::fs;
use std::path::{Path, PathBuf};

use super::Project;

impl Project {
    #[track_caller]
    pub(crate) fn holds(&self, path: &str, content: &str) -> &Self {
        assert_eq!(self.read(path), content, "in `{path}`");
        self
    }

    /// These are all the files and links below `directory`, in order. Links to directories are followed.
    #[track_caller]
    pub(crate) fn lists<const N: usize>(&self, directory: &str, names: [&str; N]) -> &Self {
        let directory = self.path(directory);
        let files = files_below(&directory);
        let found: Vec<_> =
            files.iter().map(|file| file.strip_prefix(&directory).unwrap()).collect();
        assert_eq!(found, names.map(Path::new));
        self
    }

    /// The contents of the files below `directory`, sorted.
    pub(crate) fn contents_of(&self, directory: &str) -> Vec<String> {
        let files = files_below(&self.path(directory));
        let mut contents: Vec<_> =
            files.iter().filter_map(|file| fs::read_to_string(file).ok()).collect();
        contents.sort();
        contents
    }

    /// The trash has just these contents, in any order.
    #[track_caller]
    pub(crate) fn trashed<const N: usize>(&self, mut contents: [&str; N]) -> &Self {
        contents.sort_unstable();
        assert_eq!(self.contents_of(".flo/trash"), contents, "in the trash");
        self
    }
}

fn files_below(directory: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(directory).into_iter().flatten().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = entries
        .flat_map(|path| if path.is_dir() { files_below(&path) } else { vec![path] })
        .collect();
    files.sort();
    files
}
