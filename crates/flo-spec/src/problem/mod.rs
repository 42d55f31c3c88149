//! Everything that can be wrong with a workflow file, each with its headline.

mod help;
mod snippet;

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

pub(crate) use self::snippet::{Snippet, on_one_line};
use crate::Key;
use crate::limits::Limit;
use crate::shell::Unquotable;
use crate::table::Flaw;
use crate::typography::Lookalike;

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Problem {
    #[error("there is no `flo.yaml` in `{}`{}", directory.display(), if *or_above { " or above it" } else { "" })]
    NoWorkflow { directory: PathBuf, or_above: bool, near_miss: Option<PathBuf> },
    #[error("both `{}` and `{}` exist", .0.display(), .1.display())]
    TwoWorkflows(PathBuf, PathBuf),
    #[error("`{}` is not a regular file", .0.display())]
    NotAFile(PathBuf),
    #[error("cannot read `{}`: {cause}", file.display())]
    Unreadable { file: PathBuf, cause: Arc<io::Error> },
    #[error("`{}` exists already", .0.display())]
    Exists(PathBuf),
    #[error("cannot write `{}`: {cause}", file.display())]
    Unwritable { file: PathBuf, cause: Arc<io::Error> },
    #[error(transparent)]
    Limit(#[from] Limit),

    #[error("the file is binary, or in an encoding that flo does not read, such as UTF-32")]
    UnknownEncoding,
    #[error("the file is {0} in part, but this is not valid {0}")]
    Undecodable(&'static str),
    #[error("the file is not UTF-8, and seems to be in another code page than Windows-1252")]
    OtherCodePage,
    #[error("the file holds the control character U+{:04X}", u32::from(*.0))]
    Unprintable(char),
    #[error("{0} stands where {original} is expected", original = .0.original())]
    Lookalike(Lookalike),
    #[error("a NUL character cannot be part of a path or a command")]
    Nul,

    #[error("invalid YAML: {message}")]
    Yaml { message: String, needs_quotes: bool },
    #[error("a tab is used for indentation")]
    Tab,
    #[error("this is a code fence of Markdown, and not YAML")]
    CodeFence,
    #[error("this marks a conflict in a merge, and is not YAML")]
    MergeConflict,
    #[error("the file is rich text (RTF), and not YAML")]
    RichText,
    #[error("YAML takes this template for a mapping")]
    UnquotedTemplate,
    #[error("YAML takes this text for a mapping, because of its `: `")]
    UnquotedColon,
    #[error("YAML takes {0} for a key without a value")]
    StrayKey(Snippet),
    #[error("unknown YAML tag {0}")]
    UnknownTag(Snippet),
    #[error("the anchor {0} is defined twice")]
    RepeatedAnchor(Snippet),
    #[error("the key {0} is repeated")]
    RepeatedKey(Snippet),

    #[error("the file has no tasks")]
    NoTasks,
    #[error("a file with `tasks` can have only one document")]
    MixedLayouts,
    #[error("{what} must be {expected}, but this is {found}")]
    WrongType { what: &'static str, expected: &'static str, found: &'static str },
    #[error("the task has no `{key}`")]
    MissingKey { key: &'static str, near_miss: Option<(Snippet, &'static str)> },
    #[error("`{key}` must be {expected}")]
    BadSetting { key: &'static str, expected: &'static str },
    #[error("`{key}` must be {expected}")]
    BadOption { key: &'static str, expected: &'static str },
    #[error("`{key}` must be {expected}, but this comes to {value}")]
    BadResult { key: &'static str, expected: &'static str, value: Snippet },
    #[error("{key} is no key of {what}")]
    UnknownKey { key: Snippet, what: &'static str, known: Vec<&'static str> },
    #[error("{key} is no setting of a task, and no template uses it")]
    UnusedKey { key: Snippet, near_miss: Option<Key> },
    #[error("a task cannot have both `command` and `download`")]
    CommandAndDownload,
    #[error("{file} includes itself{}", through.iter().map(|it| format!(", through {it}")).collect::<String>())]
    IncludeCycle { file: Snippet, through: Vec<Snippet> },
    #[error("the included file {0} does not exist")]
    NoInclude(Snippet),
    #[error("tasks extend each other in a cycle, through {0}")]
    ExtendsCycle(Snippet),
    #[error("several tasks have the name {0}, so it does not tell which to extend")]
    AmbiguousBase(Snippet),
    #[error("two tasks without `creates` have the id {0}")]
    SameId(Snippet),
    #[error("the items {first} and {second} both create {output}")]
    SameOutput { first: Snippet, second: Snippet, output: Snippet },
    #[error("the output {output} would not lie within {limit}")]
    StrayOutput { output: Snippet, limit: String },
    #[error("the output {0} would be a file of the workflow itself")]
    OutputIsWorkflow(Snippet),
    #[error(transparent)]
    Table(#[from] Flaw),
    #[error("invalid table: {0}")]
    BadRows(String),
    #[error("{table} has no column {column}")]
    NoColumn { table: Snippet, column: Snippet, near_miss: Option<Snippet>, columns: Snippet },
    #[error("{pattern} is not a valid pattern: {reason}")]
    BadPattern { pattern: Snippet, reason: String },
    #[error("the path is empty")]
    EmptyPath,
    #[error("there is no task named {name}, so it can have no run")]
    NoTaskToRecall { name: Snippet, near_miss: Option<Snippet> },
    #[error("`run` takes one task that has commands, and {0} is not one")]
    NotOneTask(Snippet),
    #[error("two inputs would both be the entry {0} of `runs`")]
    SameRunInput(Snippet),

    #[error("{0} cannot be the name of a param")]
    BadParamName(Snippet),
    #[error("this param and {0} would both be exported as `{1}`")]
    SameVariable(Snippet, String),
    #[error("the param `{name}` must be {expected}, but is {value}")]
    BadParam { name: String, value: Snippet, expected: String, near_miss: Option<Snippet> },
    #[error("{0}")]
    BadDefault(Box<Problem>),
    #[error("the param `{0}` is required, and has no value")]
    MissingParam(String),
    #[error("no task has a param or uses a variable named {key}")]
    UnknownParam { key: Snippet, near_miss: Option<Snippet> },
    #[error("there is no profile named {name}")]
    UnknownProfile { name: Snippet, near_miss: Option<Snippet>, known: Snippet },
    #[error("the words after `--` would be no arguments at the end of this command")]
    NoRoomForWords,
    #[error(
        "`values` has no task {task}, since this task does not depend on one that is called so"
    )]
    NotNeeded { task: Snippet, near_miss: Option<Snippet> },
    #[error("`values` has no instance {name} among those that this task depends on")]
    NoInstance { name: Snippet, near_miss: Option<Snippet> },
    #[error("the value {name} of {task} is needed, and that task has not succeeded yet")]
    NoValuesYet { task: Snippet, name: Snippet },
    #[error("{task} gave no value {name}: no line of its output matched {pattern}")]
    NoMatch { task: Snippet, name: Snippet, pattern: Snippet },
    #[error("{task} gave no value {name}: it printed no line `{}: NUMBER`", name.text())]
    NoValue { task: Snippet, name: Snippet, near_miss: Option<Snippet> },

    #[error("invalid template: {0}")]
    TemplateSyntax(String),
    #[error("{name} is undefined")]
    Undefined { name: Snippet, near_miss: Option<Snippet> },
    #[error("{name} is undefined: the index is out of range for a length of {length}")]
    OutOfRange { name: Snippet, length: usize },
    #[error("there is no {kind} named {name}")]
    Unknown { kind: &'static str, name: Snippet, near_miss: Option<Snippet> },
    #[error("`{operator}` does not work on {left} and {right}")]
    Operands { operator: &'static str, left: &'static str, right: &'static str },
    #[error("a number is needed here, but this is {0}")]
    NotANumber(&'static str),
    #[error("`%` does not format text")]
    PercentFormat,
    #[error("cannot render the template: {0}")]
    Render(String),
    #[error("{value} has special characters, which cannot be made safe in {place}")]
    Unquotable { value: Snippet, place: Unquotable },
}

impl Problem {
    pub(crate) fn unreadable(file: impl Into<PathBuf>, cause: io::Error) -> Self {
        Self::Unreadable { file: file.into(), cause: Arc::new(cause) }
    }

    pub(crate) fn bad_regex(pattern: &str, error: &regex::Error) -> Self {
        let error = error.to_string();
        let reason = error.lines().last().unwrap_or_default().trim_start_matches("error: ");
        Self::BadPattern { pattern: pattern.into(), reason: reason.to_owned() }
    }

    /// Whether other files or items could make it go away.
    pub(crate) fn may_come_from_data(&self) -> bool {
        match self {
            Self::Undefined { name, .. } => name.text().contains(['.', '[']),
            Self::Limit(_)
            | Self::Lookalike(_)
            | Self::TemplateSyntax(_)
            | Self::Unknown { .. }
            | Self::PercentFormat
            | Self::UnquotedColon
            | Self::WrongType { .. }
            | Self::BadSetting { .. }
            | Self::BadOption { .. }
            | Self::BadDefault(_)
            | Self::NotNeeded { .. }
            | Self::NoRoomForWords
            | Self::SameRunInput(_)
            | Self::BadPattern { .. }
            | Self::UnknownKey { .. } => false,
            _ => true,
        }
    }
}
