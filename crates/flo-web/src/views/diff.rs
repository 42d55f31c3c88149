//! Two texts as lines, with what has changed in each.

use std::time::Duration;

use serde::Serialize;
use similar::{ChangeTag, DiffOp, TextDiff};

/// After this long, a longer diff than the shortest will do.
const PATIENCE: Duration = Duration::from_millis(300);
const CONTEXT_LINES: usize = 3;

#[derive(Serialize)]
pub(super) struct Line {
    change: Change,
    /// Each with whether it is what differs within the line.
    parts: Vec<(bool, String)>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Change {
    Same,
    Removed,
    Added,
}

pub(super) fn text_of(commands: &[String]) -> String {
    commands.iter().flat_map(|command| [command.trim_end(), "\n"]).collect()
}

pub(super) fn whole(old: &str, new: &str) -> Vec<Line> {
    let diff = between(old, new);
    lines(&diff, diff.ops())
}

/// The changes, each with some lines around it.
pub(super) fn hunks(old: &str, new: &str) -> Vec<Vec<Line>> {
    let diff = between(old, new);
    diff.grouped_ops(CONTEXT_LINES).iter().map(|steps| lines(&diff, steps)).collect()
}

fn between<'a>(old: &'a str, new: &'a str) -> TextDiff<'a, 'a, str> {
    TextDiff::configure().timeout(PATIENCE).diff_lines(old, new)
}

fn lines(diff: &TextDiff<'_, '_, str>, steps: &[DiffOp]) -> Vec<Line> {
    let changes = steps.iter().flat_map(|step| diff.iter_inline_changes(step));
    let lines = changes.map(|line| Line {
        change: match line.tag() {
            ChangeTag::Equal => Change::Same,
            ChangeTag::Delete => Change::Removed,
            ChangeTag::Insert => Change::Added,
        },
        parts: (line.iter_strings_lossy())
            .map(|(differs, text)| (differs, text.trim_end_matches(['\r', '\n']).to_owned()))
            .collect(),
    });
    lines.collect()
}
