//! Everything that can be wrong with a workflow file, and the words for it.

use std::path::PathBuf;
use std::sync::Arc;
use std::{fmt, io};

use crate::Key;
use crate::limits::Limit;
use crate::shell::Unquotable;
use crate::table::Flaw;
use crate::typography::Lookalike;

const HOW_TO_QUOTE: &str = "put the whole value in quotes, or on a line of its own below a `|`";
const LITERAL_BRACES: &str = "if the braces are meant for the shell or another program, \
                              put them between `{% raw %}` and `{% endraw %}`";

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
    #[error("{task} gave no value {name}: it printed no line `{}: NUMBER`", name.0)]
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
            Self::Undefined { name, .. } => name.0.contains(['.', '[']),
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

    pub(crate) fn help(&self) -> Option<String> {
        Some(match self {
            Self::NoWorkflow { near_miss: Some(file), .. } => {
                format!("rename `{}` to `flo.yaml`, or name it with `--config`", file.display())
            }
            Self::Exists(file) => {
                format!("go on with `{}`, or name a new file with `--config`", file.display())
            }
            Self::Lookalike(lookalike) => format!(
                "replace it with {}; if it is meant, put straight quotes around the text",
                lookalike.original()
            ),
            Self::MissingKey { near_miss: Some((written, meant)), .. } => {
                format!("did you mean `{meant}` in place of {written}?")
            }
            Self::Undefined { near_miss: Some(name), .. }
            | Self::NoColumn { near_miss: Some(name), .. }
            | Self::NotNeeded { near_miss: Some(name), .. }
            | Self::NoInstance { near_miss: Some(name), .. }
            | Self::NoTaskToRecall { near_miss: Some(name), .. }
            | Self::NoValue { near_miss: Some(name), .. }
            | Self::BadParam { near_miss: Some(name), .. }
            | Self::UnknownParam { near_miss: Some(name), .. }
            | Self::UnknownProfile { near_miss: Some(name), .. }
            | Self::Unknown { near_miss: Some(name), .. } => format!("did you mean {name}?"),
            Self::BadSetting { key, .. } => format!(
                "`{key}` is a setting of flo; it is a variable only if a template mentions it"
            ),
            Self::BadParam { name, .. } => {
                format!("give it another value with `{name}=VALUE`, or change what it takes")
            }
            Self::NoValuesYet { task, .. } => format!("let {task} run too"),
            Self::NoMatch { task, .. } => format!(
                "`flo log {} --values` tries a mended pattern on the saved output",
                shlex::try_quote(&task.0).unwrap_or_default()
            ),
            Self::MissingParam(name) => format!("add `{name}=VALUE` to the command line"),
            Self::UnknownProfile { known, .. } => {
                format!("flo knows {known}; others go under `profiles`, beside `tasks`")
            }
            Self::NoColumn { columns, .. } => format!("it has {columns}"),
            Self::UnknownKey { key, known, .. } => {
                match crate::closest(&key.0, known.iter().copied()) {
                    Some(meant) => format!("did you mean `{meant}`?"),
                    None => format!("it takes `{}`", known.join("`, `")),
                }
            }
            Self::UnusedKey { near_miss: Some(key), .. } if key.is_of_workflow() => {
                format!("`{}` belongs at the top level, beside `tasks`", key.name())
            }
            Self::UnusedKey { near_miss: Some(key), .. } => {
                format!("did you mean `{}`?", key.name())
            }
            _ => self.fixed_help()?.to_owned(),
        })
    }

    fn fixed_help(&self) -> Option<&'static str> {
        Some(match self {
            Self::NoWorkflow { .. } => "`flo init` writes one, and `--config` names another file",
            Self::TwoWorkflows(..) => "remove one of them, or choose one with `--config`",
            Self::Limit(Limit::NodesAtOnce) => {
                "move the data to a file of its own, or write one task to a document"
            }
            Self::UnknownEncoding | Self::OtherCodePage => "save the file as UTF-8",
            Self::Undecodable(_) => "it is damaged, or in another code page; save it as UTF-8",
            Self::MergeConflict => "keep one of the two versions, and remove the marks",
            Self::RichText => "save it as plain text",
            Self::CodeFence => "remove this line, and the one at the other end of the workflow",
            Self::Unprintable(_) => "remove it, or write it as an escape in double quotes",
            Self::Yaml { needs_quotes: true, .. }
            | Self::UnquotedTemplate
            | Self::UnquotedColon
            | Self::UnknownTag(_) => HOW_TO_QUOTE,
            Self::Yaml { .. } => "check the indentation, and that a space follows each `:` and `-`",
            Self::Tab => "YAML needs spaces here",
            Self::StrayKey(_) => {
                "put a space after a key's `:`, and quotes around text with a comma"
            }
            Self::RepeatedAnchor(_) => "give each anchor a name of its own",
            Self::RepeatedKey(_) => {
                "if a new task starts here, a `---` line (or, under `tasks`, a `-`) is missing"
            }
            Self::NoTasks | Self::MissingKey { .. } => {
                "a task needs `creates` and `command`, or without outputs a `name`"
            }
            Self::BadResult { .. } | Self::EmptyPath => "check the values that the template uses",
            Self::UnusedKey { .. } => "remove it, or use it in a template",
            Self::BadParamName(_) => {
                "start with a letter, go on with letters, digits, `_`, `-` or `.`, and avoid `creates` and `depends`"
            }
            Self::BadDefault(_) => "change the default, or what the param takes",
            Self::BadPattern { .. } => {
                "a `\\` makes the next character literal; in YAML, put the pattern in single quotes"
            }
            Self::SameVariable(..) => "rename one of them; `arg-name` keeps its form in `{{args}}`",
            Self::UnknownParam { .. } => "`flo list ID` shows the params of a task",
            Self::NotNeeded { .. } => "list it under `depends`",
            Self::NoInstance { .. } => {
                "the values of a `foreach` go by its items, as in `values.NAME[ITEM].loss`"
            }
            Self::NoValue { .. } => {
                "print such a line, add a pattern under `capture`, or write to `$FLO_VALUES`; \
                 a task that was only accepted must run once, with `--force`"
            }
            Self::Undefined { name, .. } if name.0 == "values" => {
                "values can stand only in a task's commands and `env`, since they come during the run"
            }
            Self::Undefined { name, .. } if name.0.split(['.', '[']).next() == Some("runs") => {
                "`{run: NAME}` under `depends` gives `runs.NAME`, and `{runs: FILTER}` gives \
                 `runs.file`, unless there is a variable `runs`"
            }
            Self::NoTaskToRecall { .. } => "`run` takes the name of a task, or one of its outputs",
            Self::NotOneTask(_) => {
                "name one, as in `NAME[ITEM]`, or take the runs of many with `{runs: FILTER}`"
            }
            Self::SameRunInput(_) => {
                "make one of them: `select` takes a list, and a filter has `or`"
            }
            Self::NoRoomForWords => "put `{{args}}` where they belong",
            Self::CommandAndDownload => "let a second task do the rest",
            Self::IncludeCycle { .. } => "move what both files need into one that includes neither",
            Self::NoInclude(_) => "it is looked for beside the file that names it",
            Self::ExtendsCycle(_) => "move what they share into a task with `abstract: true`",
            Self::Unknown { kind: "task", .. } => "`extends` takes the `name` of another task",
            Self::AmbiguousBase(_) | Self::SameId(_) => {
                "give each task, or each item, a name of its own"
            }
            Self::SameOutput { .. } => "let `creates` use a part of the item that tells them apart",
            Self::StrayOutput { .. } => {
                "an item cannot choose where an output goes; `|basename` and `|stem` drop its directories"
            }
            Self::OutputIsWorkflow(_) => "let `creates` start with a directory",
            Self::Table(flaw) => flaw.help(),
            Self::BadRows(_) => "a table in JSON or YAML is a list, with a mapping for each row",
            Self::MixedLayouts => "move every task into the list under `tasks`",
            Self::TemplateSyntax(_) => LITERAL_BRACES,
            Self::Undefined { name, .. } if name.0 == "item" => {
                "`foreach` defines it, unless a template mentions `foreach` and so makes that a variable"
            }
            Self::Undefined { .. } => {
                "define it, or give it a fallback with `|default(...)`; \
                 braces that are not flo's go between `{% raw %}` and `{% endraw %}`"
            }
            Self::Operands { .. } | Self::NotANumber(_) => {
                "`|int` and `|float` make a number of text, and `~` joins anything as text"
            }
            Self::PercentFormat => "use `|format`, as in `'%03d'|format(n)`",
            Self::Unquotable { place: Unquotable::OtherLanguage, .. } => {
                "pass it in a variable (`env: {FILE: \"{{depends}}\"}`), \
                 or add `|raw` to insert it as it is"
            }
            Self::Unquotable { .. } => {
                "pass it as an argument or in a variable (`FILE={{depends}} program <<EOF`), \
                 or add `|raw` to insert it as it is"
            }
            _ => return None,
        })
    }
}

/// Text from the file as a headline shows it: short, on one line, and in backticks.
#[derive(Clone, Debug)]
pub(crate) struct Snippet(String);

impl From<&str> for Snippet {
    fn from(text: &str) -> Self {
        const LONGEST: usize = 80;
        let mut shown = on_one_line(text.chars().take(LONGEST));
        if text.chars().nth(LONGEST).is_some() {
            shown.push('…');
        }
        Self(shown)
    }
}

impl Snippet {
    pub(crate) fn text(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Snippet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.0)
    }
}

/// With escapes in place of control characters.
pub(crate) fn on_one_line(text: impl Iterator<Item = char>) -> String {
    let mut line = String::new();
    for character in text {
        if character.is_control() {
            line.extend(character.escape_debug());
        } else {
            line.push(character);
        }
    }
    line
}
