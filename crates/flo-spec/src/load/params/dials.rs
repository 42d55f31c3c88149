//! All that is set from outside the tasks: by the profile, and on the command line.

use std::path::Path;

use crate::yaml::Node;
use crate::{Assignment, Given, ProjectPath, Wildcard};

pub(in crate::load) struct Dials<'n> {
    pub(in crate::load) given: &'n Given,
    root: &'n Path,
    /// In the order of their sources.
    all: Vec<Dial<'n>>,
}

pub(super) struct Dial<'n> {
    pub(super) key: &'n str,
    pub(super) text: String,
    /// If it is the profile's.
    pub(super) node: Option<&'n Node<'n>>,
    source: Source,
}

/// A later one beats an earlier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    EarlierRun,
    Profile,
    CommandLine,
}

/// What a task goes by, as far as that is known.
#[derive(Clone, Copy, Default)]
pub(in crate::load) struct Identity<'a> {
    pub(in crate::load) name: Option<&'a str>,
    pub(in crate::load) item: Option<&'a str>,
    pub(in crate::load) outputs: &'a [String],
    /// If it stands for instances that are yet to come: what they may create.
    pub(in crate::load) instances: Option<&'a [Wildcard]>,
}

impl<'n> Dials<'n> {
    /// `of_profile` is the `params` of the profile that is in use, which have been checked.
    pub(in crate::load) fn new(
        given: &'n Given,
        root: &'n Path,
        of_profile: Option<&'n Node<'n>>,
    ) -> Self {
        let written = of_profile.into_iter().flat_map(Node::entries).map(|entry| Dial {
            key: entry.name(),
            text: entry.value.param_value().unwrap_or_default(),
            node: Some(&entry.value),
            source: Source::Profile,
        });
        let dials = |assignments: &'n [Assignment], source| {
            let dial = move |it: &'n Assignment| Dial {
                key: &it.key,
                text: it.value.clone(),
                node: None,
                source,
            };
            assignments.iter().map(dial)
        };
        let defaults = dials(&given.defaults, Source::EarlierRun);
        let typed = dials(&given.assignments, Source::CommandLine);
        Self { given, root, all: defaults.chain(written).chain(typed).collect() }
    }

    pub(super) fn sets_anything(&self) -> bool {
        !self.all.is_empty()
    }

    /// Whether the instances and outputs of a task can make a difference.
    pub(super) fn tell_tasks_apart(&self) -> bool {
        !self.given.words.is_empty() || self.all.iter().any(|dial| dial.key.contains('.'))
    }

    /// Those that set `name` in this task. The last counts: they are in the order of their
    /// sources, and within each, one for this task beats one for all.
    pub(super) fn setting(&self, name: &str, task: Identity<'_>) -> Vec<&Dial<'n>> {
        let is_for_task = |key: &str| {
            let scope = key.strip_suffix(name).and_then(|rest| rest.strip_suffix('.'));
            scope.is_some_and(|scope| self.means(scope, task))
        };
        let mut dials: Vec<_> =
            self.all.iter().filter(|it| it.key == name || is_for_task(it.key)).collect();
        dials.sort_by_key(|dial| (dial.source, dial.key != name));
        dials
    }

    /// The words after `--`, if they are for this task.
    pub(super) fn words_for(&self, task: Identity<'_>) -> &'n [String] {
        let is_named = || self.given.named.iter().any(|spelling| self.means(spelling, task));
        if !self.given.words.is_empty() && is_named() { &self.given.words } else { &[] }
    }

    pub(super) fn path(&self, dial: &Dial<'_>) -> String {
        match dial.source {
            Source::CommandLine => self.given.path_from(self.root, &dial.text),
            Source::EarlierRun | Source::Profile => dial.text.clone(),
        }
    }

    fn means(&self, spelling: &str, task: Identity<'_>) -> bool {
        let rest = task.name.and_then(|name| spelling.strip_prefix(name));
        let item = rest.and_then(|rest| rest.strip_prefix('[')?.strip_suffix(']'));
        if rest == Some("") || item.is_some() && (item == task.item || task.instances.is_some()) {
            return true;
        }
        let readings = [ProjectPath::new(self.root, spelling), self.in_users_directory(spelling)];
        let may_create = |it: &Wildcard| readings.iter().any(|path| it.covers(path.as_str()));
        task.outputs.iter().any(|output| readings.contains(&ProjectPath::new(self.root, output)))
            || task.instances.is_some_and(|outputs| outputs.iter().any(may_create))
    }

    fn in_users_directory(&self, path: &str) -> ProjectPath {
        ProjectPath::new(self.root, &self.given.directory.join(path).to_string_lossy())
    }
}
