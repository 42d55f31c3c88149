//! Words for a filter, a period or a RUN that is wrong.

use std::path::Path;

use flo_runs::{Flaw, PickError, Status, SyntaxError};
use flo_spec::Excerpt;

use crate::commands::runs::Mistake;
use crate::words::style::quoted;
use crate::words::{Diagnostic, history, printable};

pub(crate) fn mistake(mistake: &Mistake) -> Diagnostic {
    match mistake {
        Mistake::Syntax { option, text, error } => syntax(option, text, error),
        Mistake::Pick(error) => pick(error),
        Mistake::Misplaced(option) => {
            Diagnostic::error(format!("`{option}` stands before the subcommand"))
                .help("only filters and `--all` may stand there".to_owned())
        }
    }
}

/// `origin` tells where the `text` comes from, such as `--filter`.
pub(crate) fn syntax(origin: &str, text: &str, error: &SyntaxError) -> Diagnostic {
    Diagnostic::error(format!("cannot read `{origin}`: {error}"))
        .at(Some(Excerpt::new(Path::new(origin), text, error.span.clone())))
        .help(remedy(&error.flaw))
}

fn remedy(flaw: &Flaw) -> Option<String> {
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
