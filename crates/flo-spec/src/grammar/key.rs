//! The keys that tell flo something.
//!
//! flo 1.0 takes every key but `creates`, `depends` and `command` for a variable. So that its files
//! keep their meaning as settings are added, a key that a template mentions is only a variable: a
//! task's key if that task mentions it, a top-level key if any task does.

use serde::{Deserialize, Serialize};

use super::sections::{
    BUILD, CAPTURE, DOWNLOAD, HOOKS, INPUT, ITEMS, OWN_OPTIONS, PARAM_DEFAULTS, PARAMS, PROFILE,
    URL,
};
use super::shape::Shape::{
    Count, Either, Empty, Mapping, Matching, Number, OneOrMore, Section, Switch, Template, Text,
    Word, Written, Zero,
};
use super::shape::{Member, Shape};

/// The key that tells the layout of a file. It is no setting, and so no [`Key`].
pub(crate) const TASKS: &str = "tasks";

/// What becomes of a key that a template mentions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum IfMentioned {
    Setting,
    /// It is a variable, and a setting too if its value fits.
    Both,
    Variable,
}

macro_rules! keys {
    ($(
        $(#[doc = $line:literal])+
        $key:ident $name:literal $mentioned:ident $is_template:literal: $shape:expr,
    )*) => {
        /// The templates come in the order in which one can make a variable of another.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub enum Key { $($(#[doc = $line])+ $key),* }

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

            pub(super) fn member(self) -> Member {
                match self {$(
                    Self::$key => const { Member { name: $name, shape: $shape, description: concat!($($line),+) } }
                ),*}
            }
        }
    };
}

const TEXTS: Shape = OneOrMore(&Text);
const SIZE: Shape = Matching("A size", r"^\s*[0-9.]+\s*[KMGTkmgt][Ii]?[Bb]?\s*$");
const DURATION: Shape = Matching("A duration", r"^\s*\+?[0-9.][^:]*$");

// Each with what a mention makes of it, whether it is a template, and its shape. Editors show the
// doc comments.
keys! {
    /// The files or directories that the task makes. The first is its id.
    Creates "creates" Setting true: TEXTS,
    /// What the task reads: paths, globs, the names of tasks, and inputs that are no files.
    Depends "depends" Setting true: OneOrMore(&INPUT),
    /// Shell code, or a list that runs in turn. `{{creates}}` and `{{depends}}` are the paths.
    Command "command" Setting true: TEXTS,
    /// In place of `command`, a URL to fetch.
    Download "download" Variable true: Either(&[URL, Section(&DOWNLOAD)]),
    /// One task for each `{{item}}` of a list, a glob or `{rows: TABLE}`.
    Foreach "foreach" Variable true: ITEMS,
    /// One task for each combination of these variables' values.
    Matrix "matrix" Variable true: Shape::mapping(&ITEMS),
    /// Commands that run first, to prepare or to test the inputs.
    Before "before" Variable true: TEXTS,
    /// Commands that test the outputs. If they fail, so does the task.
    Check "check" Variable true: TEXTS,
    /// Commands that run last, also after a failure. They get `FLO_STATUS`.
    After "after" Variable true: TEXTS,
    /// Outputs of other tasks that this one changes in place.
    Updates "updates" Both true: TEXTS,
    /// Environment variables for the commands.
    Env "env" Both true: Shape::mapping(&Text),
    /// How many processors the task needs, out of `-j`. The default is 1.
    Cpus "cpus" Both true: Either(&[Count(1), Template]),
    /// How much memory the task needs, such as `500M` or `4G`.
    Memory "memory" Both true: Either(&[SIZE, Template]),
    /// How many GPUs the task needs. It gets them in `CUDA_VISIBLE_DEVICES`.
    Gpus "gpus" Both true: Either(&[Count(0), Template]),
    /// A name, or a list. No two tasks hold the same lock at once.
    Lock "lock" Variable true: TEXTS,
    /// How many more times to try after a failure, each from a clean start.
    Retries "retries" Variable true: Either(&[Count(0), Template]),
    /// End an attempt that takes longer, such as `90s`, `15m` or `2h`.
    Timeout "timeout" Variable true: Either(&[Number, DURATION, Template]),
    /// The image that the commands run in, `{build: DOCKERFILE}`, or `false` for none.
    Container "container" Variable true: Either(&[Text, Section(&BUILD)]),
    /// Where the task runs: on this machine, or on a Slurm cluster.
    Executor "executor" Variable true: Either(&[Word(&["local", "slurm"]), Template]),
    /// Options for sbatch, by their long names, such as `{partition: short}`.
    Slurm "slurm" Variable true: Mapping { values: &Text, reserved: &OWN_OPTIONS },
    /// Stands for the task in `depends` and on the command line. Tasks can share a name.
    Name "name" Both false: Written,
    /// A line for `flo list`.
    Description "description" Both false: Text,
    /// The program that gets each command as a script, such as `bash -euo pipefail` or `python3`.
    Shell "shell" Variable false: OneOrMore(&Written),
    /// Run the task every time.
    Always "always" Variable false: Switch,
    /// Leave the old outputs in place during a rerun.
    Keep "keep" Variable false: Switch,
    /// Take the outputs of an earlier run that had the same definition and inputs.
    Cache "cache" Variable false: Switch,
    /// Patterns for files that count as neither input nor output, such as `*.log`.
    Ignore "ignore" Variable false: OneOrMore(&Written),
    /// The name of a task whose keys are defaults for this one.
    Extends "extends" Variable false: Written,
    /// The task never runs, and is there only to be extended.
    Abstract "abstract" Variable false: Switch,
    /// Patterns that find values in the output, or `false` to take no `key: number` lines.
    Capture "capture" Variable false: CAPTURE,
    /// Values that a command line can set, as in `flo run rate=0.01`.
    Params "params" Both false: PARAMS,
    /// How all of the task's params stand in `{{args}}`.
    ParamDefaults "param-defaults" Variable false: Section(&PARAM_DEFAULTS),
    /// Other data and params, by the name that `--profile` takes.
    Profiles "profiles" Variable false: Shape::mapping(&Either(&[Section(&PROFILE), Empty])),
    /// More workflow files, relative to this one.
    Include "include" Variable false: OneOrMore(&Written),
    /// How many processors to keep busy, or `auto` for all. It is the default for `-j`.
    Jobs "jobs" Variable false: Either(&[Count(1), Word(&["auto"])]),
    /// Commands around a run that has work to do.
    Hooks "hooks" Variable false: Section(&HOOKS),
    /// The directory or `s3://` URL through which runs are shared.
    Remote "remote" Variable false: Written,
    /// The cap of the store of old outputs, such as `20G`, or `0`. The default is `10G`.
    StoreSize "store_size" Variable false: Either(&[SIZE, Zero]),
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
