//! Words for a filter, a period or a RUN that is wrong.

use std::path::Path;

use flo_runs::{Flaw, PickError, RunId, Status, SyntaxError};
use flo_spec::Excerpt;

use crate::commands::runs::Mistake;
use crate::words::style::quoted;
use crate::words::{Diagnostic, history, printable};

pub(crate) fn mistake(mistake: &Mistake) -> Diagnostic {
    let ls = |run: &RunId| format!("`flo runs ls {run:.8}` lists its files");
    let (headline, help) = match mistake {
        Mistake::Syntax { option, text, error } => return syntax(option, text, error),
        Mistake::Pick(error) => return pick(error),
        Mistake::Misplaced(option) => (
            format!("`{option}` stands before the subcommand"),
            "only filters and `--all` may stand there".to_owned(),
        ),
        Mistake::NoFile { run, status, path, closest } => (
            format!("run {run:.8} has no file {}", quoted(path)),
            match closest {
                Some(closest) => format!("did you mean {}?", quoted(closest)),
                None if *status == Status::Completed => ls(run),
                None => format!("only a completed run has outputs, and its status is `{status}`"),
            },
        ),
        Mistake::NoCopy { run, path } => (
            format!("run {run:.8} read {}, but has no copy of it", quoted(path)),
            format!(
                "only declared sources under 1 MiB are copied; `flo runs lineage {run:.8}` shows where it came from"
            ),
        ),
        Mistake::Directory { run, path } => (format!("{} is a directory", quoted(path)), ls(run)),
        Mistake::Link { path, target } => (
            format!("{} is a link to {}", quoted(path), quoted(target)),
            "a run keeps the link, and not what it leads to".to_owned(),
        ),
        Mistake::NoColumn { name, known } => (
            format!("none of these runs has a param or a value {}", quoted(name)),
            match flo_spec::closest(name, known.iter().map(String::as_str)) {
                Some(closest) => format!("did you mean {}?", quoted(closest)),
                None => "`flo runs compare` alone shows what they have".to_owned(),
            },
        ),
        Mistake::NothingBefore(run) => (
            format!("the task of run {run:.8} has no run before it"),
            "name two runs, as in `flo runs diff 2 1`".to_owned(),
        ),
        Mistake::NoMaker { path, exists } => (
            format!("no run in the history has made {}", quoted(path)),
            match exists {
                true => {
                    "it is a source, holds several outputs, or is older than the history".to_owned()
                }
                false => "give an output, an id or a place in `flo runs`".to_owned(),
            },
        ),
        Mistake::NoPath => {
            ("the path is missing".to_owned(), "`flo runs ls` lists the files of a run".to_owned())
        }
        Mistake::NoText => (
            "the text is missing".to_owned(),
            "give the run and then the text; `--clear` takes a note off".to_owned(),
        ),
        Mistake::NoComment { run, number } => (
            format!("run {run:.8} has no comment {number}"),
            format!("`flo runs info {run:.8}` shows their numbers"),
        ),
        Mistake::NoAnswer => {
            ("nothing was deleted, since no answer came".to_owned(), "`-y` does not ask".to_owned())
        }
    };
    Diagnostic::error(headline).help(help)
}

/// `origin` tells where the `text` comes from, such as `--filter`.
pub(crate) fn syntax(origin: &str, text: &str, error: &SyntaxError) -> Diagnostic {
    Diagnostic::error(format!("cannot read `{origin}`: {error}"))
        .at(Some(Excerpt::new(Path::new(origin), text, error.span.clone())))
        .help(remedy(&error.flaw))
}

pub(crate) fn remedy(flaw: &Flaw) -> Option<String> {
    let help = match flaw {
        Flaw::TooLong(_) | Flaw::TooDeep(_) | Flaw::Unclosed(_) | Flaw::NoTruth => return None,
        Flaw::TooManyComparisons(_) => "`NAME in [A, B, C]` counts as one",
        Flaw::NoName => "a filter reads like `loss < 0.3 and label contains best`",
        Flaw::NoOperator => {
            "there are `=`, `!=`, `<`, `<=`, `>`, `>=`, `contains`, `in`, `not in` and `is undefined`"
        }
        Flaw::NoValue => "give a number, a word, or text in quotes",
        Flaw::NoList => "write `lr in [0.1, 0.2]`, or `tags contains best`",
        Flaw::NoComma | Flaw::NoConnective => "text with spaces or signs in it needs quotes",
        Flaw::NoUndefined => "`=` compares with a value",
        Flaw::UnknownKind => {
            "there are `attr:`, `param:` and `value:`; quote a name that has a colon"
        }
        Flaw::UnknownAttribute { closest: Some(closest) } => {
            return Some(format!("did you mean `attr:{closest}`?"));
        }
        Flaw::UnknownAttribute { closest: None } => "`flo runs --json` shows the attributes",
        Flaw::UnknownStatus => {
            return Some(format!("there are {}", Status::ALL.map(Status::name).join(", ")));
        }
        Flaw::NoNumber => "`seconds > 90` finds the runs that took over a minute and a half",
        Flaw::TimeAsText => "`started = 2026-03` finds the runs of that month",
        Flaw::NoTime | Flaw::NoWord(_) => {
            "try `today`, `last 2 hours`, `3 days ago`, `after 2026-03-01 9:30` or `between X and Y`"
        }
        Flaw::NoUnit => "there are seconds, minutes, hours, days, weeks, months and years",
        Flaw::ImpossibleTime => "a date and a time read like `2026-03-31 17:30`",
        Flaw::AmbiguousTime([one, other]) => return Some(format!("write `{one}` or `{other}`")),
    };
    Some(help.to_owned())
}

fn pick(error: &PickError) -> Diagnostic {
    let help = match error {
        PickError::History(error) => return history::problem(error),
        PickError::Malformed(_) => {
            "`flo runs` shows ids and places; 1 is the newest run, and 1:3 the three newest".into()
        }
        PickError::NoneDeleted => "`flo runs rm` deletes a run".into(),
        PickError::Empty { is_narrowed: false } => {
            "`flo run` records each task that it runs".into()
        }
        PickError::Empty { .. } | PickError::Unmatched(_) => {
            "`flo runs` with the same filters shows what they leave".into()
        }
        PickError::NoPlace(_) | PickError::UnknownId(_) => "`flo runs -a` lists all runs".into(),
        PickError::AmbiguousId { some, .. } => {
            let ids: Vec<_> = some.iter().map(|id| quoted(&id.to_string())).collect();
            format!("give more of it; among them are {}", ids.join(", "))
        }
        PickError::PlaceOrId { word, id } => {
            format!("write `{word}:{word}` for the place, or `{id}` for the id")
        }
        PickError::Deleted(id) => format!("`flo runs restore {id:.8}` brings it back"),
        PickError::NotDeleted(_) => "`flo runs --deleted` lists those that are".into(),
        PickError::Several(_) => "give an id or one place".into(),
    };
    Diagnostic::error(printable(&error.to_string())).help(help)
}
