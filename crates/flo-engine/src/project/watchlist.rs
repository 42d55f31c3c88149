//! The paths whose change may change what is out of sync.

use std::collections::BTreeSet;
use std::io;
use std::path::PathBuf;

use flo_graph::TaskSet;
use flo_spec::{DirectoryEntry, Disk, Memo, PathId, Surroundings, TaskId, WorkflowFile};
use flo_state::{Journal, Record, Walk};
use foldhash::HashSet;
use parking_lot::Mutex;

use super::{Named, Project};

/// Its paths are absolute, and need not exist. A directory stands for the names in it, and what
/// counts of its content is listed too. So the list is due anew after any change.
#[derive(Debug, Default)]
pub struct Watchlist {
    /// What people edit: the workflow's files, its tables, and the inputs that no task makes.
    pub sources: BTreeSet<PathBuf>,
    /// Files that only the command of a failed task names. It may read them, or write them.
    pub named: BTreeSet<PathBuf>,
    /// Where globs look. A change there matters if it changes the sources.
    pub searched: BTreeSet<PathBuf>,
    /// What a run writes: the outputs, and the records.
    pub outputs: BTreeSet<PathBuf>,
}

impl Watchlist {
    /// For a workflow that cannot be opened: the files that are read on the way to its fault.
    pub fn of_faulty(file: &WorkflowFile) -> Self {
        let location = file.location();
        let spy = Spy { root: &location.root, list: Mutex::default() };
        let _its_fault_is_known = file.parse_with(Surroundings::bare(&spy), Memo::default);
        let mut list = spy.list.into_inner();
        list.sources.insert(location.path());
        list
    }

    /// All but the outputs.
    pub fn inputs(&self) -> impl Iterator<Item = &PathBuf> {
        self.sources.iter().chain(&self.named).chain(&self.searched)
    }

    pub fn all(&self) -> impl Iterator<Item = &PathBuf> {
        self.inputs().chain(&self.outputs)
    }
}

impl Project {
    /// What the workflow and these `tasks` depend on, and what they make.
    pub fn watchlist(&self, tasks: &TaskSet) -> Watchlist {
        let mut list = Watchlist::default();
        list.sources.insert(self.file.location().path());
        list.outputs.insert(self.root.join(Journal::PATH));
        let answers = &self.workflow.answers;
        let included = self.workflow.included.iter().map(|file| &*file.path);
        included.chain(answers.read()).for_each(|path| self.add_to(&mut list, path));
        list.searched.extend(answers.searched().map(|path| self.root.join(path)));

        let (mut scopes, mut images) = (HashSet::default(), HashSet::default());
        for task in self.in_order(tasks) {
            for (path, walk) in self.declared_paths(task) {
                let scope = self.scope(task, path);
                if scopes.insert(scope) {
                    self.add_to(&mut list, self.path(path));
                    let is_file = self.first_look.get(path).is_some_and(|stat| stat.is_file());
                    let found = (!is_file).then(|| self.walk(&scope, walk).ok()).flatten();
                    for found in found.iter().flatten().filter(|found| found.counts) {
                        self.add_to(&mut list, &scope.path_of(&found.name));
                    }
                }
            }
            if let Some(image) = self.image(task).filter(|&image| images.insert(image)) {
                let files = self.files_of_image(image).unwrap_or_default();
                files.iter().for_each(|path| self.add_to(&mut list, path));
            }
            self.add_undeclared(&mut list, task);
        }
        list
    }

    fn declared_paths(&self, task: TaskId) -> impl Iterator<Item = (PathId, Walk)> {
        let inputs = self.workflow[task].inputs.iter().map(|&path| (path, Walk::Input));
        inputs.chain(self.workflow[task].outputs.iter().map(|&path| (path, Walk::Output)))
    }

    fn add_undeclared(&self, list: &mut Watchlist, task: TaskId) {
        let Some(entry) = self.entry(task) else { return };
        let forgotten = entry.last_success.iter().flat_map(Record::forgotten_inputs);
        list.sources.extend(forgotten.map(|input| self.root.join(&*input.name)));
        let named = entry.unfinished.then(|| self.named_by_commands(task));
        for named in named.into_iter().flatten() {
            if let Named::Source(path) = named
                && !matches!(self.root.stat(&path), Ok(Some(stat)) if stat.is_directory())
            {
                list.named.insert(self.root.join(path));
            }
        }
    }

    /// As a source, or as an output.
    fn add_to(&self, list: &mut Watchlist, path: &str) {
        // A task that creates the root has not made all that is in it.
        let owner = self.owner(&self.normalise(path)).filter(|it| self.path(it.output) != ".");
        let paths = if owner.is_some() { &mut list.outputs } else { &mut list.sources };
        paths.insert(self.root.join(path));
    }
}

/// Notes what the loader asks of the disk.
struct Spy<'a> {
    root: &'a PathBuf,
    list: Mutex<Watchlist>,
}

impl Disk for Spy<'_> {
    fn list(&self, directory: &str) -> io::Result<Vec<DirectoryEntry>> {
        self.list.lock().searched.insert(self.root.join(directory));
        self.root.list(directory)
    }

    fn exists(&self, path: &str) -> bool {
        self.list.lock().searched.insert(self.root.join(path));
        Disk::exists(self.root, path)
    }

    fn read(&self, path: &str) -> io::Result<Option<Vec<u8>>> {
        self.list.lock().sources.insert(self.root.join(path));
        self.root.read(path)
    }
}
