//! Words for the values of a task.

use flo_engine::{MOST_BYTES, MOST_VALUES, Shortfall};
use flo_spec::Values;

use super::Diagnostic;
use super::style::{printable, quoted};

pub(crate) fn lines(values: &Values) -> String {
    let line = |(name, value)| format!("{}\n", printable(&format!("{name}: {value}")));
    values.iter().map(line).collect()
}

pub(crate) fn shortfall(id: &str, shortfall: &Shortfall) -> Diagnostic {
    let id = quoted(id);
    let (headline, help) = match shortfall {
        Shortfall::TooMany => (
            format!(
                "{id} printed more than {MOST_VALUES} different values, and only the first {MOST_VALUES} are kept"
            ),
            "if its `key: number` lines are not meant as values, give it `capture: false`",
        ),
        Shortfall::TooLong(name) => (
            format!(
                "the value {} of {id} is dropped, since its values would take more than {} MiB",
                quoted(name),
                MOST_BYTES >> 20
            ),
            "pass that much in a file",
        ),
        Shortfall::BadFile(cause) => (
            format!("`$FLO_VALUES` of {id} is passed over: {}", printable(cause)),
            "write a JSON object there, or `key=value` lines",
        ),
    };
    Diagnostic::warning(headline).help(help.to_owned())
}

pub(crate) fn unmatched(id: &str, pattern: &str) -> Diagnostic {
    Diagnostic::warning(format!("no line that {} printed matches {}", quoted(id), quoted(pattern)))
}

pub(crate) fn none(name: &str) -> Diagnostic {
    Diagnostic::note(format!("{} printed no values", quoted(name)))
        .help("a task gives one with a line such as `loss: 0.25`, or with `capture`".to_owned())
}
