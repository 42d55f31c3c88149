//! What to do about each problem.

use super::Problem;
use crate::limits::Limit;
use crate::shell::Unquotable;

const HOW_TO_QUOTE: &str = "put the whole value in quotes, or on a line of its own below a `|`";
const LITERAL_BRACES: &str = "if the braces are meant for the shell or another program, \
                              put them between `{% raw %}` and `{% endraw %}`";

impl Problem {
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
                shlex::try_quote(task.text()).unwrap_or_default()
            ),
            Self::MissingParam(name) => format!("add `{name}=VALUE` to the command line"),
            Self::UnknownProfile { known, .. } => {
                format!("flo knows {known}; others go under `profiles`, beside `tasks`")
            }
            Self::NoColumn { columns, .. } => format!("it has {columns}"),
            Self::UnknownKey { key, known, .. } => {
                match crate::closest(key.text(), known.iter().copied()) {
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
            _ => self.help_with_file().or_else(|| self.help_with_tasks())?.to_owned(),
        })
    }

    /// For what keeps flo from finding it, or from reading it as YAML.
    fn help_with_file(&self) -> Option<&'static str> {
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
            _ => return None,
        })
    }

    fn help_with_tasks(&self) -> Option<&'static str> {
        Some(match self {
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
            Self::Undefined { name, .. } if name.text() == "values" => {
                "values can stand only in a task's commands and `env`, since they come during the run"
            }
            Self::Undefined { name, .. }
                if name.text().split(['.', '[']).next() == Some("runs") =>
            {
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
            Self::Undefined { name, .. } if name.text() == "item" => {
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
