//! What a task runs, with the values of the tasks before it as the records have them now.

use std::hash::Hash;
use std::ops::Deref;
use std::sync::Arc;

use flo_spec::{Script, Source, TaskId, Unrendered, Values};
use foldhash::HashMap;
use parking_lot::Mutex;

use super::Project;

type Rendering = Result<Arc<Script<'static>>, Unrendered>;

/// One decision asks for a script several times, and many tasks may read the values of one.
#[derive(Debug, Default)]
pub(super) struct Scripts {
    /// By the task, and whether it is the script that defines it.
    rendered: Memo<(TaskId, bool), Rendering>,
    sources: Memo<TaskId, Arc<Source>>,
}

/// Each value holds for one version of the records.
#[derive(Debug)]
struct Memo<K, V>(Mutex<HashMap<K, (usize, V)>>);

#[expect(
    clippy::large_enum_variant,
    reason = "most tasks have the large one, and no list holds any"
)]
pub(crate) enum Rendered<'a> {
    Written(Script<'a>),
    Shared(Arc<Script<'static>>),
}

impl Project {
    pub(crate) fn script(&self, task: TaskId) -> Result<Rendered<'_>, Unrendered> {
        self.render(task, false)
    }

    /// With the names of values in their places.
    pub fn preview(&self, task: TaskId) -> Script<'_> {
        self.workflow.script(task).preview(|| self.sources(task))
    }

    /// The script, or failing that the preview.
    pub(crate) fn script_so_far(&self, task: TaskId) -> Rendered<'_> {
        self.script(task).unwrap_or_else(|_| Rendered::Written(self.preview(task)))
    }

    /// Those of its last success.
    pub fn values(&self, task: TaskId) -> Option<Values> {
        Some(self.entry(task)?.last_success?.values)
    }

    pub(crate) fn source(&self, task: TaskId) -> Arc<Source> {
        let version = self.journal.records().version();
        let source = || Source::new(&self.workflow, task, self.values(task)).into();
        self.scripts.sources.get(task, version, source)
    }

    pub(super) fn defining(&self, task: TaskId) -> Rendered<'_> {
        let rendered = self.render(task, self.workflow.has_defining(task));
        rendered.unwrap_or_else(|_| Rendered::Written(self.workflow.defining(task)))
    }

    fn render(&self, task: TaskId, is_defining: bool) -> Result<Rendered<'_>, Unrendered> {
        let written =
            if is_defining { self.workflow.defining(task) } else { self.workflow.script(task) };
        if !written.is_deferred() {
            return Ok(Rendered::Written(written));
        }
        let version = self.journal.records().version();
        let render = || written.render(|| self.sources(task)).map(Arc::new);
        self.scripts.rendered.get((task, is_defining), version, render).map(Rendered::Shared)
    }

    fn sources(&self, task: TaskId) -> Vec<Arc<Source>> {
        let mut tasks: Vec<_> = self.graph.upstream(task).collect();
        tasks.sort_unstable();
        tasks.dedup();
        tasks.into_iter().map(|task| self.source(task)).collect()
    }
}

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    /// `make` may ask for other values.
    fn get(&self, key: K, version: usize, make: impl FnOnce() -> V) -> V {
        let known = self.0.lock().get(&key).filter(|it| it.0 == version).map(|it| it.1.clone());
        known.unwrap_or_else(|| {
            let value = make();
            self.0.lock().insert(key, (version, value.clone()));
            value
        })
    }
}

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<'a> Deref for Rendered<'a> {
    type Target = Script<'a>;

    fn deref(&self) -> &Script<'a> {
        match self {
            Self::Written(script) => script,
            Self::Shared(script) => script,
        }
    }
}
