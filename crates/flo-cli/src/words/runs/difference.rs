//! Words for `flo runs diff`.

use std::path::Path;
use std::time::Duration;

use anstyle::{AnsiColor, Style};
use flo_runs::{Change, Difference, Run};
use flo_spec::Value;
use similar::TextDiff;

use super::{local_time, short, title};
use crate::words::printable;
use crate::words::style::{ASIDE, COMMAND};

const REMOVED: Style = AnsiColor::Red.on_default();
const ADDED: Style = AnsiColor::Green.on_default();
/// After this long for one file, a longer diff than the shortest will do.
const PATIENCE: Duration = Duration::from_secs(1);

/// The old and the new bytes of a source. One that the run did not have is empty, and one that
/// is no longer kept is `None`.
pub(crate) type Sides = [Option<Vec<u8>>; 2];

/// `sources` is what [`source_difference`] says of each.
pub(crate) fn difference(runs: [&Run; 2], difference: &Difference, sources: String) -> String {
    let [old, new] = runs;
    let commands = runs.map(|run| run.commands.iter().map(|it| format!("{}\n", it.trim_end())));
    let [old_commands, new_commands] = commands.map(String::from_iter);
    let attribute = |name: &str, of: fn(&Run) -> Option<String>| {
        let [old, new] = runs.map(|run| of(run).map(Value::Text));
        (old != new).then(|| entry(&Change { name: name.to_owned(), old, new }))
    };
    let attributes = [
        attribute("task", |run| Some(run.task.clone())),
        attribute("status", |run| Some(run.status.to_string())),
        attribute("commit", |run| run.commit.clone()),
        attribute("profile", |run| run.profile.clone()),
    ];
    let sections = [
        ("run", attributes.into_iter().flatten().collect()),
        ("params", difference.params.iter().map(entry).collect()),
        ("commands", hunks(&old_commands, &new_commands)),
        ("sources", sources),
        ("inputs", difference.inputs.iter().map(|it| fate(&it.name, it)).collect()),
        ("values", difference.values.iter().map(entry).collect()),
        (
            "outputs",
            difference.outputs.iter().map(|it| fate(&it.name.to_string_lossy(), it)).collect(),
        ),
    ];
    let sections = sections.iter().filter(|(_, text)| !text.is_empty());
    let body: String =
        sections.map(|(name, text)| format!("{COMMAND}{name}{COMMAND:#}\n{text}")).collect();
    let side = |run: &Run| format!("{} ({})", title(run), local_time(run.started));
    let body = if body.is_empty() { "They do not differ.\n" } else { &body };
    format!("From {} to {}\n{body}", side(old), side(new))
}

pub(crate) fn source_difference(runs: [&Run; 2], path: &Path, sides: &Sides) -> String {
    let path = printable(&path.to_string_lossy()).into_owned();
    let [Some(old), Some(new)] = sides else {
        return format!("  {path} differs, and a copy is no longer kept\n");
    };
    if old.contains(&0) || new.contains(&0) {
        return format!("  {path} differs, and is no text\n");
    }
    let hunks = hunks(&String::from_utf8_lossy(old), &String::from_utf8_lossy(new));
    if hunks.is_empty() {
        return format!("  {path} differs, but in no line of text\n");
    }
    let [old, new] = runs.map(|run| short(run.id));
    format!("--- {old}/{path}\n+++ {new}/{path}\n{hunks}")
}

fn hunks(old: &str, new: &str) -> String {
    let diff = TextDiff::configure().timeout(PATIENCE).diff_lines(old, new);
    let line = |line: &str| {
        let style = match line.chars().next() {
            Some('-') => REMOVED,
            Some('+') => ADDED,
            Some('@') => ASIDE,
            _ => Style::new(),
        };
        format!("{style}{}{style:#}\n", printable(line))
    };
    diff.unified_diff().to_string().lines().map(line).collect()
}

fn entry(Change { name, old, new }: &Change<String, Value>) -> String {
    let [old, new] = [old, new].map(|it| it.as_ref().map_or("(none)".into(), Value::to_string));
    format!("  {}\n", printable(&format!("{name}: {old} -> {new}")))
}

fn fate<Name, T>(name: &str, change: &Change<Name, T>) -> String {
    let fate = match (&change.old, &change.new) {
        (None, _) => "is only in the second",
        (_, None) => "is only in the first",
        _ => "differs",
    };
    format!("  {} {fate}\n", printable(name))
}
