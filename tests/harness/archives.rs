//! A project's archives.

use super::Project;

impl Project {
    /// The project after `flo archive`.
    #[track_caller]
    pub(crate) fn archived(self) -> Self {
        self.flo("archive").succeeded();
        self
    }

    /// Their paths from the root, as `--list` gives them.
    #[track_caller]
    pub(crate) fn archives(&self) -> Vec<String> {
        let listing = self.flo("archive --list");
        let words = listing.succeeded().stdout.split_whitespace();
        words.filter(|word| word.ends_with(".tar.bz2")).map(str::to_owned).collect()
    }
}
