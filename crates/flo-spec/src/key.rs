//! The keys that tell flo something.
//!
//! flo 1.0 takes every key but `creates`, `depends` and `command` for a variable. So that its files
//! keep their meaning as settings are added, a key that a template mentions is only a variable: a
//! task's key if that task mentions it, a top-level key if any task does.

use serde::{Deserialize, Serialize};

/// What becomes of a key that a template mentions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum IfMentioned {
    Setting,
    /// It is a variable, and a setting too if its value fits.
    Both,
    Variable,
}

macro_rules! keys {
    ($($key:ident $name:literal $mentioned:ident $is_template:literal,)*) => {
        /// The templates come in the order in which one can make a variable of another.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub enum Key { $($key),* }

        impl Key {
            pub(crate) const ALL: &'static [Self] = &[$(Self::$key),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$key => $name),* }
            }

            pub(crate) fn named(name: &str) -> Option<Self> {
                match name { $($name => Some(Self::$key),)* _ => None }
            }

            pub(crate) fn if_mentioned(self) -> IfMentioned {
                match self { $(Self::$key => IfMentioned::$mentioned),* }
            }

            pub(crate) fn is_template(self) -> bool {
                match self { $(Self::$key => $is_template),* }
            }
        }
    };
}

keys! {
    Creates "creates" Setting true,
    Depends "depends" Setting true,
    Command "command" Setting true,
    Download "download" Variable true,
    Foreach "foreach" Variable true,
    Matrix "matrix" Variable true,
    Before "before" Variable true,
    Check "check" Variable true,
    After "after" Variable true,
    Updates "updates" Both true,
    Env "env" Both true,
    Cpus "cpus" Both true,
    Memory "memory" Both true,
    Gpus "gpus" Both true,
    Lock "lock" Variable true,
    Retries "retries" Variable true,
    Timeout "timeout" Variable true,
    Container "container" Variable true,
    Executor "executor" Variable true,
    Slurm "slurm" Variable true,
    Name "name" Both false,
    Description "description" Both false,
    Shell "shell" Variable false,
    Always "always" Variable false,
    Keep "keep" Variable false,
    Cache "cache" Variable false,
    Ignore "ignore" Variable false,
    Extends "extends" Variable false,
    Abstract "abstract" Variable false,
    Capture "capture" Variable false,
    Params "params" Both false,
    ParamDefaults "param-defaults" Variable false,
    Profiles "profiles" Variable false,
    Include "include" Variable false,
    Jobs "jobs" Variable false,
    Hooks "hooks" Variable false,
    Remote "remote" Variable false,
    StoreSize "store_size" Variable false,
}

impl Key {
    /// The item at this place in its list.
    pub fn at(self, place: usize) -> crate::Field {
        crate::Field { key: self, place: place as u32 }
    }

    /// Whether it belongs to the workflow, and to no task.
    pub(crate) fn is_of_workflow(self) -> bool {
        use Key::{Hooks, Include, Jobs, Profiles, Remote, StoreSize};
        matches!(self, Include | Jobs | Hooks | Profiles | Remote | StoreSize)
    }

    /// Whether a task's value adds to that of the top level, and does not replace it.
    pub(crate) fn adds_up(self) -> bool {
        matches!(self, Self::Env | Self::Ignore | Self::Slurm)
    }

    /// Whether a hook that mentions it makes it a variable. The keys that are as old as hooks have
    /// always stayed settings.
    pub(crate) fn yields_to_hooks(self) -> bool {
        use Key::{Cache, Container, Executor, Remote, Slurm, StoreSize};
        matches!(self, Cache | Container | Executor | Remote | Slurm | StoreSize)
    }
}

/// The keys that templates mention.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mentions(u64);

impl Mentions {
    pub(crate) fn note(&mut self, name: &str) {
        self.0 |= Key::named(name).map_or(0, |key| 1 << key as u64);
    }

    pub(crate) fn has(self, key: Key) -> bool {
        self.0 & (1 << key as u64) != 0
    }

    pub(crate) fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(crate) fn leaves_setting(self, key: Key) -> bool {
        !self.has(key) || key.if_mentioned() != IfMentioned::Variable
    }
}
