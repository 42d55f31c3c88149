//! A checked workflow: templates rendered, paths normalised, settings typed.

use std::num::NonZeroUsize;
use std::ops::Index;
use std::str::FromStr;

use bytes::Bytes;
use serde::{Deserialize, Serialize};

use crate::{
    Answers, Error, PathTable, Profile, Script, Settings, Shell, Task, TaskId, Tuning, closest,
};

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Workflow {
    /// In the order of the file.
    pub tasks: Vec<Task>,
    pub paths: PathTable,
    pub jobs: Option<Jobs>,
    /// Where runs are shared: a directory or a URL, as it is written.
    pub remote: Option<String>,
    /// The cap of the content store, in bytes.
    pub store_size: Option<u64>,
    pub hooks: Hooks,
    pub profiles: Vec<Profile>,
    /// Each that some task has, once.
    pub settings: Vec<Settings>,
    pub included: Vec<Included>,
    /// What instances have made, and no task creates or reads now. Sorted.
    pub orphans: Vec<String>,
    pub warnings: Vec<Error>,
    /// It follows from these and from its files' text alone.
    pub answers: Answers,
}

impl Workflow {
    pub fn task_ids(&self) -> impl DoubleEndedIterator<Item = TaskId> + ExactSizeIterator + use<> {
        (0..self.tasks.len()).map(TaskId::new)
    }

    pub fn settings(&self, task: TaskId) -> &Settings {
        self.settings_at(self[task].settings)
    }

    /// What a task runs.
    pub fn script(&self, task: TaskId) -> Script<'_> {
        Script::new(&self[task].commands, self.settings(task))
    }

    /// The commands and settings that define a task. What it asks of the machine is not in them.
    pub fn defining(&self, task: TaskId) -> Script<'_> {
        match &self[task].links.defining {
            Some((commands, settings)) => Script::new(commands, self.settings_at(*settings)),
            None => self.script(task),
        }
    }

    /// Whether those are others than it runs.
    pub fn has_defining(&self, task: TaskId) -> bool {
        self[task].links.defining.is_some()
    }

    /// The tasks that `train` or `train[a]` stands for.
    pub fn tasks_named<'a>(&'a self, spelling: &'a str) -> impl Iterator<Item = TaskId> {
        self.task_ids().filter(move |&task| {
            let rest = self.settings(task).name.as_ref().and_then(|it| spelling.strip_prefix(it));
            let item = rest.and_then(|rest| rest.strip_prefix('[')?.strip_suffix(']'));
            rest == Some("") || item.is_some() && item == self[task].item.as_deref()
        })
    }

    /// Whether an assignment with this key sets anything.
    pub fn heeds(&self, key: &str) -> bool {
        self.tunings().any(|tuning| tuning.heeded.iter().any(|heeded| heeded == key))
    }

    /// The key of an assignment that was probably meant, if `key` sets nothing.
    pub fn closest_setting(&self, key: &str) -> Option<String> {
        let plain = self.tunings().flat_map(Tuning::names).map(str::to_owned);
        let scoped = self.task_ids().filter(|_| key.contains('.')).flat_map(|task| {
            let Settings { name, tuning, .. } = self.settings(task);
            let scope = name.as_ref().unwrap_or(&self[task].id);
            tuning.names().map(move |name| format!("{scope}.{name}"))
        });
        let keys: std::collections::BTreeSet<_> = plain.chain(scoped).collect();
        closest(key, keys.iter().map(String::as_str).filter(|&it| it != key)).map(str::to_owned)
    }

    /// Those of all tasks, and of the hooks.
    pub fn tunings(&self) -> impl Iterator<Item = &Tuning> {
        self.settings.iter().map(|settings| &settings.tuning).chain([&self.hooks.tuning])
    }

    fn settings_at(&self, place: Option<u32>) -> &Settings {
        place.map_or(Settings::NONE, |place| &self.settings[place as usize])
    }
}

impl Index<TaskId> for Workflow {
    type Output = Task;

    fn index(&self, task: TaskId) -> &Task {
        &self.tasks[task.index()]
    }
}

/// Commands around a run that has work to do.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Hooks {
    pub shell: Shell,
    pub before: Vec<String>,
    pub after: Vec<String>,
    pub tuning: Tuning,
}

/// A file under `include`, as it was read.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Included {
    /// Normalised.
    pub path: String,
    pub bytes: Bytes,
    /// The number of the file that names it. The main file has 0, and these count from 1.
    pub(crate) parent: u16,
}

/// How many tasks may run at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Jobs {
    /// One for each processor that flo may use.
    Auto,
    Count(NonZeroUsize),
}

impl Jobs {
    pub fn count(self) -> NonZeroUsize {
        match self {
            Self::Auto => std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN),
            Self::Count(count) => count,
        }
    }
}

impl FromStr for Jobs {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.eq_ignore_ascii_case("auto") {
            return Ok(Self::Auto);
        }
        text.parse().map(Self::Count).map_err(|_| "expected a whole number from 1, or `auto`")
    }
}
