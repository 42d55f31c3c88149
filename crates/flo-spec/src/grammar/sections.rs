//! The mappings within settings. Editors show the doc comments of their keys.

use super::shape::Shape::{
    Any, Either, Empty, List, Mapping, Matching, Number, OneOrMore, Switch, Template, Text, Word,
    Written,
};
use super::shape::{Member, Section, Shape};
use crate::ParamType;

/// A section that is `led` must have its first key.
macro_rules! sections {
    ($($section:ident $what:literal $($led:ident)? {
        $($(#[doc = $line:literal])+ $name:literal: $shape:expr,)*
    })*) => {$(
        pub(crate) const $section: Section = Section {
            what: $what,
            has_lead: !stringify!($($led)?).is_empty(),
            members: &[$(Member { name: $name, shape: $shape, description: concat!($($line),+) }),*],
        };
    )*};
}

sections! {
    PATH_INPUT "a `path` input" led {
        /// A file, a directory, a glob or the name of a task.
        "path": Text,
        /// It may be missing. The task reruns when it comes or goes.
        "optional": Switch,
    }
    ENV_INPUT "an `env` input" led {
        /// The name of an environment variable. The task reruns when its value changes.
        "env": Text,
    }
    PROBE_INPUT "a `probe` input" led {
        /// A command whose output stands for something that is no file, such as a table.
        "probe": Text,
    }
    TOOL_INPUT "a `tool` input" led {
        /// A program. The task reruns when it reports another version.
        "tool": Text,
        /// The arguments that make it report that. The default is `--version`.
        "args": OneOrMore(&Text),
        /// A regular expression that must be found in its answer.
        "match": Text,
        /// It may be missing or unfit.
        "optional": Switch,
    }
    RUN_INPUT "a `run` input" led {
        /// A task whose latest successful run is copied to `{{runs.NAME}}`.
        "run": Text,
        /// There may be no such run.
        "optional": Switch,
        /// Patterns for the files to copy. The default is all.
        "select": OneOrMore(&Text),
    }
    RUNS_INPUT "a `runs` input" led {
        /// A filter such as `task = train and loss < 0.5`. `{{runs.file}}` lists the runs that match.
        "runs": Text,
        /// Patterns for the files to copy. The default is all.
        "select": OneOrMore(&Text),
    }
    DOWNLOAD "`download`" led {
        /// The address, with `https://` or `http://`.
        "url": URL,
        /// The 64 hex digits of the checksum that the file must have.
        "sha256": Either(&[Matching("A checksum", r"^\s*[0-9A-Fa-f]{64}\s*$"), Template]),
        /// Unpack the file (tar, zip, gz, bz2, xz or zst) to `creates`.
        "unpack": Switch,
    }
    TABLE "a table's mapping" led {
        /// A table in CSV, TSV, JSON or YAML. Each row is an item.
        "rows": Text,
    }
    BUILD "`container`" led {
        /// The Dockerfile to build the image from.
        "build": Text,
        /// The directory that the build can copy from. The default is that of the Dockerfile.
        "context": Text,
    }
    RULE "a `capture`" led {
        /// A regular expression for a line of the output. Its group is the value.
        "match": Text,
        /// Give a list of every match, and not just the last.
        "all": Switch,
        /// End the command, as a success, at the first match.
        "stop": Switch,
    }
    PARAM "a param" {
        /// The value, unless a command line or a profile sets another.
        "default": PARAM_VALUE,
        /// A run of the task needs a value.
        "required": Switch,
        /// A line for `flo list ID` and for completion.
        "description": Text,
        /// What a value must be. Without it, any text.
        "type": Word(&ParamType::NAMES),
        /// The values that it takes.
        "choices": OneOrMore(&Written),
        /// The `choices` are only suggestions.
        "allow-other": Switch,
        /// The least value that it takes.
        "min": Either(&[Number, Empty]),
        /// The greatest value that it takes.
        "max": Either(&[Number, Empty]),
        /// With `false`, as for threads or verbosity, a change causes no rerun.
        "affects-output": Either(&[Switch, Empty]),
        /// Its name in `{{args}}`.
        "arg-name": Written,
        /// Its form in `{{args}}`, such as `-{name} {value}`.
        "arg-template": Text,
        /// In `{{args}}`, a bare `--name` if it is true, and else nothing.
        "arg-switch": Switch,
        /// Leave it out of `{{args}}`.
        "arg-skip": Switch,
    }
    PARAM_DEFAULTS "`param-defaults`" {
        /// The form of each param in `{{args}}`, such as `{name}={value}`.
        "arg-template": Text,
        /// In `{{args}}`, a bare `--name` for each boolean that is true.
        "arg-switch": Switch,
        /// Leave the params out of `{{args}}`.
        "arg-skip": Switch,
    }
    PROFILE "a profile" {
        /// For each path, the file or directory that stands in for it.
        "paths": Either(&[Shape::mapping(&Written), Empty]),
        /// Other values for params and variables.
        "params": Either(&[Shape::mapping(&PARAM_VALUE), Empty]),
        /// A line for `flo list`.
        "description": Text,
    }
    HOOKS "`hooks`" {
        /// Commands that run before the first task. If they fail, no task starts.
        "before": OneOrMore(&Text),
        /// Commands that run however the run ends. They get `FLO_STATUS`.
        "after": OneOrMore(&Text),
    }
}

/// An item of `depends`.
pub(crate) const INPUT: Shape = Either(&[
    Text,
    Shape::Section(&PATH_INPUT),
    Shape::Section(&ENV_INPUT),
    Shape::Section(&PROBE_INPUT),
    Shape::Section(&TOOL_INPUT),
    Shape::Section(&RUN_INPUT),
    Shape::Section(&RUNS_INPUT),
]);

pub(super) const URL: Shape =
    Either(&[Matching("A URL", r"^\s*[Hh][Tt][Tt][Pp][Ss]?://."), Template]);

/// What a `foreach`, or one name of a `matrix`, runs over.
pub(super) const ITEMS: Shape = Either(&[List(&Any), Text, Shape::Section(&TABLE)]);

const PATTERN: Shape = Either(&[Text, Shape::Section(&RULE)]);
pub(super) const CAPTURE: Shape =
    OneOrMore(&Either(&[PATTERN, Mapping { values: &PATTERN, reserved: &["match"] }]));

const PARAM_VALUE: Shape = OneOrMore(&Written);
pub(super) const PARAMS: Shape =
    Mapping { values: &Either(&[PARAM_VALUE, Shape::Section(&PARAM)]), reserved: &NO_PARAMS };

/// Templates could not tell params of these names from the paths.
pub(crate) const NO_PARAMS: [&str; 2] = ["creates", "depends"];

/// With these options of sbatch, flo would lose track of the job, or the job of its outputs.
pub(crate) const OWN_OPTIONS: [&str; 11] = [
    "array",
    "chdir",
    "clusters",
    "help",
    "quiet",
    "requeue",
    "test-only",
    "usage",
    "version",
    "wait",
    "wrap",
];
