//! Words for sweeps.

mod course;
mod mistakes;
mod outcome;

use flo_runs::sweep::Point;

pub(crate) use course::{forecast, outset, recalled, resuming, started, unscored};
pub(crate) use mistakes::{problem, rejected_row};
pub(crate) use outcome::{kept, left, no_score, summary, unfinished};

use super::printable;

/// `lr=0.1 name='a b'`, for a shell.
fn settings(point: &Point) -> String {
    let words = point.iter().map(|it| {
        let value = shlex::try_quote(&it.value).unwrap_or_else(|_| it.value.as_str().into());
        printable(&format!("{}={value}", it.key)).into_owned()
    });
    if point.is_empty() { "the defaults".into() } else { words.collect::<Vec<_>>().join(" ") }
}
