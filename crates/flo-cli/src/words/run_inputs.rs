//! Words for `run` and `runs` in `depends`.

use flo_engine::Lack;
use flo_runs::Filter;
use flo_spec::{Excerpt, Fact, Field, TaskId};

use super::runs::remedy;
use super::style::quoted;
use super::{Diagnostic, Troubles, printable};

/// `excerpt` shows the input that has the filter.
pub(super) fn bad_filter(filter: &str, mut excerpt: Option<Excerpt>) -> Diagnostic {
    let Err(error) = Filter::parse(filter) else {
        return Diagnostic::error(format!("cannot read the filter {}", quoted(filter))).at(excerpt);
    };
    // One with templates or escapes is not in the line as it is, so the headline has it too.
    if let Some(excerpt) = &mut excerpt
        && let Some(start) = excerpt.text.rfind(filter)
    {
        excerpt.span = start + error.span.start..start + error.span.end;
    }
    let shown = quoted(&filter[..filter.floor_char_boundary(80)]);
    Diagnostic::error(format!("cannot read the filter {shown}: {error}"))
        .at(excerpt)
        .help(remedy(&error.flaw))
}

impl Troubles<'_> {
    pub(super) fn run_input(
        &self,
        task: TaskId,
        (fact, field): (&Fact, Field),
        lack: &Lack,
    ) -> Diagnostic {
        let name = match fact {
            Fact::History(input) => input.task_name(),
            _ => None,
        };
        let (what, command) = match name {
            Some(name) => {
                let word = shlex::try_quote(name).unwrap_or_default();
                (format!("a run of {}", quoted(name)), printable(&word).into())
            }
            None => ("the runs that match a filter".to_owned(), String::new()),
        };
        let (how, help) = match lack {
            Lack::NothingSelected => (
                "`select` matches none of its outputs".to_owned(),
                format!("`flo runs ls --task {command}` shows them"),
            ),
            Lack::Lost(cause) => (
                printable(cause).into(),
                format!("make it anew with `flo run -f {command}`, or choose another with `--use`"),
            ),
            Lack::Unreachable(cause) => {
                (printable(cause).into(), "`flo runs verify` checks the history".to_owned())
            }
            Lack::NoRun => (
                "none has completed".to_owned(),
                format!(
                    "`run` never starts a task; use `flo run -f {command}`, or add `optional: true`"
                ),
            ),
        };
        Diagnostic::error(format!("{} depends on {what}, but {how}", self.id(task)))
            .at(self.excerpt(task, field))
            .help(help)
    }

    pub(super) fn cold_start(&self, task: TaskId, cause: &str) -> Diagnostic {
        let (id, cause) = (self.id(task), printable(cause));
        Diagnostic::warning(format!("{id} starts without an earlier result, since {cause}"))
    }
}
