//! The sources of a project as they are at one time.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use flo_engine::Watchlist;
use flo_watch::Look;

pub(super) struct Snapshot {
    began: SystemTime,
    list: Watchlist,
    /// Of the sources, and of the files that are only named.
    looks: BTreeMap<PathBuf, Look>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Change {
    pub(super) path: PathBuf,
    pub(super) kind: Kind,
    /// If not, only the command of a failed task names it, and may have written it.
    pub(super) is_source: bool,
}

/// Which of two snapshots list the path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Added,
    Modified,
    Removed,
}

impl Snapshot {
    pub(super) fn of(list: impl FnOnce() -> Watchlist) -> Self {
        let (began, mut list) = (SystemTime::now(), list());
        list.sources.retain(|path| !is_of_an_editor(path));
        list.outputs.clear();
        let paths = list.sources.iter().chain(&list.named);
        Self { began, looks: paths.map(|path| (path.clone(), Look::at(path))).collect(), list }
    }

    /// Those to watch.
    pub(super) fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.list.inputs()
    }

    pub(super) fn files(&self) -> usize {
        self.looks.values().filter(|look| look.is_file()).count()
    }

    /// What has changed while no run was going on.
    pub(super) fn changes_since(&self, earlier: &Self) -> Vec<Change> {
        let (evident, others) = self.differences(earlier);
        // An edit of the workflow may bring a thousand sources, and is the one thing to speak of.
        if evident.is_empty() { others } else { evident }
    }

    /// The same across a run. That may bring sources to light that were there all along.
    pub(super) fn changes_in_run(&self, earlier: &Self) -> Vec<Change> {
        self.differences(earlier).0
    }

    /// First the paths that have changed, then those that are merely new to the list.
    fn differences(&self, earlier: &Self) -> (Vec<Change>, Vec<Change>) {
        let change = |path: &PathBuf, kind| {
            let is_source = [self, earlier].iter().any(|it| it.list.sources.contains(path));
            Change { path: path.clone(), kind, is_source }
        };
        let known = earlier.looks.iter().filter_map(|(path, &old)| {
            let (new, kind) = match self.looks.get(path) {
                Some(&new) => (new, Kind::Modified),
                None => (Look::at(path), Kind::Removed),
            };
            // What comes to a directory or leaves it is a change of its own, if it counts.
            let is_same = new == old || new.is_directory() && old.is_directory();
            (!is_same).then(|| change(path, kind))
        });
        let added = self.looks.keys().filter(|&path| !earlier.looks.contains_key(path));
        let added = added.map(|path| change(path, Kind::Added));
        known
            .chain(added)
            .partition(|it| it.kind != Kind::Added || self.has_come(&it.path, earlier))
    }

    /// Since the `earlier` one: by itself, or with a directory that was moved here.
    fn has_come(&self, path: &Path, earlier: &Self) -> bool {
        let is_new = |it: &&Path| self.lists(it) && !earlier.lists(it);
        path.ancestors().take_while(is_new).any(|it| Look::at(it).is_newer_than(earlier.began))
    }

    fn lists(&self, path: &Path) -> bool {
        self.looks.contains_key(path) || self.list.searched.contains(path)
    }
}

/// The swap, backup and lock files of vim, emacs, kate, gedit, JetBrains and office programs.
fn is_of_an_editor(path: &Path) -> bool {
    const FORMS: [(&str, &str); 11] = [
        (".", ".swp"),
        (".", ".swo"),
        (".", ".swx"),
        ("", "~"),
        (".#", ""),
        ("#", "#"),
        (".", ".kate-swp"),
        (".goutputstream-", ""),
        ("", "___jb_tmp___"),
        (".~lock.", "#"),
        ("~$", ""),
    ];
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    FORMS.iter().any(|(start, end)| name.starts_with(start) && name.ends_with(end))
}
